"""The spherical von Mises (SvM) distribution: φ1 ~ vonMises(0, w1) and 2φk ~ vonMises(0, wk)."""

import numpy as np
from scipy import special

from spherefa_core.arrays import Array


def axis_precisions(precision: Array | float, dim: int) -> Array:
    """The model's precisions (w, 4w, …, K²w), along a new last axis."""
    return np.asarray(precision, dtype=np.float64)[..., None] * np.arange(1, dim + 1) ** 2


def _frequencies(dim: int) -> Array:
    return np.minimum(np.arange(1, dim + 1), 2)


def draw_svm(precisions: Array, size: int, rng: np.random.Generator) -> Array:
    """`size` rows of angles. `precisions` has one entry an axis, or one such row a draw."""
    dim = np.shape(precisions)[-1]
    return rng.vonmises(0.0, precisions, size=(size, dim)) / _frequencies(dim)


def svm_log_density(angles: Array, precisions: Array) -> Array:
    """The log density of the angles."""
    frequencies = _frequencies(angles.shape[-1])
    log_normaliser = np.log(2 * np.pi * special.i0e(precisions) / frequencies)
    return np.sum(precisions * (np.cos(frequencies * angles) - 1) - log_normaliser, axis=-1)


def svm_log_surface_density(angles: Array, precisions: Array) -> Array:
    """The log density per unit of the sphere's area."""
    log_area_element = np.sum(np.arange(angles.shape[-1])[1:] * np.log(np.cos(angles[..., 1:])), axis=-1)
    return svm_log_density(angles, precisions) - log_area_element
