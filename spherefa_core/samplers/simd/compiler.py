"""How the kernels are compiled and where the machine code is cached."""

import hashlib
import os
import tempfile
import threading
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache

from spherefa_core.samplers.simd.linking import LINK_ONLY

Function = TypeVar("Function", bound=Callable[..., Any])

# All of fast-math but "no NaN" and "no infinity": a NaN must still make a Metropolis test fail.
_FAST_MATH = {"nsz", "arcp", "contract", "reassoc"}
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": _FAST_MATH, "no_cfunc_wrapper": True}
_CONFIG_LOCK = threading.Lock()
_BORROWED = {"unfolding": ("sphere",), "careers": ("sphere",)}  # whose routines their kernels hold


@cache
def _cache_folder(sampler: str) -> str | None:
    """A writable folder named after a sampler's sources, since numba watches only a kernel's own file."""
    folders = (Path(__file__).parents[1] / name for name in ("simd", sampler, *_BORROWED.get(sampler, ())))
    sources = sorted(path for folder in folders for path in folder.rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("spherefa", appauthor=False)
    folder = Path(base) / f"kernels-{digest}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


class _ForgivingCache(FunctionCache):
    """A damaged file counts as missing, so the kernel is compiled and stored again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # what unpickling raises depends on the damage
            self.flush()
            return None


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(function.__module__.split(".")[2])
    config: Any = numba.config
    decorate = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS, **options)
    with _CONFIG_LOCK:
        previous, config.CACHE_DIR = config.CACHE_DIR, folder or ""
        try:
            dispatcher = decorate(function)
            if folder and hasattr(dispatcher, "_cache"):
                dispatcher._cache = _ForgivingCache(function)
            return cast(Function, dispatcher)
        finally:
            config.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    """Compiles a function on first use. It releases the GIL."""
    return _compile(function)


def inline(function: Function) -> Function:
    """Compiles a small function into its callers, so that their loops vectorise. Python cannot call it."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True} | LINK_ONLY
    return cast(Function, numba.njit(**options)(function))


def routine(function: Function) -> Function:
    """Compiles a function that only kernels call. It is cached as part of them, and cannot allocate."""
    # Without reference counting of its arguments it compiles much faster.
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "_nrt": False} | LINK_ONLY
    return cast(Function, numba.njit(**options)(function))


def switch(routines: Sequence[Callable[..., Any]]) -> Callable[[int, tuple[Any, ...]], Any]:
    """Gives kernels `routines[index](*arguments)`, which numba cannot type as written."""
    first = routines[0]
    if len(routines) == 1:
        return numba.njit(inline="always")(lambda index, arguments: first(*arguments))
    others = switch(routines[1:])
    return numba.njit(inline="always")(
        lambda index, arguments: others(index - 1, arguments) if index else first(*arguments)
    )
