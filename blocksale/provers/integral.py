"""Bounds at next to no cost: every share sells at the best price that any step could give it."""

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF
from blocksale.model.problem import Problem
from blocksale.model.support import STEPWISE_MODEL
from blocksale.model.terms import EvenPermanentImpact, EvenPriceRisk, TransientImpact

# It prices the spread and the permanent impact. The other terms only cost more.
SUPPORTS = STEPWISE_MODEL | {EvenPermanentImpact, EvenPriceRisk, TransientImpact}


def simple_bound(problem: Problem) -> float:
    return integral_bound(problem) if problem.is_within(SUPPORTS) else best_price_bound(problem)


def integral_bound(problem: Problem) -> float:
    """Share y sells for at most max_t p_t - c_t g(y), which is convex in g, so under its chord."""
    count = 64 + 4 * problem.steps
    edges = np.floor(problem.quantity * np.linspace(0, 1, count) ** 2)
    trading = problem.limits.most > 0
    prices, depths = problem.net_prices[trading], problem.depths[trading]
    final_g = problem.final_g
    best, last = prices.max(), (prices - depths * final_g).max()
    least_g = problem.curve.at(edges[:-1] + (not problem.is_even))  # from each edge on
    mean_g = np.sum(least_g * np.diff(edges)) / problem.quantity
    mean_price = best - (best - last) * (mean_g / final_g if final_g else 0)
    size = (np.abs(prices) + depths * final_g).max()
    return problem.widened(float((mean_price + 128 * UNIT_ROUNDOFF * size) * problem.quantity))


def best_price_bound(problem: Problem) -> float:
    """The whole block at the best price, less the least that each term says it can cost."""
    least_costs = [term.least_cost for term in problem.terms]
    best = float((problem.side * problem.prices).max()) * problem.quantity
    size = problem.gross + sum(map(abs, least_costs))
    return problem.widened(best - sum(least_costs) + UNIT_ROUNDOFF * (8 + problem.steps) * size)
