"""Whether columns of labels describe legislators or roll calls. Positive evidence is for legislators."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from spherefa_core.votes.layouts.dates import iso_dates, looks_like_date
from spherefa_core.votes.layouts.roles import LEGISLATOR_ROLES, ROLL_CALL_ROLES, heading_words, roles_of
from spherefa_core.votes.table import Column, fold

HEADER = "header"
# Evidence smaller than this is a guess, of which the user is warned.
WEAK = 2.0
FULL_NAME = 1.5
_PERSON = re.compile(
    r"(l|leg|legis|legislator|m|member|sen|senator|rep|mp|mep|judge|justice|person|voter)[\W_]*\d+"
)
_ROLL_CALL = re.compile(
    r"(rc|roll|vote|bill|case|item|motion|division|q|[hs]\W?[brj]|[hs]\W?res)[a-z\W_]*\d.*"
)
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?")
_LIFETIME_YEARS = 15
_SAMPLE = 100


def legislators_are_rows(row_labels: list[Column], column_labels: list[Column], corner: str) -> float:
    """`corner` is the top left heading of a wide table, which may name either side."""
    return of_people(row_labels, corner) - of_people(column_labels, corner) + 1.5 * heading_side(corner)


def of_people(labels: Iterable[Column], corner: str = "") -> float:
    """Each kind of sign counts once, however many columns show it."""
    labels = list(labels)
    headings = sum(heading_side(label.heading) for label in labels if label.heading != corner)
    own = [_content_side(tuple(sample(label))) for label in labels]
    most = max((len(label.distinct) for label in labels), default=0)
    names = [side for side, label in zip(own, labels, strict=True) if len(label.distinct) > 0.5 * most]
    in_groups = any(
        side > 0 and label.label != HEADER and 1 < len(label.distinct) <= 0.6 * most
        for side, label in zip(own, labels, strict=True)
    )
    return 3 * max(-2, min(2, headings)) + max([0, *names]) + in_groups + min([0, *own])


@lru_cache(maxsize=4096)
def heading_side(heading: str) -> float:
    """A heading that is known counts whole, and a known word within one half."""

    def side(text: str) -> int:
        roles = set(roles_of(text))
        return bool(roles & set(LEGISLATOR_ROLES)) - bool(roles & set(ROLL_CALL_ROLES))

    words = sum(side(word) for word in heading_words(heading) if word != "name")
    return side(heading) or 0.5 * max(-1, min(1, words))


def sample(column: Column) -> list[str]:
    return column.distinct[:: len(column.distinct) // _SAMPLE + 1]


def mostly(values: Iterable[str], matches: Callable[[str], object]) -> bool:
    found = [bool(matches(value)) for value in values]
    return sum(found) >= 0.7 * len(found) > 0


def name_likeness(values: Iterable[str]) -> float:
    """`FULL_NAME` for such as "Ana de Velt", 1 for single words that may be surnames, or else 0."""
    values = list(values)
    if not mostly(values, _is_name):
        return 0
    return FULL_NAME if mostly(values, lambda text: " " in text or not text[0].isupper()) else 1


def is_prose(values: Iterable[str]) -> bool:
    def has_sentence(text: str) -> bool:
        words = text.split()
        return len(words) > 6 or (len(words) > 1 and not _is_name(text) and any(map(str.islower, words)))

    return mostly(values, has_sentence)


@lru_cache(maxsize=1024)
def _content_side(values: tuple[str, ...]) -> float:
    if mostly(values, looks_like_date):
        days = [day for day in iso_dates(values, "dmy")[0].values() if day]
        # Birthdays lie decades apart and in no order.
        scattered = days and int(max(days)[:4]) - int(min(days)[:4]) > _LIFETIME_YEARS
        return -0.5 if scattered and days not in (sorted(days), sorted(days, reverse=True)) else -3
    if mostly(values, lambda value: _PERSON.fullmatch(fold(value))):
        return 3
    if mostly(values, lambda value: _ROLL_CALL.fullmatch(fold(value)) or _CLOCK.fullmatch(value)):
        return -3
    if is_prose(values):
        return -2 if mostly(values, lambda value: len(value) > 40) else -1
    if mostly(values, lambda value: re.fullmatch(r"[VvRr][\W_]?\d+", value)):
        return -1
    return name_likeness(values)


def _is_name(text: str) -> bool:
    words = text.partition("(")[0].split()
    if not 0 < len(words) <= 6 or re.search(r"[\d_:/]", "".join(words)) or not text[0].isalpha():
        return False
    if text.lower() == text.upper():
        # Scripts without capitals: a name is short.
        return len(words) <= 4 and len(text) <= (5 if len(words) == 1 and text[0] >= "\u2e80" else 25)
    # Particles such as "van der" are short, and a capital follows them.
    small = [word for word in words if word.islower()]
    return not words[-1].islower() and all(len(word) <= 5 for word in small) and len(small) <= 2
