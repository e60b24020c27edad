"""The Lagrangian bound: lines over the terms that tie steps together, in O(T)."""
