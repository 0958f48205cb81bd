"""Ideal points on the globe, the ring and the flat map."""
