"""The charge for the risk that the price moves while shares are left."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Floats, Trades, has_any
from blocksale.model.terms.term import Term

MAX_RISK_AVERSION = 1e30


@dataclass(frozen=True, eq=False)
class PriceRisk(Term):
    """Step t adds v_t (N - y_t) ** 2 to the variance of the proceeds, at a charge of lambda."""

    field = "risk_aversion"
    least_cost = 0.0

    variances: Floats  # v: of the price's move from each step to the next
    aversion: float  # lambda, per unit of currency
    quantity: int  # N

    @property
    def applies(self) -> bool:
        return bool(self.aversion) and has_any(self.variances)

    def cost(self, trades: Trades) -> Floats:
        return self.aversion * self.variance(trades)

    def variance(self, trades: Trades) -> Floats:
        """What each step adds, in currency squared."""
        return self.variances * self._left(trades) ** 2

    def _left(self, trades: Trades) -> Floats:
        return np.asarray(self.quantity - trades.cumsum(-1), np.float64)


class EvenPriceRisk(PriceRisk):
    """The shares left fall evenly from a to b, so their mean square is (a^2 + a b + b^2) / 3."""

    field = "execution"

    def variance(self, trades: Trades) -> Floats:
        after = self._left(trades)
        before = after + trades
        return np.asarray(self.variances * (before**2 + before * after + after**2) / 3)
