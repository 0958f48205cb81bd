"""How two sets of estimates differ, in tables and in words: two fits, or one fit under two priors."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.shifts import rank_change_intervals
from spherefa_core.analysis.criteria.differences import TITLES, fit_differences, judge
from spherefa_core.analysis.posterior.caveats import doubt_about
from spherefa_core.analysis.posterior.estimates import ESTIMATE, INTERVAL, rank_draws
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.errors import InputError
from spherefa_core.geometries import all_variants, find_scalar
from spherefa_core.plotting import Plotted
from spherefa_core.text import counted, listed, rounded
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS

NOTABLE_SHIFT = 0.5  # posterior standard deviations
_FEWEST_SHARED = 3
_MOST_NAMED = 9
_RANKS = ["rank", "rank_low", "rank_high"]


def legislator_changes(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Both tables' estimates for the legislators they share, with the suffixes `_a` and `_b`.

    `dim1_shift` and so on count the first table's standard deviations. `rank_clear` marks a rank
    that has left the first table's interval.
    """
    shared = ["id", *(name for name in second if ESTIMATE.fullmatch(str(name)) and name in first)]
    table = first[[*LEGISLATOR_COLUMNS[1:], *shared]].merge(second[shared], on="id", suffixes=("_a", "_b"))
    for axis in shared_axes(table):
        table[f"{axis}_shift"] = (table[f"{axis}_b"] - table[f"{axis}_a"]) / table[f"{axis}_sd_a"]
    table["rank_change"] = table["rank_b"] - table["rank_a"]
    table["rank_clear"] = ~table["rank_b"].between(table["rank_low_a"], table["rank_high_a"])
    return table


def shared_axes(changes: pd.DataFrame) -> list[str]:
    return [name.removesuffix("_sd_a") for name in changes if name.endswith("_sd_a")]


def hyperparameter_changes(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """A row for each hyperparameter that either has. `shift` counts the first's standard deviations."""
    table = first.add_suffix("_a").join(second.add_suffix("_b"), how="outer")
    shown = dict.fromkeys(each.name for model in all_variants() for each in model.shown)
    table = table.loc[[name for name in shown if name in table.index]]
    return table.assign(shift=(table["mean_b"] - table["mean_a"]) / table["sd_a"])


def describe_changes(hyperparameters: pd.DataFrame, legislators: pd.DataFrame) -> list[str]:
    """Sentences on the ranking, the positions and the hyperparameters, in that order."""
    clear, largest = int(legislators["rank_clear"].sum()), int(legislators["rank_change"].abs().max())
    moves = f"nobody moves more than {counted(largest, 'place')}" if largest else "nobody changes place"
    if clear:
        ranking = (
            f"The ranking changes: {clear} of {len(legislators)} legislators "
            f"{'leaves' if clear == 1 else 'leave'} their 95% rank interval, "
            f"and the biggest move is {counted(largest, 'place')}. {_name_movers(legislators)}"
        )
    else:
        ranking = f"The ranking holds: {moves}, and nobody leaves their 95% interval."
    shifts = legislators[[f"{axis}_shift" for axis in shared_axes(legislators)]].to_numpy()
    typical = float(np.sqrt(np.mean(shifts**2, axis=0)).max())
    positions = (
        f"Positions {'shift' if typical >= NOTABLE_SHIFT else 'stay put'}: "
        f"the typical move is {typical:.2f} times their own uncertainty (one posterior sd)."
    )
    return [ranking, positions, *_describe_hyperparameters(hyperparameters.dropna(subset="shift"))]


def _name_movers(legislators: pd.DataFrame) -> str:
    movers = legislators[legislators["rank_clear"]].sort_values("rank_change", key=abs, ascending=False)
    moves = [f"{row.name.partition(',')[0]} ({row.rank_a} to {row.rank_b})" for row in movers.itertuples()]
    return f"{'That is' if len(moves) == 1 else 'They are'} {listed(moves, _MOST_NAMED)}."


def _describe_hyperparameters(table: pd.DataFrame) -> list[str]:
    symbols = {name: find_scalar(name).symbol for name in table.index}
    moved = table[table["shift"].abs() >= NOTABLE_SHIFT]
    if moved.empty:
        subject = f"{listed(list(symbols.values()))} {'each move' if len(table) > 1 else 'moves'}"
        return [] if table.empty else [f"{subject} by less than {NOTABLE_SHIFT} sd."]
    return [
        f"{symbols[name]} {'rises' if row['shift'] > 0 else 'falls'} "
        f"from {rounded(row['mean_a'])} to {rounded(row['mean_b'])} ({abs(row['shift']):.1f} sd)."
        for name, row in moved.iterrows()
    ]


@dataclass(frozen=True, eq=False)
class Contrast(Plotted):
    """Fit B against fit A. `cautions` say what the verdict cannot vouch for."""

    hyperparameters: pd.DataFrame
    legislators: pd.DataFrame
    standardised: bool
    rank_correlation: float
    dic_difference: tuple[float, float] | None  # B less A, and its error; None if they saw other votes
    verdict: list[str]
    cautions: list[str]
    differences: pd.DataFrame | None  # in WAIC and the held-out score, likewise
    fits: tuple[Posterior, Posterior] = field(repr=False)

    @property
    def what_differs(self) -> str:
        """How the two fits were set up differently."""
        a, b = map(_set_up, self.fits)
        same_model = self.fits[0].spec.geometry == self.fits[1].spec.geometry
        names = [name for name in a if a[name] != b[name] and (same_model or name != "priors")]
        if not names:
            return "The two fits have the same votes, model, priors and seed, so they differ by chance alone."
        parts = listed([f"{name} ({a[name]} against {b[name]})" for name in names], len(names))
        blame = " So this is no test of the priors." if {"votes", "model", "K"} & set(names) else ""
        return f"Fits A and B differ in their {parts}.{blame}"


def _set_up(fit: Posterior) -> dict[str, object]:
    spec = fit.spec
    return {
        "votes": _Votes(
            fit.data.digest, f"{fit.data.name}, {len(fit.data.votes)} × {fit.data.votes.shape[1]}"
        ),
        "model": spec.model.phrase,
        "K": spec.dim,
        "priors": spec.priors_in_words,
        "share held out": f"{spec.holdout:.0%}",
        "seed": spec.seed,
    }


@dataclass(frozen=True)
class _Votes:
    digest: str
    description: str = field(compare=False)

    def __str__(self) -> str:
        return self.description


def contrast_fits(first: Posterior, second: Posterior) -> Contrast:
    """Flat space has no unit of its own, so where either fit is flat the positions are standardised."""
    first, second = first.in_one_period(), second.in_one_period()
    shared = first.legislators["id"][first.legislators["id"].isin(second.legislators["id"])]
    if len(shared) < _FEWEST_SHARED:
        raise InputError(
            f"These fits have {counted(len(shared), 'legislator')} in common, by id, and a comparison "
            f"needs {_FEWEST_SHARED}. Choose two fits of the same chamber."
        )
    space = first.spec.space
    standardised = not (space.unit and space is second.spec.space)
    tables = [_comparable(fit, shared, standardised) for fit in (first, second)]
    tables[1] = _facing(tables[0], tables[1])
    if not standardised:  # someone on the seam may be at π in one fit and at -π in the other
        laps = np.round((tables[1]["dim1"] - tables[0]["dim1"]).to_numpy() / space.lap)
        tables[1][["dim1", "dim1_low", "dim1_high"]] -= space.lap * laps[:, None]
    legislators = legislator_changes(tables[0], tables[1]).assign(
        **rank_change_intervals(first, second, shared)
    )
    hyperparameters = hyperparameter_changes(first.hyperparameters, second.hyperparameters)
    seen = [fit.spec.training_votes(fit.data.votes) for fit in (first, second)]
    difference = differences = None
    if np.array_equal(seen[0], seen[1]):
        a, b = first.criteria, second.criteria
        difference = b.dic - a.dic, float(np.hypot(a.dic_se, b.dic_se))
        differences = fit_differences(first, second)
    cautions = list(filter(None, (doubt_about(first, "Fit A"), doubt_about(second, "Fit B"))))
    if len(shared) < max(len(first.legislators), len(second.legislators)):
        cautions.append(
            f"Only the {len(shared)} legislators in both fits are compared, ranked among themselves."
        )
    correlation = float(legislators["rank_a"].corr(legislators["rank_b"]))
    verdict = describe_changes(hyperparameters, legislators)
    verdict += [*_describe_scores(differences), _describe_dic(difference)]
    tables_and_figures = hyperparameters, legislators, standardised, correlation, difference
    return Contrast(*tables_and_figures, verdict, cautions, differences, (first, second))


def _comparable(fit: Posterior, shared: pd.Series, standardised: bool) -> pd.DataFrame:
    """The shared legislators, in the order of `shared`."""
    rows = pd.Index(fit.legislators["id"]).get_indexer(shared)
    table = fit.legislators.iloc[rows].reset_index(drop=True)
    if len(rows) < len(fit.legislators):
        ranks = rank_draws(fit.positions[:, rows, :1])
        table[_RANKS] = np.quantile(ranks, (0.5, *INTERVAL), axis=0, method="inverted_cdf").T
    if standardised:
        for axis in (f"dim{number + 1}" for number in range(fit.spec.dim)):
            centre, spread = table[axis].mean(), table[axis].std()
            located = [axis, f"{axis}_low", f"{axis}_high"]
            table[located] = (table[located] - centre) / spread
            table[f"{axis}_sd"] /= spread
    return table


def _facing(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """The second table, mirrored on each axis where it runs against the first: the votes leave signs free."""
    second = second.copy()
    for axis in (name for name in first.filter(regex=r"^dim\d+$") if name in second):
        if first[axis].cov(second[axis]) < 0:
            second[[axis, f"{axis}_low", f"{axis}_high"]] = -second[
                [axis, f"{axis}_high", f"{axis}_low"]
            ].to_numpy()
            if axis == "dim1":
                second[_RANKS] = len(second) + 1 - second[["rank", "rank_high", "rank_low"]].to_numpy()
    return second


def _describe_dic(difference: tuple[float, float] | None) -> str:
    if difference is None:
        return "The fits saw different votes, so their DICs cannot be compared."
    gap, error = difference
    if not judge(gap, error, 0, 0):
        return f"DIC is too close to call: the gap is {abs(gap):,.0f} ± {error:,.0f}."
    higher = f"higher in fit {'B' if gap > 0 else 'A'}, by {abs(gap):,.0f} ± {error:,.0f}"
    return f"DIC is {higher}, but it depends heavily on the priors and does not say which predicts better."


def _describe_scores(differences: pd.DataFrame | None) -> list[str]:
    if differences is None:
        return []
    return [
        f"{TITLES[str(name)]}: fit {'B' if row['difference'] > 0 else 'A'} leads by "
        f"{abs(row['difference']):,.0f}"
        f"{'' if row['clear'] else ', which is too close to call'} (standard error over roll calls "
        f"{row['clustered_se']:,.0f}, Monte Carlo error {row['mc_error']:,.0f})."
        for name, row in differences.drop("grouped_waic").iterrows()
    ]
