"""A primal-dual interior-point method for schedules in real numbers, in O(T) a round and order.

It proves nothing, and need not even converge: its point only guides the bounds.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from blocksale.continuous import barrier, start
from blocksale.continuous.factors import FactorRisk
from blocksale.continuous.objective import Objective
from blocksale.continuous.types import Barrier, Costs, Relaxation
from blocksale.model.arrays import Floats

_ROUNDS = 60
_LAST_DIGIT = 1e-18  # of the first gap: steps past it are noise, and can lose the point
_TO_THE_BOUNDARY = 0.995, 0.9999  # at first, and as the gap falls quickly


class Point(NamedTuple):
    trades: Floats
    margins: Floats  # what one more share would gain, before its temporary impact and fee
    multipliers: Floats  # of the totals' limits: positive where `low` binds
    has_settled: bool


def maximise(
    costs: Costs,
    relaxations: Sequence[Relaxation],
    factors: FactorRisk | None,
    tolerance: float,
    check: Callable[[], None],
) -> list[Point]:
    """Each order's point, once about `tolerance` in currency is left to gain for them all."""
    relaxation = relaxations[0]
    if len(relaxations) > 1:
        relaxation = Relaxation(*map(np.concatenate, zip(*relaxations, strict=True)))
    left_to_gain = np.inf
    with np.errstate(all="ignore"):
        iterate = _Iterate(costs, relaxation, factors)
        for done in range(_ROUNDS):
            check()
            left_to_gain = iterate.step()
            if done == 0:
                tolerance = max(tolerance, _LAST_DIGIT * left_to_gain)
            if not left_to_gain > tolerance:  # or it is NaN
                break
        return iterate.points(has_settled=left_to_gain <= tolerance)


class _Iterate:
    """The variables, which are their own lower slacks, and the multipliers of their limits."""

    def __init__(self, costs: Costs, relaxation: Relaxation, factors: FactorRisk | None) -> None:
        self._relaxation = relaxation
        self._orders = len(costs.quantities)
        size = len(costs.net_prices)
        parts = 2 if relaxation.flat.any() else 1
        self._has_totals = bool(relaxation.low.any() or relaxation.high.min() < np.inf)
        limited = (parts + self._has_totals) * size
        rows = [*np.zeros((7, 2, limited)), np.zeros(limited)]
        self._barrier = Barrier(*rows)
        self._parts = self._barrier.slacks[0, : parts * size].reshape(parts, size)
        self._shadow_prices = np.zeros(size)
        self._objective = Objective(costs, relaxation, parts, factors)
        self._decrement = 0.0

        start.start_slacks(costs, relaxation, parts, self._barrier)
        self._objective.move_to(self._parts, self._shadow_prices)
        at = self._objective.at
        start.start_multipliers(costs, relaxation, at, self._shadow_prices, self._barrier)

    def step(self) -> float:
        """One step of Mehrotra's method. Returns how much may have been left to gain before it."""
        objective = self._objective
        hessians = objective.at.hessian.ravel(), objective.hessian.ravel()
        gap = barrier.add_hessian(self._barrier, *hessians)
        objective.factorise()

        # The predictor aims at a gap of 0. How far it gets sets the corrector's aim.
        self._solve(aim=0.0, second_order=0.0)
        primal, dual, predicted = barrier.follow(self._barrier, objective.moves.ravel())
        if not gap > 0 or not math.isfinite(predicted):
            return math.nan
        aim = min(predicted / gap, 1) ** 3 * gap
        # The barriers must not fade before Newton's steps do, or their inverses lose all digits.
        aim = min(max(aim, 1e-4 * self._decrement), gap)

        self._decrement = self._solve(aim, second_order=primal * dual)
        primal, dual, predicted = barrier.follow(self._barrier, objective.moves.ravel())
        if not math.isfinite(predicted):
            return math.nan
        near, nearest = _TO_THE_BOUNDARY
        length = min(primal, dual) * min(max(1 - aim / gap, near), nearest)
        barrier.advance(self._barrier, length, self._shadow_prices, objective.shadow_moves)
        objective.move_to(self._parts, self._shadow_prices)
        return gap + self._decrement

    def points(self, has_settled: bool) -> list[Point]:
        """The gradient gives the totals' multipliers, as a barrier's lose their digits at last."""
        at, relaxation = self._objective.at, self._relaxation
        rows = np.zeros((3, len(at.trades)))
        np.minimum(at.trades, relaxation.most, out=rows[0])
        rows[1] = at.margins
        if self._has_totals:
            pulls = -at.gradient[-1]
            rows[2] = pulls * np.where(pulls > 0, relaxation.low > 0, relaxation.high < np.inf)
        rows[~np.isfinite(rows)] = 0
        trades, margins, multipliers = rows.reshape(3, self._orders, -1)
        multipliers[:, -1] = 0
        return list(map(Point, trades, margins, multipliers, [has_settled] * self._orders))

    def _solve(self, aim: float, second_order: float) -> float:
        gradients = self._objective.at.gradient.ravel(), self._objective.gradient.ravel()
        barrier.add_gradient(self._barrier, aim, second_order, *gradients)
        return self._objective.solve()
