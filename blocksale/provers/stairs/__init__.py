"""The exact recurrence for a table of level stairs."""

from blocksale.model.support import MILESTONES, PAPER_MODEL

SUPPORTS = PAPER_MODEL | MILESTONES
