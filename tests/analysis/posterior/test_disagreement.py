from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.geometries import SPHERICAL
from tests.analysis.posterior.test_diagnostics import independent_draws

pytestmark = pytest.mark.statistical


def test_only_chains_that_lie_apart_call_for_a_restart():
    slow, apart = independent_draws(), independent_draws()
    slow.scalars["tau"] = signal.lfilter([1], [1, -0.9], slow.scalars["tau"])
    apart.positions[0, :, 3, 1] += 0.5
    assert (Disagreement(SPHERICAL, slow).persists, Disagreement(SPHERICAL, apart).persists) == (False, True)
    assert Disagreement(SPHERICAL, apart).disputed_legislators.tolist() == [3]


def test_chains_have_met_if_one_left_its_mode_early_and_not_if_it_stayed():
    draws = independent_draws()
    half = draws.positions.shape[1] // 2
    draws.positions[0, :half, 3, 1] += 0.5
    assert Disagreement(SPHERICAL, draws).have_met
    draws.positions[0, half:, 3, 1] += 0.5
    assert not Disagreement(SPHERICAL, draws).have_met


def test_a_chain_that_left_its_mode_just_after_the_warmup_is_noticed_early():
    draws = independent_draws().select(draws=slice(200))
    draws.scalars["tau"] = signal.lfilter([1], [1, -0.9], draws.scalars["tau"])
    assert not Disagreement(SPHERICAL, draws).drifts
    draws.scalars["tau"][1, :30] += 12 * draws.scalars["tau"].std()
    assert Disagreement(SPHERICAL, draws).drifts


def test_chains_that_all_creep_one_way_drift_although_they_agree():
    draws = independent_draws().select(draws=slice(140))
    draws.scalars["tau"] += np.linspace(0, 10, 140) * draws.scalars["tau"].std()
    assert (Disagreement(SPHERICAL, draws).drifts, Disagreement(SPHERICAL, draws).lie_apart) == (True, False)


def test_a_few_legislators_can_be_disputed_but_not_a_whole_chamber():
    draws = independent_draws().select(draws=slice(140))
    draws = replace(draws, positions=np.tile(draws.positions, (1, 1, 5, 1)))
    shift = 8 * draws.positions.std(axis=1).max()
    assert not len(Disagreement(SPHERICAL, draws).disputed_legislators)
    draws.positions[0, :, 2, 1] += shift
    assert Disagreement(SPHERICAL, draws).disputed_legislators.tolist() == [2]
    draws.positions[0, :, :, 1] += shift
    assert not len(Disagreement(SPHERICAL, draws).disputed_legislators)
