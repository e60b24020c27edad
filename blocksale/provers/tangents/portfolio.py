"""Orders over the same steps, tied by the risk that they share. Schedules have a row for each."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from blocksale.continuous.factors import FactorRisk
from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints, Trades, dot
from blocksale.model.caching import cached
from blocksale.model.problem import Problem
from blocksale.model.stack import Stack
from blocksale.run import Run


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The prices' correlation is `loadings @ loadings.T`, with ones put on its diagonal."""

    orders: tuple[Problem, ...]  # with their whole volatility, at one risk aversion
    loadings: Floats  # a row for each order, no longer than 1, and a column for each factor
    correlation_error: float = 0.0  # at least the spectral norm of what factoring it changed

    @classmethod
    def of_one(cls, order: Problem) -> Self:
        return cls((order,), np.zeros((1, 0)))

    @cached
    def notional(self) -> float:
        """The gross value: purchases and sales do not cancel in it."""
        return math.fsum(order.notional for order in self.orders)

    @cached
    def risk_aversion(self) -> float:
        return max(order.risk_aversion for order in self.orders)

    @property
    def is_even(self) -> bool:
        return self.orders[0].is_even

    @cached
    def stack(self) -> Stack:
        return Stack(self.orders)

    @cached
    def quantities(self) -> Floats:
        """As a column."""
        return np.array([[order.quantity] for order in self.orders], float)

    @cached
    def variances(self) -> Floats:
        """Of one share's value, for each order and step."""
        risks = (order.price_risk for order in self.orders)
        none = np.zeros(self.orders[0].steps)
        return np.array([risk.variances if risk else none for risk in risks])

    @cached
    def specific_variances(self) -> Floats:
        """The parts of those that no factor explains."""
        specific = np.maximum(1 - np.square(self.loadings).sum(axis=1, keepdims=True), 0)
        return np.asarray(specific * self.variances)

    @cached
    def factor_charge(self) -> FactorRisk | None:
        """The charge for the factors' risk, if there is any."""
        if not (self.risk_aversion and self.loadings.any()):
            return None
        deviations = math.sqrt(self.risk_aversion) * self._factor_risk.deviations
        return self._factor_risk._replace(deviations=deviations)

    def with_risk_aversion(self, aversion: float) -> Self:
        orders = (o.with_risk_aversion(aversion) if o.price_risk else o for o in self.orders)
        return self._with(orders=tuple(orders))

    def apart(self) -> Self:
        """With no correlation."""
        return self._with(loadings=self.loadings[:, :0], correlation_error=0.0)

    def _with(self, **changes: Any) -> Self:
        """It keeps the arrays that depend on neither the aversion nor the correlation."""
        other = replace(self, **changes)
        for name in ("notional", "stack", "quantities", "variances"):
            vars(other)[name] = getattr(self, name)
        return other

    def left(self, trades: Trades) -> Floats:
        """The shares left before each step, and after the last."""
        left = self.quantities.repeat(trades.shape[1] + 1, axis=1)
        left[:, 1:] -= trades.cumsum(axis=1)
        return left

    def allows(self, schedules: Ints) -> bool:
        return all(order.allows(row) for order, row in zip(self.orders, schedules, strict=True))

    def proceeds(self, schedules: Ints) -> float:
        return math.fsum(self.stack.proceeds(schedules).tolist())

    def risk(self, schedules: Ints) -> float | None:
        """The standard deviation of the proceeds, if the volatility is known."""
        if not any(order.price_risk for order in self.orders):
            return None
        left = self.left(schedules)
        before, after = left[:, :-1], left[:, 1:]
        squares = (before**2 + before * after + after**2) / 3 if self.is_even else after**2
        exposures = self._factor_risk.exposures(left)
        return math.sqrt((self.specific_variances * squares).sum() + dot(exposures, exposures))

    def objective(self, schedules: Ints) -> float:
        charge = self.risk_aversion and self.risk_aversion * (self.risk(schedules) or 0.0) ** 2
        return self.proceeds(schedules) - charge

    def widened(self, bound: float) -> float:
        """As an order's, and for a correlation that its factors state only nearly."""
        return bound + 32 * UNIT_ROUNDOFF * abs(bound) + self._allowance

    @cached
    def _allowance(self) -> float:
        most_charge = self.risk_aversion * float((self.variances * self.quantities**2).sum())
        return sum(o.widened(0.0) for o in self.orders) + self.correlation_error * most_charge

    @cached
    def _factor_risk(self) -> FactorRisk:
        sides = np.array([[order.side] for order in self.orders])
        return FactorRisk(self.loadings, sides * np.sqrt(self.variances), self.is_even)


class PortfolioRun(Run[Portfolio]):
    @property
    def scale(self) -> float:
        return self.problem.notional
