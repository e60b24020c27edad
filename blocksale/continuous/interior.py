"""A primal-dual interior-point method for schedules in real numbers, in O(T) a round.

It proves nothing, and need not even converge: its point only guides the bounds.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from blocksale.continuous.chain import solve_chain
from blocksale.continuous.slopes import Slopes
from blocksale.model.arrays import Floats, dot
from blocksale.run import Run

_ROUNDS = 60
_TO_THE_BOUNDARY = 0.995
_LEEWAY = 0.05  # shares past a total's limit, so that there is always an interior
_UNBOUNDED = np.array([[-np.inf], [np.inf]])
_SIDES = np.array([1.0, -1.0]).reshape(2, 1, 1)  # how a move changes the room to each limit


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
    """The variables, as the room that each has to its lower and to its upper limit.

    A row has one for each step: its speed part, then its flat part and its total if those matter.
    """

    def __init__(self, run: Run, relaxation: Relaxation) -> None:
        problem, quantity = run.problem, float(run.problem.quantity)
        self._relaxation, self._quantity = relaxation, quantity
        self._weights = (1 + problem.speed_exponent) * problem.speed_weights
        self._exponent = problem.speed_exponent

        widths = [relaxation.most - relaxation.least - relaxation.flat]
        widths += [relaxation.flat] if relaxation.flat.any() else []
        self._parts, sliver = len(widths), min(1e-9 * quantity, _LEEWAY / 10) / problem.steps
        high = np.maximum(widths, sliver)  # a fixed trade keeps a sliver, so it needs no own case
        usual = max(quantity - relaxation.least.sum(), sliver) / problem.steps
        shares = np.minimum(high, 30 * usual)
        start = np.minimum(shares * (usual * problem.steps / shares.sum()), 0.7 * high)
        self._room, self._breach = np.array([start, high - start]), np.zeros((2, *start.shape))
        self._has_totals = bool(relaxation.low.any() or (relaxation.high < quantity).any())
        if self._has_totals:
            self._add_totals()

        self._forces, self._stiffness = np.zeros((2, *self._room.shape[1:]))
        self._forces[1 : self._parts] = -relaxation.flat_price
        self._chain, self._bent = np.zeros((3, problem.steps)), 0.0
        self._linearise()
        self._shadow = self._slopes.by_total[::-1].cumsum()[::-1]
        gradient = self._slopes.by_trade + self._shadow + self._forces[0]
        self._shadow -= gradient.mean()
        worth = np.abs(gradient - gradient.mean()).mean() + 1e-9 * problem.prices[0]
        self._duals = worth * usual / self._room

    def point(self, has_settled: bool) -> Point:
        """The chain's own forces give the multipliers, as a barrier's lose their digits at last."""
        slopes, pulls = self._slopes, np.zeros_like(self._shadow)
        if self._has_totals:
            pulls[:-1] = self._shadow[:-1] - self._shadow[1:] - slopes.by_total[:-1]
            pulls = np.clip(pulls, *np.where(self._is_limited, _UNBOUNDED, 0))
        trades = np.minimum(self._trades(), self._relaxation.most)
        return Point(trades, slopes.by_trade + self._shadow, pulls, has_settled)

    def step(self) -> float:
        """Take one step, and say how much may have been left to gain before it."""
        room, duals, breach = self._room, self._duals, self._breach
        self._factorise(duals / room)
        gap = dot(room, duals)

        to_room = _SIDES * self._solve(-duals * breach / room) + breach
        to_duals = -duals * (1 + to_room / room)
        primal, dual = _longest(room, to_room), _longest(duals, to_duals)
        hoped = dot(room + primal * to_room, duals + dual * to_duals)
        # The barriers must not fade before Newton's steps do, or their give would lose all digits.
        hoped = min(max((hoped / gap) ** 3 * gap, 1e-4 * self._bent), gap)
        target = hoped / room.size - primal * dual * to_room * to_duals

        moves = self._solve((target - duals * breach) / room)
        to_room = _SIDES * moves + breach
        to_duals = (target - duals * to_room) / room - duals
        length = _TO_THE_BOUNDARY * min(_longest(room, to_room), _longest(duals, to_duals))
        self._room, self._duals = room + length * to_room, duals + length * to_duals
        self._breach, self._shadow = (1 - length) * breach, self._shadow + length * self._chain[0]
        traded = moves[: self._parts].sum(axis=0)
        self._bent = dot(self._stiffness, moves**2) + dot(self._slopes.trade_stiffness, traded**2)
        self._linearise()
        return gap + self._bent

    def _add_totals(self) -> None:
        """The start need not meet their limits: each step mends a part of the breach."""
        relaxation, quantity = self._relaxation, self._quantity
        # 0 and N hold by themselves. As limits too, they would blur the multipliers.
        self._is_limited = np.array([relaxation.high < quantity, relaxation.low > 0])
        self._is_limited[:, -1] = False
        high = np.where(self._is_limited[0], relaxation.high + _LEEWAY, 2 * quantity)
        low = np.where(self._is_limited[1], relaxation.low - _LEEWAY, -quantity)
        real = _SIDES * (self._trades().cumsum() - np.array([low, high])[:, None])
        room = np.maximum(real, 0.05 * quantity)
        self._room = np.concatenate((self._room, room), axis=1)
        self._breach = np.concatenate((self._breach, real - room), axis=1)

    def _trades(self) -> Floats:
        return np.asarray(self._relaxation.least + self._room[0, : self._parts].sum(axis=0))

    def _linearise(self) -> None:
        """The forces on each variable, and how they give way."""
        relaxation, trades = self._relaxation, self._trades()
        totals = trades.cumsum()
        self._slopes, self._miss = relaxation.slopes(trades, totals), self._quantity - totals[-1]
        size = relaxation.least + relaxation.flat + self._room[0, 0]
        marginal = self._weights * size**self._exponent
        self._forces[0], self._stiffness[0] = -marginal, self._exponent * marginal / size

    def _factorise(self, barrier_stiffness: Floats) -> None:
        """What is the same for both solves. They find a change of the shadow prices, not those
        themselves, since the give of a step may be large enough to show their rounding.
        """
        slopes, barriers = self._slopes, barrier_stiffness[0] + barrier_stiffness[1]
        self._part_give = 1 / (self._stiffness + barriers)[: self._parts]
        own_give = self._part_give.sum(axis=0)
        self._passed = 1 / (1 + own_give * slopes.trade_stiffness)
        self._give = own_give * self._passed
        self._total_stiffness = slopes.total_stiffness + barriers[-1] * self._has_totals
        self._part_forces = self._forces[: self._parts] + (slopes.by_trade + self._shadow)
        self._pull = slopes.by_total - self._shadow
        self._pull[:-1] += self._shadow[1:]

    def _solve(self, barrier_forces: Floats) -> Floats:
        forces, chain, give = barrier_forces[0] - barrier_forces[1], self._chain, self._give
        drifts = (self._part_forces + forces[: self._parts]) * self._part_give
        drift = drifts.sum(axis=0) * self._passed
        pull = self._pull + forces[-1] if self._has_totals else self._pull
        if not solve_chain(drift, give, pull, self._total_stiffness, self._miss, chain):
            self._total_stiffness = np.maximum(self._total_stiffness, 0)  # not concave here
            solve_chain(drift, give, pull, self._total_stiffness, self._miss, chain)
        moves = drift + give * chain[0]
        parts = drifts + self._part_give * (chain[0] - self._slopes.trade_stiffness * moves)
        return np.vstack((parts, moves.cumsum())) if self._has_totals else parts


def _longest(values: Floats, moves: Floats) -> float:
    """The longest step, up to 1, that keeps the values positive."""
    return 1 / max(1.0, -float((moves / values).min()))
