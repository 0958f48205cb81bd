"""Finds the block of votes in a wide table, and the rows and columns of labels round it."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.votes.coding import WORDS, could_be_votes, value_key
from spherefa_core.votes.layouts.roles import chosen_roles, roles_of
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import BLANK, Column, Table, fold, whole_numbers

_MOST_LABEL_ROWS = 30
# A column under one of these headings may hold small numbers and still be no vote.
_CODED_ROLES = {"party", "state", "state_code", "district", "session", "congress", "chamber", "ignore"}
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")


@dataclass(frozen=True, eq=False)
class Block:
    header: bool
    rows: Array
    columns: Array
    label_rows: list[int]
    # Columns whose values could be votes, left out because of their heading or place.
    doubtful: list[int]


def find_block(table: Table, options: ReadOptions) -> Block:
    height, width = table.cells.shape
    if table.label_columns is not None:
        chosen = chosen_roles(table.columns(header=True), options.columns)
        left_out = [column.number - 1 for column, role in chosen.items() if role != "vote"]
        columns = np.setdiff1d(np.arange(table.label_columns, width), left_out)
        return Block(True, np.arange(1, height), columns, [], [])
    is_vote = _vote_words(table, options)
    header = has_header(table, options, is_vote)
    rows = np.arange(int(header), height)
    if header:
        # Files that were joined end to end repeat their header.
        rows = rows[(table.cells[rows] != table.cells[0]).any(axis=1)]
    label_rows = sorted({*_label_rows(table, rows, is_vote), *_chosen_rows(table, rows, options)})
    rows = np.setdiff1d(rows, label_rows)
    columns, doubtful = _vote_columns(table, header, rows, is_vote, options)
    rows = rows[~_is_filler(table, rows, columns)]
    return Block(header, rows, columns, label_rows, doubtful)


def has_header(table: Table, options: ReadOptions, is_vote: Array) -> bool:
    for said in (options.header, table.header):
        if said is not None:
            return said
    first, body = table.cells[0], table.cells[1:2000]
    if not len(body):
        return not is_vote[first].any()
    voting = _mostly_votes(body, is_vote)
    headings = first[voting & (first != BLANK)]
    if len(headings) and (is_vote[headings].mean() < 0.5 or _counts_up(table.words[headings])):
        return True
    # A heading does not recur below itself, and ID is also Idaho.
    fresh = ~voting & ~(body == first).any(axis=0)
    named = any(roles_of(word) and word != "ID" for word in table.words[first[fresh]])
    corner = table.words[first[0]]
    heads_ids = corner == "" or (corner == "ID" and whole_numbers(table.words[body[:, 0]]))
    return named or not voting.any() or bool(fresh[0] and heads_ids)


def _vote_words(table: Table, options: ReadOptions) -> Array:
    """The known vote values or, in a language that is not known, the words that fill the table."""
    is_vote = could_be_votes(table.words, options)
    tally = np.bincount(table.cells.ravel(), minlength=len(is_vote))
    tally[BLANK] = 0
    for code in np.argsort(-tally)[:8]:
        if not is_vote[code] and tally[code] > 0.05 * tally.sum():
            where = table.cells == code
            spread = (where.any(axis=0), where.any(axis=1))
            is_vote[code] = all(seen.sum() >= max(3, 0.4 * len(seen)) for seen in spread)
    return is_vote


def _mostly_votes(cells: Array, is_vote: Array) -> Array:
    return 2 * is_vote[cells].sum(axis=0) >= np.maximum(1, np.count_nonzero(cells, axis=0))


def _counts_up(texts: Array) -> bool:
    if len(texts) < 3 or not whole_numbers(texts):
        return False
    steps = np.diff([int(text) for text in texts])
    return bool((steps == 1).all() or (len(steps) >= 4 and (steps > 0).all()))


def _label_rows(table: Table, rows: Array, is_vote: Array) -> list[int]:
    """Rows at the top or bottom that describe the columns, such as parties, dates or totals."""
    voting = _mostly_votes(table.cells[rows], is_vote)
    repeats = np.bincount(table.cells[rows, 0], minlength=len(is_vote))

    def describes(row: int, at_top: bool) -> bool:
        cells = table.cells[row]
        lead = int(np.argmax(cells != BLANK))
        # In a column of votes, "Absent" is a vote and not the name of a tally.
        can_name = repeats[cells[lead]] <= 1 and not (voting[lead] and is_vote[cells[lead]])
        roles = set(roles_of(table.words[cells[lead]])) - {"vote"} if can_name else set()
        rest = cells[lead + 1 :][cells[lead + 1 :] != BLANK]
        if roles and (roles & _CODED_ROLES or len(set(rest)) == len(rest) or is_vote[rest].mean() < 0.5):
            return True
        written = cells[voting & (cells != BLANK)]
        return at_top and len(written) > 1 and not is_vote[written].any()

    labels: list[int] = []
    for edge, at_top in ((rows, True), (rows[::-1], False)):
        for row in edge[:_MOST_LABEL_ROWS]:
            if row in labels or not describes(row, at_top):
                break
            labels.append(int(row))
    return labels


def _is_filler(table: Table, rows: Array, columns: Array) -> Array:
    """Rows of nothing but dashes and blanks. In a table without labels they are legislators with no votes."""
    is_dash = np.array([not word.strip("-") for word in table.words])[table.cells[rows]]
    has_labels = not np.delete(is_dash, columns, axis=1).all()
    return np.asarray(is_dash.all(axis=1) & has_labels)


def _chosen_rows(table: Table, rows: Array, options: ReadOptions) -> list[int]:
    """Rows that the user has given a role, by the text that they start with."""
    wanted = {fold(key) for key, role in options.columns.items() if role != "vote" and not key.isdigit()}
    wanted -= {fold(heading) for heading in table.words[table.cells[0]]}
    return [int(row) for row in rows if wanted and fold(table.words[table.cells[row, 0]]) in wanted]


def _vote_columns(
    table: Table, header: bool, rows: Array, is_vote: Array, options: ReadOptions
) -> tuple[Array, list[int]]:
    columns = [table.column(index, header=header, rows=rows) for index in range(table.cells.shape[1])]
    voting = _mostly_votes(table.cells[rows], is_vote)
    empty = ~table.cells[rows].any(axis=0)
    named = np.array([_is_label(column, bool(voting[column.number - 1])) for column in columns])
    if (
        voting[0]
        and not columns[0].heading
        and len(rows) == len(columns[0].distinct)
        and (header or len(rows) > 3)
    ):
        named[0] = whole_numbers(columns[0].distinct)
    chosen = {
        column.number - 1: role == "vote" for column, role in chosen_roles(columns, options.columns).items()
    }
    for index, as_vote in chosen.items():
        named[index], voting[index] = not as_vote, voting[index] or as_vote

    voting |= _share_vote_words(table, rows, voting & ~named)
    likely = np.flatnonzero(voting & ~named)
    apart = _outsiders(columns, likely, named | ~(voting | empty)) or _odd_numbers(table, rows, likely)
    doubtful = [index for index in apart if index not in chosen]
    likely = np.setdiff1d(likely, doubtful)
    if not len(likely):
        return likely, []
    # Whatever lies between votes is a vote, so that a column of bad values is reported rather than skipped.
    inside = np.zeros(len(columns), bool)
    inside[likely[0] : likely[-1] + 1] = True
    headed = np.array([bool(column.heading) for column in columns])
    stems = [_stem(column.heading) for column in columns]
    series = Counter(stems[index] for index in likely).most_common(1)[0][0]
    in_series = np.array([stem is not None and stem == series for stem in stems])
    unused = empty & ~headed & (header or table.header is None)
    bare = table.header is not None and not header
    votes = ~named & (inside | in_series | (empty & (headed | bare))) & ~(unused & (header | ~inside))
    votes[doubtful] = False
    return np.flatnonzero(votes), doubtful


def _share_vote_words(table: Table, rows: Array, voting: Array) -> Array:
    """Columns that have some of the others' values. They hold votes, however many of theirs are unknown."""
    cells = table.cells[rows]
    used = np.flatnonzero(np.bincount(cells[:, voting].ravel(), minlength=1)[1:]) + 1
    spelled = [code for code in used if WORDS.get(value_key(table.words[code])) in ("yea", "nay")]
    sharing = np.zeros(len(voting), bool)
    for index in np.flatnonzero(~voting):
        # Before the votes a small number may be a seat, and one word among many is a name, such as Sim.
        values, telling = set(cells[:, index]), used if voting[:index].any() else spelled
        sharing[index] = len(values) <= 8 and not values.isdisjoint(telling)
    return sharing


def _odd_numbers(table: Table, rows: Array, likely: Array) -> list[int]:
    """Leading columns of small numbers, such as seats or terms, that the other columns hardly ever use."""
    odd: list[int] = []
    for position, index in enumerate(likely[:-3]):
        own, others = table.cells[rows, index], table.cells[np.ix_(rows, likely[position + 1 :])]
        rare = np.bincount(others.ravel(), minlength=len(table.words))[own] < 0.02 * others.size
        if rare.mean() <= 0.5 or len(set(own)) < 2 or not whole_numbers(table.words[own]):
            break
        odd.append(int(index))
    return odd


def _is_label(column: Column, voting: bool) -> bool:
    """Whether the heading names a label. Senators Case and Justice are votes all the same."""
    roles = set(roles_of(column.heading))
    if not voting or not roles:
        return bool(roles - {"vote"})
    if any(WORDS.get(value_key(value)) in ("yea", "nay") for value in column.distinct):
        return bool(roles & _CODED_ROLES)
    return bool(roles & _CODED_ROLES) or (len(column.distinct) == len(column.codes) and roles != {"vote"})


def _stem(heading: str) -> str | None:
    match = _NUMBERED.fullmatch(heading)
    return match[1].casefold() if match else None


def _outsiders(columns: list[Column], likely: Array, labels: Array) -> list[int]:
    """Of the columns that could be votes, those that are more likely facts about the legislator."""
    stems = [_stem(columns[index].heading) for index in likely]
    numbered = [index for index, stem in zip(likely, stems, strict=True) if stem is not None]
    one_series = len(set(stems) - {None}) == 1 and len(numbered) >= max(3, len(likely) / 2)
    if one_series:
        return [index for index in likely if not numbered[0] <= index <= numbered[-1]]
    if not len(likely):
        return []
    # A few such columns among the leading labels, before the votes begin.
    leading = [index for index in np.flatnonzero(labels) if (likely < index).sum() < len(likely) / 4]
    return [index for index in likely if leading and index < leading[-1]]
