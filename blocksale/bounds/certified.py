"""The certified bound: the Lagrangian's, and then a recurrence inside what that leaves."""

import math
from collections.abc import Iterator

from blocksale.bounds.graded import level_bounds
from blocksale.bounds.lagrangian import Lagrangian
from blocksale.bounds.lattice import lattice_bounds
from blocksale.engine.run import Run
from blocksale.model.curve import POWER
from blocksale.model.problem import Problem


def certify(run: Run, gap: float) -> None:
    """Raise the run's schedule and lower its bound until they are within `gap` of each other."""
    widest = math.log(max(run.gap, 2 * gap) / gap)
    for bound in bounds(run, gap):
        run.tighten(bound)
        if run.gap <= gap:
            return
        run.check(1 - math.log(run.gap / gap) / widest)


def bounds(run: Run, gap: float) -> Iterator[float]:
    """Upper bounds, for as long as they can get tighter."""
    if not run.problem.is_plain:
        first = Lagrangian(run, gap)
        yield from first.bounds()
        yield from lattice_bounds(run, gap, first.shape, first.corridor, first.margins)
        return
    if _is_concave(run.problem):
        yield next(Lagrangian(run, gap).bounds())
    yield from level_bounds(run, gap)


def _is_concave(problem: Problem) -> bool:
    """Whether the lines need no corridor, which without a cost of speed would stay wide."""
    is_law = problem.curve.kind == POWER and problem.curve.exponent <= 1
    return is_law and bool((problem.depths[1:] <= problem.depths[:-1]).all())
