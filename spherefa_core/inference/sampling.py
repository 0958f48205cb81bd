"""Runs a fit's chains until the fit is done."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from spherefa_core.analysis.posterior.alignment import align
from spherefa_core.analysis.posterior.bottleneck import find_bottleneck
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.arrays import Array
from spherefa_core.inference.chains import Chains
from spherefa_core.inference.cores import available_cores
from spherefa_core.inference.decisions import Action, next_action
from spherefa_core.inference.feasibility import check_feasible, draw_cap
from spherefa_core.inference.progress import UNDER_WAY, Progress, forecast
from spherefa_core.inference.record import ChainRecord, view_of
from spherefa_core.inference.selection import best_scouts, modes_that_count, shared_out
from spherefa_core.inference.stopping import FIRST_CHECK, StoppingRule
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec
from spherefa_core.samplers.stages import Timetable
from spherefa_core.votes.rollcalls import RollCalls

_STEP_SECONDS = 0.4
_KEPT_SCOUTS = 3  # by the first cut


class _EndingError(Exception):
    """Abandons a convergence check or a weighing, before it has changed anything."""


class Sampling:
    """One thread calls `run`; any thread may call `progress` and `result`.

    The draws, and the point at which a run counts as converged, depend neither on the number of
    cores nor on where the run was stopped and resumed.
    """

    def __init__(self, data: RollCalls, spec: FitSpec, starts: Sequence[Draw] | None = None) -> None:
        """Without `starts`, one for each chain, the chains search for their own."""
        spec = spec.suited_to(data.seating)
        check_feasible(data, spec)
        self.data, self.spec = data, spec
        self._votes = spec.training_votes(data.votes, data.seating)
        self._chains = Chains(self._votes, data.seating, spec, starts)
        self._rule, self._timetable = StoppingRule(spec, draw_cap(data, spec)), Timetable(spec.warmup)
        self._check_failed = False  # at this very iteration
        self._apart: Disagreement | None = None  # likewise
        self._moves: tuple[int, ...] = ()  # the iterations at which a chain left a negligible mode
        self._iterations, self._seconds, self._step_length, self._reviews = 0, 0.0, 1, 0
        self._stop, self._busy_since = threading.Event(), 0.0
        self._view: tuple[Callable[[], Draws], str, float] | None = None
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

    def result(self) -> Posterior | None:
        """The fit so far, or None before there are enough draws. In the warm-up it uses the later half."""
        if self._view is None:
            return None
        draws, status, seconds = self._view
        return Posterior(self.data, self.spec, align(draws(), self.data, self.spec), status, seconds)

    def get_state(self) -> dict[str, Array]:
        """Plain arrays for a checkpoint. Call it from `on_step`, or when `run` has returned."""
        counters = (self._iterations, self._rule.next_check, self._rule.draws_needed, self._check_failed)
        return self._chains.get_state() | {
            "counters": np.array(counters),
            "seconds": np.array(self._seconds),
            "restarts": np.array(self._timetable.restarts, dtype=int),
            "moves": np.array(self._moves, dtype=int),
            "reviews": np.array(self._reviews),
        }

    def set_state(self, state: dict[str, Array], *, draws_only: bool = False) -> None:
        """Goes on from a checkpoint of the same chains, whose settings may differ in where they end.

        `draws_only` is for another sampler version's checkpoint. It gives a `result`, but must not be `run`.
        """
        self._iterations, self._rule.next_check, self._rule.draws_needed, failed = state["counters"].tolist()
        self._timetable = Timetable(self.spec.warmup, tuple(state["restarts"].tolist()))
        self._check_failed, self._reviews = bool(failed), int(state.get("reviews", 0))
        self._seconds, self._moves = float(state["seconds"]), tuple(state["moves"].tolist())
        self._chains.set_state(state, draws_only=draws_only)
        self._publish("compiling")

    def is_on_course(self) -> bool:
        """Whether a run of fixed length passes through the state that was set."""
        total, planned = self.spec.iterations, tuple(at for at in self.spec.restarts if at < self._iterations)
        return total is None or (self._iterations <= total and self._timetable.restarts == planned)

    @property
    def _draws(self) -> int:
        return self._iterations - self._timetable.first_draw

    def _find_ending(self) -> str | None:
        if self._rule.is_due(self._draws):
            with self._abandoning():
                if ending := self._check_convergence():
                    return ending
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

    def _check_convergence(self) -> str | None:
        # Draws taken over from a run with a longer cap may have converged already.
        check_cancelled = self._check_stop if self._progress.phase == "compiling" else self._check_ending
        # Chains that stay apart are always reviewed. The modes of those over time cannot be weighed.
        weighed = self._reviews > 0 or self.spec.over_time
        ending = self._rule.ending(self._disagreement(), check_cancelled, weighed=weighed)
        self._check_failed = ending is None
        self._seconds += time.monotonic() - self._busy_since
        return ending

    def _disagreement(self) -> Disagreement:
        if self._apart is None:
            records = self._chains.records
            draws = view_of(records, records[0].length - self._timetable.settled(self._iterations))()
            self._apart = Disagreement(self.spec.model, draws, lambda raw: align(raw, self.data, self.spec))
        return self._apart

    def _cut_scouts(self, pool: Executor) -> None:
        chains, last = self.spec.chains, self._iterations == self._timetable.cuts[-1]
        best = best_scouts(self._disagreement(), self._votes, self.spec, pool, self._check_ending, last=last)
        self._moves += (self._iterations,) * max(chains - len(best), 0)
        self._chains.go_on_from(shared_out([best], chains) if last else best[: chains + _KEPT_SCOUTS])

    def _act(self, pool: Executor) -> None:
        apart, sampling = self._disagreement(), self._draws > 0
        can_focus = self._chains.members[0].can_focus
        action = next_action(
            self.spec, self._timetable, self._iterations, apart, self._reviews, can_focus=can_focus
        )
        if action in (Action.SELECT, Action.RESTART) and self.spec.weighs_modes:
            latest = apart.among(draws=slice(self._draws // 2 if sampling else 0, None))
            modes = modes_that_count(latest, self._votes, self.spec, pool, self._check_ending)
            stayed = np.sort(np.concatenate(modes))
            self._moves += (self._iterations,) * (self.spec.chains - len(stayed))
            if sampling and len(stayed) < self.spec.chains:
                action, apart = Action.RESTART, apart.among(stayed)
            if action is Action.RESTART or not sampling:
                self._chains.go_on_from(shared_out(modes, self.spec.chains))
        self._reviews += sampling and action is not Action.GO_ON
        if action in (Action.FOCUS, Action.RESTART):
            self._chains.focus_on(find_bottleneck(apart, self._votes)._replace(spoilt_draws=sampling))
        if action is Action.RESTART:
            if sampling:
                self._chains.set_draws_aside()
                self._rule.begin_again(self._draws)
            self._chains.begin_records()
            self._timetable = replace(self._timetable, restarts=(*self._timetable.restarts, self._iterations))

    def _step(self, pool: Executor) -> None:
        started, spec, now = time.monotonic(), self.spec, self._iterations
        if now == 0:
            self._chains.begin(pool)
        cuts, decisions = self._timetable.cuts, (self._timetable.selection, self._timetable.first_draw)
        if now in cuts and self._chains.scouts > _KEPT_SCOUTS * (now < cuts[-1]):
            self._cut_scouts(pool)
        if spec.can_restart and (self._check_failed or now in (*decisions, *spec.restarts)):
            self._act(pool)
        self._check_failed, self._apart = False, None
        if self._draws == 0:
            self._chains.begin_records()
        check = self._rule.next_pause(self._timetable.first_draw)
        pauses = (now + self._step_length, *cuts, *spec.restarts, check)
        stage, steps = self._timetable.stretch(now, min(at for at in pauses if at > now))
        self._chains.advance(stage, steps, pool)
        elapsed, length = time.monotonic() - started, len(steps)
        self._iterations += length
        if self._draws >= FIRST_CHECK:
            self._chains.drop_set_aside()
        if self._progress.phase != "compiling":
            self._seconds += elapsed
            fitting = int(length * _STEP_SECONDS / max(elapsed, 1e-3))
            self._step_length = max(1, min(fitting, 4 * self._step_length))
        self._publish("warmup" if self._draws <= 0 else "sampling")

    def _show(self, records: list[ChainRecord], skip: int, restarts: tuple[int, ...], status: str) -> None:
        moved = sum(at < Timetable(self.spec.warmup, restarts).first_draw for at in self._moves)
        draws = view_of(records, skip, acceptance=self._chains.acceptance(), restarts=restarts, moved=moved)
        self._view = draws, status, self._seconds

    def _publish(self, phase: str) -> None:
        """Replaces what other threads read with records that no later step alters."""
        chains, timetable, ended = self._chains, self._timetable, phase not in UNDER_WAY
        warming, status = self._draws <= 0, phase if ended else "sampling"
        skip = chains.records[0].length // 2 if warming else 0
        if chains.set_aside[0].length and phase != "draws":
            earlier = tuple(at for at in timetable.restarts if at < timetable.setbacks[-1])
            self._show(chains.set_aside, 0, earlier, status)
        elif chains.records[0].length - skip >= MIN_DRAWS:
            records = chains.records[: self.spec.chains]
            self._show(records, skip, timetable.restarts, "warmup" if warming else status)
        goal = self._rule.likely_end(timetable.first_draw)
        left, fraction = (0.0, 1.0) if ended else forecast(self.spec, self._iterations, goal, self._seconds)
        self._progress = Progress(
            phase, self._iterations, timetable.first_draw, self._seconds, left, fraction, chains.traces()
        )
