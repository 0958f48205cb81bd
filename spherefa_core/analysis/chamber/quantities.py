"""The chamber and its parties on the first axis: medians, pivots, gaps, overlap and spread.

Each quantity is worked out in every draw and only then summarised, so its interval allows for the
doubt about who holds which rank.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.ranks import are_mirrored
from spherefa_core.analysis.posterior.estimates import INTERVAL
from spherefa_core.analysis.posterior.mixing import mean_error
from spherefa_core.analysis.posterior.posterior import Posterior, remembered
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError, checked_number
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS

SHARES = {"median": 1 / 2, "filibuster": 3 / 5, "veto": 2 / 3}
SIDES = ("left", "right")
KEYS = ["quantity", "party", "other_party"]
_MOST_PAIRED_PARTIES = 20  # the largest are compared with each other, and the rest with their neighbours

Quantity = tuple[str, str, str, Array]


def pivot_rank(share: float, size: int, side: str = "left") -> int:
    """The rank, from the left, of whoever completes this share of the chamber when counted from `side`."""
    if checked_number("share", share, float, 0, 1) == 0:
        raise InputError("share is 0, which takes nobody. Choose a share such as 0.5 for the median.")
    if side not in SIDES:
        raise InputError(f"side is {side!r}. Choose left or right.")
    needed = max(1, math.ceil(round(share * size, 9)))  # 0.07 × 100 is a little over 7 in floating point
    return needed if side == "left" else size + 1 - needed


def pivot_chances(fit: Posterior, share: float, side: str = "left") -> pd.Series:
    people = fit.in_one_period().data.legislators
    chances = np.mean(fit.ranks == pivot_rank(share, len(people), side), axis=0)
    namesakes = people["name"].duplicated(keep=False)
    names = people["name"].mask(namesakes, people["name"] + " (id " + people["id"] + ")")
    return pd.Series(chances, index=pd.Index(names, name="name"), name="chance")


def pivot_table(
    fit: Posterior, share: float, side: str = "left", other: Posterior | None = None
) -> pd.DataFrame:
    """Everyone with a chance of being the pivot, the likeliest first; `other_chance` is under `other`."""
    table = fit.data.legislators[list(LEGISLATOR_COLUMNS)].assign(
        chance=pivot_chances(fit, share, side).to_numpy()
    )
    if other is not None:
        if other.data.legislators["id"].to_list() != table["id"].to_list():
            raise InputError("The two fits are of different legislators. Fit the same votes on both.")
        if are_mirrored(fit.legislators, other.legislators):
            side = SIDES[side == "left"]
        table["other_chance"] = pivot_chances(other, share, side).to_numpy()
    chances = table.filter(like="chance")
    return table[chances.max(axis=1) > 0].sort_values(list(chances), ascending=False, kind="stable")


@remembered
def chamber_table(fit: Posterior) -> pd.DataFrame:
    if fit.data.over_time:
        return fit.by_period(chamber_table)
    rows = []
    for *keys, draws in chamber_draws(fit):
        error = float(mean_error(draws.reshape(len(fit.draws.positions), -1))) if np.ptp(draws) else 0.0
        rows.append((*keys, draws.mean(), draws.std(), *np.quantile(draws, INTERVAL), error))
    return pd.DataFrame(rows, columns=[*KEYS, "mean", "sd", "low", "high", "mc_error"])


def chamber_beside(fit: Posterior, other: Posterior | None) -> pd.DataFrame:
    """With the other fit's figures for the same quantities, in columns that end in `_other`."""
    if other is None:
        return chamber_table(fit)
    theirs = chamber_table(other).replace(
        {"quantity": {other.spec.space.spread_name: fit.spec.space.spread_name}}
    )
    return chamber_table(fit).merge(theirs, "left", KEYS, suffixes=("", "_other"))


def chamber_draws(fit: Posterior) -> Iterator[Quantity]:
    """Each quantity's name, party, other party and draws. Parties come from left to right."""
    axis, space = fit.positions[..., 0].astype(np.float64), fit.spec.space
    ordered, size = np.sort(axis, axis=1), axis.shape[1]
    yield "median", "", "", (ordered[:, (size - 1) // 2] + ordered[:, size // 2]) / 2
    for name in ("filibuster", "veto"):
        from_left, from_right = (ordered[:, pivot_rank(SHARES[name], size, side) - 1] for side in SIDES)
        yield f"{name}_pivot_from_left", "", "", from_left
        yield f"{name}_pivot_from_right", "", "", from_right
    yield space.spread_name, "", "", space.spread(axis)

    labels = fit.data.legislators["party"].to_numpy()
    # A party that sits across the seam stays in one piece.
    parties = {party: space.near(axis[:, labels == party]) for party in dict.fromkeys(labels) if party}
    medians = {party: np.median(members, axis=1) for party, members in parties.items()}
    order = sorted(parties, key=lambda party: medians[party].mean())
    for party in order:
        yield "median", party, "", medians[party]
        if parties[party].shape[1] > 1:
            yield space.spread_name, party, "", space.spread(parties[party])
    largest = set(largest_parties(fit)[:_MOST_PAIRED_PARTIES])
    for left, right in dict.fromkeys(
        [*combinations([p for p in order if p in largest], 2), *pairwise(order)]
    ):
        gap, lap = medians[right] - medians[left], 0.0
        if gap.mean() > space.lap / 2:  # they are nearer by the back of the circle
            left, right, gap, lap = right, left, space.lap - gap, space.lap
        yield "gap", left, right, gap
        yield "overlap", left, right, _overlap(parties[left], parties[right] + lap)


def largest_parties(fit: Posterior) -> list[str]:
    return [party for party, _ in Counter(fit.data.seats["party"]).most_common() if party]


def _overlap(left: Array, right: Array) -> Array:
    """The share of both parties' members who lie beyond the other party's nearest member."""
    crossed = (left > right.min(axis=1, keepdims=True)).sum(axis=1)
    crossed += (right < left.max(axis=1, keepdims=True)).sum(axis=1)
    return crossed / (left.shape[1] + right.shape[1])
