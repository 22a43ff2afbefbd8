"""Questions that take more than one solve, and the comparison with today."""
