"""Where the schedules that are still of interest can lie."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.model.arrays import Floats, Ints, least_from_here, most_from_here
from blocksale.model.limits import Limits


class Corridor(NamedTuple):
    """The least and the most shares done by the end of each step."""

    low: Ints
    high: Ints

    @classmethod
    def of(cls, limits: Limits) -> Self:
        """One that holds every allowed schedule."""
        low, high = limits.min_done.copy(), np.minimum(limits.max_done, limits.quantity)
        low[-1] = limits.quantity
        return cls(low, high).narrowed(limits, low, high)

    def narrowed(self, limits: Limits, low: Floats | Ints, high: Floats | Ints) -> Self:
        """Cut to these ranges, and to what whole lots and each step's limits then leave."""
        quantity, lot = limits.quantity, limits.lot
        lows = np.ceil(np.fmin(np.fmax(low, self.low), quantity)).astype(np.int64)
        highs = np.floor(np.fmax(np.fmin(high, self.high), 0)).astype(np.int64)
        owed, room = limits.least.cumsum(), np.minimum(limits.most, quantity).cumsum()
        lows = np.maximum(
            owed + np.maximum.accumulate(np.maximum(lows - owed, 0)),
            room + most_from_here(lows - room),
        )
        highs = np.minimum(
            room + np.minimum.accumulate(np.minimum(highs - room, 0)),
            owed + least_from_here(highs - owed),
        )
        if lot > 1:
            lows = np.minimum(lows + -lows % lot, quantity)
            highs -= highs % lot * (highs < quantity)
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
