"""The `plot` of each public object. Every method returns a Plotly figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, get_args

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.chamber.cuts import find_cut, yea_chance_at
from spherefa_core.analysis.chamber.quantities import pivot_table
from spherefa_core.analysis.chamber.ranks import nokken_poole_ranks, rank_moves
from spherefa_core.analysis.chamber.roll_call_tables import ballots, find_roll_call, roll_call_table
from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.hyperparameters import posterior_and_prior
from spherefa_core.analysis.posterior.nested_spheres import KINDS
from spherefa_core.analysis.posterior.views import axis_view, nested_view
from spherefa_core.analysis.sensitivity.contrast import Contrast, legislator_changes
from spherefa_core.analysis.sensitivity.reweighting import hyperparameter_draws
from spherefa_core.errors import InputError, checked_number
from spherefa_core.figures.chamber.checks import checks_figure
from spherefa_core.figures.chamber.members import (
    members_figure,
    placed_figure,
    rank_changes_figure,
    shifts_figure,
)
from spherefa_core.figures.chamber.parties import parties_figure, pivot_figure
from spherefa_core.figures.chamber.roll_calls import cuts_figure, roll_call_figure
from spherefa_core.figures.comparison import criterion_figure, nested_spheres_figure
from spherefa_core.figures.details import with_details
from spherefa_core.figures.positions.globe import globe_figure, map_figure
from spherefa_core.figures.positions.layers import RollCallLayer, Uncertainty
from spherefa_core.figures.priors.hyperparameters import hyperparameter_figure
from spherefa_core.figures.priors.sensitivity import (
    Posterior,
    agreement_figure,
    moves_figure,
    posteriors_figure,
    power_scaling_figure,
)
from spherefa_core.figures.ranks import rank_figure
from spherefa_core.figures.recovery import recovery_figure
from spherefa_core.figures.roll_calls import roll_calls_figure
from spherefa_core.figures.traces import trace_figure
from spherefa_core.figures.votes import vote_matrix_figure
from spherefa_core.geometries import EUCLIDEAN, SPHERE
from spherefa_core.model.priors import SpherePriors
from spherefa_core.votes.rollcalls import RollCalls


def _marked(figure: go.Figure, *fits: Fit, caveat: str = "") -> go.Figure:
    """A figure travels without its verdict, so it carries its own warnings."""
    caveats = ["Simulated data"] * any(fit.data.truth is not None for fit in fits)
    caveats += ["Not converged"] * (not all(fit.converged for fit in fits)) + [caveat] * bool(caveat)
    if caveats:
        corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "bottom"}
        figure.add_annotation(text=" · ".join(caveats), showarrow=False, opacity=0.7, **corner)
    return figure


@dataclass(frozen=True)
class VotesPlots:
    _data: RollCalls

    def matrix(self) -> go.Figure:
        """Every vote, sorted so that blocs appear."""
        return vote_matrix_figure(self._data)


@dataclass(frozen=True)
class FitPlots:
    """A legislator is given by id or name, and a roll call by id or by words that only it has."""

    _fit: Fit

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
        legislators. `axes` may be "nested", for the closest great sphere.
        """
        draw = globe_figure if self._fit.spec.space.is_round else map_figure
        return self._chamber(draw, highlight, roll_call, uncertainty, axes, colour_by)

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
        fit, layer = self._fit, None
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
        if roll_call is not None:
            column = find_roll_call(fit.data, roll_call)
            layer = RollCallLayer(
                find_cut(fit, column), ballots(fit, column), partial(yea_chance_at, fit, column)
            )
        rows = [fit.data.find_legislator(each) for each in np.atleast_1d(highlight)]
        ids = fit.legislators["id"].iloc[rows].to_list()
        return _marked(
            draw(
                with_details(fit.legislators, fit.data.legislators),
                colour_by=colour_by,
                view=view,
                highlight=ids,
                uncertainty=uncertainty,
                roll_call=layer,
            ),
            fit,
        )

    def ranks(self, *, placed: bool = False) -> go.Figure:
        """Everyone's rank with its 95% interval. `placed` adds those placed after the fit, hollow."""
        return self._members("rank", "Rank from the left", placed)

    def positions(self, axis: int = 1, *, placed: bool = False) -> go.Figure:
        """Likewise their positions on one axis."""
        axis = checked_number("axis", axis, int, 1, self._fit.spec.dim)
        return self._members(f"dim{axis}", self._fit.spec.space.axis_title.format(axis), placed)

    def _members(self, column: str, title: str, placed: bool) -> go.Figure:
        fit = self._fit
        return _marked(members_figure(fit.legislators, column, title, fit.placed if placed else None), fit)

    def pivot(self, share: float = 0.5, *, side: str = "left", against: Fit | None = None) -> go.Figure:
        """Who is likeliest to be the pivot, also under another fit of the same legislators."""
        figure = pivot_figure(pivot_table(self._fit, share, side, against), self._fit, against)
        return _marked(figure, self._fit, against or self._fit)

    def parties(self) -> go.Figure:
        """Each party's members and median along the first axis."""
        return _marked(parties_figure(self._fit), self._fit)

    def cuts(self) -> go.Figure:
        """The cuts of all contested roll calls."""
        return _marked(cuts_figure(self._fit), self._fit)

    def roll_call(self, roll_call: str | int) -> go.Figure:
        """Its chance of a yea along the first axis, with the votes as cast."""
        return _marked(roll_call_figure(self._fit, find_roll_call(self._fit.data, roll_call)), self._fit)

    def roll_calls(self, *, colour_by: str = "mispredicted") -> go.Figure:
        """Every roll call's share of yeas, in order. `colour_by` is any column of the roll calls."""
        table = with_details(roll_call_table(self._fit), self._fit.data.roll_calls)
        return _marked(roll_calls_figure(table, colour_by=colour_by), self._fit)

    def placed(self) -> go.Figure:
        """The ranks of those who were placed after the fit."""
        if not self._fit.placed["placed"].any():
            raise InputError("Nobody was placed after this fit. The table placed says who was left out.")
        return _marked(placed_figure(self._fit), self._fit)

    def shifts(self) -> go.Figure:
        """How far those who were split moved."""
        if self._fit.shifts.empty:
            raise InputError(
                "Nobody is split in these votes. Give split and split_date to load(), and fit again."
            )
        return _marked(shifts_figure(self._fit), self._fit)

    def checks(self) -> go.Figure:
        """The posterior predictive checks."""
        return _marked(checks_figure(self._fit.checks), self._fit)

    def traces(self) -> go.Figure:
        """Each chain's log-likelihood and hyperparameters."""
        fit = self._fit
        return _marked(
            trace_figure(fit.draws.scalars, skipped=0 if fit.status == "warmup" else fit.discarded), fit
        )

    def hyperparameters(self, *, whole_prior: bool = False) -> go.Figure:
        """The posteriors of ω, τ, 1/λ and 1/ω against their priors."""
        return _marked(
            hyperparameter_figure(posterior_and_prior(self._fit), whole_prior=whole_prior), self._fit
        )

    def reweight(self, priors: SpherePriors | str, *, axis: int | None = None) -> go.Figure:
        """The hyperparameters under other priors; or, with `axis`, how far each legislator moves on it."""
        fit, after = self._fit, self._fit.reweight(priors)
        if axis is None:
            draws = hyperparameter_draws(fit._reweighter.scalars)
            new = Posterior("Under the new prior", draws, after.weights.values)
            figure = posteriors_figure([Posterior("As fitted", draws), new])
        else:
            changes = legislator_changes(fit._reweighter.baseline.legislators, after.legislators)
            figure = moves_figure(changes, f"dim{checked_number('axis', axis, int, 1, fit.spec.dim)}")
        return _marked(figure, fit, caveat="" if after.trusted else "Reweighting not to be trusted")

    def power_scaling(self) -> go.Figure:
        """Which hyperprior matters most."""
        return _marked(power_scaling_figure(self._fit.power_scaling()), self._fit)

    def nested_spheres(self) -> go.Figure:
        """Each component's share of the variance."""
        return _marked(nested_spheres_figure([self._fit.nested_spheres(kind) for kind in KINDS]), self._fit)

    def recovery(self) -> go.Figure:
        """For simulated votes: the estimates against the truth."""
        return _marked(recovery_figure(self._fit.recovery()), self._fit)


@dataclass(frozen=True)
class ContrastPlots:
    _contrast: Contrast

    def ranks(self) -> go.Figure:
        """The second fit's ranks against the first's."""
        return _marked(agreement_figure(self._contrast.legislators, "rank", "Rank"), *self._contrast.fits)

    def positions(self, axis: int = 1) -> go.Figure:
        """Likewise their positions on one axis."""
        contrast = self._contrast
        axis = checked_number("axis", axis, int, 1, min(fit.spec.dim for fit in contrast.fits))
        quantity = "Standardised position" if contrast.standardised else "Position (radians)"
        return _marked(agreement_figure(contrast.legislators, f"dim{axis}", quantity), *contrast.fits)

    def rank_changes(self, most: int = 20) -> go.Figure:
        """Those whose rank changes most surely, with 95% intervals."""
        most = checked_number("most", most, int, 1, 10_000)
        return _marked(rank_changes_figure(self._contrast.legislators, most), *self._contrast.fits)

    def hyperparameters(self) -> go.Figure:
        """ω, τ and 1/λ under each spherical fit."""
        fits = {
            f"Fit {name}": fit
            for name, fit in zip("AB", self._contrast.fits, strict=True)
            if fit.spec.space.is_round
        }
        if not fits:
            raise InputError("Flat space has no ω, τ or λ. Fit the sphere to see them.")
        posteriors = [
            Posterior(label, hyperparameter_draws(fit.draws.scalars)) for label, fit in fits.items()
        ]
        return _marked(posteriors_figure(posteriors), *fits.values())


class _Comparison(Protocol):
    @property
    def table(self) -> pd.DataFrame: ...

    def fit(self, geometry: str, dim: int) -> Fit: ...


@dataclass(frozen=True)
class ComparisonPlots:
    _comparison: _Comparison

    def criterion(self, name: str = "dic", *, against: _Comparison | None = None) -> go.Figure:
        """A criterion against K. `against` overlays a comparison of the same votes under other priors.

        `name` is "dic", "waic", "accuracy" or "heldout_log_score".
        """
        return criterion_figure(self._comparison.table, name, None if against is None else against.table)

    def ranks(self, *, nokken_poole: bool = False) -> go.Figure:
        """Ranks on the circle against those on the line."""
        circle, line = (self._comparison.fit(space.name, 1) for space in (SPHERE, EUCLIDEAN))
        scores = nokken_poole_ranks(circle.data) if nokken_poole else None
        return _marked(
            rank_figure(rank_moves(circle.legislators, line.legislators), nokken_poole=scores), circle, line
        )
