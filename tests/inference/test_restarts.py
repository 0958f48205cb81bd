"""Chains that disagree warm up again, and leave modes of negligible weight."""

import threading
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest

from spherefa_core import Fit, InputError, fit, load, open_fit, simulate
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.inference import decisions, sampling, selection, stopping
from spherefa_core.inference.sampling import Sampling
from spherefa_core.model.coordinates import to_vectors
from spherefa_core.reporting.methods import methods_paragraph
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere import mode_weights
from spherefa_core.samplers.sphere.warmup import search
from spherefa_core.storage.run import run_id
from tests.support import assert_same_draws, ended, unbroken

SPEC = FitSpec(dim=1, chains=2, warmup=100)
RESTART = 300


def as_if_it_could_focus(*arguments, can_focus):
    """So small a chamber cannot, and would not restart for it."""
    return decisions.next_action(*arguments, can_focus=True)


@pytest.fixture
def disagreeing(monkeypatch):
    """The first check fails and finds the chains apart, whatever they hold."""
    shortfall = stopping.shortfall

    def fails_at_first(quantities, check_cancelled):
        quantities = list(quantities)
        return 2 if quantities[0].values.shape[1] == 200 else shortfall(quantities, check_cancelled)

    monkeypatch.setattr(decisions, "_DRAWS_BEFORE_REVIEWS", (200,))
    monkeypatch.setattr(Disagreement, "persists", True)
    monkeypatch.setattr(Disagreement, "drifts", False)
    monkeypatch.setattr(sampling, "next_action", as_if_it_could_focus)
    monkeypatch.setattr(stopping, "shortfall", fails_at_first)


@pytest.mark.usefixtures("disagreeing")
@pytest.mark.slow
def test_a_restarted_fit_says_so_and_can_be_replayed_and_extended(workspace, votes, starts):
    made = fit(votes, **vars(SPEC))
    run, draws = run_id(votes.digest, SPEC), made.draws.positions.shape[1]
    assert (made.status, made.restarts, open_fit(run).restarts) == ("converged", (RESTART,), (RESTART,))
    assert "400 warm-up iterations" in methods_paragraph(made)

    longer = ended(workspace, workspace.extend(run, draws=10))
    assert starts == [0, RESTART + 100 + draws]
    assert_same_draws(workspace.fit(longer.id), unbroken(votes, longer.spec))
    assert_same_draws(made, unbroken(votes, replace(SPEC, draws=draws, restarts=made.restarts)))

    plain = fit(votes, **vars(SPEC) | {"draws": draws + 500})
    assert (plain.restarts, starts[-1]) == ((), 0)


@pytest.mark.usefixtures("disagreeing")
@pytest.mark.slow
def test_a_restart_handed_on_at_every_step_keeps_the_old_draws_until_it_has_its_own(votes):
    state, shown = None, {}
    while state is None or state["counters"][0] < RESTART + 320:
        run, stop = Sampling(votes, SPEC), threading.Event()
        if state:
            run.set_state(state)
        run.run(cores=1, stop=stop, on_step=lambda _, stop=stop: stop.set())
        state, shown[run.progress().iterations] = run.get_state(), run._view and run._view[0]
    assert {
        (draws.restarts, draws.positions.shape[1]) for draws in (shown[at]() for at in range(300, 600))
    } == {((), 200)}
    assert_same_draws(run.result(), unbroken(votes, replace(SPEC, draws=220, restarts=(RESTART,))))


@pytest.mark.parametrize(
    ("staying", "steady", "count"), [([0, 1], True, 1), ([0], True, 2), ([0, 1], False, 2)]
)
@pytest.mark.slow
def test_a_late_restart_keeps_the_draws_of_steady_chains_if_all_their_modes_count(
    votes, monkeypatch, staying, steady, count
):
    monkeypatch.setattr(decisions, "_DRAWS_BEFORE_REVIEWS", (200, 300))
    monkeypatch.setattr(Disagreement, "persists", True)
    monkeypatch.setattr(Disagreement, "drifts", False)
    monkeypatch.setattr(sampling, "next_action", as_if_it_could_focus)
    monkeypatch.setattr(stopping, "shortfall", lambda quantities, check_cancelled: 4)
    monkeypatch.setattr(sampling, "modes_that_count", lambda *_: [np.array(staying)])
    monkeypatch.setattr(Disagreement, "have_met", not steady)
    monkeypatch.setattr(sampling, "draw_cap", lambda data, spec: 500)
    made = unbroken(votes, SPEC)
    assert (made.status, made.restarts) == ("draw_cap", (RESTART, RESTART + 400)[:count])
    assert_same_draws(made, unbroken(votes, replace(SPEC, draws=500, restarts=made.restarts)))


@pytest.mark.parametrize(
    "settings",
    [
        {"restarts": [600]},
        {"restarts": [600], "draws": 10, "geometry": "euclidean"},
        {"restarts": [600, 700], "draws": 10},
        {"restarts": 600, "draws": 10},
    ],
)
def test_restarts_that_cannot_be_made_are_refused(settings):
    with pytest.raises(InputError, match="restarts"):
        FitSpec(**settings)


@pytest.mark.statistical
@pytest.mark.slow
def test_the_119th_senate_ends_in_the_heavier_mode_and_not_the_one_that_fits_better(shared):
    """On the circle it has a mode with τ near 0, whose log-likelihood is 170 higher, and one near 3.5."""
    result = unbroken(load("S119"), FitSpec(dim=1, chains=3, draws=40))
    assert np.all(result.draws.scalars["tau"] > 2)


@pytest.mark.statistical
def test_chains_that_start_in_a_poor_mode_leave_it_in_the_warmup(monkeypatch):
    """Three chains start with half of the circle reversed, which small steps seldom undo."""
    votes = simulate(dim=1, legislators=64, roll_calls=96, legislator_precision=0.1, sharpness=400, seed=1)
    truth = votes.truth.positions
    starts = cycle([*[np.where(truth > 0, np.pi - truth, truth)] * 3, truth])
    monkeypatch.setattr(search, "starting_layouts", lambda *_: [to_vectors(next(starts))])
    monkeypatch.setattr(search.places, "LARGEST_DIM", 0)
    messages = []
    for seed in range(4):  # now and then all three find their way unaided
        run = Sampling(votes, FitSpec(dim=1, warmup=100, draws=20, seed=seed))
        run.run(cores=1)
        result = Fit.of(run.result())
        assert result.recovery().axes["rmse"][0] < 0.25
        messages.append(result.diagnostics.message)
    assert any("less probable mode" in message for message in messages)


def test_stop_does_not_wait_for_a_weighing_and_changes_no_draw(votes, monkeypatch):
    spec, stop, pools, score = replace(SPEC, draws=10), threading.Event(), [], mode_weights.pool_logliks

    def stop_at_the_first_pool(*arguments):
        if run.progress().iterations >= 65:  # the search has pools of its own
            pools.append(stop.set())
        return score(*arguments)

    monkeypatch.setattr(Disagreement, "lie_apart", True)
    monkeypatch.setattr(selection, "_ONE_MODE", 0)
    monkeypatch.setattr(mode_weights, "_MOST_POOLS", 2)
    whole, run = unbroken(votes, spec), Sampling(votes, spec)
    monkeypatch.setattr(mode_weights, "pool_logliks", stop_at_the_first_pool)
    run.run(cores=1, stop=stop)
    assert (run.progress().phase, run.progress().iterations, len(pools)) == ("stopped", 65, 1)
    run.run()
    assert_same_draws(run.result(), whole)
