"""The graded grid's Numba kernels."""
