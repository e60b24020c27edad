"""Good schedules and their multipliers, from the problem in real numbers. They prove nothing."""

from collections.abc import Sequence

import numpy as np

from blocksale.continuous import relaxations
from blocksale.continuous.costs import costs_of
from blocksale.continuous.interior import Point, maximise
from blocksale.continuous.types import Relaxation
from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import shape_of
from blocksale.run import Run


class Guide:
    """For one order. It offers the run every schedule that it finds."""

    def __init__(self, run: Run, gap: float) -> None:
        self._run = run
        self._problem = problem = run.problem
        self.shape = shape_of(problem)
        self._costs = costs_of([problem], [self.shape], problem.risk_weights)
        self.tolerance = tolerance_for([problem], gap)
        self.margins: Floats = np.zeros(problem.steps)  # at the best point so far
        self._best = -np.inf

    def relaxed_optimum(self, corridor: Corridor) -> Point:
        hull = relaxations.convex_hull(self._problem, self.shape, self._run.schedule, corridor)
        return self._settle(hull)

    def polish(self, trades: Ints, reach: Ints | int = 0, trading: Flags | None = None) -> None:
        """Find the best point that is like the allowed schedule near these trades."""
        schedule = relaxations.allowed_near(self._problem.limits, self.shape, trades, reach)
        self._run.offer(schedule)
        trading = schedule > 0 if trading is None else trading
        self._settle(relaxations.like(self._problem, self.shape, schedule, trading))

    def _settle(self, relaxation: Relaxation) -> Point:
        [point] = maximise(self._costs, [relaxation], None, self.tolerance, self._run.check)
        value = self._run.offer(self._problem.limits.nearest(point.trades.cumsum()))
        if point.has_settled and value >= self._best - self.tolerance:
            self.margins, self._best = point.margins, value
        return point


def tolerance_for(orders: Sequence[Problem], gap: float) -> float:
    """In currency. Without temporary impact, a point's error is one of first order in the bound."""
    is_curved = all(order.temporary.applies for order in orders)
    return min(gap, 1e-9) / (10 if is_curved else 1e5) * sum(order.notional for order in orders)
