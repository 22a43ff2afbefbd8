"""Frozen values, their costs, and the checker. Times are whole seconds of the service day."""
