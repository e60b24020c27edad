"""Running the recurrence over a lattice, in chunks short enough to stop between."""

from itertools import pairwise

import numpy as np

from blocksale.model.arrays import Flags, Ints
from blocksale.model.corridor import Corridor
from blocksale.provers.lattice import even
from blocksale.provers.lattice.kernels.moves import MEMO_SIZE
from blocksale.provers.lattice.kernels.passes import (
    lattice_backward,
    lattice_forward,
    lattice_trace,
)
from blocksale.provers.lattice.kernels.types import Lattice, Row, Terms, Work
from blocksale.provers.lattice.prices import terms_of
from blocksale.provers.lattice.regions import Region
from blocksale.provers.row_storage import Layout, Storage, layout_for_path
from blocksale.run import Run

BYTES_PER_COLUMN = 80  # of the working rows, which are as long as the widest row
_STATES_PER_CHUNK = 1_000_000


class LatticeSweep:
    def __init__(self, run: Run, terms: Terms, lattice: Lattice, layout: Layout, storage: Storage):
        widths = np.diff(lattice.row_at)
        self._run, self._terms, self._lattice = run, terms, lattice
        self._steps, self._span = len(widths), layout.span
        self._widest, self._states = int(widths.max()), int(widths.sum())
        self._has_charges = even.has_charges(run.problem)
        self._table = layout.table(storage)
        starts, points = np.empty((2, self._widest), np.int64)
        ends = Row(points, *np.empty((3, self._widest)))
        memo = np.full(MEMO_SIZE, -1), np.zeros(MEMO_SIZE)
        leaders, leads_from, leads_until, choices = np.empty((4, self._widest), np.int32)
        envelope = leaders, leads_from, leads_until, choices, np.empty(self._widest)
        self._work = Work(starts, ends, *envelope, *memo)

    def forward(self, progress: tuple[float, float] = (0, 0)) -> tuple[float, float]:
        """The best path's total, and the largest magnitude of a value on the way."""
        peak = self._advance(0, self._steps, progress)
        total = float(self._table.finish_values.max())
        return total, max(peak, abs(total))

    def path(self) -> Ints:
        """The trades of the best path. Off the lots' own lattice, they may break a limit."""
        finish = int(self._table.finish_values.argmax())
        state = self._table.finish_choices[finish]
        done = np.full(self._steps + 1, self._terms.quantity)
        for start, end in reversed(list(pairwise([*range(0, finish, self._span), finish]))):
            if self._span < self._steps:
                self._advance(start, end, (0, 0))
            state = lattice_trace(self._lattice, self._table, start, end, state, done)
        done[0] = 0
        return np.diff(done)

    def backward(self, threshold: float) -> tuple[float, Flags]:
        """The best total again, and the states on paths that earn at least `threshold`."""
        to_earn, alive = np.empty((2, self._widest)), np.empty(self._states, np.bool_)
        for start, end in reversed(self._chunks(0, self._steps)):
            self._run.check()
            arrays = self._terms_for(start, end), self._lattice, self._table, self._work
            lattice_backward(*arrays, (end - 1, start - 1, -1), threshold, to_earn, alive)
        return float(to_earn[0, 0]), alive

    def _advance(self, first: int, stop: int, progress: tuple[float, float]) -> float:
        peak = 0.0
        for start, end in self._chunks(first, stop):
            self._run.check(progress[0] + (progress[1] - progress[0]) * start / self._steps)
            arrays = self._terms_for(start, end), self._lattice, self._table, self._work
            peak = max(peak, lattice_forward(*arrays, (start, end, 1)))
        return peak

    def _chunks(self, start: int, end: int) -> list[tuple[int, int]]:
        states = _STATES_PER_CHUNK // (10 if self._has_charges else 1)
        return list(pairwise([*range(start, end, 1 + states // self._widest), end]))

    def _terms_for(self, start: int, end: int) -> Terms:
        if not self._has_charges:
            return self._terms
        lattice, stop = self._lattice, min(end + 1, self._steps)
        charges = even.charges(self._run.problem, lattice, start + 1, stop)
        first = int(lattice.row_at[start + 1])
        return self._terms._replace(even_charges=charges, first_charged=first)


def best_whole_schedule(run: Run) -> Ints:
    """The best of all allowed schedules. A large table keeps only checkpoints."""
    problem, corridor = run.problem, Corridor.of(run.problem.limits)
    region = Region.of(problem.limits, corridor)
    lattice = region.lattice(np.zeros(problem.steps, np.int64), problem.limits.lot)
    widths = np.diff(lattice.row_at)
    room = run.memory_bytes - BYTES_PER_COLUMN * int(widths.max())
    terms = terms_of(problem, lattice, corridor, np.zeros(problem.steps), dominant=problem.steps)
    sweep = LatticeSweep(run, terms, lattice, layout_for_path(widths, room), Storage(room))
    sweep.forward((0, 0.7))
    return sweep.path()
