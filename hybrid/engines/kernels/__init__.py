"""Numba kernels. They allocate nothing, hold no lock, and return within a few milliseconds."""
