"""The first stage of the proof, in O(T): a point, the Lagrangian bound there, and its corridor."""

from collections.abc import Generator

from blocksale.continuous.guide import Guide
from blocksale.model.arrays import dot
from blocksale.model.corridor import Corridor
from blocksale.model.shapes import TableShape
from blocksale.provers.lagrangian.dual import Choice, Dual
from blocksale.provers.lagrangian.lines import linearise
from blocksale.run import BrokenProofError, Run

_ROUNDS = 16
_WORTH_ANOTHER_ROUND = 0.85  # of the corridor's area


def lagrangian_bounds(run: Run, gap: float, guide: Guide) -> Generator[float, None, Corridor]:
    """Each round's bound. Returns a corridor that holds every schedule as good as the run's."""
    problem, corridor = run.problem, Corridor.of(run.problem.limits)
    is_table = isinstance(guide.shape, TableShape)
    point = guide.relaxed_optimum(corridor)
    for done in range(_ROUNDS):
        lines = linearise(problem, guide.shape, point, corridor)
        dual = Dual(problem, lines, corridor)
        shift = dot(lines.margins - point.margins, lines.trades) / problem.quantity
        enough = run.lower_bound + gap * abs(run.lower_bound)
        choices = dual.minimise(shift, enough, guide.tolerance / 10)
        best = min(choices, key=lambda choice: choice.bound)
        yield best.bound

        _learn_from(run, guide, *choices, polishing=done == 0)
        yield best.bound

        wide, corridor = corridor, dual.corridor_of(best, best.bound - run.lower_bound)
        if not corridor.holds(run.schedule):
            raise BrokenProofError("the best known schedule lies outside the corridor")
        if corridor.area >= _WORTH_ANOTHER_ROUND * wide.area:
            break
        if is_table:  # a narrower corridor knows more of its slopes
            point = guide.relaxed_optimum(corridor)
    return corridor


def _learn_from(run: Run, guide: Guide, more: Choice, fewer: Choice, polishing: bool) -> None:
    """The steps' own best trades are a schedule, once two choices are mixed to make N."""
    problem, spread = run.problem, more.surplus - fewer.surplus
    share = min(max(more.surplus / spread, 0), 1) if spread else 0.0
    schedule = problem.limits.nearest(((1 - share) * more.trades + share * fewer.trades).cumsum())
    run.offer(schedule)
    if polishing and problem.has_gaps:
        guide.polish(schedule)
    if polishing and (problem.has_gaps or isinstance(guide.shape, TableShape)):
        guide.polish(run.schedule, reach=run.schedule // 2)
