"""The draws of all chains."""

from dataclasses import dataclass, field

from spherefa_core.arrays import Array


@dataclass(frozen=True, eq=False)
class Draws:
    """Legislators and scalars at every draw; roll calls, which are far larger, at evenly spaced snapshots."""

    positions: Array  # (chain, draw, legislator, axis): angles on the sphere, or coordinates
    scalars: dict[str, Array]  # each (chain, draw), named as in `Block`
    roll_calls: dict[
        str, Array
    ]  # each (chain, snapshot, roll call[, axis]); see `Chain.roll_call_parameters`
    snapshot_draws: Array  # (snapshot,): the draw that each snapshot belongs to
    acceptance: dict[str, float] = field(default_factory=dict)
    restarts: tuple[int, ...] = ()  # the iterations at which earlier draws were set aside for a new warm-up
    moved: int = 0  # how often a warm-up moved a chain out of a negligible mode
