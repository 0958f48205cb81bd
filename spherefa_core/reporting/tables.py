"""Tables for reading: plain headings, and estimates with intervals, rounded to what those support."""

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.quantities import SHARES, chamber_table
from spherefa_core.analysis.chamber.seats import pivots_of
from spherefa_core.analysis.criteria.differences import TITLES as CRITERION_TITLES
from spherefa_core.analysis.posterior.diagnostics import Diagnostics
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.analysis.posterior.recovery import Recovery
from spherefa_core.geometries import MODELS, Model
from spherefa_core.reporting.rounding import to_error, with_interval
from spherefa_core.text import chance_words
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS
from spherefa_core.votes.seating import PERIOD

_QUANTITIES = {
    "median": "Median",
    "filibuster_pivot_from_left": "Filibuster pivot (3/5), from the left",
    "filibuster_pivot_from_right": "Filibuster pivot (3/5), from the right",
    "veto_pivot_from_left": "Veto pivot (2/3), from the left",
    "veto_pivot_from_right": "Veto pivot (2/3), from the right",
    "circular_variance": "Circular variance",
    "variance": "Variance",
    "gap": "Gap between medians",
    "overlap": "Overlap",
}
ESTIMATE = "Estimate (95% interval)"


def _estimates(table: pd.DataFrame, column: str) -> list[str]:
    rows = table[[column, f"{column}_low", f"{column}_high"]].to_numpy(float, na_value=float("nan"))
    words = "{:.0f} ({:.0f} to {:.0f})".format if column.startswith("rank") else with_interval
    return ["" if pd.isna(row[0]) else words(*row).replace("-", "−") for row in rows]


def _people(table: pd.DataFrame) -> pd.DataFrame:
    filled = [name for name in ("name", "party", "state") if (table[name] != "").any()]
    return table[filled].rename(columns=str.capitalize)


def legislator_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Of `Fit.legislators`, from left to right."""
    over_time = PERIOD in table.columns[: len(LEGISLATOR_COLUMNS) + 1]
    periods = pd.factorize(table[PERIOD])[0] if over_time else np.zeros(len(table))
    table = table.iloc[np.lexsort((table["dim1"], table["rank"], periods))]
    when = {"Period": table[PERIOD].astype("str")} if over_time else {}
    shown = _people(table).assign(**when, Rank=_estimates(table, "rank"))
    for axis in table.filter(regex=r"^dim\d+$"):
        shown[f"Axis {axis.removeprefix('dim')}"] = _estimates(table, axis)
    return shown


def placed_rows(placed: pd.DataFrame) -> pd.DataFrame:
    return legislator_rows(placed).assign(Votes=placed["votes"], Note=placed["note"])


def chamber_rows(fit: Posterior, other: Posterior | None = None) -> pd.DataFrame:
    """`other` adds its column. The two have different units, so only overlaps compare directly."""
    cells = _chamber_cells(fit)
    shown = pd.DataFrame(list(cells), columns=["Of", "Quantity"])
    meant = ~shown["Quantity"].str.partition("_")[0].isin(SHARES.keys() - pivots_of(fit.data))
    if other is None:
        return shown.assign(**{ESTIMATE: list(cells.values())}).replace({"Quantity": _QUANTITIES})[meant]
    theirs, spread = _chamber_cells(other), {fit.spec.space.spread_name: other.spec.space.spread_name}
    shown[fit.spec.title] = list(cells.values())
    shown[other.spec.title] = [
        theirs.get((whose, spread.get(quantity, quantity)), "") for whose, quantity in cells
    ]
    spreads = {own: "Circular variance, or flat variance" for own in spread if own != spread[own]}
    return shown.replace({"Quantity": _QUANTITIES | spreads})[meant]


def _chamber_cells(fit: Posterior) -> dict[tuple[str, str], str]:
    return {
        (
            " and ".join(sorted(filter(None, (row.party, row.other_party)))) or "The whole chamber",
            row.quantity,
        ): (with_interval(row.mean, row.low, row.high, percent=row.quantity == "overlap"))
        for row in chamber_table(fit).itertuples()
    }


def pivot_rows(table: pd.DataFrame, fit: Posterior, other: Posterior | None = None) -> pd.DataFrame:
    """Of a `pivot_table`."""
    if other is None:
        return _people(table).assign(Chance=table["chance"].map(chance_words))
    shown = _people(table)[["Name"]]
    for source, column in ((fit, "chance"), (other, "other_chance")):
        shown[source.spec.title.partition(",")[0]] = table[column].map(chance_words)
    return shown


def shift_rows(shifts: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "Shift": _estimates(shifts, "shift"),
        "Chance that it is to the right": shifts["chance_right"].map(chance_words),
        "Rank before": shifts["rank_before"],
        "Rank after": shifts["rank_after"],
    }
    if "period_before" in shifts:
        columns = {
            "From": shifts["period_before"].astype("str"),
            "To": shifts["period_after"].astype("str"),
            **columns,
        }
    else:
        columns |= {"Votes before": shifts["votes_before"], "Votes after": shifts["votes_after"]}
    return _people(shifts).assign(**columns)


def topic_rows(changes: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "All votes": changes["rank_a"],
        "The topic": changes["rank_b"],
        "Change": _estimates(changes, "rank_change"),
        "Chance right": changes["chance_right"].map(chance_words),
    }
    return _people(changes).assign(**columns)


def score_rows(fit: Posterior) -> pd.DataFrame:
    criteria = fit.criteria
    scores = {
        **({"Cross-validated log score": (cv.score, cv.mc_error)} if (cv := fit.cross_validated) else {}),
        "DIC": (criteria.dic, criteria.dic_se),
        "WAIC": (criteria.waic, criteria.waic_se),
        "WAIC by legislator": (criteria.grouped_waic, criteria.grouped_waic_se),
        "Accuracy (%)": (100 * criteria.accuracy, 100 * criteria.accuracy_se),
    }
    if criteria.heldout_log_score is not None and criteria.heldout_log_score_se is not None:
        scores["Held-out log score"] = (criteria.heldout_log_score, criteria.heldout_log_score_se)
    rows = [(name, to_error(value, error), to_error(error, error)) for name, (value, error) in scores.items()]
    return pd.DataFrame(rows, columns=["Criterion (higher is better)", "Value", "Monte Carlo error"])


def hyperparameter_rows(fit: Posterior) -> pd.DataFrame:
    titles = {"loglik": "Log-likelihood"} | {each.name: each.label for each in fit.spec.model.reported}
    table = fit.hyperparameters[["mean", "low", "high"]]
    rows = [(title, with_interval(*table.loc[name])) for name, title in titles.items()]
    return pd.DataFrame(rows, columns=["Quantity", ESTIMATE])


def convergence_rows(diagnostics: Diagnostics, model: Model) -> pd.DataFrame:
    """With the index of `Diagnostics.table`. Older runs have no tail ESS."""
    table = diagnostics.table
    titles = {each.name: f"{each.title} ({each.symbol})" for each in model.monitored} | {"rank": "Ranks"}
    numbers = {
        "Effective draws": ("ess", ",.0f"),
        "In the tails": ("tail_ess", ",.0f"),
        "R-hat": ("r_hat", ".3f"),
        "Monte Carlo error": ("mc_error", ".2g"),
    }
    columns = {
        "Quantity": [titles.get(name, name.replace("dim", "Positions on axis ")) for name in table.index],
        "Passes": table["passes"].map({True: "Yes", False: "No"}),
        **{
            title: ["–" if pd.isna(value) else format(value, style) for value in table[name]]
            for title, (name, style) in numbers.items()
            if name in table and table[name].count()
        },
        "Slowest legislator": table["worst"],
    }
    return pd.DataFrame(columns, index=table.index)


def recovery_rows(found: Recovery) -> pd.DataFrame:
    axes = found.axes
    columns = {
        "Axis": axes["axis"],
        "Correlation with the truth": axes["correlation"].map("{:.3f}".format),
        "Typical error (root mean square)": axes["rmse"].map("{:.3f}".format),
        "Intervals that hold the truth": [
            f"{row.coverage:.0%} ± {row.coverage_se:.0%}" for row in axes.itertuples()
        ],
    }
    return pd.DataFrame(columns)


def difference_rows(differences: pd.DataFrame) -> pd.DataFrame:
    """Of `Comparison.differences`."""
    errors = {"se": "Standard error", "clustered_se": "By roll call", "mc_error": "Monte Carlo error"}
    largest = differences[list(errors)].max(axis=1)
    return pd.DataFrame(
        {
            "Criterion": differences["criterion"].map(CRITERION_TITLES),
            "Best": differences["best"],
            "Leads": differences["rival"],
            "By": list(map(to_error, differences["difference"], largest)),
            **{
                title: [to_error(error, error) for error in differences[name]]
                for name, title in errors.items()
            },
            "Reading": differences["clear"].map({True: "Clear", False: "Too close to call"}),
        }
    )


def robustness_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Of `Comparison.robustness`."""
    errors, titles = (
        np.hypot(table["se"], table["mc_error"]),
        {name: each.title for name, each in MODELS.items()},
    )
    columns = {
        "Priors": table["priors"],
        "K": table["dim"],
        "Ahead": table["best"].map(titles),
        "By": [
            f"{to_error(lead, error)} ± {to_error(error, error)}"
            for lead, error in zip(table["lead"], errors, strict=True)
        ],
        "Reading": table["winner"].isna().map({True: "A tie", False: "Clear"}),
        "Converged": table["converged"].map({True: "Yes", False: "No"}),
    }
    return pd.DataFrame(columns)
