"""Keeps users' text as text in Markdown, Plotly labels, exported CSV and the terminal."""

from __future__ import annotations

import codecs
import html
import io
import re
import sys
import unicodedata
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji and icons of these after it has undone backslash escapes.
_SHORTCUT = re.compile(r"(?<=:)(?=\S)|(?=@)|(?<=www)(?=\.)", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"-\d+(\.\d+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_IN_ASCII = {"−": "-", "–": "-", "±": "+/-", "×": "x", "≥": ">=", "≤": "<=", "…": "...", "“": '"', "”": '"'}
_GREEK = "GREEK SMALL LETTER "


def markdown_text(text: str) -> str:
    """Text on one line that Streamlit's Markdown shows as typed: no links, images, formulas or emphasis."""
    line = _SHORTCUT.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def plotly_text(text: str) -> str:
    """Text that Plotly shows as typed in labels, legends and hovers: no tags, templates or formulas."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def terminal_text(text: str) -> str:
    """Text without the control characters that a terminal would obey."""
    return _CONTROL.sub("\ufffd", text)


def tolerate_legacy_output() -> None:
    """Has `print` write "omega" where it would fail on ω, as under cp1252 when Windows pipes the output."""
    codecs.register_error("spherefa", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            legacy = not codecs.lookup(stream.encoding).name.startswith("utf")
            if legacy and stream.errors in ("strict", "surrogateescape", "backslashreplace"):
                stream.reconfigure(errors="spherefa")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    if (name := unicodedata.name(letter, "")).startswith(_GREEK):
        return name.removeprefix(_GREEK).lower().replace("lamda", "lambda"), error.start + 1
    return _IN_ASCII.get(letter) or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


def csv_text(table: pd.DataFrame) -> str:
    """The table as CSV without its index. Text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.copy()
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind not in "biufcmM":
            safe.isetitem(position, table.iloc[:, position].astype(object).map(_inert))
    return safe.to_csv(index=False, header=[str(_inert(name)) for name in table.columns], lineterminator="\n")


def excel_csv(table: pd.DataFrame) -> bytes:
    """For a download. Without the byte-order mark, Excel takes UTF-8 for the system's code page."""
    return codecs.BOM_UTF8 + csv_text(table).encode()


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    # The CSV writer does not quote a lone carriage return, which would start a new row.
    text = cell.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else text


def counted(number: int, noun: str) -> str:
    """Such as "1 roll call" or "1,200 roll calls"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def chance_words(chance: float) -> str:
    """Draws cannot tell a rare thing from an impossible one."""
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"


def ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"


def quoted(text: str) -> str:
    """A value from a user's file, fit for a message however long it is."""
    return f"“{text if len(text) <= 60 else text[:57] + '…'}”"


def listed(items: list[str], most: int = 6) -> str:
    """Such as "a, b and c" or "a, b and 9 more"."""
    shown = items if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
