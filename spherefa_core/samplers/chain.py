"""What the sampler of each geometry offers."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.spec import FitSpec


@dataclass(frozen=True)
class Block:
    """Consecutive iterations of one chain, not yet aligned."""

    positions: Array  # (iteration, legislator, axis), float32: angles on the sphere, or coordinates
    scalars: dict[str, Array]  # "loglik"; on the sphere also "omega", "tau", "lambda" and "mean_log_kappa"


class Chain(Protocol):
    """One Markov chain. It tunes itself during its first `spec.warmup` iterations.

    Its draws depend only on the votes, the model, `spec.warmup` and `rng`, however `advance` is split up.
    """

    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator) -> None: ...

    def advance(self, iterations: int) -> Block:
        """Runs without holding the GIL."""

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
