"""Places legislators who were not in the fit, from their votes and the roll calls' draws.

At each snapshot a position is drawn from its posterior given that snapshot's roll calls. The roll calls
never hear of these votes, so nobody else moves: this is a cut posterior.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.cuts import some_snapshots
from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.estimates import legislator_table
from spherefa_core.analysis.posterior.views import evenly_spaced
from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import wrap
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS, RollCalls

FEWEST_VOTES = 10
_SNAPSHOTS, _WALKERS = 120, 4
_CANDIDATES = 100  # from the prior, and as many again from the chamber
_STEPS_PER_AXIS = 14
_NUDGE = 1e-3
_LOWEST_LOG = -1e4


def placed_table(fit: Fit) -> pd.DataFrame:
    """Like `Fit.legislators`. A rank is the one that they would take among those who were fitted."""
    absentees = fit.data.absentees
    estimates = [name for name in fit.legislators if name not in LEGISLATOR_COLUMNS]
    if absentees is None:
        return fit.legislators.iloc[:0].assign(votes=0, placed=False, note="")
    counts = np.count_nonzero(absentees.votes, axis=1)
    enough = counts >= FEWEST_VOTES
    table = absentees.legislators[list(LEGISLATOR_COLUMNS)]
    if enough.any():
        positions, ranks = place(fit, absentees.votes[enough])
        found = legislator_table(RollCalls(absentees.votes[enough]), fit.spec.space, positions, ranks)
        table = table.join(found[estimates].set_axis(np.flatnonzero(enough)))
    table = table.reindex(columns=fit.legislators.columns)
    table = table.astype(dict.fromkeys(("rank", "rank_low", "rank_high"), "Int64"))
    notes = np.where(enough, "Placed after the fit", f"Too few votes: {FEWEST_VOTES} are needed")
    return table.assign(votes=counts, placed=enough, note=notes)


def place(fit: Fit, votes: Array) -> tuple[Array, Array]:
    """Draws of the positions (draw, row, axis) and ranks (draw, row) of those who cast these `votes`."""
    rng = np.random.default_rng(fit.spec.seed)
    voted_on = np.flatnonzero(np.any(votes, axis=0))
    positions, ranks = [], []
    for chain, snapshot in zip(*some_snapshots(fit, _SNAPSHOTS), strict=True):
        draw = fit.draws.snapshot_draws[snapshot]
        given = _Snapshot(
            fit,
            {name: values[chain, snapshot, voted_on] for name, values in fit.draws.roll_calls.items()},
            {name: float(values[chain, draw]) for name, values in fit.draws.scalars.items()},
        )
        chamber = fit.draws.positions[chain, draw]
        found = given.walk(votes[:, voted_on], given.start(votes[:, voted_on], chamber, rng), rng)
        if fit.spec.space.is_round:
            found[..., 0] = wrap(found[..., 0])
        positions.append(found)
        ranks.append(1 + np.searchsorted(np.sort(chamber[:, 0]), found[..., 0]))
    return np.concatenate(positions), np.concatenate(ranks)


@dataclass(frozen=True, eq=False)
class _Snapshot:
    """One draw of the roll calls and hyperparameters. Walkers are (walker, row, axis)."""

    fit: Fit
    roll_calls: dict[str, Array]
    scalars: dict[str, float]

    def cells(self, votes: Array, points: Array) -> Array:
        cells = self.fit._cell_logliks(votes, points, self.roll_calls)
        return np.maximum(cells, _LOWEST_LOG)

    def prior_draws(self, rng: np.random.Generator) -> Array:
        spec = self.fit.spec
        return spec.space.draw_ideal_points(spec.priors, self.scalars, (_CANDIDATES, spec.dim), rng)

    def start(self, votes: Array, chamber: Array, rng: np.random.Generator) -> Array:
        """Importance resampling, which weighs far-apart modes as a random walk could not.

        Those who were fitted are draws from the same prior, and lie where the votes are likeliest.
        """
        candidates = np.concatenate([self.prior_draws(rng), evenly_spaced(chamber, _CANDIDATES)])
        ones = np.ones((len(candidates), votes.shape[1]), dtype=np.int8)
        logliks = sum((votes == side) @ self.cells(side * ones, candidates).T for side in (1, -1))
        return candidates[
            (logliks + rng.gumbel(size=(_WALKERS, len(votes), len(candidates)))).argmax(axis=-1)
        ]

    def walk(self, votes: Array, start: Array, rng: np.random.Generator) -> Array:
        """Random-walk Metropolis, with steps shaped by the information at the start."""
        spec, votes = self.fit.spec, np.tile(votes, (_WALKERS, 1))
        points = start.reshape(-1, spec.dim)

        def log_density(points: Array) -> Array:
            prior = spec.space.ideal_point_log_prior(spec.priors, self.scalars, points)
            return prior + self.cells(votes, points).sum(axis=1)

        roots = self._step_shapes(votes, points, rng) * 2.4 / np.sqrt(spec.dim)
        density = log_density(points)
        for _ in range(_STEPS_PER_AXIS * spec.dim):
            # The information can be far off for someone who never breaks ranks, so the sizes vary.
            noise = rng.normal(size=points.shape) * rng.lognormal(-0.2, 0.5, size=(len(points), 1))
            proposed = points + np.einsum("wkl,wl->wk", roots, noise)
            proposed_density = log_density(proposed)
            taken = proposed_density > density - rng.exponential(size=len(points))
            points, density = (
                np.where(taken[:, None], proposed, points),
                np.where(taken, proposed_density, density),
            )
        return points.reshape(start.shape)

    def _step_shapes(self, votes: Array, points: Array, rng: np.random.Generator) -> Array:
        """Roots of the inverse of the Fisher information, with the prior's precision added."""
        cast, other = self.cells(votes, points), self.cells(-votes, points)
        information = np.diag(1 / self.prior_draws(rng).var(axis=0))
        nudged = [points + step for step in _NUDGE * np.eye(points.shape[1])]
        for side, logs in ((votes, cast), (-votes, other)):
            scores = np.stack([self.cells(side, each) - logs for each in nudged], axis=1) / _NUDGE
            information = information + (scores * np.exp(logs)[:, None]) @ scores.swapaxes(1, 2)
        precisions, axes = np.linalg.eigh(information)
        return axes / np.sqrt(precisions)[:, None]
