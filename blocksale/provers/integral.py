"""A bound at next to no cost: every share sells at the best price that any step could give it."""

import numpy as np

from blocksale.model.problem import Problem
from blocksale.provers import UNIT_ROUNDOFF


def integral_bound(problem: Problem) -> float:
    """Share y sells for at most max_t p_t - c_t g(y), which is convex in g, so under its chord.

    Speed, fees and risk only cost more.
    """
    count = 64 + 4 * problem.steps
    edges = np.floor(problem.quantity * np.linspace(0, 1, count) ** 2)
    trading = problem.limits.most > 0
    prices, depths = problem.net_prices[trading], problem.depths[trading]
    final_g = problem.final_g
    best, last = prices.max(), (prices - depths * final_g).max()
    mean_g = np.sum(problem.curve.at(edges[:-1] + 1) * np.diff(edges)) / problem.quantity
    mean_price = best - (best - last) * (mean_g / final_g if final_g else 0)
    size = (np.abs(prices) + depths * final_g).max()
    return float((mean_price + 128 * UNIT_ROUNDOFF * size) * problem.quantity)
