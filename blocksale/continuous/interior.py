"""A primal-dual interior-point method for schedules in real numbers, in O(T) a round and order.

It proves nothing, and need not even converge: its point only guides the bounds.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from blocksale.continuous.factors import FactorRisk
from blocksale.continuous.objective import Objective
from blocksale.continuous.types import Costs, Relaxation
from blocksale.model.arrays import Floats, dot

_ROUNDS = 60
_TO_THE_BOUNDARY = 0.995
_LEEWAY = 0.05  # shares past a total's limit, so that there is always an interior
_SIDES = np.array([1.0, -1.0]).reshape(2, 1, 1)  # how a move changes the slack to each limit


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
        for _ in range(_ROUNDS):
            check()
            left_to_gain = iterate.step()
            if not left_to_gain > tolerance:  # or it is NaN
                break
        return iterate.points(has_settled=left_to_gain <= tolerance)


class _Iterate:
    """The variables, as the slack of each to its lower and to its upper limit, and multipliers.

    Totals have slacks only if some total has a limit. The start need not meet those limits: their
    slacks are then off by a *residual*, of which each step mends a part.
    """

    def __init__(self, costs: Costs, relaxation: Relaxation, factors: FactorRisk | None) -> None:
        self._relaxation = relaxation
        self._orders = len(costs.quantities)
        self._steps = len(costs.net_prices) // self._orders
        self._quantities = costs.quantities.repeat(self._steps)
        self._slacks, usual_trades = self._slacks_of_trades()
        self._parts = self._slacks.shape[1]
        self._residuals = np.zeros_like(self._slacks)
        # 0 and N hold by themselves. As limits too, they would blur the multipliers.
        self._is_limited = np.array([relaxation.low > 0, relaxation.high < self._quantities])
        self._is_limited[:, self._steps - 1 :: self._steps] = False
        if self._is_limited.any():
            self._add_slacks_of_totals()

        self._objective = Objective(costs, relaxation, self._parts, factors)
        self._shadow_prices = np.zeros(len(self._quantities))
        self._differentiate()
        worth = self._balance_shadow_prices() + 1e-9 * np.abs(costs.net_prices)
        products = self._order_sums(worth) * usual_trades / self._steps
        self._multipliers = products / self._slacks
        # Each order has its own scale, so that a small one settles as well as a large one.
        self._gap_shares = products / (products.sum() * 2 * self._slacks.shape[1])
        self._decrement = 0.0

    def step(self) -> float:
        """One step of Mehrotra's method. Returns how much may have been left to gain before it."""
        slacks, multipliers = self._slacks, self._multipliers
        gap = dot(slacks, multipliers)
        barrier_hessians = multipliers / slacks
        self._objective.factorise(barrier_hessians[0] + barrier_hessians[1])

        # The predictor aims at a gap of 0. How far it gets sets the corrector's aim.
        slack_moves, multiplier_moves, _ = self._direction(0.0, barrier_hessians)
        slack_moves *= _longest_step(slacks, slack_moves)
        multiplier_moves *= _longest_step(multipliers, multiplier_moves)
        predicted = dot(slacks + slack_moves, multipliers + multiplier_moves)
        aim = (predicted / gap) ** 3 * gap
        # The barriers must not fade before Newton's steps do, or their inverses lose all digits.
        aim = min(max(aim, 1e-4 * self._decrement), gap)
        targets = aim * self._gap_shares - slack_moves * multiplier_moves

        corrector = self._direction(targets / slacks, barrier_hessians)
        slack_moves, multiplier_moves, self._decrement = corrector
        if not np.isfinite(self._decrement):
            return np.nan
        primal = _longest_step(slacks, slack_moves)
        dual = _longest_step(multipliers, multiplier_moves)
        length = _TO_THE_BOUNDARY * min(primal, dual)
        slacks += length * slack_moves
        multipliers += length * multiplier_moves
        self._residuals *= 1 - length
        self._shadow_prices += length * self._objective.shadow_moves
        self._differentiate()
        return gap + self._decrement

    def points(self, has_settled: bool) -> list[Point]:
        """The gradient gives the totals' multipliers, as a barrier's lose their digits at last."""
        at = self._objective.at
        pulls = -at.gradient[-1]
        multipliers = np.where(np.where(pulls > 0, *self._is_limited), pulls, 0)
        rows = np.array([np.minimum(at.trades, self._relaxation.most), at.margins, multipliers])
        rows[~np.isfinite(rows)] = 0
        by_order = rows.reshape(3, self._orders, -1).swapaxes(0, 1)
        return [Point(each[0], each[1], each[2], has_settled) for each in by_order]

    def _direction(
        self, pulls: Floats | float, barrier_hessians: Floats
    ) -> tuple[Floats, Floats, float]:
        """Newton's step towards `slack * multiplier = slack * pull`, and its decrement."""
        gradients = pulls - barrier_hessians * self._residuals
        decrement = self._objective.solve(gradients[0] - gradients[1])
        slack_moves = _SIDES * self._objective.moves[: gradients.shape[1]] + self._residuals
        multiplier_moves = pulls - barrier_hessians * slack_moves - self._multipliers
        return slack_moves, multiplier_moves, decrement

    def _slacks_of_trades(self) -> tuple[Floats, Floats]:
        """An even start, within each part's range. Also an order's usual trade above `least`."""
        relaxation = self._relaxation
        widths = [relaxation.most - relaxation.least - relaxation.flat]
        if relaxation.flat.any():
            widths.append(relaxation.flat)
        # A fixed trade keeps a sliver, so that it needs no case of its own.
        sliver = np.minimum(1e-9 * self._quantities, _LEEWAY / 10) / self._steps
        high = np.maximum(widths, sliver)
        free = np.maximum(self._quantities - self._order_sums(relaxation.least), sliver)
        usual_trades = free / self._steps
        shares = np.minimum(high, 30 * usual_trades)
        start = np.minimum(shares * free / self._order_sums(shares.sum(axis=0)), 0.7 * high)
        return np.array([start, high - start]), usual_trades

    def _add_slacks_of_totals(self) -> None:
        relaxation, quantities = self._relaxation, self._quantities
        low = np.where(self._is_limited[0], relaxation.low - _LEEWAY, -quantities)
        high = np.where(self._is_limited[1], relaxation.high + _LEEWAY, 2 * quantities)
        trades = relaxation.least + self._slacks[0].sum(axis=0)
        done = trades.reshape(self._orders, -1).cumsum(axis=1).ravel()
        true_slacks = np.array([[done - low], [high - done]])
        slacks = np.maximum(true_slacks, 0.05 * quantities)
        self._slacks = np.concatenate((self._slacks, slacks), axis=1)
        self._residuals = np.concatenate((self._residuals, true_slacks - slacks), axis=1)

    def _balance_shadow_prices(self) -> Floats:
        """Leave no gradient by a total, nor by the mean trade. Returns each trade's own."""
        gradient = self._objective.at.gradient
        later = gradient[-1].reshape(self._orders, -1)[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
        by_trade = gradient[0] + later
        mean = self._order_sums(by_trade) / self._steps
        self._shadow_prices = later - mean
        self._differentiate()
        return np.asarray(np.abs(by_trade - mean))

    def _differentiate(self) -> None:
        self._objective.move_to(self._slacks[0, : self._parts], self._shadow_prices)

    def _order_sums(self, values: Floats) -> Floats:
        """For each step, the sum over its order's steps."""
        return np.asarray(values.reshape(self._orders, -1).sum(axis=1).repeat(self._steps))


def _longest_step(values: Floats, moves: Floats) -> float:
    """The longest step, up to 1, that keeps the values positive."""
    return 1 / max(1.0, -float((moves / values).min()))
