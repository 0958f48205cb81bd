"""One Markov chain of the spherical model."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.geometry import to_angles, to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.chain import Block
from spherefa_core.samplers.lanes import from_tiles, to_tiles
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.likelihood import replace_votes_by_logliks
from spherefa_core.samplers.sphere.start import starting_point
from spherefa_core.samplers.sphere.state import Point, Target, Tuning
from spherefa_core.samplers.sphere.sweep import Move, sweep

_SCALARS = ("loglik", "omega", "tau", "lambda", "mean_log_kappa")


def _tiled_point(seats: Array, yeas: Array, nays: Array, kappas: Array, hyper: Array) -> Point:
    """Spare lanes repeat a real unit. They have no votes and count in no sum."""
    tables = (seats, yeas, nays, kappas[:, None], np.zeros((len(kappas), 1)))
    seats, yeas, nays, kappas, logliks = (to_tiles(table, table[0]) for table in tables)
    return Point(seats, yeas, nays, kappas, logliks, np.array(hyper, dtype=np.float64))


def _filled(units: int, height: int, value: float) -> Array:
    return to_tiles(np.full((units, height), value), value)


class SphereChain:
    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator) -> None:
        priors, (legislators, roll_calls), axes = spec.priors, votes.shape, spec.dim + 1
        assert isinstance(priors, SpherePriors)
        self.target = Target(
            legislators=legislators,
            roll_calls=roll_calls,
            axes=axes,
            votes_by_roll_call=to_tiles(votes.T),
            votes_by_legislator=to_tiles(votes),
            hyper_shapes=(priors.omega_shape, priors.tau_shape, priors.lambda_shape),
            hyper_rates=(priors.omega_rate, priors.tau_rate, priors.lambda_rate),
            kappa_shape=priors.kappa_shape,
            spread_power=spec.dim - 1.0,
        )
        seats, yeas, nays, kappas = starting_point(votes, spec.dim, rng)
        hyper = np.array([1.0, 0.3, priors.kappa_shape / kappas[0]])
        self.point = _tiled_point(seats, yeas, nays, kappas, hyper)
        self._spare = _tiled_point(seats, yeas, nays, kappas, hyper)
        self.tuning = Tuning(
            seat_log_steps=_filled(legislators, 1, np.log(0.5 / np.sqrt(roll_calls))),
            call_log_steps=_filled(roll_calls, 1, np.log(0.5)),
            curvatures=to_tiles(0.3 * np.abs(votes.T)),
            sharpnesses=_filled(roll_calls, 1, 10.0),
            joint_log_steps=np.full(axes * axes, np.log(0.05)),
            centres=_filled(roll_calls, axes, 0.0),
            metrics=_filled(roll_calls, axes * axes, 0.0),
        )
        H = Move.HYPERPARAMETERS
        self.schedule = np.array([0, 2, 3, H, 5, H, 3, H, 4, 6, H, 3, H, 5, H])
        self.knobs = np.array([3, 8, 4, 3, 0, 0, 0, 0, 0, 0.0])
        self._rng, self._warmup = rng, spec.warmup
        self._iteration = np.zeros(1, dtype=np.int64)
        self._tallies = np.zeros((len(Move), 2))

    def advance(self, iterations: int) -> Block:
        target, point = self.target, self.point
        seats = np.empty((iterations, *point.seats.shape), dtype=np.float32)
        scalars = np.empty((len(_SCALARS), iterations))
        for row in range(iterations):
            done = int(self._iteration[0])
            if done == self._warmup:
                self._tallies[:] = 0
            gain = 0.6 / (1 + done / 10) ** 0.7 if done < self._warmup else 0.0
            sweep(
                target,
                point,
                self._spare,
                self.tuning,
                self.schedule,
                gain,
                self._tallies,
                self._rng,
                self.knobs,
            )
            self._iteration += 1
            seats[row] = point.seats
            logliks, kappas = (
                values.ravel()[: target.roll_calls] for values in (point.logliks, point.kappas)
            )
            scalars[:, row] = logliks.sum(dtype=np.float64), *point.hyper, np.log(kappas).mean()
        positions = to_angles(from_tiles(seats, target.legislators)).astype(np.float32)
        return Block(positions, dict(zip(_SCALARS, scalars, strict=True)))

    def roll_call_parameters(self) -> dict[str, Array]:
        count = self.target.roll_calls
        return {
            "yea_point": to_angles(from_tiles(self.point.yeas, count)),
            "nay_point": to_angles(from_tiles(self.point.nays, count)),
            "kappa": from_tiles(self.point.kappas, count)[:, 0],
        }

    def acceptance(self) -> dict[str, float]:
        return {
            move.name.lower().replace("_", " ").replace("hmc", "HMC"): float(accepted / tried)
            for move, (accepted, tried) in zip(Move, self._tallies, strict=True)
            if tried and move != Move.HYPERPARAMETERS
        }

    def _arrays(self) -> dict[str, Array]:
        counters = {"iteration": self._iteration, "tallies": self._tallies}
        return self.point._asdict() | self.tuning._asdict() | counters

    def get_state(self) -> dict[str, Array]:
        return {name: values.copy() for name, values in self._arrays().items()}

    def set_state(self, state: dict[str, Array]) -> None:
        for name, values in self._arrays().items():
            values[...] = state[name]

    @staticmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        vectors = (
            to_vectors(angles) for angles in (positions, parameters["yea_point"], parameters["nay_point"])
        )
        seats, yeas, nays, kappas = (
            to_tiles(table, table[0]) for table in (*vectors, parameters["kappa"][:, None])
        )
        cells = to_tiles(votes.T)
        replace_votes_by_logliks(cells, seats, yeas, nays, kappas)
        return from_tiles(cells, votes.shape[1]).T.astype(np.float64)
