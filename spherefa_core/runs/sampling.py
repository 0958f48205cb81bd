"""Runs a fit's chains side by side until the fit is done."""

import json
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from spherefa_core.analysis.alignment import align
from spherefa_core.analysis.diagnostics import SCALAR_NAMES, position_shortfall, scalar_shortfall
from spherefa_core.analysis.fit import Fit
from spherefa_core.arrays import Array
from spherefa_core.runs.feasibility import check_feasible, draw_cap
from spherefa_core.runs.record import ChainRecord, RecordView, under
from spherefa_core.samplers.registry import chain_type
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec
from spherefa_core.votes.rollcalls import RollCalls

_STEP_SECONDS = 0.4
_FIRST_CHECK = 200
_FIRST_GUESS = 1000
_CHECK_GROWTH = (1.1, 1.5)


@dataclass(frozen=True, eq=False)
class Progress:
    """`phase` is "compiling", "warmup", "sampling", or once it has ended the fit's status."""

    phase: str
    iterations: int  # per chain, warm-up included
    warmup: int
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
        votes = spec.training_votes(data.votes)
        self._rngs = np.random.default_rng(spec.seed).spawn(spec.chains)
        self._chains = [chain_type(spec.geometry)(votes, spec, rng) for rng in self._rngs]
        self._records = [ChainRecord() for _ in self._chains]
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
        counters = (self._iterations, self._next_check, self._draws_needed)
        state = {"counters": np.array(counters), "seconds": np.array(self._seconds)}
        state |= {f"warmup.{name}": values for name, values in self._warmup_traces.items()}
        for index, (chain, record, rng) in enumerate(
            zip(self._chains, self._records, self._rngs, strict=True)
        ):
            state[f"rng{index}"] = np.frombuffer(json.dumps(rng.bit_generator.state).encode(), dtype=np.uint8)
            state |= {f"chain{index}.{name}": values for name, values in chain.get_state().items()}
            state |= {f"record{index}.{name}": values for name, values in record.get_state().items()}
        return state

    def set_state(self, state: dict[str, Array]) -> None:
        """Goes on from a checkpoint, whose settings may differ in `draws`, `max_seconds` and `anchor`."""
        self._iterations, self._next_check, self._draws_needed = (int(n) for n in state["counters"])
        self._seconds = float(state["seconds"])
        self._warmup_traces = under("warmup", state)
        for index, (chain, record, rng) in enumerate(
            zip(self._chains, self._records, self._rngs, strict=True)
        ):
            rng.bit_generator.state = json.loads(state[f"rng{index}"].tobytes())
            chain.set_state(under(f"chain{index}", state))
            record.set_state(under(f"record{index}", state))
        self._publish("compiling")

    @property
    def _draws(self) -> int:
        return self._iterations - self.spec.warmup

    def _find_ending(self, stop: threading.Event | None) -> str | None:
        if self.spec.draws is not None:
            if self._draws >= self.spec.draws:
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
        needed = scalar_shortfall(raw.scalars)
        if needed <= 1:
            needed = position_shortfall(align(raw, self.data, self.spec).positions, self.spec.geometry)
        self._seconds += time.monotonic() - started
        if needed > 1:
            self._draws_needed = int(self._draws * min(needed, 1000))
            self._next_check = int(self._draws * np.clip(np.sqrt(needed), *_CHECK_GROWTH))
        return needed <= 1

    def _step(self, pool: Executor) -> None:
        if self._draws == 0 and self._iterations:
            self._warmup_traces = self._traces()
            self._records = [ChainRecord() for _ in self._chains]
        goal = self.spec.draws or min(self._next_check, draw_cap(self.data, self.spec))
        length = min(self._step_length, -self._draws if self._draws < 0 else goal - self._draws)
        started = time.monotonic()
        list(pool.map(lambda record, chain: record.extend(chain, length), self._records, self._chains))
        elapsed = time.monotonic() - started
        self._iterations += length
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

    def _publish(self, phase: str) -> None:
        """Replaces what other threads read with records that no later step alters."""
        ended = phase not in ("compiling", "warmup", "sampling")
        warming = self._draws <= 0
        skip = self._records[0].length // 2 if warming else 0
        if self._records[0].length - skip >= MIN_DRAWS:
            rates = [chain.acceptance() for chain in self._chains]
            self._view = RecordView(
                blocks=[record.joined() for record in self._records],
                snapshots=[dict(record.snapshots) for record in self._records],
                skip=skip,
                acceptance={name: float(np.mean([rate[name] for rate in rates])) for name in rates[0]},
                status="warmup" if warming else phase if ended else "sampling",
                seconds=self._seconds,
            )
        left = 0.0 if ended else self._seconds_left()
        fraction = 0.0 if left is None else self._seconds / (self._seconds + left) if left else 1.0
        self._progress = Progress(
            phase, self._iterations, self.spec.warmup, self._seconds, left, fraction, self._traces()
        )

    def _seconds_left(self) -> float | None:
        if not self._seconds:
            return None
        goal = self.spec.draws or max(self._next_check, self._draws_needed or _FIRST_GUESS)
        left = max(goal - self._draws, 1) * self._seconds / self._iterations
        return left if self.spec.draws else min(left, max(self.spec.max_seconds - self._seconds, 0.0))
