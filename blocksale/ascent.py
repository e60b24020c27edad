"""Climbing from a schedule to a local optimum of the continuous problem.

It proves nothing. But a better known schedule prunes more, and shows which limits bind.
"""

import numpy as np

from blocksale.arrays import Floats
from blocksale.kernels.waterfill import waterfill
from blocksale.problem import Problem
from blocksale.run import Run

_ROUNDS = 30


def value_and_gradient(problem: Problem, trades: Floats) -> tuple[float, Floats, Floats]:
    """The continuous proceeds, their gradient, and each step's c_t * g'(y_t)."""
    sold = np.cumsum(trades)
    prices = problem.prices - problem.depths * problem.curve.at(sold)
    steepness = problem.depths * problem.curve.slope(np.maximum(sold, 0.5))
    later_losses = np.cumsum((steepness * trades)[::-1])[::-1]
    return float(np.sum(prices * trades)), prices - later_losses, steepness


def ascend(run: Run, start: Floats, tolerance: float) -> None:
    """Take projected Newton steps. The Hessian is near diagonal, with entries -c_t * g'(y_t)."""
    problem, limits = run.problem, run.problem.limits
    most = np.minimum(limits.most_lots * limits.lot, problem.quantity).astype(np.float64)
    least = np.minimum(limits.least_lots * limits.lot, most)
    total = float(limits.whole_lots * limits.lot)
    flattest = 1e-9 * problem.prices.max() / problem.quantity

    trades, value, damping = start, -np.inf, 1.0  # the start may break the limits
    _, gradient, steepness = value_and_gradient(problem, np.maximum(start, 0))
    for _ in range(_ROUNDS):
        run.check()
        give = 1 / (damping * np.maximum(steepness, flattest))
        attempt = np.empty(problem.steps)
        waterfill(gradient + trades / give, give, least, most, total, attempt)
        reached = value_and_gradient(problem, attempt)
        gain = reached[0] - value
        if gain > 0:
            trades, (value, gradient, steepness) = attempt, reached
        if abs(gain) <= tolerance * value:
            break
        damping = max(1.0, damping / 2) if gain > 0 else damping * 4
    run.offer(limits.nearest(np.cumsum(trades)))
