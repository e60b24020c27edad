"""Running the recurrence over a grid, in chunks short enough to stop between."""

from itertools import pairwise

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.model.sizing import BYTES_PER_POINT
from blocksale.provers.graded.kernels.backward import prune
from blocksale.provers.graded.kernels.forward import forward, trace
from blocksale.provers.graded.kernels.types import (
    Grid,
    Market,
    PointCache,
    Points,
    Scratch,
    Survivors,
)
from blocksale.provers.row_storage import Layout, Storage, layout_for_path
from blocksale.provers.table import Table
from blocksale.run import Run

_STATES_PER_CHUNK = 2_000_000
_PATIENCE = 2


def market_of(problem: Problem) -> Market:
    limits = problem.limits
    return Market(
        problem.net_prices,
        problem.depths,
        problem.curve,
        limits.least,
        limits.most,
        limits.lot,
        limits.quantity,
        limits.earliest_finish,
    )


class Sweep:
    def __init__(self, run: Run, market: Market, grid: Grid, layout: Layout, storage: Storage):
        self._run, self._market, self._grid = run, market, grid
        self._steps, self._span = len(grid.anchor), layout.span
        self._widest = int((grid.stop - grid.first).max())
        self._table, self._cache = layout.table(storage), point_cache(run.problem, grid)
        floats, indexes = np.empty((4, self._widest)), np.empty((4, self._widest), np.int32)
        self._scratch = Scratch(*floats[:3], *indexes, floats[3], _PATIENCE)  # type: ignore[call-arg]

    def forward(self, progress: tuple[float, float] = (0, 0)) -> tuple[float, float]:
        """The best path's total, and the largest magnitude of a value on the way."""
        peak = 0.0
        for steps in self._chunks(0, self._steps):
            self._run.check(progress[0] + (progress[1] - progress[0]) * steps[0] / self._steps)
            peak = max(peak, forward(*self._arrays(self._grid), steps))
        total = float(self._table.finish_values.max())
        return total, max(peak, abs(total))

    def path(self) -> Ints:
        """The trades of the best path."""
        grid, table = self._grid._replace(stop=self._grid.stop.copy()), self._table
        finish = int(table.finish_values.argmax())
        point, lots = int(table.finish_choices[finish]), np.zeros(finish + 1, np.int64)
        for start, end in self._segments(finish):
            if self._span < self._steps:
                if grid.right is grid.offsets:
                    # A real path never turns back, so states past its later end are not needed.
                    rows = slice(start, end + 1)
                    reached = grid.anchor[end] + grid.offsets[point]
                    beyond = np.searchsorted(grid.offsets, reached - grid.anchor[rows], "right")
                    grid.stop[rows] = np.minimum(grid.stop[rows], beyond)
                self._recompute(grid, start, end)
            point = trace(grid, table, (start, end), point, lots)
        return self._run.problem.limits.paths.schedule_of(lots)

    def prune(self, threshold: float) -> tuple[Survivors, float]:
        """The states on paths that earn at least `threshold`, and the best path's total."""
        size = len(self._grid.offsets)
        survivors = Survivors(
            first=np.zeros(self._steps, np.int64),
            stop=np.zeros(self._steps, np.int64),
            alive=np.zeros(size, np.bool_),
            cell_alive=np.zeros(size, np.bool_),
            coarseness=np.zeros(size),
            values=np.full((2, self._widest), -np.inf),
        )
        for start, end in self._segments(self._steps):
            if self._span < self._steps:
                self._recompute(self._grid, start, end - 1)
            for rows in reversed(self._chunks(start, end)):
                self._run.check()
                prune(*self._arrays(self._grid), survivors, rows, threshold)
        return survivors, float(survivors.values[0, 0])

    def _recompute(self, grid: Grid, start: int, end: int) -> None:
        for steps in self._chunks(start, end):
            self._run.check()
            forward(*self._arrays(grid), steps)

    def _arrays(self, grid: Grid) -> tuple[Market, Grid, PointCache, Table, Scratch]:
        return self._market, grid, self._cache, self._table, self._scratch

    def _segments(self, end: int) -> list[tuple[int, int]]:
        return list(pairwise([*range(0, end, self._span), end]))[::-1]

    def _chunks(self, start: int, end: int) -> list[tuple[int, int]]:
        return list(pairwise([*range(start, end, 1 + _STATES_PER_CHUNK // self._widest), end]))


def best_schedule(run: Run, market: Market, grid: Grid, progress: tuple[float, float]) -> Ints:
    """The best schedule on a lattice that holds one."""
    room = run.memory_bytes - BYTES_PER_POINT * len(grid.offsets) // 2
    layout = layout_for_path(grid.stop - grid.first, room)
    # A lattice has no bonus, so resting changes no value. It lets idle states be skipped.
    grid = grid._replace(resting=(np.diff(grid.anchor, append=-1) == 0) & (market.least == 0))
    sweep = Sweep(run, market, grid, layout, Storage(room))
    sweep.forward((progress[0], 0.3 * progress[0] + 0.7 * progress[1]))
    return sweep.path()


def point_cache(problem: Problem, grid: Grid) -> PointCache:
    size = len(grid.offsets)
    is_start = np.concatenate(([True], grid.anchor[1:] != grid.anchor[:-1]))
    starts, group = is_start.nonzero()[0], is_start.cumsum() - 1
    used = grid.stop > grid.first
    # A flat cell has no bonus, but limits are rounded outward by its width, so it must split too.
    mean_slope = max(problem.final_g, 1e-100) / problem.quantity
    memory = np.zeros((len(Points._fields), size))
    np.multiply(grid.offsets, problem.limits.lot, out=memory[0], dtype=np.float64)
    return PointCache(
        anchor=np.array([-1]),
        memory=memory,
        first=np.minimum.reduceat(np.where(used, grid.first, size), starts)[group],
        stop=np.maximum.reduceat(np.where(used, grid.stop, 0), starts)[group],
        slope_floor=0.01 * mean_slope if problem.limits.can_bind else 0.0,
        usual_trade=problem.quantity / problem.steps,
    )
