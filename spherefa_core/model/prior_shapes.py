"""The SvM and von Mises-Fisher priors on the ordinary sphere S², to be looked at. Points are two angles."""

import numpy as np
from scipy import special

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.model.shared_noise import normal_scores, polar_angles, von_mises_angles

CLOUD_DRAWS = 2**9


def svm_cloud(first: float, second: float, size: int = CLOUD_DRAWS) -> Array:
    scores = normal_scores(2, size)
    return np.stack([von_mises_angles(scores[0], first), von_mises_angles(scores[1], second) / 2], axis=-1)


def vmf_cloud(precision: float, size: int = CLOUD_DRAWS) -> Array:
    scores = normal_scores(2, size)
    arc, bearing = polar_angles(scores[0], precision, 2), 2 * np.pi * special.ndtr(scores[1])
    vectors = [np.cos(arc), np.sin(arc) * np.cos(bearing), np.sin(arc) * np.sin(bearing)]
    return to_angles(np.stack(vectors, axis=-1))


def vmf_log_surface_density(angles: Array, precision: float) -> Array:
    """The log density per unit of area, about the point whose angles are both 0."""
    log_normaliser = np.log(4 * np.pi * special.exprel(-2 * precision))
    return precision * (to_vectors(angles)[..., 0] - 1) - log_normaliser


def central_reach(angles: Array, share: float = 0.95) -> Array:
    """How many degrees either side of 0 hold `share` of the draws, on each axis."""
    return np.degrees(np.quantile(np.abs(angles), share, axis=0))
