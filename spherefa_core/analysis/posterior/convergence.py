"""The convergence rule."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import rank_draws
from spherefa_core.analysis.posterior.mixing import bulk_ess, r_hat, rough_ess, rough_r_hat, tail_ess
from spherefa_core.arrays import Array
from spherefa_core.geometries import Model, Space

MIN_ESS = 400
MAX_SCALAR_R_HAT = 1.01
MAX_POSITION_R_HAT = 1.03

_LONG_RUN = 2000  # draws of all chains together
_CLEAR_PASS = 0.5  # a rough shortfall, which errs on the high side
_SUSPECTS, _AT_ONCE = 2, 8


@dataclass(frozen=True, eq=False)
class Quantity:
    """One row of the diagnostics: a scalar, or all legislators on one axis or in rank."""

    name: str
    values: Array  # (chain, draw, member)
    r_hat_limit: float

    def shortfall(self, ess: Array, r_hats: Array) -> Array:
        return np.maximum(MIN_ESS / ess, (r_hats - 1) / (self.r_hat_limit - 1))

    @cached_property
    def rough_shortfalls(self) -> Array:
        return self.shortfall(rough_ess(self.values), rough_r_hat(self.values))

    @property
    def worst_first(self) -> Array:
        return np.argsort(-self.rough_shortfalls, kind="stable")


@dataclass(frozen=True, eq=False)
class Mixing:
    """Of some of a quantity's members. A `shortfall` is about how many times the present draws one needs."""

    members: Array
    bulk_ess: Array
    tail_ess: Array
    r_hat: Array
    shortfall: Array


def scalar_quantities(draws: Draws, model: Model) -> list[Quantity]:
    return [
        Quantity(each.name, each.of(draws.scalars)[..., None], MAX_SCALAR_R_HAT) for each in model.monitored
    ]


def position_quantities(draws: Draws, space: Space) -> Iterator[Quantity]:
    positions = space.unwrapped(draws.positions)
    for axis in range(positions.shape[-1]):
        yield Quantity(f"dim{axis + 1}", positions[..., axis], MAX_POSITION_R_HAT)
    yield Quantity("rank", rank_draws(draws.positions, draws.seats), MAX_POSITION_R_HAT)


def measure(quantity: Quantity, members: Array, *, tails: bool = True) -> Mixing:
    values = quantity.values[..., members]
    bulk, tail = bulk_ess(values), tail_ess(values)
    # Someone who holds one rank throughout has no R-hat, and no doubt about it either.
    settled = (np.ptp(values, axis=(0, 1)) == 0) & (quantity.name == "rank")
    r_hats = np.where(settled, 1.0, r_hat(values))
    needed = quantity.shortfall(np.minimum(bulk, tail) if tails else bulk, r_hats)
    return Mixing(members, bulk, tail, r_hats, np.where(settled, 0.0, np.nan_to_num(needed, nan=np.inf)))


def worst_mixing(
    quantity: Quantity, *, tails: bool = True, check_cancelled: Callable[[], None] = lambda: None
) -> Mixing:
    """The statistics are dear, so a long run's are worked out only for the members that might be the worst.

    `check_cancelled` is called every so often, and may raise.
    """
    is_long = quantity.values[..., 0].size >= _LONG_RUN
    parts: list[Mixing] = []
    for batch in _batches(quantity.worst_first):
        is_clear = quantity.rough_shortfalls[batch[0]] < _CLEAR_PASS
        if parts and is_long and (is_clear or parts[-1].shortfall.max() > 1):
            break
        check_cancelled()
        parts.append(measure(quantity, batch, tails=tails))
    return _joined(parts)


def shortfall(quantities: Iterable[Quantity], check_cancelled: Callable[[], None]) -> float:
    """Over 1 unless all pass. A look at the likeliest members settles most checks that fail."""
    quantities, worst = list(quantities), 0.0
    for each in quantities:
        check_cancelled()
        worst = max(worst, measure(each, each.worst_first[:_SUSPECTS]).shortfall.max())
    for each in quantities:
        if worst <= 1 and each.values.shape[-1] > _SUSPECTS:
            worst = max(worst, worst_mixing(each, check_cancelled=check_cancelled).shortfall.max())
    return float(worst)


def _batches(members: Array) -> list[Array]:
    return [members[first : first + _AT_ONCE] for first in range(0, len(members), _AT_ONCE)]


def _joined(parts: list[Mixing]) -> Mixing:
    return Mixing(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))
