"""The time-space network, on which each path from depot to depot is a duty."""
