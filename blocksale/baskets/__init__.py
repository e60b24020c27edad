"""Baskets: single orders over the same steps, tied by the risk that they share."""
