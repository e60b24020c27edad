"""Which schedules are allowed: limits for each step, and lots.

The shares sold so far are a whole number of lots until the *finishing step*, whose trade takes
all that is left. So a schedule is a path of whole lots and a choice of that step.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blocksale.model.arrays import Flags, Floats, Ints


def running_total(values: Ints) -> Ints:
    """The sum before each step, and after the last."""
    return np.concatenate(([0], np.cumsum(values)))


@dataclass(frozen=True, eq=False)
class Limits:
    quantity: int
    lot: int
    least: Ints  # shares, for each step
    most: Ints

    @property
    def whole_lots(self) -> int:
        return self.quantity // self.lot

    @cached_property
    def least_lots(self) -> Ints:
        return -(-self.least // self.lot)

    @cached_property
    def most_lots(self) -> Ints:
        return self.most // self.lot

    @cached_property
    def can_bind(self) -> bool:
        return bool(self.least.any() or (self.most < self.quantity).any())

    @cached_property
    def earliest_finish(self) -> int:
        """The first step that needs treating as a finishing step."""
        if self.quantity % self.lot == 0:
            return len(self.least) - 1  # an earlier end is a path that then stands still
        return self._last_forced_trade

    @cached_property
    def corridor(self) -> tuple[Ints, Ints]:
        """Before each step, a range of lots that holds every schedule not yet finished."""
        room = running_total(self.most[::-1])[:0:-1]
        owed = running_total(self.least[::-1])[:0:-1]
        slowest, fastest = self._reach
        return (
            np.maximum(slowest, -((room - self.quantity) // self.lot)),
            np.minimum(fastest, (self.quantity - owed) // self.lot),
        )

    @cached_property
    def finishing_range(self) -> tuple[Ints, Ints]:
        """The lots sold from which each step could finish the block."""
        slowest, fastest = self._reach
        return (
            np.maximum(slowest, -((self.most - self.quantity) // self.lot)),
            np.minimum(fastest, (self.quantity - self.least) // self.lot),
        )

    def sellable_around(self) -> tuple[int, int]:
        """The nearest quantities that these limits allow, at most and at least the block's.

        Both equal the block's exactly when a schedule exists; 0 means that there is none.
        """
        slowest, fastest = (lots[self._may_finish] for lots in self._reach)
        least, most = self.least[self._may_finish], self.most[self._may_finish]
        lots = np.minimum(fastest, (self.quantity - least) // self.lot)
        below = np.minimum(lots * self.lot + most, self.quantity)[lots >= slowest]
        lots = np.maximum(slowest, -((most - self.quantity) // self.lot))
        above = np.maximum(lots * self.lot + least, self.quantity)[lots <= fastest]
        return int(below.max(initial=0)), int(above.min()) if above.size else 0

    def nearest(self, sold: Floats | Ints) -> Ints:
        """The allowed schedule that best follows `sold`, the shares sold after each step."""
        low, high = self.finishing_range
        finishes = np.flatnonzero(self._may_finish & (low <= high))
        finishes = finishes[finishes >= self.earliest_finish]
        wished = np.searchsorted(np.maximum.accumulate(sold), self.quantity - 0.5)
        finish = finishes[min(int(np.searchsorted(finishes, wished)), len(finishes) - 1)]

        slowest, fastest = (lots[: finish + 1] for lots in self._reach)
        lots = np.concatenate(([0], np.floor(sold[:finish] / self.lot + 0.5))).astype(np.int64)
        lots = np.maximum(lots, np.maximum(slowest, low[finish] - (fastest[-1] - fastest)))
        lots = np.minimum(lots, np.minimum(fastest, high[finish] - (slowest[-1] - slowest)))
        lots = slowest + np.maximum.accumulate(lots - slowest)
        lots = fastest + np.minimum.accumulate(lots - fastest)
        return self.schedule_of(lots)

    def in_proportion(self, weights: Floats) -> Ints:
        """The allowed schedule nearest to one that trades in proportion to `weights`."""
        trades = self.quantity * (weights / weights.sum())
        if self.can_bind:
            # What a limit cuts off is spread over all other steps, not just the next ones.
            trades = np.maximum(trades, 1e-15)
            low, high = 1e-13, 1e28
            for _ in range(60):
                scale = np.sqrt(low * high)
                enough = np.clip(scale * trades, self.least, self.most).sum() >= self.quantity
                low, high = (low, scale) if enough else (scale, high)
            trades = np.clip(high * trades, self.least, self.most)
        return self.nearest(np.cumsum(trades))

    def schedule_of(self, lots: Ints) -> Ints:
        """The trades of a path: the lots sold before each step, up to the finishing one."""
        sold = np.full(len(self.least) + 1, self.quantity)
        sold[: len(lots)] = lots * self.lot
        return np.diff(sold)

    def lots_before(self, schedule: Ints) -> Ints:
        """The whole lots that a schedule has sold before each step."""
        return running_total(schedule)[:-1] // self.lot

    def allows(self, schedule: Ints) -> bool:
        within = (self.least <= schedule) & (schedule <= self.most)
        return bool(
            schedule.sum() == self.quantity and within.all() and not self.off_lot(schedule).any()
        )

    def off_lot(self, schedule: Ints) -> Flags:
        """The trades that leave a part of a lot sold before the block is done."""
        sold = np.cumsum(schedule)
        return np.asarray((schedule > 0) & (sold % self.lot != 0) & (sold < self.quantity))

    @cached_property
    def _last_forced_trade(self) -> int:
        return int(np.flatnonzero(self.least).max(initial=0))

    @cached_property
    def _reach(self) -> tuple[Ints, Ints]:
        """The fewest and the most lots that can be sold before each step."""
        return running_total(self.least_lots)[:-1], running_total(self.most_lots)[:-1]

    @cached_property
    def _may_finish(self) -> Flags:
        """Steps that whole lots can reach, and after which no trade is due."""
        stuck = running_total((self.least_lots > self.most_lots).astype(np.int64))[:-1] > 0
        late_enough = np.arange(len(self.least)) >= self._last_forced_trade
        return ~stuck & late_enough & (self.least <= self.most)
