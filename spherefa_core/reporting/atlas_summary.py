"""The atlas's tables in words. Every sentence is worked out from the table it describes."""

from collections.abc import Iterable
from itertools import groupby

import pandas as pd

from spherefa_core.analysis.criteria.leads import ERRORS_TO_WIN
from spherefa_core.figures.positions.names import short_names
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.atlas import FLAT, Atlas, senate
from spherefa_core.text import counted, listed, ordinal

_LASTING = 3  # Senates in a row. Among twenty, one or two can win by chance
_NAMED_JOINERS = 2


def describe_arrival(leads: pd.DataFrame) -> str:
    """`leads` is from `Atlas.leads`, with K = 1."""
    shown = leads[leads["beats_flat"] & leads["converged"] & (leads["ends_votes"] > 0)]
    longest = max(_runs(shown["congress"]), key=len, default=[])
    if len(longest) < _LASTING:
        return f"No {_LASTING} Senates in a row clearly show a horseshoe."
    first, last = senate(longest[0]), senate(longest[-1])
    return (
        f"The horseshoe is clear in every Senate from the {ordinal(longest[0])} to the "
        f"{ordinal(longest[-1])} ({first.first_year} to {last.first_year + 1}). In each, the circle or "
        "unfolding finds votes of the ends against the middle, and predicts better than the line."
    )


def describe_leads(leads: pd.DataFrame, dim: int) -> list[str]:
    """A sentence for each model in a table from `Atlas.leads`."""
    sentences, flat = [], FitSpec(geometry=FLAT, dim=dim).phrase
    for geometry, rows in leads.groupby("geometry"):
        sound = rows[rows["converged"]]
        findings = {
            f"beats {flat} in": sound[sound["beats_flat"]],
            "does worse in": sound[sound["lead"] < -ERRORS_TO_WIN * sound["lead_se"]],
            "is not judged, for want of convergence, in": rows[~rows["converged"]],
        }
        clauses = [
            f"{words} {_senates(found['congress'])}"
            for number, (words, found) in enumerate(findings.items())
            if len(found) or not number
        ]
        sentences.append(
            f"{FitSpec(geometry=str(geometry), dim=dim).phrase.capitalize()} {'; '.join(clauses)}."
        )
    return sentences


def joiner_rows(atlas: Atlas) -> pd.DataFrame:
    """Those who surely sided with the ends most often in each Senate, by the model that predicts better."""
    best = atlas.leads().query("converged").sort_values("lead").groupby("congress").tail(1)
    rows = []
    for fit in best[best["ends_votes"] > 0].sort_values("congress", ascending=False).itertuples():
        own = atlas.joiners.query("congress == @fit.congress and geometry == @fit.geometry")
        own = own.assign(name=short_names(own["name"], own["state"]))
        ends = [_named_with_scores(own[own["end"] == end]) for end in ("left", "right")]
        model = FitSpec(geometry=str(fit.geometry), dim=1).phrase.removeprefix("the ").capitalize()
        rows.append((ordinal(fit.congress), model.removesuffix(" model"), int(fit.ends_votes), *ends))
    return pd.DataFrame(rows, columns=["Senate", "Model", "Roll calls", "From the left", "From the right"])


def _named_with_scores(joiners: pd.DataFrame) -> str:
    return "; ".join(
        f"{row.name} {row.score:.0%} ({100 * row.score_low:.0f} to {100 * row.score_high:.0f})"
        for row in joiners.nlargest(_NAMED_JOINERS, "score_low").itertuples()
    )


def _runs(congresses: Iterable[int]) -> list[list[int]]:
    numbered = enumerate(sorted(set(congresses)))
    return [[each for _, each in run] for _, run in groupby(numbered, lambda pair: pair[1] - pair[0])]


def _senates(congresses: Iterable[int]) -> str:
    """Such as "the 102nd and 110th to 116th"."""
    spans: list[str] = []
    for run in _runs(congresses):
        spans += [f"{ordinal(run[0])} to {ordinal(run[-1])}"] if len(run) > 2 else map(ordinal, run)
    return f"the {listed(spans, len(spans))}" if spans else "no Senate"


def describe_sphericity(table: pd.DataFrame) -> str:
    """`table` is from `Atlas.sphericity`."""
    ordered, blank = table.dropna(subset="sphericity").sort_values("sphericity"), table["sphericity"].isna()
    sentences = []
    if len(ordered):
        least, most = (
            f"the {senate(row.congress).name} ({row.sphericity:.2f}{', not converged' * (not row.converged)})"
            for row in ordered.iloc[[0, -1]].itertuples()
        )
        sentences.append(f"The senators spread most in {most} and least in {least}.")
    if blank.any():
        sentences.append(
            f"That leaves out {counted(int(blank.sum()), 'Senate')} lying away from the prior's centre, "
            "where 1/ω does not measure spread."
        )
    return " ".join(sentences)


def describe_career(career: pd.DataFrame) -> str:
    """`career` is from `Atlas.career`."""
    circle, line = (career[career["geometry"] == geometry] for geometry in ("sphere", "euclidean"))
    both = circle.merge(line, on="congress", suffixes=("", "_line"))
    apart = both[(both["rank_low"] > both["rank_high_line"]) | (both["rank_high"] < both["rank_low_line"])]
    if apart.empty:
        where = "every Senate" if len(both) > 1 else f"the {senate(both['congress'].iloc[0]).name}"
        return f"The line and the circle agree: their 95% rank intervals overlap in {where}."
    widest = apart.loc[(apart["rank"] - apart["rank_line"]).abs().idxmax()]
    most = "most " * (len(apart) > 1)
    return (
        f"The line and the circle differ {most}in the {senate(widest['congress']).name}: "
        f"rank {widest['rank_line']} on the line and {widest['rank']} on the circle"
        f"{'' if widest['converged'] and widest['converged_line'] else ' (not converged)'}."
    )
