"""The separate modes that chains sit in: which chains, how heavy, and who differs between them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import INTERVAL, legislator_table, rank_draws
from spherefa_core.arrays import Array
from spherefa_core.samplers.chain import ModeWeight
from spherefa_core.samplers.registry import chain_type
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.text import chance_words, listed
from spherefa_core.votes.rollcalls import RollCalls

_NON_NORMALITY = 3.0  # nats of standard error, since a mode is weighed as if it were normal
_MOST_NAMED = 5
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


def chain_weights(
    draws: Draws,
    votes: Array,
    spec: FitSpec,
    *,
    rough: bool = False,
    spread: Callable[..., Iterable[Any]] = map,
    check_cancelled: Callable[[], None] = lambda: None,
) -> Array:
    """Three rows, with an entry a chain: the `ModeWeight` of the mode that it is in."""
    draws, kind = draws.unturned or draws, chain_type(spec.model)
    mode_weight = kind.rough_mode_weight if rough else kind.mode_weight
    positions = [spec.space.unwrapped(chain) for chain in draws.positions]
    hyper = np.stack([draws.scalars[each.name] for each in spec.model.monitored], axis=-1)[..., 1:]
    spacing = -(-hyper.shape[1] // _WEIGHED_DRAWS)

    def weigh(chain: int) -> ModeWeight:
        rng = np.random.default_rng([spec.seed, hyper.shape[1], chain])
        own = positions[chain][::spacing].astype(np.float64)
        return mode_weight(votes, spec.priors, own, hyper[chain, ::spacing], rng, check_cancelled)

    return np.array(list(spread(weigh, range(len(positions))))).T


def group_weights(of_chains: Array, groups: list[Array]) -> Array:
    """Pools the `chain_weights` of each mode, and adds to its error that it may not be normal."""
    log_weights, errors, bias_bounds = of_chains
    pooled = []
    for chains in groups:
        error = np.sqrt(max(np.mean(errors[chains] ** 2), log_weights[chains].var()) / len(chains))
        pooled.append(
            (log_weights[chains].mean(), np.hypot(error, _NON_NORMALITY), bias_bounds[chains].mean())
        )
    return np.transpose(pooled)


def weigh_groups(draws: Draws, groups: list[Array], votes: Array, spec: FitSpec) -> list[Weight]:
    if spec.dim > spec.model.largest_weighed_dim:
        return [Weight(np.nan, np.nan, np.nan)] * len(groups)
    log_weights, errors, bias_bounds = group_weights(chain_weights(draws, votes, spec), groups)
    rng, shape = np.random.default_rng(spec.seed), (_SIMULATIONS, len(groups))
    simulated = (rng.normal(log_weights, errors, shape) + bias_bounds * rng.random(shape)).T
    centres = log_weights + bias_bounds / 2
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
    widest, shown = np.max(gaps, axis=0), tables[0].loc[:, :"dim1"].iloc[:, :-1].copy()
    for number, table in enumerate(tables, 1):
        for name in ("rank", *(f"dim{axis + 1}" for axis in range(dim))):
            shown[f"{name}_mode{number}"] = table[name]
    order = np.argsort(-widest, kind="stable")
    return shown.iloc[order[widest[order] > 0]]


def describe_modes(modes: Sequence[Draws], data: RollCalls, spec: FitSpec) -> list[str]:
    """Of modes that have each converged: what all agree on, and then who differs."""
    pooled = [each.positions.reshape(-1, *each.positions.shape[2:]) for each in modes]
    tables = [
        legislator_table(data, spec.space, each, rank_draws(each, data.seating.seats)) for each in pooled
    ]
    differing, size = mode_differences(tables, spec.dim), len(data.seats)
    alike = np.corrcoef([table["rank"] for table in tables]).min()
    agreement = (
        f"The votes have {len(modes)} readings, or modes, and each has converged. They agree on where "
        f"{'all' if differing.empty else f'{size - len(differing)} of the'} {size} "
        f"{'seats' if data.over_time else 'legislators'} stand, and their ranks correlate "
        f"{np.floor(100 * alike) / 100:.2f} or more."
    )
    who = listed([*dict.fromkeys(differing["name"])], _MOST_NAMED) or "the roll calls or the chamber's scale"
    return [
        agreement,
        f"They differ on {who}.",
        "These estimates mix the modes, so read each on its own (in Python, Fit.modes).",
    ]
