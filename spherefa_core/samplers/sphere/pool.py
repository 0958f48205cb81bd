"""Scores one pool of candidate roll calls against the votes of all roll calls at once.

At given ideal points a candidate's chances do not depend on which roll call it stands for, so the
log-likelihoods of all pairs are one matrix product.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.sphere.chain_state import vote_logliks


def pool_logliks(votes: Array, ideal_points: Array, yeas: Array, nays: Array, kappas: Array) -> Array:
    """(2, roll call, candidate): as the candidates are, and with their yea and nay points exchanged."""
    ayes = np.ones((len(ideal_points), len(kappas)), dtype=np.int8)
    of_yea, of_nay = (vote_logliks(side, ideal_points, yeas, nays, kappas) for side in (ayes, -ayes))
    signs = votes.T.astype(np.float32)
    logliks = np.empty((2, len(signs), len(kappas)), dtype=np.float32)
    np.matmul(np.abs(signs), 0.5 * (of_yea + of_nay), out=logliks[0])
    tilt = signs @ (0.5 * (of_yea - of_nay))
    np.subtract(logliks[0], tilt, out=logliks[1])
    logliks[0] += tilt
    return logliks


def to_weights(log_weights: Array, peak: Array) -> Array:
    """exp(log_weights - peak), in place. The floor avoids subnormal numbers, which are very slow."""
    log_weights -= peak
    return np.exp(np.maximum(log_weights, -40, out=log_weights), out=log_weights)
