"""The Lagrangian dual: once the terms are lines, only "the trades add up to N" ties the steps.

For any shift s, a schedule earns at most

    value  +  sum of [ best_t(margin_t - s) - (margin_t - s) * point's trade ]

where best_t(v) is the most of v x - phi_t(x) over the step's allowed whole trades.
"""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF, Floats
from blocksale.model.corridor import Corridor
from blocksale.model.feasible_trades import FeasibleTrades
from blocksale.model.problem import Problem
from blocksale.provers.lagrangian.best_trades import best_trades, keep_within
from blocksale.provers.lagrangian.lines import Lines

_SHIFT_ROUNDS = 60
_TILT_RATIO = 2.5
_WORTH_ANOTHER_TILT = 0.97  # of the corridor's area


class Choice(NamedTuple):
    """Each step's best trade at one shift."""

    shift: float
    bound: float  # its allowance for rounding included
    surplus: float  # of the trades over N, which is minus the bound's slope
    trades: Floats


class _Best(NamedTuple):
    gains: Floats  # of each step, in whole lots
    trades: Floats
    odd_gain: float  # what the one trade with the odd lot adds
    size: float  # of the terms, which scales their rounding


class Dual:
    def __init__(self, problem: Problem, lines: Lines, corridor: Corridor) -> None:
        self._problem, self._lines, self._corridor = problem, lines, corridor
        self._whole, self._odd = FeasibleTrades.of(problem), None
        keep_within(corridor, self._whole)
        if problem.quantity % problem.limits.lot:
            odd = FeasibleTrades.of(problem, odd=True)
            keep_within(corridor, odd)
            is_unfinished = corridor.high < problem.quantity
            odd.most[is_unfinished | (corridor.before.low == problem.quantity)] = -1
            must_finish = ~self._whole.may_rest & ~self._whole.may_trade
            if must_finish.any():
                self._whole = self._whole.where(must_finish, odd)
            else:
                self._odd = odd

    def at(self, shift: float) -> Choice:
        quantity = self._problem.quantity
        margins = self._lines.margins - shift
        best = self._best(margins)
        paid = margins * self._lines.trades
        size = best.size + float(np.abs(paid).sum()) + abs(shift) * quantity
        bound = self._lines.value + float((best.gains - paid).sum()) + best.odd_gain
        surplus = float(best.trades.sum()) - quantity
        return Choice(shift, bound + 64 * UNIT_ROUNDOFF * size, surplus, best.trades)

    def minimise(self, shift: float, enough: float, tolerance: float) -> tuple[Choice, Choice]:
        """The choices at two shifts around the best one, or at one whose bound is `enough`."""
        low = high = self.at(shift)
        stride = 1e-7 * float(self._problem.prices[0])
        for _ in range(_SHIFT_ROUNDS):
            least = min(low.bound, high.bound)
            if least <= enough or low.surplus == 0 or high.surplus == 0:
                break
            if low.surplus < 0:
                low, high = self.at(low.shift - stride), low
                stride *= 8
            elif high.surplus > 0:
                low, high = high, self.at(high.shift + stride)
                stride *= 8
            else:  # the bound is convex, so it stays above its two tangents
                width = high.shift - low.shift
                turn = low.surplus - high.surplus
                along = (low.bound - high.bound - high.surplus * width) / turn
                if least - (low.bound - low.surplus * along) <= tolerance or not 0 < along < width:
                    break
                middle = self.at(low.shift + along)
                low, high = (middle, high) if middle.surplus > 0 else (low, middle)
        return low, high

    def corridor_of(self, choice: Choice, slack: float) -> Corridor:
        """Where every schedule lies that earns within `slack` of the choice's bound.

        Ever steeper tilts are tried, until one no longer narrows it.
        """
        limits, corridor = self._problem.limits, self._corridor
        margins = self._lines.margins - choice.shift
        untilted = self._best(margins)
        widest = max(float((corridor.high - corridor.low).max()), 1.0)
        tilt = 2 * slack / widest
        has_narrowed = False
        while tilt < 2 * _TILT_RATIO * slack / limits.lot:
            area = corridor.area
            corridor = corridor.narrowed(limits, *self._totals_by(tilt, margins, untilted, slack))
            narrows = corridor.area < _WORTH_ANOTHER_TILT * area
            if has_narrowed and not narrows:
                break
            has_narrowed |= narrows
            tilt *= _TILT_RATIO
        return corridor

    def _totals_by(
        self, tilt: float, margins: Floats, untilted: _Best, slack: float
    ) -> tuple[Floats, Floats]:
        """The least and the most of each total.

        Paying u more for each share up to step t raises a schedule's value by u y_t, and the bound
        by a sum that is known. So y_t cannot be large. Paying u less after step t shows that too,
        as does doing both. With the signs turned, y_t cannot be small.
        """
        raised = self._best(margins + tilt)
        lowered = self._best(margins - tilt)
        whole_block = tilt * self._problem.quantity
        raised_until = (raised.gains - untilted.gains).cumsum()
        lowered_until = (lowered.gains - untilted.gains).cumsum()
        raised_after = raised_until[-1] - raised_until - whole_block
        lowered_after = lowered_until[-1] - lowered_until + whole_block

        running_sums = whole_block + raised_until[-1] - lowered_until[-1]
        size = 64 * (untilted.size + raised.size + lowered.size)
        size += (2 * len(margins) + 64) * running_sums
        odd_rise = max(raised.odd_gain, lowered.odd_gain, untilted.odd_gain) - untilted.odd_gain
        spare = slack + odd_rise + UNIT_ROUNDOFF * size

        def most(until: Floats, after: Floats) -> Floats:
            by_one = np.minimum(until, after) + spare
            return np.asarray(np.minimum(by_one, (until + after + spare) / 2) / tilt)

        return -most(lowered_until, raised_after), most(raised_until, lowered_after)

    def _best(self, margins: Floats) -> _Best:
        """The odd lot goes to the one step that gains most by it."""
        gains, trades = np.empty(len(margins)), np.empty(len(margins))
        size = best_trades(self._whole, margins, gains, trades)
        if self._odd is None:
            return _Best(gains, trades, 0.0, size)
        odd_gains, odd_trades = np.empty((2, len(margins)))
        best_trades(self._odd, margins, odd_gains, odd_trades)
        step = int((odd_gains - gains).argmax())
        trades[step] = odd_trades[step]
        size += abs(margins[step]) * odd_trades[step] + abs(odd_gains[step])
        return _Best(gains, trades, float(odd_gains[step] - gains[step]), size)
