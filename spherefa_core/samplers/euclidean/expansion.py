"""Parameter expansion: changes of axes that leave every μ + α·β as it is, so that only the prior has a say.

Each is a generalised Gibbs or Metropolis step along a group of maps (Liu and Sabatti 2000).
`seat_precisions` has an entry for each row of `seats`; μ and α share `plane_precision`.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.compiler import kernel

_TRIES = 8


@kernel
def _dot(rows: Array, first: int, second: int) -> float:
    total = 0.0
    for n in range(rows.shape[1]):
        total += float(rows[first, n]) * float(rows[second, n])
    return total


@kernel
def shift_and_shear(
    seats: Array, planes: Array, seat_precisions: Array, plane_precision: float, rng: np.random.Generator
) -> None:
    """βa gains s βb while αb loses s αa, with s from its Gaussian conditional. With b = 0 it is a shift."""
    for a in range(1, len(seats)):
        for b in range(len(seats)):
            if a == b:
                continue
            precision = seat_precisions[a] * _dot(seats, b, b) + plane_precision * _dot(planes, a, a)
            pull = plane_precision * _dot(planes, a, b) - seat_precisions[a] * _dot(seats, a, b)
            amount = pull / precision + rng.standard_normal() / np.sqrt(precision)
            for i in range(seats.shape[1]):
                seats[a, i] += amount * seats[b, i]
            for j in range(planes.shape[1]):
                planes[b, j] -= amount * planes[a, j]


@kernel
def rescale(
    seats: Array, planes: Array, seat_precisions: Array, plane_precision: float, rng: np.random.Generator
) -> None:
    """βa is multiplied by exp(u) and αa divided by it. The Jacobian is exp(u (I - J))."""
    surplus = seats.shape[1] - planes.shape[1]
    for a in range(1, len(seats)):
        seat_cost = 0.5 * seat_precisions[a] * _dot(seats, a, a)
        plane_cost = 0.5 * plane_precision * _dot(planes, a, a)
        # The curvature at the mode. The product of the costs does not change with u, so neither does this.
        width = 2.4 / np.sqrt(2 * np.sqrt(surplus**2 + 16 * seat_cost * plane_cost) + 1)
        scale, density = 0.0, -seat_cost - plane_cost
        for _ in range(_TRIES):
            tried = scale + width * rng.standard_normal()
            tried_density = surplus * tried - seat_cost * np.exp(2 * tried) - plane_cost * np.exp(-2 * tried)
            if np.log(rng.random()) < tried_density - density:
                scale, density = tried, tried_density
        factor = np.exp(scale)
        for i in range(seats.shape[1]):
            seats[a, i] *= factor
        for j in range(planes.shape[1]):
            planes[a, j] /= factor


@kernel
def rotate(seats: Array, planes: Array, seat_precisions: Array, rng: np.random.Generator) -> None:
    """Turns each pair of axes. Twice the angle has a von Mises conditional, since α's prior is round."""
    for a in range(1, len(seats)):
        for b in range(a + 1, len(seats)):
            contrast = 0.5 * (seat_precisions[b] - seat_precisions[a])
            along = 0.5 * contrast * (_dot(seats, a, a) - _dot(seats, b, b))
            across = contrast * _dot(seats, a, b)
            width = 1.2 / np.sqrt(np.sqrt(along**2 + across**2) + 1)
            angle, density = 0.0, along
            for _ in range(_TRIES):
                tried = angle + width * rng.standard_normal()
                tried_density = along * np.cos(2 * tried) + across * np.sin(2 * tried)
                if np.log(rng.random()) < tried_density - density:
                    angle, density = tried, tried_density
            _turn(seats, a, b, angle)
            _turn(planes, a, b, angle)


@kernel
def _turn(rows: Array, a: int, b: int, angle: float) -> None:
    cosine, sine = np.cos(angle), np.sin(angle)
    for n in range(rows.shape[1]):
        first, second = rows[a, n], rows[b, n]
        rows[a, n], rows[b, n] = cosine * first + sine * second, cosine * second - sine * first
