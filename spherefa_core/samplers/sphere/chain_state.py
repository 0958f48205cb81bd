"""The kernels' records for one chain, with plain-array access to them."""

from collections.abc import Iterable

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.simd.lanes import WIDTH, from_tiles, tiled_units, to_tiles
from spherefa_core.samplers.sphere.density.likelihood import replace_votes_by_logliks
from spherefa_core.samplers.sphere.iteration import CHOSEN_TRIES, MOVES, Focused, iterate, numbered
from spherefa_core.samplers.sphere.moves.channels import POLE_RADIUS
from spherefa_core.samplers.sphere.moves.legislators import PEAK_GAPS
from spherefa_core.samplers.sphere.moves.mode_jumping import blind_centres
from spherefa_core.samplers.sphere.moves.move import Move
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warmup.directions import basic_directions, fixed_directions, watched_count


def vote_logliks(votes: Array, ideal_points: Array, yeas: Array, nays: Array, kappas: Array) -> Array:
    """The kernel's log chance of each vote, legislators by roll calls. Points are unit vectors."""
    cells = to_tiles(votes.T)
    replace_votes_by_logliks(
        cells, *(tiled_units(table) for table in (ideal_points, yeas, nays, kappas[:, None]))
    )
    return from_tiles(cells, votes.shape[1]).T


def occupied_tiles(votes: Array) -> Array:
    """1 for each square of `WIDTH` rows and columns that holds a vote."""
    marks = votes != 0
    for axis in range(2):
        marks = np.logical_or.reduceat(marks, np.arange(0, marks.shape[axis], WIDTH), axis)
    return np.ascontiguousarray(marks, dtype=np.float32)


def _filled(units: int, height: int, value: float = 0.0) -> Array:
    return tiled_units(np.full((units, height), value))


class ChainState:
    """Spare lanes have no votes and count in no sum."""

    def __init__(self, votes: Array, dim: int, priors: SpherePriors, rng: np.random.Generator) -> None:
        (legislators, roll_calls), axes = votes.shape, dim + 1
        self.priors, self.rng = priors, rng
        self.tallies = np.zeros((len(MOVES), 2))
        self.target = Target(
            legislators=legislators,
            roll_calls=roll_calls,
            axes=axes,
            votes=to_tiles(votes.T),
            occupied=occupied_tiles(votes.T),
            hyper_shapes=(priors.omega_shape, priors.tau_shape, priors.lambda_shape),
            hyper_rates=(priors.omega_rate, priors.tau_rate, priors.lambda_rate),
            kappa_shape=priors.kappa_shape,
            spread_power=dim - 1.0,
            pole_radius=POLE_RADIUS,
            channel_power=1.0,
        )
        self.point = self._empty_point()
        basis, watched = basic_directions(axes), watched_count(axes)
        fixed, fixed_tries = fixed_directions(axes)
        tries = np.concatenate([np.full(watched, CHOSEN_TRIES / watched), fixed_tries])
        self.tuning = Tuning(
            legislator_log_steps=_filled(legislators, 1, np.log(0.7)),
            peak_gaps=_filled(legislators, PEAK_GAPS),
            roll_call_log_steps=_filled(roll_calls, 2, np.log(0.5)),
            kappa_log_steps=_filled(roll_calls, 1),
            curvatures=to_tiles(np.float32(0.3) * np.abs(votes.T)),
            squared_slopes=_filled(roll_calls, 1, 10.0),
            jump_centres=tiled_units(np.tile(blind_centres() if dim == 1 else 0.0, (roll_calls, 1))),
            reference_ideal_points=_filled(legislators, axes),
            typical_tau=np.array([0.3]),
            focus_sizes=np.zeros(3, dtype=np.int64),
            focus_legislators=np.zeros(WIDTH, dtype=np.int64),
            focus_roll_calls=np.zeros(roll_calls, dtype=np.int64),
            rotation_log_steps=np.full(axes * axes, np.log(0.05)),
            directions=np.vstack([basis[:watched], fixed]),
            linear_log_steps=np.full(len(tries), np.log(0.05)),
            direction_signs=rng.choice([-1.0, 1.0], len(tries)),
            direction_shares=tries / tries.sum(),
        )
        self.work = Workspace(
            spare=self._empty_point(),
            cells=_filled(roll_calls, legislators),
            trial_cells=_filled(roll_calls, legislators),
            force_sums=_filled(axes * WIDTH, WIDTH),
            centres=_filled(roll_calls, axes),
            metrics=_filled(roll_calls, axes * axes),
            legislator_metric=_filled(WIDTH, axes * axes),
            typical_cuts=_filled(roll_calls, axes),
            log_lengths=_filled(legislators, 1),
            channels=_filled(roll_calls, 1),
            all_occupied=np.ones_like(self.target.occupied),
            basic_directions=basis,
            probes=np.zeros((len(basis) + 1, watched + 1)),
        )

    def _empty_point(self) -> Point:
        legislators, roll_calls, axes = self.target[:3]
        yeas, nays, kappas, logliks = (_filled(roll_calls, height) for height in (axes, axes, 1, 1))
        return Point(_filled(legislators, axes), yeas, nays, kappas, logliks, np.ones(3))

    def run(self, schedule: Iterable[Move | Focused], gain: float = 0.0) -> None:
        moves = numbered(tuple(schedule))
        iterate(self.target, self.point, self.tuning, self.work, moves, gain, self.tallies, self.rng)

    def set_focus(self, legislators: Array, roll_calls: Array, sweeps: int) -> None:
        """Up to a tile of legislators, and whole tiles of roll calls."""
        self.tuning.focus_sizes[:] = len(legislators), len(roll_calls), sweeps
        self.tuning.focus_legislators[: len(legislators)] = np.sort(legislators)
        self.tuning.focus_roll_calls[: len(roll_calls)] = np.sort(roll_calls)

    def set_votes(self, votes: Array) -> None:
        self.target.votes[:] = to_tiles(votes.T)
        self.target.occupied[:] = occupied_tiles(votes.T)

    def ideal_points(self) -> Array:
        return from_tiles(self.point.ideal_points, self.target.legislators)

    def set_ideal_points(self, ideal_points: Array) -> None:
        self.point.ideal_points[:] = tiled_units(ideal_points)

    def roll_calls(self) -> tuple[Array, Array, Array]:
        """The yea points, nay points and κ."""
        point, count = self.point, self.target.roll_calls
        return from_tiles(point.yeas, count), from_tiles(point.nays, count), self.kappas().copy()

    def set_roll_calls(self, yeas: Array, nays: Array, kappas: Array) -> None:
        self.point.yeas[:], self.point.nays[:] = tiled_units(yeas), tiled_units(nays)
        self.point.kappas[:] = tiled_units(kappas[:, None])

    def kappas(self) -> Array:
        return self.point.kappas.ravel()[: self.target.roll_calls]

    def loglik(self) -> float:
        """As of the last `run`."""
        return float(self.point.logliks.ravel()[: self.target.roll_calls].sum(dtype=np.float64))
