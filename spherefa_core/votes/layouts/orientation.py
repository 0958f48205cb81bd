"""Which way round a wide table is."""

import re
from collections.abc import Callable

from spherefa_core.votes.layouts.dates import looks_like_date
from spherefa_core.votes.layouts.roles import LEGISLATOR_ROLES, ROLL_CALL_ROLES, role_by_content, roles_of
from spherefa_core.votes.table import Column, fold

_PERSON = re.compile(
    r"(l|leg|legis|legislator|m|member|sen|senator|rep|mp|mep|judge|justice|person|voter)[\W_]*\d+"
)
_ROLL_CALL = re.compile(
    r"(rc|roll|vote|bill|case|item|motion|division|q|[hs]\W?[brj]|[hs]\W?res)[a-z\W_]*\d.*"
)
HEADER = "header"
# Evidence smaller than this is a guess, of which the user is warned.
WEAK = 2.0


def legislators_are_rows(row_labels: list[Column], column_labels: list[Column], corner: str) -> float:
    """Evidence that each row is a legislator: negative if each column is.

    `corner` is the top left heading, which may name either side.
    """
    evidence = _of_people(row_labels, corner) - _of_people(column_labels, corner)
    return evidence + 1.5 * _heading_side(corner)


def _of_people(labels: list[Column], corner: str) -> float:
    """Above zero if these labels describe legislators, below zero if roll calls."""
    by_heading = sum(_heading_side(label.heading) for label in labels if label.heading != corner)
    by_content = [_content_side(label) for label in labels]
    return 3 * max(-2, min(2, by_heading)) + max(by_content, key=abs, default=0)


def _heading_side(heading: str) -> int:
    roles = set(roles_of(heading))
    return bool(roles & set(LEGISLATOR_ROLES)) - bool(roles & set(ROLL_CALL_ROLES))


def _content_side(label: Column) -> float:
    values = label.distinct[:200]
    if not values:
        return 0
    grouped = (
        label.label != HEADER and len(values) < len(label.codes) and not any(map(looks_like_date, values))
    )
    if grouped and role_by_content(label, True, ("name", "legislator")) and max(map(len, values)) < 20:
        return 2

    def mostly(matches: Callable[[str], object]) -> bool:
        return sum(bool(matches(value)) for value in values) >= 0.7 * len(values)

    if mostly(lambda value: _PERSON.fullmatch(fold(value))):
        return 3
    if mostly(lambda value: _ROLL_CALL.fullmatch(fold(value)) or looks_like_date(value)):
        return -3
    if mostly(lambda value: re.fullmatch(r"[VvRr][\W_]?\d+", value)):
        return -1
    return 1 if mostly(_is_name) else 0


def _is_name(text: str) -> bool:
    return text[0].isupper() and len(text.split()) <= 5 and not re.search(r"[\d_]", text.partition("(")[0])
