"""Bayesian spherical factor analysis of roll-call votes."""
