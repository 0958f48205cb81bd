"""The records that the kernels work on. Tiled arrays are (tile, row, lane), with one unit a lane."""

from typing import NamedTuple

from spherefa_core.arrays import Array

OMEGA, TAU, LAMBDA = range(3)


class Target(NamedTuple):
    """The posterior to sample."""

    legislators: int
    roll_calls: int
    axes: int  # K + 1
    votes: Array  # a row a legislator
    occupied: Array  # float32 (tile of roll calls, tile of legislators): whether they share any vote
    hyper_shapes: tuple[float, float, float]  # of ω, τ and λ
    hyper_rates: tuple[float, float, float]
    kappa_shape: float  # c
    spread_power: float  # K - 1, the Jacobian's exponent in cut coordinates
    pole_radius: float  # ε of `moves.channels`
    channel_power: float  # 1. The tests set it to 0, to show that the harness notices a missing term


class Point(NamedTuple):
    """One value of all parameters."""

    ideal_points: Array  # β, a row an axis
    yeas: Array  # ψ
    nays: Array  # ζ
    kappas: Array
    logliks: Array  # of each roll call; see `moves.move`
    hyper: Array  # float64: ω, τ, λ


class Tuning(NamedTuple):
    """What the warm-up learns. It is fixed afterwards."""

    legislator_log_steps: Array
    peak_gaps: Array  # on the circle, how far apart each legislator's two likeliest places were, or 0
    roll_call_log_steps: Array  # where both points move, and where one stays
    kappa_log_steps: Array
    curvatures: Array  # how much each legislator (row) says about each roll call's cut
    squared_slopes: Array  # each cut's typical squared length
    jump_centres: Array  # on the circle, each roll call's likeliest places
    reference_ideal_points: Array  # what those places' angles are measured against
    # The rest are not tiled.
    typical_tau: Array
    focus_sizes: Array  # int: how many of each of the next two lists are in use, and the extra sweeps
    focus_legislators: Array
    focus_roll_calls: Array
    rotation_log_steps: Array
    directions: Array
    linear_log_steps: Array
    direction_shares: Array
    direction_signs: Array  # auxiliary variables, which go on changing


class Workspace(NamedTuple):
    """Memory for the moves. Nothing in it carries over from one iteration to the next."""

    spare: Point
    cells: Array  # each vote's log-likelihood, laid out like the votes
    trial_cells: Array
    force_sums: Array  # (axis, legislator of one tile, lane)
    centres: Array  # for each cut, the ideal points' mean weighted by curvature
    metrics: Array  # the Cholesky factor of each cut's mass matrix, row by row
    legislator_metric: Array  # likewise, for one tile of legislators
    typical_cuts: Array
    log_lengths: Array  # of the mapped ideal points
    channels: Array  # of each roll call; on the circle all stay 0
    all_occupied: Array  # in place of `Target.occupied`, while the focus is at the front
    basic_directions: Array
    probes: Array
