"""A primal-dual interior-point method for schedules in real numbers, in O(T) a round.

It proves nothing, and need not even converge: its point only guides the bounds.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from blocksale.engine.run import Run
from blocksale.kernels.chain import solve_chain
from blocksale.model.arrays import Floats

_ROUNDS = 60
_TO_THE_BOUNDARY = 0.995
_SIDES = np.array([1.0, -1.0]).reshape(2, 1, 1)  # how a move changes the room to each limit


class Slopes(NamedTuple):
    """A sum of terms in the trades x and the totals y: its gradient, and minus its Hessian."""

    by_trade: Floats
    by_total: Floats
    trade_stiffness: Floats
    total_stiffness: Floats


class Relaxation(NamedTuple):
    """The problem in real numbers. A trade is `least`, a flat part, and a part that pays for speed.

    The flat part stands for the trades too small to bear a fee, at the best price for a share.
    """

    slopes: Callable[[Floats, Floats], Slopes]  # of all but the cost of speed and the fee
    least: Floats
    most: Floats
    flat: Floats  # the most shares in the flat part
    flat_price: Floats
    low: Floats  # of the totals
    high: Floats


class Point(NamedTuple):
    trades: Floats
    margins: Floats  # what one more share at a step would gain, before its own speed and fee
    pulls: Floats  # the multipliers of the totals' limits: positive where `low` binds
    has_settled: bool


def maximise(run: Run, relaxation: Relaxation, tolerance: float) -> Point:
    """Mehrotra's predictor and corrector, until about `tolerance` in currency is left to gain."""
    with np.errstate(all="ignore"):
        state = _State(run, relaxation)
        point = state.point(has_settled=False)
        for _ in range(_ROUNDS):
            run.check()
            left_to_gain = state.step()
            if not np.isfinite(left_to_gain):
                break
            point = state.point(has_settled=left_to_gain <= tolerance)
            if point.has_settled:
                break
    return point


class _State:
    """Each row of `values` has a variable for each step: its speed part, flat part or total."""

    def __init__(self, run: Run, relaxation: Relaxation) -> None:
        problem = run.problem
        self._relaxation, self._quantity = relaxation, float(problem.quantity)
        self._weights = (1 + problem.speed_exponent) * problem.speed_weights
        self._exponent = problem.speed_exponent
        steps, sliver = problem.steps, 1e-9 * problem.quantity / problem.steps

        widths = [relaxation.most - relaxation.least - relaxation.flat]
        widths += [relaxation.flat] if relaxation.flat.any() else []
        self._parts = len(widths)
        self._has_totals = bool(relaxation.low.any() or (relaxation.high < self._quantity).any())
        high = np.maximum(widths, sliver)  # a fixed trade keeps a sliver, so it needs no own case
        spare = max(self._quantity - relaxation.least.sum(), sliver)
        shares = np.minimum(high, 30 * spare / steps)
        self._values = np.minimum(shares * (spare / shares.sum()), 0.7 * high)
        self._room = np.array([self._values, high - self._values])
        self._limits = np.array([0 * high, high])
        if self._has_totals:
            totals = self._trades().cumsum()
            limits = np.array([relaxation.low - sliver, relaxation.high + sliver])[:, None]
            limits[:, 0, -1] = -self._quantity, 2 * self._quantity  # the chain itself ends on N
            room = np.maximum(_SIDES * (totals - limits), 0.05 * self._quantity)
            self._values = np.vstack((self._values, totals))
            self._limits = np.concatenate((self._limits, limits), axis=1)
            self._room = np.concatenate((self._room, room), axis=1)

        self._chain = np.zeros((3, steps))
        self._linearise()
        gradient = self._slopes.by_trade + self._slopes.by_total[::-1].cumsum()[::-1]
        self._margins = gradient = gradient + self._forces[0]
        worth = np.abs(gradient - gradient.mean()).mean() + 1e-9 * problem.prices[0]
        self._duals = worth * spare / steps / self._room

    def point(self, has_settled: bool) -> Point:
        pulls = self._duals[0, -1] - self._duals[1, -1]
        return Point(self._trades(), self._margins, pulls * self._has_totals, has_settled)

    def step(self) -> float:
        """Take one step, and say how much may be left to gain after it."""
        room, duals = self._room, self._duals
        breach = _SIDES * (self._values - self._limits) - room
        self._factorise(duals / room)
        gap = float(np.vdot(room, duals))

        moves = self._solve(-duals * breach / room)
        to_room = _SIDES * moves + breach
        to_duals = -duals * (1 + to_room / room)
        primal, dual = _longest(room, to_room), _longest(duals, to_duals)
        hoped = float(np.vdot(room + primal * to_room, duals + dual * to_duals))
        target = (hoped / gap) ** 3 * gap / room.size - primal * dual * to_room * to_duals

        moves = self._solve((target - duals * breach) / room)
        to_room = _SIDES * moves + breach
        to_duals = (target - duals * to_room) / room - duals
        length = _TO_THE_BOUNDARY * min(_longest(room, to_room), _longest(duals, to_duals))
        self._values = self._values + length * moves
        self._room, self._duals = room + length * to_room, duals + length * to_duals
        self._linearise()
        return gap + float(np.vdot(self._stiffness * moves, moves)) + self._bent

    def _trades(self) -> Floats:
        return np.asarray(self._relaxation.least + self._room[0, : self._parts].sum(axis=0))

    def _linearise(self) -> None:
        """The forces on each variable, and how they give way."""
        relaxation, trades = self._relaxation, self._trades()
        totals = trades.cumsum()
        self._slopes, self._miss = relaxation.slopes(trades, totals), self._quantity - totals[-1]
        size = relaxation.least + relaxation.flat + self._room[0, 0]
        marginal = self._weights * size**self._exponent
        self._forces, self._stiffness = np.zeros((2, *self._values.shape))
        self._forces[0], self._stiffness[0] = -marginal, self._exponent * marginal / size
        if self._parts == 2:
            self._forces[1] = -relaxation.flat_price

    def _factorise(self, barrier_stiffness: Floats) -> None:
        slopes, barriers = self._slopes, barrier_stiffness[0] + barrier_stiffness[1]
        self._part_give = 1 / (self._stiffness + barriers)[: self._parts]
        own_give = self._part_give.sum(axis=0)
        self._passed = 1 / (1 + own_give * slopes.trade_stiffness)
        self._give = own_give * self._passed
        self._total_stiffness = slopes.total_stiffness + barriers[-1] * self._has_totals

    def _solve(self, barrier_forces: Floats) -> Floats:
        slopes, forces = self._slopes, self._forces + barrier_forces[0] - barrier_forces[1]
        by_trade = slopes.by_trade - slopes.by_trade[0]  # only differences of prices move a share
        drifts = forces[: self._parts] * self._part_give
        drift = drifts.sum(axis=0) * self._passed + self._give * by_trade
        pull = slopes.by_total + forces[-1] * self._has_totals
        chain, miss = self._chain, self._miss
        if not solve_chain(drift, self._give, pull, self._total_stiffness, miss, chain):
            self._total_stiffness = np.maximum(self._total_stiffness, 0)  # not concave here
            solve_chain(drift, self._give, pull, self._total_stiffness, miss, chain)
        moves = drift + self._give * chain[0]
        self._margins = by_trade + chain[0] - slopes.trade_stiffness * moves
        self._bent = float(np.vdot(slopes.trade_stiffness * moves, moves))
        parts = drifts + self._part_give * self._margins
        return np.vstack((parts, moves.cumsum())) if self._has_totals else parts


def _longest(values: Floats, moves: Floats) -> float:
    """The longest step, up to 1, that keeps the values positive."""
    return 1 / max(1.0, -float((moves / values).min()))
