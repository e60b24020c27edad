"""The half spread."""

from dataclasses import dataclass

from blocksale.model.arrays import Floats, Trades, has_any
from blocksale.model.terms.term import Cost


@dataclass(frozen=True, eq=False)
class Spread(Cost):
    """Each share pays its step's amount."""

    name = "spread"
    field = "half_spread_bps"
    least_cost = 0.0

    amounts: Floats  # in currency per share

    @property
    def applies(self) -> bool:
        return has_any(self.amounts)

    def per_share(self, trades: Trades) -> Floats:
        return self.amounts
