"""The search's starts, which cover the ways a chamber can lie in the prior and τ's regimes.

The votes cannot tell how the chamber is turned, but the prior can, and a chain seldom leaves the way it
began. A Senate may face the prior's centre, face away from it or lie over a pole, each heaviest in some.
"""

from dataclasses import dataclass, replace

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.spec import FULL_WARMUP, FitSpec
from spherefa_core.samplers.sphere import places
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.hyperparameters import update_hyperparameters
from spherefa_core.samplers.sphere.moves.legislators import legislator_hmc
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import kappa_walk
from spherefa_core.samplers.sphere.state import TAU
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures
from spherefa_core.samplers.sphere.warmup.start import starting_layouts, starting_roll_calls

_FITTING_ROUNDS = 10
_BETTER_LAYOUT = 0.97  # a later layout must cut the misfit by more than chance does
_LOW_TAU, _USUAL_TAU, _HIGH_TAU = 0.03, 0.3, 4.0
_SPREAD_AT_POLE = 0.5
_SCOUTING_WARMUP = 200  # a shorter one has too few draws to weigh scouts by
# A rebel's place can turn on the floor and the daring, so the chains differ in them, and are then weighed.
_RETRIES = ((0.004, 0.0), (0.004, 0.2), (0.004, 0.2), (places.NO_FLOOR, 0.0))


@dataclass(frozen=True)
class Search:
    """One start."""

    tau: float | None = None  # the first roll calls are fitted to it; None lets them choose
    heading: float = 0.0  # from the prior's centre, in half turns
    over_pole: bool = False
    from_below: bool = False  # the lower axes are those of a short fit with one axis less
    retry: tuple[float, float] | None = None  # the floor and daring for `reinitialise`; None leaves that out

    def begin(self, state: ChainState, votes: Array) -> None:
        """Tries each layout from the same tuning, and goes on from the one that fits best."""
        redraw, best = mode_jump if state.target.axes == 2 else delayed_acceptance, None
        moves = [kappa_walk, roll_call_hmc, learn_curvatures, redraw, update_hyperparameters, legislator_hmc]
        arrays = [*state.point, *state.tuning]
        untuned = [values.copy() for values in arrays]
        for ideal_points in map(self._turned, self._layouts(state, votes)):
            _overwrite(arrays, untuned)
            state.set_ideal_points(ideal_points)
            state.set_roll_calls(*starting_roll_calls(votes, ideal_points, state.rng))
            state.point.hyper[:] = 1.0, _USUAL_TAU, state.target.kappa_shape / state.kappas()[0]
            for _ in range(_FITTING_ROUNDS):
                state.point.hyper[TAU] = self.tau or state.point.hyper[TAU]
                state.run(moves, gain=0.7)
            if best is None or state.loglik() > _BETTER_LAYOUT * best[0]:
                best = state.loglik(), [values.copy() for values in arrays]
        assert best is not None
        _overwrite(arrays, best[1])

    def _layouts(self, state: ChainState, votes: Array) -> list[Array]:
        dim = state.target.axes - 1
        layouts = starting_layouts(votes, dim, state.rng)
        if not self.from_below or dim == 1:
            return layouts
        below = ChainState(votes, dim - 1, state.priors, state.rng)
        self.begin(below, votes)
        return [to_vectors(Draw(to_angles(below.ideal_points()), {}, {}).over(to_angles(layouts[0])))]

    def _turned(self, points: Array) -> Array:
        """Over a pole the parties stay on the second axis, if a fourth is there to turn towards."""
        other = 3 if self.over_pole and points.shape[1] > 3 else 1
        if self.over_pole:
            points = to_vectors(_SPREAD_AT_POLE * to_angles(points))
            points[:, [0, 2]] = points[:, [2, 0]]
        turned = (points[:, 0] + 1j * points[:, other]) * np.exp(1j * np.pi * self.heading)
        points[:, 0], points[:, other] = turned.real, turned.imag
        return points


def varied_searches(spec: FitSpec) -> list[Search]:
    """The likeliest first. Those beyond the number of chains are scouts."""
    high, starts, count = _HIGH_TAU / spec.dim, [Search()], spec.chains
    if spec.weighs_modes:
        starts += [Search(high), Search(_LOW_TAU, from_below=True), Search(high / 2, from_below=True)]
    if spec.weighs_modes and spec.warmup >= _SCOUTING_WARMUP:
        starts += [Search(high, 1), Search(high, 0.5)]
        if spec.dim > 1:
            starts += [Search(high, -0.5), Search(high / 2, 1)]
            starts += [Search(_HIGH_TAU, heading, over_pole=True) for heading in (0, 0.5, 1, -0.5)]
        count = max(count, len(starts))
    retries = _RETRIES if spec.warmup >= FULL_WARMUP and spec.dim <= places.LARGEST_DIM else (None,)
    return [replace(starts[n % len(starts)], retry=retries[n % len(retries)]) for n in range(count)]


def _overwrite(arrays: list[Array], sources: list[Array]) -> None:
    for values, source in zip(arrays, sources, strict=True):
        values[:] = source
