"""Minimum-cost flow and maximum flow, and the bounds that they prove."""
