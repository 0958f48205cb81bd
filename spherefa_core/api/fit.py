"""The result of a fit: the front door to every analysis, figure and report of its draws."""

import os
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.horseshoe import Horseshoe, find_horseshoe
from spherefa_core.analysis.chamber.placement import placed_table
from spherefa_core.analysis.chamber.quantities import chamber_table, pivot_chances
from spherefa_core.analysis.chamber.roll_call_tables import roll_call_table
from spherefa_core.analysis.chamber.shifts import shift_table
from spherefa_core.analysis.criteria.cross_validation import CrossValidation
from spherefa_core.analysis.criteria.mode_scores import mode_scores
from spherefa_core.analysis.criteria.predictive import Checks, predictive_checks
from spherefa_core.analysis.posterior.alignment import in_common_frame
from spherefa_core.analysis.posterior.diagnostics import describe_orientation
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.analysis.posterior.modes import Weight, mode_differences, weigh_groups
from spherefa_core.analysis.posterior.nested_spheres import NestedSpheres, fit_nested_spheres
from spherefa_core.analysis.posterior.posterior import Posterior, remembered
from spherefa_core.analysis.posterior.recovery import Recovery, recovery
from spherefa_core.analysis.sensitivity.contrast import Contrast, contrast_fits
from spherefa_core.analysis.sensitivity.power_scaling import power_scaling_table
from spherefa_core.analysis.sensitivity.reweighting import Reweighted, reweighter_of
from spherefa_core.api.interrupts import stopping_on_interrupt
from spherefa_core.api.progress_bar import ProgressBar, is_watched
from spherefa_core.errors import InputError
from spherefa_core.inference.cores import available_cores
from spherefa_core.model.priors import Priors
from spherefa_core.storage.validation import validation_of
from spherefa_core.votes.seating import PERIOD

if TYPE_CHECKING:  # Plotly and Jinja are slow to import, so they wait until they are used
    from spherefa_core.figures.accessors import FitPlots


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Posterior):
    """A fit's draws, and all that can be asked of them. Read `diagnostics.message` before its estimates."""

    weight: Weight = field(default=Weight(1.0, 1.0, 1.0), kw_only=True)  # below 1 for one of several `modes`

    def __repr__(self) -> str:
        return f"<Fit of {self.data.name!r}, {self.spec.label}: {self.diagnostics.message}>"

    def in_frame(self, frame: str) -> "Fit":
        """The same fit in the "common" frame, or in the "prior" frame that the paper reports.

        The votes do not say which way the whole chamber faces. The common frame takes that turning out of
        every draw; in the prior's it is part of every interval. Flat space has only the one frame.
        """
        if frame not in ("common", "prior"):
            raise InputError(f'There is no frame {frame!r}. Choose "common" or "prior".')
        return self if frame == self.frame or frame not in self.spec.space.frames else self._in_other_frame

    @property
    def trajectories(self) -> pd.DataFrame:
        """A row for each legislator and `period`, with the columns of `legislators`."""
        if not self.data.over_time:
            self.data.check_periods()
            return self.legislators.assign(**{PERIOD: self.data.periods[0]})
        return self.legislators

    @cached_property
    def _in_other_frame(self) -> "Fit":
        if self.period is not None:
            return self.entire._in_other_frame.at(self.period)
        other = Fit.of(self, draws=self.draws.unturned or in_common_frame(self.draws, self.data, self.spec))
        other.known.pop("diagnostics", None)
        return other

    @cached_property
    def orientation(self) -> str:
        """In words: whether the orientation, which the paper's frame depends on, has converged."""
        turns = self.in_frame("common").draws.turns
        return "" if turns is None else describe_orientation(turns)

    @property
    @remembered
    def modes(self) -> tuple["Fit", ...]:
        """A fit of the chains in each mode, with its `weight`, the heaviest first. Weighing takes seconds."""
        if self.period is not None:
            return tuple(mode.at(self.period) for mode in self.entire.modes)
        groups = Disagreement(self.spec.model, self.draws).modes() if self.diagnostics.chains_disagree else []
        if len(groups) < 2:
            return (self,)
        weights = weigh_groups(self.draws, groups, self.spec.training_votes(self.data.votes), self.spec)
        fits = (
            replace(
                self,
                spec=replace(self.spec, chains=len(chains), restarts=()),
                draws=self.draws.select(chains),
                status="converged" if self.status == "modes" else self.status,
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
    def mode_scores(self) -> pd.DataFrame:
        """The cross-validated score of each of `modes`, and how far it is `behind` the best."""
        return mode_scores([mode.cross_validation for mode in self.modes])

    @property
    @remembered
    def cross_validation(self) -> CrossValidation:
        """How well the model predicts each vote when it is hidden. It takes seconds once, and is stored."""
        if self.whole and self.entire.cross_validation:
            return cast(CrossValidation, self.cross_validated)
        with closing(ProgressBar()) as bar, stopping_on_interrupt() as stop:
            report = bar if is_watched() else lambda progress: None
            found = validation_of(self, cores=available_cores(), stop=stop, report=report)
        if found is None:
            raise KeyboardInterrupt
        return found

    @property
    def roll_calls(self) -> pd.DataFrame:
        """Each roll call's tally, and its `cut` on the first axis and `slope` there, with 95% intervals."""
        return self.by_period(roll_call_table) if self.data.over_time else roll_call_table(self)

    @property
    def horseshoe(self) -> Horseshoe:
        """On the circle or under unfolding: which votes set the ends against the middle, and who joined."""
        return find_horseshoe(self.in_one_period())

    @property
    def chamber(self) -> pd.DataFrame:
        """Medians, pivots, gaps, overlaps and spreads of the chamber and its parties, with 95% intervals."""
        return chamber_table(self)

    def pivot(self, share: float = 0.5, *, side: str = "left") -> pd.Series:
        """By name, in the fit's order: the chance of holding rank ⌈share × I⌉, counted from `side`.

        Example:
            >>> result.pivot(3 / 5).nlargest(3)  # who completes a filibuster-proof coalition of the left
        """
        return pivot_chances(self, share, side)

    @property
    def placed(self) -> pd.DataFrame:
        """Those whom the absence rule left out, placed after the fit if they cast enough votes."""
        return placed_table(self.in_one_period())

    @property
    def shifts(self) -> pd.DataFrame:
        """How far those named in `load(split=…)` moved on the first axis, relative to all the others.

        Over time it has everyone who sat in several periods, from their first to their last.
        """
        return shift_table(self)

    @property
    def checks(self) -> Checks:
        """Posterior predictive checks: the real votes against votes drawn from the fitted model."""
        return predictive_checks(self.in_one_period())

    def contrast(self, other: "Fit") -> Contrast:
        """How `other` differs from this fit: another prior, geometry or topic. Matches legislators by id."""
        return contrast_fits(self, other)

    def reweight(self, priors: Priors | str) -> Reweighted:
        """The estimates under other hyperpriors, with no new fit. Read `problem` first."""
        return reweighter_of(self).reweight(priors)

    def power_scaling(self) -> pd.DataFrame:
        """How much each estimate owes to each hyperprior and to the votes (Kallioinen et al. 2023)."""
        return power_scaling_table(reweighter_of(self))

    def nested_spheres(self, kind: str = "great") -> NestedSpheres:
        """Principal nested spheres, "great" or "small", of a spherical fit's mean positions."""
        return fit_nested_spheres(self.in_one_period(), kind=kind)

    def recovery(self) -> Recovery:
        """For simulated votes: the estimates against the true positions."""
        return recovery(self)

    @property
    def plot(self) -> "FitPlots":
        """Plotly figures, such as `plot.globe()`, `plot.ranks()` and `plot.traces()`."""
        from spherefa_core.figures.accessors import FitPlots

        return FitPlots(self)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML file with the verdict, figures, tables, methods and code. It opens offline."""
        from spherefa_core.reporting.report import write_report

        write_report(self, path)

    def _repr_html_(self) -> str:
        from spherefa_core.reporting.report import notebook_html

        return notebook_html(self)
