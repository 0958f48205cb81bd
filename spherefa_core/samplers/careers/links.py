"""The steps that link a legislator's positions, and Gaussians along whole careers.

A step across g periods has the log density -η |difference|² / 2g, but for a constant. In flat space that is
a normal step, and between unit vectors a von Mises-Fisher one. Points are (seat, axis).
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import lapack

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.kernels import step_costs

if TYPE_CHECKING:  # the samplers are compiled before pandas is installed
    from spherefa_core.votes.seating import Seating


class Links:
    def __init__(self, seating: "Seating") -> None:
        self.seating, self.size = seating, len(seating.legislator)
        self.earlier, self.later = seating.steps
        self.weights = 1 / (seating.period[self.later] - seating.period[self.earlier])
        self.career = np.unique(seating.legislator, return_inverse=True)[1]
        self.careers = int(self.career.max()) + 1
        self.first = np.setdiff1d(np.arange(self.size), self.later)
        # For each seat: its two neighbours in its career and their weights, which are 0 where there is none.
        self.neighbours, self.pulls = np.tile(np.arange(self.size), (2, 1)), np.zeros((2, self.size))
        for side, (own, other) in enumerate([(self.later, self.earlier), (self.earlier, self.later)]):
            self.neighbours[side, own], self.pulls[side, own] = other, self.weights

    def costs(self, points: Array) -> Array:
        """Of the step that leads to each seat."""
        return step_costs(np.ascontiguousarray(points, dtype=np.float64), self.neighbours[0], self.pulls[0])

    def cost_gradient(self, points: Array) -> Array:
        return np.sum(self.pulls[..., None] * (points - points[self.neighbours]), axis=0)

    def by_career(self, values: Array) -> Array:
        return np.bincount(self.career, values, self.careers)

    def log_normaliser(self, of_step: Callable[[Array], Array]) -> Callable[[Array], Array]:
        """Of all steps as a function of η, given that of one step as a function of its precision."""
        weights, counts = np.unique(self.weights, return_counts=True)
        return lambda precision: of_step(np.multiply.outer(precision, weights)) @ counts


class CareerGaussian:
    """Its precision is a block for each seat, plus η times the steps' part. By career that is banded."""

    def __init__(self, links: Links, blocks: Array, precision: float) -> None:
        self._links, self._blocks, self._precision = links, blocks, precision
        order, axes = links.seating.by_career, blocks.shape[-1]
        bands = np.zeros((axes + 1, links.size, axes))
        for band in range(axes):
            bands[band, :, : axes - band] = np.diagonal(blocks, -band, 1, 2)[order]
        bands[0] += precision * links.pulls.sum(axis=0)[order, None]
        bands[axes] = -precision * links.pulls[1, order, None]
        self._factor = lapack.dpbtrf(bands.reshape(axes + 1, -1), lower=1)[0]

    @property
    def log_determinant(self) -> float:
        return 2 * float(np.log(self._factor[0]).sum())

    def times(self, points: Array) -> Array:
        own = np.einsum("sab,sb->sa", self._blocks, points)
        return own + self._precision * self._links.cost_gradient(points)

    def whiten(self, force: Array) -> Array:
        """Multiplies by L⁻¹, for Cholesky's factor L."""
        return self._solve(force, "N")

    def colour(self, white: Array) -> Array:
        """Multiplies by L⁻ᵀ, which turns white noise into a draw."""
        return self._solve(white, "T")

    def _solve(self, values: Array, transposed: str) -> Array:
        order, solved = self._links.seating.by_career, np.empty(values.shape)
        # One career's NaN would spread to all that follow it.
        column = np.where(np.isfinite(values), values, 0)[order].reshape(-1, 1)
        solved[order] = lapack.dtbtrs(self._factor, column, "L", transposed)[0].reshape(values.shape)
        return solved
