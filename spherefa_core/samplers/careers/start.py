"""A first position for each seat, with all periods facing the same way."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import unit_length
from spherefa_core.samplers.careers.links import Links
from spherefa_core.votes.components import laid_in_line

_NOISE = 0.08


def linked_layout(layouts: list[Array], links: Links, on_sphere: bool, rng: np.random.Generator) -> Array:
    """Everyone is near their mean over the periods' own layouts.

    One period's votes may fold a party or misplace a member, and a whole career's seldom do.
    """
    laid = laid_in_line(layouts, links.seating.members, shift=not on_sphere)
    means = np.transpose([links.by_career(own) for own in laid.T]) / np.bincount(links.career)[:, None]
    means += _NOISE * rng.standard_normal(means.shape)
    points = means[links.career] + _NOISE * rng.standard_normal((links.size, means.shape[1]))
    return unit_length(points) if on_sphere else points - points.mean(axis=0)
