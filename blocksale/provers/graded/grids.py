"""Grids for the recurrence: lattices of real states, and the coarse grids that give a bound."""

import numpy as np

from blocksale.model.arrays import Flags, Ints, running_total
from blocksale.model.limits import Limits
from blocksale.provers.graded.kernels.types import Grid

_FIRST_CELLS = 12
_FIRST_HALVINGS = 8
_LAST_HELD_STEPS = 6


def lattice(anchor: Ints, spacing: int, low: Ints, high: Ints) -> Grid:
    """The states `anchor + spacing * k` from `low` to `high` in each row, all in lots."""
    first, stop = -((anchor - low) // spacing), (high - anchor) // spacing + 1
    stop = np.maximum(first, stop)
    origin = first[stop > first].min()
    offsets = spacing * np.arange(origin, stop[stop > first].max())
    first, stop = (np.clip(ends - origin, 0, len(offsets)) for ends in (first, stop))
    return Grid(anchor, first, stop, offsets, offsets, offsets, np.zeros(len(anchor), np.bool_))


def anchor_for(limits: Limits, schedule: Ints) -> Ints:
    """A path that trades each step's cap where the schedule does, and its minimum elsewhere.

    Rounding keeps the anchor's limit exact, so those that bind cost the bound nothing.
    """
    capped = np.diff(limits.lots_before(schedule)) == limits.most_lots[:-1]
    capped &= limits.most[:-1] < limits.quantity
    return running_total(np.where(capped, limits.most_lots[:-1], limits.least_lots[:-1]))


def resting_steps(limits: Limits, anchor: Ints, schedule: Ints) -> Flags:
    """The steps at which the schedule makes the anchor's trade, if whole lots may."""
    offsets = limits.lots_before(schedule) - anchor
    same = np.concatenate((offsets[1:] == offsets[:-1], [False]))
    return np.asarray(same & (limits.least_lots <= limits.most_lots))


def covering_grid(limits: Limits, schedule: Ints) -> Grid:
    """A coarse grid, anchored for the schedule, whose cells hold every allowed schedule."""
    anchor = anchor_for(limits, schedule)
    low, high = (bound - anchor for bound in limits.corridor)
    used = low <= high
    start, end = low[used].min(), high[used].max()
    exact = np.clip(_likely_finishes(limits, anchor, schedule), start, end)
    even = start + (end - start) * np.arange(_FIRST_CELLS + 1) // _FIRST_CELLS
    near_zero = end // _FIRST_CELLS >> np.arange(1, _FIRST_HALVINGS)  # g is often steepest there
    offsets = np.unique(np.concatenate(([0], exact, even, near_zero)))
    first = np.where(used, np.searchsorted(offsets, low, "right") - 1, 0)
    stop = np.where(used, np.searchsorted(offsets, high, "left") + 1, 0)
    left = np.append(offsets[0], offsets[:-1] + 1)
    right = np.append(offsets[1:] - 1, offsets[-1])
    return Grid(anchor, first, stop, offsets, left, right, resting_steps(limits, anchor, schedule))


def _likely_finishes(limits: Limits, anchor: Ints, schedule: Ints) -> Ints:
    """Offsets at which likely finishing steps meet a limit. A point there keeps it exact."""
    last_held = np.flatnonzero(np.diff(anchor))[-_LAST_HELD_STEPS:]
    steps = [*last_held, np.flatnonzero(schedule)[-1], -1]
    lots = (*limits.finishing_range, limits.lots_before(schedule))
    return np.concatenate([(each - anchor)[steps] for each in lots])


def least_sold(grid: Grid, limits: Limits, path: Ints) -> Ints:
    """The fewest shares after each step that can round to a path through the grid."""
    lots = limits.lots_before(path)
    points = np.searchsorted(grid.offsets[:-1], lots - grid.anchor)
    least = np.minimum(grid.anchor + grid.left[points], lots)
    return np.append(least[1:] * limits.lot, limits.quantity)


def holds(grid: Grid, limits: Limits, schedule: Ints) -> bool:
    """Whether every state of the schedule is one of its row's points, or in one of its cells."""
    rows = slice(max(np.flatnonzero(schedule)[-1], limits.earliest_finish) + 1)
    offsets = (limits.lots_before(schedule) - grid.anchor)[rows]
    below = np.searchsorted(grid.offsets, offsets, "right") - 1
    above = below + (offsets > grid.offsets[below])
    in_row = (grid.first[rows] <= below) & (above < grid.stop[rows])
    return bool((in_row & (offsets <= grid.right[below])).all())
