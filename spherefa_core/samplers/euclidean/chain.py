"""One chain of the Euclidean probit model."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.priors import EuclideanPriors, LearnedPriors
from spherefa_core.samplers.chain import Block, Chain, Draw
from spherefa_core.samplers.euclidean.cells import State, fill_logliks, find_terms, learn_weights, sum_cells
from spherefa_core.samplers.euclidean.expansion import rescale, rotate, shift_and_shear
from spherefa_core.samplers.euclidean.hmc import hmc_move
from spherefa_core.samplers.euclidean.scales import XI, stretch_planes, update_scales
from spherefa_core.samplers.simd.compiler import kernel
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Stage
from spherefa_core.votes.components import cast_components

# A scan costs less than keeping and diagnosing a draw, so an iteration makes several.
SCANS = 3
TARGET_ACCEPTANCE, _FIRST_STEP, LARGEST_STEP = 0.85, 0.5, 1.0
_START_NOISE, _PLANE_SCANS = 0.5, 20
_HYPERPARAMETERS, _MOVES = ("nu", "xi"), ("roll calls", "legislators", "roll-call stretch")
_STATE = ("ideal_points", "planes", "weights", "legislator_steps", "plane_steps", "accepted", "iterations")


def _fixed_priors(spec: FitSpec) -> EuclideanPriors:
    """A chain that learns its scale starts as under the standard priors."""
    return spec.priors if isinstance(spec.priors, EuclideanPriors) else EuclideanPriors()


def first_state(votes: Array, terms: Array, roll_calls: int, spec: FitSpec) -> State:
    signs, priors = np.array(votes, dtype=np.float32, order="C"), _fixed_priors(spec)
    state = State(
        votes=signs,
        terms=terms,
        weights=np.abs(signs),  # the largest curvature that a vote can have
        ideal_points=np.ones((spec.dim + 1, len(votes)), np.float32),
        planes=np.zeros((spec.dim + 1, roll_calls), np.float32),
        legislator_precisions=np.append(0, 1 / priors.axis_variances(spec.dim)).astype(np.float32),
        plane_precisions=np.full(spec.dim + 1, 1 / priors.roll_call_variance, dtype=np.float32),
        legislator_steps=np.full(len(votes), _FIRST_STEP),
        plane_steps=np.full(roll_calls, _FIRST_STEP),
        accepted=np.zeros(2),
        iterations=np.zeros(1, dtype=np.int64),
        plane_weights=np.ones(roll_calls),
        hyper=np.empty(0),
        hyper_shapes=np.empty(0),
        hyper_rates=np.empty(0),
        variance_shape=0.0,
    )
    if not isinstance(learned := spec.priors, LearnedPriors):
        return state
    shapes, rates = np.transpose([learned.gamma(name) for name in _HYPERPARAMETERS]).copy()
    return state._replace(
        accepted=np.zeros(3),
        hyper=np.array([learned.variance_shape, 1.0]),
        hyper_shapes=shapes,
        hyper_rates=rates,
        variance_shape=learned.variance_shape,
    )


class EuclideanChain(Chain):
    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, start: Draw | None) -> None:
        self._votes, self._priors, self._warmup = votes, _fixed_priors(spec), spec.warmup
        self._start, self.rng = start, rng
        self.state = first_state(votes, find_terms(votes), votes.shape[1], spec)

    def begin(self) -> None:
        """Its search is the votes' principal components, under noise far wider than the posterior."""
        ideal_points, planes, priors = self.state.ideal_points[1:], self.state.planes, self._priors
        if self._start and self._start.roll_calls:
            ideal_points[:], planes[:] = self._start.positions.T, to_planes(self._start.roll_calls)
            return
        dim, size = ideal_points.shape
        noise = self.rng.normal(0, _START_NOISE, (size, dim))
        positions = noise + cast_components(self._votes, dim) * np.sqrt(size)
        ideal_points[:] = (positions * np.sqrt(np.minimum(priors.axis_variances(dim), 1))).T
        planes[:] = self.rng.normal(
            0, _START_NOISE * min(np.sqrt(priors.roll_call_variance), 1), planes.shape
        )
        if self._start:
            ideal_points[:] = self._start.over(ideal_points.T).T
            self._fit_planes()

    def _fit_planes(self) -> None:
        """To the ideal points, which stay."""
        state, cells = self.state, np.empty_like(self.state.votes)
        state.planes[:] = 0
        fill_logliks(state.votes, state.terms, state.ideal_points, state.planes, cells)
        for _ in range(_PLANE_SCANS):
            hmc_move(state, True, cells, self.rng)

    def advance(self, stage: Stage, steps: range) -> Block:
        ideal_points = self.state.ideal_points[1:].T
        positions, logliks = np.empty((len(steps), *ideal_points.shape), np.float32), np.empty(len(steps))
        hyper = np.empty((len(self.state.hyper), len(steps)))
        for draw, step in enumerate(steps):
            logliks[draw] = _iterate(self.state, step, stage is not Stage.SAMPLE, self.rng)
            positions[draw], hyper[:, draw] = ideal_points, self.state.hyper
        self.state.iterations[0] = steps.stop
        return Block(positions, {"loglik": logliks} | dict(zip(_HYPERPARAMETERS, hyper, strict=False)))

    def roll_call_parameters(self) -> dict[str, Array]:
        return {"intercept": self.state.planes[0].copy(), "discrimination": self.state.planes[1:].T.copy()}

    def acceptance(self) -> dict[str, float]:
        scans, accepted = SCANS * (int(self.state.iterations[0]) - self._warmup), self.state.accepted
        return dict(zip(_MOVES, accepted / scans, strict=False)) if scans > 0 else {}

    def arrays(self) -> dict[str, Array]:
        return {name: getattr(self.state, name) for name in _STATE}

    @staticmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        tables = votes, np.vstack([np.ones(len(positions)), positions.T]), to_planes(parameters)
        signs, ideal_points, planes = (np.array(table, dtype=np.float32, order="C") for table in tables)
        fill_logliks(signs, find_terms(signs), ideal_points, planes, cells := np.zeros_like(signs))
        return cells


class LearnedChain(EuclideanChain):
    def begin(self) -> None:
        super().begin()
        if self._start and self._start.scalars.keys() >= {*_HYPERPARAMETERS}:
            self.state.plane_weights[:] = 1 / self._start.roll_calls.get("variance", 1.0)
            self.state.hyper[:] = [self._start.scalars[name] for name in _HYPERPARAMETERS]
            self.state.plane_precisions[0] = self.state.hyper[XI]

    def roll_call_parameters(self) -> dict[str, Array]:
        return super().roll_call_parameters() | {"variance": 1 / self.state.plane_weights}

    def arrays(self) -> dict[str, Array]:
        learnt = ("plane_weights", "plane_precisions", "hyper")
        return super().arrays() | {name: getattr(self.state, name) for name in learnt}


def to_planes(roll_calls: dict[str, Array]) -> Array:
    return np.vstack([roll_calls["intercept"], roll_calls["discrimination"].T])


@kernel
def _iterate(state: State, step: int, adapting: bool, rng: np.random.Generator) -> float:
    """Returns the log-likelihood."""
    votes, terms, weights, ideal_points, planes = state[:5]
    cells = np.empty_like(votes)
    fill_logliks(votes, terms, ideal_points, planes, cells)
    for age in range(step * SCANS, (step + 1) * SCANS):
        for side, sizes in enumerate((state.plane_steps, state.legislator_steps)):
            chances = hmc_move(state, side == 0, cells, rng)
            if adapting:
                gain = 2 / (age + 8) ** 0.6
                for n in range(len(sizes)):
                    sizes[n] *= np.exp(gain * (chances[n] - TARGET_ACCEPTANCE))
                    sizes[n] = min(sizes[n], LARGEST_STEP)
            else:
                state.accepted[side] += chances.mean()
        if len(state.hyper):
            stretched = stretch_planes(state, cells, rng)
            state.accepted[2] += 0.0 if adapting else stretched
            update_scales(state, rng)
        shift_and_shear(state, rng)
        rescale(state, rng)
        rotate(state, rng)
        if adapting:
            learn_weights(votes, terms, ideal_points, planes, np.float32(4 / (age + 20)), weights)
    return sum_cells(cells, terms, False).sum()
