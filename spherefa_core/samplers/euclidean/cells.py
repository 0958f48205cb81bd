"""Sums over the vote matrix, for each roll call or for each legislator.

All arrays are float32. `ideal_points` is (1 + K, legislator) with a first row of ones, and `planes` is
(1 + K, roll call) with μ in the first row, so that μ + α·β is the product of two columns.
Inner loops run along the roll calls.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.euclidean.probit import FAR, ZERO, curvature, far_log_cdf, log_cdf, slope
from spherefa_core.samplers.simd.compiler import inline, kernel


@inline
def _fill_predictors(ideal_points: Array, planes: Array, legislator: int, row: Array) -> None:
    ideal_point = ideal_points[1, legislator]
    for j in range(len(row)):
        row[j] = planes[0, j] + ideal_point * planes[1, j]
    for k in range(2, len(ideal_points)):
        ideal_point = ideal_points[k, legislator]
        for j in range(len(row)):
            row[j] += ideal_point * planes[k, j]


@kernel
def fill_logliks(votes: Array, ideal_points: Array, planes: Array, out: Array) -> None:
    """The log chance of each vote, and 0 where it is missing."""
    row = np.empty(votes.shape[1], np.float32)
    for i in range(len(votes)):
        _fill_predictors(ideal_points, planes, i, row)
        far = np.int32(0)
        for j in range(len(row)):
            margin = votes[i, j] * row[j]
            out[i, j] = abs(votes[i, j]) * log_cdf(margin)
            far = np.int32(far | np.int32(margin < -FAR))
        if far:
            for j in range(len(row)):
                if votes[i, j] * row[j] < -FAR:
                    out[i, j] = far_log_cdf(votes[i, j] * row[j])


@kernel
def sum_cells(cells: Array, by_roll_call: bool) -> Array:
    sums = np.zeros(cells.shape[1] if by_roll_call else len(cells))
    for i in range(len(cells)):
        if by_roll_call:
            for j in range(cells.shape[1]):
                sums[j] += cells[i, j]
        else:
            total = 0.0
            for j in range(cells.shape[1]):
                total += cells[i, j]
            sums[i] = total
    return sums


@kernel
def fill_gradient(votes: Array, ideal_points: Array, planes: Array, by_roll_call: bool, out: Array) -> None:
    """Roughly the log-likelihood's gradient in `planes`, or else in `ideal_points`."""
    row = np.empty(votes.shape[1], np.float32)
    out.fill(0)
    for i in range(len(votes)):
        _fill_predictors(ideal_points, planes, i, row)
        for j in range(len(row)):
            row[j] = votes[i, j] * slope(votes[i, j] * row[j])
        if by_roll_call:
            for k in range(len(ideal_points)):
                ideal_point = ideal_points[k, i]
                for j in range(len(row)):
                    out[k, j] += ideal_point * row[j]
        else:
            for k in range(1, len(ideal_points)):
                total = ZERO
                for j in range(len(row)):
                    total += planes[k, j] * row[j]
                out[k, i] = total


@kernel
def information(weights: Array, ideal_points: Array, planes: Array, by_roll_call: bool) -> Array:
    """The lower triangle of Σ weight x xᵀ over the other side's columns x: (1 + K, 1 + K, column)."""
    size, count = planes.shape
    out = np.zeros((size, size, count if by_roll_call else len(weights)), np.float32)
    for i in range(len(weights)):
        for a in range(size):
            for b in range(a + 1):
                if by_roll_call:
                    product = ideal_points[a, i] * ideal_points[b, i]
                    for j in range(count):
                        out[a, b, j] += product * weights[i, j]
                elif b > 0:
                    total = ZERO
                    for j in range(count):
                        total += planes[a, j] * planes[b, j] * weights[i, j]
                    out[a, b, i] = total
    return out


@kernel
def learn_weights(votes: Array, ideal_points: Array, planes: Array, rate: np.float32, weights: Array) -> None:
    """Moves each vote's weight towards its present curvature."""
    row = np.empty(votes.shape[1], np.float32)
    for i in range(len(votes)):
        _fill_predictors(ideal_points, planes, i, row)
        for j in range(len(row)):
            weights[i, j] += rate * (abs(votes[i, j]) * curvature(votes[i, j] * row[j]) - weights[i, j])
