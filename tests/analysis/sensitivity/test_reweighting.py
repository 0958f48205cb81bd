from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import stats

from spherefa_core import Fit
from spherefa_core.analysis.sensitivity import reweighting
from spherefa_core.analysis.sensitivity.importance import weighted_mean_error
from spherefa_core.analysis.sensitivity.power_scaling import (
    THRESHOLD,
    power_scaling_table,
    power_scaling_verdict,
)
from spherefa_core.analysis.sensitivity.reweighting import Reweighter
from spherefa_core.errors import InputError
from spherefa_core.geometries import SPHERICAL
from spherefa_core.inference.sampling import Sampling
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.simulate import simulate
from tests.monte_carlo import ERRORS, assert_within_error

OLD = SpherePriors(omega_shape=2, omega_rate=0.5, tau_shape=2, tau_rate=1, lambda_shape=3, lambda_rate=60)
NEW = SpherePriors(
    omega_shape=2.5,
    omega_rate=1.3,
    tau_shape=3,
    tau_rate=0.9,
    lambda_shape=3.5,
    lambda_rate=100,
    kappa_shape=1.1,
)
# So few votes leave the hyperparameters loose, and they mix well only under firm priors.
FIRM = SpherePriors(omega_shape=8, omega_rate=2, tau_shape=12, tau_rate=6, lambda_shape=8, lambda_rate=160)
NUDGED = SpherePriors(
    omega_shape=8.5,
    omega_rate=2.7,
    tau_shape=13,
    tau_rate=5.5,
    lambda_shape=8.5,
    lambda_rate=210,
    kappa_shape=1.05,
)


def sample(priors, seed, draws):
    data = simulate("sphere2", legislators=12, roll_calls=24, sharpness=20)
    sampling = Sampling(data, FitSpec(dim=2, priors=priors, chains=2, warmup=200, draws=draws, seed=seed))
    sampling.run(cores=1)
    # The common frame's origin is itself an estimate, whose error is in no legislator's own.
    return Reweighter(Fit.of(sampling.result()).in_frame("prior"))


def gaps_in_errors(first, second, mean, error):
    return np.abs(first[mean] - second[mean]) / np.hypot(first[error], second[error])


@pytest.mark.statistical
@pytest.mark.slow
def test_reweighting_matches_a_real_refit_and_is_flagged_where_it_does_not():
    reweighter = sample(FIRM, seed=1, draws=5000)
    reweighted, refit = reweighter.reweight(NUDGED), sample(NUDGED, seed=2, draws=4000).baseline
    assert reweighted.trusted
    assert (
        gaps_in_errors(reweighted.hyperparameters, refit.hyperparameters, "mean", "mc_error") < ERRORS
    ).all()
    assert (gaps_in_errors(reweighted.legislators, refit.legislators, "dim1", "dim1_mc_error") < ERRORS).all()
    assert (reweighted.legislators["rank"] - refit.legislators["rank"]).abs().max() <= 1
    # The match is the weights' doing.
    unweighted = reweighter.baseline
    assert (
        gaps_in_errors(unweighted.hyperparameters, refit.hyperparameters, "mean", "mc_error") > ERRORS
    ).all()

    far = replace(FIRM, omega_shape=100, omega_rate=2)
    failed, far_refit = reweighter.reweight(far), sample(far, seed=3, draws=300).baseline
    assert failed.hyperparameters["mean"]["omega"] < far_refit.hyperparameters["low"]["omega"]
    assert not failed.trusted
    assert "Pareto k" in failed.problem


@pytest.mark.parametrize("setting", asdict(OLD))
def test_log_ratios_are_those_of_the_full_gamma_densities(setting):
    rng = np.random.default_rng(0)
    omega, tau, rate, *kappa = rng.gamma(2, 1, (10, 6))
    scalars = {"omega": omega, "tau": tau, "lambda": rate, "mean_log_kappa": np.log(kappa).mean(axis=0)}

    def in_full(p):
        return (
            stats.gamma.logpdf(omega, p.omega_shape, scale=1 / p.omega_rate)
            + stats.gamma.logpdf(tau, p.tau_shape, scale=1 / p.tau_rate)
            + stats.gamma.logpdf(rate, p.lambda_shape, scale=1 / p.lambda_rate)
            + stats.gamma.logpdf(kappa, p.kappa_shape, scale=1 / rate).sum(axis=0)
        )

    changed = replace(OLD, **{setting: 1.7 * getattr(OLD, setting)})
    new, old = (sum(SPHERICAL.log_hyperpriors(p, scalars, len(kappa)).values()) for p in (changed, OLD))
    assert new - old == pytest.approx(in_full(changed) - in_full(OLD))


@pytest.mark.statistical
def test_without_votes_reweighting_gives_the_new_prior(prior_only_fit):
    fit = prior_only_fit(OLD)
    result = Reweighter(fit).reweight(NEW)
    table = result.hyperparameters
    expected = {"omega": 2.5 / 1.3, "tau": 3 / 0.9, "inverse_lambda": 100 / (3.5 - 1)}
    assert result.trusted
    for name, mean in expected.items():
        assert table["mean"][name] == pytest.approx(mean, abs=ERRORS * table["mc_error"][name])
    weights, omega = result.weights.values, stats.gamma(2.5, scale=1 / 1.3)
    for share, end in zip((0.025, 0.975), table.loc["omega", ["low", "high"]], strict=True):
        error = weighted_mean_error(fit.draws.scalars["omega"] < end, weights)
        assert_within_error(omega.cdf(end), share, error)
    plain = np.random.default_rng(1).vonmises(0, omega.ppf(np.arange(0.5, 100_000) / 100_000)) ** 2
    squares = np.mean(fit.draws.positions[..., 0] ** 2, axis=-1)
    error = np.hypot(weighted_mean_error(squares, weights), stats.sem(plain))
    assert_within_error(np.mean(result.legislators["dim1_sd"] ** 2), plain.mean(), error)


@pytest.mark.parametrize("centre", [0.0, np.pi])
def test_the_fits_own_prior_gives_the_fits_own_estimates(prior_only_fit, centre):
    fit = prior_only_fit(OLD, draws=501, legislators=8, centre=centre)
    baseline = Reweighter(fit).baseline
    assert baseline.trusted
    for column in ("dim1", "dim1_sd", "rank", "rank_low", "rank_high"):
        assert baseline.legislators[column].to_list() == pytest.approx(
            fit.legislators[column].to_list(), abs=1e-4
        )
    assert baseline.hyperparameters["mean"]["tau"] == pytest.approx(fit.hyperparameters["mean"]["tau"])


@pytest.mark.statistical
def test_ranks_follow_the_weights(prior_only_fit):
    fit = prior_only_fit(OLD)
    fit.draws.positions[:, :, 0, 0] = np.where(fit.draws.scalars["tau"] > 2, 3.1415, -3.1415)
    reweighter = Reweighter(fit)
    assert reweighter.baseline.legislators["rank"][0] == 1
    assert reweighter.reweight(NEW).legislators["rank"][0] == 5


@pytest.mark.statistical
def test_too_few_effective_draws_are_flagged_though_pareto_k_is_fine(prior_only_fit):
    fit, quantiles = prior_only_fit(OLD, draws=150), stats.gamma.ppf(np.arange(0.5, 300) / 300, 2)
    # Exact quantiles, since the k of so few random draws is mostly noise.
    fit.draws.scalars["tau"].flat = np.random.default_rng(0).permutation(quantiles)
    result = Reweighter(fit).reweight(replace(OLD, tau_rate=5))
    assert result.weights.pareto_k < result.weights.pareto_k_limit
    assert "effective draws" in result.problem


def test_a_short_fit_is_flagged_whatever_the_change(prior_only_fit):
    result = Reweighter(prior_only_fit(OLD, draws=8)).reweight(replace(OLD, tau_rate=1.01))
    assert "too short" in result.problem


@pytest.mark.statistical
def test_a_long_fit_is_thinned(prior_only_fit, monkeypatch):
    monkeypatch.setattr(reweighting, "MAX_VALUES", 10_000)
    result = Reweighter(prior_only_fit(OLD)).reweight(replace(OLD, tau_rate=1.2))  # bounded weights
    assert result.weights.values.shape == (2, 1000)
    assert result.trusted


def test_a_flat_fit_is_refused_with_the_remedy(prior_only_fit):
    with pytest.raises(InputError, match="side by side"):
        Reweighter(replace(prior_only_fit(), spec=FitSpec(geometry="euclidean")))


@pytest.mark.statistical
def test_power_scaling_finds_the_prior_that_leads(prior_only_fit):
    fit = prior_only_fit(OLD)
    # As if the votes had pinned ω and λ down, and said nothing about τ.
    for name in ("omega", "lambda"):
        values = fit.draws.scalars[name]
        values[:] = values.mean() + 0.02 * (values - values.mean())
    table = power_scaling_table(Reweighter(fit))
    assert table["tau"]["tau"] > THRESHOLD
    assert table["reading"].to_list() == [
        "the priors hardly matter",
        "the prior leads",
        *["the priors hardly matter"] * 2,
    ]
    assert power_scaling_verdict(table)[0] == "The prior on τ matters most."

    fit.draws.scalars["loglik"][:] = 2 * fit.draws.scalars["tau"]
    assert power_scaling_table(Reweighter(fit))["reading"]["tau"] == "prior and votes may conflict"
