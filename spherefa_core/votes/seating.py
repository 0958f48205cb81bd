"""Who sat in which period. A seat is one legislator in one period, and has a position of its own."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError

PERIOD = "period"


@dataclass(frozen=True, eq=False)
class Seating:
    """Seats and roll calls both run period by period. Votes without periods are one period."""

    labels: tuple[str, ...]
    members: tuple[Array, ...]  # for each period, the rows of those who sat
    roll_calls: tuple[slice, ...]

    @classmethod
    def of(cls, votes: Array, periods: pd.Series) -> "Seating":
        """`periods` has each roll call's. Whoever voted in a period sat in it."""
        numbers, labels = pd.factorize(periods.astype("str").fillna(""))
        if "" in labels or (np.diff(numbers) < 0).any():
            raise InputError(
                "Each roll call needs a period, and each period's roll calls must stand together."
            )
        columns = _slices(np.bincount(numbers))
        if len(labels) == 1:
            return cls(tuple(labels), (np.arange(len(votes)),), columns)
        return cls(
            tuple(labels), tuple(np.flatnonzero(votes[:, own].any(axis=1)) for own in columns), columns
        )

    @cached_property
    def seats(self) -> tuple[slice, ...]:
        """Of each period."""
        return _slices([len(rows) for rows in self.members])

    @cached_property
    def legislator(self) -> Array:
        """Of each seat, as a row of the votes."""
        return np.concatenate(self.members)

    @cached_property
    def period(self) -> Array:
        """Of each seat, counted from 0."""
        return np.repeat(np.arange(len(self.labels)), [len(rows) for rows in self.members])

    @cached_property
    def by_career(self) -> Array:
        """The seats, legislator by legislator."""
        return np.argsort(self.legislator, kind="stable")

    @cached_property
    def steps(self) -> Array:
        """Two rows: each seat that has a successor in its career, and that successor."""
        pairs = np.array([self.by_career[:-1], self.by_career[1:]])
        return pairs[:, self.legislator[pairs[0]] == self.legislator[pairs[1]]]

    @cached_property
    def values(self) -> pd.Series:
        """The labels for tables: as numbers, if all are whole numbers."""
        labels = pd.Series(self.labels, dtype="str")
        return labels.astype("int64") if labels.str.fullmatch(r"0|-?[1-9][0-9]{0,14}").all() else labels

    def blocks(self, cells: Array) -> list[Array]:
        """Each period's part of a matrix of legislators by roll calls."""
        return [cells[rows, own] for rows, own in zip(self.members, self.roll_calls, strict=True)]

    def pooled(self, blocks: list[Array], like: Array, blank: float) -> Array:
        """The inverse of `blocks`."""
        cells = np.full(like.shape, blank, dtype=blocks[0].dtype)
        for rows, own, block in zip(self.members, self.roll_calls, blocks, strict=True):
            cells[rows, own] = block
        return cells


def _slices(sizes: Array | list[int]) -> tuple[slice, ...]:
    return tuple(slice(int(first), int(last)) for first, last in pairwise(np.cumsum([0, *sizes])))
