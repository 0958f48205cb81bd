"""The standard pictures of a chamber: its members, pivots, cuts, moves and checks."""
