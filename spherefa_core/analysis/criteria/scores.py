"""How well a fit explains the votes. DIC and WAIC are on the log-likelihood scale: higher is better."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy import special

from spherefa_core.analysis.posterior.mixing import mean_error
from spherefa_core.arrays import Array
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS, ROLL_CALL_COLUMNS, RollCalls

_BATCHES = 8
_LOWEST_LOG = -700


@dataclass(frozen=True, eq=False)
class Criteria:
    """Every `_se` is a Monte Carlo standard error: it shrinks with a longer run.

    `dic` is `loglik_at_mean` less `dic_penalty`, which is twice the log-likelihood's variance.
    `apre` is the share of the errors of "everyone votes with the majority" that the model removes.
    `gmp` is the geometric mean probability of the votes cast. These use the votes that the fit saw;
    `heldout_log_score` is the mean log chance of the hidden ones, and None if none were hidden.
    `vote_chance` is the posterior mean chance of each vote as it was cast, and `yea_chance` that of
    a yea (θ): legislators by roll calls, NaN where there is no vote.
    `grouped_waic` takes all of a legislator's votes as one observation: it is `grouped_lppd` less
    `grouped_waic_penalty`. `waic_by_vote` and `waic_by_legislator` hold the terms of the two WAICs.
    """

    dic: float
    dic_se: float
    dic_penalty: float
    loglik_at_mean: float
    waic: float
    waic_se: float
    waic_penalty: float
    grouped_waic: float
    grouped_waic_se: float
    grouped_lppd: float
    grouped_waic_penalty: float
    accuracy: float
    accuracy_se: float
    apre: float
    gmp: float
    heldout_log_score: float | None
    heldout_log_score_se: float | None
    heldout_accuracy: float | None
    heldout_votes: int
    by_legislator: pd.DataFrame
    by_roll_call: pd.DataFrame
    vote_chance: Array
    yea_chance: Array
    waic_by_vote: Array
    waic_by_legislator: Array

    def to_dict(self) -> dict[str, float | None]:
        """The single figures, in JSON types. One that is not defined is None."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        figures = {name: value for name, value in values.items() if np.ndim(value) == 0}
        return {name: v if v is not None and np.isfinite(v) else None for name, v in figures.items()}


def compute_criteria(
    data: RollCalls, seen: Array, logliks: Array, snapshots: Iterable[Array], snapshot_count: int
) -> Criteria:
    """`seen` marks the fitted votes, `logliks` is (chain, draw), and `snapshots` yields log chances.

    The snapshots are summed in a few consecutive batches, and leaving out one batch at a time
    (the jackknife) gives the Monte Carlo errors.
    """
    cast = data.votes != 0
    hidden = cast & ~seen
    sums, sizes, by_legislator = _sum_batches(snapshots, snapshot_count, seen)
    total = sums.sum(axis=0, dtype=np.float64)

    def figures(moments: Array, count: int) -> Array:
        chance = _mean_chance(moments, count)
        log_chance = np.log(chance)
        fit, penalty = log_chance.sum(where=seen), _log_variance(moments, count).sum(where=seen)
        heldout = log_chance.sum(where=hidden) / max(hidden.sum(), 1)
        return np.array([fit, fit - penalty, np.mean(chance[seen] > 0.5), heldout])

    fit, waic, accuracy, heldout = figures(total, snapshot_count).tolist()
    left_out = [figures(total - part, snapshot_count - size) for part, size in zip(sums, sizes, strict=True)]
    fit_se, waic_se, accuracy_se, heldout_se = (np.std(left_out, axis=0) * np.sqrt(len(sizes) - 1)).tolist()
    penalty, penalty_se = dic_penalty(logliks)
    chance = np.where(cast, _mean_chance(total, snapshot_count), np.nan)
    votes = np.where(seen, data.votes, 0)
    overall = vote_scores(votes, chance, None)
    grouped_fit, grouped_penalty = _grouped_terms(by_legislator)
    by_vote = np.where(seen, np.log(chance) - _log_variance(total, snapshot_count), np.nan)
    return Criteria(
        dic=fit - penalty,
        dic_se=float(np.hypot(fit_se, penalty_se)),
        dic_penalty=penalty,
        loglik_at_mean=fit,
        waic=waic,
        waic_se=waic_se,
        waic_penalty=fit - waic,
        grouped_waic=float(np.sum(grouped_fit - grouped_penalty)),
        grouped_waic_se=_grouped_error(by_legislator, sizes),
        grouped_lppd=float(grouped_fit.sum()),
        grouped_waic_penalty=float(grouped_penalty.sum()),
        accuracy=accuracy,
        accuracy_se=accuracy_se,
        apre=float(overall["apre"]),
        gmp=float(overall["gmp"]),
        heldout_log_score=heldout if hidden.any() else None,
        heldout_log_score_se=heldout_se if hidden.any() else None,
        heldout_accuracy=float(np.mean(chance[hidden] > 0.5)) if hidden.any() else None,
        heldout_votes=int(hidden.sum()),
        by_legislator=data.legislators[list(LEGISLATOR_COLUMNS)].assign(**vote_scores(votes, chance, 1)),
        by_roll_call=data.roll_calls[list(ROLL_CALL_COLUMNS)].assign(**vote_scores(votes, chance, 0)),
        vote_chance=chance,
        yea_chance=np.where(data.votes > 0, chance, 1 - chance),
        waic_by_vote=by_vote.astype(np.float32),
        waic_by_legislator=grouped_fit - grouped_penalty,
    )


def _sum_batches(snapshots: Iterable[Array], count: int, seen: Array) -> tuple[Array, Array, Array]:
    """Sums of each vote's chance, its log and that log squared: (batch, 3, legislator, roll call).

    Then the batches' sizes, and the log chance of each legislator's fitted votes: (snapshot, legislator).
    """
    batches = min(_BATCHES, count)
    sums, sizes = np.zeros((batches, 3, *seen.shape), dtype=np.float32), np.zeros(batches, dtype=int)
    by_legislator = np.zeros((count, len(seen)))
    for index, cells in enumerate(snapshots):
        batch = index * batches // count
        sums[batch, 0] += np.exp(cells)
        sums[batch, 1] += cells
        sums[batch, 2] += cells * cells
        sizes[batch] += 1
        by_legislator[index] = cells.sum(axis=1, where=seen, dtype=np.float64)
    return sums, sizes, by_legislator


def _log_variance(moments: Array, count: int) -> Array:
    return (moments[2] - moments[1] ** 2 / count) / max(count - 1, 1)


def _grouped_terms(logliks: Array) -> tuple[Array, Array]:
    """Each legislator's log mean likelihood, and the variance of their log-likelihood."""
    return special.logsumexp(logliks, axis=0, b=1 / len(logliks)), logliks.var(axis=0, ddof=len(logliks) > 1)


def _grouped_error(logliks: Array, sizes: Array) -> float:
    if len(sizes) < 2:
        return np.nan
    batches = np.repeat(np.arange(len(sizes)), sizes)
    left_out = [np.subtract(*_grouped_terms(logliks[batches != batch])).sum() for batch in range(len(sizes))]
    return float(np.std(left_out) * np.sqrt(len(sizes) - 1))


def _mean_chance(moments: Array, count: int) -> Array:
    """Where the sum of chances has underflowed, their geometric mean stands in: it is never larger."""
    geometric_mean = np.exp(np.maximum(moments[1] / count, _LOWEST_LOG))
    return np.minimum(np.maximum(moments[0] / count, geometric_mean), 1)


def dic_penalty(logliks: Array) -> tuple[float, float]:
    """With its error. The variance is a mean of squared deviations, which have their own autocorrelation."""
    return 2 * float(logliks.var(ddof=1)), 2 * float(mean_error((logliks - logliks.mean()) ** 2))


def vote_scores(votes: Array, chance: Array, axis: int | None) -> dict[str, Array]:
    """NaN where there is nothing to score, as for APRE on a unanimous roll call."""
    cast = votes != 0
    majority = np.where(votes.sum(axis=0) >= 0, 1, -1)
    # On a tied roll call either side is half a minority, so that the figures do not depend on the coding.
    minority = np.where(votes.sum(axis=0) == 0, 0.5 * cast, votes == -majority).sum(axis=axis)
    count, errors = cast.sum(axis=axis), (cast & ~(chance > 0.5)).sum(axis=axis)
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "votes": count,
            "errors": errors,
            "accuracy": 1 - errors / count,
            "apre": np.where(minority > 0, 1 - errors / minority, np.nan),
            "gmp": np.exp(np.log(chance).sum(axis=axis, where=cast) / count),
        }
