"""The Lagrangian bound: lines over the terms that tie steps together, in O(T)."""

from blocksale.model.support import STEPWISE_MODEL
from blocksale.model.terms import EvenPermanentImpact

SUPPORTS = STEPWISE_MODEL | {EvenPermanentImpact}
