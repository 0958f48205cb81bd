"""The plan of the warm-up: choosing a start, and when each part of the tuning is learnt."""

from contextlib import AbstractContextManager, nullcontext

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.spec import FULL_WARMUP, FitSpec
from spherefa_core.samplers.sphere import reseating
from spherefa_core.samplers.sphere.machine import Machine
from spherefa_core.samplers.sphere.start import starting_layouts, starting_roll_calls
from spherefa_core.samplers.sphere.survey import survey
from spherefa_core.samplers.sphere.sweep import Move
from spherefa_core.samplers.sphere.warp_tuning import choose_warps

_AUDITION = np.tile([Move.ROLL_CALL_HMC, Move.ROLL_CALL_SLIDE, Move.HYPERPARAMETERS, Move.LEGISLATOR_HMC], 12)
_BETTER_LAYOUT = 0.97  # a bent layout must cut the line's misfit by more than chance does
_PROBES_KEPT = 200
# As shares of the warm-up.
_HOLD_UNTIL = 0.2
_SURVEY_AT = (0.25, 0.8)
_RESEAT_AT = (0.35,)
_CHOOSE_WARPS_AT = (0.1, 0.3, 0.6, 0.87)


class Warmup:
    def __init__(self, machine: Machine, votes: Array, spec: FitSpec, number: int) -> None:
        self._machine, self._votes, self._length, self._dim = machine, votes, spec.warmup, spec.dim
        self._is_full = spec.warmup >= FULL_WARMUP
        # Many chambers have one mode with τ near 0 and another with τ above 1, and a chain stays in its own.
        self._held_tau = (None, 4 / spec.dim, 0.03)[number % 3] if spec.weighs_modes else None
        self.probes = np.zeros((min(spec.warmup, _PROBES_KEPT), *machine.work.probes.shape), dtype=np.float32)

    def _holding_tau(self, done: int) -> AbstractContextManager[None]:
        if self._held_tau is None or done >= _HOLD_UNTIL * self._length:
            return nullcontext()
        return self._machine.holding_tau(self._held_tau)

    def start(self) -> None:
        machine, best = self._machine, None
        for seats in starting_layouts(self._votes, machine.target.axes - 1, machine.rng):
            machine.set_seats(seats)
            machine.set_roll_calls(*starting_roll_calls(self._votes, seats, machine.rng))
            machine.point.hyper[:] = 1.0, 0.3, machine.target.kappa_shape / machine.kappas()[0]
            with self._holding_tau(0):
                machine.run(_AUDITION, gain=0.3)
            if best is None or machine.loglik() > _BETTER_LAYOUT * best[0]:
                best = machine.loglik(), [values.copy() for values in machine.point]
        assert best is not None
        for values, kept in zip(machine.point, best[1], strict=True):
            values[:] = kept
        machine.tuning.reference_seats[:] = machine.point.seats

    def iterate(self, schedule: Array, done: int, again: bool = False) -> None:
        """A warm-up that is made `again` only tunes: it leaves the chain in the mode that it has found."""
        machine = self._machine
        if self._dim == 1 and self._is_at(_SURVEY_AT if self._is_full else _SURVEY_AT[-1:], done):
            survey(machine, self._votes)
        can_reseat = self._is_full and self._dim <= reseating.LARGEST_DIM and not again
        if can_reseat and self._is_at(_RESEAT_AT, done):
            reseating.reseat_mavericks(machine, self._votes)
        with nullcontext() if again else self._holding_tau(done):
            machine.run(np.append(schedule, Move.LEARN), gain=0.6 / (1 + done / 10) ** 0.7)
        self.probes[done % len(self.probes)] = machine.work.probes
        if self._is_at(_CHOOSE_WARPS_AT, done):
            recent = np.arange(max(done // 3, done + 1 - len(self.probes)), done + 1) % len(self.probes)
            choose_warps(self.probes[recent].astype(np.float64), machine.work.basic_warps, machine.tuning)

    def _is_at(self, shares: tuple[float, ...], done: int) -> bool:
        return any(done == int(share * self._length) for share in shares)
