"""Runs a fit's chains until the fit is done."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import numpy as np

from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.alignment import align
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.arrays import Array
from spherefa_core.inference.chains import Chains
from spherefa_core.inference.cores import available_cores
from spherefa_core.inference.feasibility import check_feasible, draw_cap
from spherefa_core.inference.laggards import chains_are_steady, disputed_legislators, in_distinct_regimes
from spherefa_core.inference.modes import regroup
from spherefa_core.inference.progress import UNDER_WAY, Progress, forecast
from spherefa_core.inference.record import ChainRecord, RecordView
from spherefa_core.inference.restarts import Restarts
from spherefa_core.inference.stopping import FIRST_CHECK, StoppingRule
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec
from spherefa_core.votes.rollcalls import RollCalls

_STEP_SECONDS = 0.4
_WEIGHED_FROM, _WEIGHED_AT = 0.45, 0.65  # as shares of a warm-up


class _EndingError(Exception):
    """Abandons a convergence check or a weighing, before it has changed anything."""


class Sampling:
    """One thread calls `run`; any thread may call `progress` and `result`.

    The draws, and the point at which a run counts as converged, depend neither on the number of
    cores nor on where the run was stopped and resumed.
    """

    def __init__(self, data: RollCalls, spec: FitSpec) -> None:
        check_feasible(data, spec)
        self.data, self.spec = data, spec
        self._votes = spec.training_votes(data.votes)
        self._chains = Chains(self._votes, spec)
        self._rule, self._restarts = StoppingRule(spec, draw_cap(data, spec)), Restarts(spec)
        self._moves: tuple[int, ...] = ()  # the iterations at which a chain left a negligible mode
        self._iterations, self._seconds, self._step_length = 0, 0.0, 1
        self._stop, self._busy_since = threading.Event(), 0.0
        self._view: RecordView | None = None
        self._publish("compiling")

    def run(
        self,
        cores: int | None = None,
        stop: threading.Event | None = None,
        on_step: Callable[["Sampling"], None] | None = None,
    ) -> None:
        """`on_step` is called about twice a second, while the chains rest, and at the end."""
        self._stop = stop or threading.Event()
        with ThreadPoolExecutor(min(cores or available_cores(), self.spec.chains)) as pool:
            while not (ending := self._find_ending()):
                with self._abandoning():
                    self._step(pool)
                if on_step:
                    on_step(self)
        self._publish(ending)
        if on_step:
            on_step(self)

    def progress(self) -> Progress:
        return self._progress

    def result(self) -> Fit | None:
        """The fit so far, or None before there are enough draws. In the warm-up it uses the later half."""
        view = self._view
        if view is None:
            return None
        return Fit(self.data, self.spec, align(view.stack(), self.data, self.spec), view.status, view.seconds)

    def get_state(self) -> dict[str, Array]:
        """Plain arrays for a checkpoint. Call it from `on_step`, or when `run` has returned."""
        counters = (self._iterations, self._rule.next_check, self._rule.draws_needed, self._restarts.wanted)
        return self._chains.get_state() | {
            "counters": np.array(counters),
            "seconds": np.array(self._seconds),
            "restarts": np.array(self._restarts.made, dtype=int),
            "moves": np.array(self._moves, dtype=int),
        }

    def set_state(self, state: dict[str, Array], *, draws_only: bool = False) -> None:
        """Goes on from a checkpoint of the same chains, whose settings may differ in where they end.

        `draws_only` is for another sampler version's checkpoint. It gives a `result`, but must not be `run`.
        """
        self._iterations, self._rule.next_check, self._rule.draws_needed, wanted = state["counters"].tolist()
        self._restarts = Restarts(self.spec, tuple(state["restarts"].tolist()), bool(wanted))
        self._seconds, self._moves = float(state["seconds"]), tuple(state["moves"].tolist())
        self._chains.set_state(state, draws_only=draws_only)
        self._publish("compiling")

    def is_on_course(self) -> bool:
        """Whether a run of fixed length passes through the state that was set."""
        total = self.spec.iterations
        return total is None or (
            self._iterations <= total and self._restarts.are_as_planned(self._iterations)
        )

    @property
    def _draws(self) -> int:
        return self._iterations - self._restarts.first_draw

    def _find_ending(self) -> str | None:
        if self._rule.is_due(self._draws):
            with self._abandoning():
                if self._has_converged():
                    return "converged"
        limit = self._rule.limit_reached(self._iterations, self._draws, self._seconds)
        return limit or ("stopped" if self._stop.is_set() else None)

    @contextmanager
    def _abandoning(self) -> Iterator[None]:
        self._busy_since = time.monotonic()
        try:
            yield
        except _EndingError:
            self._seconds += time.monotonic() - self._busy_since

    def _check_stop(self) -> None:
        if self._stop.is_set():
            raise _EndingError

    def _check_ending(self) -> None:
        """Any thread may call it, from within `_abandoning`."""
        self._check_stop()
        if self._rule.is_out_of_time(self._iterations, self._seconds + time.monotonic() - self._busy_since):
            raise _EndingError

    def _has_converged(self) -> bool:
        raw = self._latest(self._draws)
        aligned = cache(lambda: align(raw, self.data, self.spec))  # dear, and often not needed
        # Draws taken over from a run with a longer cap may have converged already.
        resumed = self._progress.phase == "compiling"
        converged = self._rule.passes(raw, aligned, self._check_stop if resumed else self._check_ending)
        if not converged:
            self._restarts.consider(self._draws, aligned)
        self._seconds += time.monotonic() - self._busy_since
        return converged

    def _restart(self, pool: Executor) -> None:
        aligned = align(self._latest(self._draws), self.data, self.spec)
        if self.spec.weighs_modes:
            aligned = aligned.select(self._regroup(aligned.select(draws=slice(self._draws // 2, None)), pool))
        all_stayed = len(aligned.positions) == self.spec.chains
        if all_stayed and self._restarts.is_costly(self._iterations) and chains_are_steady(aligned):
            self._restarts.wanted = False  # the modes are real, and each needs its draws to converge
            return
        self._chains.attend_to(disputed_legislators(aligned))
        self._chains.warm_up_again()
        self._rule.begin_again(self._draws)
        self._restarts.note(self._iterations)

    def _regroup(self, aligned: Draws, pool: Executor) -> Array:
        stayed = regroup(self._chains.members, aligned, self._votes, self.spec, pool, self._check_ending)
        self._moves += (self._iterations,) * (self.spec.chains - len(stayed))
        return stayed

    def _latest(self, count: int) -> Draws:
        records = self._chains.records
        return self._view_of(records, records[0].length - count, self._restarts.made, "").stack()

    def _begin_stretch(self, pool: Executor) -> int:
        """Does what is due at this iteration, and returns the next one at which something is."""
        spec, now = self.spec, self._iterations
        if self._restarts.is_due(now):
            self._restart(pool)
        weighing, first_draw = int(_WEIGHED_AT * spec.warmup), self._restarts.first_draw
        if now == weighing and spec.weighs_modes:
            draws = self._latest(int((_WEIGHED_AT - _WEIGHED_FROM) * spec.warmup))
            if in_distinct_regimes(draws.scalars):
                self._regroup(align(draws, self.data, self.spec), pool)
        if now == spec.warmup and spec.can_restart:
            self._chains.attend_to(disputed_legislators(align(self._latest(now - weighing), self.data, spec)))
        if now == first_draw:
            self._chains.begin_records()
        return min(
            at for at in (weighing, first_draw, *spec.restarts, self._rule.next_pause(first_draw)) if at > now
        )

    def _step(self, pool: Executor) -> None:
        started = time.monotonic()
        length = min(self._step_length, self._begin_stretch(pool) - self._iterations)
        self._chains.advance(length, pool)
        elapsed = time.monotonic() - started
        self._iterations += length
        if self._draws >= FIRST_CHECK:
            self._chains.drop_set_aside()
        if self._progress.phase != "compiling":
            self._seconds += elapsed
            self._step_length = int(
                np.clip(length * _STEP_SECONDS / max(elapsed, 1e-3), 1, 4 * self._step_length)
            )
        self._publish("warmup" if self._draws <= 0 else "sampling")

    def _view_of(
        self, records: list[ChainRecord], skip: int, restarts: tuple[int, ...], status: str
    ) -> RecordView:
        return RecordView(
            blocks=[record.joined() for record in records],
            snapshots=[dict(record.snapshots) for record in records],
            skip=skip,
            acceptance=self._chains.acceptance(),
            restarts=restarts,
            moved=sum(at < self.spec.first_draw(restarts) for at in self._moves),
            status=status,
            seconds=self._seconds,
        )

    def _publish(self, phase: str) -> None:
        """Replaces what other threads read with records that no later step alters."""
        chains, restarts, ended = self._chains, self._restarts, phase not in UNDER_WAY
        warming, status = self._draws <= 0, phase if ended else "sampling"
        skip = chains.records[0].length // 2 if warming else 0
        if chains.set_aside[0].length and phase != "draws":
            self._view = self._view_of(chains.set_aside, 0, restarts.made[:-1], status)
        elif chains.records[0].length - skip >= MIN_DRAWS:
            self._view = self._view_of(chains.records, skip, restarts.made, "warmup" if warming else status)
        goal = self._rule.likely_end(restarts.first_draw)
        left, fraction = (0.0, 1.0) if ended else forecast(self.spec, self._iterations, goal, self._seconds)
        self._progress = Progress(
            phase, self._iterations, restarts.first_draw, self._seconds, left, fraction, chains.traces()
        )
