"""One Markov chain of the spherical model."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.geometry import to_angles, to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.chain import Block
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.machine import Machine, vote_logliks
from spherefa_core.samplers.sphere.sweep import Move, full_schedule
from spherefa_core.samplers.sphere.warmup import Warmup

_SCALARS = ("loglik", "omega", "tau", "lambda", "mean_log_kappa")


class SphereChain:
    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, number: int = 0) -> None:
        assert isinstance(spec.priors, SpherePriors)
        self.machine = Machine(votes, spec.dim, spec.priors, rng)
        self._warmup, self._warmup_length = Warmup(self.machine, votes, spec, number), spec.warmup
        self._schedule = full_schedule(spec.dim)
        self._done = np.zeros((), dtype=np.int64)  # since the latest warm-up began
        self._again = np.zeros((), dtype=bool)

    def warm_up_again(self) -> None:
        self._done[...], self._again[...] = 0, True

    def advance(self, iterations: int) -> Block:
        machine, seats = self.machine, []
        scalars = np.empty((len(_SCALARS), iterations))
        for column in range(iterations):
            self._iterate(int(self._done))
            self._done += 1
            seats.append(machine.seats())
            scalars[:, column] = machine.loglik(), *machine.point.hyper, np.log(machine.kappas()).mean()
        return Block(to_angles(np.array(seats)).astype(np.float32), dict(zip(_SCALARS, scalars, strict=True)))

    def _iterate(self, done: int) -> None:
        if done == 0 and not self._again:
            self._warmup.start()
        if done == self._warmup_length:
            self.machine.tallies[:] = 0
        if done < self._warmup_length:
            self._warmup.iterate(self._schedule, done, bool(self._again))
        else:
            self.machine.run(self._schedule)

    def roll_call_parameters(self) -> dict[str, Array]:
        yeas, nays, kappas = self.machine.roll_calls()
        return {"yea_point": to_angles(yeas), "nay_point": to_angles(nays), "kappa": kappas}

    def acceptance(self) -> dict[str, float]:
        return {
            move.name.lower()
            .replace("roll_call", "roll-call")
            .replace("_", " ")
            .replace("hmc", "HMC"): float(accepted / tried)
            for move, (accepted, tried) in zip(Move, self.machine.tallies, strict=True)
            if tried and move < Move.HYPERPARAMETERS
        }

    def _arrays(self) -> dict[str, Array]:
        machine = self.machine
        counters: dict[str, Array] = {
            "done": self._done,
            "again": self._again,
            "tallies": machine.tallies,
            "probes": self._warmup.probes,
        }
        return machine.point._asdict() | machine.tuning._asdict() | counters

    def get_state(self) -> dict[str, Array]:
        return {name: values.copy() for name, values in self._arrays().items()}

    def set_state(self, state: dict[str, Array]) -> None:
        for name, values in self._arrays().items():
            values[...] = state[name]

    @staticmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        points = (
            to_vectors(angles) for angles in (positions, parameters["yea_point"], parameters["nay_point"])
        )
        seats, yeas, nays = points
        return vote_logliks(votes, seats, yeas, nays, parameters["kappa"]).astype(np.float64)
