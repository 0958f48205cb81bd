"""Finds roll calls by the words in their text."""

import re

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.table import fold

_NOT_SEARCHED = ("session", "time")


def search_roll_calls(data: RollCalls, query: str) -> Array:
    """Marks the roll calls that have every word of the query in their id, date, bill or other text.

    A word may be the start of a longer one: "tax" finds taxes, but "war" does not find Howard. Case, accents
    and dots do not matter, nor do spaces in a bill's number: "H.R. 1628" finds HR1628.
    """
    table = data.roll_calls.drop(columns=list(_NOT_SEARCHED), errors="ignore").select_dtypes(exclude="number")
    texts = [
        fold(" ".join([*map(str, row), bill.replace(" ", "")]))
        for row, bill in zip(table.to_numpy(), table["bill"], strict=True)
    ]
    texts = [f"{text.replace('.', '')} {text.replace('.', ' ')}" for text in texts]
    # Scripts without capitals, such as Chinese, may not set their words apart.
    patterns = [
        re.compile((r"(?<![^\W\d_])" if word[0].islower() else "") + re.escape(word))
        for word in fold(query).replace(".", "").split()
    ]
    return np.array([all(pattern.search(text) for pattern in patterns) for text in texts], dtype=bool)
