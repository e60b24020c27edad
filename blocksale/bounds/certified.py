"""The certified bound: the recurrence on a coarse grid with a bonus, pruned and refined.

docs/method.md proves that each level's total is an upper bound, and that pruning keeps the optimum.
"""

import math
from collections.abc import Iterator

import numpy as np

from blocksale.arrays import Ints
from blocksale.ascent import ascend
from blocksale.bounds import UNIT_ROUNDOFF
from blocksale.grids import Refinement, anchor_for, covering_grid, resting_steps
from blocksale.kernels.types import Grid, Market, Survivors
from blocksale.run import Run, Stopped
from blocksale.sweep import Storage, Sweep, market_of

_SHRINK = 9.0  # of the bonus, each level: every cell splits in three


def certify(run: Run, gap: float) -> None:
    """Raise the run's schedule and lower its bound until they are within `gap` of each other."""
    widest = math.log(max(run.gap, 2 * gap) / gap)
    for bound in level_bounds(run, gap):
        run.upper_bound = min(run.upper_bound, bound)
        if run.gap <= gap:
            return
        run.check(1 - math.log(run.gap / gap) / widest)


def level_bounds(run: Run, gap: float) -> Iterator[float]:
    """Each level's upper bound, until no cell is left to split."""
    limits, market, storage = run.problem.limits, market_of(run.problem), Storage()
    ascend(run, run.schedule.astype(np.float64), gap / 100)
    grid, anchored_at, target = covering_grid(limits, run.schedule), run.lower_bound, math.inf
    coarsest = math.inf
    while True:
        sweep = Sweep(run, market, grid)
        table = sweep.full_table(storage)
        peak = sweep.forward(table, 0, sweep.steps)
        total = float(table.finish_values.max())
        error = rounding_error(market, grid, max(peak, total))
        _learn_from(run, limits.schedule_of(sweep.path(table)), gap)
        yield total + error

        excess = total - run.lower_bound
        if run.lower_bound - anchored_at > 0.1 * excess > 0 and not np.array_equal(
            anchor_for(limits, run.schedule), grid.anchor
        ):
            grid, anchored_at, target = (
                covering_grid(limits, run.schedule),
                run.lower_bound,
                math.inf,
            )
            continue
        survivors = sweep.prune(table, run.lower_bound - 8 * error)
        was_exact, coarsest = coarsest <= 0, float(survivors.coarseness.max())
        if (was_exact and coarsest <= 0) or excess <= 0.01 * error:
            return
        del sweep, table
        shrink = _shrink(excess, gap * run.lower_bound - error)
        grid, target = _refine(run, grid, survivors, min(target, max(coarsest, 1e-300)), shrink)


def rounding_error(market: Market, grid: Grid, magnitude: float) -> float:
    """The most that a pass in doubles can fall short of the same pass in real numbers."""
    used = grid.stop > grid.first
    low = np.where(used, grid.anchor + grid.offsets[np.where(used, grid.first, 0)], np.inf)
    high = np.where(used, grid.anchor + grid.offsets[grid.stop - 1], -np.inf)
    low[:-1], high[:-1] = np.minimum(low[:-1], low[1:]), np.maximum(high[:-1], high[1:])
    high[market.earliest_finish :] = np.maximum(
        high[market.earliest_finish :], market.quantity / market.lot
    )
    spans = np.maximum(high - low, 0) * market.lot
    spans[: market.earliest_finish] *= market.most[: market.earliest_finish] > 0
    return UNIT_ROUNDOFF * (2 * len(spans) * magnitude + 32 * float(np.sum(market.prices * spans)))


def _learn_from(run: Run, path: Ints, gap: float) -> None:
    """Offer a level's best path, which may break limits by a cell, and the best near it."""
    limits = run.problem.limits
    before = run.lower_bound
    allowed = limits.allows(path)
    run.offer(path if allowed else limits.nearest(np.cumsum(path)))
    if not allowed or run.lower_bound > before * (1 + gap):
        ascend(run, path.astype(np.float64), gap / 100)


def _shrink(excess: float, wanted: float) -> float:
    """By how much to cut the bonus. The last level needs no pruning, so it takes a longer step."""
    needed = 1.2 * excess / wanted if wanted > 0 else math.inf
    return max(needed, 2.0) if needed <= 4 * _SHRINK else _SHRINK


def _refine(
    run: Run, grid: Grid, survivors: Survivors, coarseness: float, shrink: float
) -> tuple[Grid, float]:
    while shrink >= 1.5:
        refinement = Refinement(grid, survivors, coarseness / shrink * (1 + 1e-9))
        if refinement.bytes <= run.memory_bytes:
            resting = resting_steps(run.problem.limits, grid.anchor, run.schedule)
            return refinement.grid(resting), coarseness / shrink
        shrink /= 2.25
    raise Stopped("memory_limit")
