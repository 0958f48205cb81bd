"""Random numbers on lanes. One number from the chain's generator seeds a whole row of them."""

import math

import numpy as np

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import Lanes, Mask, Rows, at_least, sqrt
from spherefa_core.samplers.sphere.density.elementary import cos, log, sin


@routine
def uniform(rng: np.random.Generator) -> Lanes:
    """On (0, 1]."""
    return lanes.split_mix(rng.random())


@routine
def draw_normals(target: Rows, count: int, rng: np.random.Generator) -> None:
    """By Box and Muller's method."""
    for row in range(0, count, 2):
        radius, angle = sqrt(at_least(-2.0 * log(uniform(rng)), 0.0)), 2.0 * math.pi * uniform(rng)
        target[row] = radius * cos(angle)
        if row + 1 < count:
            target[row + 1] = radius * sin(angle)


@routine
def metropolis(log_ratio: Lanes, rng: np.random.Generator) -> Mask:
    """Which lanes accept. A NaN never does."""
    return log(uniform(rng)) < log_ratio
