"""A primal-dual interior-point method for schedules in real numbers, in O(T) a round and order.

It proves nothing, and need not even converge: its point only guides the bounds.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from blocksale.compiling import kernel
from blocksale.continuous import start
from blocksale.continuous.factors import FactorRisk
from blocksale.continuous.shared_risk import SharedRisk
from blocksale.continuous.step import take_steps
from blocksale.continuous.types import Costs, Relaxation
from blocksale.continuous.workspace import Workspace, iterate_in
from blocksale.model.arrays import Floats, end_to_end

_ROUNDS = 60
_STEPS_BETWEEN_CHECKS = 4096  # of all orders and rounds
_LAST_DIGIT = 1e-18  # of the first gap: steps past it are noise, and can lose the point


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
    work = Workspace.of(costs, Relaxation(*map(end_to_end, zip(*relaxations, strict=True))))
    start.start_variables(work)
    shared = SharedRisk(work, factors) if factors else None
    if shared:
        shared.add_gradient()
    tolerance = max(tolerance, _LAST_DIGIT * start.start_multipliers(work))
    stride = 1 if shared else max(_STEPS_BETWEEN_CHECKS // len(costs.net_prices), 1)
    left_to_gain, decrement = math.inf, 0.0
    for done in range(0, _ROUNDS, stride):
        check()
        if shared:
            left_to_gain, decrement = shared.step(decrement)
        else:
            count = min(stride, _ROUNDS - done)
            left_to_gain, decrement = take_steps(work, count, tolerance, decrement)
        if not left_to_gain > tolerance:  # or it is NaN
            break
    rows = np.zeros((len(relaxations), 3, len(relaxations[0].least)))
    _read_points(work, rows)
    return [Point(each[0], each[1], each[2], left_to_gain <= tolerance) for each in rows]


@kernel
def _read_points(work: Workspace, rows: Floats) -> None:
    """The gradient gives the totals' multipliers, as a barrier's lose their digits at last."""
    at, relaxation = iterate_in(work).at, work.relaxation
    steps = rows.shape[2]
    for order in range(len(rows)):
        for t in range(steps):
            k = order * steps + t
            multiplier = -at.gradient[-1, k]
            has_limit = relaxation.low[k] > 0 if multiplier > 0 else relaxation.high[k] < math.inf
            if math.isfinite(at.trades[k]):
                rows[order, 0, t] = min(at.trades[k], relaxation.most[k])
            if math.isfinite(at.margins[k]):
                rows[order, 1, t] = at.margins[k]
            if math.isfinite(multiplier) and has_limit and t < steps - 1:
                rows[order, 2, t] = multiplier
