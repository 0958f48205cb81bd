"""A fit over time: its tables, its periods as ordinary fits, and its life as a run."""

import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray

from benchmarks import over_time
from benchmarks.moving_chambers import moving_chamber
from spherefa_core import InputError, SpherePriors, compare, fit, load, open_fit
from spherefa_core.analysis.chamber.careers import continuous_careers
from spherefa_core.analysis.criteria.scores import compute_criteria
from spherefa_core.inference.folds import Effort, cross_validate
from spherefa_core.inference.sampling import Sampling
from spherefa_core.reporting.findings import describe_shifts
from spherefa_core.reporting.methods import code_of, methods_paragraph
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.serving.workspace import Workspace
from spherefa_core.storage.run import run_id
from spherefa_core.storage.store import RunStore
from tests.monte_carlo import ERRORS, assert_within_error
from tests.support import assert_same_draws, unbroken

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BRIEF = {"chains": 2, "warmup": 30, "draws": 30}
LINE = {"geometry": "euclidean", "dim": 1, "priors": "learned"}
MODELS = [
    pytest.param(LINE, id="line"),
    *(pytest.param({"dim": k}, id=f"S{k}", marks=pytest.mark.slow) for k in (1, 2)),
]


@pytest.fixture(scope="module")
def votes():
    return moving_chamber(FitSpec(dim=1), 0.2, 1, periods=3, size=10, held=30)[0]


@pytest.fixture
def line(votes, fit_once):
    return fit_once(votes, **LINE, **BRIEF, holdout=0.1)


@pytest.mark.parametrize("model", MODELS)
def test_a_period_is_an_ordinary_fit_on_the_common_scale(model, votes, fit_once, tmp_path):
    whole = fit_once(votes, **model, **BRIEF)
    table, period = whole.trajectories, whole.at(2)
    assert table.groupby("period").size().to_dict() == {1: 10, 2: 9, 3: 10}
    own = table[table["period"] == 2].drop(columns="period").reset_index(drop=True)
    pd.testing.assert_frame_equal(own, period.legislators)
    assert (np.sort(period.ranks) == np.arange(1, 10)).all()
    assert whole.at("2") is period
    assert period.diagnostics is whole.diagnostics
    assert period.pivot().sum() == pytest.approx(1)
    assert len(period.roll_calls) == 30
    assert len(period.checks.table)
    assert period.plot.globe().data
    draw = period.draws.at(1, -1)
    plain = period.spec.model.vote_logliks(period.data.votes, draw.positions, draw.roll_calls).sum()
    assert plain == pytest.approx(draw.scalars["loglik"], abs=0.1)
    assert period.in_frame("prior").period == 2
    assert len(whole.plot.globe().frames) == 3
    for each in (whole, period):
        each.report(tmp_path / "report.html")
    assert "step from the one before" in methods_paragraph(period)


def test_what_is_asked_of_one_period_says_so_and_the_rest_is_by_period(line):
    for ask in (line.pivot, lambda: line.checks, line.plot.ranks, lambda: line.contrast(line)):
        with pytest.raises(InputError, match=r"result.at\(3\)"):
            ask()
    with pytest.raises(InputError, match=r"no period “7”\. Its periods run from 1 to 3"):
        line.at(7)
    assert set(line.chamber["period"]) == set(line.roll_calls["period"]) == {1, 2, 3}
    assert line.reweight(replace(line.spec.priors, step_rate=0.004)).legislators["rank_high"].max() <= 10


def test_the_criteria_are_those_of_all_seats_at_once(line):
    seating, cells = line.data.seating, []
    for period in line.data.periods:
        cells.append(list(line.at(period).snapshot_logliks(line.at(period).data.votes)))
    pooled = [seating.pooled(list(blocks), line.data.votes, 0) for blocks in zip(*cells, strict=True)]
    seen = line.spec.training_votes(line.data.votes, seating) != 0
    direct = compute_criteria(line.data, seen, line.draws.scalars["loglik"], pooled, len(pooled))
    for name in ("dic", "waic", "accuracy", "apre", "gmp", "heldout_log_score", "heldout_votes"):
        assert getattr(line.criteria, name) == pytest.approx(getattr(direct, name), rel=1e-5)


def test_a_shift_is_the_last_position_less_the_first(line):
    careers = line.trajectories.groupby("id")["dim1"]
    expected = (careers.last() - careers.first())[careers.size() > 1]
    pd.testing.assert_series_equal(
        line.shifts.set_index("id")["shift"].sort_index(), expected, check_names=False
    )
    assert line.shifts["shift"].abs().is_monotonic_decreasing


@pytest.mark.slow
def test_a_career_across_the_seam_moves_by_the_short_way(votes, fit_once):
    made = fit_once(votes, dim=1, **BRIEF)
    seats = np.flatnonzero(votes.seats["id"] == "1")
    positions = made.draws.positions.copy()
    positions[:, :, seats, 0] = [3.0, -3.0]
    crossing = replace(made, draws=replace(made.draws, positions=positions))
    assert crossing.shifts.set_index("id").loc["1", "shift"] == pytest.approx(2 * np.pi - 6)
    assert continuous_careers(crossing)["dim1"][seats].tolist() == pytest.approx([3, 2 * np.pi - 3])


def test_one_period_is_the_usual_model_exactly(mirror):
    usual, single = (
        unbroken(load("S115", **own), FitSpec(**LINE, **BRIEF)) for own in ({}, {"periods": "congress"})
    )
    assert_same_draws(usual, single)
    assert single.at(115) is single
    assert set(single.trajectories["period"]) == {115}
    with pytest.raises(InputError, match="has no periods"):
        usual.trajectories  # noqa: B018


@pytest.mark.parametrize(
    ("settings", "message"), [({"dim": 3}, "Choose 1 or 2"), ({"geometry": "unfolding"}, "cannot link")]
)
def test_other_models_are_refused(votes, settings, message):
    with pytest.raises(InputError, match=message):
        fit(votes, **settings)


@pytest.mark.parametrize("model", MODELS)
def test_a_stopped_run_goes_on_as_if_unbroken(model, votes):
    spec, state = FitSpec(**model, **BRIEF), None
    while True:  # in turn in the warm-up and among the draws
        sampling, stop = Sampling(votes, spec), threading.Event()
        if state:
            sampling.set_state(state)
        goal = sampling.progress().iterations + 17
        sampling.run(
            1, stop, lambda own, goal=goal, stop=stop: own.progress().iterations >= goal and stop.set()
        )
        if sampling.progress().phase == "draws":
            break
        state = sampling.get_state()
    assert state
    assert_same_draws(sampling.result(), unbroken(votes, spec))


def test_it_is_stored_exported_and_opened_whole(line, tmp_path):
    run, workspace = run_id(line.data.digest, line.spec), Workspace.of()
    (tmp_path / "run.zip").write_bytes(workspace.export(run))
    opened = open_fit(tmp_path / "run.zip")
    assert_same_draws(opened, line)
    pd.testing.assert_frame_equal(opened.trajectories, line.trajectories)
    assert Workspace.of("another visitor").import_run(workspace.export(run)) == run
    with xarray.open_datatree(RunStore.default().folder(run) / "posterior.nc") as tree:
        assert (
            tree.posterior["seat_period"].values.tolist() == line.trajectories["period"].astype(str).tolist()
        )


def test_the_code_repeats_a_period_and_a_fit_can_start_from_another(mirror):
    data = load("S115", "S116", periods="congress")
    made, names = fit(data, **LINE, **BRIEF), {}
    exec(code_of(made.at(116)), names)
    assert_same_draws(names["result"], made.at(116))
    assert fit(data, **LINE, **BRIEF, start=made).spec.start.shape == (2, 40, 1)
    assert fit("S116", **LINE, **BRIEF, start=made).spec.start.shape == (2, 20, 1)


def test_the_steps_prior_is_idle_without_periods():
    assert "step_rate" not in FitSpec().to_dict()["priors"]
    assert FitSpec.from_dict(FitSpec(priors=SpherePriors(step_rate=1)).to_dict()).priors.step_rate == 1


@pytest.mark.slow
def test_models_over_time_are_compared_on_hidden_votes(votes, monkeypatch):
    monkeypatch.setitem(
        cross_validate.__kwdefaults__, "effort", Effort(chains=2, tuning=10, burn_in=2, draws=4)
    )
    comparison = compare(votes, max_dim=1, **BRIEF)
    circle = comparison.fit("sphere", 1)
    assert comparison.table["cv"].between(np.log(0.5) * np.count_nonzero(votes.votes), 0).all()
    by_period = [circle.at(period).cross_validation.score for period in votes.periods]
    assert sum(by_period) == pytest.approx(circle.cross_validation.score)


@pytest.mark.slow
@pytest.mark.statistical
def test_intervals_of_a_shift_cover_the_truth():
    spec = replace(over_time.LINE, chains=1, warmup=60, draws=120)
    covered = [over_time.changes_covered(spec, 0.2, seed)[0] for seed in range(8)]
    binomial = np.sqrt(0.95 * 0.05 / 24)  # a chamber has about 24 careers
    assert_within_error(np.mean(covered), 0.95, max(np.std(covered, ddof=1), binomial) / np.sqrt(8))


@pytest.mark.slow
@pytest.mark.statistical
@pytest.mark.parametrize("spec", [over_time.LINE, over_time.CIRCLE], ids=["line", "circle"])
def test_where_nobody_moves_few_are_said_to(spec):
    fits = [
        unbroken(moving_chamber(spec, 0, seed)[0], replace(spec, chains=1, warmup=60, draws=80))
        for seed in range(2)
    ]
    shifts = pd.concat([each.shifts for each in fits], ignore_index=True)
    named = int(describe_shifts(shifts)[0].split()[1])
    assert named < 0.02 * len(shifts) + ERRORS * np.sqrt(0.02 * len(shifts))


@pytest.mark.slow
@pytest.mark.statistical
def test_the_court_drifts_as_martin_and_quinn_found(shared):
    spec = FitSpec(geometry="euclidean", dim=1, chains=1, warmup=100, draws=100, anchor="AScalia")
    overall, worst_term, shifts = over_time.against_martin_and_quinn(unbroken(over_time.court_votes(), spec))
    assert overall > 0.9
    assert worst_term > 0
    assert np.sign(shifts["shift"]).to_dict() == over_time.DRIFTS
