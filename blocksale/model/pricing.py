"""What a schedule earns and costs."""

import math
from typing import NamedTuple, Self

from blocksale.model.arrays import Floats
from blocksale.model.terms import Cost


class Pricing(NamedTuple):
    """If `trades` has a row for each of several schedules, so has each figure."""

    trades: Floats
    per_share: dict[Cost, Floats]  # of each cost that applies, at each step
    prices: Floats  # what a share brings in at each step, before fees
    proceeds: Floats
    variance: Floats | None  # of the proceeds, if the volatility is known
    objective: Floats

    @property
    def risk(self) -> float | None:
        """The standard deviation of one schedule's proceeds."""
        return None if self.variance is None else math.sqrt(self.variance)

    def row(self, row: int) -> Self:
        def own(by_step: Floats) -> Floats:
            return by_step if by_step.ndim == 1 else by_step[row]  # some are alike for all

        per_share = {cost: own(each) for cost, each in self.per_share.items()}
        variance = None if self.variance is None else self.variance[row]
        figures = self.proceeds[row], variance, self.objective[row]
        return type(self)(self.trades[row], per_share, own(self.prices), *figures)
