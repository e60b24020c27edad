"""The paper's bounds. Both charge each trade g(x_t), as if the market forgot earlier ones."""

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF
from blocksale.model.curve import TABLE
from blocksale.model.problem import Problem
from blocksale.provers import price_sizes
from blocksale.provers.paper import SUPPORTS
from blocksale.provers.paper.dual import separable_dual
from blocksale.schema.result import PaperBounds

NO_PAPER_BOUNDS = PaperBounds(closed_form=None, separable=None)
_RATIOS = np.geomspace(1e-8, 1, 8192)


def paper_bounds(problem: Problem) -> PaperBounds:
    if not (problem.is_within(SUPPORTS) and _cost_is_convex(problem)):
        return NO_PAPER_BOUNDS
    prices, curve, quantity = problem.net_prices, problem.curve, problem.quantity
    even_trade = quantity / problem.steps
    closed_form = quantity * (prices.max() - problem.depths.min() * curve.at(even_trade))

    trades = quantity * _RATIOS
    g = curve.at(trades)
    marginals = np.append(curve.at(0), g + trades * curve.slope(trades))
    costs = np.append(0, trades * g)
    dual = separable_dual(prices, problem.depths, np.append(0, trades), costs, marginals)

    size = price_sizes(prices, problem.depths * g[-1]).max()
    error = UNIT_ROUNDOFF * (128 + 4 * problem.steps) * quantity * size
    return PaperBounds(
        closed_form=problem.widened(closed_form + error),
        separable=problem.widened(min(dual, closed_form) + error),
    )


def _cost_is_convex(problem: Problem) -> bool:
    """Whether x * g(x) is convex over the block. Only a table that gets less steep fails."""
    curve = problem.curve
    if curve.kind != TABLE:
        return True
    slopes = (np.diff(curve.levels) / np.diff(curve.knots))[curve.knots[:-1] < problem.quantity]
    return bool((slopes >= np.maximum.accumulate(slopes) * (1 - 16 * UNIT_ROUNDOFF)).all())
