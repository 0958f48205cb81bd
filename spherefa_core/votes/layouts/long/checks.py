"""What shows that the reading of a long table is wrong, or in doubt."""

from typing import Any, NoReturn

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.layouts.long.keys import Key
from spherefa_core.votes.layouts.long.structure import Reading, Structure
from spherefa_core.votes.understanding import Question, Understanding

_NO_ID = ("", "NaN", "nan", "n/a", "N/A", "#N/A", "NULL", "-")
_NAME_THEM = "(--column HEADING=legislator or HEADING=roll_call)"


def require_keys(structure: Structure, reading: Reading) -> None:
    """Every entry needs both keys, and among numbers a lone word such as "Total" is none."""
    for key, what in ((reading.who, "legislator"), (reading.what, "roll call")):
        if len(key.columns) != 1 or len(structure.twins(key)) > 1:
            continue
        column = key.columns[0]
        tally = np.bincount(column.codes)
        words = [code for code in column.used if not column.words[code][:1].isdigit()]
        numbered = tally[words].sum() < 0.1 * tally.sum() and len(tally.nonzero()[0]) < len(column.codes)
        for code in words:
            if (text := column.words[code]) in _NO_ID or (numbered and tally[code] == 1):
                place = structure.stack.place(int(np.argmax(column.codes == code)), column)
                raise InputError(
                    f"{place} {f'has {quoted(text)}' if text else 'is empty'}, which names no {what}. "
                    f"Fill it in, or name another column that has the {what} {_NAME_THEM}."
                )


def check_shape(structure: Structure, reading: Reading, name: str) -> None:
    who, what, grid = reading.who, reading.what, reading.grid
    if grid.repeated > 0.2 and not structure.names_people(who) and who.size < 20:
        raise Question(
            f"{name}: no column names the legislator. {_named(who)} comes closest, but its values come up "
            "several times on one roll call.",
            "If a column does, give it that role (--column HEADING=legislator). Otherwise export the votes "
            "again with the names in them.",
        )
    one_vote_each = min(who.size, what.size) > 1 and grid.cells == max(who.size, what.size) > 9
    if one_vote_each or (who.size == 1 and what.size > 3):
        raise Question(
            f"{name}: with {_named(who)} as the legislator and {_named(what)} as the roll call, there "
            f"would be {counted(who.size, 'legislator')} and {counted(what.size, 'roll call')} for "
            f"{counted(grid.rows, 'vote')}, which is no chamber.",
            f"Name the columns that hold the two {_NAME_THEM}, or give the other files too.",
        )


def refuse_clash(structure: Structure, reading: Reading, cast: Array, clash: Array) -> NoReturn:
    stack, cells, entry = structure.stack, reading.grid.cell_of_rows(), int(clash.argmax())
    first, second = sorted((entry, int(np.argmax((cells == cells[entry]) & (cast != cast[entry])))))
    named = structure.headed.get("name", reading.who.columns[0])
    person, vote = named.words[named.codes[entry]], reading.vote
    held = reading.what.groups == reading.what.groups[entry]
    cause = ""
    if clash[held].sum() >= max(3, 0.05 * held.sum()):
        cause = f" So do others: nothing tells apart two roll calls with the same {_named(reading.what)}."
    raise Question(
        f"{stack.place(first)} and {stack.place(second)} give {quoted(person)} two different votes on one "
        f"roll call: {listed([quoted(vote.words[vote.codes[each]]) for each in (first, second)])}.{cause}",
        "If they are different people or roll calls, add or name the columns that tell them apart "
        f"{_NAME_THEM}. Otherwise say which vote counts (--clashes first, last or missing). Delete a "
        "line only if it is a slip.",
    )


def warn_of_doubts(
    structure: Structure, reading: Reading, name: str, found: Understanding
) -> tuple[str, dict[str, Any]] | None:
    """Returns what `Sheet.turning` holds."""
    who, what, rival, turning = reading.who, reading.what, reading.rival, None
    if rival is not None:
        other = (
            "it is the other way round"
            if rival.who.same_as(what)
            else f"the legislator is {_named(rival.who)} and the roll call {_named(rival.what)} "
            f"({rival.who.size:,} × {rival.what.size:,})"
        )
        given = {column.label: "legislator" for column in rival.who.columns}
        given |= {column.label: "roll_call" for column in rival.what.columns}
        flags = " ".join(f'--column "{label}={role}"' for label, role in given.items())
        found.warnings.append(
            f"{name}: {_named(who)} was taken for the legislator and {_named(what)} for the roll call "
            f"({who.size:,} × {what.size:,}). If {other}, set their roles ({flags})."
        )
        if rival.who.same_as(what):
            turning = found.warnings[-1], {"columns": {**structure.options.columns, **given}}
    elif reading.grid.cells < 0.05 * reading.grid.area and not structure.is_called(what, ("roll_call",)):
        found.warnings.append(
            f"{name}: with {_named(who)} as the legislator and {_named(what)} as the roll call, few "
            f"legislators meet on any roll call. If other columns hold them, name those {_NAME_THEM}."
        )
    if reading.other_votes:
        found.warnings.append(
            f"{name}: {quoted(reading.vote.label)} was taken for the vote, but "
            f"{listed([quoted(column.label) for column in reading.other_votes], 4)} could be it too. "
            "To choose, "
            f'set the role (--column "{reading.other_votes[0].label}=vote").'
        )
    _warn_if_cut(what.groups, "roll call", name, found)
    _warn_if_cut(who.groups, "legislator", name, found)
    _warn_if_alone(structure, what.groups, "roll call", found)
    if not structure.is_called(who, ("legislator",)):
        _warn_if_alone(structure, who.groups, "legislator", found)
    return turning


def _named(key: Key) -> str:
    return " with ".join(quoted(column.label) for column in key.columns) or "the file"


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


def _warn_if_alone(structure: Structure, groups: Array, kind: str, found: Understanding) -> None:
    """A slip in a name or number makes a legislator or roll call of its own."""
    entries = np.bincount(groups)
    if entries.min() == 1 and np.median(entries) >= 5:
        place = structure.stack.place(int(np.argmax(entries[groups] == 1)))
        found.warnings.append(
            f"{place} is the only vote of its {kind}. Check that line for a slip in the spelling."
        )
