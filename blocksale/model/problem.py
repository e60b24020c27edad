"""The model, as arrays. With y_t = x_1 + ... + x_t, step t earns

    (s p_t - spread_t - c_t g(y_t) - k_t x_t ** a) x_t  -  fee [x_t > 0]  -  rho_t (N - y_t) ** 2

The objective is the sum over the steps. The proceeds leave out the last term, the charge for risk.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from blocksale.model.arrays import Floats, Ints
from blocksale.model.caching import cached
from blocksale.model.costs import PriceRisk, SpeedCost
from blocksale.model.curve import Curve
from blocksale.model.limits import Limits


@dataclass(frozen=True, eq=False)
class Problem:
    side: int  # s: 1 for a sale, -1 for a purchase
    prices: Floats  # p: the forecast, positive on both sides
    depths: Floats  # c: how far each price moves against the order as g goes to 1
    beta: float | None  # c / p, unless floors set c
    curve: Curve
    spreads: Floats  # in currency per share
    speed: SpeedCost
    fee: float
    price_risk: PriceRisk | None
    limits: Limits
    volumes: Floats | None

    @property
    def steps(self) -> int:
        return len(self.prices)

    @property
    def quantity(self) -> int:
        return self.limits.quantity

    @property
    def face_value(self) -> float:
        """The block at its first price."""
        return self.quantity * float(self.prices[0])

    @cached
    def net_prices(self) -> Floats:
        """What a share brings in before any impact: negative for a purchase."""
        return self.side * self.prices - self.spreads

    @cached
    def final_g(self) -> float:
        """g at the block's last share."""
        return float(self.curve.at(self.quantity))

    @property
    def speed_weights(self) -> Floats:
        return self.speed.weights

    @property
    def speed_exponent(self) -> float:
        return self.speed.exponent

    @property
    def risk_aversion(self) -> float:
        return self.price_risk.aversion if self.price_risk else 0.0

    @cached
    def risk_weights(self) -> Floats:
        """rho."""
        risk = self.price_risk
        return risk.aversion * risk.variances if risk else np.zeros(self.steps)

    @cached
    def is_plain(self) -> bool:
        """Whether it is the paper's model on `net_prices`, with only lots and limits per step."""
        return self.has_only_impact and not self.limits.has_milestones

    @cached
    def has_only_impact(self) -> bool:
        """Whether it is plain but for any milestones."""
        return not (self.speed.applies or self.has_gaps or self.risk_weights.any())

    @property
    def has_gaps(self) -> bool:
        """Whether a fee or a least trade makes it a choice which steps trade at all."""
        return bool(self.fee or self.limits.min_trade_binds)

    def with_risk_aversion(self, aversion: float) -> "Problem":
        assert self.price_risk is not None
        return replace(self, price_risk=replace(self.price_risk, aversion=aversion))

    def lasting_impact(self, schedule: Ints) -> Floats:
        """At each step, in currency per share."""
        return self.depths * self.curve.at(schedule.cumsum())

    def proceeds_per_share(self, schedule: Ints) -> Floats:
        """At each step, before the fee."""
        return self.net_prices - self.lasting_impact(schedule) - self.speed.per_share(schedule)

    def proceeds(self, schedule: Ints) -> float:
        fees = self.fee and self.fee * np.count_nonzero(schedule)
        return float((self.proceeds_per_share(schedule) * schedule).sum() - fees)

    def risk(self, schedule: Ints) -> float | None:
        """The standard deviation of the proceeds, if the volatility is known."""
        if self.price_risk is None:
            return None
        return math.sqrt(self.price_risk.variance(self.quantity - schedule.cumsum()))

    def objective(self, schedule: Ints) -> float:
        charge = self.risk_aversion and self.risk_aversion * (self.risk(schedule) or 0.0) ** 2
        return self.proceeds(schedule) - charge
