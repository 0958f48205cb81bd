"""What the sampler of each geometry offers."""

import pkgutil
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.geometries import Geometry
from spherefa_core.samplers.spec import FitSpec

# Raise it whenever a chain would give other draws or its state changes form: checkpoints depend on it.
SAMPLER_VERSION = 5


@dataclass(frozen=True)
class Block:
    """Consecutive iterations of one chain, not yet aligned."""

    positions: Array  # (iteration, legislator, axis), float32: angles on the sphere, or coordinates
    scalars: dict[str, Array]  # "loglik"; on the sphere also "omega", "tau", "lambda" and "mean_log_kappa"


class Chain(Protocol):
    """One Markov chain. It tunes itself during its first `spec.warmup` iterations.

    Its `number` among a fit's chains may decide where it starts. How `advance` is split up changes no draw.
    """

    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, number: int = 0) -> None: ...

    def advance(self, iterations: int) -> Block:
        """Runs without holding the GIL."""

    def warm_up_again(self) -> None:
        """Tunes itself anew where it stands, during the next `spec.warmup` iterations."""

    def attend_to(self, legislators: Array) -> None:
        """From now on it may spend a dearer move on these rows, the neediest first. Only in a warm-up."""

    def roll_call_parameters(self) -> dict[str, Array]:
        """A copy of the current values, one row a roll call.

        Sphere: "yea_point" and "nay_point" as angles, and "kappa".
        Euclidean: "intercept" (μ) and "discrimination" (α).
        """

    def acceptance(self) -> dict[str, float]:
        """Each Metropolis move's acceptance rate since the warm-up."""

    def get_state(self) -> dict[str, Array]:
        """Numeric arrays that, with the generator's state, let another chain go on exactly."""

    def set_state(self, state: dict[str, Array]) -> None: ...

    @staticmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        """The log chance of each of `votes` under one draw, 0 where missing: legislators by roll calls."""


def chain_type(geometry: Geometry) -> type[Chain]:
    return pkgutil.resolve_name(geometry.chain)
