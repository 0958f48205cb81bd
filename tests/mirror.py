"""A copy of Voteview's site with generated votes, for tests that must run without the real files."""

import numpy as np
import pandas as pd

from spherefa_core import simulate

SENATORS, ROLL_CALLS = 20, 60
CONGRESSES = (102, 115, 116)  # the 102nd has no file of roll calls
PRESIDENT = 99912


def write_mirror(folder):
    for congress in CONGRESSES:
        for kind, table in _tables(congress).items():
            if (congress, kind) != (102, "rollcalls"):
                (folder / kind).mkdir(parents=True, exist_ok=True)
                table.insert(0, "congress", congress)
                table.to_csv(folder / kind / f"S{congress}_{kind}.csv", index=False)
    return folder


def generated_votes(congress):
    return simulate("horseshoe", legislators=SENATORS, roll_calls=ROLL_CALLS, missing=0.03, seed=congress)


def _tables(congress):
    data, ids, numbers = generated_votes(congress), 50001 + np.arange(SENATORS), 1 + np.arange(ROLL_CALLS)
    on_right = data.truth.positions[:, 0] > 0
    members = {
        "chamber": ["President", *["Senate"] * SENATORS],
        "icpsr": [PRESIDENT, *ids],
        "state_icpsr": [99, *[41] * SENATORS],
        "state_abbrev": ["USA", *["AL"] * SENATORS],
        "party_code": [200, *np.where(on_right, 200, 100)],
        "bioname": ["PRESIDENT, Simulated", *(f"SENATOR{n}, Simulated" for n in range(1, SENATORS + 1))],
        "nokken_poole_dim1": [np.nan, *np.round(data.truth.positions[:, 0] / np.pi, 3)],
    }
    codes = np.vstack([np.ones(ROLL_CALLS, int), np.array([6, 9, 1])[data.votes + 1]])
    votes = {
        "chamber": "Senate",
        "rollnumber": np.repeat(numbers, SENATORS + 1),
        "icpsr": np.tile(members["icpsr"], ROLL_CALLS),
        "cast_code": codes.T.ravel(),
    }
    roll_calls = {
        "chamber": "Senate",
        "rollnumber": numbers,
        "date": pd.date_range(f"{1787 + 2 * congress}-01-10", periods=ROLL_CALLS, freq="7D"),
        "bill_number": [f"S{number}" for number in numbers],
        "vote_desc": [f"Simulated motion {number}" for number in numbers],
    }
    tables = {"members": members, "votes": votes, "rollcalls": roll_calls}
    return {kind: pd.DataFrame(columns) for kind, columns in tables.items()}
