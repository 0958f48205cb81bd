"""Recognises the two rows of someone who changed party."""

import numpy as np

from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.table import fold


def switchers(data: RollCalls) -> dict[int, int]:
    """For each lesser row of a party switcher, the row with most of their votes.

    Two rows are one person if name and state agree, the party differs and they never vote together.
    """
    people = data.legislators
    person = people["name"].map(fold).str.partition(" (")[0] + "|" + people["state"]
    if "bioguide" in people:
        person = people["bioguide"].where(people["bioguide"] != "", person)
    mains = {}
    for rows in person.groupby(person).indices.values():
        main, *others = sorted(rows, key=lambda row: -np.count_nonzero(data.votes[row]))
        voted = data.votes[main] != 0
        for row in others:
            if people["party"][row] != people["party"][main] and not data.votes[row, voted].any():
                voted = voted | (data.votes[row] != 0)
                mains[int(row)] = int(main)
    return mains
