"""The recurrence on a graded grid, for the paper's model."""
