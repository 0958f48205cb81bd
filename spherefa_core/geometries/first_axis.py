"""Lets the votes choose the common frame's first axis, and where it is cut. The prior knows neither.

Points are unit vectors (legislator, K + 1), and axes are the columns of an orthogonal matrix. Longitude
runs from the first axis towards the second.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import unit_length, wrap

# On twenty Senates a sound axis made at most 2% more errors than the other, and an unsound one 7% or more.
_CLEARLY_MORE_ERRORS = 1.04
SHORTEST_CENTRE = 0.3  # a chamber that goes right round has no centre to pass through
_MOST_GAPS = 8
_SWINGS = np.linspace(-0.75, 0.75, 21)  # radians
_ABOUT_AS_GOOD = 0.01  # more errors, as a share


def ordering_errors(places: Array, votes: Sequence[Array]) -> Array:
    """The votes of each roll call that its best single cut gets wrong, with legislators in this order.

    `votes` has a matrix for each period, and `places` their rows one after the other.
    """
    errors = []
    for block, own in zip(votes, np.split(places, np.cumsum([len(each) for each in votes])), strict=False):
        leads = block[np.argsort(own)].cumsum(axis=0, dtype=np.int32)  # of the yeas, to the left of each cut
        right_less_wrong = np.abs(leads[-1] - 2 * leads).max(axis=0)
        errors.append((np.count_nonzero(block, axis=0) - right_less_wrong) // 2)
    return np.concatenate(errors)


def _surely_fewer(errors: Array, than: Array) -> bool:
    """By two standard errors over the roll calls, so that a small chamber's frame is not left to chance."""
    return bool(np.sum(than - errors) > 2 * np.linalg.norm(than - errors))


def longitudes(points: Array, axes: Array) -> Array:
    return np.arctan2(points @ axes[:, 1], points @ axes[:, 0])


def chosen_equator(points: Array, equator: Array, leaning: Array, votes: Sequence[Array]) -> Array:
    """The prior's equator, unless the chamber lies so near a pole that longitude is not left to right.

    The other is the great circle through the chamber's centre, roughly the way that `leaning` grows.
    """
    centre = points.mean(axis=0)
    if points.shape[1] == 2 or np.linalg.norm(centre) < SHORTEST_CENTRE:
        return equator
    around = linalg.null_space(centre[None])
    along = around @ ((leaning - leaning.mean()) @ points @ around)
    if not along.any():
        return equator
    other = unit_length(np.array([centre, along])).T
    own_errors, other_errors = (
        ordering_errors(longitudes(points, cut_where_nobody_sits(points[None], each, votes)), votes)
        for each in (equator, other)
    )
    much_worse = own_errors.sum() > _CLEARLY_MORE_ERRORS * other_errors.sum()
    if much_worse and _surely_fewer(other_errors, own_errors):
        return _swung_to_fewer_errors(points, other, votes)
    return equator


def _swung_to_fewer_errors(points: Array, equator: Array, votes: Sequence[Array]) -> Array:
    """Swings it about the chamber's centre, towards each higher axis in turn.

    The best swings are averaged, since the very best would jump from seed to seed.
    """
    higher = linalg.null_space(equator.T)
    centre, along = equator.T
    for towards in (higher @ np.linalg.svd(points @ higher, full_matrices=False).Vh.T).T:
        tried = np.outer(np.cos(_SWINGS), along) + np.outer(np.sin(_SWINGS), towards)
        orders = (longitudes(points, np.column_stack([centre, each])) for each in tried)
        errors = np.array([ordering_errors(places, votes).sum() for places in orders])
        along = unit_length(np.exp((errors.min() - errors) / (1 + _ABOUT_AS_GOOD * errors.min())) @ tried)
    return np.column_stack([centre, along])


def cut_where_nobody_sits(draws: Array, equator: Array, votes: Sequence[Array]) -> Array:
    """The equator, turned along itself if another wide gap surely gives the votes a better order.

    Width alone would not do: the widest gap may lie between the parties' moderates. Within its gap the
    seam is moved only if draws fall across it.
    """
    drawn, places = longitudes(draws, equator), longitudes(draws.mean(axis=0), equator)
    ordered = np.sort(places)
    widths = np.diff(ordered, append=ordered[0] + 2 * np.pi)  # the last gap holds the seam
    others = [gap for gap in np.argsort(-widths)[:_MOST_GAPS] if widths[gap] > widths[-1] / 2]
    turns = ordered + widths / 2 - np.pi
    errors = {gap: ordering_errors(wrap(places - turns[gap]), votes) for gap in (-1, *others)}
    better = [gap for gap in others if _surely_fewer(errors[gap], errors[-1])]
    gap = min(better, key=lambda gap: errors[gap].sum(), default=-1)
    if gap == -1 and _share_across(drawn, places, 0) <= _share_across(drawn, places, turns[gap]):
        return equator
    cos, sin = np.cos(turns[gap]), np.sin(turns[gap])
    return equator @ np.array([[cos, -sin], [sin, cos]])


def _share_across(drawn: Array, places: Array, turn: float) -> float:
    """Of the draws, with the seam turned this far. Less than one in a hundred counts as none."""
    across = np.abs(wrap(places - turn) + wrap(drawn - places)) > np.pi
    return max(float(across.any(axis=1).mean()), 0.01)
