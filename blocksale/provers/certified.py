"""The certified bound: the Lagrangian's, and then a recurrence inside what that leaves."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

from blocksale.continuous.guide import Guide
from blocksale.model.corridor import Corridor
from blocksale.model.curve import POWER
from blocksale.model.problem import Problem
from blocksale.provers import graded, lagrangian, lattice, tangents
from blocksale.provers.graded.bounds import level_bounds
from blocksale.provers.lagrangian.rounds import lagrangian_bounds
from blocksale.provers.lattice.bounds import lattice_bounds
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.provers.tangents.rounds import tangent_bounds
from blocksale.run import NO_PROVER, Run


def certify(run: Run[Any], gap: float) -> None:
    """Raise the run's schedule and lower its bound until they are within `gap` of each other."""
    widest = math.log(max(run.gap, 2 * gap) / gap)
    for bound in bounds(run, gap):
        run.tighten(run.problem.widened(bound))
        if run.gap <= gap:
            return
        run.check(1 - math.log(run.gap / gap) / widest)


def bounds(run: Run[Any], gap: float) -> Iterator[float]:
    """Upper bounds, for as long as they can get tighter, from provers that support the order."""
    problem = run.problem
    orders = problem.orders if isinstance(problem, Portfolio) else [problem]
    if parts := [part for order in orders for part in order.outside(tangents.SUPPORTS)]:
        names = " and ".join(dict.fromkeys(part.field for part in parts))
        run.notes.append(f"{NO_PROVER} {names}, so the upper bound is a simple, loose one.")
    elif isinstance(problem, Portfolio):
        yield from tangent_bounds(run, problem, gap, bounds)
    elif problem.is_within(graded.SUPPORTS):
        if problem.is_within(lagrangian.SUPPORTS) and is_concave(problem):
            yield from islice(lagrangian_bounds(run, gap, Guide(run, gap)), 1)
        else:
            _find_a_good_schedule(run, gap)
        yield from level_bounds(run, gap)
    elif problem.is_within(lagrangian.SUPPORTS & lattice.SUPPORTS):
        guide = Guide(run, gap)
        corridor = yield from lagrangian_bounds(run, gap, guide)
        yield from lattice_bounds(run, gap, guide, corridor)
    else:
        yield from tangent_bounds(run, Portfolio.of_one(problem), gap, bounds)


def _find_a_good_schedule(run: Run, gap: float) -> None:
    """The graded grid prunes by the best known one, and is anchored on the limits that hold it."""
    Guide(run, gap).relaxed_optimum(Corridor.of(run.problem.limits))


def is_concave(problem: Problem) -> bool:
    """Whether the lines need no corridor, which without temporary impact would stay wide."""
    is_law = problem.curve.kind == POWER and problem.curve.exponent <= 1
    return is_law and bool((problem.depths[1:] <= problem.depths[:-1]).all())
