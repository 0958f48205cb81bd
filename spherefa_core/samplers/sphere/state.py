"""The records that the kernels work on. Tiled arrays are (tile, row, lane), with one unit a lane."""

from typing import NamedTuple

from spherefa_core.arrays import Array

OMEGA, TAU, LAMBDA = range(3)


class Target(NamedTuple):
    """The posterior to sample."""

    legislators: int
    roll_calls: int
    axes: int  # K + 1
    votes_by_roll_call: Array  # a row a legislator
    votes_by_legislator: Array  # a row a roll call
    hyper_shapes: tuple[float, float, float]  # of ω, τ and λ
    hyper_rates: tuple[float, float, float]
    kappa_shape: float  # c
    spread_power: float  # K - 1, the Jacobian's exponent in cut coordinates


class Point(NamedTuple):
    """One value of all parameters."""

    seats: Array  # β, a row an axis
    yeas: Array  # ψ
    nays: Array  # ζ
    kappas: Array
    logliks: Array  # of each roll call; every move keeps it current
    hyper: Array  # float64: ω, τ, λ


class Tuning(NamedTuple):
    """What the warm-up learns, and what follows from that and the seats alone."""

    seat_log_steps: Array
    call_log_steps: Array
    curvatures: Array  # how much each legislator (row) says about each roll call's cut
    sharpnesses: Array  # each roll call's typical squared cut length
    joint_log_steps: Array  # float64, one for each move of all points together
    centres: Array  # the seats' mean, weighted by curvature
    metrics: Array  # the Cholesky factor of each cut's mass matrix, row by row
