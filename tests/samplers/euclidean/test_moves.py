"""Every move of the Euclidean sampler keeps the posterior invariant, and a wrong one is caught."""

import numpy as np
import pytest
from scipy import special

from spherefa_core.model.priors import EuclideanPriors, LearnedPriors
from spherefa_core.samplers.euclidean.cells import (
    fill_gradient,
    fill_logliks,
    find_terms,
    information,
    sum_cells,
)
from spherefa_core.samplers.euclidean.chain import EuclideanChain, LearnedChain
from spherefa_core.samplers.euclidean.expansion import rescale, rotate, shift_and_shear
from spherefa_core.samplers.euclidean.hmc import hmc_move
from spherefa_core.samplers.euclidean.scales import stretch_planes, update_scales
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Stage
from tests.samplers.geweke import drift_scores, drifting

LEGISLATORS, ROLL_CALLS = 5, 8
CAST = np.arange(LEGISLATORS * ROLL_CALLS).reshape(LEGISLATORS, ROLL_CALLS) % 7 != 3
PRIORS = EuclideanPriors(roll_call_variance=1.5, legislator_variance=2.0)
LEARNED = LearnedPriors(nu_shape=6, nu_rate=5, xi_shape=5, xi_rate=2, variance_shape=2.5)


class Model:
    """Parameters are (ideal points, planes), as the kernels hold them."""

    def __init__(self, dim):
        self.dim = dim
        spec = FitSpec(geometry="euclidean", dim=dim, priors=PRIORS, warmup=0)
        self.chain = EuclideanChain(CAST.astype(int), spec, np.random.default_rng(0), None)
        self.chain.state.weights[:] *= 0.4

    def draw_prior(self, rng):
        positions = rng.normal(size=(LEGISLATORS, self.dim)) * np.sqrt(2.0) / np.arange(1, self.dim + 1)
        ideal_points = np.vstack([np.ones(LEGISLATORS), positions.T])
        planes = rng.normal(0, np.sqrt(1.5), (self.dim + 1, ROLL_CALLS))
        return np.array(ideal_points, np.float32, order="C"), planes.astype(np.float32)

    def draw_votes(self, parameters, rng):
        ideal_points, planes = parameters[:2]
        return (np.sign(ideal_points.T @ planes + rng.normal(size=CAST.shape)) * CAST).astype(np.float32)

    def statistics(self, parameters, votes):
        ideal_points, planes = parameters[:2]
        values = {"loglik": special.log_ndtr(votes * (ideal_points.T @ planes))[CAST].sum()}
        for name, rows in (("ideal_points", ideal_points), ("planes", planes)):
            products = rows @ rows.T
            for a, b in zip(*np.tril_indices(self.dim + 1), strict=True):
                values[f"{name} {a} × {b}"] = products[a, b]
                values[f"|{name} {a} × {b}|"] = abs(products[a, b])
        return values

    def state(self, parameters, votes):
        return self.chain.state._replace(votes=votes, ideal_points=parameters[0], planes=parameters[1])

    def cells(self, parameters, votes):
        cells = np.zeros_like(votes)
        fill_logliks(votes, self.chain.state.terms, *parameters[:2], cells)
        return cells

    def hmc(self, parameters, votes, rng, by_roll_call, cells_scale=1):
        state, cells = self.state(parameters, votes), self.cells(parameters, votes)
        # Steps so long that many proposals fail, so that the accept step matters.
        state.plane_steps[:] = state.legislator_steps[:] = 1.4
        hmc_move(state, by_roll_call, cells * cells_scale, rng)

    def roll_calls(self, parameters, votes, rng):
        self.hmc(parameters, votes, rng, True)

    def legislators(self, parameters, votes, rng):
        self.hmc(parameters, votes, rng, False)

    def shift_and_shear(self, parameters, votes, rng):
        shift_and_shear(self.state(parameters, votes), rng)

    def rescale(self, parameters, votes, rng):
        rescale(self.state(parameters, votes), rng)

    def rotate(self, parameters, votes, rng):
        rotate(self.state(parameters, votes), rng)

    def whole_iteration(self, parameters, votes, rng):
        self.chain.state, self.chain.rng = self.state(parameters, votes), rng
        self.chain.advance(Stage.SAMPLE, range(1))

    def rescale_without_jacobian(self, parameters, votes, rng):
        """Rows of zeros cost nothing under the prior, and these make I - J, the Jacobian's exponent, zero."""
        ideal_points, planes = parameters
        padded = np.pad(ideal_points, ((0, 0), (0, ROLL_CALLS - LEGISLATORS)))
        self.rescale((padded, planes), votes, rng)
        ideal_points[:] = padded[:, :LEGISLATORS]

    def roll_calls_always_accepted(self, parameters, votes, rng):
        self.hmc(parameters, votes, rng, True, cells_scale=1e6)


class LearnedModel(Model):
    """The parameters go on with each roll call's 1/σ², and (ν, ξ)."""

    def __init__(self, dim):
        self.dim = dim
        spec = FitSpec(geometry="euclidean", dim=dim, priors=LEARNED, warmup=0)
        self.chain = LearnedChain(CAST.astype(int), spec, np.random.default_rng(0), None)
        self.chain.state.weights[:] *= 0.4

    def draw_prior(self, rng):
        positions = rng.normal(size=(LEGISLATORS, self.dim)) / np.arange(1, self.dim + 1)
        nu, xi = rng.gamma(6, 1 / 5), rng.gamma(5, 1 / 2)
        variances = rng.gamma(2.5, 1 / nu, ROLL_CALLS)
        planes = rng.normal(0, np.sqrt(variances), (self.dim + 1, ROLL_CALLS))
        planes[0] /= np.sqrt(xi)
        ideal_points = np.array([np.ones(LEGISLATORS), *positions.T], np.float32)
        return ideal_points, planes.astype(np.float32), 1 / variances, np.array([nu, xi])

    def statistics(self, parameters, votes):
        _, planes, weights, (nu, xi) = parameters
        scales = {"ν": nu, "ξ": xi, "σ²": np.mean(1 / weights), "νσ²": np.mean(nu / weights)}
        standardised = {"μ": xi * weights * planes[0] ** 2, "α": weights * planes[1:] ** 2}
        return (
            super().statistics(parameters, votes)
            | {name: np.log(value) for name, value in scales.items()}
            | {"log σ²": np.log(weights).mean()}
            | {name: squares.mean() for name, squares in standardised.items()}
        )

    def state(self, parameters, votes):
        weights, hyper = parameters[2:]
        precisions = np.float32([hyper[1], *[1] * self.dim])
        state = super().state(parameters, votes)
        return state._replace(plane_weights=weights, hyper=hyper, plane_precisions=precisions)

    def scales(self, parameters, votes, rng):
        update_scales(self.state(parameters, votes), rng)

    def stretch(self, parameters, votes, rng):
        stretch_planes(self.state(parameters, votes), self.cells(parameters, votes), rng)

    def scales_of_another_shape(self, parameters, votes, rng):
        update_scales(self.state(parameters, votes)._replace(variance_shape=2.0), rng)

    def stretch_without_jacobian(self, parameters, votes, rng):
        state = self.state(parameters, votes)._replace(variance_shape=1.5)
        stretch_planes(state, self.cells(parameters, votes), rng)

    def rescale_by_one_variance(self, parameters, votes, rng):
        rescale(self.state(parameters, votes)._replace(plane_weights=np.ones(ROLL_CALLS)), rng)


def find_drift(move_name, model):
    def move(parameters, votes, rng):
        getattr(model, move_name)(parameters, votes, rng)
        return parameters

    scores = drift_scores(
        draw_prior=model.draw_prior,
        draw_votes=model.draw_votes,
        move=move,
        statistics=model.statistics,
        replicates=2000,
        rounds=6,
        seed=model.dim,
    )
    return drifting(scores)


MOVES = ("roll_calls", "legislators", "shift_and_shear", "rescale", "rotate", "whole_iteration")


@pytest.mark.parametrize(
    ("move", "dim"), [(move, dim) for move in MOVES for dim in (1, 2, 3) if (move, dim) != ("rotate", 1)]
)
@pytest.mark.statistical
@pytest.mark.slow
def test_move_keeps_the_joint_distribution(move, dim):
    assert find_drift(move, Model(dim)) == {}


@pytest.mark.parametrize(
    ("move", "dim"),
    [*((move, 2) for move in (*MOVES, "scales", "stretch")), ("whole_iteration", 1), ("scales", 1)],
)
@pytest.mark.statistical
@pytest.mark.slow
def test_move_keeps_the_joint_distribution_with_a_learned_scale(move, dim):
    assert find_drift(move, LearnedModel(dim)) == {}


@pytest.mark.parametrize(
    ("model", "move"),
    [
        (Model, "rescale_without_jacobian"),
        (Model, "roll_calls_always_accepted"),
        (LearnedModel, "scales_of_another_shape"),
        (LearnedModel, "stretch_without_jacobian"),
        (LearnedModel, "rescale_by_one_variance"),
    ],
)
@pytest.mark.statistical
@pytest.mark.slow
def test_a_wrong_move_is_caught(model, move):
    assert find_drift(move, model(2))


@pytest.mark.parametrize("move", ["shift_and_shear", "rescale", "rotate"])
def test_expansion_changes_no_chance_of_a_yea(move):
    model, rng = Model(3), np.random.default_rng(1)
    ideal_points, planes = model.draw_prior(rng)
    before, ideal_points_before = ideal_points.T @ planes, ideal_points.copy()
    getattr(model, move)((ideal_points, planes), None, rng)
    assert np.abs(ideal_points - ideal_points_before).max() > 0.01
    np.testing.assert_allclose(ideal_points.T @ planes, before, atol=1e-4)


def test_sums_over_each_term_of_office_are_those_over_all_roll_calls():
    rng, roll_calls = np.random.default_rng(1), np.arange(300)
    served = [[0, 300], [0, 63], [64, 129], [128, 236], [299, 300], [0, 0]]
    votes = np.float32([rng.choice([-1, 1], 300) * (a <= roll_calls) * (roll_calls < b) for a, b in served])
    ideal_points = np.vstack([np.ones(6), rng.normal(size=(2, 6))]).astype(np.float32)
    planes = rng.normal(0, 0.5, (3, 300)).astype(np.float32)
    margins, cells = votes * (ideal_points.T @ planes), np.zeros_like(votes)
    terms = find_terms(votes)
    assert terms[:, :2].tolist() == served
    fill_logliks(votes, terms, ideal_points, planes, cells)
    np.testing.assert_allclose(cells, np.abs(votes) * special.log_ndtr(margins), atol=1e-4)
    parameters = {"intercept": planes[0], "discrimination": planes[1:].T}
    np.testing.assert_array_equal(EuclideanChain.cell_logliks(votes, ideal_points[1:].T, parameters), cells)
    pulls = votes * np.exp(-(margins**2) / 2 - special.log_ndtr(margins)) / np.sqrt(2 * np.pi)
    for by_roll_call, other, axis in ((True, ideal_points, 0), (False, planes, 1)):
        weights, rows = np.moveaxis(np.abs(votes), axis, 0), slice(axis, None)
        found = np.empty((3, weights.shape[1]), dtype=np.float32)
        np.testing.assert_allclose(sum_cells(cells, terms, by_roll_call), cells.sum(axis=axis), rtol=1e-5)
        fill_gradient(votes, terms, ideal_points, planes, by_roll_call, found)
        np.testing.assert_allclose(
            found[rows], (other @ np.moveaxis(pulls, axis, 0))[rows], atol=0.1, rtol=0.02
        )
        found = information(np.abs(votes), terms, ideal_points, planes, by_roll_call)
        np.testing.assert_allclose(found[2, 1], other[2] * other[1] @ weights, atol=1e-3)
