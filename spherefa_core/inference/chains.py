"""A fit's chains side by side, with their generators and what they have drawn.

Kernels are serial and release the GIL, with one thread a chain. numba's `parallel=True` aborts when two
threads enter it, and spawned processes would run the Streamlit script again.
"""

import json
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.inference.record import ChainRecord, under
from spherefa_core.samplers.chain import Bottleneck, Chain, Draw
from spherefa_core.samplers.registry import chain_type, new_chain
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Stage
from spherefa_core.votes.seating import Seating


class Chains:
    """Early in the search scouts run beside them, as further `members`. No result shows those."""

    def __init__(self, votes: Array, seating: Seating, spec: FitSpec, starts: Sequence[Draw] | None) -> None:
        kind, self._monitored = chain_type(spec.model), [each.name for each in spec.model.monitored]
        if spec.start:
            ends = map(spec.start.of_chain, range(spec.chains))
            starts = [Draw(positions, {}, scalars) for positions, scalars in ends]
        starts, self._count = starts or kind.searches(spec), spec.chains
        self.rngs = np.random.default_rng(spec.seed).spawn(len(starts))
        pairs = zip(self.rngs, starts, strict=True)
        self.members = [new_chain(votes, seating, spec, rng, start) for rng, start in pairs]
        self.records = self._empty_records()
        self.set_aside = self._empty_records()  # shown until a restart has draws of its own
        self._earlier_traces: dict[str, Array] = {}

    def _empty_records(self) -> list[ChainRecord]:
        return [ChainRecord() for _ in self.members]

    def begin(self, pool: Executor) -> None:
        list(pool.map(lambda chain: chain.begin(), self.members))

    def advance(self, stage: Stage, steps: range, pool: Executor) -> None:
        list(pool.map(lambda record, chain: record.extend(chain, stage, steps), self.records, self.members))

    @property
    def scouts(self) -> int:
        return len(self.members) - self._count

    def go_on_from(self, hosts: list[int]) -> None:
        """Leaves a member for each of the `hosts`, which may repeat. Those who can stay where they are."""
        vacant = [place for place in range(len(hosts)) if place not in hosts]
        moving = [host for at, host in enumerate(hosts) if host >= len(hosts) or host in hosts[:at]]
        for place, host in zip(vacant, moving, strict=True):
            self.members[place].set_state(self.members[host].get_state())
        self._keep(len(hosts))

    def _keep(self, count: int) -> None:
        for each in (self.members, self.rngs, self.records, self.set_aside):
            del each[count:]

    def begin_records(self) -> None:
        """Of what came before, only the traces are kept."""
        self._earlier_traces, self.records = self.traces(), self._empty_records()

    def focus_on(self, bottleneck: Bottleneck) -> None:
        for chain in self.members:
            chain.focus_on(bottleneck)

    def set_draws_aside(self) -> None:
        self.set_aside = self.records

    def drop_set_aside(self) -> None:
        self.set_aside = self._empty_records()

    def traces(self) -> dict[str, Array]:
        if not self.records[0].length:
            return self._earlier_traces
        blocks = [record.joined() for record in self.records[: self._count]]
        traces = {n: np.stack([b.scalars[n] for b in blocks]) for n in self._monitored}
        for name, earlier in self._earlier_traces.items():
            traces[name] = np.concatenate([earlier, traces[name]], axis=1)
        return traces

    def acceptance(self) -> dict[str, float]:
        rates = [chain.acceptance() for chain in self.members[: self._count]]
        shared = [name for name in rates[0] if all(name in rate for rate in rates)]
        return {name: float(np.mean([rate[name] for rate in rates])) for name in shared}

    def get_state(self) -> dict[str, Array]:
        state = {f"warmup.{name}": values for name, values in self._earlier_traces.items()}
        for index, rng in enumerate(self.rngs):
            state[f"rng{index}"] = np.frombuffer(json.dumps(rng.bit_generator.state).encode(), dtype=np.uint8)
        for prefix, part in self._parts().items():
            state |= {f"{prefix}.{name}": values for name, values in part.get_state().items()}
        return state

    def set_state(self, state: dict[str, Array], *, draws_only: bool = False) -> None:
        self._earlier_traces = under("warmup", state)
        self._keep(sum(name.startswith("rng") for name in state))
        for index, rng in enumerate(self.rngs):
            rng.bit_generator.state = json.loads(state[f"rng{index}"].tobytes())
        for prefix, part in self._parts().items():
            if isinstance(part, ChainRecord) or not draws_only:
                part.set_state(under(prefix, state))

    def _parts(self) -> dict[str, Chain | ChainRecord]:
        parts: dict[str, Chain | ChainRecord] = {}
        for index, chain in enumerate(self.members):
            parts[f"chain{index}"] = chain
            parts[f"record{index}"], parts[f"aside{index}"] = self.records[index], self.set_aside[index]
        return parts
