"""The paths of whole lots that limits allow, where the totals before a step form one range."""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, Ints, least_from_here, most_from_here, running_total
from blocksale.model.caching import cached
from blocksale.model.limits.bounds import Bounds


class Ranges(NamedTuple):
    """The totals that some path has before a step: `low` to `high` units, by step and then size."""

    steps: Ints
    low: Ints
    high: Ints
    unit: int  # in shares


class Paths:
    is_complete = True  # whether `ranges` holds every total that can be reached

    def __init__(self, limits: Bounds) -> None:
        self._quantity, self._lot = limits.quantity, limits.lot
        self._least_trade, self._most = limits.least_trade, limits.most
        self._is_forced = limits.least > 0
        self._least_lots, self._most_lots = limits.least_lots, limits.most_lots
        self._min_done, self._max_done = limits.min_done, limits.max_done
        self._min_done_lots, self._max_done_lots = limits.min_done_lots, limits.max_done_lots
        self._has_marks = limits.min_done.any() or (limits.max_done != limits.quantity).any()
        self._owed = running_total(self._least_lots)[:-1]
        self._room = running_total(self._most_lots)[:-1]

    @cached
    def reach(self) -> tuple[Ints, Ints]:
        """The fewest and the most lots that can be done before each step."""
        if not self._has_marks:
            return self._owed, self._room
        due, allowed = np.zeros((2, len(self._most)), np.int64)
        due[1:] = self._min_done_lots[:-1]
        allowed[1:] = self._max_done_lots[:-1]
        return (
            self._owed + np.maximum.accumulate(due - self._owed),
            self._room + np.minimum.accumulate(allowed - self._room),
        )

    @cached
    def ranges(self) -> Ranges:
        slowest, fastest = self.reach
        lost = slowest > fastest
        lost[1:] |= (self._least_lots > self._most_lots)[:-1]
        count = int(lost.argmax()) or len(lost)
        return Ranges(np.arange(count), slowest[:count], fastest[:count], self._lot)

    @cached
    def finishes(self) -> Ranges:
        """The totals from which one more trade ends an allowed schedule."""
        steps, low, high, unit = self.ranges
        low = np.maximum(low, (self._quantity + unit - 1 - self._most[steps]) // unit)
        high = np.minimum(high, (self._quantity - self._least_trade[steps]) // unit)
        fits = (low <= high) & (self._largest_blocks[steps] >= self._quantity)
        if self._has_marks:
            fits &= self._min_done.max() <= self._quantity
        return Ranges(steps[fits], low[fits], high[fits], unit)

    def quantities_around(self) -> tuple[int, int]:
        """The nearest quantities that these limits allow, at most and at least the block's.

        Both equal the block's exactly when a schedule exists; 0 means that there is none.
        """
        steps, low, high, unit = self.ranges
        least, most = self._least_trade[steps], self._most[steps]
        smallest, largest = int(self._min_done.max()), self._largest_blocks[steps]

        ceiling = np.minimum(largest, self._quantity)
        before = np.minimum(high, (ceiling - least) // unit)
        below = np.minimum(before * unit + most, ceiling)
        below = below[(least <= most) & (before >= low) & (below >= smallest)]

        floor = max(smallest, self._quantity)
        before = np.maximum(low, -((most - floor) // unit))
        above = np.maximum(before * unit + least, floor)
        above = above[(least <= most) & (before <= high) & (above <= largest)]
        return int(below.max(initial=0)), int(above.min()) if above.size else 0

    def following(self, sold: Floats | Ints) -> Ints:
        """The lots before each step up to the finishing one, on the path nearest to `sold`."""
        if self._quantity % self._lot:
            finish = self._finish_for(sold)
            end = self.finishes.steps.searchsorted(finish)
            low, high = self._leading_to(finish, self.finishes.low[end], self.finishes.high[end])
        else:  # an earlier end is a path that then stands still
            finish = len(sold) - 1
            low, high = self._leading_to_the_end

        # Keep each total where the later limits can still be met, then each trade within its own.
        owed, room = self._owed[: finish + 1], self._room[: finish + 1]
        lots = (self._target_before(sold, finish) / self._lot + 0.5).astype(np.int64)
        lots = owed + np.maximum.accumulate(np.minimum(np.maximum(lots, low), high) - owed)
        return room + np.minimum.accumulate(lots - room)

    def _finish_for(self, sold: Floats | Ints) -> int:
        """The first step that can finish once the target has, or else the last that can."""
        steps = self.finishes.steps
        target = np.maximum.accumulate(sold).searchsorted(self._quantity - 0.5)
        return int(steps[min(int(steps.searchsorted(target)), len(steps) - 1)])

    def _target_before(self, sold: Floats | Ints, finish: int) -> Floats:
        before = np.zeros(finish + 1)
        before[1:] = np.minimum(np.fmax(sold[:finish], 0), self._quantity)  # NaN is no target
        return before

    def _leading_to(self, finish: int, fewest: int, most: int) -> tuple[Ints, Ints]:
        """The lots before each step that can lead to `fewest` to `most` before the finish."""
        count = finish + 1
        owed, room, (slowest, fastest) = self._owed[:count], self._room[:count], self.reach
        low, high = slowest[:count] - room, fastest[:count] - owed
        low[-1], high[-1] = max(low[-1], fewest - room[-1]), min(high[-1], most - owed[-1])
        return room + most_from_here(low), owed + least_from_here(high)

    @cached
    def _leading_to_the_end(self) -> tuple[Ints, Ints]:
        lots = self._quantity // self._lot
        fewest, most = lots - self._most_lots[-1], lots - self._least_lots[-1]
        return self._leading_to(len(self._most) - 1, fewest, most)

    @cached
    def _largest_blocks(self) -> Ints:
        """The largest block that each step may finish: 0 if a later step must trade."""
        largest = least_from_here(self._max_done)
        largest[: np.flatnonzero(self._is_forced).max(initial=0)] = 0
        return largest
