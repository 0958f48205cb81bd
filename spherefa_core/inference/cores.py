"""How many cores a fit may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from numbers import Integral
from pathlib import Path

from spherefa_core.errors import InputError

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def available_cores() -> int:
    """A container sees all of its host's cores, but is throttled beyond its quota."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([visible, *_quotas()])


def count_cores(cores: int | None) -> int:
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(f"cores is {cores!r}. Choose a whole number of 1 or more.")
    return cores or available_cores()


def _quotas() -> Iterator[int]:
    """In whole cores, of the Linux control groups (version 1 or 2) that this process is in or below."""
    try:
        lines = _OWN_GROUPS.read_text("utf-8", "replace").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:
            root, names = _GROUPS, ["cpu.max"]
        elif "cpu" in controllers.split(","):
            root, names = _GROUPS / "cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # no such group here, or a quota of "max"
                quota, period = map(int, " ".join((root / folder / n).read_text() for n in names).split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)
