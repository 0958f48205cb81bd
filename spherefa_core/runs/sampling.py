"""Runs a fit's chains side by side until the fit is done."""

import json
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache

import numpy as np

from spherefa_core.analysis.alignment import align
from spherefa_core.analysis.diagnostics import (
    SCALAR_NAMES,
    chains_differ,
    position_shortfall,
    scalar_shortfall,
)
from spherefa_core.analysis.draws import Draws
from spherefa_core.analysis.fit import Fit
from spherefa_core.arrays import Array
from spherefa_core.runs.feasibility import check_feasible, draw_cap
from spherefa_core.runs.record import ChainRecord, RecordView, under
from spherefa_core.runs.regrouping import in_distinct_regimes, regroup
from spherefa_core.samplers.chain import Chain
from spherefa_core.samplers.registry import chain_type
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec
from spherefa_core.votes.rollcalls import RollCalls

_STEP_SECONDS = 0.4
_FIRST_CHECK = 200
_FIRST_GUESS = 1000
_CHECK_GROWTH = (1.1, 1.5)
_WEIGHED_FROM, _WEIGHED_AT = 0.45, 0.65  # as shares of a warm-up
_DRAWS_BEFORE_RESTARTS = (800, 4000)  # the second waits until chains that are merely slow would agree


@dataclass(frozen=True, eq=False)
class Progress:
    """`phase` is "compiling", "warmup", "sampling", or once it has ended the fit's status."""

    phase: str
    iterations: int  # per chain, warm-up included
    warmup: int  # the iterations before the first draw, which a restart raises
    seconds: float
    seconds_left: float | None  # None until it can be estimated
    fraction: float
    traces: dict[str, Array]  # each (chain, iteration), warm-up included


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Sampling:
    """One thread calls `run`; any thread may call `progress` and `result`.

    The draws, and the point at which a run counts as converged, depend neither on the number of
    cores nor on where the run was stopped and resumed.
    """

    def __init__(self, data: RollCalls, spec: FitSpec) -> None:
        check_feasible(data, spec)
        self.data, self.spec = data, spec
        self._votes = spec.training_votes(data.votes)
        self._rngs = np.random.default_rng(spec.seed).spawn(spec.chains)
        self._chains = [
            chain_type(spec.geometry)(self._votes, spec, rng, number) for number, rng in enumerate(self._rngs)
        ]
        self._records = [ChainRecord() for _ in self._chains]
        self._set_aside = [ChainRecord() for _ in self._chains]  # shown until a restart has draws of its own
        self._restarts: tuple[int, ...] = ()
        self._moves: tuple[int, ...] = ()  # the iterations at which a chain left a negligible mode
        self._restart_wanted = False
        self._warmup_traces: dict[str, Array] = {}
        self._iterations = 0
        self._seconds = 0.0
        self._next_check = _FIRST_CHECK
        self._draws_needed = 0  # the last check's forecast
        self._step_length = 1
        self._view: RecordView | None = None
        self._publish("compiling")

    def run(
        self,
        cores: int | None = None,
        stop: threading.Event | None = None,
        on_step: Callable[["Sampling"], None] | None = None,
    ) -> None:
        """`on_step` is called about twice a second, while the chains rest, and at the end."""
        with ThreadPoolExecutor(min(cores or available_cores(), self.spec.chains)) as pool:
            while not (ending := self._find_ending(stop)):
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
        counters = (self._iterations, self._next_check, self._draws_needed, self._restart_wanted)
        state = {"counters": np.array(counters), "seconds": np.array(self._seconds)}
        state |= {"restarts": np.array(self._restarts, dtype=int), "moves": np.array(self._moves, dtype=int)}
        state |= {f"warmup.{name}": values for name, values in self._warmup_traces.items()}
        for index, rng in enumerate(self._rngs):
            state[f"rng{index}"] = np.frombuffer(json.dumps(rng.bit_generator.state).encode(), dtype=np.uint8)
        for prefix, part in self._parts().items():
            state |= {f"{prefix}.{name}": values for name, values in part.get_state().items()}
        return state

    def set_state(self, state: dict[str, Array]) -> None:
        """Goes on from a checkpoint of the same chains, whose settings may differ in where they end."""
        self._iterations, self._next_check, self._draws_needed, wanted = state["counters"].tolist()
        self._seconds, self._restart_wanted = float(state["seconds"]), bool(wanted)
        self._restarts, self._moves = tuple(state["restarts"].tolist()), tuple(state["moves"].tolist())
        self._warmup_traces = under("warmup", state)
        for index, rng in enumerate(self._rngs):
            rng.bit_generator.state = json.loads(state[f"rng{index}"].tobytes())
        for prefix, part in self._parts().items():
            part.set_state(under(prefix, state))
        self._publish("compiling")

    def is_on_course(self) -> bool:
        """Whether a run of fixed length passes through the state that was set."""
        total, due = self.spec.iterations, tuple(at for at in self.spec.restarts if at < self._iterations)
        return total is None or (self._iterations <= total and self._restarts == due)

    def _parts(self) -> dict[str, Chain | ChainRecord]:
        parts: dict[str, Chain | ChainRecord] = {}
        for index, chain in enumerate(self._chains):
            parts[f"chain{index}"] = chain
            parts[f"record{index}"], parts[f"aside{index}"] = self._records[index], self._set_aside[index]
        return parts

    @property
    def _first_draw(self) -> int:
        return self.spec.first_draw(self._restarts)

    @property
    def _draws(self) -> int:
        return self._iterations - self._first_draw

    def _find_ending(self, stop: threading.Event | None) -> str | None:
        if self.spec.iterations is not None:
            if self._iterations >= self.spec.iterations:
                return "draws"
        elif self._has_converged():
            return "converged"
        elif self._draws >= draw_cap(self.data, self.spec):
            return "draw_cap"
        elif self._seconds >= self.spec.max_seconds and self._iterations >= 2 * MIN_DRAWS:
            return "time_cap"
        return "stopped" if stop and stop.is_set() else None

    def _has_converged(self) -> bool:
        """Checks at set numbers of draws. A check that passes stays due, so a resumed run ends there too."""
        if self._view is None or self._draws < self._next_check:
            return False
        started, raw = time.monotonic(), self._view.stack()
        aligned = cache(lambda: align(raw, self.data, self.spec))  # dear, and often not needed
        needed = scalar_shortfall(raw.scalars)
        if needed <= 1:
            needed = position_shortfall(aligned().positions, self.spec.geometry)
        if needed > 1:
            self._draws_needed = int(self._draws * min(needed, 1000))
            self._next_check = int(self._draws * np.clip(np.sqrt(needed), *_CHECK_GROWTH))
            self._restart_wanted = self._may_restart() and chains_differ(aligned())
        self._seconds += time.monotonic() - started
        return needed <= 1

    def _may_restart(self) -> bool:
        due = sum(self._draws >= draws for draws in _DRAWS_BEFORE_RESTARTS)
        return self.spec.can_restart and len(self._restarts) < due

    def _restart(self, pool: Executor) -> None:
        """Chains that found their mode late hold draws from another one, and are tuned for it too."""
        if self.spec.weighs_modes:
            self._regroup(self._latest(self._draws // 2), pool)
        for chain in self._chains:
            chain.warm_up_again()
        # A fresh start must not pass for being too short to show what the last one showed.
        self._next_check, self._draws_needed, self._restart_wanted = max(self._draws, _FIRST_CHECK), 0, False
        self._restarts += (self._iterations,)
        self._set_aside = self._close_records()

    def _regroup(self, draws: Draws, pool: Executor) -> None:
        aligned = align(draws, self.data, self.spec)
        moved = regroup(self._chains, self._rngs, aligned, self._votes, self.spec, pool)
        self._moves += (self._iterations,) * moved

    def _latest(self, count: int) -> Draws:
        return self._view_of(self._records, self._records[0].length - count, self._restarts, "").stack()

    def _close_records(self) -> list[ChainRecord]:
        self._warmup_traces = self._traces()
        closed, self._records = self._records, [ChainRecord() for _ in self._chains]
        return closed

    def _begin_stretch(self, pool: Executor) -> int:
        """Does what is due at this iteration, and returns the next one at which something is."""
        spec, now = self.spec, self._iterations
        if now in spec.restarts or (self._restart_wanted and spec.draws is None):
            self._restart(pool)
        weighing = int(_WEIGHED_AT * spec.warmup)
        if now == weighing and spec.weighs_modes:
            draws = self._latest(int((_WEIGHED_AT - _WEIGHED_FROM) * spec.warmup))
            if in_distinct_regimes(draws.scalars):
                self._regroup(draws, pool)
        if now and now == self._first_draw:
            self._close_records()
        end = spec.iterations or self._first_draw + min(self._next_check, draw_cap(self.data, spec))
        return min(at for at in (weighing, self._first_draw, *spec.restarts, end) if at > now)

    def _step(self, pool: Executor) -> None:
        started = time.monotonic()
        length = min(self._step_length, self._begin_stretch(pool) - self._iterations)
        list(pool.map(lambda record, chain: record.extend(chain, length), self._records, self._chains))
        elapsed = time.monotonic() - started
        self._iterations += length
        if self._draws >= _FIRST_CHECK and self._set_aside[0].length:
            self._set_aside = [ChainRecord() for _ in self._chains]
        if self._progress.phase != "compiling":
            self._seconds += elapsed
            self._step_length = int(
                np.clip(length * _STEP_SECONDS / max(elapsed, 1e-3), 1, 4 * self._step_length)
            )
        self._publish("warmup" if self._draws <= 0 else "sampling")

    def _traces(self) -> dict[str, Array]:
        if not self._iterations:
            return {}
        blocks = [record.joined() for record in self._records]
        traces = {n: np.stack([b.scalars[n] for b in blocks]) for n in SCALAR_NAMES if n in blocks[0].scalars}
        for name, earlier in self._warmup_traces.items():
            traces[name] = np.concatenate([earlier, traces[name]], axis=1)
        return traces

    def _view_of(
        self, records: list[ChainRecord], skip: int, restarts: tuple[int, ...], status: str
    ) -> RecordView:
        rates = [chain.acceptance() for chain in self._chains]
        return RecordView(
            blocks=[record.joined() for record in records],
            snapshots=[dict(record.snapshots) for record in records],
            skip=skip,
            acceptance={name: float(np.mean([rate[name] for rate in rates])) for name in rates[0]},
            restarts=restarts,
            moved=sum(at < self.spec.first_draw(restarts) for at in self._moves),
            status=status,
            seconds=self._seconds,
        )

    def _publish(self, phase: str) -> None:
        """Replaces what other threads read with records that no later step alters."""
        ended = phase not in ("compiling", "warmup", "sampling")
        warming, status = self._draws <= 0, phase if ended else "sampling"
        skip = self._records[0].length // 2 if warming else 0
        if self._set_aside[0].length and phase != "draws":
            self._view = self._view_of(self._set_aside, 0, self._restarts[:-1], status)
        elif self._records[0].length - skip >= MIN_DRAWS:
            self._view = self._view_of(self._records, skip, self._restarts, "warmup" if warming else status)
        left = 0.0 if ended else self._seconds_left()
        fraction = 0.0 if left is None else self._seconds / (self._seconds + left) if left else 1.0
        self._progress = Progress(
            phase, self._iterations, self._first_draw, self._seconds, left, fraction, self._traces()
        )

    def _seconds_left(self) -> float | None:
        if not self._seconds:
            return None
        draws = max(self._next_check, self._draws_needed or _FIRST_GUESS)
        goal = self.spec.iterations or self._first_draw + draws
        left = max(goal - self._iterations, 1) * self._seconds / self._iterations
        return left if self.spec.draws else min(left, max(self.spec.max_seconds - self._seconds, 0.0))
