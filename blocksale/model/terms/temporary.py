"""Temporary impact: what a trade pays for its speed. It leaves no trace in later prices."""

from dataclasses import dataclass

from blocksale.model.arrays import Floats, Trades, has_any
from blocksale.model.terms.term import Cost


@dataclass(frozen=True, eq=False)
class TemporaryImpact(Cost):
    """Each share pays k_t * x_t ** exponent."""

    name = "temporary"
    field = "temporary_impact"
    least_cost = 0.0

    weights: Floats  # k
    exponent: float
    sizes: Floats  # the trades at which a share pays the same fraction of its price

    @property
    def applies(self) -> bool:
        return has_any(self.weights)

    def per_share(self, trades: Trades) -> Floats:
        return self.weights * trades**self.exponent
