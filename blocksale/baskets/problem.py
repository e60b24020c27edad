"""A basket as arrays. Schedules have a row for each order, and a column for each step."""

import math
from dataclasses import dataclass, replace

import numpy as np

from blocksale.baskets.correlation import Correlation
from blocksale.model.arrays import Floats, Ints
from blocksale.model.caching import cached
from blocksale.model.problem import Problem


@dataclass(frozen=True, eq=False)
class BasketProblem:
    orders: list[Problem]  # none has an aversion of its own
    correlation: Correlation
    risk_aversion: float = 0.0

    @cached
    def gross(self) -> float:
        """The orders' notionals, added up whatever their sides."""
        return math.fsum(order.face_value for order in self.orders)

    @cached
    def signed_prices(self) -> Floats:
        return np.array([order.side * order.prices for order in self.orders])

    @cached
    def moves(self) -> Floats | None:
        """What a share left gains if its price rises by one standard deviation."""
        risks = [order.price_risk for order in self.orders]
        if not all(risks):
            return None
        deviations = np.sqrt([risk.variances for risk in risks if risk])
        return np.copysign(deviations, self.signed_prices)

    @cached
    def usual_aversion(self) -> float:
        """That of a medium urgency."""
        if self.moves is None:
            return 0.0
        paces = np.array([order.speed.sizes * (order.limits.most > 0) for order in self.orders])
        trades = paces * (np.array([o.quantity for o in self.orders]) / paces.sum(axis=1))[:, None]
        cost = sum(
            float(o.speed.per_share(x) @ x) for o, x in zip(self.orders, trades, strict=True)
        )
        moves = self.moves * np.maximum.accumulate(paces.any(axis=0))
        exposures = np.hstack((moves * (_left(trades) + trades / 2), moves * trades / 12**0.5))
        variance = max(self.correlation.variance(exposures), np.square(exposures).sum() / 100)
        return float((cost or 0.05 * variance**0.5) / variance) if variance else 0.0

    def with_risk_aversion(self, aversion: float) -> "BasketProblem":
        return replace(self, risk_aversion=aversion)

    def allows(self, schedules: Ints) -> bool:
        return all(o.limits.allows(row) for o, row in zip(self.orders, schedules, strict=True))

    def proceeds(self, schedules: Ints) -> float:
        return math.fsum(o.proceeds(row) for o, row in zip(self.orders, schedules, strict=True))

    def risk(self, schedules: Ints) -> float | None:
        """The standard deviation of the proceeds, if the volatilities are known."""
        if self.moves is None:
            return None
        return math.sqrt(self.correlation.variance(self.moves * _left(schedules)))

    def objective(self, schedules: Ints) -> float:
        return self.proceeds(schedules) - self.risk_aversion * (self.risk(schedules) or 0.0) ** 2

    def net_exposure(self, schedules: Ints) -> Floats:
        """After each step, the value still to sell less that still to buy."""
        return np.asarray((self.signed_prices * _left(schedules)).sum(axis=0) + 0.0)  # never -0


def _left(schedules: Ints | Floats) -> Ints | Floats:
    done = schedules.cumsum(axis=1)
    return np.asarray(done[:, -1:] - done)
