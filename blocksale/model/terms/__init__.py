"""The costs of trading, one class each. Step t trades x_t shares, which brings the total to y_t."""

from blocksale.model.terms.fees import Fees
from blocksale.model.terms.permanent import EvenPermanentImpact, PermanentImpact
from blocksale.model.terms.risk import MAX_RISK_AVERSION, EvenPriceRisk, PriceRisk
from blocksale.model.terms.spread import Spread
from blocksale.model.terms.temporary import TemporaryImpact
from blocksale.model.terms.term import BPS, Cost, Term
from blocksale.model.terms.transient import TransientImpact

__all__ = [
    "BPS",
    "MAX_RISK_AVERSION",
    "Cost",
    "EvenPermanentImpact",
    "EvenPriceRisk",
    "Fees",
    "PermanentImpact",
    "PriceRisk",
    "Spread",
    "TemporaryImpact",
    "Term",
    "TransientImpact",
]
