"""`RollCalls` in format 1, alone or as part of a posterior file."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spherefa_core.storage.formats import reading
from spherefa_core.storage.netcdf import Groups, decode_groups, encode_groups
from spherefa_core.votes.rollcalls import Removal, RollCalls, Truth

_LETTERS = "n.y"  # an absentee's nay, missing vote and yea
_DTYPES = {"text": "str", "number": "float64", "integer": "int64", "boolean": "bool"}


def encode_votes(data: RollCalls) -> bytes:
    return encode_groups({"observed_data": votes_group(data)}, {"data": describe_votes(data)})


def decode_votes(content: bytes, label: object) -> RollCalls:
    with reading(label):
        return rebuild_votes(*decode_groups(content, label))


def id_coordinates(data: RollCalls) -> dict[str, np.ndarray]:
    tables = {"legislator": data.legislators, "roll_call": data.roll_calls}
    return {name: table["id"].str.replace("\0", "").to_numpy(dtype=object) for name, table in tables.items()}


def votes_group(data: RollCalls) -> xr.Dataset:
    return xr.Dataset({"votes": (("legislator", "roll_call"), data.votes)}, coords=id_coordinates(data))


def describe_votes(data: RollCalls) -> dict[str, Any]:
    return {
        "name": data.name,
        "credit": data.credit,
        "origin": data.origin,
        "legislators": _describe_table(data.legislators),
        "roll_calls": _describe_table(data.roll_calls),
        "removed": [asdict(removal) for removal in data.removed],
        "warnings": data.warnings,
        "truth": asdict(data.truth) if data.truth else None,
        "absentees": _describe_absentees(data.absentees) if data.absentees else None,
    } | ({"divided_by": data.divided_by} if data.divided_by else {})


def rebuild_votes(groups: Groups, about: dict[str, Any]) -> RollCalls:
    described, truth = about["data"], about["data"]["truth"]
    roll_calls = _rebuild_table(described["roll_calls"])
    return RollCalls(
        groups["observed_data"]["votes"].to_numpy(),
        legislators=_rebuild_table(described["legislators"]),
        roll_calls=roll_calls,
        name=str(described["name"]),
        credit=str(described["credit"]),
        origin=dict(described["origin"]),
        removed=tuple(Removal(**removal) for removal in described["removed"]),
        warnings=tuple(map(str, described["warnings"])),
        truth=Truth(truth["geometry"], np.array(truth["positions"], dtype=float)) if truth else None,
        absentees=_rebuild_absentees(described.get("absentees"), roll_calls, str(described["name"])),
        divided_by=str(described.get("divided_by", "")),
    )


def _describe_absentees(absentees: RollCalls) -> dict[str, Any]:
    rows = ["".join(row) for row in np.array(list(_LETTERS))[absentees.votes + 1]]
    return {"legislators": _describe_table(absentees.legislators), "votes": rows}


def _rebuild_absentees(
    described: dict[str, Any] | None, roll_calls: pd.DataFrame, name: str
) -> RollCalls | None:
    if not described:
        return None
    votes = np.array([[_LETTERS.index(letter) - 1 for letter in row] for row in described["votes"]])
    return RollCalls(votes, _rebuild_table(described["legislators"]), roll_calls, name)


def _describe_table(table: pd.DataFrame) -> list[dict[str, Any]]:
    columns = []
    for name, column in table.items():
        kind = {"f": "number", "i": "integer", "u": "integer", "b": "boolean"}.get(column.dtype.kind, "text")
        if kind != "text" and column.hasnans:
            kind = "number"
        columns.append({"name": str(name), "type": kind, "values": column.astype(_DTYPES[kind]).to_list()})
    return columns


def _rebuild_table(columns: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame({c["name"]: pd.Series(c["values"], dtype=_DTYPES[c["type"]]) for c in columns})
