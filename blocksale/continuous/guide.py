"""Good schedules and their multipliers, from the problem in real numbers. They prove nothing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from blocksale.continuous import relaxations
from blocksale.continuous.costs import costs_of
from blocksale.continuous.factors import FactorRisk
from blocksale.continuous.interior import Point, maximise
from blocksale.continuous.types import Relaxation
from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import shape_of
from blocksale.run import Run


class JointGuide:
    """For the orders of a run, with a row for each. It offers the run every schedule it finds."""

    def __init__(
        self,
        run: Run[Any],
        gap: float,
        orders: Sequence[Problem],
        risk_weights: Floats,  # of the risk that `factors` leaves out
        factors: FactorRisk | None,
    ) -> None:
        self._run, self._orders, self._factors = run, orders, factors
        self.shapes = [shape_of(order) for order in orders]
        self._costs = costs_of(orders, self.shapes, risk_weights)
        # Without temporary impact, an error in the point is one of first order in the bound.
        is_curved = all(order.temporary.applies for order in orders)
        self.tolerance = gap / (10 if is_curved else 1e5) * run.problem.notional
        self.best_points: list[Point] = []
        self._best = -np.inf

    @property
    def schedules(self) -> Ints:
        """The run's."""
        return self._run.schedule.reshape(len(self._orders), -1)

    def offer(self, schedules: Ints) -> float:
        return self._run.offer(schedules.reshape(self._run.schedule.shape))

    def relaxed_optima(self, corridors: Sequence[Corridor]) -> list[Point]:
        each = self._orders, self.shapes, self.schedules, corridors
        return self._settle(list(map(relaxations.convex_hull, *each)))

    def optima_like(self, schedules: Ints, trading: Flags) -> list[Point]:
        each = self._orders, self.shapes, schedules, trading
        return self._settle(list(map(relaxations.like, *each)))

    def _settle(self, relaxed: list[Relaxation]) -> list[Point]:
        points = maximise(self._costs, relaxed, self._factors, self.tolerance, self._run.check)
        pairs = zip(self._orders, points, strict=True)
        value = self.offer(np.array([o.limits.nearest(at.trades.cumsum()) for o, at in pairs]))
        if points[0].has_settled and value >= self._best - self.tolerance:
            self.best_points, self._best = points, value
        return points


class Guide(JointGuide):
    """For one order."""

    def __init__(self, run: Run, gap: float) -> None:
        super().__init__(run, min(gap, 1e-9), [run.problem], run.problem.risk_weights, None)
        self.shape = self.shapes[0]

    @property
    def margins(self) -> Floats:
        """At the best point so far."""
        return self.best_points[0].margins if self.best_points else np.zeros(self._orders[0].steps)

    def relaxed_optimum(self, corridor: Corridor) -> Point:
        return self.relaxed_optima([corridor])[0]

    def polish(self, trades: Ints, reach: Ints | int = 0, trading: Flags | None = None) -> None:
        """Find the best point that is like the allowed schedule near these trades."""
        schedule = relaxations.allowed_near(self._orders[0].limits, self.shape, trades, reach)
        self.offer(schedule)
        self.optima_like(schedule[None], (schedule > 0 if trading is None else trading)[None])
