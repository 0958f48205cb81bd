"""Writes the example's two tables from `s109` in the R package pscl, as Debian ships it. R is not needed.

data/example/README.md has the commands.
"""

import sys
import warnings
import zlib
from pathlib import Path
from typing import Any

import pandas as pd
import rdata

from spherefa_core.paths import app_folder


def read_lazy_data(folder: Path, name: str) -> Any:
    """An installed package keeps its data sets in Rdata.rdb, and where each one starts in Rdata.rdx."""
    index = rdata.read_rds(folder / "Rdata.rdx")
    start, length = index["variables"][name]
    packed = (folder / "Rdata.rdb").read_bytes()[start : start + length]
    # Four bytes give the unpacked length.
    return rdata.conversion.convert(rdata.parser.parse_data(zlib.decompress(packed[4:])))


def export(folder: Path, target: Path) -> None:
    with warnings.catch_warnings(action="ignore"):
        senate = read_lazy_data(folder, "s109")
    people, held = senate["legis.data"], senate["vote.data"].reset_index(drop=True)
    numbers = range(1, len(held) + 1)
    members = pd.DataFrame(
        {
            "icpsr": people["icpsrLegis"].astype(int),
            "name": people.index.str.replace(r" \(.*", "", regex=True),
            "party": people["party"].map({"D": "Democrat", "R": "Republican", "Indep": "Independent"}),
            "state": people["state"],
            "state_icpsr": people["icpsrState"].astype(int),
        }
    )
    votes = pd.DataFrame(senate["votes"].to_numpy().astype(int), index=people.index, columns=numbers)
    members.join(votes).to_csv(target / "votes.csv", index=False, lineterminator="\n")
    pd.DataFrame(
        {
            "rollnumber": numbers,
            "date": pd.to_datetime(held["date"], unit="D"),
            "session": held["session"],
            "clerk_rollnumber": held["number"],
            "bill_number": held["bill"].astype("str").replace("n/a", ""),
            "vote_question": held["question"],
            "vote_result": held["result"],
        }
    ).to_csv(target / "rollcalls.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    export(Path(sys.argv[1]), app_folder() / "data" / "example")
