"""Finds the columns that span a long table: two keys that each repeat, and together tell its rows apart."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from math import log
from unicodedata import normalize

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.votes.table import Column

# A column with more different values than this share of the rows labels the rows, and is no key.
MOST_VARIETY = 0.8
# Below this spread within a key's groups, a column is a fact about them, if one that changes now and then.
LOOSE = 0.35
_PLAIN_MARKS = str.maketrans("’‘“”–—‑", "''\"\"---")
_FINALISTS, _BEAM, _MOST_PARTS = 16, 5, 6


@dataclass(frozen=True, eq=False)
class Key:
    """A division of the rows into groups, numbered as they first appear, by the values of some columns."""

    columns: tuple[Column, ...]
    groups: Array
    size: int
    _spreads: dict["Key", float] = field(default_factory=dict)

    @classmethod
    def of(cls, column: Column) -> "Key":
        groups, used = pd.factorize(column.codes)
        if len(used) <= MOST_VARIETY * len(groups):
            # O’NEIL and O'Neil are one legislator.
            words = np.array(
                [normalize("NFKC", word).casefold().translate(_PLAIN_MARKS) for word in column.words[used]],
                dtype=object,
            )
            folded, used = pd.factorize(words)
            groups = groups if len(used) == len(words) else folded[groups]
        return cls((column,), groups.astype(np.int32), len(used))

    def joined(self, other: "Key", where: Array | None = None) -> "Key":
        """Divided further by the other key, in the given rows or in all."""
        theirs = other.groups if where is None else np.where(where, other.groups, 0)
        groups, used = pd.factorize(self.groups.astype(np.int64) * other.size + theirs)
        return Key((*self.columns, *other.columns), groups.astype(np.int32), len(used))

    def same_as(self, other: "Key") -> bool:
        return self.size == other.size and np.array_equal(self.groups, other.groups)

    @cached_property
    def _unlike(self) -> float:
        """The chance that two rows are in different groups."""
        counts, rows = np.bincount(self.groups).astype(float), len(self.groups)
        return float(1 - counts @ (counts - 1) / max(1, rows * (rows - 1)))

    def spread(self, other: "Key") -> float:
        """How much the other key varies within these groups: 0 if not at all, about 1 if as in all rows."""
        if other not in self._spreads:
            one = np.empty(self.size, np.int32)
            one[self.groups] = other.groups
            differing = np.count_nonzero(one[self.groups] != other.groups) if other.size > 1 else 0
            by_chance = (len(self.groups) - self.size) * other._unlike
            self._spreads[other] = float(differing / by_chance) if differing else 0.0
        return self._spreads[other]


@dataclass(frozen=True, eq=False)
class Grid:
    first: Key
    second: Key

    @property
    def rows(self) -> int:
        return len(self.first.groups)

    @property
    def area(self) -> int:
        return self.first.size * self.second.size

    def cell_of_rows(self) -> Array:
        return np.asarray(self.first.groups.astype(np.int64) * self.second.size + self.second.groups)

    @cached_property
    def cells(self) -> int:
        """How many cells have a row."""
        if self.area > 32 * self.rows:
            return len(pd.unique(self.cell_of_rows()))
        filled = np.zeros(self.area, bool)
        filled[self.cell_of_rows()] = True
        return int(np.count_nonzero(filled))

    @property
    def repeated(self) -> float:
        """The share of rows that fall in a cell which has one already."""
        return 1 - self.cells / self.rows

    @property
    def crosses(self) -> bool:
        """Whether each key recurs with several values of the other."""
        return MOST_VARIETY * self.cells >= max(self.first.size, self.second.size)

    def quality(self, cells: int | None = None) -> float:
        """0 for a full grid with one row a cell, and less for any other."""
        cells = cells or self.cells
        return 3 * log(cells / self.rows) + log(cells / self.area)

    @property
    def best_possible(self) -> float:
        return self.quality(min(self.rows, self.area))


def find_grids(keys: list[Key], fixed: Key | None = None) -> list[Grid]:
    """The best grids of these keys, of which no two are the same. A `fixed` key is first in each."""
    pairs = combinations(keys, 2) if fixed is None else ((fixed, key) for key in keys)
    grids = _best((Grid(*pair) for pair in pairs), 3 * _FINALISTS)
    found, beam = list(grids), grids
    # A key may take several columns, as a sitting and a number within it do.
    for _ in range(_MOST_PARTS - 2):
        if any(grid.repeated < 0.01 and grid.quality() > -0.5 for grid in found):
            break
        # A further column cannot fill a grid, so the fullest are the ones to build on.
        beam = [grid for grid in beam if grid.repeated >= 0.01]
        beam = sorted(beam, key=lambda grid: grid.cells**4 / grid.area**3, reverse=True)[:_BEAM]
        beam = _best((wider for grid in beam for wider in _widened(grid, keys, fixed)), _FINALISTS)
        found += beam
    return sorted((grid for grid in found if grid.repeated < 0.9), key=Grid.quality, reverse=True)[
        :_FINALISTS
    ]


def _best(grids: Iterable[Grid], most: int) -> list[Grid]:
    best: list[Grid] = []
    seen = set()
    for grid in grids:
        parts = frozenset((frozenset(grid.first.columns), frozenset(grid.second.columns)))
        if parts in seen or (len(best) == most and grid.best_possible <= best[-1].quality()):
            continue
        seen.add(parts)
        if grid.crosses:
            best = sorted([*best, grid], key=Grid.quality, reverse=True)[:most]
    return best


def _widened(grid: Grid, keys: list[Key], fixed: Key | None) -> Iterable[Grid]:
    for key in keys:
        if grid.first.spread(key) and grid.second.spread(key):
            options = [Grid(grid.first, grid.second.joined(key))]
            if fixed is None:
                options.append(Grid(grid.first.joined(key), grid.second))
            yield from (
                wider
                for wider in options
                if wider.best_possible > grid.quality() and wider.quality() > grid.quality()
            )


def told_apart(grid: Grid, keys: list[Key], sides: tuple[bool, bool]) -> Grid:
    """Divides the few groups that hide two, such as namesakes, by a column that separates them.

    `sides` says whether the first key and the second may be divided.
    """
    while grid.repeated:
        twice = pd.Series(grid.cell_of_rows()).duplicated(keep=False).to_numpy()
        most_in_a_cell = np.bincount(pd.factorize(grid.cell_of_rows()[twice])[0]).max()
        options = []
        for side, own in enumerate((grid.first, grid.second)):
            hiding = np.unique(own.groups[twice])
            where = np.isin(own.groups, hiding)
            for key in keys if sides[side] else ():
                if not own.spread(key):
                    continue
                finer = own.joined(key, where)
                option = Grid(grid.first, finer) if side else Grid(finer, grid.second)
                freed, added = option.cells - grid.cells, finer.size - own.size
                # By chance any column parts two rows. A real one parts many with each new group.
                real = freed >= 3 * added or (freed >= added and own.spread(key) < LOOSE)
                if freed and real and added <= 2 * most_in_a_cell * len(hiding):
                    options.append(option)
        if not options:
            break
        grid = max(options, key=lambda option: (option.cells, -option.area))
    return grid
