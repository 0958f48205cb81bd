"""One Markov chain of the spherical model."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.chain import Block, Bottleneck, Chain, Draw
from spherefa_core.samplers.simd.lanes import WIDTH
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere import places
from spherefa_core.samplers.sphere.chain_state import ChainState, vote_logliks
from spherefa_core.samplers.sphere.iteration import MOVES, focused_sweep, full_schedule
from spherefa_core.samplers.sphere.mode_weights import mode_weight
from spherefa_core.samplers.sphere.warmup.reinitialisation import reinitialise, rounds_at
from spherefa_core.samplers.sphere.warmup.schedule import Adaptation
from spherefa_core.samplers.sphere.warmup.search import Search, varied_searches
from spherefa_core.samplers.sphere.warmup.start import fit_roll_calls, starting_layouts
from spherefa_core.samplers.stages import Stage

_SCALARS = ("loglik", "omega", "tau", "lambda", "mean_log_kappa")
_LEAST_TILES, _TILES_EACH, _SWEEPS_A_WAIT, _SWEEPS = 5, 36, 0.3, (3, 24)
# A small chamber's sweep costs less than keeping and checking a draw, so an iteration makes several.
_CELLS_AN_ITERATION, _MOST_REPEATS = 12_000, 5


class SphereChain(Chain):
    searches = staticmethod(varied_searches)
    rough_mode_weight = staticmethod(partial(mode_weight, rough=True))
    mode_weight = staticmethod(mode_weight)

    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, start: Draw | Search) -> None:
        assert isinstance(spec.priors, SpherePriors)
        self.state = ChainState(votes, spec.dim, spec.priors, rng)
        self._votes, self._start, self._warmup = votes, start, spec.warmup
        self._adaptation, self._schedule = Adaptation(self.state, votes, spec), full_schedule(spec.dim)
        self._sweep = focused_sweep(spec.dim)
        self._repeats = min(_CELLS_AN_ITERATION // votes.size, _MOST_REPEATS) if spec.dim > 1 else 1
        self.can_focus = spec.dim <= 2 and self._repeats <= 1 and len(self.state.point.yeas) >= _LEAST_TILES

    def begin(self) -> None:
        state, start = self.state, self._start
        if isinstance(start, Search):
            start.begin(state, self._votes)
        else:
            state.point.hyper[:] = [start.scalars[name] for name in _SCALARS[1:4]]
            if start.roll_calls:
                state.set_ideal_points(to_vectors(start.positions))
                state.set_roll_calls(*_as_vectors(start.roll_calls))
            else:
                layout = to_angles(starting_layouts(self._votes, state.target.axes - 1, state.rng)[0])
                state.set_ideal_points(to_vectors(start.over(layout)))
                fit_roll_calls(state, self._votes, aimed=state.target.axes == 2)
        state.tuning.reference_ideal_points[:] = state.point.ideal_points

    def focus_on(self, bottleneck: Bottleneck) -> None:
        size, tiles = len(self._votes), len(self.state.point.yeas)
        if self._repeats > 1:
            self.state.tuning.focus_sizes[:] = 0, 0, self._repeats - 1
        # On a sphere focused sweeps pay only where the chains stick.
        if not self.can_focus or (self.state.target.axes > 2 and not bottleneck.spoilt_draws):
            return
        members = np.argsort(-bottleneck.legislators, kind="stable")[: min(max(size // 8, 4), WIDTH // 2)]
        weights = bottleneck.legislators[members] ** 2 @ bottleneck.votes[members]
        held = np.argsort(-weights, kind="stable")[: WIDTH * (1 + tiles // _TILES_EACH)]
        sweeps = np.clip(_SWEEPS_A_WAIT * bottleneck.iterations, *_SWEEPS)
        self.state.set_focus(members, held, round(sweeps))

    def advance(self, stage: Stage, steps: range) -> Block:
        state, ideal_points = self.state, []
        scalars = np.empty((len(_SCALARS), len(steps)))
        for column, step in enumerate(steps):
            self._iterate(stage, step)
            ideal_points.append(state.ideal_points())
            scalars[:, column] = state.loglik(), *state.point.hyper, np.log(state.kappas()).mean()
        return Block(
            to_angles(np.array(ideal_points)).astype(np.float32), dict(zip(_SCALARS, scalars, strict=True))
        )

    def _iterate(self, stage: Stage, step: int) -> None:
        state, start = self.state, self._start
        if step == self._warmup:
            state.tallies[:] = 0
        members, _, sweeps = state.tuning.focus_sizes
        moves = [*self._schedule, *(self._sweep if members else self._schedule) * sweeps]
        if stage is Stage.SAMPLE:
            state.run(moves)
            return
        self._adaptation.aim_jumps(step)
        if stage is Stage.SEARCH and isinstance(start, Search) and start.retry:
            for number in rounds_at(step, self._warmup):
                reinitialise(state, self._votes, number, *start.retry)
        self._adaptation.iterate(moves, step)

    def roll_call_parameters(self) -> dict[str, Array]:
        yeas, nays, kappas = self.state.roll_calls()
        return {"yea_point": to_angles(yeas), "nay_point": to_angles(nays), "kappa": kappas}

    def acceptance(self) -> dict[str, float]:
        tallies = zip(MOVES, self.state.tallies, strict=True)
        return {
            move.name: float(accepted / tried) for move, (accepted, tried) in tallies if tried and move.name
        }

    def arrays(self) -> dict[str, Array]:
        counters: dict[str, Array] = {
            "tallies": self.state.tallies,
            "probes": self._adaptation.directions.probes,
        }
        return self.state.point._asdict() | self.state.tuning._asdict() | counters

    @staticmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        return vote_logliks(votes, to_vectors(positions), *_as_vectors(parameters)).astype(np.float64)

    @staticmethod
    def second_places(votes: Array, draws: Sequence[Draw]) -> Iterable[tuple[int, Array, float]]:
        if draws[0].positions.shape[1] > places.LARGEST_DIM:
            return []
        snapshots = [(to_vectors(draw.positions), *_as_vectors(draw.roll_calls)) for draw in draws]
        omega = float(np.mean([draw.scalars["omega"] for draw in draws]))
        rows, points, gains = places.second_places(votes, snapshots, omega, places.NO_FLOOR)
        return zip(rows, to_angles(points), gains, strict=True)


def _as_vectors(roll_calls: dict[str, Array]) -> tuple[Array, Array, Array]:
    return to_vectors(roll_calls["yea_point"]), to_vectors(roll_calls["nay_point"]), roll_calls["kappa"]
