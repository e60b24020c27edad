"""Permanent impact: y shares done have moved the price at step t by c_t g(y), for good."""

from dataclasses import dataclass

from blocksale.model.arrays import Floats, Trades, has_any, totals_around
from blocksale.model.curve import Curve
from blocksale.model.terms.term import Cost


@dataclass(frozen=True, eq=False)
class PermanentImpact(Cost):
    """Each share pays c_t g(y_t), as the last share of its trade does."""

    name = "permanent"
    field = "impact_bps"
    least_cost = 0.0

    depths: Floats  # c, in currency per share: how far each price moves as g goes to 1
    curve: Curve  # g
    beta: float | None  # c / p, unless floors set c

    @property
    def applies(self) -> bool:
        return has_any(self.depths)

    def per_share(self, trades: Trades) -> Floats:
        return self.depths * self.curve.at(trades.cumsum(-1))

    def displacement(self, trades: Trades) -> tuple[Floats, Floats]:
        before, after = totals_around(trades)
        return self.depths * self.curve.at(before), self.depths * self.curve.at(after)


class EvenPermanentImpact(PermanentImpact):
    """A trade that is worked through its step pays c_t times the integral of g across it."""

    field = "execution"

    def per_share(self, trades: Trades) -> Floats:
        return self.depths * self.curve.mean(*totals_around(trades))
