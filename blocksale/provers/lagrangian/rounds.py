"""The first stage of the proof, in O(T): a point, the Lagrangian bound there, and its corridor."""

from collections.abc import Generator

import numpy as np

from blocksale.continuous.guide import Guide
from blocksale.continuous.interior import Point
from blocksale.model.arrays import Ints, dot
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape, TableShape
from blocksale.provers.lagrangian.dual import Choice, Dual
from blocksale.provers.lagrangian.lines import linearise
from blocksale.run import BrokenProofError, Run

_ROUNDS = 16
_WORTH_ANOTHER_ROUND = 0.85  # of the corridor's area


def lagrangian_bounds(run: Run, gap: float, guide: Guide) -> Generator[float, None, Corridor]:
    """Each round's bound. Returns a corridor that holds every schedule as good as the run's."""
    problem = run.problem
    corridor = Corridor.of(problem.limits)
    is_table = isinstance(guide.shape, TableShape)
    point = guide.relaxed_optimum(corridor)
    for done in range(_ROUNDS):
        dual, shift = dual_at(problem, guide.shape, point, corridor)
        enough = run.lower_bound + gap * abs(run.lower_bound)
        choices = dual.minimise(shift, enough, guide.tolerance / 10)
        best = min(choices, key=lambda choice: choice.bound)
        yield best.bound

        schedule = blend(problem, *choices)
        run.offer(schedule)
        if done == 0 and problem.has_gaps:
            guide.polish(schedule)
        if done == 0 and (problem.has_gaps or is_table):
            guide.polish(run.schedule, reach=run.schedule // 2)
        yield best.bound

        area = corridor.area
        corridor = dual.corridor_of(best, best.bound - run.lower_bound)
        corridor = _bearable(run, corridor)
        if not corridor.holds(run.schedule):
            raise BrokenProofError("the best known schedule lies outside the corridor")
        if corridor.area >= _WORTH_ANOTHER_ROUND * area:
            break
        if is_table:  # a narrower corridor knows more of its slopes
            point = guide.relaxed_optimum(corridor)
    return corridor


def _bearable(run: Run, corridor: Corridor) -> Corridor:
    """No step's charge for risk can pass what the run's schedule loses against the best price.

    At an extreme aversion, the other states would set the allowance for rounding.
    """
    problem = run.problem
    best = problem.widened(float(problem.net_prices.max()) * problem.quantity)
    loss = 2 * (best - run.lower_bound) + 1e-9 * abs(best)
    with np.errstate(all="ignore"):
        most_left = np.sqrt(loss / problem.risk_weights)
    return corridor.narrowed(problem.limits, problem.quantity - most_left, np.nan * most_left)


def dual_at(problem: Problem, shape: Shape, point: Point, corridor: Corridor) -> tuple[Dual, float]:
    """The dual of the lines at a point, and the shift that the point suggests."""
    lines = linearise(problem, shape, point, corridor)
    shift = dot(lines.margins - point.margins, lines.trades) / problem.quantity
    return Dual(problem, lines, corridor), shift


def blend(problem: Problem, more: Choice, fewer: Choice) -> Ints:
    """The steps' own best trades are a schedule, once two choices are mixed to make N."""
    spread = more.surplus - fewer.surplus
    share = min(max(more.surplus / spread, 0), 1) if spread else 0.0
    return problem.limits.nearest(((1 - share) * more.trades + share * fewer.trades).cumsum())
