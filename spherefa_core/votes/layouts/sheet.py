"""Votes with their labels, as a layout finds them and before the labels are tidied."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import Column, fold, natural_order, plain_ids
from spherefa_core.votes.understanding import Understanding

PRESIDENT = "president"
# Begins the name of a column of labels that has no role, and is kept under its heading.
EXTRA = "+"


@dataclass(frozen=True, eq=False)
class Sheet:
    """The columns of both frames are named after roles, and hold text."""

    votes: Array
    legislators: pd.DataFrame
    roll_calls: pd.DataFrame
    # The cells that the file has an entry for. In a long file, not all.
    recorded: Array
    credit: str = ""
    # If the votes could be the other way round: the warning that says so, and the options that turn them.
    turning: tuple[str, dict[str, Any]] | None = None

    def take(self, rows: Array | slice = slice(None), columns: Array | slice = slice(None)) -> "Sheet":
        return replace(
            self,
            votes=self.votes[rows][:, columns],
            recorded=self.recorded[rows][:, columns],
            legislators=self.legislators.iloc[rows].reset_index(drop=True),
            roll_calls=self.roll_calls.iloc[columns].reset_index(drop=True),
        )


def label_frame(texts: Mapping[str, Array], rows: int) -> pd.DataFrame:
    tidy = {
        role: plain_ids(own) if role in ("legislator", "roll_call") else own for role, own in texts.items()
    }
    return pd.DataFrame(tidy, index=range(rows), dtype=object)


def column_frame(columns: Mapping[str, Column], rows: int) -> pd.DataFrame:
    return label_frame({role: column.texts for role, column in columns.items()}, rows)


def in_chosen(
    option: str, codes: Array, words: Array, options: ReadOptions, found: Understanding, name: str
) -> Array:
    """Which entries belong to the Congress or chamber to be read. The president belongs to either chamber."""
    used = {code: fold(words[code]) for code in pd.unique(codes)}
    spellings = {key: words[code] for code, key in reversed(used.items()) if key not in ("", PRESIDENT)}
    chosen = found.choose(
        option, sorted(spellings.values(), key=natural_order), getattr(options, option), name
    )
    keep = np.zeros(len(words), bool)
    keep[list(used)] = [chosen is None or key in (fold(chosen), "", PRESIDENT) for key in used.values()]
    return keep[codes]
