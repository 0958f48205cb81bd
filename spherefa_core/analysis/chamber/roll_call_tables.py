"""Tables about roll calls: finding one, who voted how, and the ends against the middle."""

import math

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.cuts import vote_chances
from spherefa_core.analysis.fit import Fit
from spherefa_core.arrays import Array
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS, ROLL_CALL_COLUMNS, RollCalls

VOTE_WORDS = np.array(["No vote", "Yea", "Nay"])  # indexed by the vote: 0, 1, -1
_SEARCHED_COLUMNS = (*ROLL_CALL_COLUMNS, "question", "result", "clerk_rollnumber")


def tallies(data: RollCalls) -> pd.DataFrame:
    counts = {"yeas": (data.votes > 0).sum(axis=0), "nays": (data.votes < 0).sum(axis=0)}
    return data.roll_calls[list(ROLL_CALL_COLUMNS)].assign(**counts)


def roll_call_table(fit: Fit) -> pd.DataFrame:
    """Every roll call with its tally and, once the fit has ended, how many votes it mispredicts."""
    if fit.provisional:
        return tallies(fit.data)
    return tallies(fit.data).assign(mispredicted=(fit.criteria.vote_chance <= 0.5).sum(axis=0))


def search_roll_calls(data: RollCalls, query: str) -> Array:
    """Marks the roll calls that have every word of the query in their id, date, bill or wording.

    Case and dots do not matter, nor do spaces in a bill's number: "H.R. 1628" finds HR1628.
    """
    columns = data.roll_calls[[name for name in _SEARCHED_COLUMNS if name in data.roll_calls]]
    texts = [
        " ".join([*map(str, row), bill.replace(" ", "")]).casefold().replace(".", "")
        for row, bill in zip(columns.to_numpy(), data.roll_calls["bill"], strict=True)
    ]
    words = query.casefold().replace(".", "").split()
    return np.array([all(word in text for word in words) for text in texts], dtype=bool)


def ballots(fit: Fit, roll_call: int) -> pd.DataFrame:
    """How each legislator voted, and the chance that the fit gives to that vote."""
    chance = vote_chances(fit, np.arange(len(fit.data.votes)), np.array([roll_call]))
    return fit.data.legislators[list(LEGISLATOR_COLUMNS)].assign(
        vote=VOTE_WORDS[fit.data.votes[:, roll_call]], chance=chance, mispredicted=chance <= 0.5
    )


def ends_against_middle(fit: Fit) -> pd.DataFrame:
    """The roll calls on which both ends of the ranking voted against a bloc that spans its middle.

    `errors_saved` is how many fewer votes two cuts of the ranking misclassify than the best single
    cut. It must be 2% of the chamber, or three votes. `left_end` and `right_end` count those outside
    the bloc who voted against it.
    """
    order = np.lexsort((fit.legislators["dim1"], fit.legislators["rank"]))
    votes = fit.data.votes[order].astype(np.int32)
    size, middle = len(votes), len(votes) // 2
    found = []
    for side in (1, -1):
        # Someone inside the bloc scores 1 by voting with it and -1 by voting against it.
        score = np.concatenate([np.zeros_like(votes[:1]), np.cumsum(side * votes, axis=0)])
        start, stop = score[: middle + 1].argmin(axis=0), middle + 1 + score[middle + 1 :].argmax(axis=0)
        two_cuts = score[middle + 1 :].max(axis=0) - score[: middle + 1].min(axis=0)
        one_cut = np.maximum(score.max(axis=0), score[-1] - score.min(axis=0))
        against, place = votes == -side, np.arange(size)[:, None]
        found.append(
            tallies(fit.data).assign(
                ends_voted=VOTE_WORDS[-side],
                left_end=(against & (place < start)).sum(axis=0),
                right_end=(against & (place >= stop)).sum(axis=0),
                errors_saved=two_cuts - one_cut,
            )
        )
    table = pd.concat(found).sort_values("errors_saved", ascending=False, kind="stable")
    return table[~table.index.duplicated() & (table["errors_saved"] >= min(3, math.ceil(0.02 * size)))]
