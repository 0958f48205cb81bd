"""How a fit's chains disagree. On a few hundred draws R-hat cannot tell modes from slow mixing, so those
are judged by the gaps between the chains' means."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.cluster import hierarchy

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.mixing import r_hat, rough_r_hat
from spherefa_core.arrays import Array
from spherefa_core.geometries import Model

_SETTLED_R_HAT, _APART_R_HAT = 1.1, 1.2
_MODE_DRAWS, _COARSE_DRAWS, _LONG_RUN = 200, 400, 2000
# Between two chains' means, in their own standard deviations. At the first, R-hat is about 1.2.
_MODE_GAP, _SHARED_DRIFT, _DISTINCT_GAP, _OWN_DRIFT = 1.2, 2.0, 4.0, 6.0
_FEW, _SMALL_SHARE = 8, 0.05


@dataclass(frozen=True, eq=False)
class Disagreement:
    """Each finding is worked out when it is asked for, since most are dear. So is `align`."""

    model: Model
    draws: Draws
    align: Callable[[Draws], Draws] = lambda draws: draws

    @cached_property
    def aligned(self) -> Draws:
        return self.align(self.draws)

    def among(self, chains: Array | slice = slice(None), draws: slice = slice(None)) -> "Disagreement":
        return Disagreement(self.model, self.aligned.select(chains, draws))

    @property
    def drifts(self) -> bool:
        """Whether the first quarter lies away from the later half, in one chain or in all alike."""
        scalars, positions = (_drift(values) for values in self._quantities())
        alone = max(np.abs(scalars).max(), np.abs(positions).max())
        return bool(alone > _OWN_DRIFT or np.abs(scalars.mean(axis=0)).max() > _SHARED_DRIFT)

    @property
    def lie_apart(self) -> bool:
        return any(_gaps(values).max() > _DISTINCT_GAP for values in self._quantities())

    @property
    def persists(self) -> bool:
        """Whether they are further apart than a few more draws would mend."""
        apart = any(rough_r_hat(values) > _SETTLED_R_HAT for values in self._scalars())
        return apart or bool(self._position_r_hats().max() > _SETTLED_R_HAT)

    @property
    def have_met(self) -> bool:
        """Whether they agree in their later half."""
        return not self.among(draws=slice(self.draws.positions.shape[1] // 2, None)).persists

    @property
    def disputed_legislators(self) -> Array:
        """The rows of those whom the chains place differently, the worst first.

        Nobody, if they are many: then the chamber's shape is in dispute, which no focus settles.
        """
        if self.draws.positions.shape[1] < _COARSE_DRAWS:
            excess = _gaps(self._positions()).max(axis=-1) - _DISTINCT_GAP
        else:
            excess = self._position_r_hats() - _SETTLED_R_HAT
        order = np.argsort(-excess, kind="stable")
        disputed = order[excess[order] > 0]
        return disputed if len(disputed) <= max(_FEW, _SMALL_SHARE * len(excess)) else disputed[:0]

    def modes(self, gap: float = _MODE_GAP) -> list[Array]:
        """The chains of each."""
        return _groups(self._quantities(), gap)

    def regimes(self) -> list[Array]:
        """Likewise, by the scalars alone and by wide gaps, so that a few draws will do."""
        return _groups([np.stack(self._scalars(), axis=-1)], _DISTINCT_GAP)

    @staticmethod
    def shows_modes(values: Array) -> bool:
        """Of one quantity: the chains disagree although most are steady, or although they are long."""
        if len(values) == 1 or values.shape[1] < _MODE_DRAWS or not r_hat(values) > _APART_R_HAT:
            return False
        settled = np.median([r_hat(chain[None]) for chain in values]) < _SETTLED_R_HAT
        return bool(settled) or values.shape[1] >= _LONG_RUN

    def _scalars(self) -> list[Array]:
        return [self.draws.scalars[each.name] for each in self.model.monitored]

    def _positions(self) -> Array:
        return self.model.space.unwrapped(self.aligned.positions)

    def _quantities(self) -> list[Array]:
        """The scalars and the positions, each as (chain, draw, quantity)."""
        positions = self._positions().reshape(*self.draws.positions.shape[:2], -1)
        return [np.stack(self._scalars(), axis=-1), positions]

    def _position_r_hats(self) -> Array:
        return rough_r_hat(self._positions()).max(axis=-1)


def _groups(parts: list[Array], gap: float) -> list[Array]:
    means, variances = (
        np.hstack([moment(values, axis=1, dtype=np.float64) for values in parts])
        for moment in (np.mean, np.var)
    )
    first, second = np.triu_indices(len(means), 1)
    gaps = np.abs(means[first] - means[second]) / np.sqrt((variances[first] + variances[second]) / 2 + 1e-30)
    labels = hierarchy.fcluster(hierarchy.linkage(gaps.max(axis=1), "average"), gap, "distance")
    return [np.flatnonzero(labels == label) for label in dict.fromkeys(labels)]


def _gaps(values: Array) -> Array:
    """`values` is (chain, draw, …)."""
    return np.ptp(values.mean(axis=1), axis=0) / (np.median(values.std(axis=1), axis=0) + 1e-30)


def _drift(values: Array) -> Array:
    early, late = values[:, : values.shape[1] // 4], values[:, values.shape[1] // 2 :]
    return (late.mean(axis=1) - early.mean(axis=1)) / (np.median(late.std(axis=1), axis=0) + 1e-30)
