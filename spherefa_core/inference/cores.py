"""How many cores a fit may use."""

import os
from numbers import Integral

from spherefa_core.errors import InputError


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def count_cores(cores: int | None) -> int:
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(f"cores is {cores!r}. Choose a whole number of 1 or more.")
    return cores or available_cores()
