"""An order as arrays: the forecast, the terms of the objective, and the limits.

The proceeds are the sum of s p_t x_t, less every `Cost`. The objective is that sum less every
`Term`, which adds the charge for risk. docs/model.md has the formulas.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints, Trades
from blocksale.model.caching import cached
from blocksale.model.curve import Curve
from blocksale.model.limits import Limit, Limits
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
        values = (getattr(self, field.name) for field in fields(self))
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

    @property
    def notional(self) -> float:
        """The block at the arrival price, which is the first."""
        return self.quantity * float(self.prices[0])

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

    def proceeds_per_share(self, trades: Trades) -> Floats:
        """At each step, before fees. It starts from `net_prices`, as the provers do."""
        prices = self.net_prices
        for term in self._applying:
            if isinstance(term, Cost) and term is not self.spread:
                prices = prices - term.per_share(trades)
        return prices

    @cached
    def cost_per_trade(self) -> float:
        return sum(cost.per_trade for cost in self.costs)

    def proceeds(self, trades: Trades) -> float:
        fees = self.cost_per_trade * np.count_nonzero(trades)
        return float((self.proceeds_per_share(trades) * trades).sum() - fees)

    def risk(self, trades: Trades) -> float | None:
        """The standard deviation of the proceeds, if the volatility is known."""
        return math.sqrt(self.price_risk.variance(trades).sum()) if self.price_risk else None

    def charges(self, trades: Trades) -> float:
        """The terms that are not really paid, such as that for risk."""
        terms = (term for term in self._applying if not isinstance(term, Cost))
        return float(sum(term.cost(trades).sum() for term in terms))

    def objective(self, trades: Trades) -> float:
        return self.proceeds(trades) - self.charges(trades)

    def widened(self, bound: float) -> float:
        """A bound on the objective of these arrays, as one on that of the request's own numbers.

        Each term is off by a few roundings of its own size, however much the terms cancel, as a
        price and its spread may. The costs of a schedule are at most `gross` less its objective.
        """
        gross = self.quantity * float(self.prices.max())
        return bound + _ROUNDINGS_OF_AN_INPUT * UNIT_ROUNDOFF * abs(2 * gross - bound)

    @cached
    def _applying(self) -> list[Term]:
        return [term for term in self.terms if term.applies]
