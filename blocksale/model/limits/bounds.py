"""The tightest of an order's limits of each kind, in shares and in whole lots."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Ints, has_any
from blocksale.model.caching import cached


@dataclass(eq=False)
class Bounds:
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
        if self.lot == 1 and not self.min_trade:
            return self.least
        return -(-self.least_trade // self.lot) * (self.least > 0)

    @cached
    def most_lots(self) -> Ints:
        lots = self._lots_in(self.most)
        return lots * (lots * self.lot >= self.min_trade) if self.min_trade else lots

    @cached
    def min_done_lots(self) -> Ints:
        return self.min_done if self.lot == 1 else -(-self.min_done // self.lot)

    @cached
    def max_done_lots(self) -> Ints:
        return self._lots_in(self.max_done)

    @cached
    def min_trade_binds(self) -> bool:
        smallest = self.quantity % self.lot or self.lot
        return self.min_trade > smallest and has_any(self.least < self.min_trade)

    @cached
    def has_milestones(self) -> bool:
        return has_any(self.min_done[:-1]) or has_any(self.max_done < self.quantity)

    @cached
    def can_bind(self) -> bool:
        per_step = has_any(self.least) or has_any(self.most < self.quantity)
        return per_step or self.min_trade_binds or self.has_milestones

    def _lots_in(self, shares: Ints) -> Ints:
        return shares if self.lot == 1 else shares // self.lot
