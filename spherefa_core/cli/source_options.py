"""The arguments that name the votes, shared by `inspect`, `convert`, `fit` and `sweep`."""

from __future__ import annotations

import argparse
import re
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from spherefa_core.text import terminal_text
from spherefa_core.votes.options import (
    CLASHES,
    DATE_ORDERS,
    LAYOUTS,
    MAX_MISSING,
    MEANINGS,
    ROLES,
    Filters,
    ReadOptions,
)

if TYPE_CHECKING:
    from spherefa_core.votes.rollcalls import RollCalls


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds SOURCE... as `args.sources`, and a flag for every option of `load`."""
    # argparse takes -9 for a value, but the list -9,3 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d|-,")
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="a file, a folder, a Voteview code (S115, H116) or example",
    )
    add = parser.add_argument_group("filters").add_argument
    add(
        "--max-missing",
        type=float,
        metavar="SHARE",
        help=f"drop legislators who miss more than this share of roll calls (default {MAX_MISSING}; 1 keeps "
        "all)",
    )
    add(
        "--lopsided",
        type=float,
        metavar="SHARE",
        help="drop roll calls whose losing side has this share or less (off by default; 0 drops unanimous "
        "ones)",
    )
    add("--min-voters", type=int, metavar="N", help="drop roll calls with fewer yeas and nays than this")
    add("--min-votes", type=int, metavar="N", help="drop legislators with fewer yeas and nays than this")
    add(
        "--drop-legislator",
        dest="drop_legislators",
        action="append",
        metavar="MEMBER",
        help="drop this legislator, by name or id (may be repeated)",
    )
    add("--roll-calls", action="append", metavar="IDS", help="keep only these roll calls, such as 3,7,10-20")
    add("--drop-roll-calls", action="append", metavar="IDS", help="drop these roll calls")
    add("--first-date", metavar="YYYY-MM-DD", help="drop roll calls before this day")
    add("--last-date", metavar="YYYY-MM-DD", help="drop roll calls after this day")
    add(
        "--party",
        dest="parties",
        action="append",
        metavar="NAME",
        help="keep only this party (may be repeated)",
    )
    add("--keep-president", action="store_true", default=None, help="count the president as a legislator")
    add("--merge-switchers", action="store_true", default=None, help="join the two rows of a party switcher")
    add("--group", metavar="MEMBER", help="of groups that share no roll call, keep this legislator's")
    add(
        "--matching",
        action="append",
        metavar="WORDS",
        help="keep the roll calls whose text has all these words (repeat it for alternatives)",
    )
    add(
        "--split",
        action="append",
        metavar="MEMBER",
        help="give this legislator, by name or id, a row before --split-date and one after (may be repeated)",
    )
    add("--split-date", metavar="YYYY-MM-DD", help="the first day of the later period")
    add(
        "--periods",
        metavar="BY",
        help="let legislators move over time: congress, year, or a column of the roll calls",
    )

    add = parser.add_argument_group("reading (detected unless given)").add_argument
    add("--table", metavar="NAME", help="which sheet, R object or file, by number or part of its name")
    add("--congress", metavar="N", help="which Congress to take from a file of several, or all")
    add("--chamber", metavar="NAME", help="which chamber to take from a file of both, or all")
    add("--layout", choices=LAYOUTS, help="legislators are the rows or the columns, or each row is one vote")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds headings")
    add(
        "--column",
        dest="columns",
        action="append",
        type=_column_role,
        metavar="HEADING=ROLE",
        help=f"a column's role, by heading or number (may be repeated): {', '.join(ROLES)}",
    )
    for meaning in MEANINGS:
        add(
            f"--{meaning}",
            action="extend",
            type=_values,
            metavar="VALUES",
            help=f"values that mean {meaning}, with commas between",
        )
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--date-order", choices=DATE_ORDERS, help="whether 03/04/2020 has the day or the month first")
    add("--clashes", choices=CLASHES, help="which of two different votes on one roll call counts")
    add(
        "--skip-rows",
        action="append",
        metavar="ROWS",
        help="leave out these lines of the file, such as 2,14-16 or, among several tables, votes.csv:14",
    )
    add("--refresh", action="store_true", default=None, help="download a Voteview Congress again")


def load_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keyword arguments of `load`."""
    names = [option.name for kind in (Filters, ReadOptions) for option in fields(kind)]
    options = {name: value for name in (*names, "refresh") if (value := getattr(args, name)) is not None}
    if "columns" in options:
        options["columns"] = dict(options["columns"])
    return options


def load_from(args: argparse.Namespace) -> RollCalls:
    """Says who was dropped before anything else is done."""
    from spherefa_core.votes.filtering.filters import who_was_dropped
    from spherefa_core.votes.loading import load_explained

    data = load_explained(args.sources, **load_options(args))[0]
    if dropped := who_was_dropped(data):
        print(terminal_text(dropped))
    return data


def _values(text: str) -> list[str]:
    return text.split(",")


def _column_role(text: str) -> tuple[str, str]:
    heading, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {text!r} as HEADING=ROLE, such as Member=name")
    return heading, role.strip().casefold()
