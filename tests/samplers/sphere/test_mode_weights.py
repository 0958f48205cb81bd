"""The estimate of a mode's weight, against sums and integrals that can be done another way."""

import numpy as np
import pytest
from scipy import signal, special, stats

from spherefa_core import simulate
from spherefa_core.model.coordinates import to_vectors
from spherefa_core.model.likelihood import cell_logliks
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain import SphereChain
from spherefa_core.samplers.sphere.mode_weights import (
    common_spacing,
    fitted_normal_log_density,
    marginal_logliks,
    mode_weight,
    normal_error,
)
from spherefa_core.samplers.sphere.pool import pool_logliks


def points(precision, dim, count, rng):
    return to_vectors(draw_svm(axis_precisions(precision, dim), count, rng))


def test_a_pool_scores_every_pair_as_the_plain_model_does():
    rng = np.random.default_rng(1)
    votes = rng.integers(-1, 2, (40, 3)).astype(np.int8)
    ideal_points, yeas, nays = (points(1, 2, count, rng) for count in (40, 50, 50))
    kappas = rng.gamma(1, 30, 50)
    found = pool_logliks(votes, ideal_points, yeas, nays, kappas)
    for call, column in enumerate(votes.T):
        repeated = np.tile(column[:, None], 50)
        for side, pair in enumerate([(yeas, nays), (nays, yeas)]):
            expected = cell_logliks(repeated, ideal_points, *pair, kappas).sum(axis=0)
            np.testing.assert_allclose(found[side, call], expected, rtol=3e-4)


@pytest.mark.parametrize("dim", [1, 2])
def test_the_marginal_chances_of_all_ways_to_vote_add_up_to_one(dim):
    rng = np.random.default_rng(dim)
    ways = 2 * np.indices((2,) * 6).reshape(6, -1) - 1
    logliks, candidates = marginal_logliks(ways, points(1, dim, 6, rng), 0.7, 1.5, 0.05, rng)
    error = np.sqrt(np.sum(np.exp(2 * logliks) / candidates))
    assert abs(np.exp(logliks).sum() - 1) < 4 * error < 0.1


def test_the_weight_of_a_lone_mode_is_the_marginal_likelihood():
    """So few votes can be integrated by plain Monte Carlo over the prior."""
    priors = SpherePriors(omega_shape=40, omega_rate=5, tau_shape=8, tau_rate=8, lambda_shape=20)
    rng, tries = np.random.default_rng(3), 40_000
    votes = simulate("horseshoe", legislators=4, roll_calls=3, seed=1).votes
    shapes = np.array([priors.omega_shape, priors.tau_shape, priors.lambda_shape])
    rates = np.array([priors.omega_rate, priors.tau_rate, priors.lambda_rate])
    omega, tau, rate = rng.gamma(shapes, 1 / rates, (tries, 3)).T
    ideal_points = rng.vonmises(0, omega, (4, 1, tries))
    yeas, nays = rng.vonmises(0, tau, (2, 3, tries))
    lean = np.arccos(np.cos(ideal_points - nays)) ** 2 - np.arccos(np.cos(ideal_points - yeas)) ** 2
    kappas = rng.gamma(1, 1 / rate, (3, tries))
    chances = stats.beta.cdf((1 + votes[..., None] * lean / np.pi**2) / 2, kappas, kappas)
    exact = np.log(chances.prod(axis=(0, 1)).mean())

    chain = SphereChain(votes, FitSpec(dim=1, priors=priors, warmup=90), rng)
    chain.advance(90)
    block = chain.advance(3000)
    hyper = np.column_stack([block.scalars[name] for name in ("omega", "tau", "lambda")])
    weight = mode_weight(votes, priors, block.positions[::2].astype(float), hyper[::2], rng)
    omitted = np.sum(shapes * np.log(rates) - special.gammaln(shapes))
    assert weight.log_weight + omitted == pytest.approx(exact, abs=0.3)
    assert weight.underrating == 0


@pytest.mark.parametrize(("size", "length"), [(100, 80), (435, 80), (435, 240)])
def test_a_slow_chain_is_weighed_like_a_fast_one_in_the_same_mode(size, length):
    """Two identical normal modes, of a Senate's size or a House's. Only their autocorrelations differ."""
    rng, gaps, errors, unthinned = np.random.default_rng(1), [], [], []
    for _ in range(6):
        chains = [
            signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.normal(size=(length + 50, size)), axis=0)[
                50:
            ]
            for rho in (0.5, 0.7)
        ]
        spacing, overlap = common_spacing(chains)
        for found, every in ((gaps, spacing), (unthinned, 1)):
            weights = [
                np.mean(stats.norm.logpdf(c[::every]).sum(1) - fitted_normal_log_density(c[::every]))
                for c in chains
            ]
            found.append(weights[0] - weights[1])
        errors.append(np.sqrt(2) * normal_error(len(chains[0][::spacing]), size, overlap))
    assert abs(np.mean(gaps)) < np.mean(errors) < np.mean(unthinned)
    assert np.std(gaps) < 2 * np.mean(errors)
