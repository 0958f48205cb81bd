"""How many cores and how much memory a fit may use."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from numbers import Integral
from pathlib import Path

from spherefa_core.errors import InputError

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def available_cores() -> int:
    """A container sees all of its host's cores, but is throttled beyond its quota."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = _group_limits("cpu", ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
    return min([visible, *(math.ceil(quota / period) for quota, period in quotas)])


def memory_limit() -> float:
    """In bytes: the machine's, the container's or the process's, whichever is least. Unknown on Windows."""
    limits = [
        math.inf,
        *(size for (size,) in _group_limits("memory", ["memory.max"], ["memory.limit_in_bytes"])),
    ]
    if sys.platform != "win32":
        import resource

        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(limit for limit in limits if limit > 0)


def count_cores(cores: int | None) -> int:
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(f"cores is {cores!r}. Choose a whole number of 1 or more.")
    return cores or available_cores()


def _group_limits(controller: str, version_2: list[str], version_1: list[str]) -> Iterator[list[int]]:
    """The numbers in those files, for each Linux control group that this process is in or below."""
    try:
        lines = _OWN_GROUPS.read_text("utf-8", "replace").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, group = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        root, names = (_GROUPS / controller, version_1) if controllers else (_GROUPS, version_2)
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # no such group here, or a limit of "max"
                numbers = [int(word) for name in names for word in (root / folder / name).read_text().split()]
                if min(numbers) > 0:
                    yield numbers
