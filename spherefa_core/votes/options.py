"""The user's choices: how to read the files, and what to leave out afterwards."""

import codecs
import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from spherefa_core.errors import InputError

LAYOUTS = {
    "rows": "a row for each legislator, a column for each roll call",
    "columns": "a column for each legislator, a row for each roll call",
    "long": "a row for each vote cast",
}
ROLES = {
    "vote": "votes",
    "legislator": "legislator's id",
    "name": "legislator's name",
    "party": "party",
    "state": "state or region",
    "roll_call": "roll call's id",
    "date": "date",
    "time": "time of day",
    "bill": "bill",
    "description": "description",
    "session": "session",
    "chamber": "chamber",
    "congress": "Congress",
    "detail": "kept as a detail",
    "ignore": "not used",
}
DATE_ORDERS = {"dmy": "day first (31/12/2020)", "mdy": "month first (12/31/2020)"}
CLASHES = {"first": "the first counts", "last": "the last counts", "missing": "neither counts"}
MEANINGS = ("yea", "nay", "missing")
MAX_MISSING = 0.4
POOLED = "all"


@dataclass(frozen=True)
class ReadOptions:
    """Corrections to what is detected. `load` describes each."""

    table: str | int | None = None
    congress: str | int | None = None
    chamber: str | None = None
    layout: str | None = None
    header: bool | None = None
    columns: Mapping[Any, str] = field(default_factory=dict)
    yea: Any = ()
    nay: Any = ()
    missing: Any = ()
    encoding: str | None = None
    date_order: str | None = None
    clashes: str | None = None
    skip_rows: Any = ()

    def __post_init__(self) -> None:
        for name in (*MEANINGS, "skip_rows"):
            object.__setattr__(self, name, _texts(getattr(self, name)))
        if not isinstance(self.columns or {}, Mapping):
            raise InputError('columns must map headings to roles, such as {"Member": "name"}.')
        object.__setattr__(self, "columns", {str(key): role for key, role in (self.columns or {}).items()})
        _check_choice("The layout", self.layout, LAYOUTS)
        _check_choice("The date order", self.date_order, DATE_ORDERS)
        _check_choice("The rule for clashing votes", self.clashes, CLASHES)
        _check_choice("header", self.header, (True, False))
        for heading, role in self.columns.items():
            _check_choice(f"The role of column {heading!r}", str(role), ROLES)
        try:
            b"\0\0\0\0".decode(codecs.lookup(self.encoding or "utf-8").name, "ignore")
        except (LookupError, TypeError, ValueError):
            raise InputError(
                f"There is no encoding {self.encoding!r}. Try utf-8, utf-16, cp1252 or cp1250."
            ) from None


@dataclass(frozen=True)
class Filters:
    """What is left out after reading. `load` describes each."""

    max_missing: float = MAX_MISSING
    lopsided: float | None = None
    min_voters: int = 0
    first_date: Any = None
    last_date: Any = None
    parties: Any = ()
    keep_president: bool = False
    merge_switchers: bool = False
    group: Any = None
    matching: Any = ()
    split: Any = ()
    split_date: Any = None
    drop_legislators: Any = ()
    roll_calls: Any = ()
    drop_roll_calls: Any = ()
    min_votes: int = 0
    periods: str | None = None

    def __post_init__(self) -> None:
        _check_range("The largest share of missed votes (--max-missing)", self.max_missing, 1, "0.4 for 40%")
        _check_range("The fewest voters on a roll call (--min-voters)", self.min_voters, 10**6, "20")
        _check_range("The fewest votes of a legislator (--min-votes)", self.min_votes, 10**6, "20")
        if self.lopsided is not None:
            _check_range("The share for lopsided votes (--lopsided)", self.lopsided, 0.5, "0.025 for 2.5%")
        for name in ("parties", "matching", "split", "drop_legislators", "roll_calls", "drop_roll_calls"):
            object.__setattr__(self, name, _texts(getattr(self, name)))
        for name in ("first_date", "last_date", "split_date"):
            object.__setattr__(self, name, _iso_date(getattr(self, name)))
        object.__setattr__(self, "group", None if self.group is None else str(self.group))
        if not all(words.strip(" .") for words in self.matching):
            raise InputError("There is no word to look for in the roll calls. Give one (--matching).")
        if bool(self.split) != bool(self.split_date):
            raise InputError("A split needs both the legislators (--split) and the date (--split-date).")
        if not (self.periods is None or (isinstance(self.periods, str) and self.periods.strip())):
            raise InputError(f'periods is {self.periods!r}. Give "congress", "year" or the name of a column.')
        if self.periods and self.split:
            raise InputError(
                "With periods everyone may move, so nobody need be split. Give --periods or --split."
            )
        if self.first_date and self.last_date and self.first_date > self.last_date:
            raise InputError(f"The first date, {self.first_date}, is after the last. Swap the two.")


def split_options(choices: Mapping[str, Any]) -> tuple[ReadOptions, Filters]:
    """Sorts keyword arguments of `load` into the two kinds."""
    filters = {option.name: choices[option.name] for option in fields(Filters) if option.name in choices}
    return ReadOptions(**{name: choices[name] for name in choices.keys() - filters}), Filters(**filters)


def changed_options(*choices: ReadOptions | Filters) -> dict[str, Any]:
    """The options that differ from their defaults, as arguments of `load` in JSON types."""
    changed = {}
    for choice in choices:
        default = type(choice)()
        for name in (option.name for option in fields(choice)):
            value = getattr(choice, name)
            if value != getattr(default, name):
                plain = value.item() if hasattr(value, "item") else value
                changed[name] = list(plain) if isinstance(plain, tuple) else plain
    return changed


def _texts(values: Any) -> tuple[str, ...]:
    if values is None:
        return ()
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(str(value) for value in (values if several else [values]))


def _check_choice(what: str, value: object, choices: Iterable[object]) -> None:
    if value is not None and value not in list(choices):
        raise InputError(f"{what} cannot be {value!r}. Choose from {', '.join(map(str, choices))}.")


def _check_range(what: str, value: Any, most: float, example: str) -> None:
    if not isinstance(value, Real) or not 0 <= float(value) <= most:
        raise InputError(f"{what} must be a number from 0 to {most:,}, such as {example}, not {value!r}.")


def _iso_date(value: object) -> str | None:
    if value is None:
        return None
    try:
        return datetime.datetime.fromisoformat(str(value)).date().isoformat()
    except ValueError:
        raise InputError(f"{value!r} is not a date. Write it as YYYY-MM-DD, such as 2017-01-03.") from None
