"""The states that may still lie on a best schedule, and the lattices that cover them."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.model.arrays import Flags, Ints, running_total
from blocksale.model.corridor import Corridor
from blocksale.model.limits import Limits
from blocksale.provers.lattice.kernels.types import Lattice


class Region(NamedTuple):
    """Stretches of whole lots before a step, in shares, in the order of their steps and places.

    A row may have several: with a fee, good schedules differ by whole trades.
    """

    rows: Ints
    low: Ints
    high: Ints

    @classmethod
    def of(cls, limits: Limits, corridor: Corridor) -> Self:
        before, (fewest, most) = corridor.before, limits.corridor
        low = np.maximum(before.low, fewest * limits.lot)
        high = np.minimum(before.high, np.minimum(most, limits.whole_lots) * limits.lot)
        rows = np.flatnonzero(low <= high)
        return cls(rows, low[rows], high[rows])

    @property
    def length(self) -> float:
        return float((self.high - self.low).sum(dtype=np.float64))

    def holds(self, schedule: Ints) -> bool:
        """Up to its last trade."""
        before = running_total(schedule)
        inside = (self.low <= before[self.rows]) & (before[self.rows] <= self.high)
        return bool(np.isin(np.flatnonzero(before < before[-1]), self.rows[inside]).all())

    def lattice(self, anchor: Ints, spacing: int) -> Lattice:
        """Both ends of every cell that it touches."""
        anchor = anchor % spacing
        first = (self.low - anchor[self.rows]) // spacing
        stop = 1 - (anchor[self.rows] - self.high) // spacing
        is_new = np.append(True, (self.rows[1:] != self.rows[:-1]) | (first[1:] > stop[:-1]))
        run_at = np.searchsorted(self.rows[is_new], np.arange(len(anchor) + 1))
        first, stop = first[is_new], stop[np.append(is_new[1:], True)]
        return Lattice(spacing, anchor, run_at, first, stop, running_total(stop - first)[run_at])

    def around(self, lattice: Lattice, alive: Flags, lot: int) -> Self:
        """What lies in the cells beside the living points of a lattice, within each row's ends."""
        run_starts = running_total(lattice.run_stop - lattice.run_first)
        is_edge = np.append(True, alive[1:] != alive[:-1])
        is_edge[run_starts[:-1]] = True
        edges = np.append(np.flatnonzero(is_edge), len(alive))
        lives = alive[edges[:-1]]
        begin, end = edges[:-1][lives], edges[1:][lives]
        run = np.searchsorted(run_starts, begin, "right") - 1
        rows = np.searchsorted(lattice.run_at, run, "right") - 1

        spacing, reach = lattice.spacing, lattice.spacing - lot
        origin = lattice.anchor[rows] + spacing * (lattice.run_first[run] - run_starts[run])
        low = np.maximum(origin + spacing * begin - reach, self.low[self.rows.searchsorted(rows)])
        ends = self.high[self.rows.searchsorted(rows, "right") - 1]
        high = np.minimum(origin + spacing * (end - 1) + reach, ends)
        return type(self)(*(each[low <= high] for each in (rows, low, high)))
