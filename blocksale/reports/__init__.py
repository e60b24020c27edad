"""What is said about a schedule: the result, its notes, an evaluation and its table."""
