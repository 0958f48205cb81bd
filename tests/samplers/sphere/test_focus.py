"""Sweeps of a few legislators and roll calls, and how those are chosen."""

from dataclasses import replace

import numpy as np
import pytest

from spherefa_core import simulate
from spherefa_core.analysis.posterior.bottleneck import find_bottleneck
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.model.likelihood import cell_logliks
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.iteration import focused_sweep, full_schedule
from tests.samplers.geweke import drifting
from tests.samplers.sphere.test_moves import JointModel
from tests.support import unbroken

pytestmark = [pytest.mark.statistical, pytest.mark.slow]

MEMBERS, HELD = np.array([33, 1, 4]), np.arange(3, 67, 2)


@pytest.mark.parametrize("dim", [1, 2])
def test_focused_sweeps_keep_the_joint_distribution(dim):
    model = JointModel(dim, 9, 40)
    model.state.set_focus(np.array([8, 1, 4, 6]), np.arange(8, 40), 1)
    assert not drifting(model.scores(focused_sweep(dim) * 6, replicates=400))


@pytest.mark.parametrize("dim", [1, 2])
def test_they_move_the_focus_alone_and_put_everything_back(dim):
    """Also where some tiles have no votes."""
    model = JointModel(dim, 35, 70)
    state, rng = model.state, np.random.default_rng(1)
    model.cast[32:, :32] = False
    state.set_votes(votes := model.draw_votes((state.ideal_points(), *state.roll_calls()), rng))
    state.set_focus(MEMBERS, HELD, 1)
    state.run(full_schedule(dim))
    fixed = [values.copy() for values in (state.target.votes, *state.tuning)]
    ideal_points, kappas = state.ideal_points().copy(), state.roll_calls()[2]
    state.run(focused_sweep(dim) * 40, gain=0.5)
    assert np.flatnonzero((state.ideal_points() != ideal_points).any(axis=1)).tolist() == sorted(MEMBERS)
    assert np.flatnonzero(state.kappas() != kappas).tolist() == HELD.tolist()
    np.testing.assert_equal([state.target.votes, *state.tuning], fixed)
    exact = cell_logliks(votes, state.ideal_points(), *state.roll_calls()).sum()
    assert state.loglik() == pytest.approx(exact, abs=0.1)


def test_the_bottleneck_is_whoever_the_chains_place_apart_with_the_votes_that_this_changes():
    made = unbroken(simulate(dim=1, legislators=20, roll_calls=60), FitSpec(dim=1, warmup=100, draws=90))
    positions = made.draws.positions.copy()
    positions[0, :, 7] += 1.5
    apart = Disagreement(made.spec.model, replace(made.draws, positions=positions))
    found = find_bottleneck(apart, made.data.votes)
    assert found.legislators.argmax() == found.votes.sum(axis=1).argmax() == 7
    assert found.iterations > 15
