"""The one type that every reader produces and every fit consumes."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.plotting import Plotted
from spherefa_core.text import quoted
from spherefa_core.votes.attendance import voting_records
from spherefa_core.votes.seating import PERIOD, Seating

YEA, NAY, MISSING = 1, -1, 0
LEGISLATOR_COLUMNS = ("id", "name", "party", "state")
ROLL_CALL_COLUMNS = ("id", "date", "bill", "description")
SEAT = "seat"


@dataclass(frozen=True)
class Removal:
    """A legislator or roll call that a filter took out."""

    kind: str  # "legislator", "roll call", or "seat": a legislator in one period
    id: str
    label: str
    reason: str


@dataclass(frozen=True, eq=False)
class Truth:
    """What simulated votes were drawn from. Positions are angles or coordinates, one row a legislator."""

    geometry: str
    positions: Array


@dataclass(frozen=True, eq=False)
class RollCalls(Plotted):
    """A chamber's votes: legislators by roll calls, 1 for yea, -1 for nay and 0 for missing.

    Both tables always have their standard columns as text, empty where unknown, and may have more
    (such as `nokken_poole_dim1`). Ids are unique and dates are YYYY-MM-DD.
    """

    votes: Array
    legislators: pd.DataFrame = field(default_factory=pd.DataFrame)
    roll_calls: pd.DataFrame = field(default_factory=pd.DataFrame)
    name: str = "Votes"
    credit: str = ""
    # The `load` or `simulate` call that gives these votes again: JSON with "function", "args", "options".
    # "args" is empty if the votes came from memory.
    origin: dict[str, Any] = field(default_factory=dict)
    removed: tuple[Removal, ...] = ()
    warnings: tuple[str, ...] = ()
    truth: Truth | None = None
    # Those whom the absence rule left out, with their votes on these roll calls. Not part of the digest.
    absentees: "RollCalls | None" = None
    # What `load(periods=…)` was given. Then the roll calls stand period by period, with the column `period`.
    divided_by: str = ""

    def __post_init__(self) -> None:
        votes = np.asarray(self.votes)
        if votes.ndim != 2 or not np.isin(votes, (YEA, NAY, MISSING)).all():
            raise InputError("RollCalls needs a matrix of 1, -1 and 0. Use load() for any other coding.")
        votes = np.array(votes, dtype=np.int8, order="C")
        votes.flags.writeable = False
        legislators = _complete(self.legislators, LEGISLATOR_COLUMNS, votes.shape[0], "legislator")
        legislators["name"] = legislators["name"].where(legislators["name"] != "", legislators["id"])
        roll_calls = _complete(self.roll_calls, ROLL_CALL_COLUMNS, votes.shape[1], "roll call")
        object.__setattr__(self, "votes", votes)
        object.__setattr__(self, "legislators", legislators)
        object.__setattr__(self, "roll_calls", roll_calls)

    def __repr__(self) -> str:
        return f"<RollCalls {self.name!r}: {len(self.legislators)} × {len(self.roll_calls)}>"

    @property
    def extra_legislator_columns(self) -> list[str]:
        """The columns of `legislators` beyond the standard ones, such as the user's own."""
        return list(self.legislators.columns[len(LEGISLATOR_COLUMNS) :])

    @property
    def extra_roll_call_columns(self) -> list[str]:
        return list(self.roll_calls.columns[len(ROLL_CALL_COLUMNS) :])

    @cached_property
    def seating(self) -> Seating:
        if self.divided_by:
            return Seating.of(self.votes, self.roll_calls[PERIOD])
        return Seating(("",), (np.arange(len(self.votes)),), (slice(0, self.votes.shape[1]),))

    @property
    def periods(self) -> list[int] | list[str]:
        """From first to last. Empty unless the votes were loaded with `periods`."""
        return self.seating.values.to_list() if self.divided_by else []

    @property
    def over_time(self) -> bool:
        return len(self.seating.labels) > 1

    @cached_property
    def seats(self) -> pd.DataFrame:
        """Who has a position: the `legislators`, or over time a row for each of them in each period."""
        if not self.over_time:
            return self.legislators
        table = self.legislators.iloc[self.seating.legislator].reset_index(drop=True)
        return table.assign(**{PERIOD: self.seating.values.to_numpy()[self.seating.period]})

    def check_periods(self) -> None:
        if not self.divided_by:
            raise InputError(
                f'{self.name} has no periods. Give load() periods, such as "congress", and fit again.'
            )

    def period_number(self, period: object) -> int:
        """Counted from 0."""
        self.check_periods()
        labels = self.seating.labels
        if (text := f"{period:.15g}" if isinstance(period, float) else str(period).strip()) not in labels:
            raise InputError(
                f"{self.name} has no period {quoted(text)}. Its periods run from {labels[0]} to {labels[-1]}."
            )
        return labels.index(text)

    def of_period(self, number: int) -> "RollCalls":
        rows, columns = self.seating.members[number], self.seating.roll_calls[number]
        held, name, absentees = (
            self.roll_calls.iloc[columns],
            f"{self.name}: {self.seating.labels[number]}",
            None,
        )
        if self.absentees is not None and (voted := self.absentees.votes[:, columns].any(axis=1)).any():
            absentees = RollCalls(
                self.absentees.votes[voted, columns], self.absentees.legislators[voted], held, name
            )
        return RollCalls(
            self.votes[rows, columns],
            self.legislators.iloc[rows],
            held,
            name,
            self.credit,
            absentees=absentees,
        )

    def counts(self) -> dict[str, int]:
        return {
            "legislators": self.votes.shape[0],
            "roll_calls": self.votes.shape[1],
            "yeas": int((self.votes == YEA).sum()),
            "nays": int((self.votes == NAY).sum()),
            "missing": sum(int((block == MISSING).sum()) for block in self.seating.blocks(self.votes)),
        }

    @cached_property
    def voting_records(self) -> pd.DataFrame:
        """A row for each legislator, with two shares.

        `attendance` is of the roll calls: in pooled terms, of those held while they sat. `party_loyalty` is
        of their votes on which the rest of their party had a majority, and is NaN without a party.
        """
        return voting_records(self.votes, self.legislators["party"], self.roll_calls)

    @cached_property
    def digest(self) -> str:
        """Identifies the votes and their labels, for caches and the run store."""
        held = self.roll_calls[[*ROLL_CALL_COLUMNS, *[PERIOD] * self.over_time]]
        labels = (self.legislators[list(LEGISLATOR_COLUMNS)], held)
        text = "".join(table.to_csv(index=False, lineterminator="\n") for table in labels)
        return hashlib.sha256(self.votes.tobytes() + text.encode()).hexdigest()

    def matching_legislators(self, wanted: str) -> list[int]:
        """The rows with this id or, failing that, with this name or, failing that, with it in their name."""
        names, text = self.legislators["name"].str.casefold(), str(wanted).strip().casefold()
        exact_id = self.legislators["id"].str.casefold() == text
        ways = (exact_id, names == text, names.str.contains(text, regex=False))
        return next((np.flatnonzero(matches).tolist() for matches in ways if matches.any()), [])

    def find_legislator(self, wanted: str) -> int:
        """The row of the legislator with this id or name, or with this as a unique part of a name."""
        rows = self.matching_legislators(wanted)
        if not rows and self.absentees is not None and self.absentees.matching_legislators(wanted):
            raise InputError(
                f"{wanted!r} missed too many votes to be in {self.name}. A fit places such legislators "
                "afterwards (Fit.placed, or Left out on the Chamber page), or allow more (--max-missing)."
            )
        if not rows:
            raise InputError(f"{self.name} has no legislator {wanted!r}. Give an id or part of a name.")
        if len(rows) > 1:
            found = self.legislators.iloc[rows[:5]]
            listed = "; ".join(found["name"] + " (id " + found["id"] + ")")
            raise InputError(f"{wanted!r} fits {len(rows)} legislators, such as {listed}. Give the id.")
        return rows[0]


def _complete(table: pd.DataFrame, columns: tuple[str, ...], rows: int, kind: str) -> pd.DataFrame:
    table = table.reset_index(drop=True) if len(table.columns) else pd.DataFrame(index=range(rows))
    if len(table) != rows:
        raise InputError(f"The votes have {rows} {kind}s but their table has {len(table)} rows.")
    if "id" not in table:
        table["id"] = np.arange(1, rows + 1)
    for column in columns:
        table[column] = table[column].astype("str").fillna("") if column in table else ""
    repeated = table["id"][table["id"].duplicated()]
    if len(repeated):
        raise InputError(f"The {kind} id {repeated.iloc[0]!r} is used twice. Make the ids unique.")
    return table[[*columns, *(column for column in table.columns if column not in columns)]]
