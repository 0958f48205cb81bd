"""The spherical model's likelihood. Points are unit vectors, one a row."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import geodesic_distance
from spherefa_core.model.link import log_yea_probability


def preferences(legislators: Array, yea_points: Array, nay_points: Array) -> Array:
    """e = ρ(ζ, β)² - ρ(ψ, β)² for each legislator β (rows) and roll call (columns)."""
    ideal_points = legislators[:, None, :]
    return geodesic_distance(ideal_points, nay_points) ** 2 - geodesic_distance(ideal_points, yea_points) ** 2


def cell_logliks(
    votes: Array, legislators: Array, yea_points: Array, nay_points: Array, kappa: Array
) -> Array:
    """The log chance of each vote (1 yea, -1 nay), and 0 where it is missing (0)."""
    for_own_side = votes * preferences(legislators, yea_points, nay_points)
    return np.where(votes != 0, log_yea_probability(for_own_side, kappa), 0.0)
