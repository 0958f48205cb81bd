"""The record that every analysis takes: votes, settings and draws, with the estimates that all build on."""

import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, wraps
from typing import Any, Self, TypeVar, cast
from weakref import WeakValueDictionary

import pandas as pd

from spherefa_core.analysis.criteria.cross_validation import CrossValidation
from spherefa_core.analysis.criteria.pooling import pool_criteria
from spherefa_core.analysis.criteria.scores import Criteria, compute_criteria
from spherefa_core.analysis.posterior.diagnostics import Diagnostics, diagnose
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import legislator_table, rank_draws, scalar_table
from spherefa_core.analysis.posterior.second_places import second_place_warning
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.samplers.chain import PERIOD_LOGLIK
from spherefa_core.samplers.registry import chain_type
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Timetable
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.seating import PERIOD

_Result = TypeVar("_Result")
_STORED = ("diagnostics", "criteria", "cross_validation")
_at_work: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()  # locks, which a record could not pickle


def remembered(work: Callable[[Any], _Result]) -> Callable[["Posterior"], _Result]:
    """For a function of a posterior alone, which is then worked out once."""

    @wraps(work)
    def recall(fit: "Posterior") -> _Result:
        return fit.once(work.__name__, lambda: work(fit))

    return recall


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """Aligned posterior draws, with the votes and settings that gave them.

    `status` says why sampling ended: "converged", "modes" (several, each converged), "draws" (the number
    asked for), "time_cap", "draw_cap" or "stopped". Until then it is "warmup" or "sampling", and the
    estimates are provisional.
    """

    data: RollCalls
    spec: FitSpec
    draws: Draws
    status: str
    seconds: float
    # Of each chain, if these are a ready-made fit's thinned draws. Its diagnostics and criteria are of all.
    thinned_from: int | None = field(default=None, kw_only=True)
    # If this is one period of a fit over time: that fit, and the period. Its verdict is the whole's.
    whole: "Posterior | None" = field(default=None, kw_only=True)
    period: int | str | None = field(default=None, kw_only=True)
    # What has been worked out, or was stored. A copy made by `replace` starts with nothing.
    known: dict[Hashable, Any] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, posterior: "Posterior", **changes: Any) -> Self:
        """A copy that keeps what is stored with a fit, so the `changes` must leave that true."""
        parts = {each.name: getattr(posterior, each.name) for each in fields(posterior) if each.init}
        copy = cls(**parts | changes)
        copy.known.update({key: value for key in _STORED if (value := posterior.known.get(key))})
        return copy

    def once(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        """A second thread waits for the first, and does not repeat its work."""
        with _at_work.setdefault((id(self), key), threading.Lock()):
            if key not in self.known:
                self.known[key] = work()
        return self.known[key]

    def at(self, period: int | str) -> Self:
        """One period of a fit over time, as an ordinary fit. All periods are on one scale."""
        data, number = self.data, self.data.period_number(period)

        def narrowed() -> Any:
            draws = self.draws.of_period(number, data.seating.roll_calls[number])
            return replace(
                self, data=data.of_period(number), draws=draws, whole=self, period=data.periods[number]
            )

        return self.once(("period", number), narrowed) if data.over_time else self

    @property
    def entire(self) -> Self:
        """The fit over time that this is a period of, or else itself."""
        return cast(Self, self.whole or self)

    @property
    def latest(self) -> Self:
        """Over time its last period, and otherwise itself."""
        return self.at(self.data.periods[-1]) if self.data.over_time else self

    def at_period_of(self, other: "Posterior") -> Self:
        """For setting two fits side by side. Failing that period, the last."""
        return self.at(str(other.period)) if other.period in self.data.periods else self.latest

    def by_period(self, table_of: Callable[["Posterior"], pd.DataFrame]) -> pd.DataFrame:
        tables = [table_of(self.at(period)).assign(**{PERIOD: period}) for period in self.data.periods]
        return pd.concat(tables, ignore_index=True)

    def in_one_period(self) -> Self:
        """For what has no meaning across periods."""
        if self.data.over_time:
            raise InputError(
                f"This fit has {len(self.data.periods)} periods, and that is asked of one. Choose it first, "
                f"as in result.at({self.data.periods[-1]!r})."
            )
        return self

    @property
    @remembered
    def diagnostics(self) -> Diagnostics:
        if self.whole:
            return self.whole.diagnostics
        found = diagnose(self.draws, self.data, self.spec, self.status, self.seconds)
        # A ready-made fit waits for no kernel, and the prior's frame blurs every cut.
        if found.converged and not self.thinned_from and self.frame != "prior" and not self.spec.over_time:
            warning = second_place_warning(self.draws, self.data, self.spec)
            return replace(found, message=f"{found.message} {warning}".rstrip())
        return found

    @property
    def converged(self) -> bool:
        return self.diagnostics.converged

    @property
    def provisional(self) -> bool:
        return self.status in ("warmup", "sampling")

    @property
    def frame(self) -> str:
        """ "common", or for a spherical fit in the paper's frame "prior"."""
        return "common" if self.draws.unturned else list(self.spec.space.frames)[-1]

    @property
    def restarts(self) -> tuple[int, ...]:
        """The iterations at which the chains set any draws aside and warmed up again."""
        return self.draws.restarts

    @property
    def discarded(self) -> int:
        """The iterations of each chain before its first draw."""
        return Timetable(self.spec.warmup, self.restarts).first_draw

    @cached_property
    def positions(self) -> Array:
        """All chains' draws together: (draw, legislator, axis)."""
        return self.draws.positions.reshape(-1, *self.draws.positions.shape[2:])

    @cached_property
    def ranks(self) -> Array:
        """(draw, legislator): the rank on the first axis, from 1 on the left, within each period."""
        return rank_draws(self.positions, self.draws.seats)

    @cached_property
    def legislators(self) -> pd.DataFrame:
        """Each legislator's mean position and median rank, with 95% intervals."""
        return legislator_table(self.data, self.spec.space, self.positions, self.ranks)

    @cached_property
    def hyperparameters(self) -> pd.DataFrame:
        """Mean, sd and 95% interval of the log-likelihood and, on the sphere, of ω, τ, λ, 1/λ and 1/ω."""
        return scalar_table(self.draws.scalars, self.spec.model)

    @property
    @remembered
    def criteria(self) -> Criteria:
        """DIC, WAIC, accuracy, APRE, geometric mean probability and the held-out log score."""
        votes, logliks = self.data.votes, self.draws.scalars["loglik"]
        seen = self.spec.training_votes(votes, self.data.seating) != 0
        if self.data.over_time:
            parts = [self.at(period).criteria for period in self.data.periods]
            return pool_criteria(parts, self.data, seen, self.draws.scalars[PERIOD_LOGLIK])
        count = len(logliks) * len(self.draws.snapshot_draws)
        return compute_criteria(self.data, seen, logliks, self.snapshot_logliks(votes), count)

    @property
    def cross_validated(self) -> CrossValidation | None:
        """The cross-validation, if it has been made."""
        if self.whole and (found := self.whole.cross_validated):
            return found.of_period(self.whole.data.seating, self.whole.data.period_number(self.period))
        return self.known.get("cross_validation")

    def snapshot_logliks(self, votes: Array) -> Iterator[Array]:
        """The log chance of each of `votes` at each snapshot, chain after chain, one matrix at a time."""
        for chain in range(len(self.draws.positions)):
            for snapshot in range(len(self.draws.snapshot_draws)):
                draw = self.draws.at(chain, snapshot)
                yield self.cell_logliks(votes, draw.positions, draw.roll_calls)

    def cell_logliks(self, votes: Array, positions: Array, roll_calls: dict[str, Array]) -> Array:
        """Nobody waits for the kernels to compile to look at a ready-made fit."""
        model = self.spec.model
        work = model.vote_logliks if self.thinned_from else chain_type(model).cell_logliks
        return work(votes, positions, roll_calls)
