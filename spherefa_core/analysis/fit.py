"""The result of a fit."""

import os
import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from spherefa_core.analysis.criteria.scores import Criteria, compute_criteria
from spherefa_core.analysis.posterior.alignment import in_common_frame
from spherefa_core.analysis.posterior.diagnostics import Diagnostics, describe_orientation, diagnose
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import legislator_table, rank_draws, scalar_table
from spherefa_core.analysis.posterior.modes import Weight, chain_groups, mode_differences, weigh_groups
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.samplers.chain import chain_type
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.rollcalls import RollCalls

if TYPE_CHECKING:
    from spherefa_core.analysis.criteria.predictive import Checks
    from spherefa_core.analysis.posterior.nested_spheres import NestedSpheres
    from spherefa_core.analysis.posterior.recovery import Recovery
    from spherefa_core.analysis.sensitivity.contrast import Contrast
    from spherefa_core.analysis.sensitivity.reweighting import Reweighted, Reweighter
    from spherefa_core.figures.accessors import FitPlots
    from spherefa_core.model.priors import SpherePriors


def _later(name: str) -> Any:
    """Code that is built on `Fit`, and so is imported only when it is used."""
    return pkgutil.resolve_name(f"spherefa_core.{name}")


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
    weight: Weight = field(default=Weight(1.0, 1.0, 1.0), kw_only=True)  # below 1 for one of several `modes`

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
    def frame(self) -> str:
        """ "common", or for a spherical fit in the paper's frame "prior"."""
        return "prior" if self.spec.space.is_round and self.draws.unturned is None else "common"

    def in_frame(self, frame: str) -> "Fit":
        """The same fit in the "common" frame, or in the "prior" frame that the paper reports.

        The votes do not say which way the whole chamber faces. The common frame takes that turning out of
        every draw; in the prior's it is part of every interval. Flat space has only the one frame.
        """
        if frame not in ("common", "prior"):
            raise InputError(f'There is no frame {frame!r}. Choose "common" or "prior".')
        return self if frame == self.frame or not self.spec.space.is_round else self._in_other_frame

    @cached_property
    def _in_other_frame(self) -> "Fit":
        other = replace(self, draws=self.draws.unturned or in_common_frame(self.draws, self.data, self.spec))
        vars(other).update({name: vars(self)[name] for name in ("criteria",) if name in vars(self)})
        return other

    @cached_property
    def orientation(self) -> str:
        """In words: whether the orientation, which the paper's frame depends on, has converged."""
        turns = self.in_frame("common").draws.turns
        return "" if turns is None else describe_orientation(turns)

    @cached_property
    def modes(self) -> tuple["Fit", ...]:
        """A fit of the chains in each mode, with its `weight`, the heaviest first. Weighing takes seconds."""
        groups = chain_groups(self.draws, self.spec) if self.diagnostics.chains_disagree else []
        if len(groups) < 2:
            return (self,)
        weights = weigh_groups(self.draws, groups, self.spec.training_votes(self.data.votes), self.spec)
        fits = (
            replace(
                self,
                spec=replace(self.spec, chains=len(chains), restarts=()),
                draws=self.draws.select(chains),
                weight=weight,
            )
            for chains, weight in zip(groups, weights, strict=True)
        )
        return tuple(sorted(fits, key=lambda mode: -np.nan_to_num(mode.weight.share)))

    @cached_property
    def mode_differences(self) -> pd.DataFrame:
        """The legislators whom the `modes` place differently, with their rank and position in each."""
        return mode_differences([mode.legislators for mode in self.modes], self.spec.dim)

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

    @cached_property
    def chamber(self) -> pd.DataFrame:
        """Medians, pivots, gaps, overlaps and spreads of the chamber and its parties, with 95% intervals."""
        return _later("analysis.chamber.quantities:chamber_table")(self)

    def pivot(self, share: float = 0.5, *, side: str = "left") -> pd.Series:
        """By name, in the fit's order: the chance of holding rank ⌈share × I⌉, counted from `side`.

        Example:
            >>> result.pivot(3 / 5).nlargest(3)  # who completes a filibuster-proof coalition of the left
        """
        return _later("analysis.chamber.quantities:pivot_chances")(self, share, side)

    @cached_property
    def placed(self) -> pd.DataFrame:
        """Those whom the absence rule left out, placed after the fit if they cast enough votes."""
        return _later("analysis.chamber.placement:placed_table")(self)

    @cached_property
    def shifts(self) -> pd.DataFrame:
        """How far those named in `load(split=…)` moved on the first axis, relative to all the others."""
        return _later("analysis.chamber.shifts:shift_table")(self)

    @cached_property
    def checks(self) -> "Checks":
        """Posterior predictive checks: the real votes against votes drawn from the fitted model."""
        return _later("analysis.criteria.predictive:predictive_checks")(self)

    def contrast(self, other: "Fit") -> "Contrast":
        """How `other` differs from this fit: another prior, geometry or topic. Matches legislators by id."""
        return _later("analysis.sensitivity.contrast:contrast_fits")(self, other)

    def reweight(self, priors: "SpherePriors | str") -> "Reweighted":
        """A spherical fit's estimates under other hyperpriors, with no new fit. Read `problem` first."""
        return self._reweighter.reweight(FitSpec(priors=priors).priors)  # type: ignore[arg-type]

    def power_scaling(self) -> pd.DataFrame:
        """How much each estimate owes to each hyperprior and to the votes (Kallioinen et al. 2023)."""
        return _later("analysis.sensitivity.power_scaling:power_scaling_table")(self._reweighter)

    @cached_property
    def _reweighter(self) -> "Reweighter":
        return _later("analysis.sensitivity.reweighting:Reweighter")(self)

    def nested_spheres(self, kind: str = "great") -> "NestedSpheres":
        """Principal nested spheres, "great" or "small", of a spherical fit's mean positions."""
        return _later("analysis.posterior.nested_spheres:fit_nested_spheres")(self, kind=kind)

    def recovery(self) -> "Recovery":
        """For simulated votes: the estimates against the true positions."""
        return _later("analysis.posterior.recovery:recovery")(self)

    @property
    def plot(self) -> "FitPlots":
        """Plotly figures, such as `plot.globe()`, `plot.ranks()` and `plot.traces()`."""
        return _later("figures.accessors:FitPlots")(self)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML file with the verdict, figures, tables, methods and code. It opens offline."""
        _later("reporting.report:write_report")(self, path)

    def _repr_html_(self) -> str:
        return _later("reporting.report:notebook_html")(self)

    def snapshot_logliks(self, votes: Array) -> Iterator[Array]:
        """The log chance of each of `votes` at each snapshot, chain after chain, one matrix at a time."""
        for chain, snapshot in np.ndindex(len(self.draws.positions), len(self.draws.snapshot_draws)):
            parameters = {name: values[chain, snapshot] for name, values in self.draws.roll_calls.items()}
            positions = self.draws.positions[chain, self.draws.snapshot_draws[snapshot]]
            yield self._cell_logliks(votes, positions, parameters)

    def _cell_logliks(self, votes: Array, positions: Array, roll_calls: dict[str, Array]) -> Array:
        return chain_type(self.spec.space).cell_logliks(votes, positions, roll_calls)
