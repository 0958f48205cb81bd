"""Each move alone keeps the posterior invariant, and the harness notices when one does not."""

import numpy as np
import pytest

from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.model.likelihood import cell_logliks, preferences
from spherefa_core.model.link import yea_probability
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.iteration import full_schedule
from spherefa_core.samplers.sphere.moves.hyperparameters import update_hyperparameters
from spherefa_core.samplers.sphere.moves.joint_linear import joint_linear_move
from spherefa_core.samplers.sphere.moves.move import Move
from spherefa_core.samplers.sphere.moves.roll_calls import (
    delayed_acceptance,
    roll_call_hmc,
)
from spherefa_core.samplers.sphere.moves.rotation import joint_rotation
from spherefa_core.samplers.sphere.warmup.plan import Warmup
from tests.samplers.geweke import drift_scores, drifting

PRIORS = SpherePriors(
    omega_shape=4, omega_rate=3, tau_shape=4, tau_rate=6, lambda_shape=5, lambda_rate=80, kappa_shape=1.5
)
JOINT = (joint_rotation, joint_linear_move, update_hyperparameters)


class JointModel:
    """The plain NumPy model on one side, and a warmed-up chain on the other."""

    def __init__(self, dim, legislators, roll_calls):
        self.dim, self.shape = dim, (legislators, roll_calls)
        rng = np.random.default_rng(dim)
        self.cast = rng.random(self.shape) > 0.15
        votes = self.draw_votes(self.draw_prior(rng), rng)
        # Tuned on other votes than those of the test: any fixed tuning must leave the posterior alone.
        self.state = ChainState(votes, dim, PRIORS, rng)
        warmup = Warmup(self.state, votes, FitSpec(dim=dim, warmup=60), 0)
        warmup.start()
        for done in range(60):
            warmup.iterate(full_schedule(dim), done)

    def draw_prior(self, rng):
        hyper = rng.gamma(
            [PRIORS.omega_shape, PRIORS.tau_shape, PRIORS.lambda_shape],
            1 / np.array([PRIORS.omega_rate, PRIORS.tau_rate, PRIORS.lambda_rate]),
        )
        legislators, roll_calls = self.shape
        ideal_points, yeas, nays = (
            to_vectors(draw_svm(axis_precisions(hyper[which], self.dim), size, rng))
            for which, size in ((0, legislators), (1, roll_calls), (1, roll_calls))
        )
        return ideal_points, yeas, nays, rng.gamma(PRIORS.kappa_shape, 1 / hyper[2], roll_calls), hyper

    def draw_votes(self, parameters, rng):
        chance = yea_probability(preferences(*parameters[:3]), parameters[3])
        return np.where(rng.random(self.shape) < chance, 1, -1) * self.cast

    def statistics(self, parameters, votes):
        ideal_points, yeas, nays, kappas, hyper = parameters
        cells = cell_logliks(votes, ideal_points, yeas, nays, kappas)
        values = {
            "loglik": cells.sum(),
            "log omega": np.log(hyper[0]),
            "log tau": np.log(hyper[1]),
            "log lambda": np.log(hyper[2]),
            "log kappa": np.log(kappas).mean(),
            "kappa times lambda": kappas.mean() * hyper[2],
            "log spread": np.log(np.linalg.norm(yeas - nays, axis=1)).mean(),
            "yea by nay": np.sum(yeas * nays, axis=1).mean(),
            "margin": np.abs(preferences(ideal_points, yeas, nays)).mean(),
        }
        for name, points, precision in (
            ("ideal point", ideal_points, hyper[0]),
            ("side", np.vstack([yeas, nays]), hyper[1]),
        ):
            cosines = np.cos(to_angles(points) * np.minimum(np.arange(1, self.dim + 1), 2)).mean(axis=0)
            values |= {f"{name} cosine {axis}": value for axis, value in enumerate(cosines, 1)}
            values[f"{name} tightness"] = precision * (cosines - 1).sum()
        return values

    def scores(self, schedule, replicates):
        state = self.state

        def move(parameters, votes, rng):
            state.set_votes(votes)
            state.set_ideal_points(parameters[0])
            state.set_roll_calls(*parameters[1:4])
            state.point.hyper[:] = parameters[4]
            state.run(schedule)
            return state.ideal_points(), *state.roll_calls(), state.point.hyper.copy()

        return drift_scores(
            draw_prior=self.draw_prior,
            draw_votes=self.draw_votes,
            move=move,
            statistics=self.statistics,
            replicates=replicates,
            rounds=2,
            seed=11,
        )


def model_for(move, dim):
    """Lane-wise moves gain power from two tiles of units; joint ones from few, which lets them go far."""
    if move in JOINT:
        return JointModel(dim, 5, 6)
    return JointModel(dim, 36, 5) if move.name.startswith("legislator") else JointModel(dim, 7, 36)


@pytest.mark.parametrize(
    ("move", "dim"),
    [(move, dim) for dim in (1, 2, 3) for move in dict.fromkeys(full_schedule(dim))],
    ids=lambda value: value.step.__name__ if isinstance(value, Move) else value,
)
def test_each_move_keeps_the_joint_distribution(move, dim):
    assert not drifting(model_for(move, dim).scores([move] * 12, replicates=400))


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_whole_iteration_keeps_the_joint_distribution(dim):
    assert not drifting(JointModel(dim, 34, 34).scores(full_schedule(dim) * 2, replicates=400))


@pytest.mark.parametrize("move", [roll_call_hmc, delayed_acceptance, joint_linear_move], ids=lambda m: m.name)
def test_the_harness_fails_without_the_jacobian_of_the_spread(move):
    model = model_for(move, 2)
    model.state.target = model.state.target._replace(spread_power=0.0)
    assert drifting(model.scores([move] * 12, replicates=400))
