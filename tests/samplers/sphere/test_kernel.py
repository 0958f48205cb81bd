"""The float32 kernel against the plain model."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spherefa_core.model.likelihood import cell_logliks
from spherefa_core.samplers.sphere.chain_state import vote_logliks

TOLERANCE = 2e-4


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def errors(votes, *parameters):
    """Absolute, or relative where the log-likelihood is below -1."""
    exact = cell_logliks(votes, *parameters)
    return np.abs(vote_logliks(votes, *parameters) - exact) / np.maximum(1, -exact)


@settings(deadline=None, max_examples=150, derandomize=True)
@given(
    dim=st.integers(1, 12),
    legislators=st.integers(1, 70),
    roll_calls=st.integers(1, 70),
    log_kappa=st.floats(np.log(0.01), np.log(3000)),
    huddle=st.sampled_from([0, 2, 10]),
    seed=st.integers(0, 2**32),
)
def test_cells_agree_in_general_position(dim, legislators, roll_calls, log_kappa, huddle, seed):
    rng = np.random.default_rng(seed)
    centre = huddle * np.eye(dim + 1)[0]
    points = [unit(centre + rng.normal(size=(n, dim + 1))) for n in (legislators, roll_calls, roll_calls)]
    kappas = np.exp(log_kappa - rng.exponential(size=roll_calls))
    votes = rng.integers(-1, 2, (legislators, roll_calls))
    assert errors(votes, *points, kappas).max() < TOLERANCE
    assert not vote_logliks(votes, *points, kappas)[votes == 0].any()


@pytest.mark.parametrize("dim", [1, 2, 10])
@pytest.mark.parametrize("kappa", [0.01, 1, 2.999, 3, 100, 3000, 1e5])
def test_coincident_and_antipodal_points_and_poles(dim, kappa):
    axes = np.eye(dim + 1)
    general = unit(np.random.default_rng(dim).normal(size=(3, dim + 1)))
    points = np.vstack([axes[0], axes[-1], general])
    points = np.vstack([points, -points])
    yeas, nays = np.repeat(points, len(points), axis=0), np.tile(points, (len(points), 1))
    parameters = (points, yeas, nays, np.full(len(yeas), kappa))
    # Sitting on one point with the other at the antipode makes a vote exactly impossible, or certain.
    opposite = np.abs(points @ (yeas - nays).T) > 2 - 1e-9
    for vote in (1, -1):
        votes = np.full((len(points), len(yeas)), vote)
        cells = vote_logliks(votes, *parameters)
        assert np.isfinite(cells).all()
        assert (cells <= 0).all()
        assert errors(np.where(opposite, 0, votes), *parameters).max() < (
            TOLERANCE if kappa <= 3000 else 1e-3
        )
