"""The Lagrangian dual: once the terms are lines, only "the trades add up to N" ties the steps.

For any shift s, a schedule earns at most

    value  +  sum of [ best_t(margin_t - s) - (margin_t - s) * point's trade ]

where best_t(v) is the most of v x - phi_t(x) over the step's allowed whole trades.
"""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, dot
from blocksale.model.corridor import Corridor
from blocksale.model.menus import Chooser, Menu
from blocksale.model.problem import Problem
from blocksale.provers import UNIT_ROUNDOFF
from blocksale.provers.lagrangian.lines import Lines

_SHIFT_ROUNDS = 60
_TILT_RATIO = 2.5


class Choice(NamedTuple):
    """Each step's best trade at one shift."""

    shift: float
    bound: float  # its allowance for rounding included
    surplus: float  # of the trades over N, which is minus the bound's slope
    trades: Floats


class Dual:
    def __init__(self, problem: Problem, lines: Lines, corridor: Corridor) -> None:
        self._problem, self._lines, self._corridor = problem, lines, corridor
        before = corridor.before
        reach = corridor.low - before.high, corridor.high - before.low
        menu, self._odd = Menu.of(problem).within(*reach), None
        if problem.quantity % menu.lot:
            odd = Menu.of(problem, odd=True).within(*reach)
            odd.most[(corridor.high < problem.quantity) | (before.low == problem.quantity)] = -1
            must_finish = ~menu.may_rest & ~menu.may_trade
            if must_finish.any():
                menu.least[must_finish] = odd.least[must_finish]
                menu.most[must_finish] = odd.most[must_finish]
            else:
                self._odd = Chooser(odd)
        self._whole = Chooser(menu)

    def at(self, shift: float) -> Choice:
        margins, quantity = self._lines.margins - shift, self._problem.quantity
        gains, trades, extra, size = self._best(margins)
        paid = margins * self._lines.trades
        error = 64 * UNIT_ROUNDOFF * (size + float(np.abs(paid).sum()) + abs(shift) * quantity)
        bound = self._lines.value + float((gains - paid).sum()) + extra + error
        return Choice(shift, bound, float(trades.sum()) - quantity, trades)

    def minimise(self, shift: float, enough: float, tolerance: float) -> tuple[Choice, Choice]:
        """The choices at two shifts around the best one, or at one whose bound is `enough`."""
        low = high = self.at(shift)
        stride = 1e-7 * float(self._problem.prices[0])
        for _ in range(_SHIFT_ROUNDS):
            least = min(low.bound, high.bound)
            if least <= enough or low.surplus == 0 or high.surplus == 0:
                break
            if low.surplus < 0:
                low, high, stride = self.at(low.shift - stride), low, 8 * stride
            elif high.surplus > 0:
                low, high, stride = high, self.at(high.shift + stride), 8 * stride
            else:  # the bound is convex, so it stays above its two tangents
                width, turn = high.shift - low.shift, low.surplus - high.surplus
                along = (low.bound - high.bound - high.surplus * width) / turn
                if least - (low.bound - low.surplus * along) <= tolerance or not 0 < along < width:
                    break
                middle = self.at(low.shift + along)
                low, high = (middle, high) if middle.surplus > 0 else (low, middle)
        return low, high

    def corridor_of(self, choice: Choice, slack: float) -> Corridor:
        """Where every schedule lies that earns within `slack` of the choice's bound.

        Paying u more for each share up to step t raises a schedule's value by u y_t, and the bound
        by a sum that is known. So y_t cannot be large; and likewise with -u, and after step t.
        """
        limits, corridor, margins = self._problem.limits, self._corridor, self._lines.margins
        margins, quantity = margins - choice.shift, limits.quantity
        gains, _, extra, size = self._best(margins)
        widest = max(float((corridor.high - corridor.low).max()), 1.0)
        tilt, has_paid = 2 * slack / widest, False
        while tilt < 2 * _TILT_RATIO * slack / limits.lot:
            up, _, up_extra, up_size = self._best(margins + tilt)
            down, _, down_extra, down_size = self._best(margins - tilt)
            up, down = (up - gains).cumsum(), (down - gains).cumsum()
            sums = limits.quantity * tilt + up[-1] - down[-1]
            error = 64 * (size + up_size + down_size) + (2 * len(up) + 64) * sums
            spare = slack + max(up_extra, down_extra, extra) - extra + UNIT_ROUNDOFF * error
            up_after, down_after = up[-1] - up - tilt * quantity, down[-1] - down + tilt * quantity
            high = np.minimum(np.minimum(up, down_after) + spare, (up + down_after + spare) / 2)
            low = np.minimum(np.minimum(down, up_after) + spare, (down + up_after + spare) / 2)
            narrower = corridor.narrowed(limits, -low / tilt, high / tilt)
            pays = narrower.area < 0.97 * corridor.area
            corridor, tilt = narrower, tilt * _TILT_RATIO
            if has_paid and not pays:
                break
            has_paid |= pays
        return corridor

    def _best(self, margins: Floats) -> tuple[Floats, Floats, float, float]:
        """Each step's gain and trade, what the one odd trade adds, and the size of their terms."""
        gains, trades = self._whole.best(margins)
        size, extra = dot(np.abs(margins), trades) + float(np.abs(gains).sum()), 0.0
        if self._odd:
            odd_gains, odd_trades = self._odd.best(margins)
            step = int((odd_gains - gains).argmax())
            extra, trades[step] = float(odd_gains[step] - gains[step]), odd_trades[step]
            size += abs(margins[step]) * odd_trades[step] + abs(odd_gains[step])
        return gains, trades, extra, size
