"""The trades that each step may choose from, and the best of them at a given margin."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.model.problem import Problem


class Menu(NamedTuple):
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
        limits, remainder = problem.limits, problem.quantity % problem.limits.lot * odd
        least = limits.least_trade + (remainder - limits.least_trade) % limits.lot
        most = np.minimum(limits.most, limits.quantity)
        most -= (most - remainder) % limits.lot
        may_rest = (limits.least == 0) & (remainder == 0)
        speed = problem.speed_weights, problem.speed_exponent
        return cls(least, most, may_rest, limits.lot, *speed, problem.fee)

    @property
    def may_trade(self) -> Flags:
        return self.least <= self.most

    @property
    def has_gap(self) -> Flags:
        """Whether a fee or a least trade parts a rest from the smallest trade."""
        return (self.least > self.lot) | (self.fee > 0)

    def within(self, least: Ints, most: Ints) -> Self:
        return self._replace(
            least=self.least - np.minimum(self.least - least, 0) // self.lot * self.lot,
            most=self.most + np.minimum(most - self.most, 0) // self.lot * self.lot,
            may_rest=self.may_rest & (least <= 0),
        )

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


class Chooser:
    """For each step, the most of `margin * x - phi(x)` on its menu, and the x that gives it."""

    def __init__(self, menu: Menu) -> None:
        self._menu, self._least = menu, menu.least.astype(np.float64)
        self._most = np.maximum(menu.most, self._least)
        self._trading = np.where(menu.may_trade, -menu.fee, -np.inf)
        self._resting = np.where(menu.may_rest, 0.0, -np.inf)
        self._marginal_weights = (1 + menu.exponent) * menu.weights
        self._is_linear = not menu.weights.any()

    def best(self, margins: Floats) -> tuple[Floats, Floats]:
        if self._is_linear:
            trades = np.where(margins > 0, self._most, self._least)
            gains = margins * trades
        else:
            gains, trades = self._best_trades(margins)
        gains += self._trading
        return np.maximum(gains, self._resting), trades * (gains > self._resting)

    def _best_trades(self, margins: Floats) -> tuple[Floats, Floats]:
        """The gain is concave in the trade, so the best one lies next to its peak."""
        menu = self._menu
        with np.errstate(divide="ignore", over="ignore"):
            peak = (np.maximum(margins, 1e-300) / self._marginal_weights) ** (1 / menu.exponent)
        peak = np.where(margins > 0, np.minimum(np.maximum(peak, self._least), self._most), 0)
        below = self._least + np.floor(np.maximum(peak - self._least, 0) / menu.lot) * menu.lot
        above = np.minimum(below + menu.lot, self._most)
        at_below = (margins - menu.weights * below**menu.exponent) * below
        at_above = (margins - menu.weights * above**menu.exponent) * above
        return np.maximum(at_below, at_above), np.where(at_above > at_below, above, below)
