"""The recurrence on lattices of one spacing, for orders with any cost of a single step."""
