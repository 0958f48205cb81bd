"""One Markov chain of a model over time. Its positions are those of the seats."""

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.samplers.careers import moves
from spherefa_core.samplers.careers.directions import LinearMoves
from spherefa_core.samplers.careers.flat import FlatPeriods
from spherefa_core.samplers.careers.joint import JointMove
from spherefa_core.samplers.careers.links import Links
from spherefa_core.samplers.careers.periods import Periods
from spherefa_core.samplers.careers.precisions import Precision
from spherefa_core.samplers.careers.round import RoundPeriods
from spherefa_core.samplers.careers.start import linked_layout
from spherefa_core.samplers.chain import PERIOD_LOGLIK, Block, Chain, Draw
from spherefa_core.samplers.euclidean.chain import EuclideanChain
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain import SphereChain
from spherefa_core.samplers.sphere.warmup.schedule import adaptation_gain
from spherefa_core.samplers.stages import Stage

if TYPE_CHECKING:  # the samplers are compiled before pandas is installed
    from spherefa_core.votes.seating import Seating

_FIRST_PRECISION, _LINEAR_TRIES = 50.0, 3
_MOVES = ("career HMC", "career jump", "rescaling of the steps", "map of all periods", "map of some periods")
_HMC, _JUMP, _RESCALING, _ALL, _SOME = range(len(_MOVES))


class CareerChain(Chain):
    periods_type: type[Periods]

    def __init__(
        self, votes: Array, spec: FitSpec, rng: np.random.Generator, start: Draw | None, seating: "Seating"
    ) -> None:
        links = Links(seating)
        self.periods = periods = self.periods_type(seating.blocks(votes), links, spec, rng)
        prior = Precision(
            *spec.chosen_priors.gamma("step"), links.log_normaliser(periods.step_log_normaliser)
        )
        self.careers = moves.Careers(periods, links, prior, np.array([_FIRST_PRECISION]), rng)
        self.free, self.linear = JointMove(self.careers, periods.free_maps), None
        if isinstance(periods, RoundPeriods):
            self.linear = LinearMoves(self.careers, periods, spec.warmup)
        self.log_leaps, self.log_reach = np.full(links.careers, np.log(0.4)), np.log([0.1])
        self._spec, self._start, self._tallies = spec, start, np.zeros((len(_MOVES), 2))

    def begin(self) -> None:
        periods, careers, start = self.periods, self.careers, self._start
        embed, lower = (to_vectors, to_angles) if periods.on_sphere else (np.asarray, np.asarray)
        if start and start.positions.shape[1] == self._spec.dim:
            points = embed(start.positions)
        else:
            points = linked_layout(periods.lone_layouts(), careers.links, periods.on_sphere, careers.rng)
            points = embed(start.over(lower(points))) if start else points
        periods.start_at(points, start)
        careers.step[0] = start.scalars.get("step", _FIRST_PRECISION) if start else _FIRST_PRECISION

    def advance(self, stage: Stage, steps: range) -> Block:
        periods, names = self.periods, [each.name for each in self._spec.model.hyperparameters]
        points, scalars = [], defaultdict(list)
        for step in steps:
            if step == self._spec.warmup:
                self._tallies[:] = 0
            with np.errstate(all="ignore"):  # a wild proposal is simply rejected
                self.iterate(step, 0.0 if stage is Stage.SAMPLE else adaptation_gain(step))
            points.append(periods.points.copy())
            logliks, hyper = (
                periods.logliks(),
                zip(names, (*periods.hyper, self.careers.step[0]), strict=True),
            )
            for name, value in {
                "loglik": logliks.sum(),
                **dict(hyper),
                **periods.statistics(),
                PERIOD_LOGLIK: logliks,
            }.items():
                scalars[name].append(value)
        positions = to_angles(np.array(points)) if periods.on_sphere else np.array(points)
        return Block(positions.astype(np.float32), {name: np.array(own) for name, own in scalars.items()})

    def iterate(self, step: int, gain: float) -> None:
        periods, careers = self.periods, self.careers
        for part in range(periods.parts):
            periods.update_roll_calls(part, step, gain)
            information = periods.information()
            self._tally(_HMC, moves.career_hmc(careers, information, self.log_leaps, gain))
            moves.update_step(careers)
            self._tally(_RESCALING, moves.rescale_steps(careers, information, self.log_reach, gain))
            if periods.on_sphere and part == 0:
                self._tally(_JUMP, moves.career_jump(careers))
            for index in range(
                part % len(self.free.maps.directions), len(self.free.maps.directions), periods.parts
            ):
                self._tally(_ALL, self.free.move_all(index, gain))
                for level in range(len(self.free.spans)):
                    self._tally(_SOME, self.free.move_stretches(index, level, gain))
            if linear := self.linear:
                for _ in range(_LINEAR_TRIES):
                    self._tally(_ALL, linear.move_all(gain))
                    self._tally(_SOME, linear.move_stretches(gain))
        if gain and self.linear:
            self.linear.learn(step)

    def _tally(self, move: int, rate: float) -> None:
        self._tallies[move] += rate, 1

    def roll_call_parameters(self) -> dict[str, Array]:
        return self.periods.roll_call_parameters()

    def acceptance(self) -> dict[str, float]:
        tallies = zip(_MOVES, self._tallies, strict=True)
        return {name: float(accepted / tried) for name, (accepted, tried) in tallies if tried}

    def _grouped(self) -> dict[str, list[Array]]:
        joint = [self.free, *(self.linear.moves if self.linear else [])]
        own = [self.careers.step, self.log_leaps, self.log_reach, self._tallies]
        own += [values for move in joint for values in (move.log_steps, move.log_factors, move.signs)]
        return self.periods.arrays() | (self.linear.arrays() if self.linear else {}) | {"careers": own}

    def arrays(self) -> dict[str, Array]:
        return {f"{name}{n}": values for name, own in self._grouped().items() for n, values in enumerate(own)}

    def get_state(self) -> dict[str, Array]:
        """Joined, since a file of thousands of small arrays is slow to write."""
        return {name: np.concatenate([each.ravel() for each in own]) for name, own in self._grouped().items()}

    def set_state(self, state: dict[str, Array]) -> None:
        for name, own in self._grouped().items():
            parts = np.split(state[name], np.cumsum([values.size for values in own])[:-1])
            for values, part in zip(own, parts, strict=True):
                values[...] = part.reshape(values.shape)


class RoundCareerChain(CareerChain):
    periods_type = RoundPeriods
    cell_logliks = staticmethod(SphereChain.cell_logliks)


class FlatCareerChain(CareerChain):
    periods_type = FlatPeriods
    cell_logliks = staticmethod(EuclideanChain.cell_logliks)
