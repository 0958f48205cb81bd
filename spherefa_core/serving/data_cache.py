"""The data sets that an owner loaded last, kept by digest so that they survive a refresh."""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from spherefa_core.atomic import write_atomically
from spherefa_core.errors import InputError
from spherefa_core.storage.store import RunStore
from spherefa_core.storage.votes_file import decode_votes, encode_votes
from spherefa_core.votes.rollcalls import RollCalls

MAX_KEPT = 30
_DIGEST = re.compile(r"[0-9a-f]{64}")


def keep_data(store: RunStore, data: RollCalls) -> str:
    with store.writing():
        write_atomically(store.root / "loaded" / f"{data.digest}.nc", encode_votes(data))
        for path in _newest_first(store)[MAX_KEPT:]:
            path.unlink(missing_ok=True)
    return data.digest


def kept_data(store: RunStore, digest: str) -> RollCalls | None:
    return read_votes(store.root / "loaded" / f"{digest}.nc") if _DIGEST.fullmatch(digest) else None


def last_data(store: RunStore) -> RollCalls | None:
    return next(map(read_votes, _newest_first(store)), None)


def read_votes(path: Path) -> RollCalls | None:
    """The same object until the file changes, or None if it is missing or damaged."""
    try:
        return _read_votes(path, path.stat().st_mtime_ns)
    except (OSError, InputError):
        return None


@lru_cache(maxsize=32)
def _read_votes(path: Path, modified: int) -> RollCalls:
    return decode_votes(path.read_bytes(), path)


def _newest_first(store: RunStore) -> list[Path]:
    modified = {}
    for path in store.root.glob("loaded/*.nc"):
        with suppress(FileNotFoundError):
            modified[path] = path.stat().st_mtime_ns
    return sorted(modified, key=modified.__getitem__, reverse=True)
