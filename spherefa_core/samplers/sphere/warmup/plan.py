"""The plan of the warm-up: choosing a start, and when each part of the tuning is learnt."""

from contextlib import AbstractContextManager, nullcontext

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd.lanes import tiled_units
from spherefa_core.samplers.spec import FULL_WARMUP, MIN_DRAWS, FitSpec
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.hyperparameters import update_hyperparameters
from spherefa_core.samplers.sphere.moves.legislators import PEAK_GAPS, legislator_hmc
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.move import Move
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import kappa_walk
from spherefa_core.samplers.sphere.warmup import reinitialisation
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures
from spherefa_core.samplers.sphere.warmup.directions import choose_directions, probe_directions
from spherefa_core.samplers.sphere.warmup.peaks import peak_gaps
from spherefa_core.samplers.sphere.warmup.proposal_centres import find_centres
from spherefa_core.samplers.sphere.warmup.start import starting_layouts, starting_roll_calls

_AUDITION_ROUNDS = 10
_BETTER_LAYOUT = 0.97  # a later layout must cut the misfit by more than chance does
_PROBES_KEPT = 200
_PEAKS_EVERY = 20  # iterations
_FIRST_PROBE = 2 * MIN_DRAWS  # probes are dear at a large K, and no time cap can end a fit before this
# As shares of the warm-up.
_HOLD_UNTIL = 0.2
_FIND_CENTRES_AT = (0.25, 0.8)
_REINITIALISE_FROM = 0.35
_CHOOSE_DIRECTIONS_AT = (0.12, 0.3, 0.6, 0.87)


class Warmup:
    def __init__(self, state: ChainState, votes: Array, spec: FitSpec, number: int) -> None:
        self._state, self._votes, self._length, self._dim = state, votes, spec.warmup, spec.dim
        self._is_full = spec.warmup >= FULL_WARMUP
        # Many chambers have one mode with τ near 0 and another with τ above 1, and a chain stays in its own.
        self._held_tau = (None, 4 / spec.dim, 0.03)[number % 3] if spec.weighs_modes else None
        self._least_chance = reinitialisation.LEAST_CHANCES[number % len(reinitialisation.LEAST_CHANCES)]
        self.probes = np.zeros((min(spec.warmup, _PROBES_KEPT), *state.work.probes.shape), dtype=np.float32)

    def _holding_tau(self, done: int) -> AbstractContextManager[None]:
        if self._held_tau is None or done >= _HOLD_UNTIL * self._length:
            return nullcontext()
        return self._state.holding_tau(self._held_tau)

    def start(self) -> None:
        """Auditions each layout from the same tuning, and goes on from the one that fits best."""
        state, best = self._state, None
        redraw = mode_jump if self._dim == 1 else delayed_acceptance
        audition = [
            kappa_walk,
            roll_call_hmc,
            learn_curvatures,
            redraw,
            update_hyperparameters,
            legislator_hmc,
        ]
        arrays = [*state.point, *state.tuning]
        untuned = [values.copy() for values in arrays]
        for ideal_points in starting_layouts(self._votes, self._dim, state.rng):
            _overwrite(arrays, untuned)
            state.set_ideal_points(ideal_points)
            state.set_roll_calls(*starting_roll_calls(self._votes, ideal_points, state.rng))
            state.point.hyper[:] = 1.0, 0.3, state.target.kappa_shape / state.kappas()[0]
            with self._holding_tau(0):
                state.run(audition * _AUDITION_ROUNDS, gain=0.7)
            if best is None or state.loglik() > _BETTER_LAYOUT * best[0]:
                best = state.loglik(), [values.copy() for values in arrays]
        assert best is not None
        _overwrite(arrays, best[1])
        state.tuning.reference_ideal_points[:] = state.point.ideal_points

    def iterate(self, schedule: list[Move], done: int, again: bool = False) -> None:
        """A warm-up that is made `again` only tunes: it leaves the chain in the mode that it has found."""
        state = self._state
        if self._dim == 1 and self._is_at(_FIND_CENTRES_AT if self._is_full else _FIND_CENTRES_AT[-1:], done):
            find_centres(state, self._votes)
        if self._dim == 1 and (done + 1) % _PEAKS_EVERY == 0:
            gaps = tiled_units(peak_gaps(state, self._votes)[:, None])
            state.tuning.peak_gaps[:, done // _PEAKS_EVERY % PEAK_GAPS] = gaps[:, 0]
        can_reinitialise = self._is_full and self._dim <= reinitialisation.LARGEST_DIM and not again
        group = done - int(_REINITIALISE_FROM * self._length)
        if can_reinitialise and 0 <= group < reinitialisation.GROUPS:
            reinitialisation.reinitialise_misfits(state, self._votes, group, self._least_chance)
        learning = [learn_curvatures, probe_directions] if done >= _FIRST_PROBE else [learn_curvatures]
        with nullcontext() if again else self._holding_tau(done):
            state.run([*schedule, *learning], gain=0.6 / (1 + done / 10) ** 0.7)
        self.probes[done % len(self.probes)] = state.work.probes if done >= _FIRST_PROBE else np.nan
        if self._is_at(_CHOOSE_DIRECTIONS_AT, done):
            recent = np.arange(max(done // 3, done + 1 - len(self.probes)), done + 1) % len(self.probes)
            choose_directions(
                self.probes[recent].astype(np.float64), state.work.basic_directions, state.tuning
            )

    def _is_at(self, shares: tuple[float, ...], done: int) -> bool:
        return any(done == int(share * self._length) for share in shares)


def _overwrite(arrays: list[Array], sources: list[Array]) -> None:
    for values, source in zip(arrays, sources, strict=True):
        values[:] = source
