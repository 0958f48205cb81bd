"""One chain of the probit unfolding model."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.priors import UnfoldingPriors
from spherefa_core.model.unfolding import draw_roll_calls
from spherefa_core.samplers.chain import Block, Bottleneck, Chain, Draw
from spherefa_core.samplers.simd.lanes import from_tiles, tiled_units, to_tiles
from spherefa_core.samplers.spec import FULL_WARMUP, FitSpec
from spherefa_core.samplers.stages import Stage
from spherefa_core.samplers.unfolding.density import fill_cells, vote_logliks
from spherefa_core.samplers.unfolding.focus import Focus
from spherefa_core.samplers.unfolding.iteration import FOCUSED, FULL, MOVES, ROLL_CALLS_ALONE, make_moves
from spherefa_core.samplers.unfolding.mode_weights import mode_weight
from spherefa_core.samplers.unfolding.search import relocated
from spherefa_core.samplers.unfolding.start import first_places
from spherefa_core.samplers.unfolding.state import new_state, packed, unpacked

# As shares of the warm-up.
_SEARCHES_AT, _WATCHED_FROM, _FOCUS_AT = (0.1, 0.3), 0.2, 0.8
_HANDICAP = 20.0  # nats. A place gains much by everyone else having adapted to it
_FOCUSED_WORK = 2  # as a multiple of the cost of making the focused moves on all tiles
_START_SPREAD, _START_NOISE, _START_BLUNTNESS = 2.0, 0.2, 10.0
_STATE = ("positions", "roll_calls", "cut_tuning", "legislator_steps", "knots", "warp_steps")


class UnfoldingChain(Chain):
    cell_logliks = staticmethod(vote_logliks)
    mode_weight = staticmethod(mode_weight)
    can_focus = True

    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, start: Draw | float) -> None:
        assert isinstance(spec.priors, UnfoldingPriors)
        self._votes, self._priors, self._warmup, self._start = votes, spec.priors, spec.warmup, start
        self.rng, self.state = rng, new_state(votes, spec.priors)
        self.focus, self._disputed = Focus(self.state), np.zeros(len(votes), bool)
        self._focused = np.tile(FOCUSED, _FOCUSED_WORK * len(self.state.votes) // self.focus.tiles)
        self._tallies, self._untallied = np.zeros((2, len(MOVES), 2))

    @staticmethod
    def searches(spec: FitSpec) -> list[float]:
        """Every second chain tries a rebel's other place although it looks worse, by up to so many nats.

        The others may start unbent.
        """
        return [_HANDICAP * (number % 2) for number in range(spec.chains)]

    def begin(self) -> None:
        """Its search starts from the votes' principal components, with blunt roll calls from the prior."""
        state = self.state
        if isinstance(self._start, Draw) and self._start.roll_calls:
            state.positions[:] = self._start.positions[:, 0]
            state.roll_calls[:] = packed(self._start.roll_calls)
            return
        scores = first_places(self._votes, unbend=not self._start)  # so that the chains share no trap
        state.positions[:] = _START_SPREAD * self.rng.normal(scores, _START_NOISE)
        slopes, cuts = draw_roll_calls(self._priors, state.roll_call_count, self.rng)
        state.roll_calls[:] = packed({"alpha": slopes / _START_BLUNTNESS, "delta": cuts})
        if isinstance(self._start, Draw):
            state.positions[:] = self._start.positions[:, 0]
            self.move_all(ROLL_CALLS_ALONE)

    def advance(self, stage: Stage, steps: range) -> Block:
        state, sampling = self.state, stage is Stage.SAMPLE
        positions, logliks = np.empty((len(steps), len(self._votes), 1), np.float32), np.empty(len(steps))
        for draw, step in enumerate(steps):
            if stage is Stage.SEARCH:
                self._search(step)
            gain = 0.0 if sampling else 1 / (step + 5) ** 0.6
            self.move_all(FULL, gain, tallied=sampling)
            if self.focus.is_chosen:
                members, tiles = self.focus.members, self.focus.tiles
                make_moves(state, self._focused, members, tiles, 0.0, self._untallied, self.rng)
            positions[draw, :, 0], logliks[draw] = state.positions, state.cells.sum(dtype=np.float64)
            if not sampling:
                self._adapt(step, gain)
        return Block(positions, {"loglik": logliks})

    def move_all(self, schedule: Array, gain: float = 0.0, *, tallied: bool = False) -> None:
        """Makes these moves on every legislator and roll call."""
        state, tallies = self.state, self._tallies if tallied else self._untallied
        fill_cells(state.votes, state.everyone, state.positions, state.roll_calls, state.cells)
        make_moves(state, schedule, state.everyone, len(state.votes), gain, tallies, self.rng)

    def _search(self, step: int) -> None:
        first, second = (int(share * self._warmup) for share in _SEARCHES_AT)
        if self._warmup >= FULL_WARMUP and step in (first, second) and not isinstance(self._start, Draw):
            positions, handicap = self.state.positions, self._start * (step == first)
            positions[:] = relocated(self._votes, positions, self._priors, handicap, self.rng)
            self.move_all(ROLL_CALLS_ALONE)

    def _adapt(self, step: int, gain: float) -> None:
        state, focus_at = self.state, int(_FOCUS_AT * self._warmup)
        state.knots[:] += gain * (_knots(state.positions, len(state.knots)) - state.knots)
        if _WATCHED_FROM * self._warmup <= step <= focus_at:
            self.focus.watch(state)
        if step == focus_at:
            lanes = self.focus.choose(state.roll_call_count, self._disputed)
            for tiles in (state.roll_calls, state.cut_tuning):
                tiles[:] = tiled_units(from_tiles(tiles, state.roll_call_count)[lanes])
            self._lay_out_votes()

    def _lay_out_votes(self) -> None:
        self.state.votes[:] = to_tiles(self._votes.T[self.focus.order])
        self.state.cells[:], self.state.trial_cells[:] = 0, 0

    def focus_on(self, bottleneck: Bottleneck) -> None:
        """The disputed join the focus in the next warm-up, if there is one."""
        self._disputed[bottleneck.disputed] = True

    def roll_call_parameters(self) -> dict[str, Array]:
        lanes = np.argsort(self.focus.order)
        return {name: values[lanes] for name, values in unpacked(self.state.roll_calls, len(lanes)).items()}

    def acceptance(self) -> dict[str, float]:
        return {
            name: taken / tried for name, (taken, tried) in zip(MOVES, self._tallies, strict=True) if tried
        }

    def arrays(self) -> dict[str, Array]:
        own = {name: getattr(self.state, name) for name in _STATE}
        return own | self.focus.arrays() | {"tallies": self._tallies, "disputed": self._disputed}

    def set_state(self, state: dict[str, Array]) -> None:
        super().set_state(state)
        self._lay_out_votes()


def _knots(positions: Array, count: int) -> Array:
    """Halfway between even steps in place and in rank, so that both gaps and crowds get some."""
    ordered = np.sort(positions).astype(np.float64)
    path = np.linspace(0, 1, len(ordered)) + (ordered - ordered[0]) / np.ptp(ordered)
    return np.interp(np.linspace(0, 2, count), path, ordered)
