"""Which schedules are allowed: limits for each step, a least trade, milestones, and lots.

The shares done so far are a whole number of lots until the *finishing step*, whose trade takes
all that is left. So a schedule is a path of whole lots and a choice of that step.
"""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Flags, Floats, Ints, least_from_here, running_total
from blocksale.model.caching import cached
from blocksale.model.gapped_paths import GappedPaths
from blocksale.model.paths import Paths
from blocksale.model.projection import bent_through, shared_out


@dataclass(frozen=True, eq=False)
class Limits:
    quantity: int
    lot: int
    least: Ints  # shares, for each step
    most: Ints
    min_trade: int  # shares, for a step that trades at all
    min_done: Ints  # shares, by the end of each step
    max_done: Ints

    @property
    def whole_lots(self) -> int:
        return self.quantity // self.lot

    @cached
    def least_trade(self) -> Ints:
        """The fewest shares that each step can trade, if it trades."""
        return np.maximum(self.least, max(self.min_trade, 1))

    @cached
    def least_lots(self) -> Ints:
        return -(-self.least_trade // self.lot) * (self.least > 0)

    @cached
    def most_lots(self) -> Ints:
        lots = self.most // self.lot
        return lots * (lots * self.lot >= self.min_trade) if self.min_trade else lots

    @cached
    def min_trade_binds(self) -> bool:
        smallest = self.quantity % self.lot or self.lot
        return self.min_trade > smallest and bool((self.least < self.min_trade).any())

    @cached
    def has_milestones(self) -> bool:
        return bool(self.min_done[:-1].any() or (self.max_done < self.quantity).any())

    @cached
    def can_bind(self) -> bool:
        per_step = self.least.any() or (self.most < self.quantity).any()
        return bool(per_step or self.min_trade_binds or self.has_milestones)

    @cached
    def earliest_finish(self) -> int:
        """The first step that needs treating as a finishing step."""
        if self.quantity % self.lot == 0:
            return len(self.least) - 1  # an earlier end is a path that then stands still
        held_back = np.flatnonzero(self.max_done < self.quantity).max(initial=-1)
        return max(int(np.flatnonzero(self.least).max(initial=0)), int(held_back) + 1)

    @cached
    def corridor(self) -> tuple[Ints, Ints]:
        """Before each step, a range of lots that holds every schedule not yet finished."""
        room, owed = running_total(self.most), running_total(self.least)
        due, allowed = self.min_done.copy(), np.minimum(self.max_done, self.quantity)
        due[-1] = self.quantity
        low = room[:-1] - least_from_here(room[1:] - due)
        high = owed[:-1] + least_from_here(allowed - owed[1:])
        slowest, fastest = self.paths.reach
        return np.maximum(slowest, -(-low // self.lot)), np.minimum(fastest, high // self.lot)

    @cached
    def finishing_range(self) -> tuple[Ints, Ints]:
        """The lots done from which each step could finish the block."""
        least = self.least_trade if self.quantity % self.lot else self.least
        slowest, fastest = self.paths.reach
        return (
            np.maximum(slowest, -((self.most - self.quantity) // self.lot)),
            np.minimum(fastest, (self.quantity - least) // self.lot),
        )

    @cached
    def paths(self) -> Paths:
        has_gaps = self.min_trade > self.lot and self.most_lots[self.least == 0].any()
        return GappedPaths(self) if has_gaps else Paths(self)

    @property
    def is_possible(self) -> bool:
        return bool(self.paths.finishes.steps.size)

    @cached
    def even_schedule(self) -> Ints:
        return self.in_proportion(np.ones(len(self.least)))

    def nearest(self, sold: Floats | Ints) -> Ints:
        """The allowed schedule that best follows `sold`, the shares done after each step."""
        return self.schedule_of(self.paths.following(sold))

    def in_proportion(self, weights: Floats) -> Ints:
        """The allowed schedule nearest to one that trades in proportion to `weights`."""
        trades = self.quantity * (weights / weights.sum())
        if self.can_bind:
            most = self.most * (self.most >= self.min_trade)
            trades = shared_out(self.quantity, trades, self.least, most)
        sold = trades.cumsum()
        if self.has_milestones:
            low, high = (np.minimum(lots[1:] * self.lot, self.quantity) for lots in self.corridor)
            sold = bent_through(sold, low, np.maximum(low, high + self.quantity % self.lot))
        return self.nearest(sold)

    def schedule_of(self, lots: Ints) -> Ints:
        """The trades of a path: the lots done before each step, up to the finishing one."""
        schedule, finish = np.zeros(len(self.least), np.int64), len(lots) - 1
        schedule[:finish] = (lots[1:] - lots[:-1]) * self.lot
        schedule[finish] = self.quantity - lots[-1] * self.lot
        return schedule

    def lots_before(self, schedule: Ints) -> Ints:
        """The whole lots that a schedule has done before each step."""
        return running_total(schedule)[:-1] // self.lot

    def allows(self, schedule: Ints) -> bool:
        sold = schedule.cumsum()
        broken = (schedule < self.least) | (schedule > self.most)
        broken |= (sold < self.min_done) | (sold > self.max_done)
        if self.min_trade > 1:
            broken |= self.too_small(schedule)
        if self.lot > 1:
            broken |= self.off_lot(schedule)
        return bool(sold[-1] == self.quantity and not broken.any())

    def too_small(self, schedule: Ints) -> Flags:
        return (schedule > 0) & (schedule < self.min_trade)

    def off_lot(self, schedule: Ints) -> Flags:
        """The trades that leave a part of a lot done before the block is."""
        sold = schedule.cumsum()
        return np.asarray((schedule > 0) & (sold % self.lot != 0) & (sold < self.quantity))
