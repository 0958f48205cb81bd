"""One Markov chain of the spherical model."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.chain import Block
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain_state import ChainState, vote_logliks
from spherefa_core.samplers.sphere.iteration import MOVES, full_schedule
from spherefa_core.samplers.sphere.moves.ensemble import ensemble_move
from spherefa_core.samplers.sphere.warmup.plan import Warmup

_SCALARS = ("loglik", "omega", "tau", "lambda", "mean_log_kappa")
_ENSEMBLE_EVERY = 6  # iterations; it costs about three


class SphereChain:
    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, number: int = 0) -> None:
        assert isinstance(spec.priors, SpherePriors)
        self.state = ChainState(votes, spec.dim, spec.priors, rng)
        self._warmup, self._warmup_length = Warmup(self.state, votes, spec, number), spec.warmup
        self._schedule = full_schedule(spec.dim)
        self._done = np.zeros((), dtype=np.int64)  # since the latest warm-up began
        self._again = np.zeros((), dtype=bool)

    def warm_up_again(self) -> None:
        self._done[...], self._again[...] = 0, True

    def attend_to(self, legislators: Array) -> None:
        group = self.state.tuning.ensemble_group
        chosen = list(dict.fromkeys([*legislators, *group]))[: len(group)]
        group[:] = chosen + [-1] * (len(group) - len(chosen))

    def advance(self, iterations: int) -> Block:
        state, ideal_points = self.state, []
        scalars = np.empty((len(_SCALARS), iterations))
        for column in range(iterations):
            self._iterate(int(self._done))
            self._done += 1
            ideal_points.append(state.ideal_points())
            scalars[:, column] = state.loglik(), *state.point.hyper, np.log(state.kappas()).mean()
        return Block(
            to_angles(np.array(ideal_points)).astype(np.float32), dict(zip(_SCALARS, scalars, strict=True))
        )

    def _iterate(self, done: int) -> None:
        if done == 0 and not self._again:
            self._warmup.start()
        if done == self._warmup_length:
            self.state.tallies[:] = 0
        schedule = self._schedule
        if done % _ENSEMBLE_EVERY == 0 and self.state.tuning.ensemble_group[0] >= 0:
            schedule = [ensemble_move, *schedule]
        if done < self._warmup_length:
            self._warmup.iterate(schedule, done, bool(self._again))
        else:
            self.state.run(schedule)

    def roll_call_parameters(self) -> dict[str, Array]:
        yeas, nays, kappas = self.state.roll_calls()
        return {"yea_point": to_angles(yeas), "nay_point": to_angles(nays), "kappa": kappas}

    def acceptance(self) -> dict[str, float]:
        tallies = zip(MOVES, self.state.tallies, strict=True)
        return {
            move.name: float(accepted / tried) for move, (accepted, tried) in tallies if tried and move.name
        }

    def _arrays(self) -> dict[str, Array]:
        state = self.state
        counters: dict[str, Array] = {
            "done": self._done,
            "again": self._again,
            "tallies": state.tallies,
            "probes": self._warmup.probes,
        }
        return state.point._asdict() | state.tuning._asdict() | counters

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
        ideal_points, yeas, nays = points
        return vote_logliks(votes, ideal_points, yeas, nays, parameters["kappa"]).astype(np.float64)
