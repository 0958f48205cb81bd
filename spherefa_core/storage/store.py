"""The folder that keeps one owner's runs. Any number of threads and processes may share it."""

import hashlib
import json
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import filelock

from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.atomic import PARTIAL_SUFFIX, write_atomically
from spherefa_core.errors import InputError
from spherefa_core.paths import home_folder
from spherefa_core.samplers.registry import sampler_version
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.formats import (
    FORMAT,
    LEGISLATORS,
    POSTERIOR,
    SUMMARY,
    check_format,
    json_file,
    reading,
    writing,
)
from spherefa_core.storage.posterior_file import decode_posterior
from spherefa_core.storage.results import RESULT_NAMES, Results, whole_table, write_results
from spherefa_core.storage.run import FINISHED, RUN_ID, Run, run_id
from spherefa_core.storage.summary import ending, recall_diagnostics
from spherefa_core.storage.votes_file import decode_votes, encode_votes
from spherefa_core.votes.rollcalls import RollCalls

RECORD, VOTES, CHECKPOINT = "run.json", "votes.nc", "checkpoint.npz"
_IN_LINE = "in-line"  # names the lock of the sweep that will take the run up
MAX_NAME_LENGTH = 120


class RunBusyError(InputError):
    """Another thread or process is working on the run."""


@dataclass(frozen=True)
class RunStore:
    root: Path

    @classmethod
    def default(cls) -> "RunStore":
        return cls(home_folder())

    @classmethod
    def of_visitor(cls, secret: str) -> "RunStore":
        return cls(home_folder() / "visitors" / hashlib.sha256(secret.encode()).hexdigest()[:32])

    def neighbours(self) -> list["RunStore"]:
        """For a visitor's store: the host's, and the other visitors'."""
        if self.root.parent != home_folder() / "visitors":
            return []
        return [RunStore(root) for root in (home_folder(), *self.root.parent.iterdir()) if root != self.root]

    def folder(self, run: str) -> Path:
        if not RUN_ID.fullmatch(run):
            raise _no_such_run(run)
        return self.root / "runs" / run

    def ids(self, prefix: str = "") -> list[str]:
        found = (path.parent.name for path in self.root.glob(f"runs/{prefix}*/{RECORD}"))
        return [name for name in found if RUN_ID.fullmatch(name)]

    def has(self, run: str) -> bool:
        return (self.folder(run) / RECORD).exists()

    def create(self, data: RollCalls, spec: FitSpec, name: str = "", version: Any = None) -> str:
        """Files the votes and settings, unless they are there, and returns the run's id."""
        spec = spec.suited_to(data.seating)
        version = sampler_version(spec.model) if version is None else version
        run = run_id(data.digest, spec, version)
        if not self.has(run):
            record = {
                "format": FORMAT,
                "name": name[:MAX_NAME_LENGTH] or usual_name(data.name, spec),
                "created": datetime.now(UTC).isoformat(timespec="milliseconds"),
                "data": data.name,
                "digest": data.digest,
                "settings": spec.to_dict(),
                "sampler_version": version,
            }
            with self.writing():
                write_atomically(self.folder(run) / VOTES, encode_votes(data))
                write_atomically(self.folder(run) / RECORD, json_file(record))
        return run

    def get(self, run: str, *, may_be_running: bool = False) -> Run:
        """An unfinished run is "stopped", unless `may_be_running` has its lock tried."""
        if not self.has(run):
            raise _no_such_run(run)
        with reading(self.folder(run)):
            record, summary = self._read_json(run, RECORD), None
            with suppress(FileNotFoundError):
                summary = self._read_json(run, SUMMARY)
            finished = summary is not None and summary["status"] in FINISHED
            state = "finished" if finished else self._unfinished_state(run) if may_be_running else "stopped"
            return Run(
                id=run,
                state=state,
                name=record["name"],
                data_name=record["data"],
                digest=record["digest"],
                spec=FitSpec.from_dict(record["settings"]),
                created=record["created"],
                sampler_version=record["sampler_version"],
                summary=summary,
            )

    def data(self, run: str) -> RollCalls:
        self.get(run)
        return decode_votes(self._read(run, VOTES), self.folder(run))

    def fit(self, run: str) -> Posterior | None:
        """The draws as of the run's last orderly ending."""
        summary = self.get(run).summary
        if summary is None:
            return None
        fit = decode_posterior(self._read(run, POSTERIOR), self.folder(run)).fit
        with reading(self.folder(run)):
            if (summary["draws"], summary["status"]) == (fit.draws.positions.shape[1], ending(fit)):
                recall_diagnostics(fit, summary)
        return fit

    def results(self, run: str) -> Results:
        """The three files, each of them whole. A damaged table is made again from the draws."""
        if self.get(run).summary is None:
            raise InputError("This run has no saved results yet. Let it finish or stop it, then try again.")
        posterior, table = self._read(run, POSTERIOR), b""
        with suppress(OSError):
            table = (self.folder(run) / LEGISLATORS).read_bytes()
        fit = decode_posterior(posterior, self.folder(run)).fit
        return {POSTERIOR: posterior, LEGISLATORS: whole_table(table, fit), SUMMARY: self._read(run, SUMMARY)}

    def save_results(self, run: str, results: Results) -> None:
        with self.writing():
            write_results(self.folder(run), results)

    def rename(self, run: str, name: str) -> None:
        name = " ".join(name.split())
        if not 0 < len(name) <= MAX_NAME_LENGTH:
            raise InputError(f"That name has {len(name)} characters. Give one of 1 to {MAX_NAME_LENGTH}.")
        self.amend(run, name=name)

    def amend(self, run: str, **entries: str) -> None:
        """Changes the run's `name`, when it was `created`, or what its `data` are called."""
        self.get(run)
        with self.writing():
            write_atomically(self.folder(run) / RECORD, json_file(self._read_json(run, RECORD) | entries))

    def delete(self, run: str) -> None:
        if not self.has(run):
            raise _no_such_run(run)
        with self.locked(run), self.writing():
            (self.folder(run) / RECORD).unlink(missing_ok=True)
            shutil.rmtree(self.folder(run), ignore_errors=True)

    @contextmanager
    def locked(self, run: str, seconds: float = 1.0) -> Iterator[None]:
        """Makes the caller the run's only writer. The system frees the lock when a process dies."""
        lock = self._lock(self.folder(run).name)
        with self.writing():
            try:
                lock.acquire(timeout=seconds)
            except filelock.Timeout:
                raise RunBusyError("This run is in use elsewhere. Stop it there, or let it finish.") from None
        try:
            for name in (CHECKPOINT, *RESULT_NAMES):
                for leftover in self.folder(run).glob(f".{name}.*{PARTIAL_SUFFIX}"):
                    leftover.unlink(missing_ok=True)
            yield
        finally:
            lock.release()

    @contextmanager
    def lined_up(self, runs: Iterable[str]) -> Iterator[Callable[[str], None]]:
        """Other processes see these runs as queued, until this one dies or calls what it is given."""
        name, marks = f"line-{secrets.token_hex(8)}", {run: self.folder(run) / _IN_LINE for run in runs}
        with self.writing():
            lock = self._lock(name).acquire().lock
            for mark in marks.values():
                write_atomically(mark, name.encode())
        try:
            yield lambda run: marks[run].unlink(missing_ok=True)
        finally:
            for mark in marks.values():
                mark.unlink(missing_ok=True)
            lock.release()

    def writing(self) -> AbstractContextManager[None]:
        return writing(
            "the run store",
            f"Make {self.root} a folder that you may write to, or set SPHEREFA_HOME to one.",
            if_full=f"Free some space in {self.root}, or set SPHEREFA_HOME to another folder. "
            "A fit that had begun goes on from its last checkpoint when you ask for it again.",
        )

    def _lock(self, name: str) -> filelock.BaseFileLock:
        return filelock.FileLock(self.root / "locks" / Path(name).name)

    def _unfinished_state(self, run: str) -> str:
        if self._is_locked(run):
            return "running"
        with suppress(OSError):
            if self._is_locked((self.folder(run) / _IN_LINE).read_text("ascii", "replace")):
                return "queued"
        return "stopped"

    def _is_locked(self, name: str) -> bool:
        # A second look may be what holds the lock, so allow it a moment.
        try:
            with self._lock(name).acquire(timeout=0.02, poll_interval=0.004):
                return False
        except OSError as error:
            return isinstance(error, filelock.Timeout)

    def _read(self, run: str, name: str) -> bytes:
        with reading(self.folder(run)):
            return (self.folder(run) / name).read_bytes()

    def _read_json(self, run: str, name: str) -> dict[str, Any]:
        content = json.loads((self.folder(run) / name).read_bytes())
        check_format(content["format"], self.folder(run))
        return content


def usual_name(data_name: str, spec: FitSpec) -> str:
    return f"{data_name}: {spec.label}"[:MAX_NAME_LENGTH]


def _no_such_run(run: str) -> InputError:
    return InputError(
        f"There is no run {run[:40]!r} among yours. It may have been deleted, or made by someone else. "
        "The Runs page lists the ones you have."
    )
