"""The trades that each step may choose from."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.model.problem import Problem


class FeasibleTrades(NamedTuple):
    """Step t may trade `least[t]`, a lot more, and so on up to `most[t]`; or perhaps rest.

    A trade of x shares pays phi_t(x) = fee + k_t x ** (1 + a).
    """

    least: Ints
    most: Ints  # under `least` where the step cannot trade
    may_rest: Flags
    lot: int
    weights: Floats  # k
    exponent: float  # a
    fee: float

    @classmethod
    def of(cls, problem: Problem, odd: bool = False) -> Self:
        """Whole lots; or with `odd`, the trades that can finish the block."""
        limits = problem.limits
        least, most = limits.least_trade.copy(), np.minimum(limits.most, limits.quantity)
        may_rest = limits.least == 0
        if limits.lot > 1:
            remainder = problem.quantity % limits.lot * odd
            least += (remainder - least) % limits.lot
            most -= (most - remainder) % limits.lot
            may_rest &= remainder == 0
        weights, exponent = problem.temporary.weights, float(problem.temporary.exponent)
        fee = float(problem.fees.per_trade)
        return cls(least, most, may_rest, limits.lot, weights, exponent, fee)

    @property
    def may_trade(self) -> Flags:
        return self.least <= self.most

    @property
    def has_gap(self) -> Flags:
        """Whether a fee or a least trade parts a rest from the smallest trade."""
        return (self.least > self.lot) | (self.fee > 0)

    def where(self, steps: Flags, other: Self) -> Self:
        """With the other's trades at these steps."""
        least = np.where(steps, other.least, self.least)
        return self._replace(least=least, most=np.where(steps, other.most, self.most))

    def cost(self, trades: Floats | Ints) -> Floats:
        return self.fee + self.weights * np.float_power(trades, self.exponent) * trades

    def marginal_cost(self, trades: Floats | Ints) -> Floats:
        return (1 + self.exponent) * self.weights * np.float_power(trades, self.exponent)

    def cheapest_size(self) -> Floats:
        """The trade at which a share pays least, with its part of the fee."""
        with np.errstate(divide="ignore", over="ignore"):
            power = self.fee / (self.exponent * self.weights) if self.fee else 0 * self.weights
        size = power ** (1 / (1 + self.exponent))
        return np.asarray(np.minimum(np.maximum(size, self.least), self.most), np.float64)
