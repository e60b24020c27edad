"""An order as arrays: the forecast, the terms of the objective, and the limits.

The proceeds are the sum of s p_t x_t, less every `Cost`. The objective is that sum less every
`Term`, which adds the charge for risk. docs/model.md has the formulas.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints, Trades
from blocksale.model.caching import cached
from blocksale.model.curve import Curve
from blocksale.model.limits import Limit, Limits
from blocksale.model.pricing import Pricing
from blocksale.model.support import PAPER_MODEL, Support
from blocksale.model.terms import (
    Cost,
    EvenPermanentImpact,
    Fees,
    PermanentImpact,
    PriceRisk,
    Spread,
    TemporaryImpact,
    Term,
    TransientImpact,
)

_ROUNDINGS_OF_AN_INPUT = 32  # at most, between a request's numbers and one term of its arrays


@dataclass(frozen=True, eq=False)
class Problem:
    side: int  # s: 1 for a sale, -1 for a purchase
    prices: Floats  # p: the forecast, positive on both sides
    volumes: Floats | None
    limits: Limits
    permanent: PermanentImpact
    temporary: TemporaryImpact
    spread: Spread
    fees: Fees
    transient: TransientImpact | None
    price_risk: PriceRisk | None

    @cached
    def terms(self) -> list[Term]:
        """Every field that is a term, so that none can be left out."""
        values = [getattr(self, field.name) for field in fields(self)]
        return [value for value in values if isinstance(value, Term)]

    @cached
    def costs(self) -> list[Cost]:
        return [term for term in self.terms if isinstance(term, Cost)]

    def outside(self, support: Support) -> list[Term | Limit]:
        """The terms that apply and the limits that can bind, but are not on an allow-list."""
        parts: list[Term | Limit] = [*self._applying, *self.limits.binding]
        return [part for part in parts if type(part) not in support]

    def is_within(self, support: Support) -> bool:
        return not self.outside(support)

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's model, on `net_prices`."""
        return self.is_within(PAPER_MODEL)

    @property
    def is_even(self) -> bool:
        """Whether each trade is worked through its step."""
        return isinstance(self.permanent, EvenPermanentImpact)

    @property
    def has_gaps(self) -> bool:
        """Whether a fee or a least trade makes it a choice which steps trade at all."""
        return self.fees.applies or self.limits.min_trade_binds

    @property
    def steps(self) -> int:
        return len(self.prices)

    @property
    def quantity(self) -> int:
        return self.limits.quantity

    @cached
    def notional(self) -> float:
        """The block at the arrival price, which is the first."""
        return self.quantity * float(self.prices[0])

    @cached
    def gross(self) -> float:
        """The block at the highest price."""
        return self.quantity * float(self.prices.max())

    @cached
    def net_prices(self) -> Floats:
        """What a share brings in before any impact: negative for a purchase."""
        return self.side * self.prices - self.spread.amounts

    @property
    def depths(self) -> Floats:
        return self.permanent.depths

    @property
    def curve(self) -> Curve:
        return self.permanent.curve

    @cached
    def final_g(self) -> float:
        """g at the block's last share."""
        return float(self.curve.at(self.quantity))

    @property
    def risk_aversion(self) -> float:
        return self.price_risk.aversion if self.price_risk else 0.0

    @cached
    def risk_weights(self) -> Floats:
        """rho: the aversion times each step's variance."""
        risk = self.price_risk
        return risk.aversion * risk.variances if risk else np.zeros(self.steps)

    def with_risk_aversion(self, aversion: float) -> Self:
        assert self.price_risk is not None
        return replace(self, price_risk=replace(self.price_risk, aversion=aversion))

    def allows(self, schedule: Ints) -> bool:
        return self.limits.allows(schedule)

    def pricing(self, schedules: Trades) -> Pricing:
        """Each term is worked out once, however many figures need it."""
        trades, risk = np.asarray(schedules, np.float64), self.price_risk
        variance: Any = risk.variance(trades).sum(-1) if risk else None
        charges = risk.aversion * variance if risk else 0.0
        prices, per_share, per_trade = self.net_prices, {}, 0.0
        for term in self._applying:
            if isinstance(term, Cost):
                per_share[term] = term.per_share(trades)
                per_trade += term.per_trade
                if term is not self.spread:  # the provers too start from `net_prices`
                    prices = prices - per_share[term]
            elif term is not risk:
                charges += term.cost(trades).sum(-1)
        proceeds = (prices * trades).sum(-1)
        if per_trade:
            proceeds -= per_trade * np.count_nonzero(trades, axis=-1)
        return Pricing(trades, per_share, prices, proceeds, variance, proceeds - charges)

    def proceeds(self, trades: Trades) -> float:
        return float(self.pricing(trades).proceeds)

    def objective(self, trades: Trades) -> float:
        return float(self.pricing(trades).objective)

    def risk(self, trades: Trades) -> float | None:
        """The standard deviation of the proceeds, if the volatility is known."""
        return math.sqrt(self.price_risk.variance(trades).sum()) if self.price_risk else None

    def widened(self, bound: float) -> float:
        """A bound on the objective of these arrays, as one on that of the request's own numbers.

        Each term is off by a few roundings of its own size, however much the terms cancel, as a
        price and its spread may. The costs of a schedule are at most `gross` less its objective.
        """
        return bound + _ROUNDINGS_OF_AN_INPUT * UNIT_ROUNDOFF * abs(2 * self.gross - bound)

    @cached
    def _applying(self) -> list[Term]:
        return [term for term in self.terms if term.applies]
