"""The log-likelihood of a block of votes: accurately for accept steps, and roughly for the forces of HMC.

A legislator's nearness to a point is cos(ρ/2), half the length of their sum. A vote's margin is
e/π², signed so that it is positive when the legislator is nearer to the side they voted for.

A vote's log chance is within 2e-4 (relative below -1) for κ up to 3,000, and within 1e-3 up to 100,000.
An impossible vote gets about -16κ.
"""

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import inline, routine
from spherefa_core.samplers.simd.lanes import (
    WIDTH,
    Lanes,
    Rows,
    at_least,
    at_most,
    number,
    polynomial,
    sqrt,
    where,
)
from spherefa_core.samplers.sphere.density import polynomials as fitted
from spherefa_core.samplers.sphere.density.elementary import exp, log, log_complement
from spherefa_core.samplers.sphere.density.polynomials import MILLS_RANGE, SMALL_KAPPA, SURE_VOTE, TAIL_SCALE


@inline
def _hill_constants(kappa: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    freedom = 2.0 * kappa - 0.5
    scale = 48.0 * freedom * freedom
    return freedom, 100.0 + scale, 1.0 / scale


@inline
def _normal_score(log_room: Lanes, freedom: Lanes, damping: Lanes, inverse_scale: Lanes) -> Lanes:
    """|z| such that the link equals Φ(z), where log_room = log(1 - margin²).

    The link is Student's t with 2κ degrees of freedom; this is Hill's (1970) transform of it.
    """
    y = -freedom * log_room
    correction = polynomial(y, (-0.4, -3.3, -24.0, -85.5)) / (0.8 * y * y + damping)
    return ((correction + y + 3.0) * inverse_scale + 1.0) * sqrt(y)


@inline
def _log_normal_tail(z: Lanes) -> Lanes:
    return polynomial(1.0 / (1.0 + TAIL_SCALE * z), fitted.UNLIKELY_SIDE) - 0.5 * z * z


@routine
def _log_link_of_small_kappa(margin: Lanes, kappa: Lanes) -> Lanes:
    """Climbs to a κ at which Hill's transform is accurate, by the incomplete beta's recurrence."""
    log_room = log_complement(margin * margin)
    freedom, damping, inverse_scale = _hill_constants(kappa + SMALL_KAPPA)
    tail = exp(_log_normal_tail(_normal_score(log_room, freedom, damping, inverse_scale)))
    rung = abs(margin) * exp(kappa * log_room) / polynomial(kappa * (1 / SMALL_KAPPA), fitted.LADDER)
    for step in range(SMALL_KAPPA):
        tail += rung
        rung *= (1.0 - margin * margin) * (kappa + (step + 0.5)) / (kappa + (step + 1.0))
    return log(where(margin < 0.0, tail, 1.0 - tail))


@routine
def _redo_small_kappas(cells: Rows, margins: Rows, kappas: Lanes, count: int) -> None:
    """One roll call at a time, with its votes in the lanes, since that link is dear and few need it."""
    own = lanes.scratch()
    own[1] = kappas
    for roll_call in range(WIDTH):
        kappa = number(own, 1, roll_call)
        if not kappa < SMALL_KAPPA:
            continue
        own[0] = 0.0
        for row in range(count):
            lanes.set_lane(own, 0, row, number(margins, row, roll_call))
        own[0] = _log_link_of_small_kappa(own[0], lanes.broadcast(kappa))
        for row in range(count):
            lanes.set_lane(cells, row, roll_call, number(own, 0, row))


@routine
def block_logliks(cells: Rows, nay_sums: Rows, votes: Rows, kappa: Lanes, count: int) -> Lanes:
    """Replaces |β + ψ|² in `cells` by the log-likelihood, 0 for a missing vote, and returns the sum.

    Several short loops are twice as fast as one long one, whose iterations the processor cannot overlap.
    """
    margins = nay_sums
    freedom, damping, inverse_scale = _hill_constants(kappa)
    for row in range(count):
        near_yea, near_nay = 0.5 * sqrt(cells[row]), 0.5 * sqrt(nay_sums[row])
        to_yea = (1.0 - near_yea) * polynomial(near_yea, fitted.ARC)
        to_nay = (1.0 - near_nay) * polynomial(near_nay, fitted.ARC)
        margins[row] = votes[row] * (to_nay - to_yea)
    for row in range(count):
        cells[row] = log_complement(margins[row] * margins[row])
    for row in range(count):
        cells[row] = _normal_score(cells[row], freedom, damping, inverse_scale)
    for row in range(count):
        root = polynomial(at_most(cells[row], SURE_VOTE), fitted.LIKELY_SIDE)
        root *= root
        root *= root
        cells[row] = where(margins[row] < 0.0, _log_normal_tail(cells[row]), -root * root)
    if lanes.anywhere(kappa < SMALL_KAPPA):
        _redo_small_kappas(cells, margins, kappa, count)
    loglik = lanes.broadcast(0.0)
    for row in range(count):
        cells[row] *= abs(votes[row])
        loglik += cells[row]
    return loglik


@inline
def link_slope(kappa: Lanes) -> Lanes:
    """Roughly dz/d(margin) at the cut, for any κ."""
    return kappa * sqrt(2.0 / (kappa + 0.28))


@routine
def block_forces(
    by_yea: Rows, by_nay: Rows, scores: Rows, pulls: Rows, votes: Rows, slope: Lanes, count: int
) -> None:
    """Replaces β·ψ and β·ζ by the log-likelihood's derivatives by them. Sets z, and the derivative by z."""
    for row in range(count):
        near_yea = sqrt(at_least(0.5 * by_yea[row] + 0.5, 1e-6))
        near_nay = sqrt(at_least(0.5 * by_nay[row] + 0.5, 1e-6))
        scores[row] = polynomial(near_nay, fitted.ROUGH_ARC) - polynomial(near_yea, fitted.ROUGH_ARC)
        inverse = 1.0 / (near_yea * near_nay)
        by_yea[row] = inverse * near_nay * polynomial(near_yea, fitted.ROUGH_ARC_SLOPE)
        by_nay[row] = -inverse * near_yea * polynomial(near_nay, fitted.ROUGH_ARC_SLOPE)
    for row in range(count):
        stretch = polynomial(scores[row] * scores[row], fitted.ROUGH_STRETCH)
        signed_slope = votes[row] * slope * stretch
        z = scores[row] * signed_slope
        root = polynomial(at_most(at_least(z, MILLS_RANGE[0]), MILLS_RANGE[1]), fitted.ROUGH_MILLS)
        pull = root * root + at_least(MILLS_RANGE[0] - z, 0.0)
        # To first order in margin², dz/d(margin) holds the stretch three times.
        by_margin = pull * signed_slope * stretch * stretch
        scores[row], pulls[row] = z, pull
        by_yea[row] *= by_margin
        by_nay[row] *= by_margin
