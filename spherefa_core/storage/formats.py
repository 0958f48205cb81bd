"""What all stored files share: the format number, strict JSON, and clear errors. See docs/runs.md."""

import errno
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from spherefa_core.errors import InputError

FORMAT = 1
POSTERIOR, SUMMARY, LEGISLATORS = "posterior.nc", "summary.json", "legislators.csv"


def plain(value: Any) -> Any:
    """The value in JSON's own types, with null for what is not finite."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(value: Any, indent: int | None = None) -> str:
    return json.dumps(plain(value), indent=indent, allow_nan=False)


def json_file(value: Any) -> bytes:
    return f"{to_json(value, indent=2)}\n".encode()


def check_format(number: int, label: object) -> None:
    if number > FORMAT:
        raise InputError(
            f"{label} is in format {number}, from a newer SphereFA; this one reads up to format {FORMAT}. "
            "Upgrade SphereFA to open it."
        )


@contextmanager
def reading(label: object) -> Iterator[None]:
    """Damage can surface as nearly any exception of the libraries that parse a file."""
    try:
        yield
    except InputError:
        raise
    except (PermissionError, IsADirectoryError) as error:
        raise InputError(f"{label} cannot be read ({error.strerror}). Check its permissions.") from error
    except Exception as error:
        raise InputError(
            f"{label} is damaged, or is not a SphereFA file. "
            "Restore it from a copy, or delete it and fit again."
        ) from error


@contextmanager
def writing(folder: object, remedy: str, *, if_full: str | None = None) -> Iterator[None]:
    """`if_full` is the remedy for a full disk, where that has one of its own."""
    try:
        yield
    except OSError as error:
        if if_full and error.errno in (errno.ENOSPC, errno.EDQUOT):
            remedy = if_full
        raise InputError(f"Nothing can be saved in {folder} ({error.strerror or error}). {remedy}") from error
