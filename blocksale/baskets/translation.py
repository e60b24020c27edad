"""A basket as the provers take it, with its urgency worked out."""

import numpy as np

from blocksale.baskets.request import Basket, correlation_of
from blocksale.continuous.factors import FactorRisk
from blocksale.model.urgency import MULTIPLES, aversion_between, steady_trades
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.schema.order import problem_of

# Of the variance of independent orders. A perfect hedge would make an urgency's aversion boundless.
_LEAST_JOINT_VARIANCE = 0.01


def portfolio_of(basket: Basket) -> Portfolio:
    portfolio = Portfolio(tuple(map(problem_of, basket.orders)), *correlation_of(basket)[0])
    if basket.urgency:
        return portfolio.with_risk_aversion(aversion_for(portfolio, MULTIPLES[basket.urgency]))
    return portfolio.with_risk_aversion(basket.risk_aversion) if basket.risk_aversion else portfolio


def aversion_for(portfolio: Portfolio, multiple: float) -> float:
    """As for one order, from the steady schedules' summed cost and their joint variance."""
    orders, loadings = portfolio.orders, portfolio.loadings
    trades = np.array(list(map(steady_trades, orders)))
    cost = sum(float(o.temporary.cost(row).sum()) for o, row in zip(orders, trades, strict=True))
    left = portfolio.left(trades)
    has_begun = np.maximum.accumulate(trades.any(axis=0))  # no schedule avoids the risk before that
    squares = has_begun * (left[:, :-1] * left[:, 1:] + trades**2 / 3)
    deviations = has_begun * np.sqrt(portfolio.variances) * [[order.side] for order in orders]
    shared = np.square(FactorRisk(loadings, deviations, True).exposures(left)).sum()
    joint = (portfolio.specific_variances * squares).sum() + shared
    least = _LEAST_JOINT_VARIANCE * (portfolio.variances * squares).sum()
    return aversion_between(cost, float(max(joint, least)), multiple)
