"""Takes legislators or roll calls out of the votes, and records each with its reason."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted
from spherefa_core.votes.rollcalls import Removal, RollCalls


def drop(
    data: RollCalls, kind: str, marked: Array, reasons: str | list[str] | Array, cause: str, remedy: str
) -> RollCalls:
    """Without the marked legislators or roll calls. Losing most of them is a warning, and all an error."""
    if not marked.any():
        return data
    if marked.all():
        raise InputError(f"{cause} removes every {kind} of {data.name}. {remedy}")
    of_people = kind == "legislator"
    table = data.legislators if of_people else data.roll_calls
    reasons = np.broadcast_to(np.asarray(reasons, dtype=object), marked.shape)[marked]
    gone = table[marked]
    removed = [
        Removal(kind, *entry)
        for entry in zip(gone["id"], removal_labels(gone, of_people), map(str, reasons), strict=True)
    ]
    warnings = (
        [f"{cause} removes {len(gone):,} of {counted(len(table), kind)}. {remedy}"]
        if marked.mean() > 0.5
        else []
    )
    return replace(
        data,
        votes=data.votes[~marked] if of_people else data.votes[:, ~marked],
        legislators=table[~marked] if of_people else data.legislators,
        roll_calls=data.roll_calls if of_people else table[~marked],
        removed=(*data.removed, *removed),
        warnings=(*data.warnings, *warnings),
    )


def removal_labels(table: pd.DataFrame, of_people: bool) -> list[str]:
    if of_people:
        details = [", ".join(filter(None, pair)) for pair in zip(table["party"], table["state"], strict=True)]
        return [
            f"{name} ({detail})" if detail else name
            for name, detail in zip(table["name"], details, strict=True)
        ]
    parts = zip(table["id"], table["date"], table["bill"], table["description"], strict=True)
    return [", ".join(filter(None, texts)) or f"Roll call {number}" for number, *texts in parts]
