"""The recurrence on a graded grid, for the paper's model."""

from blocksale.model.support import MILESTONES, PAPER_MODEL

SUPPORTS = PAPER_MODEL | MILESTONES
