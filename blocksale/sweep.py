"""Running the recurrence over a grid, in chunks short enough to stop between."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from blocksale.arrays import Floats, Indexes, Ints
from blocksale.kernels.backward import prune
from blocksale.kernels.forward import forward, trace
from blocksale.kernels.types import Grid, Market, Points, Scratch, Survivors, Table
from blocksale.limits import running_total
from blocksale.problem import Problem
from blocksale.run import Run, Stopped
from blocksale.sizing import BYTES_PER_POINT, rows_per_checkpoint

_STATES_PER_CHUNK = 2_000_000
_SMALL_TABLE_BYTES = 128 << 20


def market_of(problem: Problem) -> Market:
    limits = problem.limits
    return Market(
        problem.prices,
        problem.depths,
        problem.curve,
        limits.least,
        limits.most,
        limits.lot,
        limits.quantity,
        limits.earliest_finish,
    )


class Storage:
    """The memory of a table. Fresh pages cost as much as the recurrence, so levels share it."""

    def __init__(self) -> None:
        self._bytes = np.empty(0, np.uint8)

    def take(self, values: int, choices: int) -> tuple[Floats, Indexes]:
        split, size = 8 * values, 8 * values + 4 * choices
        if size > len(self._bytes):
            self._bytes = np.empty(2 * size, np.uint8)  # only touched pages become real
        return self._bytes[:split].view(np.float64), self._bytes[split:size].view(np.int32)


class Sweep:
    def __init__(self, run: Run, market: Market, grid: Grid) -> None:
        self.run, self.market, self.grid = run, market, grid
        self.steps = len(grid.anchor)
        self.widths = grid.stop - grid.first
        self.widest = int(self.widths.max())
        self.points = _points(run.problem, grid)
        floats, indexes = np.empty((4, self.widest)), np.empty((4, self.widest), np.int32)
        self.scratch = Scratch(*floats[:3], *indexes, floats[3])

    def full_table(self, storage: Storage) -> Table:
        starts = running_total(self.widths)
        values, choices = storage.take(starts[-1], starts[-1])
        return self._table(values, starts, choices, starts)

    def forward(self, table: Table, start: int, stop: int) -> float:
        """Fill the rows after `start`, and return the largest magnitude of a value."""
        return max(
            forward(self.market, self.grid, self.points, table, self.scratch, steps)
            for steps in self._chunks(start, stop)
        )

    def path(self, table: Table) -> Ints:
        """The lots before each step of the best path, from a table that holds every choice."""
        finish = int(table.finish_values.argmax())
        lots = np.zeros(finish + 1, np.int64)
        trace(self.grid, table, (0, finish), table.finish_choices[finish], lots)
        return lots

    def prune(self, table: Table, threshold: float) -> Survivors:
        size = len(self.grid.offsets)
        survivors = Survivors(
            first=np.zeros(self.steps, np.int64),
            stop=np.zeros(self.steps, np.int64),
            coarseness=np.full(size, -1.0),
            alive=np.zeros(size, np.bool_),
            values=np.empty((2, self.widest)),
        )
        for steps in self._chunks(0, self.steps, backwards=True):
            prune(
                self.market,
                self.grid,
                self.points,
                table,
                self.scratch,
                survivors,
                steps,
                threshold,
            )
        return survivors

    def best_schedule(self, progress: tuple[float, float]) -> Ints:
        """The best schedule on a grid that holds one. A large table keeps only checkpoints."""
        small = 4 * self.steps * self.widest <= min(_SMALL_TABLE_BYTES, self.run.memory_bytes // 2)
        span = self.steps if small else rows_per_checkpoint(self.steps)
        table = self._checkpoint_table(span)
        done, share = progress[0], (progress[1] - progress[0]) / self.steps
        for start in range(0, self.steps, span):
            self.run.check(done + share * 0.7 * start)
            self.forward(table, start, min(start + span, self.steps))
        if small:
            return self.run.problem.limits.schedule_of(self.path(table))

        end = int(table.finish_values.argmax())
        state, lots = table.finish_choices[end], np.zeros(end + 1, np.int64)
        self.grid = grid = self.grid._replace(stop=self.grid.stop.copy())
        while end > 0:
            start = (end - 1) // span * span
            self.run.check(done + share * (self.steps - 0.3 * end))
            # No state past the path's later end can be on it, which halves the repeated work.
            reached = grid.anchor[end] + grid.offsets[grid.first[end] + state]
            beyond = np.searchsorted(grid.offsets, reached - grid.anchor[start : end + 1], "right")
            grid.stop[start : end + 1] = np.minimum(grid.stop[start : end + 1], beyond)
            self.forward(table, start, end)
            state, end = trace(grid, table, (start, end), state, lots), start
        return self.run.problem.limits.schedule_of(lots)

    def _checkpoint_table(self, span: int) -> Table:
        rows = np.arange(self.steps)
        slots = np.where(rows % span == 0, 2 + rows // span, rows % 2)
        values, choices = (int(slots.max()) + 1) * self.widest, span * self.widest
        if 8 * values + 4 * choices + BYTES_PER_POINT // 2 * self.widest > self.run.memory_bytes:
            raise Stopped("memory_limit")
        return self._table(
            np.empty(values),
            slots * self.widest,
            np.empty(choices, np.int32),
            rows % span * self.widest,
        )

    def _table(self, values: Floats, value_at: Ints, choices: Indexes, choice_at: Ints) -> Table:
        values[value_at[0]] = 0.0  # the one state before the first step
        finishes = np.full(self.steps, -math.inf), np.zeros(self.steps, np.int64)
        return Table(values, value_at, choices, choice_at, *finishes)

    def _chunks(self, start: int, stop: int, backwards: bool = False) -> Iterator[tuple[int, int]]:
        edges = [*range(start, stop, 1 + _STATES_PER_CHUNK // self.widest), stop]
        for chunk in list(pairwise(edges))[:: -1 if backwards else 1]:
            self.run.check()
            yield chunk


def _points(problem: Problem, grid: Grid) -> Points:
    size = len(grid.offsets)
    is_start = np.diff(grid.anchor, prepend=-1) != 0
    starts, group = np.flatnonzero(is_start), np.cumsum(is_start) - 1
    used = grid.stop > grid.first
    # A flat cell has no bonus, but limits are rounded outward by its width, so it must split too.
    mean_slope = max(float(problem.curve.at(problem.quantity)), 1e-100) / problem.quantity
    return Points(
        anchor=np.array([-1]),
        first=np.minimum.reduceat(np.where(used, grid.first, size), starts)[group],
        stop=np.maximum.reduceat(np.where(used, grid.stop, 0), starts)[group],
        shares=np.multiply(grid.offsets, problem.limits.lot, dtype=np.float64),
        penalty=np.empty(size),
        bonus=np.empty(size),
        coarseness=np.full(size, -1.0),
        slope_floor=0.01 * mean_slope if problem.limits.can_bind else 0.0,
        usual_trade=problem.quantity / problem.steps,
    )
