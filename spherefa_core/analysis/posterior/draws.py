"""The draws of all chains."""

from dataclasses import dataclass, field, replace

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.chain import PERIOD_LOGLIK, Draw

EVERYONE = (slice(None),)


@dataclass(frozen=True, eq=False)
class Draws:
    """Legislators and scalars at every draw; roll calls, which are far larger, at evenly spaced snapshots."""

    positions: Array  # (chain, draw, legislator, axis): angles on the sphere, or coordinates
    scalars: dict[str, Array]  # each (chain, draw), named as in a `Block`
    roll_calls: dict[str, Array]  # each (chain, snapshot, roll call, …), as the model declares them
    snapshot_draws: Array  # (snapshot,): the draw that each snapshot belongs to
    acceptance: dict[str, float] = field(default_factory=dict)
    restarts: tuple[int, ...] = ()  # the iterations at which earlier draws were set aside for a new warm-up
    moved: int = 0  # how often a warm-up moved a chain out of a negligible mode
    first_rule: bool = False  # stored under the first convergence rule, which knew no tail ESS and no ranks
    # Spherical draws in the common frame: the same in the prior's frame, and the turn from there to here.
    unturned: "Draws | None" = None
    turns: Array | None = None  # (chain, draw, K + 1, K + 1)
    seats: tuple[slice, ...] = EVERYONE  # over time, those of the positions that each period has

    def at(self, chain: int, snapshot: int) -> Draw:
        draw = self.snapshot_draws[snapshot]
        return Draw(
            self.positions[chain, draw],
            {name: values[chain, snapshot] for name, values in self.roll_calls.items()},
            {name: float(values[chain, draw]) for name, values in self.scalars.items() if values.ndim == 2},
        )

    def of_period(self, period: int, roll_calls: slice) -> "Draws":
        scalars = dict(self.scalars)
        scalars["loglik"] = scalars.pop(PERIOD_LOGLIK)[..., period]
        return replace(
            self,
            positions=self.positions[:, :, self.seats[period]],
            scalars=scalars,
            roll_calls={name: values[:, :, roll_calls] for name, values in self.roll_calls.items()},
            unturned=self.unturned and self.unturned.of_period(period, roll_calls),
            seats=EVERYONE,
        )

    def select(self, chains: Array | slice = slice(None), draws: Array | slice = slice(None)) -> "Draws":
        """Some chains and some draws, in rising order, with the snapshots that belong to those."""
        chosen = np.arange(self.positions.shape[1])[draws]
        kept = np.isin(self.snapshot_draws, chosen)
        return replace(
            self,
            positions=self.positions[chains][:, draws],
            scalars={name: values[chains][:, draws] for name, values in self.scalars.items()},
            roll_calls={name: values[chains][:, kept] for name, values in self.roll_calls.items()},
            snapshot_draws=np.searchsorted(chosen, self.snapshot_draws[kept]),
            unturned=self.unturned and self.unturned.select(chains, draws),
            turns=None if self.turns is None else self.turns[chains][:, draws],
        )
