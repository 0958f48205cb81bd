"""One owner's runs and loaded data. Each owner has a store of their own, so no call reaches another's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from spherefa_core.analysis.posterior.diagnostics import Diagnostics
from spherefa_core.api.fit import Fit
from spherefa_core.errors import InputError
from spherefa_core.inference.feasibility import check_feasible
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.serving import data_cache
from spherefa_core.serving.jobs import JobQueue, shared_queue
from spherefa_core.serving.limits import Limits
from spherefa_core.storage.annotations import annotate
from spherefa_core.storage.execution import saved_progress
from spherefa_core.storage.formats import reading
from spherefa_core.storage.results import decode_export, encode_results, labels_in, with_labels, zip_results
from spherefa_core.storage.run import FINISHED, Run, run_id
from spherefa_core.storage.store import MAX_NAME_LENGTH, VOTES, RunStore, usual_name
from spherefa_core.storage.summary import ending
from spherefa_core.votes.rollcalls import RollCalls

LOCAL_OWNER = "local"
_STOP_SECONDS = 120


@dataclass(frozen=True)
class Workspace:
    store: RunStore
    queue: JobQueue
    limits: Limits

    @classmethod
    def of(cls, owner: str = LOCAL_OWNER) -> "Workspace":
        """The local owner shares a store with the command and with Python. Visitors get a class's limits."""
        if owner == LOCAL_OWNER:
            return cls(RunStore.default(), shared_queue(), Limits())
        return cls(RunStore.of_visitor(owner), shared_queue(), Limits.for_class())

    def submit(self, data: RollCalls, spec: FitSpec) -> str:
        """Starts or resumes the fit unless it is finished or under way, and returns its id at once."""
        return self.submit_all(data, [spec])[0]

    def submit_all(
        self, data: RollCalls, specs: Sequence[FitSpec], name: str = "", *, validate: bool = False
    ) -> Sequence[str]:
        """With `validate` each is then cross-validated, also if it has finished before."""
        specs = [spec.suited_to(data.seating) for spec in specs]
        ids = [run_id(data.digest, spec) for spec in specs]
        wanted = {
            run: spec for run, spec in zip(ids, specs, strict=True) if not self._is_finished(run, validate)
        }
        for spec in wanted.values():
            self.limits.check(data, spec)
            check_feasible(data, spec)
        self._check_space([*wanted])
        for run in self.queue.admit(self.store, wanted, self.limits):
            self.store.create(data, wanted[run], name)
        self.queue.submit(self.store, wanted, self.limits, validate)
        return ids

    def find(self, data: RollCalls, spec: FitSpec) -> Run | None:
        run = run_id(data.digest, spec.suited_to(data.seating))
        return self.get(run) if self.store.has(run) else None

    def get(self, run: str) -> Run:
        job, place = self.queue.find(self.store, run)  # first, since a job saves its results before it ends
        stored = self.store.get(run, may_be_running=job is None)
        if job is None and stored.state == "running":  # in another process
            return replace(stored, summary=None, progress=saved_progress(self.store, stored))
        if job is None and stored.state == "stopped" and stored.summary is None:  # its process died
            return replace(stored, progress=saved_progress(self.store, stored))
        if job and job.validates and stored.lacks_validation:
            busy = replace(stored, validating=True, place=place, progress=job.provisional.progress())
            return replace(stored, error=job.error) if job.error else busy
        if job is None or (job.error and stored.state == "finished"):
            return stored
        if job.error:
            return replace(
                stored, state="failed", error=job.error, progress=saved_progress(self.store, stored)
            )
        if place:
            return replace(stored, state="queued", place=place)
        return replace(stored, state="running", summary=None, progress=job.provisional.progress())

    def list(self, digest: str | None = None) -> Sequence[Run]:
        """Newest first."""
        runs = []
        for run in self.store.ids():
            try:
                runs.append(self.get(run))
            except InputError as error:
                runs.append(Run(run, "unreadable", name=run, error=str(error)))
        chosen = [run for run in runs if digest in (None, run.digest)]
        return sorted(chosen, key=lambda run: run.created, reverse=True)

    def data(self, run: str) -> RollCalls:
        return data_cache.read_votes(self.store.folder(run) / VOTES) or self.store.data(run)

    def fit(self, run: str) -> Fit | None:
        """Provisional while the run is under way, and None before it has draws."""
        job, place = self.queue.find(self.store, run)
        if job and not place and not job.ended.is_set() and not self._is_finished(run):
            provisional = job.provisional.fit()
            if not job.ended.is_set():
                return provisional
        return self.queue.fits.get(self.store, run)

    def diagnostics(self, run: str) -> Diagnostics | None:
        """The latest that are ready: this never waits for them to be computed."""
        job, _ = self.queue.find(self.store, run)
        if job and not job.ended.is_set() and not self._is_finished(run):
            return job.provisional.diagnostics()
        fit = self.fit(run)
        return fit.known.get("diagnostics") if fit else None

    def stop(self, run: str) -> None:
        if not self.queue.stop(self.store, run) and self.get(run).active:
            raise InputError("This fit belongs to another window or terminal. Stop it there.")

    def resume(self, run: str) -> str:
        stored = self.store.get(run)
        stored.check_can_go_on()
        return self.submit(self.data(run), stored.spec)

    def extend(self, run: str, *, draws: int | None = None, seconds: float | None = None) -> str:
        """Starts a longer run from this one's checkpoint, and returns its id. This one stays."""
        stored, data = self.get(run), self.data(run)
        if stored.active:
            raise InputError("This fit is still under way. Let it finish or stop it, then extend it.")
        return self.submit_all(data, [stored.extended(data, draws, seconds)], stored.name)[0]

    def rename(self, run: str, name: str) -> None:
        self.store.rename(run, name)

    def delete(self, run: str) -> None:
        if ended := self.queue.stop(self.store, run):
            ended.wait(_STOP_SECONDS)
        self.store.delete(run)
        self.queue.fits.forget(self.store, run)

    def export(self, run: str) -> bytes:
        stored = self.store.get(run)
        return zip_results(with_labels(self.store.results(run), stored.name, stored.created))

    def import_run(self, content: bytes, label: str = "The file") -> str:
        """Takes an export or a posterior file. Only its draws are believed: the summary is made afresh."""
        saved = decode_export(content, label, self.limits.import_bytes)
        fit, sampler_version = saved.fit, saved.versions.get("sampler") or 0
        run, labels = run_id(fit.data.digest, fit.spec, sampler_version), labels_in(content)
        if "name" in labels:
            labels["name"] = labels["name"][:MAX_NAME_LENGTH]
        # What is here already gives way only if it is unfinished and the import is not.
        if self._is_finished(run) or (self.store.has(run) and ending(fit) not in FINISHED):
            if labels.get("name") not in (None, usual_name(fit.data.name, fit.spec)):
                self.store.amend(run, name=labels["name"])
            return run
        self.limits.check(fit.data, fit.spec)
        check_feasible(fit.data, fit.spec)
        self._check_space([run])
        with reading(label):
            results = encode_results(fit, saved.versions)
        with self.store.locked(run):
            self.store.create(fit.data, fit.spec, version=sampler_version)
            self.store.save_results(run, results)
            self.store.amend(run, **labels)
        self.queue.fits.put(self.store, run, fit)
        return run

    def annotate(self, data: RollCalls) -> None:
        """For votes that have just been read: the runs of them take their name and extra columns."""
        for run in self.list(data.digest):
            with suppress(InputError):  # a damaged run is reported when it is opened
                annotate(self.store, run.id, data)

    def keep_data(self, data: RollCalls) -> str:
        return data_cache.keep_data(self.store, data)

    def kept_data(self, digest: str) -> RollCalls | None:
        return data_cache.kept_data(self.store, digest)

    def last_data(self) -> RollCalls | None:
        return data_cache.last_data(self.store)

    def _is_finished(self, run: str, validated: bool = False) -> bool:
        stored = self.store.get(run) if self.store.has(run) else Run(run, "queued")
        return stored.state == "finished" and not (validated and stored.lacks_validation)

    def _check_space(self, runs: Sequence[str]) -> None:
        kept = set(self.store.ids())
        if not kept.issuperset(runs) and len(kept.union(runs)) > self.limits.runs_per_owner:
            raise InputError(
                f"You have {len(kept)} runs, and this shared server keeps {self.limits.runs_per_owner} for "
                "each visitor. Export and delete some on the Runs page."
            )
