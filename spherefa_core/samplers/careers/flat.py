"""The periods in flat space. All are one state of the usual sampler, with a row for each seat."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.links import Links
from spherefa_core.samplers.careers.periods import Mapped, Maps, Periods
from spherefa_core.samplers.careers.precisions import Precision
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.euclidean import cells
from spherefa_core.samplers.euclidean.chain import LARGEST_STEP, TARGET_ACCEPTANCE, first_state, to_planes
from spherefa_core.samplers.euclidean.hmc import hmc_move, keep_accepted
from spherefa_core.samplers.euclidean.scales import XI, stretch_planes, update_scales
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.components import cast_components

_PLANE_SCANS, _SERIES_TERMS = 20, 14
_KEPT = ("ideal_points", "planes", "weights", "plane_steps", "plane_weights", "hyper")


class FlatPeriods(Periods):
    on_sphere, parts = False, 3

    def __init__(self, blocks: list[Array], links: Links, spec: FitSpec, rng: np.random.Generator) -> None:
        seating, width = links.seating, max(block.shape[1] for block in blocks)
        ends = np.array([(own.start, own.stop, 0) for own in seating.roll_calls], dtype=np.int64)
        votes = np.vstack([np.pad(block, ((0, 0), (0, width - block.shape[1]))) for block in blocks])
        self.state = state = first_state(votes, ends[seating.period], int(ends[-1, 1]), spec)
        self._blocks, self._links, self._rng, self._dim = blocks, links, rng, spec.dim
        self._starts, self._held = ends[:, 0], ends[:, 1] - ends[:, 0]
        self._cells, self._trial_cells = np.zeros_like(state.votes), np.zeros_like(state.votes)
        self._entry = np.zeros((links.size, spec.dim))  # the prior's precisions, for first seats alone
        self._entry[links.first] = state.legislator_precisions[1:]
        self.points, self.hyper = state.ideal_points[1:].T, state.hyper
        powers = self._held.sum() * np.array([state.variance_shape, 0.5])
        self.precisions = [
            Precision(shape, rate, lambda value, power=power: power * np.log(value))  # type: ignore[misc]
            for shape, rate, power in zip(state.hyper_shapes, state.hyper_rates, powers, strict=False)
        ]
        self.free_maps = Maps(_affine_directions(spec.dim), self._map)

    def step_log_normaliser(self, precision: Array) -> Array:
        return 0.5 * self._dim * np.log(precision)

    def lone_layouts(self) -> list[Array]:
        spreads = 1 / np.arange(1, self._dim + 1)
        return [cast_components(block, self._dim) * np.sqrt(len(block)) * spreads for block in self._blocks]

    def start_at(self, points: Array, start: Draw | None) -> None:
        state, self.points[:] = self.state, points
        if start and len(self.hyper) and start.scalars.keys() >= {"nu", "xi"}:
            self.hyper[:] = start.scalars["nu"], start.scalars["xi"]
            state.plane_weights[:] = 1 / start.roll_calls.get("variance", 1.0)
        if start and start.roll_calls:
            state.planes[:] = to_planes(start.roll_calls)
            return
        self.refresh()
        for _ in range(_PLANE_SCANS):
            hmc_move(state, True, self._cells, self._rng)

    def refresh(self) -> None:
        state = self.state
        cells.fill_logliks(state.votes, state.terms, state.ideal_points, state.planes, self._cells)
        if len(self.hyper):
            state.plane_precisions[0] = self.hyper[XI]

    def update_roll_calls(self, part: int, step: int, gain: float) -> None:
        state = self.state
        self.refresh()
        chances = hmc_move(state, True, self._cells, self._rng)
        if len(self.hyper):
            stretch_planes(state, self._cells, self._rng)
            update_scales(state, self._rng)
        if gain:
            steps = state.plane_steps * np.exp(gain * (chances - TARGET_ACCEPTANCE))
            state.plane_steps[:] = np.minimum(steps, LARGEST_STEP)
            rate = np.float32(4 / (step * self.parts + part + 20))
            cells.learn_weights(
                state.votes, state.terms, state.ideal_points, state.planes, rate, state.weights
            )

    def _as_columns(self, points: Array) -> Array:
        columns = np.ones_like(self.state.ideal_points)
        columns[1:] = points.T
        return columns

    def _entry_logs(self, points: Array) -> Array:
        return -0.5 * np.sum(self._entry * points**2, axis=1)

    def gains(self, trial: Array) -> Array:
        state = self.state
        cells.fill_logliks(state.votes, state.terms, self._as_columns(trial), state.planes, self._trial_cells)
        new, old = (cells.sum_cells(each, state.terms, False) for each in (self._trial_cells, self._cells))
        return new - old + self._entry_logs(trial) - self._entry_logs(self.points)

    def keep(self, trial: Array, seats: Array) -> None:
        self.points[seats] = trial[seats]
        keep_accepted(self._cells, self.state.terms, self._trial_cells, seats, False)

    def forces(self, trial: Array) -> Array:
        state, force = self.state, np.empty_like(self.state.ideal_points)
        cells.fill_gradient(state.votes, state.terms, self._as_columns(trial), state.planes, False, force)
        return force[1:].T - self._entry * trial

    def information(self) -> Array:
        """Only its lower triangle is filled by the kernel."""
        state, identity = self.state, np.eye(self._dim)
        lower = cells.information(state.weights, state.terms, state.ideal_points, state.planes, False)[1:, 1:]
        blocks = (lower + lower.swapaxes(0, 1)).T / (1 + identity)
        return blocks + (self._entry + 1e-3)[..., None] * identity

    def _plane_terms(self, planes: Array, weights: Array) -> tuple[Array, Array]:
        """By period: the roll calls' log prior but for the costs, with σ² in logs; and the costs."""
        state, halves = self.state, 0.5 * weights * planes.astype(np.float64) ** 2
        if not len(self.hyper):
            rest, costs = -(state.plane_precisions @ halves), np.empty((0, len(weights)))
        else:
            power = state.variance_shape - 0.5 * len(planes)
            rest, costs = (
                -power * np.log(weights) - halves[1:].sum(axis=0),
                np.array([1 / weights, halves[0]]),
            )
        return np.add.reduceat(rest, self._starts), np.add.reduceat(costs, self._starts, axis=1).T

    def costs(self) -> Array:
        return self._plane_terms(self.state.planes, self.state.plane_weights)[1]

    def _map(self, direction: Array, amounts: Array) -> Mapped:
        """Maps (1, β) by the exponential of the direction, and (μ, α) inversely. σ shrinks as β spreads."""
        state, period = self.state, self._links.seating.period
        seats, held = np.bincount(period), self._held
        forth, back = _exponentials(direction, np.array([amounts, -amounts]))
        points = _times(forth[:, 1:], state.ideal_points, seats).T
        planes = _times(back.swapaxes(1, 2), state.planes, held)
        growth = amounts * np.trace(direction)
        weights = state.plane_weights * np.exp(2 * growth * bool(len(self.hyper)) / self._dim).repeat(held)
        rest, costs = self._plane_terms(planes, weights)
        log_ratios = rest - self._plane_terms(state.planes, state.plane_weights)[0]
        log_ratios += growth * (seats - held)
        log_ratios += np.bincount(period, self._entry_logs(points) - self._entry_logs(self.points))

        def accept(periods: Array) -> None:
            np.copyto(self.points, points, where=periods[period, None])
            np.copyto(state.planes, planes, where=periods.repeat(held))
            np.copyto(state.plane_weights, weights, where=periods.repeat(held))

        return Mapped(points, log_ratios, costs, accept)

    def logliks(self) -> Array:
        return np.bincount(self._links.seating.period, cells.sum_cells(self._cells, self.state.terms, False))

    def roll_call_parameters(self) -> dict[str, Array]:
        planes, variances = self.state.planes.copy(), {"variance": 1 / self.state.plane_weights}
        return {"intercept": planes[0], "discrimination": planes[1:].T} | (
            variances if len(self.hyper) else {}
        )

    def arrays(self) -> dict[str, list[Array]]:
        return {name: [getattr(self.state, name)] for name in _KEPT}


def _affine_directions(dim: int) -> Array:
    """Each shift, scaling and shear alone, and the turn of two axes."""
    directions = list(np.eye((dim + 1) ** 2)[dim + 1 :].reshape(-1, dim + 1, dim + 1))
    return np.array(directions + ([directions[2] - directions[4]] if dim == 2 else []))


def _exponentials(matrix: Array, amounts: Array) -> Array:
    """By the power series, which for many amounts is far quicker than SciPy's `expm`. They are below 1."""
    terms = [np.eye(len(matrix))]
    for order in range(1, _SERIES_TERMS):
        terms.append(terms[-1] @ matrix / order)
    powers = np.vander(amounts.ravel(), _SERIES_TERMS, increasing=True)
    return (powers @ np.reshape(terms, (_SERIES_TERMS, -1))).reshape(*amounts.shape, *matrix.shape)


def _times(matrices: Array, columns: Array, counts: Array) -> Array:
    """Each period's matrix times so many of the columns."""
    return (matrices.transpose(1, 2, 0).repeat(counts, axis=-1) * columns).sum(axis=1)
