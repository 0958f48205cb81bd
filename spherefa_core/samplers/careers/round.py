"""The periods on the sphere. Each has a state of the usual sampler, and all share ω, τ and λ."""

from collections.abc import Callable
from functools import partial
from itertools import combinations

import numpy as np
from scipy import special

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions
from spherefa_core.samplers.careers import kernels
from spherefa_core.samplers.careers.links import Links
from spherefa_core.samplers.careers.moves import LENGTH_PRECISION
from spherefa_core.samplers.careers.periods import Mapped, Maps, Periods
from spherefa_core.samplers.careers.precisions import Precision
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.move import Move
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import kappa_walk, roll_call_jump, roll_call_swap
from spherefa_core.samplers.sphere.state import OMEGA
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures
from spherefa_core.samplers.sphere.warmup.proposal_centres import find_centres
from spherefa_core.samplers.sphere.warmup.schedule import centre_steps
from spherefa_core.samplers.sphere.warmup.search import Search
from spherefa_core.samplers.sphere.warmup.start import fit_roll_calls

HYPERPARAMETERS = ("omega", "tau", "lambda")
_FEWEST_FOR_AIMING = 20  # legislators. Among fewer the cuts are so broad that blind jumps find them
_SOFTENING = 0.03  # of the forces at the poles
_KEPT_TUNING = (
    *("roll_call_log_steps", "kappa_log_steps", "curvatures", "squared_slopes", "jump_centres"),
    *("reference_ideal_points", "typical_tau"),
)


def _schedule(aimed: bool) -> list[list[Move]]:
    if aimed:
        first = [mode_jump, roll_call_hmc, mode_jump, delayed_acceptance]
        return [first, [mode_jump, roll_call_swap, roll_call_hmc, mode_jump, kappa_walk, mode_jump]]
    sweep = [roll_call_hmc, delayed_acceptance]
    return [[*sweep, kappa_walk], [*sweep, roll_call_swap, roll_call_jump]]


class RoundPeriods(Periods):
    on_sphere, parts = True, 2

    def __init__(self, blocks: list[Array], links: Links, spec: FitSpec, rng: np.random.Generator) -> None:
        priors, dim = spec.priors, spec.dim
        assert isinstance(priors, SpherePriors)
        self._blocks, self._links, self._rng, self._dim = blocks, links, rng, dim
        self._seats, self._centre_steps = links.seating.seats, centre_steps(spec.warmup)
        self._starts = np.array([own.start for own in self._seats])
        self._aimed = [dim == 1 and len(block) >= _FEWEST_FOR_AIMING for block in blocks]
        self.points, self.hyper = np.zeros((links.size, dim + 1)), np.ones(3)
        self.states = [ChainState(block, dim, priors, rng) for block in blocks]
        for period, state in enumerate(self.states):
            state.point = state.point._replace(hyper=self._hyper_of(period))
        first, *later = (
            (state.target, state.point, state.tuning, state.work, seats.start)
            for state, seats in zip(self.states, self._seats, strict=True)
        )
        self._listed = kernels.listed(first)
        for records in later:
            kernels.append(self._listed, records)
        self._sums = np.zeros((len(blocks), kernels.SUMS))
        self._count = count = links.seating.roll_calls[-1].stop
        normalisers: tuple[Callable[[Array], Array], ...] = (
            partial(self._svm_log_normaliser, len(links.first)),
            partial(self._svm_log_normaliser, 2 * count),
            lambda value: count * priors.kappa_shape * np.log(value),
        )
        self.precisions = [
            Precision(*priors.gamma(name), own)
            for name, own in zip(HYPERPARAMETERS, normalisers, strict=True)
        ]
        self.free_maps = Maps(np.array(list(combinations(range(dim + 1), 2))), self._turn)

    def _hyper_of(self, period: int) -> Array:
        """The same for all: periods with their own τ and λ predict hidden votes no better."""
        return self.hyper

    def _svm_log_normaliser(self, points: int, precision: Array) -> Array:
        return -points * np.log(special.i0e(axis_precisions(precision, self._dim))).sum(axis=-1)

    def step_log_normaliser(self, precision: Array) -> Array:
        return -np.log(special.i0e(precision) if self._dim == 1 else special.exprel(-2 * precision))

    def lone_layouts(self) -> list[Array]:
        found = []
        for state, block in zip(self.states, self._blocks, strict=True):
            Search().begin(state, block)
            found.append(state.point.hyper.copy())
        self.hyper[:] = np.median(found, axis=0)
        return [state.ideal_points() for state in self.states]

    def start_at(self, points: Array, start: Draw | None) -> None:
        self.points[:] = points
        if start:
            self.hyper[:] = [start.scalars[name] for name in HYPERPARAMETERS]
        for period, state in enumerate(self.states):
            state.set_ideal_points(points[self._seats[period]])
            state.tuning.reference_ideal_points[:] = state.point.ideal_points
            if start and start.roll_calls:
                own = {
                    name: v[self._links.seating.roll_calls[period]] for name, v in start.roll_calls.items()
                }
                state.set_roll_calls(to_vectors(own["yea_point"]), to_vectors(own["nay_point"]), own["kappa"])
            else:
                fit_roll_calls(state, self._blocks[period], aimed=self._aimed[period])

    def update_roll_calls(self, part: int, step: int, gain: float) -> None:
        learning = gain > 0 and part == 0
        for state, block, aimed in zip(self.states, self._blocks, self._aimed, strict=True):
            if learning and aimed and step in self._centre_steps:
                find_centres(state, block)
            state.run([*_schedule(aimed)[part], *[learn_curvatures] * learning], gain)
        self.refresh()
        self.update_hyperparameters()

    def refresh(self) -> None:
        kernels.sum_up(self._listed, False, self.points, self._sums)

    def update_hyperparameters(self) -> None:
        for which, cost in enumerate(self.costs().sum(axis=0)):
            self.hyper[which] = self.precisions[which].draw(self.hyper[which], cost, self._rng)

    def _entry_terms(self, points: Array) -> Array:
        return kernels.entry_terms(points, self._links.first)

    def gains(self, trial: Array) -> Array:
        gains = np.empty((len(trial), 1))
        kernels.fill_gains(self._listed, trial, gains)
        costs, crowding = self._entry_terms(trial) - self._entry_terms(self.points)
        return gains[:, 0] - self.hyper[OMEGA] * costs + crowding

    def keep(self, trial: Array, seats: Array) -> None:
        self.points[seats] = trial[seats]
        kernels.keep_seats(self._listed, self.points, seats.astype(np.float64).reshape(-1, 1), self._sums)

    def forces(self, trial: Array) -> Array:
        forces, first, omega = np.empty_like(trial), self._links.first, self.hyper[OMEGA]
        kernels.fill_forces(self._listed, trial, forces)
        level, heights = trial[first, :2], trial[first, 2:]
        squares = np.sum(level**2, axis=1, keepdims=True) + _SOFTENING
        turning = omega * level[:, 1:] * level[:, ::-1] * [1, -1] / squares**1.5
        forces[first] += np.hstack([turning - (self._dim - 1) * level / squares, -16 * omega * heights])
        return forces

    def information(self) -> Array:
        axes = self._dim + 1
        factors = np.empty((len(self.points), axes * axes))
        kernels.fill_factors(self._listed, LENGTH_PRECISION, factors)
        lower = np.tril(factors.reshape(-1, axes, axes))
        blocks = lower @ lower.swapaxes(1, 2)
        blocks[self._links.first] += self.hyper[OMEGA] * np.diag([1, 1, 16][:axes])
        return blocks

    def _by_period(self, points: Array, sums: Array) -> tuple[Array, Array]:
        """The costs, and the log crowding."""
        of_entries = np.add.reduceat(self._entry_terms(points), self._starts, axis=1)
        return np.concatenate([of_entries[:1].T, sums[:, :2]], axis=1), of_entries[1] + sums[
            :, kernels.LOG_CROWDING
        ]

    def costs(self) -> Array:
        return self._by_period(self.points, self._sums)[0]

    def _turn(self, plane: Array, angles: Array) -> Mapped:
        kernels.turn_periods(self._listed, plane, angles)
        return self._mapped(np.zeros(len(angles)), with_cells=False)

    def linear_map(self, direction: Array, amounts: Array) -> Mapped:
        return self._mapped(kernels.map_periods(self._listed, direction, amounts, self._rng), with_cells=True)

    def _spare(self) -> tuple[Array, Array]:
        points, sums = np.empty_like(self.points), np.empty_like(self._sums)
        kernels.sum_up(self._listed, True, points, sums)
        return points, sums

    def _mapped(self, log_ratios: Array, *, with_cells: bool) -> Mapped:
        points, sums = self._spare()

        def accept(periods: Array) -> None:
            kernels.keep_periods(self._listed, periods, with_cells)
            np.copyto(self.points, points, where=periods[self._links.seating.period, None])
            self._sums[periods] = sums[periods]

        costs, crowding = self._by_period(points, sums)
        return Mapped(
            points, log_ratios + crowding - self._by_period(self.points, self._sums)[1], costs, accept
        )

    def logliks(self) -> Array:
        return self._sums[:, kernels.LOGLIK].copy()

    def statistics(self) -> dict[str, float]:
        return {"mean_log_kappa": self._sums[:, kernels.LOG_KAPPA_TOTAL].sum() / self._count}

    def roll_call_parameters(self) -> dict[str, Array]:
        yeas, nays, kappas = map(
            np.concatenate, zip(*(state.roll_calls() for state in self.states), strict=True)
        )
        return {"yea_point": to_angles(yeas), "nay_point": to_angles(nays), "kappa": kappas}

    def arrays(self) -> dict[str, list[Array]]:
        tiled = {
            name: [getattr(each.point, name) for each in self.states]
            for name in ("ideal_points", "yeas", "nays", "kappas")
        }
        tuning = {name: [getattr(each.tuning, name) for each in self.states] for name in _KEPT_TUNING}
        return tiled | tuning | {"points": [self.points], "hyper": [self.hyper]}
