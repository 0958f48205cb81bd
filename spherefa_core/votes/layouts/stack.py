"""The rows of several long tables as one, with a column for each role."""

from collections.abc import Iterable
from pathlib import PurePosixPath
from unicodedata import normalize

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import quoted
from spherefa_core.votes.layouts.records import Records
from spherefa_core.votes.layouts.sheet import label_frame
from spherefa_core.votes.table import BLANK, Vocabulary

_NO_ID = ("NaN", "nan", "n/a", "N/A", "#N/A", "NULL", "-")


class Stack:
    """`codes[role]` indexes `words`. The extra role "file" is the file that an entry came from."""

    def __init__(self, parts: list[Records]) -> None:
        self._parts = parts
        self._starts = np.cumsum([0, *(len(part.table.cells) - part.header for part in parts)])
        self._kept: Array | None = None
        vocabulary = Vocabulary()
        present = dict.fromkeys(role for part in parts for role in part.assigned)
        self.codes = {role: np.zeros(self._starts[-1], np.int32) for role in (*present, "file")}
        is_entry = np.ones(self._starts[-1], bool)
        for part, file, start, end in zip(
            parts, _file_names(parts), self._starts, self._starts[1:], strict=False
        ):
            renumbered = vocabulary.encode(part.table.words)
            for role, column in part.assigned.items():
                self.codes[role][start:end] = renumbered[column.codes]
            self.codes["file"][start:end] = vocabulary.encode([file])
            if part.header:
                # Files that were joined end to end repeat their header.
                vote = part.assigned["vote"]
                heading = part.table.cells[0, vote.number - 1]
                is_entry[start:end] = (vote.codes != heading) | (heading == BLANK)
        self.words = np.array(list(vocabulary.seen), dtype=object)
        # SMITH and Smith are one legislator.
        self.folded = pd.factorize(
            np.array([normalize("NFKC", word).casefold() for word in self.words], dtype=object)
        )[0].astype(np.int32)
        self.keep(is_entry)

    def keep(self, wanted: Array) -> None:
        if not wanted.all():
            self.codes = {role: codes[wanted] for role, codes in self.codes.items()}
            self._kept = np.flatnonzero(wanted) if self._kept is None else self._kept[wanted]

    def text(self, role: str, entry: int) -> str:
        return self.words[self.codes[role][entry]]

    def place(self, entry: int, role: str = "") -> str:
        position = entry if self._kept is None else int(self._kept[entry])
        number = int(np.searchsorted(self._starts, position, side="right")) - 1
        part = self._parts[number]
        column = part.assigned[role].number - 1 if role in part.assigned else None
        return part.table.place(position - self._starts[number] + part.header, column, header=part.header)

    def require(self, role: str, what: str) -> None:
        """Every entry needs a value for the role, and among numbers a lone word such as "Total" is none."""
        tally = np.bincount(self.codes[role], minlength=len(self.words))
        used = np.flatnonzero(tally)
        words = [code for code in used if not self.words[code][:1].isdigit()]
        numbered = tally[words].sum() < 0.1 * tally.sum()
        for code in words:
            if code == BLANK or self.words[code] in _NO_ID or (numbered and tally[code] == 1):
                place = self.place(int(np.argmax(self.codes[role] == code)), role)
                fault = "is empty" if code == BLANK else f"has {quoted(self.words[code])}"
                raise InputError(f"{place} {fault}, which names no {what}. Correct the line, or delete it.")

    def group(self, key: list[str]) -> Array:
        """For each entry, the number of its combination of these roles, in order of first appearance."""
        groups = pd.factorize(self.folded[self.codes[key[0]]])[0]
        for role in key[1:]:
            groups = pd.factorize(groups * len(self.words) + self.folded[self.codes[role]])[0]
        return groups.astype(np.int32)

    def varies(self, role: str, groups: Array) -> bool:
        """Whether some group has two different values for the role. Blanks do not count."""
        codes = self.codes[role]
        return bool(
            ((self.folded[self._last(role, groups)][groups] != self.folded[codes]) & (codes != BLANK)).any()
        )

    def labels(self, groups: Array, roles: Iterable[str]) -> pd.DataFrame:
        """A row a group, with the last value that the group has for each role."""
        texts = {role: self.words[self._last(role, groups)] for role in roles if role in self.codes}
        return label_frame(texts, groups.max() + 1)

    def _last(self, role: str, groups: Array) -> Array:
        codes, last = self.codes[role], np.zeros(groups.max() + 1, np.int32)
        filled = slice(None) if codes.all() else codes != BLANK
        last[groups[filled]] = codes[filled]
        return last


def _file_names(parts: list[Records]) -> list[str]:
    """The shortest form of the names that keeps them all different."""
    names = [part.table.name for part in parts]
    stems = [PurePosixPath(name).stem for name in names]
    for candidates in (stems, names):
        if len({name.casefold() for name in candidates}) == len(names):
            return candidates
    return [f"{stem} ({number})" for number, stem in enumerate(stems, 1)]
