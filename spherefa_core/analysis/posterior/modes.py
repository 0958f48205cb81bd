"""The separate modes that chains sit in: which chains, how heavy, and who differs between them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special
from scipy.cluster import hierarchy

from spherefa_core.analysis.posterior.convergence import SCALAR_NAMES
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import INTERVAL
from spherefa_core.arrays import Array
from spherefa_core.geometries import SPHERE
from spherefa_core.model.priors import SpherePriors
from spherefa_core.samplers.spec import LARGEST_WEIGHED_DIM, FitSpec
from spherefa_core.text import chance_words
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS

_APART = 1.2  # standard deviations between two chains' means, at which R-hat is about 1.2
_NON_NORMALITY = 3.0  # nats of standard error, since a mode is weighed as if it were normal
_SIMULATIONS, _WEIGHED_DRAWS = 4000, 1500


@dataclass(frozen=True)
class Weight:
    """A mode's share of the posterior among those found, with a 95% interval. NaN where it is unknown."""

    share: float
    low: float
    high: float

    def __str__(self) -> str:
        if np.isnan(self.share):
            return "weight unknown"
        share, low, high = map(chance_words, (self.share, self.low, self.high))
        if (low, high) == (chance_words(0), chance_words(1)):  # the estimate would read as a finding
            share = "undecided"
        return f"weight {share}" + ("" if low == high else f" (95%: {low} to {high})")


def chain_groups(draws: Draws, spec: FitSpec, apart: float = _APART) -> list[Array]:
    """The chains of each mode."""
    positions = spec.space.unwrapped(draws.positions).reshape(*draws.positions.shape[:2], -1)
    scalars = np.stack([draws.scalars[name] for name in SCALAR_NAMES if name in draws.scalars], axis=-1)
    means, variances = (
        np.hstack([moment(values, axis=1, dtype=np.float64) for values in (scalars, positions)])
        for moment in (np.mean, np.var)
    )
    first, second = np.triu_indices(len(means), 1)
    gaps = np.abs(means[first] - means[second]) / np.sqrt((variances[first] + variances[second]) / 2 + 1e-30)
    labels = hierarchy.fcluster(hierarchy.linkage(gaps.max(axis=1), "average"), apart, "distance")
    return [np.flatnonzero(labels == label) for label in dict.fromkeys(labels)]


def chain_weights(
    draws: Draws,
    votes: Array,
    spec: FitSpec,
    seed: Sequence[int],
    *,
    spread: Callable[..., Iterable[Any]] = map,
    between: Callable[[], None] = lambda: None,
) -> Array:
    """Three rows, with an entry a chain: the `ModeWeight` of the mode that it is in."""
    from spherefa_core.samplers.sphere import mode_weights  # loads numba

    priors, draws = spec.priors, draws.unturned or draws
    assert isinstance(priors, SpherePriors)
    angles = [SPHERE.unwrapped(chain) for chain in draws.positions]
    hyper = np.stack([draws.scalars[name] for name in SPHERE.hyperparameters], axis=-1)
    spacing = -(-hyper.shape[1] // _WEIGHED_DRAWS)

    def weigh(chain: int) -> mode_weights.ModeWeight:
        rng = np.random.default_rng([*seed, chain])
        own = angles[chain][::spacing].astype(np.float64)
        return mode_weights.mode_weight(votes, priors, own, hyper[chain, ::spacing], rng, between)

    return np.array(list(spread(weigh, range(len(angles))))).T


def group_weights(of_chains: Array, groups: list[Array]) -> Array:
    """Pools the `chain_weights` of each mode, and adds to its error that it may not be normal."""
    log_weights, errors, underratings = of_chains
    pooled = []
    for chains in groups:
        error = np.sqrt(max(np.mean(errors[chains] ** 2), log_weights[chains].var()) / len(chains))
        pooled.append(
            (log_weights[chains].mean(), np.hypot(error, _NON_NORMALITY), underratings[chains].mean())
        )
    return np.transpose(pooled)


def weigh_groups(draws: Draws, groups: list[Array], votes: Array, spec: FitSpec) -> list[Weight]:
    if not spec.space.is_round or spec.dim > LARGEST_WEIGHED_DIM:
        return [Weight(np.nan, np.nan, np.nan)] * len(groups)
    log_weights, errors, underratings = group_weights(chain_weights(draws, votes, spec, [spec.seed]), groups)
    rng, shape = np.random.default_rng(spec.seed), (_SIMULATIONS, len(groups))
    simulated = (rng.normal(log_weights, errors, shape) + underratings * rng.random(shape)).T
    centres = log_weights + underratings / 2
    low, high = np.quantile(special.softmax(simulated, axis=0), INTERVAL, axis=1)
    return [Weight(*map(float, each)) for each in zip(special.softmax(centres), low, high, strict=True)]


def mode_differences(tables: Sequence[pd.DataFrame], dim: int) -> pd.DataFrame:
    """Those whose 95% intervals in two modes do not meet, in rank or on any axis; the widest gap first.

    The tables are like `Fit.legislators`, and in one frame.
    """
    gaps = []
    for name in ("rank", *(f"dim{axis + 1}" for axis in range(dim))):
        low, high = (np.array([table[f"{name}_{end}"] for table in tables]) for end in ("low", "high"))
        gaps.append((low.max(axis=0) - high.min(axis=0)) / (np.mean(high - low, axis=0) + (name == "rank")))
    widest, shown = np.max(gaps, axis=0), tables[0][list(LEGISLATOR_COLUMNS)].copy()
    for number, table in enumerate(tables, 1):
        for name in ("rank", *(f"dim{axis + 1}" for axis in range(dim))):
            shown[f"{name}_mode{number}"] = table[name]
    order = np.argsort(-widest, kind="stable")
    return shown.iloc[order[widest[order] > 0]]
