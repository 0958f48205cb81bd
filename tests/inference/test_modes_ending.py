"""Chains that sit steadily in separate modes end the fit once each mode has converged."""

from dataclasses import replace

import numpy as np
import pytest

from spherefa_core import InputError, fit, open_fit
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.geometries import SPHERICAL
from spherefa_core.inference import sampling
from spherefa_core.inference.stopping import StoppingRule
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain import SphereChain
from spherefa_core.storage.run import run_id
from tests.analysis.posterior.test_diagnostics import independent_draws, verdict
from tests.support import NO_CAP

pytestmark = pytest.mark.statistical


def two_modes():
    draws = independent_draws()
    draws.positions[2:, :, 3, 1] += 1.2
    return draws


def ending(draws, weighed=True):
    return StoppingRule(FitSpec(), 10**6).ending(
        Disagreement(SPHERICAL, draws), lambda: None, weighed=weighed
    )


def test_modes_are_an_ending_once_weighed_and_each_converged():
    assert ending(independent_draws()) == "converged"
    assert ending(two_modes()) == "modes"
    assert ending(two_modes(), weighed=False) is None
    drifting = two_modes()
    drifting.positions[2:, :, 3, 1] += np.linspace(0, 0.4, 1000)
    assert ending(drifting) is None


def test_the_forecast_goes_by_the_modes_own_shortfall():
    draws = two_modes()
    draws.positions[..., 3, 1] = draws.positions[:, :100, 3, 1].repeat(10, axis=1)
    apart, needed = Disagreement(SPHERICAL, draws), {}
    for weighed in (False, True):
        rule = StoppingRule(FitSpec(), 10**6)
        assert rule.ending(apart, lambda: None, weighed=weighed) is None
        needed[weighed] = rule.draws_needed
    assert 1000 < needed[True] < needed[False] / 2


def test_chains_that_are_merely_slow_do_not_end_in_modes():
    rng = np.random.default_rng(0)
    for _ in range(5):
        draws = independent_draws()
        draws.positions[..., 3, 1] = 0.01 * rng.normal(size=(4, 1000)).cumsum(axis=1)
        assert ending(draws) is None


def test_the_verdict_leads_with_what_the_modes_agree_on():
    found = verdict(two_modes(), "modes")
    assert (found.converged, found.chains_disagree) == (False, True)
    assert found.message.startswith(
        "The votes have 2 readings, or modes, and each has converged. They agree on where 4 of the 5"
    )
    assert "They differ on 4." in found.message


@pytest.mark.slow
def test_a_fit_in_two_modes_ends_by_itself_and_is_stored_so(workspace, votes, monkeypatch):
    """Every other chain reports a far larger ω, and no mode is negligible."""
    advance, chains = SphereChain.advance, []

    def apart(chain, *arguments):
        chains.extend([chain] * (chain not in chains))
        block = advance(chain, *arguments)
        return replace(
            block, scalars=block.scalars | {"omega": block.scalars["omega"] + 1e3 * (chains.index(chain) % 2)}
        )

    monkeypatch.setattr(SphereChain, "advance", apart)
    monkeypatch.setattr(sampling, "modes_that_count", lambda *_: [np.arange(4)])
    made = fit(votes, dim=1, warmup=100, max_seconds=NO_CAP, cores=1)
    stored = workspace.get(run_id(votes.digest, made.spec))
    assert (made.status, stored.state, stored.has_modes, open_fit(stored.id).status) == (
        "modes",
        "finished",
        True,
        "modes",
    )
    assert [(mode.converged, mode.spec.chains) for mode in made.modes] == [(True, 2), (True, 2)]
    with pytest.raises(InputError, match="more time would add nothing"):
        workspace.extend(stored.id, seconds=10)
