"""The criteria of a fit over time, from those of its periods."""

from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.analysis.criteria.scores import Criteria, dic_penalty, vote_scores
from spherefa_core.arrays import Array
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.seating import PERIOD

_SUMMED = ("loglik_at_mean", "waic", "waic_penalty", "grouped_waic", "grouped_lppd", "grouped_waic_penalty")
_BY_VOTE = ("vote_chance", "yea_chance", "waic_by_vote")


def pool_criteria(parts: list[Criteria], data: RollCalls, seen: Array, logliks: Array) -> Criteria:
    """`logliks` is (chain, draw, period). The periods' Monte Carlo errors count as independent."""
    seating = data.seating

    def of(name: str) -> Array:
        return np.array([getattr(part, name) for part in parts], dtype=float)

    def mean(name: str, counts: Array) -> float:
        return float(np.nansum(of(name) * counts) / counts.sum())

    def error(name: str, counts: Array) -> float:
        return float(np.sqrt(np.nansum((of(name) * counts) ** 2)) / counts.sum())

    sums: dict[str, Any] = {name: float(of(name).sum()) for name in _SUMMED}
    cells: dict[str, Any] = {
        n: seating.pooled([getattr(part, n) for part in parts], seen, np.nan) for n in _BY_VOTE
    }
    fitted, hidden = np.array([block.sum() for block in seating.blocks(seen)]), of("heldout_votes")
    overall = vote_scores(np.where(seen, data.votes, 0), cells["vote_chance"], None)
    penalty, penalty_error = dic_penalty(logliks.sum(axis=-1))
    of_penalties = np.array([dic_penalty(own)[1] for own in np.moveaxis(logliks, -1, 0)])
    by_seat = pd.concat([part.by_legislator for part in parts], ignore_index=True)
    return Criteria(
        **sums,
        **cells,
        dic=sums["loglik_at_mean"] - penalty,
        dic_se=float(np.sqrt(max(np.sum(of("dic_se") ** 2 - of_penalties**2), 0) + penalty_error**2)),
        dic_penalty=penalty,
        waic_se=float(np.linalg.norm(of("waic_se"))),
        grouped_waic_se=float(np.linalg.norm(of("grouped_waic_se"))),
        accuracy=float(overall["accuracy"]),
        accuracy_se=error("accuracy_se", fitted),
        apre=float(overall["apre"]),
        gmp=float(overall["gmp"]),
        heldout_log_score=mean("heldout_log_score", hidden) if hidden.any() else None,
        heldout_log_score_se=error("heldout_log_score_se", hidden) if hidden.any() else None,
        heldout_accuracy=mean("heldout_accuracy", hidden) if hidden.any() else None,
        heldout_votes=int(hidden.sum()),
        by_legislator=by_seat.assign(**{PERIOD: data.seats[PERIOD]}),
        by_roll_call=pd.concat([part.by_roll_call for part in parts], ignore_index=True),
        waic_by_legislator=np.concatenate([part.waic_by_legislator for part in parts]),
    )
