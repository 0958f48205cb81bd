"""Cross-validation: how well a model predicts each vote while that vote is hidden from it."""

from dataclasses import dataclass

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.votes.seating import Seating

FOLDS = 10
_LEAST_CHANCE = 1e-30


@dataclass(frozen=True, eq=False)
class CrossValidation:
    """`score` is the total log chance of every vote when hidden, and `mc_error` its Monte Carlo error.

    `by_vote` holds its terms: legislators by roll calls, NaN where the fit saw no vote.
    """

    by_vote: Array
    mc_error: float

    def __repr__(self) -> str:
        return f"<CrossValidation: score {self.score:,.1f}, Monte Carlo error {self.mc_error:.1f}>"

    @property
    def score(self) -> float:
        return float(np.nansum(self.by_vote, dtype=np.float64))

    @property
    def by_roll_call(self) -> Array:
        """NaN for one without votes."""
        totals = np.nansum(self.by_vote, axis=0, dtype=np.float64)
        return np.where(np.isnan(self.by_vote).all(axis=0), np.nan, totals)

    def of_period(self, seating: Seating, period: int) -> "CrossValidation":
        """Its error is the whole's, shared out by the votes."""
        own = self.by_vote[seating.members[period], seating.roll_calls[period]]
        return CrossValidation(
            own, self.mc_error * (np.isfinite(own).sum() / np.isfinite(self.by_vote).sum()) ** 0.5
        )


def deal_folds(votes: Array) -> Array:
    """Each vote's fold, and -1 where there is none. They depend on nothing else, so all fits share them.

    Each roll call's votes are dealt out evenly, so that no fold hides much of one.
    """
    rng, cast = np.random.default_rng(0), votes != 0
    turns = np.where(cast, rng.random(votes.shape), 1).argsort(axis=0).argsort(axis=0)
    return np.where(cast, (turns + rng.integers(FOLDS, size=votes.shape[1])) % FOLDS, -1).astype(np.int8)


def pool_chains(chances: Array, folds: Array) -> CrossValidation:
    """From each chain's mean chance of each hidden vote, (chain, legislator, roll call).

    The log of a noisy mean is too low. The jackknife over the chains corrects that, and gives the error.
    """
    hidden, count = folds >= 0, len(chances)
    chances = np.clip(chances[:, hidden], _LEAST_CHANCE, 1, dtype=np.float64)  # rounding can pass 1
    left_out = np.log([np.delete(chances, chain, axis=0).mean(axis=0) for chain in range(count)])
    corrected = count * np.log(chances.mean(axis=0)) - (count - 1) * left_out.mean(axis=0)
    by_vote = np.full(folds.shape, np.nan, dtype=np.float32)
    # The best chain's chance bounds the correction, which one stray chain would otherwise inflate.
    by_vote[hidden] = np.minimum(corrected, np.log(chances.max(axis=0)))
    by_fold = np.array([np.bincount(folds[hidden], logs, FOLDS) for logs in left_out])
    return CrossValidation(by_vote, float(np.sqrt((count - 1) * by_fold.var(axis=0).sum())))
