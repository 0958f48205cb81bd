"""Has each sampler compiled once on a machine, by one process at a time, and where nobody waits for it.

Run as a module, it compiles the models named, or all but those over time. run.py does so while it is
still installing, so this may import no library but numba, NumPy, SciPy, filelock and platformdirs.
"""

import hashlib
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import filelock
import numpy as np
import platformdirs

from spherefa_core.arrays import Array
from spherefa_core.geometries import MODELS, Model, all_variants
from spherefa_core.samplers.registry import chain_type
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Stage

_POLL_SECONDS = 0.1
_HEAD_START_SECONDS = 8  # for a server's first page, which needs every core of a small machine
_SAMPLERS = Path(__file__).resolve().parents[1] / "samplers"
_compilers: dict[Model, subprocess.Popen[bytes]] = {}
_starting = threading.Lock()


def compile_here(model: Model, stop: threading.Event | None = None) -> None:
    """Returns when the sampler is in the cache, whichever process put it there, or when `stop` is set."""
    receipt = _receipt(model)
    if receipt is None:
        return
    lock = filelock.FileLock(receipt.with_suffix(".lock"))
    while not receipt.exists() and not (stop and stop.is_set()):
        try:
            lock.acquire(timeout=_POLL_SECONDS)
        except filelock.Timeout:
            continue
        except OSError:  # no locks on this disk, so the fit compiles for itself
            return
        try:
            if not receipt.exists():
                call_kernels(model)
                with suppress(OSError):
                    receipt.touch()
            return
        finally:
            lock.release()


def compile_elsewhere(model: Model, stop: threading.Event | None = None) -> None:
    """Waits for another process to compile, since the compiler holds the GIL, which a server needs.

    If that process fails, `compile_here` will meet the same error where it can be shown.
    """
    receipt = _receipt(model)
    if receipt is None or receipt.exists():
        return
    with _starting:
        if model not in _compilers:
            with suppress(OSError):
                _compilers[model] = _start_compiler(model)
    compiler, stop = _compilers.get(model), stop or threading.Event()
    while compiler and compiler.poll() is None and not stop.wait(_POLL_SECONDS):
        pass


def prepare_in_background() -> None:
    """For a server that is starting. One sampler after the other, to leave a core for the pages."""

    def prepare() -> None:
        time.sleep(_HEAD_START_SECONDS)
        for model in MODELS.values():
            compile_elsewhere(model)
            if (receipt := _receipt(model)) and receipt.exists():
                call_kernels(model)  # loads them, which would cost the first fit a second

    threading.Thread(target=prepare, name="compile", daemon=True).start()


def call_kernels(model: Model) -> None:
    """Makes a tiny fit, which calls every kernel with the types that a real fit gives it."""
    rng = np.random.default_rng(1)
    yeas = np.linspace(-1, 1, 10)[:, None] + rng.normal(0, 0.5, (10, 16)) > rng.uniform(-0.5, 0.5, 16)
    votes = np.where(yeas, 1, -1).astype(np.int8)
    for dim in range(1, min(2, model.max_dim) + 1):
        spec = FitSpec(
            geometry=model.name,
            priors=model.priors_type(),
            dim=dim,
            chains=1,
            warmup=20,
            over_time=bool(model.still),
        )
        chain = chain_type(model).warmed_up(votes, spec, rng, *_two_periods(votes) if model.still else ())
        positions = chain.advance(Stage.SAMPLE, range(20, 22)).positions[-1]
        chain.cell_logliks(votes, positions, chain.roll_call_parameters())


def _two_periods(votes: Array) -> list[Any]:
    from spherefa_core.votes.seating import Seating  # needs pandas

    half, everyone = votes.shape[1] // 2, np.arange(len(votes))
    return [Seating(("1", "2"), (everyone, everyone), (slice(0, half), slice(half, votes.shape[1])))]


def _name_of(model: Model) -> str:
    return f"{model.name}-over-time" if model.still else model.name


def _start_compiler(model: Model) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", __name__, _name_of(model)],
        cwd=_SAMPLERS.parents[1],  # so that it finds this very copy of SphereFA
        env=os.environ | {"NUMBA_CACHE_DIR": str(_cache_root())},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _cache_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen or platformdirs.user_cache_path("spherefa", appauthor=False)).absolute()


def _receipt(model: Model) -> Path | None:
    """The file that says that the sampler is in the cache. None where nothing can be cached."""
    folder = _cache_root() / "compiled"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder / f"{_name_of(model)}-{_fingerprint()}"


@cache
def _fingerprint() -> str:
    """Changes with all that makes numba compile again, and is had without importing it."""
    sources = [(str(path), path.stat().st_mtime_ns) for path in sorted(_SAMPLERS.rglob("*.py"))]
    processor = (platform.node(), os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES"))
    facts = (sources, processor, sys.version, metadata.version("numba"))
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


if __name__ == "__main__":
    for name in sys.argv[1:] or MODELS:
        compile_here(next(model for model in all_variants() if _name_of(model) == name))
