"""Markov chains for both geometries, behind one interface."""
