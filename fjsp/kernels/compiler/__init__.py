"""How kernels are compiled: the decorators, the structs that kernels are handed, and Numba's private names."""
