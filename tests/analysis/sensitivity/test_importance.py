import numpy as np
import pytest
from scipy import signal

from spherefa_core.analysis.sensitivity.importance import (
    smooth_weights,
    weighted_mean_error,
    weighted_quantiles,
)


def normal_chains(seed, correlation=0.0, shape=(4, 2000)):
    """Standard normal AR(1) chains. Weighting them by exp(a x) gives N(a, 1)."""
    noise = np.random.default_rng(seed).normal(size=(shape[0], shape[1] + 200))
    return signal.lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], noise)[:, 200:]


def test_weights_move_the_draws_towards_the_target():
    draws = normal_chains(0)
    weights = smooth_weights(0.7 * draws)
    error = weighted_mean_error(draws, weights.values)
    assert weights.values.sum() == pytest.approx(1)
    assert np.sum(weights.values * draws) == pytest.approx(0.7, abs=4 * error)
    assert error < 0.03
    assert weighted_quantiles(draws, weights.values, (0.16, 0.84)) == pytest.approx([-0.29, 1.69], abs=0.1)
    assert weights.pareto_k < 0.5


def test_pareto_k_measures_the_tail():
    uniforms = np.random.default_rng(0).random((4, 10_000))
    for shape in (0.3, 1.2):
        assert smooth_weights(-shape * np.log(uniforms)).pareto_k == pytest.approx(shape, abs=0.25)


@pytest.mark.parametrize("correlation", [0.0, 0.8])
def test_effective_draws_allow_for_uneven_weights_and_autocorrelation(correlation):
    draws = normal_chains(1, correlation, (4, 5000))
    expected = draws.size * np.exp(-(0.5**2)) * (1 - correlation) / (1 + correlation)
    assert smooth_weights(0.5 * draws).effective_draws == pytest.approx(expected, rel=0.2)


def test_the_stated_error_is_the_spread_between_runs():
    means, errors = [], []
    for seed in range(150):
        draws = normal_chains(seed, 0.8, (2, 1000))
        weights = smooth_weights(0.5 * draws).values
        means.append(np.sum(weights * draws))
        errors.append(weighted_mean_error(draws, weights))
    assert np.mean(errors) == pytest.approx(np.std(means), rel=0.2)


def test_the_error_does_not_depend_on_the_unit():
    draws = normal_chains(2, 0.8)
    weights = smooth_weights(0.3 * draws).values
    assert weighted_mean_error(1e-18 * draws, weights) * 1e18 == pytest.approx(
        weighted_mean_error(draws, weights)
    )


@pytest.mark.parametrize(
    "log_ratios",
    [1e6 * normal_chains(3), normal_chains(3, shape=(1, 8)), np.repeat([[0.0], [1.0]], 500, axis=1)],
    ids=["overflowing", "too few", "stuck"],
)
def test_weights_without_a_usable_tail_are_flagged(log_ratios):
    weights = smooth_weights(log_ratios)
    assert weights.pareto_k > weights.pareto_k_limit
    assert weights.values.sum() == pytest.approx(1)
