"""The problem as arrays, and a solution to it."""
