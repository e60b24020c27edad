"""Where the schedules that are still of interest can lie."""

import math
from typing import NamedTuple, Self

import numpy as np

from blocksale.compiling import kernel
from blocksale.model.arrays import Floats, Ints
from blocksale.model.limits import Limits


class Corridor(NamedTuple):
    """The least and the most shares done by the end of each step."""

    low: Ints
    high: Ints

    @classmethod
    def of(cls, limits: Limits) -> Self:
        """One that holds every allowed schedule."""
        everything = cls(limits.min_done, limits.max_done)
        no_cut = np.full(len(limits.least), np.nan)
        return everything.narrowed(limits, no_cut, no_cut)

    def narrowed(self, limits: Limits, low: Floats, high: Floats) -> Self:
        """Cut to these ranges, and to what whole lots and each step's limits then leave."""
        lows, highs = self.low.copy(), self.high.copy()
        _narrow(limits.quantity, limits.lot, limits.least, limits.most, low, high, lows, highs)
        return type(self)(lows, highs)

    @property
    def before(self) -> "Corridor":
        """The same, before each step."""
        ends = np.zeros((2, len(self.low)), np.int64)
        ends[0, 1:] = self.low[:-1]
        ends[1, 1:] = self.high[:-1]
        return Corridor(ends[0], ends[1])

    @property
    def area(self) -> float:
        return float((self.high - self.low).sum(dtype=np.float64))

    def holds(self, schedule: Ints) -> bool:
        done = schedule.cumsum()
        return bool(((self.low <= done) & (done <= self.high)).all())


@kernel
def _narrow(
    quantity: int,
    lot: int,
    least: Ints,
    most: Ints,
    low: Floats,
    high: Floats,
    lows: Ints,
    highs: Ints,
) -> None:
    """NaN cuts nothing."""
    fewest_done = 0
    most_done = 0
    for t in range(len(lows)):
        if low[t] > lows[t]:
            lows[t] = math.ceil(min(low[t], quantity))
        if high[t] < highs[t]:
            highs[t] = math.floor(max(high[t], 0))
        fewest_done = lows[t] = max(lows[t], fewest_done + least[t])
        most_done = highs[t] = min(highs[t], most_done + most[t], quantity)
    fewest_done = quantity
    for t in range(len(lows) - 1, -1, -1):
        lows[t] = max(lows[t], fewest_done)
        highs[t] = min(highs[t], most_done)
        if lot > 1:
            lows[t] = min(lows[t] + -lows[t] % lot, quantity)
            highs[t] -= highs[t] % lot if highs[t] < quantity else 0
        fewest_done = lows[t] - most[t]
        most_done = highs[t] - least[t]
