"""Dates in the ways that people write them."""

import datetime
import re
from collections.abc import Iterable

from spherefa_core.text import quoted

_TIME = r"(?:[T ,].*)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?" + _TIME)
_COMPACT = re.compile(r"(1[789]\d\d|20\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)" + _TIME)
_DAY_MONTH = re.compile(
    r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-. ]*(?P<month>[a-z]{3,9})[-., ]*(?P<year>\d{4}|\d\d)\b"
)
_MONTH_DAY = re.compile(r"(?P<month>[a-z]{3,9})[-. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<year>\d{4})\b")
_CLOCK = re.compile(r"[T ,]+\d\d?:\d\d[\d:.+-]*( ?[A-Za-z]{1,5}\b)?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# A spreadsheet's day numbers for 1982 to 2064. As R's or Stata's, they would lie in the future.
_EXCEL_DAYS, _EXCEL_EPOCH = range(30_000, 60_000), datetime.date(1899, 12, 30)
_NO_DATE = {"", "na", "n/a", "nan", "nat", "null", "none", "-", "?"}


def looks_like_date(text: str) -> bool:
    """A bare number is a date only under a heading that says so."""
    return not text.isdigit() and bool(_parse(text, "dmy") or _parse(text, "mdy"))


def without_time(text: str) -> str:
    return _CLOCK.sub("", text)


def iso_dates(texts: Iterable[str], order: str | None) -> tuple[dict[str, str], str]:
    """Each text as YYYY-MM-DD, or empty where that would be a guess, and a warning if any is."""
    written = [text for text in dict.fromkeys(texts) if text.casefold() not in _NO_DATE]
    readings = [
        {text: _parse(text, each) for text in written} for each in ([order] if order else ["dmy", "mdy"])
    ]
    dates = max(readings, key=lambda reading: sum(map(bool, reading.values())))
    differing = [text for text in written if readings[0][text] != readings[-1][text]]
    only_one_way = [
        any(reading[text] and not other[text] for text in differing)
        for reading, other in zip(readings, readings[::-1], strict=True)
    ]
    if differing and sum(only_one_way) != 1:
        return dates | dict.fromkeys(differing, ""), (
            f"Dates such as {quoted(differing[0])} could have the day or the month first, so they were left "
            "out. Set the date order (--date-order dmy or mdy) to keep them."
        )
    if unread := [text for text in written if not dates[text]]:
        return (
            dates,
            f"Dates such as {quoted(unread[0])} were not understood, and left out. Write them as YYYY-MM-DD.",
        )
    return dates, ""


def _parse(text: str, order: str) -> str:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _iso(match[1], int(match[2]), match[3])
    if re.fullmatch(r"[0-9]{5}", text) and int(text) in _EXCEL_DAYS:
        return (_EXCEL_EPOCH + datetime.timedelta(days=int(text))).isoformat()
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if order == "dmy" else (match[3], match[1])
        return _iso(match[4], int(month), day)
    day = without_time(text).casefold() if len(text) < 40 else ""
    match = _DAY_MONTH.search(day) or _MONTH_DAY.search(day)
    if match and match["month"][:3] in _MONTHS:
        return _iso(match["year"], _MONTHS.index(match["month"][:3]) + 1, match["day"])
    return ""


def _iso(year: str, month: int, day: str) -> str:
    number, this_year = int(year), datetime.date.today().year
    if len(year) == 2:
        # A vote is never in the future.
        number = this_year - (this_year - number) % 100
    try:
        return datetime.date(number, month, int(day)).isoformat()
    except ValueError:
        return ""
