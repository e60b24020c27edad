"""The lattice's Numba kernels."""
