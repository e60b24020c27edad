"""The recurrence on a coarse, graded grid with a bonus, pruned and refined level by level.

docs/method.md proves that each level's total is an upper bound, and that pruning keeps the optimum.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from blocksale.bounds import UNIT_ROUNDOFF, price_sizes
from blocksale.engine.ascent import ascend
from blocksale.engine.grids import anchor_for, covering_grid, holds, resting_steps
from blocksale.engine.refinement import Refinement
from blocksale.engine.row_storage import Layout, Storage
from blocksale.engine.run import BrokenProofError, Run, Stopped
from blocksale.engine.sweep import Sweep, market_of
from blocksale.kernels.types import Grid, Market, Survivors
from blocksale.model.arrays import Ints
from blocksale.model.sizing import BYTES_PER_POINT

_SHRINK = 9.0  # of the bonus, each level: every cell splits in three
_LEAST_SHRINK = 2.0
_FEW_STATES = 10_000  # a level of fewer is mostly fixed costs, so the next one skips ahead
_BYTES_PER_STEP = 300  # the arrays with an item for each row


def level_bounds(run: Run, gap: float) -> Iterator[float]:
    """Each level's upper bound, until no cell is left to split."""
    ascend(run, run.schedule.astype(np.float64), gap / 100)
    storage = Storage(run.memory_bytes)
    while (yield from _levels_on_one_anchor(run, gap, storage)):
        pass


def _levels_on_one_anchor(run: Run, gap: float, storage: Storage) -> Generator[float, None, bool]:
    """Returns whether to start again, as a much better schedule is held by other limits."""
    limits, market = run.problem.limits, market_of(run.problem)
    grid, anchored_at = covering_grid(limits, run.schedule), run.lower_bound
    layout = _layout(run, storage, grid.stop - grid.first, len(grid.offsets))
    coarsest = target = math.inf
    while layout:
        if not holds(grid, limits, run.schedule):
            raise BrokenProofError("the grid has lost the best known schedule")
        sweep = Sweep(run, market, grid, layout, storage)
        total, magnitude = sweep.forward()
        error = rounding_error(market, grid, magnitude)
        if not total + error >= run.lower_bound:
            raise BrokenProofError(f"a level's best path earns only {total}")
        _learn_from(run, sweep.path(), gap)
        yield total + error

        excess = total - run.lower_bound
        if _gained_much(run.lower_bound - anchored_at, excess) and not np.array_equal(
            anchor_for(limits, run.schedule), grid.anchor
        ):
            return True
        survivors = _survivors(sweep, run.lower_bound, total, error)
        was_exact, coarsest = coarsest <= 0, float(survivors.coarseness.max())
        if (was_exact and coarsest <= 0) or excess <= 0.01 * error:
            return False
        del sweep

        states = int((survivors.stop - survivors.first).sum())
        shrink = _shrink(excess, gap * abs(run.lower_bound) - error, states)
        reached, layout = min(target, max(coarsest, 1e-200)), None
        while not layout and shrink >= _LEAST_SHRINK:  # a shorter step may still fit
            target = reached / shrink * (1 + 1e-9)
            refinement = Refinement(run.problem, grid, survivors, target)
            layout = _layout(run, storage, refinement.widths, refinement.size)
            shrink = math.sqrt(shrink)
        if layout:
            grid = refinement.grid(resting_steps(limits, grid.anchor, run.schedule))
    raise Stopped("memory_limit")


def _gained_much(gain: float, excess: float) -> bool:
    return gain > 0.1 * excess > 0


def _survivors(sweep: Sweep, known: float, total: float, error: float) -> Survivors:
    """Prune against a known schedule's value. The backward pass must find the same total."""
    survivors, total_backward = sweep.prune(known - 8 * error)
    if not abs(total_backward - total) <= 8 * error:
        raise BrokenProofError(f"a level's total is {total} forward but {total_backward} backward")
    return survivors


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
    sizes = price_sizes(market.prices, market.depths * market.curve.at(market.quantity))
    return UNIT_ROUNDOFF * (2 * len(spans) * magnitude + 32 * float(np.sum(sizes * spans)))


def _learn_from(run: Run, path: Ints, gap: float) -> None:
    """Offer a level's best path, which may break limits by a cell, and the best near it."""
    limits = run.problem.limits
    before = run.lower_bound
    allowed = limits.allows(path)
    run.offer(path if allowed else limits.nearest(np.cumsum(path)))
    if not allowed or run.lower_bound - before > gap * abs(before):
        ascend(run, path.astype(np.float64), gap / 100)


def _shrink(excess: float, wanted: float, states: int) -> float:
    """By how much to cut the bonus. The last level needs no pruning, so it takes a longer step."""
    usual = _SHRINK**2 if states < _FEW_STATES else _SHRINK
    needed = 1.2 * excess / wanted if wanted > 0 else math.inf
    return max(needed, _LEAST_SHRINK) if needed <= 4 * usual else usual


def _layout(run: Run, storage: Storage, widths: Ints, points: int) -> Layout | None:
    """A table within the memory budget, if there is one: whole, or else from checkpoints."""
    for_steps = min(_BYTES_PER_STEP * len(widths), run.memory_bytes // 2)
    room = run.memory_bytes - BYTES_PER_POINT * points - for_steps
    storage.keep_within(room)
    layouts = (Layout(widths, checkpoints, for_pruning=True) for checkpoints in (False, True))
    return next((layout for layout in layouts if layout.bytes <= room), None)
