"""The tightest of an order's limits of each kind, in shares and in whole lots."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.caching import cached


@dataclass(frozen=True, eq=False)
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
        return -(-self.least_trade // self.lot) * (self.least > 0)

    @cached
    def most_lots(self) -> Ints:
        lots = self.most // self.lot
        return lots * (lots * self.lot >= self.min_trade) if self.min_trade else lots

    @cached
    def min_done_lots(self) -> Ints:
        return -(-self.min_done // self.lot)

    @cached
    def max_done_lots(self) -> Ints:
        return self.max_done // self.lot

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
