"""Local search, for what a network can't express. It proves nothing."""
