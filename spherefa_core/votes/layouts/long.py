"""Turns long tables, in one file or one file a roll call, into a matrix."""

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.coding import VOTEVIEW_CODES, decode
from spherefa_core.votes.congress import icpsr, voteview
from spherefa_core.votes.layouts import roles
from spherefa_core.votes.layouts.records import NAMES_LEGISLATOR, NAMES_ROLL_CALL, Records
from spherefa_core.votes.layouts.sheet import Sheet, in_chosen
from spherefa_core.votes.layouts.stack import Stack
from spherefa_core.votes.limits import MAX_VOTES, check_size
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import BLANK, whole_numbers
from spherefa_core.votes.understanding import Question, Understanding

LEGISCAN_CREDIT = "LegiScan, https://legiscan.com/"


def read_long(parts: list[Records], name: str, options: ReadOptions, found: Understanding) -> Sheet:
    _describe(parts, options, found)
    headings = {role: roles.heading_key(column.heading) for role, column in parts[0].assigned.items()}
    stack = Stack(parts)
    for option in ("congress", "chamber"):
        if option in stack.codes:
            stack.keep(in_chosen(option, stack.codes[option], stack.words, options, found, name))
    declared = VOTEVIEW_CODES if headings["vote"] == "castcode" else {}
    cast = decode(
        stack.codes["vote"], stack.words, declared, options, found, lambda row: stack.place(row, "vote")
    )

    held, roll_call_key = _roll_calls(stack, found)
    who = (
        _by_id(stack, headings.get("legislator", ""))
        if "legislator" in stack.codes
        else _by_name(stack, held)
    )
    shape = (int(who.max()) + 1, int(held.max()) + 1)
    check_size(name, shape[0] * shape[1], MAX_VOTES, "legislators times roll calls")
    votes, recorded = np.zeros(shape, np.int8), np.zeros(shape, bool)
    votes[who, held], recorded[who, held] = cast, True
    if (clash := votes[who, held] != cast).any():
        _refuse_clash(stack, who, held, cast, int(clash.argmax()))
    if repeated := len(cast) - int(recorded.sum()):
        found.warnings.append(f"{name} repeats {counted(repeated, 'vote')}. Each was counted once.")
    _warn_if_cut(held, "roll call", name, found)
    _warn_if_cut(who, "legislator", name, found)
    _warn_if_alone(stack, held, "roll call", found)
    if "legislator" not in stack.codes:
        _warn_if_alone(stack, who, "legislator", found)

    legislators = stack.labels(who, (*roles.LEGISLATOR_ROLES, *roles.SHARED_ROLES))
    roll_calls = stack.labels(held, (*roles.ROLL_CALL_ROLES, *roles.SHARED_ROLES, "file"))
    roll_calls["key"] = [" ".join(filter(None, texts)) for texts in roll_calls[roll_call_key].to_numpy()]
    credit = LEGISCAN_CREDIT if headings.get("legislator") == "peopleid" else ""
    if declared and headings.get("legislator") == "icpsr":
        credit = voteview.CREDIT
        legislators["listed_president"] = legislators["legislator"].isin(icpsr.PRESIDENT_IDS)
    sheet = Sheet(votes, legislators, roll_calls, recorded, credit)
    return sheet.take(_numeric_order(legislators, ["legislator"]), _numeric_order(roll_calls, roll_call_key))


def _describe(parts: list[Records], options: ReadOptions, found: Understanding) -> None:
    first = parts[0]
    found.layout, found.header = "long", first.header
    found.columns = {column.label: "ignore" for column in first.columns}
    found.columns |= {column.label: role for role, column in first.assigned.items()}
    roles.check_choices(
        first.table.name, [column for part in parts for column in part.columns], options.columns
    )
    for part in parts:
        if "vote" not in part.assigned or not part.assigned.keys() & NAMES_LEGISLATOR:
            raise Question(
                f"{part.table.name}: it is not clear which columns hold the legislator, the roll call and "
                "the vote.",
                "Name them, as in --column 1=name --column 2=roll_call --column 3=vote (in Python, "
                "columns=).",
            )
        if len(part.table.cells) == part.header:
            raise InputError(
                f"{part.table.name} has a header but no votes. Download it again, or leave it out."
            )
    if not first.certain:
        who, what = (quoted(first.assigned[role].label) for role in ("legislator", "roll_call"))
        found.warnings.append(
            f"{first.table.name}: {who} was taken for the legislator and {what} for the roll call. If it is "
            "the other way round, set their roles (--column)."
        )


def _roll_calls(stack: Stack, found: Understanding) -> tuple[Array, list[str]]:
    """Each entry's roll call, and the roles that together name a roll call."""
    if "roll_call" in stack.codes:
        stack.require("roll_call", "roll call")
        key, held = ["roll_call"], stack.group(["roll_call"])
        # Numbers often start again with each session.
        for role in ("session", "chamber", "congress", "date"):
            if role in stack.codes and stack.varies(role, held):
                key.insert(0, role)
                held = stack.group(key)
        if "date" in key:
            found.warnings.append(
                "Some roll-call ids occur on several dates. Each date was taken as its own roll call."
            )
        return held, key
    key = [role for role in NAMES_ROLL_CALL if role in stack.codes]
    files = stack.group(["file"])
    one_a_file = not any(stack.varies(role, files) for role in key)
    if one_a_file and (not key or stack.group(key).max() < files.max()):
        return files, ["file"]
    # A description is part of the name only where the rest does not tell roll calls apart.
    short = [role for role in key if role not in ("description", "question")]
    held = stack.group(key)
    return held, short if short and stack.group(short).max() == held.max() else key


def _by_id(stack: Stack, heading: str) -> Array:
    stack.require("legislator", "legislator")
    who = stack.group(["legislator"])
    if "name" in stack.codes:
        ids, pairs = who.max() + 1, stack.group(["legislator", "name"]).max() + 1
        # A name may be spelt in two ways now and then, but a bare "id" may also number the lines.
        numbers_lines = heading == "id" and stack.group(["name"]).max() + 1 < 0.7 * ids
        if numbers_lines or pairs > 1.3 * ids + 1:
            raise Question(
                f"{stack.place(0, 'legislator')}: these ids do not go with the names, so they may number "
                "something else.",
                "Give the column its role, as in --column id=ignore or --column id=roll_call (in Python, "
                "columns=).",
            )
    return who


def _by_name(stack: Stack, held: Array) -> Array:
    key: list[str] = [role for role in ("name", "last_name", "first_name") if role in stack.codes]
    stack.require(key[0], "legislator")
    who = stack.group(key)
    # Namesakes are told apart by where they sit, and by party only if they vote on the same roll call.
    for role in ("state", "district", "party"):
        if role in stack.codes:
            twice = pd.Series(who.astype(np.int64) * (held.max() + 1) + held).duplicated().to_numpy()
            shared = np.isin(who, who[twice]) | (role == "state" and stack.codes[role].all())
            who = pd.factorize(
                who.astype(np.int64) * len(stack.words)
                + np.where(shared, stack.folded[stack.codes[role]], BLANK)
            )[0]
    return who


def _refuse_clash(stack: Stack, who: Array, held: Array, cast: Array, row: int) -> None:
    other = int(np.argmax((who == who[row]) & (held == held[row]) & (cast != cast[row])))
    person = next(
        stack.text(role, row) for role in ("name", "legislator", "last_name") if role in stack.codes
    )
    first, second = sorted((row, other))
    raise InputError(
        f"{stack.place(first)} and {stack.place(second)} give {quoted(person)} two different votes on one "
        f"roll call: {listed([quoted(stack.text('vote', entry)) for entry in (first, second)])}. Delete one "
        "or, if they are different people or roll calls, name the column that tells them apart (--column "
        "HEADING=legislator or HEADING=roll_call)."
    )


def _warn_if_cut(groups: Array, kind: str, name: str, found: Understanding) -> None:
    """A sorted file cut at the end of a line shows only in that its last roll call or legislator is short."""
    entries = np.bincount(groups)
    if len(entries) < 5 or (groups[1:] < groups[:-1]).any():
        return
    fewest = entries[:-1].min()
    if fewest >= 0.9 * entries.max() and entries[-1] < 0.9 * fewest:
        found.warnings.append(
            f"The last {kind} in {name} has {counted(int(entries[-1]), 'row')} where the others have at "
            f"least {fewest:,}. If the file is cut off, download it again."
        )


def _warn_if_alone(stack: Stack, groups: Array, kind: str, found: Understanding) -> None:
    """A slip in a name or number makes a legislator or roll call of its own."""
    entries = np.bincount(groups)
    if entries.min() == 1 and np.median(entries) >= 5:
        place = stack.place(int(np.argmax(entries[groups] == 1)))
        found.warnings.append(
            f"{place} is the only vote of its {kind}. Check that line for a slip in the spelling."
        )


def _numeric_order(labels: pd.DataFrame, key: list[str]) -> Array:
    """By id where ids are numbers, and otherwise as in the file."""
    if not all(role in labels and whole_numbers(labels[role]) for role in key):
        return np.arange(len(labels))
    return np.lexsort([labels[role].map(int).to_numpy() for role in reversed(key)])
