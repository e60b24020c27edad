"""The recurrence on lattices of one spacing, for orders with any cost of a single step."""

from blocksale.model.support import STEPWISE_MODEL
from blocksale.model.terms import EvenPermanentImpact

SUPPORTS = STEPWISE_MODEL | {EvenPermanentImpact}
