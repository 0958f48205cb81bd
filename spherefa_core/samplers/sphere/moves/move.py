"""What a move declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace

# What is computed from the point and kept between moves: `Point.logliks` with `Workspace.cells`; and
# `Workspace.centres` with `.metrics`.
LOGLIKS, METRICS = 1, 2

UNTRIED = -1.0  # in place of a share, when a move had nothing to propose

# Changes the point and returns the share that was accepted. It tunes itself while the gain is above 0.
Step = Callable[[Target, Point, Tuning, Workspace, float, np.random.Generator], float]


@dataclass(frozen=True, eq=False)
class Move:
    name: str  # in the acceptance table; empty if it is always accepted
    step: Step
    needs: int  # the caches that must be current before it
    outdates: int  # and those that are not, once it has accepted anything


def move(name: str, *, needs: int = 0, outdates: int = 0) -> Callable[[Step], Move]:
    return lambda step: Move(name, routine(step), needs, outdates)
