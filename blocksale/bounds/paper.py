"""The paper's bounds. Both charge each trade g(x_t), as if the market forgot earlier ones."""

import numpy as np

from blocksale.bounds import UNIT_ROUNDOFF
from blocksale.kernels.dual import separable_dual
from blocksale.model.curve import TABLE
from blocksale.model.problem import Problem
from blocksale.schema.result import PaperBounds

NO_PAPER_BOUNDS = PaperBounds(closed_form=None, separable=None)
_RATIOS = np.geomspace(1e-8, 1, 8192)


def paper_bounds(problem: Problem) -> PaperBounds:
    if not _cost_is_convex(problem):
        return NO_PAPER_BOUNDS
    curve, quantity = problem.curve, problem.quantity
    even_trade = quantity / problem.steps
    closed_form = quantity * (problem.prices.max() - problem.depths.min() * curve.at(even_trade))

    trades = quantity * _RATIOS
    g = curve.at(trades)
    marginals = np.append(curve.at(0), g + trades * curve.slope(trades))
    costs = np.append(0, trades * g)
    dual = separable_dual(problem.prices, problem.depths, np.append(0, trades), costs, marginals)

    error = UNIT_ROUNDOFF * (128 + 4 * problem.steps) * quantity * problem.prices.max()
    return PaperBounds(closed_form=closed_form + error, separable=min(dual, closed_form) + error)


def _cost_is_convex(problem: Problem) -> bool:
    """Whether x * g(x) is convex over the block. Only a table that gets less steep fails."""
    curve = problem.curve
    if curve.kind != TABLE:
        return True
    inner = curve.knots[1:-1] - curve.already_sold
    slopes = np.diff(curve.levels) / np.diff(curve.knots)
    flattens = slopes[1:] < slopes[:-1] * (1 - 16 * UNIT_ROUNDOFF)
    return not (flattens & (inner > 0) & (inner < problem.quantity)).any()
