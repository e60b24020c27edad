"""The next level's grid: the surviving cells of a grid, cut finer."""

import numpy as np

from blocksale.kernels.types import Grid, Survivors
from blocksale.model.arrays import Flags, Ints, running_total
from blocksale.model.curve import TABLE
from blocksale.model.problem import Problem

_KNOTS_PER_PART = 4


class Refinement:
    """Each surviving cell is cut until its coarseness is about `target`.

    Cuts are even, except in a cell that holds a few knots of a table: cuts on those leave g
    straight. The size is known before the grid is built, so that a grid too large never is.
    """

    def __init__(self, problem: Problem, grid: Grid, survivors: Survivors, target: float) -> None:
        self._grid = grid
        self._open = survivors.cell_alive & (grid.right > grid.offsets)
        kept = survivors.alive.copy()
        kept[1:] |= self._open[:-1]
        parts = np.ceil(np.sqrt(survivors.coarseness / target))
        parts = np.clip(parts, 1, grid.right - grid.offsets + 1)
        self._parts = np.where(self._open, parts, kept).astype(np.int64)

        knots = _knot_offsets(problem, grid, survivors, _KNOTS_PER_PART * int(self._parts.sum()))
        cells = np.searchsorted(grid.offsets, knots, "right") - 1
        inside = self._open[cells] & (knots > grid.offsets[cells])
        knots, cells = knots[inside], cells[inside]
        held = np.bincount(cells, minlength=len(kept))
        self._at_knots = (held > 0) & (self._parts > 1) & (held <= _KNOTS_PER_PART * self._parts)
        self._knots = knots[self._at_knots[cells]]
        self._parts[self._at_knots] = held[self._at_knots] + 1

        starts = running_total(self._parts)
        used = survivors.stop > survivors.first
        self._first = np.where(used, starts[survivors.first], 0)
        self._stop = np.where(used, starts[survivors.stop - 1] + 1, 0)
        self.widths, self.size = self._stop - self._first, int(starts[-1])

    def grid(self, resting: Flags) -> Grid:
        old, parts = self._grid.offsets, self._parts
        cell = np.repeat(np.arange(len(old)), parts)
        part = np.arange(self.size) - running_total(parts)[cell]
        strides = (self._grid.right - old + 1) / np.maximum(parts, 1)
        offsets = old[cell] + (part * strides[cell]).astype(np.int64)
        offsets[self._at_knots[cell] & (part > 0)] = self._knots
        inside = np.where(self._open[cell[:-1]], np.diff(offsets) - 1, 0)
        left, right = offsets - np.append(0, inside), offsets + np.append(inside, 0)
        return Grid(self._grid.anchor, self._first, self._stop, offsets, left, right, resting)


def _knot_offsets(problem: Problem, grid: Grid, survivors: Survivors, most: int) -> Ints:
    """The offsets at which a row's surviving range passes a knot; none if over `most`."""
    curve = problem.curve
    if curve.kind != TABLE:
        return np.zeros(0, np.int64)
    lots = curve.knots / problem.limits.lot
    knots = np.unique(np.concatenate((np.floor(lots), np.ceil(lots))).astype(np.int64))
    used = survivors.stop > survivors.first
    anchor = grid.anchor[used]
    low = np.searchsorted(knots, anchor + grid.offsets[survivors.first[used]])
    high = np.searchsorted(knots, anchor + grid.offsets[survivors.stop[used] - 1], "right")
    groups = np.flatnonzero(np.diff(anchor, prepend=-1))
    anchor, low = anchor[groups], np.minimum.reduceat(low, groups)
    counts = np.maximum.reduceat(high, groups) - low
    if counts.sum() > most:
        return np.zeros(0, np.int64)
    which = np.arange(counts.sum()) + np.repeat(low - running_total(counts)[:-1], counts)
    return np.unique(knots[which] - np.repeat(anchor, counts))
