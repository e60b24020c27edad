"""Allow-lists of terms and limits. A prover or a method is handed no order that has any other.

A class stands for itself alone, never for its subclasses.
"""

from blocksale.model.limits.rules import (
    LotSize,
    MaxDone,
    MaxPerStep,
    MinDone,
    MinPerStep,
    MinTrade,
)
from blocksale.model.terms import Fees, PermanentImpact, PriceRisk, Spread, TemporaryImpact

Support = frozenset[type]

PAPER_MODEL: Support = frozenset({PermanentImpact, Spread, MinPerStep, MaxPerStep, LotSize})
MILESTONES: Support = frozenset({MinDone, MaxDone})
# What a step earns depends only on the totals before and after it, so a recurrence can hold it.
STEPWISE_MODEL: Support = PAPER_MODEL | MILESTONES | {TemporaryImpact, Fees, PriceRisk, MinTrade}
