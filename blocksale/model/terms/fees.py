"""The fee for each trade."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Floats, Trades
from blocksale.model.terms.term import Cost


@dataclass(frozen=True, eq=False)
class Fees(Cost):
    """Each step that trades at all pays one amount, apart from its price."""

    name = "fees"
    field = "fee_per_trade"
    least_cost = 0.0

    per_trade: float  # in currency

    @property
    def applies(self) -> bool:
        return self.per_trade > 0

    def per_share(self, trades: Trades) -> Floats:
        return np.zeros(trades.shape)
