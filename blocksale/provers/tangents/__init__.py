"""Costs that no recurrence can hold, but that are convex: each gives way to its tangent."""

from blocksale.model.support import STEPWISE_MODEL
from blocksale.model.terms import EvenPermanentImpact, EvenPriceRisk, TransientImpact

SUPPORTS = STEPWISE_MODEL | {EvenPermanentImpact, EvenPriceRisk, TransientImpact}
