"""The problem as arrays: the curve, the costs and the limits. No Pydantic, and no Numba."""
