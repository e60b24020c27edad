"""The recurrence on a coarse, graded grid with a bonus, pruned and refined level by level.

docs/method.md proves that each level's total is an upper bound, and that pruning keeps the optimum.
"""

import math
import time
from collections.abc import Generator, Iterator

import numpy as np

from blocksale.bounds import UNIT_ROUNDOFF
from blocksale.engine.ascent import ascend
from blocksale.engine.grids import Refinement, anchor_for, covering_grid, resting_steps
from blocksale.engine.row_storage import Layout, Storage
from blocksale.engine.run import Run, Stopped
from blocksale.engine.sweep import Sweep, market_of
from blocksale.kernels.types import Grid, Market
from blocksale.model.arrays import Ints
from blocksale.model.sizing import BYTES_PER_POINT

_SHRINK = 9.0  # of the bonus, each level: every cell splits in three
_FEW_STATES = 10_000  # a level of fewer is mostly fixed costs, so the next one skips ahead
_SECONDS_PER_STATE = 3e-7  # over all the levels, with checkpoints


def level_bounds(run: Run, gap: float) -> Iterator[float]:
    """Each level's upper bound, until no cell is left to split."""
    ascend(run, run.schedule.astype(np.float64), gap / 100)
    storage = Storage()
    while (yield from _levels_on_one_anchor(run, gap, storage)):
        pass


def _levels_on_one_anchor(run: Run, gap: float, storage: Storage) -> Generator[float, None, bool]:
    """Returns whether to start again, as a much better schedule is held by other limits."""
    limits, market = run.problem.limits, market_of(run.problem)
    grid, anchored_at = covering_grid(limits, run.schedule), run.lower_bound
    layout = _layout(run, grid.stop - grid.first, len(grid.offsets))
    coarsest = target = math.inf
    while layout:
        sweep = Sweep(run, market, grid, layout, storage)
        total, magnitude = sweep.forward()
        error = rounding_error(market, grid, magnitude)
        _learn_from(run, sweep.path(), gap)
        yield total + error

        excess = total - run.lower_bound
        if run.lower_bound - anchored_at > 0.1 * excess > 0 and not np.array_equal(
            anchor_for(limits, run.schedule), grid.anchor
        ):
            return True
        survivors = sweep.prune(run.lower_bound - 8 * error)
        was_exact, coarsest = coarsest <= 0, float(survivors.coarseness.max())
        if (was_exact and coarsest <= 0) or excess <= 0.01 * error:
            return False
        del sweep

        states = int((survivors.stop - survivors.first).sum())
        shrink = _shrink(excess, gap * run.lower_bound - error, states)
        target = min(target, max(coarsest, 1e-200)) / shrink * (1 + 1e-9)
        refinement = Refinement(grid, survivors, target)
        if layout := _layout(run, refinement.widths, refinement.size):
            grid = refinement.grid(resting_steps(limits, grid.anchor, run.schedule))
    raise Stopped("memory_limit")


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


def _shrink(excess: float, wanted: float, states: int) -> float:
    """By how much to cut the bonus. The last level needs no pruning, so it takes a longer step."""
    usual = _SHRINK**2 if states < _FEW_STATES else _SHRINK
    needed = 1.2 * excess / wanted if wanted > 0 else math.inf
    return max(needed, 2.0) if needed <= 4 * usual else usual


def _layout(run: Run, widths: Ints, points: int) -> Layout | None:
    """A table within the memory budget. Checkpoints are used only if they can end in time."""
    room = run.memory_bytes - BYTES_PER_POINT * points
    layout = Layout(widths, checkpoints=False, for_pruning=True)
    if layout.bytes <= room:
        return layout
    # A level keeps about as many states in a row as there are steps whose trade is free to move.
    limits, schedule = run.problem.limits, run.schedule
    free = np.count_nonzero((limits.least < schedule) & (schedule + limits.lot <= limits.most))
    seconds = _SECONDS_PER_STATE * max(free * len(widths), widths.sum() // 4)
    layout = Layout(widths, checkpoints=True, for_pruning=True)
    return layout if layout.bytes <= room and time.monotonic() + seconds < run.deadline else None
