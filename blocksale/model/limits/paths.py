"""The paths of whole lots that limits allow, where the totals before a step form one range."""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, Ints, has_any, least_from_here, running_total
from blocksale.model.caching import cached
from blocksale.model.limits.bounds import Bounds
from blocksale.model.limits.projection import follow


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
        self._least = limits.least
        self._least_lots, self._most_lots = limits.least_lots, limits.most_lots
        self._min_done, self._max_done = limits.min_done, limits.max_done
        self._min_done_lots, self._max_done_lots = limits.min_done_lots, limits.max_done_lots
        self._has_marks = has_any(limits.min_done) or has_any(limits.max_done != limits.quantity)

    @cached
    def reach(self) -> tuple[Ints, Ints]:
        """The fewest and the most lots that can be done before each step."""
        owed, room = running_total(self._least_lots)[:-1], running_total(self._most_lots)[:-1]
        if not self._has_marks:
            return owed, room
        due, allowed = np.zeros((2, len(self._most)), np.int64)
        due[1:] = self._min_done_lots[:-1]
        allowed[1:] = self._max_done_lots[:-1]
        return (
            owed + np.maximum.accumulate(due - owed),
            room + np.minimum.accumulate(allowed - room),
        )

    @property
    def is_possible(self) -> bool:
        if self._has_marks or self._quantity % self._lot:
            return bool(self.finishes.steps.size)
        fewest, most = self._before_the_last_step
        slowest, fastest = self.reach
        is_stuck = has_any(self._least_lots > self._most_lots)
        return bool(slowest[-1] <= most and fewest <= fastest[-1]) and not is_stuck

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

    def following(self, sold: Floats) -> Ints:
        """The schedule nearest to `sold`, the shares done after each step."""
        if self._quantity % self._lot:
            finish = self._finish_for(sold)
            end = self.finishes.steps.searchsorted(finish)
            ends = int(self.finishes.low[end]), int(self.finishes.high[end])
        else:  # an earlier end is a path that then stands still
            finish, ends = len(sold) - 1, self._before_the_last_step
        moves, schedule = (self._least_lots, self._most_lots), np.zeros(len(sold), np.int64)
        low, high = self.reach[0].copy(), self.reach[1].copy()
        follow(sold, self._quantity, self._lot, finish, *ends, *moves, low, high, schedule)
        return schedule

    def schedule_of(self, lots: Ints) -> Ints:
        """The trades of a path: the lots done before each step, up to the finishing one."""
        schedule, finish = np.zeros(len(self._most), np.int64), len(lots) - 1
        schedule[:finish] = (lots[1:] - lots[:-1]) * self._lot
        schedule[finish] = self._quantity - lots[-1] * self._lot
        return schedule

    def _finish_for(self, sold: Floats) -> int:
        """The first step that can finish once the target has, or else the last that can."""
        steps = self.finishes.steps
        target = np.maximum.accumulate(sold).searchsorted(self._quantity - 0.5)
        return int(steps[min(int(steps.searchsorted(target)), len(steps) - 1)])

    @cached
    def _before_the_last_step(self) -> tuple[int, int]:
        """The fewest and the most lots from which it ends a block of whole lots."""
        lots = self._quantity // self._lot
        return lots - int(self._most_lots[-1]), lots - int(self._least_lots[-1])

    @cached
    def _largest_blocks(self) -> Ints:
        """The largest block that each step may finish: 0 if a later step must trade."""
        largest = least_from_here(self._max_done)
        largest[: np.flatnonzero(self._least).max(initial=0)] = 0
        return largest
