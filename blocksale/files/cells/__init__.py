"""What one cell says: a number, a time or a header."""
