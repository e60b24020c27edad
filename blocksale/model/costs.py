"""What trading costs besides the lasting impact, for trades x_t that add up to y_t by step t."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Floats, Ints
from blocksale.model.caching import cached

BPS = 10_000  # in one
MAX_RISK_AVERSION = 1e30


@dataclass(frozen=True, eq=False)
class SpeedCost:
    """The temporary impact: each share of a trade pays k_t * x_t ** exponent."""

    weights: Floats  # k
    exponent: float
    sizes: Floats  # the trades at which a share pays the same fraction of its price

    @cached
    def applies(self) -> bool:
        return bool(self.weights.any())

    def per_share(self, trades: Ints | Floats) -> Floats:
        return self.weights * trades**self.exponent if self.applies else self.weights


@dataclass(frozen=True, eq=False)
class PriceRisk:
    """The variance of the proceeds is the sum of v_t * (N - y_t) ** 2, charged at `aversion`."""

    variances: Floats  # v: of the price's move from each step to the next
    aversion: float  # lambda, per unit of currency

    def variance(self, shares_left: Ints) -> float:
        return float((self.variances * np.square(shares_left, dtype=np.float64)).sum())
