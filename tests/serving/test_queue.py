from dataclasses import replace

import pytest

from spherefa_core.api.fitting import fit
from spherefa_core.errors import InputError
from spherefa_core.inference.sampling import Sampling
from spherefa_core.serving.jobs import JobQueue
from spherefa_core.serving.limits import Limits
from spherefa_core.serving.workspace import Workspace
from spherefa_core.storage.store import RunStore
from tests.support import SHORT, assert_same_draws, ended, short_spec, unbroken, wait_until


@pytest.fixture
def ann(queue):
    return Workspace(RunStore.of_visitor("ann"), queue, Limits.for_class())


@pytest.fixture
def ben(ann):
    return replace(ann, store=RunStore.of_visitor("ben"))


def seeds(*numbers):
    return [short_spec(seed=seed) for seed in numbers]


def test_a_fit_that_exists_or_runs_is_not_made_again(workspace, votes, gate, starts):
    run = workspace.submit(votes, short_spec())
    assert workspace.submit(votes, short_spec()) == run
    gate.set()
    assert ended(workspace, run).state == "finished"
    assert workspace.submit(votes, short_spec(max_seconds=5)) == run
    assert workspace.get(run).state == "finished"
    assert workspace.fit(run) is workspace.fit(run)
    assert_same_draws(fit(votes, **SHORT), workspace.fit(run))
    assert starts == [0]


def test_stop_keeps_the_provisional_draws_and_resume_goes_on(workspace, votes, gate):
    run = workspace.submit(votes, short_spec(draws=500))
    wait_until(lambda: workspace.get(run).progress.iterations >= 40)
    assert workspace.fit(run).status == "sampling"
    assert wait_until(lambda: workspace.diagnostics(run)).message.startswith("Provisional")
    workspace.stop(run)
    stopped = ended(workspace, run)
    assert (stopped.state, stopped.summary["status"]) == ("stopped", "stopped")
    assert workspace.diagnostics(run).message.startswith("Stopped")

    gate.set()
    assert ended(workspace, workspace.resume(run)).state == "finished"
    assert_same_draws(workspace.fit(run), unbroken(votes, stopped.spec))


def test_visitors_take_turns_and_see_their_place(ann, ben, votes, gate):
    first, second, third = ann.submit_all(votes, seeds(1, 2, 3))
    late = ben.submit(votes, short_spec(seed=4))
    assert ann.get(first).state == "running"
    assert [ben.get(late).place, ann.get(second).place, ann.get(third).place] == [1, 2, 3]
    ann.stop(second)
    assert (ann.get(second).state, ann.fit(second), ann.get(third).place) == ("stopped", None, 2)
    ann.delete(first)
    assert (ben.get(late).state, ann.get(third).place) == ("running", 1)
    assert [run.id for run in ann.list()] == [third, second]


def test_fits_share_the_cores(store, votes, gate, monkeypatch):
    shares, held_run = [], Sampling.run

    def run(sampling, cores=None, *arguments):
        shares.append((sampling.spec.seed, cores))
        held_run(sampling, cores, *arguments)

    monkeypatch.setattr(Sampling, "run", run)
    workspace = Workspace(store, JobQueue(cores=2), Limits())
    first = workspace.submit(votes, short_spec(seed=1, draws=500))
    wait_until(lambda: shares)
    second = workspace.submit(votes, short_spec(seed=2, draws=500))
    wait_until(lambda: (2, 1) in shares)
    workspace.stop(first)
    ended(workspace, first)
    gate.set()
    ended(workspace, second)
    assert (shares[0], shares[-1]) == ((1, 2), (2, 2))
    assert_same_draws(workspace.fit(second), unbroken(votes, short_spec(seed=2, draws=500)))


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"cells": 239}, "240 cells"),
        ({"chains": 1}, "2 chains"),
        ({"iterations": 59}, "60 iterations"),
        ({"queue_per_owner": 2}, "the limit is 2"),
        ({"queue": 1}, "The line is full"),
        ({"runs_per_owner": 2}, "keeps 2 for each visitor"),
    ],
)
def test_limits_refuse_the_whole_request(workspace, votes, limit, message):
    with pytest.raises(InputError, match=message):
        replace(workspace, limits=Limits(**limit)).submit_all(votes, seeds(1, 2, 3))
    assert workspace.list() == []


def test_a_failed_fit_says_why_and_frees_its_core(workspace, votes, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Sampling, "run", lambda *_: 1 / 0)
        failed = ended(workspace, workspace.submit(votes, short_spec()))
    assert (failed.state, "ZeroDivisionError" in failed.error) == ("failed", True)
    assert ended(workspace, workspace.resume(failed.id)).state == "finished"


def test_one_visitor_cannot_reach_anothers_runs_or_data(ann, ben, workspace, votes, gate):
    run, digest = ann.submit(votes, short_spec()), ann.keep_data(votes)
    for stranger in (ben, workspace):
        assert stranger.list() == []
        assert (stranger.kept_data(digest), stranger.last_data(), stranger.find(votes, short_spec())) == (
            None,
        ) * 3
        for action in ("get", "fit", "data", "diagnostics", "stop", "resume", "extend", "delete", "export"):
            with pytest.raises(InputError, match="no run"):
                getattr(stranger, action)(run)
        with pytest.raises(InputError, match="no run"):
            stranger.rename(run, "Mine now")
    with pytest.raises(InputError, match="no run"):
        ben.get(f"../../{ann.store.root.name}/runs/{run}")
    assert ben.kept_data(f"../../{ann.store.root.name}/loaded/{digest}") is None
    assert (ann.get(run).state, ann.last_data().digest) == ("running", digest)


def test_a_class_shares_the_work_on_public_votes_only(ann, ben, votes, starts):
    upload = replace(votes, origin={"function": "load", "args": ["mine.csv"], "options": {}})
    for data, spec in ((votes, short_spec(seed=1)), (upload, short_spec(seed=2))):
        for visitor in (ann, ben):
            run = ended(visitor, visitor.submit(data, spec))
        assert_same_draws(ann.fit(run.id), ben.fit(run.id))
    assert starts == [0, 60, 0, 0]
