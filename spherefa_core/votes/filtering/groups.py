"""Finds groups of legislators whom the votes cannot place against one another."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.text import listed, quoted
from spherefa_core.votes.rollcalls import MISSING, RollCalls

# Groups count as apart if taking out this many roll calls or legislators would leave them nothing in common.
FEW_LINKS = 5


def voting_groups(data: RollCalls) -> list[Array]:
    """The rows of each group that shares no roll call with the others, or very few. The largest is first.

    A chamber that votes together is one group. Those who cast no vote are in none.
    """
    cast = data.votes != MISSING
    groups = _divide(cast, np.flatnonzero(cast.any(axis=1)))
    return sorted(groups, key=lambda rows: (-len(rows), rows[0]))


def representative(data: RollCalls, rows: Array) -> int:
    """The row of a typical member, by whom a group is named and chosen. The busiest may belong to two."""
    order = np.argsort(np.count_nonzero(data.votes[rows], axis=1), kind="stable")
    return int(rows[order[len(rows) // 2]])


def groups_warning(data: RollCalls) -> str:
    """Says which groups cannot be compared. Empty if the chamber is one group."""
    groups = voting_groups(data)
    if len(groups) < 2:
        return ""
    members = data.legislators.iloc[[representative(data, rows) for rows in groups]]
    sizes = [f"{len(rows):,} with {quoted(name)}" for rows, name in zip(groups, members["name"], strict=True)]
    shared = np.sum([data.votes[rows].any(axis=0) for rows in groups], axis=0).max() > 1
    link = "are joined by very few roll calls or members" if shared else "share no roll call"
    return (
        f"{'Two' if len(groups) == 2 else len(groups)} groups of legislators {link} ({listed(sizes, 4)}), "
        "so the votes cannot place one against the other, and ranks across groups mean nothing. Keep one "
        f'group, by naming a member of it (--group "{members["id"].iloc[0]}").'
    )


def _divide(cast: Array, rows: Array) -> list[Array]:
    groups, pending = [], [rows] if len(rows) else []
    while pending:
        rows = pending.pop()
        own = cast[rows]
        labels = _parts(own[:, own.any(axis=0)])
        if labels.min() == labels.max():
            groups.append(rows)
        else:
            pending += [rows[labels == label] for label in np.unique(labels)]
    return groups


def _parts(cast: Array) -> Array:
    """A label for each row. Every row and column has a vote."""
    size = len(cast)
    regulars = cast[3 * cast.sum(axis=1) > 2 * cast.shape[1]]
    if min(cast.shape) < 2 or (len(regulars) and regulars.sum(axis=0).min() > min(FEW_LINKS, size / 3)):
        return np.zeros(size, int)
    from scipy import sparse

    links = sparse.csr_array(cast)
    graph = sparse.block_array([[None, links], [sparse.csr_array(links.shape[::-1], dtype=bool), None]])
    count, labels = sparse.csgraph.connected_components(graph, directed=False)
    return labels[:size] if count > 1 or min(cast.shape) < 4 else _weakly_joined(cast).astype(int)


def _weakly_joined(cast: Array) -> Array:
    """One side of the sparsest cut (Dhillon 2001), if very few roll calls or legislators span it."""
    from scipy import sparse
    from scipy.sparse.linalg import LinearOperator, eigsh

    links, size = sparse.csr_array(cast).astype(np.float32), len(cast)
    votes, voters = cast.sum(axis=1), cast.sum(axis=0)
    root = np.sqrt(votes)

    def walk(vector: Array) -> Array:
        return links @ (links.T @ (vector / root) / voters) / root - root * (root @ vector) / votes.sum()

    # The identity is added so that a complete table, whose walk is zero, gives the solver something to find.
    operator = LinearOperator((size, size), lambda vector: walk(vector) + vector, dtype=float)
    places = eigsh(operator, 1, v0=np.cos(np.arange(size)), tol=1e-5)[1][:, 0] / root
    order = np.argsort(places)
    # Each roll call goes with most of its voters, and the votes of the rest cross the cut.
    inside, best, side = np.zeros(len(voters), int), np.inf, np.zeros(size, bool)
    for count, row in enumerate(order[:-1], 1):
        inside += cast[row]
        crossing = np.minimum(inside, voters - inside).sum() / min(inside.sum(), (voters - inside).sum())
        if crossing < best:
            best, side = crossing, places <= places[order[count - 1]]
    held = 2 * cast[side].sum(axis=0) > voters
    # The largest matching is as large as the smallest set that touches every crossing vote (König).
    spanning = sparse.csgraph.maximum_bipartite_matching(sparse.csr_array(cast & (side[:, None] != held)))
    smallest = min(side.sum(), (~side).sum(), held.sum(), (~held).sum())
    return side & ((spanning >= 0).sum() <= min(FEW_LINKS, smallest / 3))
