"""Transient impact: a push on the price that fades."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Floats, Trades
from blocksale.model.curve import mean_power
from blocksale.model.terms.term import Cost


@dataclass(frozen=True, eq=False)
class TransientImpact(Cost):
    """J shares whose impact has not yet faded displace the price by C J ** exponent.

    J_t = r_{t-1} J_{t-1} + x_t, and a trade pays the integral of the displacement as it raises J.
    """

    name = "transient"
    field = "transient_impact"
    least_cost = 0.0

    coefficient: float  # C
    exponent: float
    retention: Floats  # r: the part of J that is left at the next step; 0 after the last
    initial: float  # J before the first trade, in shares

    @property
    def applies(self) -> bool:
        return self.coefficient > 0

    def unfaded(self, trades: Trades) -> Floats:
        """J after each trade. Each round doubles the number of earlier trades that it counts."""
        unfaded = trades.astype(np.float64)
        unfaded[..., :1] += self.initial
        retained, reach = self.retention[..., :-1], 1  # from each step to the one `reach` later
        while retained.size:
            unfaded[..., reach:] += retained * unfaded[..., :-reach]
            retained, reach = retained[..., :-reach] * retained[..., reach:], 2 * reach
        return unfaded

    def per_share(self, trades: Trades) -> Floats:
        return self.coefficient * mean_power(self.unfaded(trades), trades, self.exponent)

    def displacement(self, trades: Trades) -> tuple[Floats, Floats]:
        after = self.unfaded(trades)
        before = np.append(self.initial, (self.retention * after)[:-1])
        return self.coefficient * before**self.exponent, self.coefficient * after**self.exponent
