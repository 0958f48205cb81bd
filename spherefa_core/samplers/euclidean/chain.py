"""One chain of the Euclidean probit model."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.priors import EuclideanPriors
from spherefa_core.samplers.chain import Block
from spherefa_core.samplers.euclidean.cells import fill_logliks, find_terms, learn_weights, sum_cells
from spherefa_core.samplers.euclidean.expansion import rescale, rotate, shift_and_shear
from spherefa_core.samplers.euclidean.hmc import hmc_move
from spherefa_core.samplers.simd.compiler import kernel
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.components import cast_components

# A scan costs less than keeping and diagnosing a draw, so an iteration makes several.
SCANS = 3
ROLL_CALL_LEAPS, LEGISLATOR_LEAPS = 4, 3
_TARGET_ACCEPTANCE, _FIRST_STEP, _LARGEST_STEP = 0.85, 0.5, 1.0
_START_NOISE = 0.5
_STATE = ("ideal_points", "planes", "weights", "legislator_steps", "plane_steps", "accepted", "iterations")


class EuclideanChain:
    """The `Chain` of flat space. `cells.py` describes `ideal_points` and `planes`."""

    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, number: int = 0) -> None:
        priors = spec.priors
        assert isinstance(priors, EuclideanPriors)
        variances = priors.axis_variances(spec.dim)
        self.votes, self.rng, self.warmup = np.array(votes, dtype=np.float32, order="C"), rng, spec.warmup
        self.terms = find_terms(self.votes)
        self.legislator_precisions = np.concatenate([[0], 1 / variances]).astype(np.float32)
        self.plane_precisions = np.full(spec.dim + 1, 1 / priors.roll_call_variance, dtype=np.float32)
        self.ideal_points = _ideal_points(
            _dispersed_start(votes, spec.dim, rng) * np.sqrt(np.minimum(variances, 1))
        )
        spread = _START_NOISE * min(np.sqrt(priors.roll_call_variance), 1)
        self.planes = rng.normal(0, spread, (spec.dim + 1, votes.shape[1])).astype(np.float32)
        self.weights = np.abs(self.votes)  # the largest curvature that a vote can have
        self.legislator_steps, self.plane_steps = (np.full(count, _FIRST_STEP) for count in votes.shape)
        self.accepted = np.zeros(2)
        self.iterations = np.zeros(1, dtype=np.int64)

    def advance(self, iterations: int) -> Block:
        positions = np.empty((iterations, len(self.votes), len(self.ideal_points) - 1), dtype=np.float32)
        logliks = np.empty(iterations)
        _run(
            self.votes,
            self.terms,
            self.weights,
            self.ideal_points,
            self.planes,
            self.legislator_precisions,
            self.plane_precisions,
            self.legislator_steps,
            self.plane_steps,
            self.accepted,
            int(self.iterations[0]),
            self.warmup,
            positions,
            logliks,
            self.rng,
        )
        self.iterations += iterations
        return Block(positions, {"loglik": logliks})

    def attend_to(self, legislators: Array) -> None:
        """Flat space has no dearer move: given the roll calls, an ideal point has one mode."""

    def warm_up_again(self) -> None:
        self.iterations[:], self.accepted[:] = 0, 0

    def roll_call_parameters(self) -> dict[str, Array]:
        return {"intercept": self.planes[0].copy(), "discrimination": self.planes[1:].T.copy()}

    def acceptance(self) -> dict[str, float]:
        scans = SCANS * (int(self.iterations[0]) - self.warmup)
        if scans <= 0:
            return {}
        return {"roll calls": self.accepted[0] / scans, "legislators": self.accepted[1] / scans}

    def get_state(self) -> dict[str, Array]:
        return {name: getattr(self, name).copy() for name in _STATE}

    def set_state(self, state: dict[str, Array]) -> None:
        for name in _STATE:
            getattr(self, name)[...] = state[name]

    @staticmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        planes = np.vstack([parameters["intercept"], parameters["discrimination"].T])
        cells = np.zeros(votes.shape, dtype=np.float32)
        votes, planes = (np.array(values, dtype=np.float32, order="C") for values in (votes, planes))
        fill_logliks(votes, find_terms(votes), _ideal_points(positions), planes, cells)
        return cells


def _ideal_points(positions: Array) -> Array:
    return np.array(np.vstack([np.ones(len(positions)), positions.T]), dtype=np.float32, order="C")


def _dispersed_start(votes: Array, dim: int, rng: np.random.Generator) -> Array:
    """The votes' principal components, under noise several times wider than the posterior."""
    noise = rng.normal(0, _START_NOISE, (len(votes), dim))
    return noise + cast_components(votes, dim) * np.sqrt(len(votes))


@kernel
def _run(
    votes: Array,
    terms: Array,
    weights: Array,
    ideal_points: Array,
    planes: Array,
    legislator_precisions: Array,
    plane_precisions: Array,
    legislator_steps: Array,
    plane_steps: Array,
    accepted: Array,
    done: int,
    warmup: int,
    positions: Array,
    logliks: Array,
    rng: np.random.Generator,
) -> None:
    cells = np.empty_like(votes)
    sides = (
        (True, plane_precisions, plane_steps, ROLL_CALL_LEAPS),
        (False, legislator_precisions, legislator_steps, LEGISLATOR_LEAPS),
    )
    for draw in range(len(logliks)):
        fill_logliks(votes, terms, ideal_points, planes, cells)
        warming = done + draw < warmup
        for scan in range(SCANS):
            age = (done + draw) * SCANS + scan
            for side in range(2):
                by_roll_call, precisions, steps, leaps = sides[side]
                chances = hmc_move(
                    votes,
                    terms,
                    weights,
                    ideal_points,
                    planes,
                    by_roll_call,
                    precisions,
                    steps,
                    leaps,
                    cells,
                    rng,
                )
                if warming:
                    gain = 2 / (age + 8) ** 0.6
                    for n in range(len(steps)):
                        steps[n] *= np.exp(gain * (chances[n] - _TARGET_ACCEPTANCE))
                        steps[n] = min(steps[n], _LARGEST_STEP)
                else:
                    accepted[side] += chances.mean()
            shift_and_shear(ideal_points, planes, legislator_precisions, plane_precisions[0], rng)
            rescale(ideal_points, planes, legislator_precisions, plane_precisions[0], rng)
            rotate(ideal_points, planes, legislator_precisions, rng)
            if warming:
                learn_weights(votes, terms, ideal_points, planes, np.float32(4 / (age + 20)), weights)
        logliks[draw] = sum_cells(cells, terms, by_roll_call).sum()
        for i in range(ideal_points.shape[1]):
            for k in range(1, len(ideal_points)):
                positions[draw, i, k - 1] = ideal_points[k, i]
