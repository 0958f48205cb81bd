"""Sums over the vote matrix, for each roll call or for each legislator.

The sums' arrays are float32. `ideal_points` is (1 + K, legislator) with a first row of ones, and `planes` is
(1 + K, roll call) with μ in the first row, so that μ + α·β is the product of two columns.
Inner loops run along the roll calls, and only over a legislator's term: pooled Congresses are mostly empty.
A cell outside the `terms` is neither read nor written.
"""

from typing import NamedTuple

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.euclidean.probit import FAR, ZERO, curvature, far_log_cdf, log_cdf, slope
from spherefa_core.samplers.simd.compiler import inline, kernel


class State(NamedTuple):
    """All that a chain's kernels work on."""

    votes: Array
    terms: Array
    weights: Array
    ideal_points: Array
    planes: Array
    legislator_precisions: Array  # of the prior, for each row of `ideal_points`
    plane_precisions: Array
    legislator_steps: Array
    plane_steps: Array
    accepted: Array  # the sums of the acceptance rates: roll calls, legislators, and any stretches
    iterations: Array
    plane_weights: Array  # float64: 1/σ², by which each roll call multiplies the `plane_precisions`
    # These are for `scales.py`. Under a fixed prior `hyper` is empty.
    hyper: Array
    hyper_shapes: Array
    hyper_rates: Array
    variance_shape: float


def find_terms(votes: Array) -> Array:
    """(legislator, 3): the roll call of the first vote, the one after the last, and the first's column.

    That column of the votes and cells is the roll call's own, unless the rows are stored without their gaps.
    """
    cast = votes != 0
    ends = np.column_stack([cast.argmax(axis=1), cast.shape[1] - cast[:, ::-1].argmax(axis=1)])
    return np.array(ends[:, [0, 1, 0]] * cast.any(axis=1, keepdims=True), dtype=np.int64, order="C")


@inline
def _fill_predictors(ideal_points: Array, planes: Array, legislator: int, first: int, row: Array) -> None:
    """For as many roll calls from `first` on as the row holds."""
    intercepts = planes[0, first:]
    for j in range(len(row)):
        row[j] = intercepts[j]
    for k in range(1, len(ideal_points)):
        ideal_point, slopes = ideal_points[k, legislator], planes[k, first:]
        for j in range(len(row)):
            row[j] += ideal_point * slopes[j]


@kernel
def fill_logliks(votes: Array, terms: Array, ideal_points: Array, planes: Array, out: Array) -> None:
    """The log chance of each vote, and 0 where it is missing."""
    whole_row = np.empty(votes.shape[1], np.float32)
    for i in range(len(votes)):
        first, last, kept = terms[i, 0], terms[i, 1], terms[i, 2]
        row, cast, cells = whole_row[: last - first], votes[i, kept:], out[i, kept:]
        _fill_predictors(ideal_points, planes, i, first, row)
        far = np.int32(0)
        for j in range(len(row)):
            margin = cast[j] * row[j]
            cells[j] = abs(cast[j]) * log_cdf(margin)
            far = np.int32(far | np.int32(margin < -FAR))
        if far:
            for j in range(len(row)):
                if cast[j] * row[j] < -FAR:
                    cells[j] = far_log_cdf(cast[j] * row[j])


@kernel
def sum_cells(cells: Array, terms: Array, by_roll_call: bool) -> Array:
    sums = np.zeros(max(cells.shape[1], terms[-1, 1]) if by_roll_call else len(cells))
    for i in range(len(cells)):
        first, last, kept = terms[i, 0], terms[i, 1], terms[i, 2]
        row, own = cells[i, kept : kept + last - first], sums[first:]
        if by_roll_call:
            for j in range(len(row)):
                own[j] += row[j]
        else:
            total = 0.0
            for j in range(len(row)):
                total += row[j]
            sums[i] = total
    return sums


@kernel
def fill_gradient(
    votes: Array, terms: Array, ideal_points: Array, planes: Array, by_roll_call: bool, out: Array
) -> None:
    """Roughly the log-likelihood's gradient in `planes`, or else in `ideal_points`."""
    whole_row = np.empty(votes.shape[1], np.float32)
    out.fill(0)
    for i in range(len(votes)):
        first, last, kept = terms[i, 0], terms[i, 1], terms[i, 2]
        row, cast = whole_row[: last - first], votes[i, kept:]
        _fill_predictors(ideal_points, planes, i, first, row)
        for j in range(len(row)):
            row[j] = cast[j] * slope(cast[j] * row[j])
        if by_roll_call:
            for k in range(len(ideal_points)):
                ideal_point, sums = ideal_points[k, i], out[k, first:]
                for j in range(len(row)):
                    sums[j] += ideal_point * row[j]
        else:
            for k in range(1, len(ideal_points)):
                total, slopes = ZERO, planes[k, first:]
                for j in range(len(row)):
                    total += slopes[j] * row[j]
                out[k, i] = total


@kernel
def information(
    weights: Array, terms: Array, ideal_points: Array, planes: Array, by_roll_call: bool
) -> Array:
    """The lower triangle of Σ weight x xᵀ over the other side's columns x: (1 + K, 1 + K, column)."""
    size, count = planes.shape
    out = np.zeros((size, size, count if by_roll_call else len(weights)), np.float32)
    for i in range(len(weights)):
        first, last, kept = terms[i, 0], terms[i, 1], terms[i, 2]
        row = weights[i, kept : kept + last - first]
        for a in range(size):
            for b in range(a + 1):
                if by_roll_call:
                    product, sums = ideal_points[a, i] * ideal_points[b, i], out[a, b, first:]
                    for j in range(len(row)):
                        sums[j] += product * row[j]
                elif b > 0:
                    total, one, other = ZERO, planes[a, first:], planes[b, first:]
                    for j in range(len(row)):
                        total += one[j] * other[j] * row[j]
                    out[a, b, i] = total
    return out


@kernel
def learn_weights(
    votes: Array, terms: Array, ideal_points: Array, planes: Array, rate: np.float32, weights: Array
) -> None:
    """Moves each vote's weight towards its present curvature."""
    whole_row = np.empty(votes.shape[1], np.float32)
    for i in range(len(votes)):
        first, last, kept = terms[i, 0], terms[i, 1], terms[i, 2]
        row, cast, own = whole_row[: last - first], votes[i, kept:], weights[i, kept:]
        _fill_predictors(ideal_points, planes, i, first, row)
        for j in range(len(row)):
            own[j] += rate * (abs(cast[j]) * curvature(cast[j] * row[j]) - own[j])
