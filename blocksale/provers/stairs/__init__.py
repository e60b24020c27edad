"""The exact recurrence for a table of level stairs."""
