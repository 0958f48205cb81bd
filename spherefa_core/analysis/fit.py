"""The result of a fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spherefa_core.analysis.criteria.scores import Criteria, compute_criteria
from spherefa_core.analysis.posterior.diagnostics import Diagnostics, diagnose
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import legislator_table, rank_draws, scalar_table
from spherefa_core.arrays import Array
from spherefa_core.samplers.chain import chain_type
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.rollcalls import RollCalls


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Aligned posterior draws, with the votes and settings that gave them.

    `status` says why sampling ended: "converged", "draws" (the number asked for), "time_cap",
    "draw_cap" or "stopped"; until then it is "warmup" or "sampling" and the estimates are provisional.
    """

    data: RollCalls
    spec: FitSpec
    draws: Draws
    status: str
    seconds: float

    def __repr__(self) -> str:
        return f"<Fit of {self.data.name!r}, {self.spec.label}: {self.diagnostics.message}>"

    @cached_property
    def diagnostics(self) -> Diagnostics:
        return diagnose(self.draws, self.data, self.spec, self.status, self.seconds)

    @property
    def converged(self) -> bool:
        return self.diagnostics.converged

    @property
    def provisional(self) -> bool:
        return self.status in ("warmup", "sampling")

    @property
    def restarts(self) -> tuple[int, ...]:
        """The iterations at which the chains disagreed, set their draws aside and warmed up again."""
        return self.draws.restarts

    @property
    def discarded(self) -> int:
        """The iterations of each chain before its first draw."""
        return self.spec.first_draw(self.restarts)

    @cached_property
    def positions(self) -> Array:
        """All chains' draws together: (draw, legislator, axis)."""
        return self.draws.positions.reshape(-1, *self.draws.positions.shape[2:])

    @cached_property
    def ranks(self) -> Array:
        """(draw, legislator): the rank on the first axis, from 1 on the left."""
        return rank_draws(self.positions)

    @cached_property
    def legislators(self) -> pd.DataFrame:
        """Each legislator's mean position and median rank, with 95% intervals."""
        return legislator_table(self.data, self.spec.space, self.positions, self.ranks)

    @cached_property
    def hyperparameters(self) -> pd.DataFrame:
        """Mean, sd and 95% interval of the log-likelihood and, on the sphere, of ω, τ, λ, 1/λ and 1/ω."""
        return scalar_table(self.draws.scalars)

    @cached_property
    def criteria(self) -> Criteria:
        """DIC, WAIC, accuracy, APRE, geometric mean probability and the held-out log score."""
        votes, logliks = self.data.votes, self.draws.scalars["loglik"]
        seen = self.spec.training_votes(votes) != 0
        count = len(logliks) * len(self.draws.snapshot_draws)
        return compute_criteria(self.data, seen, logliks, self.snapshot_logliks(votes), count)

    def snapshot_logliks(self, votes: Array) -> Iterator[Array]:
        """The log chance of each of `votes` at each snapshot, chain after chain, one matrix at a time."""
        cell_logliks = chain_type(self.spec.space).cell_logliks
        for chain, snapshot in np.ndindex(len(self.draws.positions), len(self.draws.snapshot_draws)):
            parameters = {name: values[chain, snapshot] for name, values in self.draws.roll_calls.items()}
            positions = self.draws.positions[chain, self.draws.snapshot_draws[snapshot]]
            yield cell_logliks(votes, positions, parameters)
