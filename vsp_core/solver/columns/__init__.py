"""Column generation: a duty is a column. Only this package imports Numba."""
