"""Scouts try more starts than there are chains, and a warm-up goes on while the chains drift."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from spherefa_core import load, simulate
from spherefa_core.analysis.posterior.diagnostics import OFF_CENTRE, ONE_ORIENTATION, diagnose
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.geometries.over_time import OVER_TIME
from spherefa_core.geometries.sphere import SPHERE
from spherefa_core.geometries.spherical import SPHERICAL
from spherefa_core.inference import selection
from spherefa_core.inference.chains import Chains
from spherefa_core.inference.sampling import Sampling
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.reporting.methods import methods_paragraph
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.warmup.search import varied_searches
from tests.analysis.posterior.test_diagnostics import DATA, independent_draws
from tests.support import assert_same_draws, unbroken


@pytest.mark.parametrize(
    ("last", "cells", "order"),
    [(False, 60_000, [4, 3, 0, 1, 2, 5]), (True, 60_000, [4, 3, 0, 1]), (True, 500_000, [4, 3, 2, 0, 1])],
)
def test_each_hopeful_regime_keeps_its_best_scout(monkeypatch, last, cells, order):
    weights = np.array([[-5, -10, -200, -40, 0, np.nan]])
    monkeypatch.setattr(selection, "chain_weights", lambda *_, **__: weights)
    apart = SimpleNamespace(
        draws=None, regimes=lambda: [np.array(each) for each in ([0, 1, 4], [2], [3], [5])]
    )
    with ThreadPoolExecutor(1) as pool:
        assert selection.best_scouts(apart, np.empty(cells), None, pool, None, last=last) == order


@pytest.mark.parametrize(
    ("modes", "hosts"),
    [([[0, 1, 2], [3]], [0, 3, 1, 3]), ([[2]], [2, 2, 2, 2]), ([[3], [0, 1], [2]], [3, 0, 2, 3])],
)
def test_modes_share_the_chains_evenly(modes, hosts):
    assert selection.shared_out(modes, 4) == hosts


def test_chains_take_over_the_chosen_scouts_states(votes):
    chains = Chains(votes.votes, votes.seating, FitSpec(), None)
    for number, member in enumerate(chains.members):
        member.state.point.hyper[0] = number
    chains.go_on_from([9, 2, 9, 0])
    assert [member.state.point.hyper[0] for member in chains.members] == [0, 9, 2, 9]


@pytest.mark.slow
def test_a_search_handed_on_at_every_step_shows_no_scout_and_changes_no_draw(votes):
    spec, state, shown = FitSpec(chains=2, warmup=200, draws=8), None, set()
    while state is None or state["counters"][0] < 60:
        run, stop = Sampling(votes, spec), threading.Event()
        if state:
            run.set_state(state)
        run.run(cores=1, stop=stop, on_step=lambda _, stop=stop: stop.set())
        state = run.get_state()
        shown |= {len(run.progress().traces["tau"]), len(run._view[0]().positions) if run._view else 2}
    run.run(cores=2)
    assert shown == {2}
    assert_same_draws(run.result(), unbroken(votes, spec))


@pytest.mark.slow
def test_a_warmup_goes_on_until_the_drift_ends_and_can_be_replayed(votes, monkeypatch):
    findings = iter([True])
    monkeypatch.setattr(Disagreement, "drifts", property(lambda _: next(findings, False)))
    monkeypatch.setattr(Disagreement, "lie_apart", False)
    monkeypatch.setattr(Disagreement, "persists", False)
    made = unbroken(votes, FitSpec(dim=1, chains=2, warmup=100, max_seconds=1e6))
    assert (made.restarts, made.discarded) == ((100,), 200)
    assert "The warm-up was extended 1 time" in methods_paragraph(made)
    replay = replace(made.spec, draws=made.draws.positions.shape[1], restarts=made.restarts)
    assert_same_draws(made, unbroken(votes, replay))


@pytest.mark.statistical
@pytest.mark.slow
@pytest.mark.usefixtures("shared")
@pytest.mark.parametrize(("senate", "dim"), [("S100", 2), ("S111", 2), ("S106", 4)])
def test_the_search_finds_a_senates_heavier_orientation(senate, dim):
    """The 100th and 106th face away from the prior's centre, and the 111th lies over a pole.

    Chains that start facing the centre stay there, in a mode that is 50 nats lighter or more.
    """
    made = unbroken(load(senate), FitSpec(dim=dim, draws=20))
    omega, tau = (made.draws.scalars[name].mean(axis=1) for name in ("omega", "tau"))
    best = (omega < 0.4) & ((dim == 2) | (tau > 1))
    assert best.sum() >= 2
    assert made.spec.space.is_off_centre(made.draws.unturned.positions[best])


def test_a_polarised_chamber_over_a_pole_is_off_centre_even_in_one_chain():
    """The parties are as far apart as in the 119th Senate."""
    facing = np.column_stack([np.repeat([-1.1, 1.1], 50), np.zeros(100)])
    polar = to_angles(to_vectors(facing)[:, [2, 1, 0]])
    assert not SPHERE.is_off_centre(np.array([[facing], [facing]]))
    assert SPHERE.is_off_centre(np.array([[facing], [polar]]))


@pytest.mark.statistical
@pytest.mark.slow
def test_only_a_chamber_away_from_the_centre_is_said_to_be():
    cases = [(dim, precision) for dim in (1, 2) for precision in (0.05, 2, 6)]
    size = {"legislators": 30, "roll_calls": 80}
    fits = [
        unbroken(simulate(dim=dim, legislator_precision=precision, **size), FitSpec(dim=dim, draws=40))
        for dim, precision in cases
    ]
    assert sum(OFF_CENTRE in each.diagnostics.message for each in fits) <= 1
    draws = fits[2].draws
    turned = replace(draws.unturned, positions=draws.unturned.positions + np.pi)
    assert OFF_CENTRE in replace(fits[2], draws=replace(draws, unturned=turned)).diagnostics.message


@pytest.mark.parametrize(("dim", "is_said"), [(6, False), (7, True)])
def test_a_converged_fit_says_so_if_no_other_orientation_was_tried(dim, is_said):
    spec = FitSpec(dim=dim)
    found = diagnose(independent_draws(), DATA, spec, "converged", seconds=20)
    assert found.converged
    assert (ONE_ORIENTATION in found.message) == is_said
    assert any(start.heading or start.over_pole for start in varied_searches(spec)) != is_said


def test_over_time_only_a_sphere_has_untried_modes():
    untried = [
        (model, dim) for model, moving in OVER_TIME.items() for dim in (1, 2) if moving.has_untried_modes(dim)
    ]
    assert untried == [(SPHERICAL, 2)]


@pytest.mark.parametrize(
    ("draws", "bias_bounds", "kept"), [(250, [11, 11], 2), (1250, [11, 11], 1), (1250, [0, 11], 2)]
)
def test_a_bias_that_all_modes_share_does_not_keep_a_light_one_for_ever(
    monkeypatch, draws, bias_bounds, kept
):
    monkeypatch.setattr(
        selection, "chain_weights", lambda *_, **__: np.array([[0, -23], [5, 5], bias_bounds])
    )
    apart = SimpleNamespace(
        aligned=None, draws=SimpleNamespace(positions=np.empty((2, draws))), modes=lambda _: [[0], [1]]
    )
    with ThreadPoolExecutor(1) as pool:
        assert len(selection.modes_that_count(apart, None, None, pool, None)) == kept
