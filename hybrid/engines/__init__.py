"""The search. Each engine has a folder, with its driver, its settings and its Numba kernels side by side."""
