"""What callers send and get: Pydantic models, and no Numba."""
