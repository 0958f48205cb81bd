"""What is kept of one chain's iterations, in bounded memory."""

from dataclasses import dataclass

import numpy as np

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.arrays import Array
from spherefa_core.samplers.chain import Block, Chain

MAX_SNAPSHOTS = 160


class ChainRecord:
    """Keeps every draw of the legislators and scalars, but at most `MAX_SNAPSHOTS` of the roll calls."""

    def __init__(self) -> None:
        self.length = 0
        self._blocks: list[Block] = []
        self.snapshots: dict[int, dict[str, Array]] = {}  # by the number of draws made when it was taken

    @property
    def _stride(self) -> int:
        return 1 << (self.length // MAX_SNAPSHOTS).bit_length()

    def extend(self, chain: Chain, iterations: int) -> None:
        end = self.length + iterations
        while self.length < end:
            stride = self._stride
            step = min(end - self.length, stride - self.length % stride)
            self._blocks.append(chain.advance(step))
            self.length += step
            if self.length % stride == 0:
                parameters = chain.roll_call_parameters()
                self.snapshots[self.length] = {k: v.astype(np.float32) for k, v in parameters.items()}
            if self._stride > stride:
                self.snapshots = {at: v for at, v in self.snapshots.items() if at % self._stride == 0}

    def joined(self) -> Block:
        if len(self._blocks) > 1:
            blocks = self._blocks
            scalars = {name: np.concatenate([b.scalars[name] for b in blocks]) for name in blocks[0].scalars}
            self._blocks = [Block(np.concatenate([block.positions for block in blocks]), scalars)]
        return self._blocks[0]

    def get_state(self) -> dict[str, Array]:
        if not self.length:
            return {}
        block, snapshots = self.joined(), list(self.snapshots.values())
        return {
            "positions": block.positions,
            "snapshot_at": np.array(list(self.snapshots)),
            **{f"scalar.{name}": values for name, values in block.scalars.items()},
            **{f"snapshot.{name}": np.stack([s[name] for s in snapshots]) for name in snapshots[0]},
        }

    def set_state(self, state: dict[str, Array]) -> None:
        if not state:
            return
        self.length = len(state["positions"])
        self._blocks = [Block(state["positions"], under("scalar", state))]
        stacked = under("snapshot", state)
        self.snapshots = {
            int(at): {name: values[row] for name, values in stacked.items()}
            for row, at in enumerate(state["snapshot_at"])
        }


@dataclass(frozen=True, eq=False)
class RecordView:
    """All chains' records at one moment. Copying them into `Draws` waits until somebody asks."""

    blocks: list[Block]
    snapshots: list[dict[int, dict[str, Array]]]
    skip: int
    acceptance: dict[str, float]
    restarts: tuple[int, ...]
    moved: int
    status: str
    seconds: float

    def stack(self) -> Draws:
        blocks, skip = self.blocks, self.skip
        taken = [at for at in self.snapshots[0] if at > skip]
        return Draws(
            positions=np.stack([block.positions[skip:] for block in blocks]),
            scalars={name: np.stack([b.scalars[name][skip:] for b in blocks]) for name in blocks[0].scalars},
            roll_calls={
                name: np.array([[of_chain[at][name] for at in taken] for of_chain in self.snapshots])
                for name in self.snapshots[0][taken[0]]
            },
            snapshot_draws=np.array(taken) - 1 - skip,
            acceptance=self.acceptance,
            restarts=self.restarts,
            moved=self.moved,
        )


def under(prefix: str, state: dict[str, Array]) -> dict[str, Array]:
    """The entries named `prefix.something`, by that something."""
    return {k.removeprefix(f"{prefix}."): v for k, v in state.items() if k.startswith(f"{prefix}.")}
