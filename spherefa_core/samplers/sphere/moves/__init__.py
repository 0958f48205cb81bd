"""The moves, each of which keeps the posterior invariant."""
