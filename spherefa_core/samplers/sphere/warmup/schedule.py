"""When each part of the tuning is learnt."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd.lanes import tiled_units
from spherefa_core.samplers.spec import FULL_WARMUP, MIN_DRAWS, FitSpec
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.moves.legislators import PEAK_GAPS
from spherefa_core.samplers.sphere.moves.move import Move
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures
from spherefa_core.samplers.sphere.warmup.directions import choose_directions, probe_directions
from spherefa_core.samplers.sphere.warmup.peaks import peak_gaps
from spherefa_core.samplers.sphere.warmup.proposal_centres import find_centres

_PROBES_KEPT, _DENSE_PROBES = 200, 90  # iterations; after the latter, every second one is probed
_PEAKS_EVERY = 20  # iterations
_FIRST_PROBE = 2 * MIN_DRAWS  # probes are dear at a large K, and no time cap can end a fit before this
# As shares of the warm-up.
_FIND_CENTRES_AT = (0.25, 0.8)
_CHOOSE_DIRECTIONS_AT = (0.12, 0.3, 0.6, 0.87)


def adaptation_gain(step: int) -> float:
    return 0.6 / (1 + step / 10) ** 0.7


def centre_steps(warmup: int) -> set[int]:
    """When the mode-jumping proposal's centres are found."""
    shares = _FIND_CENTRES_AT if warmup >= FULL_WARMUP else _FIND_CENTRES_AT[-1:]
    return {int(share * warmup) for share in shares}


class DirectionSearch:
    """Gathers probes of the joint linear move, and now and then chooses its directions from them."""

    def __init__(self, state: ChainState, warmup: int, series: int = 1) -> None:
        """An iteration may give probes of several `series`, which then share the directions."""
        self._state, self._choices = state, {int(share * warmup) for share in _CHOOSE_DIRECTIONS_AT}
        self.probes = np.zeros(
            (min(warmup, _PROBES_KEPT), series, *state.work.probes.shape), dtype=np.float32
        )

    def is_probing(self, step: int) -> bool:
        return _FIRST_PROBE <= step <= max(self._choices) and (step < _DENSE_PROBES or step % 2 == 0)

    def learn(self, step: int, probes: Array | None) -> None:
        self.probes[step % len(self.probes)] = np.nan if probes is None else probes
        if step in self._choices:
            recent = np.arange(max(step // 3, step + 1 - len(self.probes)), step + 1) % len(self.probes)
            history = self.probes[recent].astype(np.float64)
            if history.shape[1] > 1 and len(history := history[np.isfinite(history).all(axis=(1, 2, 3))]):
                history[..., :-1] -= history[:, :, -1:, :-1].mean(axis=0)
            choose_directions(
                history.reshape(-1, *history.shape[2:]), self._state.work.basic_directions, self._state.tuning
            )


class Adaptation:
    def __init__(self, state: ChainState, votes: Array, spec: FitSpec) -> None:
        self._state, self._votes, self._dim = state, votes, spec.dim
        self._centres_at, self.directions = centre_steps(spec.warmup), DirectionSearch(state, spec.warmup)

    def aim_jumps(self, step: int) -> None:
        """On the circle: where the roll calls' and the legislators' other modes lie."""
        if self._dim == 1 and step in self._centres_at:
            find_centres(self._state, self._votes)
        if self._dim == 1 and (step + 1) % _PEAKS_EVERY == 0:
            gaps = tiled_units(peak_gaps(self._state, self._votes)[:, None])
            self._state.tuning.peak_gaps[:, step // _PEAKS_EVERY % PEAK_GAPS] = gaps[:, 0]

    def iterate(self, moves: list[Move], step: int) -> None:
        state, probing = self._state, self.directions.is_probing(step)
        state.run([*moves, learn_curvatures, *[probe_directions] * probing], adaptation_gain(step))
        self.directions.learn(step, state.work.probes if probing else None)
