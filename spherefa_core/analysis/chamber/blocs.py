"""An order for legislators and roll calls in which blocs show, before any model is fitted."""

import numpy as np

from spherefa_core.arrays import Array


def bloc_order(votes: Array) -> tuple[Array, Array]:
    """Legislators along the first principal component; roll calls by which end votes yea, then by size."""
    cast = (votes != 0).astype(np.float32)
    means = votes.sum(axis=0) / np.maximum(1, cast.sum(axis=0))
    centred = ((votes - means) * cast).astype(np.float32)
    loadings = _first_loadings(centred)
    # Regressing on the votes cast keeps a part-time member with their bloc, not in the middle.
    scores = centred @ loadings / np.maximum(cast @ loadings**2, 1e-9)
    if scores[np.abs(scores).argmax()] < 0:
        scores, loadings = -scores, -loadings
    from_the_top = loadings < 0
    return np.argsort(scores, kind="stable"), np.lexsort(
        (cast.sum(axis=0), np.where(from_the_top, means, -means), ~from_the_top)
    )


def _first_loadings(centred: Array) -> Array:
    if len(centred) <= centred.shape[1]:
        return np.linalg.eigh(centred @ centred.T)[1][:, -1] @ centred
    return np.linalg.eigh(centred.T @ centred)[1][:, -1]
