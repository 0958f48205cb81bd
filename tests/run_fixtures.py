"""A fresh run store for each test, and small fits to put in it."""

import threading

import pytest

from spherefa_core.inference.sampling import Sampling
from spherefa_core.serving.jobs import JobQueue
from spherefa_core.serving.limits import Limits
from spherefa_core.serving.workspace import Workspace
from spherefa_core.storage.store import RunStore
from spherefa_core.votes.simulate import simulate


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("SPHEREFA_HOME", str(tmp_path / "home"))
    return RunStore.default()


@pytest.fixture(scope="session")
def votes():
    return simulate("horseshoe", legislators=12, roll_calls=20, missing=0.1, seed=3)


@pytest.fixture
def queue():
    queue = JobQueue(cores=1)
    yield queue
    queue.close()


@pytest.fixture
def workspace(store, queue):
    return Workspace(store, queue, Limits())


@pytest.fixture
def gate(monkeypatch):
    """Holds every fit once it has 20 draws or more, until the gate is set or the fit is stopped."""
    gate, real_run = threading.Event(), Sampling.run

    def run(sampling, cores=None, stop=None, on_step=None):
        def hold(sampling):
            on_step(sampling)
            while sampling.progress().iterations >= sampling.spec.warmup + 20 and not stop.is_set():
                if gate.wait(0.01):
                    return

        real_run(sampling, cores, stop, hold if on_step else None)

    monkeypatch.setattr(Sampling, "run", run)
    return gate


@pytest.fixture
def starts(monkeypatch):
    """The iteration from which each sampling has set out."""
    starts, real_run = [], Sampling.run

    def run(sampling, *arguments, **options):
        starts.append(sampling.progress().iterations)
        real_run(sampling, *arguments, **options)

    monkeypatch.setattr(Sampling, "run", run)
    return starts
