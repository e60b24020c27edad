"""The recurrence on a coarse, graded grid with a bonus, pruned and refined level by level.

docs/graded-grid.md proves that each level's total is an upper bound, and that pruning keeps the
optimum.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from blocksale.continuous.guide import Guide
from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints
from blocksale.model.sizing import BYTES_PER_POINT
from blocksale.provers import price_sizes
from blocksale.provers.graded.grids import (
    anchor_for,
    covering_grid,
    holds,
    least_sold,
    resting_steps,
)
from blocksale.provers.graded.kernels.types import Grid, Market, Survivors
from blocksale.provers.graded.refinement import Refinement, surviving_range
from blocksale.provers.graded.stair_filling import fill_stairs, has_stairs
from blocksale.provers.graded.sweep import Sweep, market_of
from blocksale.provers.row_storage import Layout, Storage
from blocksale.provers.stairs.bounds import stair_bounds, stairs_of
from blocksale.run import BrokenProofError, Run, Stopped

_SHRINK = 9.0  # of the bonus, each level: every cell splits in three
_LEAST_SHRINK = 2.0
_FEW_STATES = 10_000  # a level of fewer is mostly fixed costs, so the next one skips ahead
_WIDE_ROW = 400  # points; on stairs, the exact recurrence is cheaper than levels that are wider
_BYTES_PER_STEP = 300  # the arrays with an item for each row


def level_bounds(run: Run, gap: float) -> Iterator[float]:
    """Each level's upper bound, until no cell is left to split."""
    levels = _Levels(run, gap)
    while (yield from levels.on_one_anchor()):
        Guide(run, gap).polish(run.schedule)  # so that the next anchor is more likely the last


class _Levels:
    def __init__(self, run: Run, gap: float) -> None:
        problem = run.problem
        self._run, self._gap, self._limits = run, gap, problem.limits
        self._market, self._storage = market_of(problem), Storage(run.memory_bytes)
        self._sizes = price_sizes(problem.net_prices, problem.depths * problem.final_g)
        self._stairs = stairs_of(problem)  # until they have been tried

    def on_one_anchor(self) -> Generator[float, None, bool]:
        """Returns whether to start again, as a much better schedule is held by other limits."""
        run, limits = self._run, self._limits
        grid, anchored_at = covering_grid(limits, run.schedule), run.lower_bound
        layout = self._layout(grid.stop - grid.first, len(grid.offsets))
        coarsest = target = math.inf
        while layout:
            sweep = Sweep(run, self._market, grid, layout, self._storage)
            total, error = self._forward(sweep, grid)
            yield total + error

            excess = total - run.lower_bound
            if _gained_much(run.lower_bound - anchored_at, excess) and not np.array_equal(
                anchor_for(limits, run.schedule), grid.anchor
            ):
                return True
            survivors = self._prune(sweep, total, error)
            was_exact, coarsest = coarsest <= 0, float(survivors.coarseness.max())
            if (was_exact and coarsest <= 0) or excess <= 0.01 * error:
                return False
            del sweep

            states = int((survivors.stop - survivors.first).sum())
            shrink = _shrink(excess, self._gap * abs(run.lower_bound) - error, states)
            reached = min(target, max(coarsest, 1e-200))
            target, refinement, layout = self._refine(grid, survivors, reached, shrink)
            if self._stairs is not None and refinement.widths.mean() > _WIDE_ROW:
                stairs, self._stairs = self._stairs, None
                self._storage.release()
                yield from stair_bounds(run, stairs, surviving_range(grid, survivors))
            if layout:
                grid = refinement.grid(resting_steps(limits, grid.anchor, run.schedule))
        raise Stopped("memory_limit")

    def _forward(self, sweep: Sweep, grid: Grid) -> tuple[float, float]:
        """The level's total and its allowance for rounding. Its best path is a candidate."""
        if not holds(grid, self._limits, self._run.schedule):
            raise BrokenProofError("the grid has lost the best known schedule")
        total, magnitude = sweep.forward()
        error = rounding_error(self._market, grid, self._sizes, magnitude)
        if not total + error >= self._run.lower_bound:  # so there may be no path to follow
            raise BrokenProofError(f"a level's best path earns only {total}")
        self._learn_from(grid, sweep.path())
        return total, error

    def _learn_from(self, grid: Grid, path: Ints) -> None:
        """Offer a level's best path, which may break limits by a cell, and the best near it."""
        run, limits = self._run, self._limits
        run.offer(path if limits.allows(path) else limits.nearest(np.cumsum(path)))
        if has_stairs(run.problem.curve):
            fill_stairs(run, least_sold(grid, limits, path))

    def _prune(self, sweep: Sweep, total: float, error: float) -> Survivors:
        survivors, backward = sweep.prune(self._run.lower_bound - 8 * error)
        if not abs(backward - total) <= 8 * error:
            raise BrokenProofError(f"a level's total is {total} forward but {backward} backward")
        return survivors

    def _refine(
        self, grid: Grid, survivors: Survivors, coarseness: float, shrink: float
    ) -> tuple[float, Refinement, Layout | None]:
        """The next level's coarseness, cells and table. If none fits, a shorter step may."""
        while True:
            target = coarseness / shrink * (1 + 1e-9)
            refinement = Refinement(self._run.problem, grid, survivors, target)
            layout, shrink = self._layout(refinement.widths, refinement.size), math.sqrt(shrink)
            if layout or shrink < _LEAST_SHRINK:
                return target, refinement, layout

    def _layout(self, widths: Ints, points: int) -> Layout | None:
        """A table within the memory budget, if there is one: whole, or else from checkpoints."""
        budget = self._run.memory_bytes
        room = budget - BYTES_PER_POINT * points - min(_BYTES_PER_STEP * len(widths), budget // 2)
        self._storage.keep_within(room)
        layouts = (Layout(widths, checkpoints, for_pruning=True) for checkpoints in (False, True))
        return next((layout for layout in layouts if layout.bytes <= room), None)


def _gained_much(gain: float, excess: float) -> bool:
    return gain > 0.1 * excess > 0


def rounding_error(market: Market, grid: Grid, sizes: Floats, magnitude: float) -> float:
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
    return UNIT_ROUNDOFF * (2 * len(spans) * magnitude + 32 * float((sizes * spans).sum()))


def _shrink(excess: float, wanted: float, states: int) -> float:
    """By how much to cut the bonus. The last level needs no pruning, so it takes a longer step."""
    usual = _SHRINK**2 if states < _FEW_STATES else _SHRINK
    needed = 1.2 * excess / wanted if wanted > 0 else math.inf
    return max(needed, _LEAST_SHRINK) if needed <= 4 * usual else usual
