"""Joins tables of members or of roll calls to the votes that they describe."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.layouts import roles
from spherefa_core.votes.layouts.sheet import PRESIDENT, Sheet, column_frame
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import Table, fold
from spherefa_core.votes.understanding import Understanding

_SIDES = {
    "legislators": (("legislator", "name"), roles.LEGISLATOR_ROLES, "legislator"),
    "roll_calls": (("roll_call",), roles.ROLL_CALL_ROLES, "roll call"),
}


def describes(table: Table, options: ReadOptions) -> tuple[str, pd.DataFrame] | None:
    """Whether the table lists "legislators" or "roll_calls", and its columns by role."""
    columns = table.columns(header=True)[:200]
    chosen = roles.chosen_roles(
        columns, {key: role for key, role in options.columns.items() if not key.isdigit()}
    )
    readings = {
        side: roles.assign(columns, own + roles.SHARED_ROLES, chosen) for side, (_, own, _) in _SIDES.items()
    }
    side = max(readings, key=lambda side: len(readings[side]))
    assigned = readings[side]
    if len(assigned) < 2 or not assigned.keys() & set(_SIDES[side][0]):
        return None
    frame = column_frame(assigned, len(table.cells) - 1)
    # Voteview has the text of older roll calls in a second column.
    for column in columns:
        if "description" in assigned and roles.heading_key(column.heading) == "dtldesc":
            frame["description"] = frame["description"].where(frame["description"] != "", column.texts)
    return side, frame


def add_details(sheet: Sheet, tables: list[Table], options: ReadOptions, found: Understanding) -> Sheet:
    described = {table: describes(table, options) for table in tables}
    if unused := [table.name for table, details in described.items() if details is None]:
        found.warnings.append(
            f"Not used, as no votes, legislators or roll calls were found there: {listed(unused)}."
        )
    for side in _SIDES:
        frames = {
            table.name: details[1] for table, details in described.items() if details and details[0] == side
        }
        if frames:
            joined = _join(
                getattr(sheet, side),
                pd.concat(frames.values(), ignore_index=True).fillna(""),
                side,
                listed(list(frames), 3),
                found,
            )
            sheet = replace(sheet, **{side: joined})
    return sheet


def _join(
    labels: pd.DataFrame, details: pd.DataFrame, side: str, name: str, found: Understanding
) -> pd.DataFrame:
    keys, _, kind = _SIDES[side]
    for role in roles.SHARED_ROLES:
        if role in labels and role in details:
            wanted = {*labels[role].map(fold), PRESIDENT, ""}
            details = details[details[role].map(fold).isin(wanted)]
    # The votes may call a legislator by what the other table has as id or as name.
    pairs = [(own, other) for own in keys if own in labels for other in keys if other in details]
    also = [
        role
        for role in ("congress", "chamber", "session")
        if side == "roll_calls" and role in labels and role in details
    ]
    candidates = [
        (_keys(labels, [own, *also]), _keys(details, [other, *also]), own, other) for own, other in pairs
    ]
    best = max(candidates, key=lambda candidate: candidate[0].isin(candidate[1]).sum(), default=None)
    if best is None or not best[0].isin(best[1]).any():
        raise InputError(
            f"{name} has none of the {kind}s in the votes. Give files that belong together, or leave it out."
        )
    ours, theirs, own, other = best
    lookup = details.set_axis(theirs)[~theirs.duplicated(keep="last")]
    matched = lookup.reindex(ours).reset_index(drop=True).fillna("")
    if not (known := ours.isin(theirs)).all():
        found.warnings.append(
            f"{name} lacks {counted(int((~known).sum()), kind)} of those in the votes, such as "
            f"{quoted(labels[own][np.argmin(known)])}. Check that the files are complete and of the same "
            "date."
        )
    if side == "roll_calls" and (absent := int((~lookup.index.isin(ours)).sum())):
        found.warnings.append(
            f"{name} lists {counted(absent, kind)} with no votes. Check that the votes are complete."
        )
    found.notes.append(f"{name} describes the {kind}s.")
    if own != other:
        labels = labels.rename(columns={own: other}) if other not in labels else labels
    merged = labels.copy()
    for role in matched:
        # A president is listed under the chamber he "votes" in, and marked only among the members.
        first, second = (matched, labels) if role == "chamber" else (labels, matched)
        merged[role] = first[role].where(first[role] != "", second[role]) if role in labels else matched[role]
    return merged


def _keys(frame: pd.DataFrame, key: list[str]) -> pd.Index:
    # A spreadsheet may have dropped leading zeros in one file only.
    ids = frame[key[0]].astype("str").str.replace(r"^0+(?=\d+$)", "", regex=True)
    return pd.Index(
        ["|".join(texts).casefold() for texts in zip(ids, *(frame[role] for role in key[1:]), strict=True)],
        dtype=object,
    )
