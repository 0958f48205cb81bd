"""Writes a file whole or not at all."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

PARTIAL_SUFFIX = ".part"
_WINDOWS_RETRIES = 40


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete and on the disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}{PARTIAL_SUFFIX}")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def _replace(partial: Path, path: Path) -> None:
    # Windows refuses to replace a file while somebody reads it.
    for _ in range(_WINDOWS_RETRIES if os.name == "nt" else 0):
        try:
            return os.replace(partial, path)
        except PermissionError:
            time.sleep(0.05)
    return os.replace(partial, path)
