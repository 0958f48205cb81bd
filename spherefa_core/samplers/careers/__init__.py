"""Ideal points that move over time, on the sphere and in flat space.

Given the positions, each period's roll calls are updated by the usual samplers' moves. The moves here are
those of the positions, whose prior links the periods.
"""
