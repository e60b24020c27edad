"""The next level's grid: the surviving cells of a grid, cut finer."""

import numpy as np

from blocksale.model.arrays import Flags, Ints, running_total, runs
from blocksale.model.curve import TABLE
from blocksale.model.limits import Limits
from blocksale.model.problem import Problem
from blocksale.provers.graded.kernels.split import split_cells
from blocksale.provers.graded.kernels.types import Grid, Survivors

_MARKS_PER_PART = 4


class Refinement:
    """Each surviving cell is cut until its coarseness is about `target`.

    Cuts are even, except in a cell that holds a few *marks*: a table's knots, and milestones. Cuts
    on those leave g straight and the limit exact. The size is known before the grid is built, so
    that a grid too large never is.
    """

    def __init__(self, problem: Problem, grid: Grid, survivors: Survivors, target: float) -> None:
        self._grid, self._limits = grid, problem.limits
        self._open = survivors.cell_alive & (grid.right > grid.offsets)
        kept = survivors.alive.copy()
        kept[1:] |= self._open[:-1]
        parts = np.ceil(np.sqrt(survivors.coarseness / target))
        parts = np.clip(parts, 1, grid.right - grid.offsets + 1)
        self._parts = np.where(self._open, parts, kept).astype(np.int64)
        self._marks, self._at_marks = np.zeros(0, np.int64), np.zeros(len(kept), np.bool_)
        if problem.curve.kind == TABLE or problem.limits.has_milestones:
            self._cut_at_marks(problem, *surviving_range(grid, survivors))

        starts = running_total(self._parts)
        used = survivors.stop > survivors.first
        self._first = np.where(used, starts[survivors.first], 0)
        self._stop = np.where(used, starts[survivors.stop - 1] + 1, 0)
        self.widths, self.size = self._stop - self._first, int(starts[-1])

    def grid(self, resting: Flags) -> Grid:
        offsets, left, right = np.empty((3, self.size), np.int64)
        cuts = self._parts, self._open, self._at_marks, self._marks
        split_cells(self._grid.offsets, *cuts, offsets, left, right)
        anchor, first, stop = self._grid.anchor, self._first, self._stop
        if self._limits.has_milestones:  # no move keeps those, so the rows' ranges must
            low, high = self._limits.corridor
            first = np.maximum(first, np.searchsorted(right, low - anchor))
            stop = np.minimum(stop, np.searchsorted(left, high - anchor, "right"))
            first, stop = (np.where(first < stop, ends, 0) for ends in (first, stop))
        return Grid(anchor, first, stop, offsets, left, right, resting)

    def _cut_at_marks(self, problem: Problem, low: Ints, high: Ints) -> None:
        anchor, offsets = self._grid.anchor, self._grid.offsets
        most = _MARKS_PER_PART * int(self._parts.sum())
        knots = _knots_passed(problem, anchor, low, high, most)
        marks = np.union1d(knots, _milestones_passed(problem.limits, anchor, low, high))
        cells = np.searchsorted(offsets, marks, "right") - 1
        inside = self._open[cells] & (marks > offsets[cells])
        marks, cells = marks[inside], cells[inside]
        held = np.bincount(cells, minlength=len(offsets))
        self._at_marks = (held > 0) & (self._parts > 1) & (held <= _MARKS_PER_PART * self._parts)
        self._marks = marks[self._at_marks[cells]]
        self._parts[self._at_marks] = held[self._at_marks] + 1


def surviving_range(grid: Grid, survivors: Survivors) -> tuple[Ints, Ints]:
    """The fewest and the most lots that survive in each row; 1 and 0 where none do."""
    used = survivors.stop > survivors.first
    low = np.where(used, grid.anchor + grid.offsets[survivors.first], 1)
    return low, np.where(used, grid.anchor + grid.offsets[survivors.stop - 1], 0)


def _knots_passed(problem: Problem, anchor: Ints, low: Ints, high: Ints, most: int) -> Ints:
    """The offsets at which the rows' ranges pass a knot; none if they are over `most`."""
    lots = problem.curve.knots / problem.limits.lot
    knots = np.union1d(np.floor(lots), np.ceil(lots)).astype(np.int64)
    anchor, low, high = (each[low <= high] for each in (anchor, low, high))
    groups = np.flatnonzero(np.diff(anchor, prepend=-1))  # rows with one anchor
    first = np.searchsorted(knots, np.minimum.reduceat(low, groups))
    counts = np.searchsorted(knots, np.maximum.reduceat(high, groups), "right") - first
    if counts.sum() > most:
        counts[:] = 0
    return knots[runs(first, counts)] - np.repeat(anchor[groups], counts)


def _milestones_passed(limits: Limits, anchor: Ints, low: Ints, high: Ints) -> Ints:
    """The same for the milestones. Row t + 1 holds what is done by the end of step t."""
    marks = np.stack((-(-limits.min_done[:-1] // limits.lot), limits.max_done[:-1] // limits.lot))
    stated = np.stack((limits.min_done[:-1] > 0, limits.max_done[:-1] < limits.quantity))
    return np.asarray((marks - anchor[1:])[stated & (low[1:] < marks) & (marks < high[1:])])
