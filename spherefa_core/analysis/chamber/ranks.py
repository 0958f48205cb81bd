"""Left-right order on the circle against that on the line."""

import numpy as np
import pandas as pd

from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.estimates import SEAM_SHARE, seam_shares
from spherefa_core.errors import InputError
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS, ROLL_CALL_COLUMNS, RollCalls

_SUFFIXES = ("", "_low", "_high")


def rank_moves(circle: pd.DataFrame, line: pd.DataFrame) -> pd.DataFrame:
    """Median ranks and their intervals from two tables like `Fit.legislators`, the biggest move first.

    `move` is positive for someone whom the circle puts further right. The index is kept, so it
    gives each legislator's row in the votes.
    """
    if circle["id"].to_list() != line["id"].to_list():
        raise InputError("The two fits are of different legislators. Fit the same votes on both.")
    moves = circle[list(LEGISLATOR_COLUMNS)].copy()
    for suffix in _SUFFIXES:
        moves[f"circle_rank{suffix}"] = circle[f"rank{suffix}"]
    mirrored = are_mirrored(circle, line)
    for suffix, opposite in zip(_SUFFIXES, ("", "_high", "_low"), strict=True):
        ranks = len(line) + 1 - line[f"rank{opposite}"] if mirrored else line[f"rank{suffix}"]
        moves[f"line_rank{suffix}"] = ranks.to_numpy()
    moves["move"] = moves["circle_rank"] - moves["line_rank"]
    return moves.sort_values("move", key=np.abs, ascending=False, kind="stable")


def are_mirrored(circle: pd.DataFrame, line: pd.DataFrame) -> bool:
    """Left and right are a convention, which two fits with different anchors need not share."""
    return bool(np.cov(circle["rank"], line["rank"])[0, 1] < 0)


def rank_correlation(moves: pd.DataFrame) -> float:
    return float(moves["circle_rank"].corr(moves["line_rank"]))


def nokken_poole_ranks(data: RollCalls) -> pd.Series | None:
    """Ranks of Voteview's per-Congress score, spread over 1 to I if some lack it. None without scores."""
    if "nokken_poole_dim1" not in data.legislators:
        return None
    scores = pd.to_numeric(data.legislators["nokken_poole_dim1"], errors="coerce")
    if scores.count() < 2:
        return None
    return 1 + (scores.rank() - 1) * (len(scores) - 1) / (scores.count() - 1)


def extreme_chances(fit: Fit, *, mirrored: bool = False) -> pd.DataFrame:
    """Each legislator's posterior chance of being the leftmost, and the rightmost."""
    first, last = ((fit.ranks == rank).mean(axis=0) for rank in (1, fit.ranks.shape[1]))
    leftmost, rightmost = (last, first) if mirrored else (first, last)
    return fit.data.legislators[list(LEGISLATOR_COLUMNS)].assign(leftmost=leftmost, rightmost=rightmost)


def likeliest_extremes(circle: Fit, line: Fit, *, least: float = 0.01) -> pd.DataFrame:
    """Those whom either fit gives at least the chance `least` of holding an end."""
    on_circle = extreme_chances(circle)
    on_line = extreme_chances(line, mirrored=are_mirrored(circle.legislators, line.legislators))
    ends = []
    for end in ("leftmost", "rightmost"):
        table = on_circle[list(LEGISLATOR_COLUMNS)].assign(end=end, circle=on_circle[end], line=on_line[end])
        likely = table[table[["circle", "line"]].max(axis=1) >= least]
        ends.append(likely.sort_values(["circle", "line"], ascending=False))
    return pd.concat(ends, ignore_index=True)


def chance_left_of(fit: Fit, first: int, second: int) -> float:
    """The posterior chance that the legislator in row `first` lies to the left of the one in row `second`."""
    return float(np.mean(fit.ranks[:, first] < fit.ranks[:, second]))


def seam_straddlers(fit: Fit) -> pd.DataFrame:
    """Those whose draws fall on both sides of ±π, where a rank jumps from last to first.

    `share` is the share of their draws that lie across the seam from their mean.
    """
    shares = seam_shares(fit.positions) * fit.spec.space.is_round
    table = fit.data.legislators[list(LEGISLATOR_COLUMNS)].assign(share=shares)
    return table[table["share"] >= SEAM_SHARE].sort_values("share", ascending=False)


def telling_votes(circle: Fit, line: Fit, row: int) -> pd.DataFrame:
    """One legislator's votes that the circle explains better than the line, the largest gain first.

    `circle` and `line` are the chances of the vote as cast, and `gain` is the log of their ratio.
    """
    votes = circle.data.votes
    on_circle, on_line = circle.criteria.vote_chance[row], line.criteria.vote_chance[row]
    parties = circle.data.legislators["party"].to_numpy()
    colleagues = votes[(parties == parties[row]) & (np.arange(len(votes)) != row)]
    voting = (colleagues != 0).sum(axis=0)
    table = circle.data.roll_calls[list(ROLL_CALL_COLUMNS)].assign(
        vote=np.where(votes[row] > 0, "Yea", "Nay"),
        yeas=(votes > 0).sum(axis=0),
        nays=(votes < 0).sum(axis=0),
        party_agreeing=(colleagues == votes[row]).sum(axis=0) / np.where(voting > 0, voting, np.nan),
        circle=on_circle,
        line=on_line,
        gain=np.log(on_circle) - np.log(on_line),
    )
    return table[table["gain"] > 0].sort_values("gain", ascending=False)
