"""Takes one stored run as far as it will go, saving checkpoints on the way."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.errors import InputError
from spherefa_core.inference.compiling import compile_here
from spherefa_core.inference.progress import Progress
from spherefa_core.inference.sampling import Sampling
from spherefa_core.samplers.registry import sampler_version
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.checkpoint import checkpoint_iterations, read_checkpoint, write_checkpoint
from spherefa_core.storage.formats import SUMMARY, reading
from spherefa_core.storage.results import encode_results
from spherefa_core.storage.run import Run
from spherefa_core.storage.store import CHECKPOINT, RunBusyError, RunStore
from spherefa_core.storage.summary import current_versions
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.sources import has_public_origin

CHECKPOINT_SECONDS = 4.0
_QUICK_SAVE, _REST_FACTOR = (
    0.2,
    20,
)  # the next checkpoint waits so many times as long as one takes beyond that


class _CoresChangedError(Exception):
    """Leaves `Sampling.run` between two steps, to enter it again with another share of the cores."""


def execute(
    store: RunStore,
    run: str,
    *,
    cores: Callable[[], int],
    stop: threading.Event,
    on_step: Callable[[Sampling], None] = lambda sampling: None,
    on_wait: Callable[[Progress], object] = lambda progress: None,
) -> Posterior | None:
    """Returns None if stopped before any draws. If another process has the run, waits for its result."""
    while store.get(run).state != "finished":
        try:
            with store.locked(run, seconds=0.5):
                if store.get(run).state != "finished":
                    return _sample(store, run, cores, stop, on_step)
        except RunBusyError:
            on_wait(saved_progress(store, store.get(run)))
            if stop.is_set():
                return None
    return store.fit(run)


def salvage(store: RunStore, run: str) -> Posterior | None:
    """The draws in the checkpoint of a run whose process has died, or is another one."""
    if not (store.folder(run) / CHECKPOINT).exists():
        return None
    stored = store.get(run, may_be_running=True)
    if stored.sampler_version == sampler_version(stored.spec.model):
        fit = _restore(store.data(run), stored.spec, [(store, run)]).result()
    else:
        sampling = Sampling(store.data(run), stored.spec)
        with reading(store.folder(run)):
            sampling.set_state(read_checkpoint(store.folder(run) / CHECKPOINT), draws_only=True)
        fit = sampling.result()
    return replace(fit, status="stopped") if fit and fit.status == "sampling" and not stored.active else fit


def saved_progress(store: RunStore, run: Run) -> Progress:
    """As much as its checkpoint tells of a run in another process."""
    spec, iterations = run.spec, _head_start(store, run.id, run.spec)
    fraction = iterations / spec.iterations if spec.iterations else 0.0
    phase = "sampling" if iterations > spec.warmup else "warmup"
    return Progress(phase, iterations, spec.warmup, 0.0, None, fraction, {})


def _sample(
    store: RunStore,
    run: str,
    cores: Callable[[], int],
    stop: threading.Event,
    on_step: Callable[[Sampling], None],
) -> Posterior | None:
    store.get(run).check_can_go_on()
    data = store.data(run)
    # A class that fits the same public votes shares the work. Uploads never touch another's store.
    stores = [store, *store.neighbours()] if has_public_origin(data) else [store]
    relatives = [(other, relative) for other in stores for relative in other.ids(run.partition("-")[0])]
    sampling = _restore(data, store.get(run).spec, relatives)
    saved_at, version = time.monotonic(), sampler_version(sampling.spec.model)

    def save() -> None:
        with store.writing():
            write_checkpoint(
                store.folder(run) / CHECKPOINT, sampling.get_state(), sampling.progress().iterations, version
            )
            (store.folder(run) / SUMMARY).unlink(missing_ok=True)  # it describes an earlier stop

    def between_steps(sampling: Sampling) -> None:
        nonlocal saved_at
        on_step(sampling)
        if sampling.progress().phase not in ("warmup", "sampling"):
            return
        if (now := time.monotonic()) - saved_at >= CHECKPOINT_SECONDS:
            save()
            saved_at = now + max(0.0, _REST_FACTOR * (time.monotonic() - now - _QUICK_SAVE))
        if cores() != share:
            raise _CoresChangedError

    on_step(sampling)
    compile_here(sampling.spec.model, stop)
    while True:
        share = cores()
        with suppress(_CoresChangedError):
            sampling.run(share, stop, between_steps)
            break
    if sampling.progress().iterations:
        save()
    fit = sampling.result()
    if fit:
        store.save_results(run, encode_results(fit, current_versions(fit.spec)))
    return fit


def _restore(data: RollCalls, spec: FitSpec, relatives: list[tuple[RunStore, str]]) -> Sampling:
    """Starts from the furthest sound checkpoint on the run's way, or else afresh: the draws are the same."""
    reached = {relative: _head_start(*relative, spec) for relative in relatives}
    for store, relative in sorted(filter(reached.get, reached), key=reached.__getitem__, reverse=True):
        sampling = Sampling(data, spec)
        with suppress(InputError, KeyError, ValueError):
            sampling.set_state(read_checkpoint(store.folder(relative) / CHECKPOINT))
            if sampling.is_on_course():
                return sampling
    return Sampling(data, spec)


def _head_start(store: RunStore, relative: str, spec: FitSpec) -> int:
    try:
        other = store.get(relative).spec
        iterations = checkpoint_iterations(store.folder(relative) / CHECKPOINT, sampler_version(spec.model))
    except InputError:
        return 0
    # A run of fixed length has skipped the convergence checks at which this one might have ended.
    skipped_checks = spec.draws is None and other.draws is not None
    overshot = spec.iterations is not None and iterations > spec.iterations
    return 0 if skipped_checks or overshot else iterations
