"""Maps all periods at once, or stretches of them, since only the steps tie a period to its neighbours.

Stretches of several lengths are moved, as in multigrid Monte Carlo (Goodman and Sokal 1989). One period at
a time, a slow bend of the scale over decades would take thousands of iterations.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.kernels import accept_stretches
from spherefa_core.samplers.careers.moves import WALK_ACCEPTANCE, Careers, acceptance_chance
from spherefa_core.samplers.careers.periods import Mapped, Maps
from spherefa_core.samplers.sphere.moves.joint_linear import LARGEST_STEP

_FIRST_STEP, _GROWTH = 0.03, 4


class JointMove:
    """Metropolis-Hastings along the directions of some maps."""

    def __init__(self, careers: Careers, maps: Maps) -> None:
        self._careers, self.maps = careers, maps
        self._count = count = len(careers.links.seating.labels)
        self.spans = [span for span in (2 * _GROWTH**power for power in range(5)) if span <= 2 * count]
        self.log_steps = np.full(len(maps.directions), np.log(_FIRST_STEP))
        self.log_factors = np.zeros((len(self.spans), len(maps.directions)))  # of a stretch's step
        self.signs = careers.rng.choice([-1.0, 1.0], len(maps.directions))

    def log_ratio(self, mapped: Mapped) -> tuple[float, Array]:
        """Of mapping all periods, with the hyperparameters following. Those are returned too, η last."""
        careers, periods = self._careers, self._careers.periods
        old = (*periods.costs().sum(axis=0), careers.step_cost(periods.points))
        new = (*mapped.costs.sum(axis=0), careers.step_cost(mapped.points))
        priors, values = (*periods.precisions, careers.step_prior), (*periods.hyper, careers.step[0])
        moved, changes = np.transpose(
            [p.follow(*own) for p, *own in zip(priors, values, old, new, strict=True)]
        )
        return float(mapped.log_ratios.sum() + changes.sum()), moved

    def move_all(self, index: int, gain: float) -> float:
        """A guided walk: each direction keeps its sign until a step is rejected."""
        careers, rng = self._careers, self._careers.rng
        amount = min(np.exp(self.log_steps[index]) * rng.uniform(0.7, 1.3), LARGEST_STEP) * self.signs[index]
        mapped = self.maps.apply(self.maps.directions[index], np.full(self._count, amount))
        log_ratio, hyper = self.log_ratio(mapped)
        chance = float(acceptance_chance(log_ratio))
        if rng.random() < chance:
            mapped.accept(np.ones(self._count, dtype=bool))
            careers.periods.hyper[:], careers.step[0] = hyper[:-1], hyper[-1]
        else:
            self.signs[index] *= -1
        self.log_steps[index] = min(self.log_steps[index] + gain * (chance - WALK_ACCEPTANCE), 0.0)
        return chance

    def move_stretches(self, index: int, level: int, gain: float, *, alike: bool = False) -> float:
        """Each stretch by an amount of its own, which fades towards its ends.

        With `alike`, what is learnt of this direction's step goes for all directions.
        """
        careers, rng, span = self._careers, self._careers.rng, self.spans[level]
        periods, links = careers.periods, careers.links
        stretch, place = np.divmod(np.arange(self._count) + rng.integers(span), span)
        step = np.exp(self.log_steps[index] + self.log_factors[level, index])
        amounts = np.clip(step * rng.standard_normal(stretch[-1] + 1), -LARGEST_STEP, LARGEST_STEP)
        fading = np.sin(np.pi * (place + 0.5) / span)
        mapped = self.maps.apply(self.maps.directions[index], amounts[stretch] * fading)
        log_ratios = np.bincount(
            stretch, mapped.log_ratios - (mapped.costs - periods.costs()) @ periods.hyper
        )
        edges = np.searchsorted(stretch[links.seating.period], np.arange(len(amounts) + 1))
        accepted = accept_stretches(
            np.ascontiguousarray(periods.points, dtype=np.float64),
            np.ascontiguousarray(mapped.points, dtype=np.float64),
            links.neighbours,
            careers.step[0] * links.pulls,
            edges,
            log_ratios + rng.standard_exponential(len(amounts)),
        )
        mapped.accept(accepted[stretch])
        learnt = self.log_factors[level, slice(None) if alike else slice(index, index + 1)]
        learnt[:] = np.minimum(learnt + gain * (accepted.mean() - WALK_ACCEPTANCE), 4.0)
        return float(accepted.mean())
