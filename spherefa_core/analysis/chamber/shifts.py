"""Who moved: between two periods of one fit, or in rank between two fits."""

import numpy as np
import pandas as pd

from spherefa_core.analysis.posterior.estimates import INTERVAL, rank_draws
from spherefa_core.analysis.posterior.posterior import Posterior, remembered
from spherefa_core.analysis.posterior.views import evenly_spaced
from spherefa_core.arrays import Array
from spherefa_core.votes.filtering.splitting import split_pairs
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS, RollCalls
from spherefa_core.votes.seating import PERIOD

_PAIRED_DRAWS = 4000
_ESTIMATES = ("shift", "shift_low", "shift_high", "shift_sd", "chance_right")
_BY_PERIOD = ("before", "after", "rank_before", "rank_after", "votes_before", "votes_after")
_PERIODS = ("period_before", "period_after")


@remembered
def shift_table(fit: Posterior) -> pd.DataFrame:
    """Of those who were split. Over time: from each one's first period to their last, the largest first."""
    data, seating, rows = fit.data, fit.data.seating, []
    seen = seating.blocks(fit.spec.training_votes(data.votes, seating))
    counts = np.concatenate([np.count_nonzero(block, axis=1) for block in seen])
    for own_id, name, seats in _careers(data):
        # On a circle, each step by the shorter way round.
        steps = np.diff(fit.positions[:, seats, 0].astype(np.float64))
        shifts, ends = sum(map(fit.spec.space.near, steps.T), np.zeros(len(steps))), seats[[0, -1]]
        both = fit.legislators.iloc[ends]
        labels = (own_id, name, *both[["party", "state"]].iloc[0])
        estimates = (shifts.mean(), *np.quantile(shifts, INTERVAL), shifts.std(), np.mean(shifts > 0))
        periods = both[PERIOD] if data.over_time else ()
        rows.append((*labels, *estimates, *both["dim1"], *both["rank"], *counts[ends], *periods))
    table = pd.DataFrame(
        rows, columns=[*LEGISLATOR_COLUMNS, *_ESTIMATES, *_BY_PERIOD, *_PERIODS * data.over_time]
    )
    return (
        table.sort_values("shift", key=abs, ascending=False, ignore_index=True) if data.over_time else table
    )


def _careers(data: RollCalls) -> list[tuple[str, str, Array]]:
    """The id, name and positions of each who has several."""
    if not data.over_time:
        return [
            (own_id, name, np.array(rows))
            for own_id, name, *rows in split_pairs(data).itertuples(index=False)
        ]
    seats = data.seats.groupby(["id", "name"], sort=False).indices
    return [(own_id, name, own) for (own_id, name), own in seats.items() if len(own) > 1]


def furthest_movers(fit: Posterior, most: int = 3) -> list[int]:
    """Of a fit over time, as rows of the votes."""
    return pd.Index(fit.data.legislators["id"]).get_indexer(shift_table(fit)["id"][:most]).tolist()


def rank_change_intervals(first: Posterior, second: Posterior, shared: pd.Series) -> dict[str, Array]:
    """Of the rank in `second` less that in `first`, among the legislators with these ids.

    The fits' draws are paired at random. Where the fits share votes their errors go together, so
    the intervals err on the wide side.
    """
    rng = np.random.default_rng(0)
    ranks = []
    for fit in (first, second):
        rows = pd.Index(fit.data.legislators["id"]).get_indexer(shared)
        drawn = rank_draws(evenly_spaced(fit.positions, _PAIRED_DRAWS)[:, rows, :1])
        ranks.append(drawn[rng.permutation(_PAIRED_DRAWS) % len(drawn)])
    if np.cov(ranks[0].mean(axis=0), ranks[1].mean(axis=0))[0, 1] < 0:
        ranks[1] = len(shared) + 1 - ranks[1]
    changes = ranks[1] - ranks[0]
    low, high = np.quantile(changes, INTERVAL, axis=0, method="inverted_cdf")
    return {"rank_change_low": low, "rank_change_high": high, "chance_right": np.mean(changes > 0, axis=0)}


def surest_changes(changes: pd.DataFrame) -> pd.DataFrame:
    """A contrast's legislators, by how far the interval of their change of rank stays from zero."""
    clearance = np.maximum(changes["rank_change_low"], -changes["rank_change_high"])
    return changes.iloc[np.lexsort((-changes["rank_change"].abs(), -clearance))]
