"""What a fit says of the chamber, in sentences. All plain text."""

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.placement import FEWEST_VOTES
from spherefa_core.analysis.chamber.quantities import chamber_table, largest_parties
from spherefa_core.analysis.chamber.seats import pivot_leeway
from spherefa_core.analysis.criteria.differences import judge
from spherefa_core.analysis.criteria.leads import Contributions
from spherefa_core.analysis.criteria.predictive import COUNTS, Checks
from spherefa_core.analysis.posterior.convergence import MAX_POSITION_R_HAT, MAX_SCALAR_R_HAT, MIN_ESS
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.geometries import MODELS
from spherefa_core.reporting.rounding import with_interval
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.text import chance_words, counted, listed
from spherefa_core.votes.rollcalls import RollCalls

HELD_STILL = (
    "A shift is relative to the legislators who were not split, who hold the scale still. If they moved "
    "too, or the agenda changed, the votes cannot tell that from a move the other way."
)
ONE_SCALE = (
    "The scale assumes that legislators move as little as the votes allow, and that the roll calls of all "
    "periods are of one kind. So a drift of the whole chamber cannot be seen: if everyone moved right "
    "together, nobody would seem to move. And if votes grew more predictable, the parties would seem to "
    "move apart."
)
PLACING = (
    "Those who missed too many votes to be in the fit are placed afterwards, from their own "
    "votes and the roll calls' draws, which changes nobody else. A rank is the one that they would take "
    "among those who were fitted."
)
COUNTED_TWICE = (
    "Someone who is split counts twice here, once for each period. For the pivots and medians of one period, "
    "fit its dates alone."
)
PARTY_TERMS = (
    "All are on the first axis. Triangles mark the parties' medians. The overlap is the share of two "
    "parties' members who lie between the left party's rightmost member and the right party's leftmost, "
    "where those have crossed. Circular variance runs from 0, for one point, to 1: the chamber's measures "
    "polarisation, and a party's its factions."
)
CONVERGENCE_RULE = (
    f"A fit has converged when every quantity has {MIN_ESS} effective draws, also in the tails, and an "
    f"R-hat of at most {MAX_SCALAR_R_HAT} ({MAX_POSITION_R_HAT} for positions and ranks, whose rows show "
    "the worst legislator)."
)
RECOVERY = (
    "These votes are simulated, so the true positions are known. The draws are turned, as one, to "
    "lie over them (Procrustes alignment). Points on the diagonal were found exactly, and about 95% of "
    "the intervals should cover the truth if the priors suit it."
)
OTHER_MODEL = (
    "The votes were simulated with another geometry or K than this fit's. "
    "The match is approximate, and the intervals need not cover the truth."
)
LEVEL_PRIOR = "Where the prior is nearly level under the posterior, the votes have decided the value."
_NAMED_CONTRIBUTORS = 4
_NOTABLE_DIFFERENCE = 0.1  # in someone's chance of being the pivot
_CHECKS = {
    "majority": ("The winning side averages {} of the vote", "Majorities are", "larger", "smaller"),
    "lopsided": ("The number of roll calls won by 90% or more is {}", "They are", "commoner", "rarer"),
    "party_unity": (
        "Members cast {} of their votes with most of their party",
        "Parties are",
        "more united",
        "less united",
    ),
    "agreement": (
        "The share of votes on which two legislators agree is typically {} off what the fit expects",
        "Pairs are",
        "further from the fit",
        "closer to the fit",
    ),
    "ends_against_middle": (
        "The number of roll calls that set both ends against the middle is {}",
        "They are",
        "commoner",
        "rarer",
    ),
}


def describe_pivot(table: pd.DataFrame, fit: Posterior, other: Posterior | None = None) -> list[str]:
    """`table` is from `pivot_table`."""
    first = table.iloc[0]
    needed = int((table["chance"].cumsum() < 0.95).sum()) + 1
    sentences = [f"{first['name']} is the likeliest, with a chance of {chance_words(first['chance'])}."]
    if needed > 1:
        sentences.append(f"It takes {needed} legislators to be 95% sure of having named the pivot.")
    if other is None:
        return sentences
    there, rival = other.spec.phrase, table.loc[table["other_chance"].idxmax()]
    same = rival["id"] == first["id"]
    sentences.append(
        f"By {there} it is {'also ' * same}{rival['name']}, with {chance_words(rival['other_chance'])}."
    )
    most = table.loc[(table["chance"] - table["other_chance"]).abs().idxmax()]
    if abs(most["chance"] - most["other_chance"]) < _NOTABLE_DIFFERENCE:
        return [*sentences, "Nobody's chance differs by 10 points between the two."]
    return [
        *sentences,
        f"The two differ most on {most['name']}: {chance_words(most['chance'])} by "
        f"{fit.spec.phrase} and "
        f"{chance_words(most['other_chance'])} by {there}.",
    ]


def describe_leeway(data: RollCalls, *pivots: tuple[float, str]) -> list[str]:
    """Each pivot is a share, and the side from which it is counted."""
    if not (leeway := max(pivot_leeway(data, *pivot) for pivot in pivots)):
        return []
    return [
        f"A pivot is counted among the fit's {len(data.votes)} legislators, so the chamber's own may be up "
        f"to {counted(leeway, 'place')} away: some who sat are left out, or not all of these sat together."
    ]


def party_pairs(fit: Posterior) -> list[tuple[str, str]]:
    """Those that `Fit.chamber` compares, the largest first."""
    order = {party: place for place, party in enumerate(largest_parties(fit))}
    gaps = chamber_table(fit).query("quantity == 'gap'")
    pairs = zip(gaps["party"], gaps["other_party"], strict=True)
    return sorted(pairs, key=lambda pair: sorted(map(order.__getitem__, pair), reverse=True))


def describe_parties(fit: Posterior, pair: tuple[str, str], other: Posterior | None = None) -> list[str]:
    """`pair` is one of `party_pairs`."""
    gap, overlap = (row for _, row in _rows_of(fit, pair).iterrows())
    distance = f"{with_interval(gap['mean'], gap['low'], gap['high'])} {fit.spec.space.unit}".strip()
    sentences = [
        f"The medians of {gap['party']} and {gap['other_party']} are {distance} apart.",
        f"{_share(overlap)} of their members lie where the two overlap."
        if overlap["high"]
        else "The two do not overlap.",
    ]
    if other is not None and len(rows := _rows_of(other, pair)):
        theirs, there = rows.iloc[1], other.spec.phrase
        if theirs["high"]:
            sentences.append(f"By {there} the overlap is {_share(theirs)}.")
        else:
            sentences.append(f"By {there} they do not." if overlap["high"] else f"Nor do they by {there}.")
    return sentences


def _rows_of(fit: Posterior, pair: tuple[str, str]) -> pd.DataFrame:
    table = chamber_table(fit)
    return table[table["party"].isin(pair) & table["other_party"].isin(pair)]


def _share(row: pd.Series) -> str:
    return with_interval(row["mean"], row["low"], row["high"], percent=True)


def describe_placed(table: pd.DataFrame) -> list[str]:
    """`table` is `Fit.placed`."""
    placed, unplaced = (_surnames(table[table["placed"] == kind]) for kind in (True, False))
    sentences = [f"Placed after the fit: {listed(placed)}."] if placed else []
    if unplaced:
        sentences.append(f"{listed(unplaced)} cast fewer than the {FEWEST_VOTES} votes needed to be placed.")
    return sentences


def _surnames(table: pd.DataFrame) -> list[str]:
    return [name.partition(",")[0] for name in table["name"]]


def describe_shifts(shifts: pd.DataFrame) -> list[str]:
    if len(shifts) == 1:
        row = shifts.iloc[0]
        way = (
            "moved right"
            if row["shift_low"] > 0
            else "moved left"
            if row["shift_high"] < 0
            else "did not clearly move"
        )
        return [
            f"{row['name']} {way}: the shift is {with_interval(*row[['shift', 'shift_low', 'shift_high']])}.",
            f"The chance that it is to the right is {chance_words(row['chance_right'])}.",
        ]
    return _describe_movers(shifts, "shift", "moved")


def describe_rank_changes(changes: pd.DataFrame) -> list[str]:
    return _describe_movers(changes, "rank_change", "stand further")


def _describe_movers(table: pd.DataFrame, column: str, verb: str) -> list[str]:
    table = table.sort_values(column, key=abs, ascending=False)
    sides = {"left": table[table[f"{column}_high"] < 0], "right": table[table[f"{column}_low"] > 0]}
    clear = sum(map(len, sides.values()))
    sentences = [f"For {clear} of {counted(len(table), 'legislator')} the 95% interval leaves out zero."]
    if clear:
        sentences.append("By chance alone it would for up to one in twenty.")
    for side, rows in sides.items():
        if len(rows):
            sentences.append(f"Those who {verb} {side}: {listed(_surnames(rows))}.")
    return sentences


def describe_contributions(found: Contributions, best: FitSpec, rival: FitSpec) -> list[str]:
    if not found.lead.clear:
        return [f"{best.phrase.capitalize()} and {rival.phrase} tie, so what follows may well be chance."]
    lead, parts = found.lead.difference, found.roll_calls["lead"].sort_values(ascending=False)
    half = int((parts.cumsum() < lead / 2).cummin().sum()) + 1
    sentences = [
        f"Half of the lead of {best.phrase} over {rival.phrase} comes from {counted(half, 'roll call')}."
    ]
    if len(most := found.legislators.query("lead_low > 0").head(_NAMED_CONTRIBUTORS)):
        part = f"{most['lead'].sum():,.0f} of its {lead:,.0f}"
        sentences.append(f"Among legislators it gains most surely on {listed(_surnames(most))}: {part}.")
    return sentences


def describe_dic(table: pd.DataFrame) -> str:
    """`table` has a row a fit. Empty unless two geometries have a DIC."""
    fits = table.dropna(subset="dic").sort_values("dic", ascending=False).drop_duplicates("geometry")
    if len(fits) < 2:
        return ""
    first, second = fits.iloc[0], fits.iloc[1]
    if not judge(first["dic"], first["dic_se"], second["dic"], second["dic_se"]):
        return "DIC is level between the geometries."
    gap, error = first["dic"] - second["dic"], np.hypot(first["dic_se"], second["dic_se"])
    return f"DIC is highest for {MODELS[first['geometry']].phrase}, by {gap:,.0f} ± {error:,.0f}."


def describe_checks(checks: Checks) -> dict[str, str]:
    """A sentence or two for each check."""
    sentences = {}
    for name, check in checks.table.iterrows():
        finding, subject, above, below = _CHECKS[str(name)]
        digits = 2 if check["high"] - check["low"] < 0.005 else 1
        style = ",.0f" if name in COUNTS else f".{digits}%"
        observed, low, high = (format(check[column], style) for column in ("observed", "low", "high"))
        way = above if check["chance_higher"] < 0.5 else below
        reading = "That fits." if 0.025 <= check["chance_higher"] <= 0.975 else "That is borderline."
        if check["flagged"]:
            reading = f"{subject} {way} than the model allows."
        sentences[str(name)] = f"{finding.format(observed)}, where the model gives {low} to {high}. {reading}"
    return sentences


def summarise_checks(checks: Checks) -> list[str]:
    flagged, count = int(checks.table["flagged"].sum()), len(checks.table)
    if not flagged:
        return [
            f"The model passes all {count} checks.",
            "That is weak evidence for it, since it was fitted to these same votes.",
        ]
    return [
        f"The model is flagged on {flagged} of {count} checks.",
        "With many votes even a slight misfit is flagged, so judge its size, and see whether another "
        "geometry or K does better.",
    ]
