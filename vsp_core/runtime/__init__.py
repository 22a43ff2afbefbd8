"""Budgets, child processes and queued jobs."""
