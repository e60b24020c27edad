"""Climbing from a schedule to a local optimum of the continuous problem.

It proves nothing. But a better known schedule prunes more, and shows which limits bind.
"""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats
from blocksale.model.limits import Limits
from blocksale.model.problem import Problem
from blocksale.provers.graded.kernels.waterfill import waterfill
from blocksale.run import Run

_ROUNDS = 27
_STEPS_BETWEEN_CHECKS = 10_000  # a check takes a fifth as long as a round of a short order


class _Point(NamedTuple):
    trades: Floats
    value: float
    gradient: Floats
    steepness: Floats


def value_and_gradient(problem: Problem, trades: Floats) -> tuple[float, Floats, Floats]:
    """The continuous proceeds, their gradient, and each step's c_t * g'(y_t)."""
    sold = trades.cumsum()
    prices = problem.net_prices - problem.depths * problem.curve.at(sold)
    steepness = problem.depths * problem.curve.slope(np.maximum(sold, 0.5))
    later_losses = (steepness * trades)[::-1].cumsum()[::-1]
    return float((prices * trades).sum()), prices - later_losses, steepness


def _milestones(limits: Limits) -> Floats:
    """The least and the most shares in whole lots after each step. The last are the block's."""
    lots = np.array([limits.min_done_lots, limits.max_done_lots])
    lots[:, -1] = limits.whole_lots
    return np.asarray(np.minimum(lots, limits.whole_lots) * float(limits.lot))


def ascend(run: Run, start: Floats, tolerance: float) -> None:
    """Take projected Newton steps. The Hessian is near diagonal, with entries -c_t * g'(y_t)."""
    problem, limits = run.problem, run.problem.limits
    most = np.minimum(limits.most_lots * limits.lot, problem.quantity).astype(np.float64)
    least = np.minimum(limits.least_lots * limits.lot, most)
    totals = _milestones(limits)
    flattest = 1e-9 * problem.prices.max() / problem.quantity

    def step(origin: _Point, damping: float) -> _Point:
        give = 1 / (damping * np.maximum(origin.steepness, flattest))
        trades = np.empty(problem.steps)
        waterfill(origin.gradient + origin.trades / give, give, least, most, totals.copy(), trades)
        return _Point(trades, *value_and_gradient(problem, trades))

    # The start may break the limits. A full step mends that, but may leave a good start far behind.
    origin = _Point(start, *value_and_gradient(problem, np.maximum(start, 0)))
    dampings = (1, 1e3, 1e6) if limits.can_bind else (1,)
    best = max((step(origin, damping) for damping in dampings), key=lambda each: each.value)
    damping = 1.0
    for done in range(_ROUNDS):
        if done % (1 + _STEPS_BETWEEN_CHECKS // problem.steps) == 0:
            run.check()
        reached = step(best, damping)
        gain = reached.value - best.value
        best = reached if gain > 0 else best
        if abs(gain) <= tolerance * abs(best.value):
            break
        damping = max(1.0, damping / 2) if gain > 0 else damping * 4
    run.offer(limits.nearest(np.cumsum(best.trades)))
