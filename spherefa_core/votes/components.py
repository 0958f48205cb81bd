"""The principal components of a vote matrix, of any size."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import orthogonal_procrustes
from scipy.sparse import linalg

from spherefa_core.arrays import Array

_LARGEST_DENSE = 800


def leading_components(centred: Array, count: int) -> Array:
    """(legislator, component), orthonormal. Columns of zeros stand for those that the matrix lacks."""
    if min(centred.shape) <= _LARGEST_DENSE and len(centred) > _LARGEST_DENSE:
        found = np.linalg.svd(centred, full_matrices=False).U
    elif len(centred) <= _LARGEST_DENSE:
        found = np.linalg.eigh(centred @ centred.T).eigenvectors[:, ::-1]
    else:
        # Lanczos. A whole decomposition would take minutes, and several times the matrix's memory.
        start = np.random.default_rng(0).standard_normal(min(centred.shape)).astype(centred.dtype)
        found = linalg.svds(centred, count, tol=1e-3, v0=start, return_singular_vectors="u")[0][:, ::-1]
    return np.pad(found[:, :count], ((0, 0), (0, max(0, count - found.shape[1])))).astype(np.float64)


def cast_components(votes: Array, count: int) -> Array:
    """Of the votes cast, each less its roll call's mean."""
    cast = votes != 0
    means = (votes.sum(axis=0) / np.maximum(cast.sum(axis=0), 1)).astype(np.float32)
    return leading_components((votes - means).astype(np.float32) * cast, count)


def laid_in_line(layouts: Sequence[Array], members: Sequence[Array], *, shift: bool = True) -> Array:
    """The periods' layouts, stacked, each turned onto the earlier ones by the `members` whom they share."""
    size, laid = max(rows.max() for rows in members) + 1, []
    totals, counts = np.zeros((size, layouts[0].shape[1])), np.zeros((size, 1))
    for layout, rows in zip(layouts, members, strict=True):
        if (known := counts[rows, 0] > 0).any():
            own, target = layout[known], totals[rows[known]] / counts[rows[known]]
            centres = (own.mean(axis=0), target.mean(axis=0)) if shift and len(own) > 1 else (0.0, 0.0)
            turn = orthogonal_procrustes(own - centres[0], target - centres[1])[0]
            layout = (layout - centres[0]) @ turn + centres[1]
        totals[rows] += layout
        counts[rows] += 1
        laid.append(layout)
    return np.vstack(laid)
