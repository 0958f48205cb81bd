"""The `plot` of each public object. Every method returns a Plotly figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, get_args

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.chamber.horseshoe import find_horseshoe
from spherefa_core.analysis.chamber.placement import placed_table
from spherefa_core.analysis.chamber.quantities import pivot_table
from spherefa_core.analysis.chamber.ranks import nokken_poole_ranks, rank_moves, shape_names
from spherefa_core.analysis.chamber.roll_call_tables import find_roll_call, roll_call_table
from spherefa_core.analysis.chamber.shifts import furthest_movers, shift_table
from spherefa_core.analysis.criteria.leads import Contributions
from spherefa_core.analysis.criteria.predictive import predictive_checks
from spherefa_core.analysis.criteria.robustness import finalists, first_priors
from spherefa_core.analysis.posterior.caveats import marks_of
from spherefa_core.analysis.posterior.nested_spheres import KINDS, fit_nested_spheres
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.analysis.posterior.recovery import recovery
from spherefa_core.analysis.posterior.views import axis_view, nested_view
from spherefa_core.analysis.sensitivity.contrast import Contrast, legislator_changes
from spherefa_core.analysis.sensitivity.power_scaling import power_scaling_table
from spherefa_core.analysis.sensitivity.reweighting import hyperparameter_draws, reweighter_of
from spherefa_core.errors import InputError, checked_number
from spherefa_core.figures.atlas import AtlasPlots
from spherefa_core.figures.careers import careers_figure, party_medians_figure
from spherefa_core.figures.chamber import members
from spherefa_core.figures.chamber.checks import checks_figure
from spherefa_core.figures.chamber.horseshoe import horseshoe_figure
from spherefa_core.figures.chamber.parties import parties_figure, pivot_figure
from spherefa_core.figures.chamber.roll_calls import cuts_figure, roll_call_figure
from spherefa_core.figures.comparison import criterion_figure, leads_figure, nested_spheres_figure
from spherefa_core.figures.details import with_details
from spherefa_core.figures.positions.globe import globe_figure, map_figure
from spherefa_core.figures.positions.layers import Uncertainty, roll_call_layer
from spherefa_core.figures.positions.moving import moving_figure
from spherefa_core.figures.priors import sensitivity
from spherefa_core.figures.priors.accessor import PriorPlots
from spherefa_core.figures.priors.hyperparameters import hyperparameter_figure
from spherefa_core.figures.ranks import rank_figure
from spherefa_core.figures.readings import readings_figure
from spherefa_core.figures.recovery import recovery_figure
from spherefa_core.figures.roll_calls import roll_calls_figure
from spherefa_core.figures.theme import marked
from spherefa_core.figures.traces import fit_traces_figure
from spherefa_core.figures.votes import vote_matrix_figure
from spherefa_core.geometries import USUAL_GEOMETRIES
from spherefa_core.model.priors import Priors
from spherefa_core.storage.atlas import Atlas
from spherefa_core.votes.rollcalls import RollCalls


def plots_of(record: RollCalls | Priors | Contrast | Atlas) -> Any:
    if isinstance(record, Atlas):
        return AtlasPlots(record)
    if isinstance(record, RollCalls):
        return VotesPlots(record)
    return PriorPlots(record) if isinstance(record, Priors) else ContrastPlots(record)


def _marked(figure: go.Figure, *fits: Posterior, caveat: str = "") -> go.Figure:
    return marked(figure, marks_of(*fits) + [caveat] * bool(caveat))


@dataclass(frozen=True)
class VotesPlots:
    _data: RollCalls

    def matrix(self) -> go.Figure:
        """Every vote, sorted so that blocs appear."""
        return vote_matrix_figure(self._data)


@dataclass(frozen=True)
class FitPlots:
    """A legislator is given by id or name, and a roll call by id or by words that only it has."""

    _whole: Posterior

    @property
    def _fit(self) -> Posterior:
        return self._whole.in_one_period()

    def _rows(self, legislators: str | Sequence[str]) -> list[int]:
        """By default those who moved furthest."""
        fit = self._whole
        return [fit.data.find_legislator(each) for each in np.atleast_1d(legislators)] or furthest_movers(fit)

    def careers(self, legislators: str | Sequence[str] = (), *, axis: int = 1) -> go.Figure:
        """Over time: their positions with 95% bands. By default those who moved furthest."""
        fit = self._whole
        if not fit.data.over_time:
            raise InputError("This fit has one period. Give load() periods, and ask the fit of all of them.")
        axis = checked_number("axis", axis, int, 1, fit.spec.dim)
        return _marked(careers_figure(fit, self._rows(legislators), axis), fit)

    def globe(
        self,
        *,
        highlight: str | Sequence[str] = (),
        roll_call: str | int | None = None,
        uncertainty: Uncertainty = "selection",
        colour_by: str = "party",
        axes: tuple[int, int] | str = (1, 2),
    ) -> go.Figure:
        """The chamber on the sphere, or on the ring for K = 1. A flat fit has no globe, and gives its map.

        `uncertainty` is "selection", "regions", "cloud" or "none". `colour_by` is any column of the
        legislators. `axes` may be "nested", for the closest great sphere. Over time it plays period after
        period, and those in `highlight` leave trails.
        """
        if self._whole.data.over_time and roll_call is None and colour_by == "party":
            return _marked(moving_figure(self._whole, self._rows(highlight)), self._whole)
        return self._chamber(globe_figure, highlight, roll_call, uncertainty, axes, colour_by)

    def map(
        self,
        *,
        highlight: str | Sequence[str] = (),
        roll_call: str | int | None = None,
        uncertainty: Uncertainty = "selection",
        colour_by: str = "party",
        axes: tuple[int, int] | str = (1, 2),
    ) -> go.Figure:
        """The same, laid flat."""
        return self._chamber(map_figure, highlight, roll_call, uncertainty, axes, colour_by)

    def _chamber(
        self, draw: Any, highlight: Any, roll_call: Any, uncertainty: str, axes: Any, colour_by: str
    ) -> go.Figure:
        fit = self._fit
        if uncertainty not in get_args(Uncertainty):
            raise InputError(f"uncertainty is {uncertainty!r}. Choose {', '.join(get_args(Uncertainty))}.")
        if axes == "nested" and fit.spec.dim > 2:
            view = nested_view(fit)
        elif np.shape(axes) == (2,):
            view = axis_view(fit, *axes)
        else:
            raise InputError(
                f'axes is {axes!r}. Give two axes such as (1, 2), or "nested" for K of 3 or more.'
            )
        layer = None if roll_call is None else roll_call_layer(fit, find_roll_call(fit.data, roll_call))
        rows = [fit.data.find_legislator(each) for each in np.atleast_1d(highlight)]
        look = {"highlight": fit.legislators["id"].iloc[rows].to_list(), "uncertainty": uncertainty}
        table = with_details(fit.legislators, fit.data.legislators)
        return _marked(draw(table, view=view, colour_by=colour_by, roll_call=layer, **look), fit)

    def ranks(self, *, placed: bool = False) -> go.Figure:
        """Everyone's rank with its 95% interval. `placed` adds those placed after the fit, hollow."""
        return self._members("rank", "Rank from the left", placed)

    def positions(self, axis: int = 1, *, placed: bool = False) -> go.Figure:
        """Likewise their positions on one axis."""
        axis = checked_number("axis", axis, int, 1, self._fit.spec.dim)
        return self._members(f"dim{axis}", self._fit.spec.space.axis_title.format(axis), placed)

    def _members(self, column: str, title: str, placed: bool) -> go.Figure:
        fit = self._fit
        return _marked(
            members.members_figure(fit.legislators, column, title, placed_table(fit) if placed else None), fit
        )

    def pivot(self, share: float = 0.5, *, side: str = "left", against: Posterior | None = None) -> go.Figure:
        """Who is likeliest to be the pivot, also under another fit of the same legislators."""
        figure = pivot_figure(pivot_table(self._fit, share, side, against), self._fit, against)
        return _marked(figure, self._fit, against or self._fit)

    def parties(self) -> go.Figure:
        """Each party's members and median along the first axis. Over time, the medians alone."""
        if self._whole.data.over_time:
            return _marked(party_medians_figure(self._whole), self._whole)
        return _marked(parties_figure(self._fit), self._fit)

    def cuts(self) -> go.Figure:
        """The cuts of all contested roll calls."""
        return _marked(cuts_figure(self._fit), self._fit)

    def roll_call(self, roll_call: str | int) -> go.Figure:
        """Its chance of a yea along the first axis, with the votes as cast."""
        return _marked(roll_call_figure(self._fit, find_roll_call(self._fit.data, roll_call)), self._fit)

    def roll_calls(self, *, colour_by: str = "mispredicted") -> go.Figure:
        """Every roll call's share of yeas, in order. `colour_by` is any column of the roll calls."""
        return _marked(roll_calls_figure(roll_call_table(self._fit), colour_by=colour_by), self._fit)

    def horseshoe(self) -> go.Figure:
        """Those who most often join the ends against the middle."""
        found = find_horseshoe(self._fit)
        caveat = "" if len(found.sure) else "No roll call clearly sets the ends against the middle"
        return _marked(horseshoe_figure(found), self._fit, caveat=caveat)

    def placed(self) -> go.Figure:
        """The ranks of those who were placed after the fit."""
        if not placed_table(self._fit)["placed"].any():
            raise InputError("Nobody was placed after this fit. The table placed says who was left out.")
        return _marked(members.placed_figure(self._fit), self._fit)

    def shifts(self) -> go.Figure:
        """How far those who were split moved; or over time, those who moved furthest."""
        if shift_table(self._whole).empty:
            raise InputError(
                "Nobody is split in these votes. Give split and split_date to load(), and fit again."
            )
        return _marked(members.shifts_figure(self._whole), self._whole)

    def checks(self) -> go.Figure:
        """The posterior predictive checks."""
        return _marked(checks_figure(predictive_checks(self._fit)), self._fit)

    def traces(self) -> go.Figure:
        """Each chain's log-likelihood and hyperparameters."""
        return _marked(fit_traces_figure(self._whole), self._whole)

    def hyperparameters(self, *, whole_prior: bool = False) -> go.Figure:
        """The hyperparameters' posteriors against their priors."""
        return _marked(hyperparameter_figure(self._whole, whole_prior=whole_prior), self._whole)

    def reweight(self, priors: Priors | str, *, axis: int | None = None) -> go.Figure:
        """The hyperparameters under other priors; or, with `axis`, how far each legislator moves on it."""
        fit = self._whole if axis is None else self._fit
        after = reweighter_of(fit).reweight(priors)
        if axis is None:
            draws = hyperparameter_draws(reweighter_of(fit).scalars, fit.spec.model)
            new = sensitivity.Density("Under the new prior", draws, after.weights.values)
            figure = sensitivity.posteriors_figure([sensitivity.Density("As fitted", draws), new])
        else:
            changes = legislator_changes(reweighter_of(fit).baseline.legislators, after.legislators)
            figure = sensitivity.moves_figure(
                changes, f"dim{checked_number('axis', axis, int, 1, fit.spec.dim)}"
            )
        return _marked(figure, fit, caveat="" if after.trusted else "Reweighting not to be trusted")

    def power_scaling(self) -> go.Figure:
        """Which hyperprior matters most."""
        return _marked(
            sensitivity.power_scaling_figure(power_scaling_table(reweighter_of(self._whole))), self._whole
        )

    def nested_spheres(self) -> go.Figure:
        """Each component's share of the variance."""
        return _marked(
            nested_spheres_figure([fit_nested_spheres(self._fit, kind=kind) for kind in KINDS]), self._fit
        )

    def recovery(self) -> go.Figure:
        """For simulated votes: the estimates against the truth."""
        return _marked(recovery_figure(recovery(self._fit)), self._fit)


@dataclass(frozen=True)
class ContrastPlots:
    _contrast: Contrast

    def ranks(self) -> go.Figure:
        """The second fit's ranks against the first's."""
        return _marked(
            sensitivity.agreement_figure(self._contrast.legislators, "rank", "Rank"), *self._contrast.fits
        )

    def positions(self, axis: int = 1) -> go.Figure:
        """Likewise their positions on one axis."""
        contrast = self._contrast
        axis = checked_number("axis", axis, int, 1, min(fit.spec.dim for fit in contrast.fits))
        quantity = "Standardised position" if contrast.standardised else "Position (radians)"
        return _marked(
            sensitivity.agreement_figure(contrast.legislators, f"dim{axis}", quantity), *contrast.fits
        )

    def rank_changes(self, most: int = 20) -> go.Figure:
        """Those whose rank changes most surely, with 95% intervals."""
        most = checked_number("most", most, int, 1, 10_000)
        return _marked(members.rank_changes_figure(self._contrast.legislators, most), *self._contrast.fits)

    def hyperparameters(self) -> go.Figure:
        """The hyperparameters under each fit that has any."""
        fits = [fit for fit in self._contrast.fits if fit.spec.model.hyperparameters]
        if not fits:
            raise InputError("Neither fit has hyperparameters. Fit the sphere to see ω, τ and λ.")
        return _marked(sensitivity.posteriors_figure(sensitivity.densities_of(*self._contrast.fits)), *fits)


class _Comparison(Protocol):
    @property
    def table(self) -> pd.DataFrame: ...

    @property
    def robustness(self) -> pd.DataFrame: ...

    def fit(self, geometry: str, dim: int) -> Posterior: ...

    def contributions(self, dim: int) -> Contributions: ...


@dataclass(frozen=True)
class ComparisonPlots:
    _comparison: _Comparison

    def leads(self) -> go.Figure:
        """The cross-validated lead at each K, with two standard errors either side."""
        return leads_figure(first_priors(self._comparison.robustness))

    def contributions(self, dim: int = 1) -> go.Figure:
        """The legislators who add most to the lead at this K, or take most from it."""
        best, rival = (
            self._comparison.fit(name, dim) for name in finalists(self._comparison.robustness, dim)
        )
        table = self._comparison.contributions(dim).legislators
        return _marked(members.contributions_figure(table, best.spec.phrase), best, rival)

    def criterion(self, name: str = "dic", *, against: _Comparison | None = None) -> go.Figure:
        """A criterion against K. `against` overlays a comparison of the same votes under other priors.

        `name` is "cv", "dic", "waic", "accuracy" or "heldout_log_score".
        """
        return criterion_figure(self._comparison.table, name, None if against is None else against.table)

    def ranks(self, *, geometries: Sequence[str] = USUAL_GEOMETRIES, nokken_poole: bool = False) -> go.Figure:
        """Ranks with K = 1 under one of two `geometries` against the other: by default circle and line."""
        if np.shape(geometries) != (2,) or geometries[0] == geometries[1]:
            raise InputError(f"geometries is {geometries!r}. Give two, such as ['sphere', 'unfolding'].")
        first, second = (self._comparison.fit(name, 1).in_one_period() for name in geometries)
        scores = nokken_poole_ranks(first.data) if nokken_poole else None
        moves = rank_moves(first.legislators, second.legislators, shape_names(first, second))
        return _marked(rank_figure(moves, nokken_poole=scores), first, second)

    def roll_call(self, roll_call: str | int) -> go.Figure:
        """Its chance of a yea under each model with K = 1, with the votes as cast."""
        names = self._comparison.table.query("dim == 1")["geometry"]
        fits = [self._comparison.fit(name, 1).in_one_period() for name in names]
        return _marked(readings_figure(fits, find_roll_call(fits[0].data, roll_call)), *fits)
