"""One vote's log-likelihood: accurately for accept steps, and roughly for the forces of HMC.

A legislator's nearness to a point is cos(ρ/2), half the length of their sum. A vote's margin is
e/π², signed so that it is positive when the legislator is nearer to the side they voted for.
"""

from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import inline, routine
from spherefa_core.samplers.lanes import Lanes, at_least, at_most, polynomial, sqrt, where
from spherefa_core.samplers.sphere import polynomials as fitted
from spherefa_core.samplers.sphere.elementary import exp, log, log_complement
from spherefa_core.samplers.sphere.polynomials import MILLS_RANGE, SMALL_KAPPA, SURE_VOTE, TAIL_SCALE


@inline
def _normal_score(log_room: Lanes, kappa: Lanes) -> Lanes:
    """|z| such that the link equals Φ(z), where log_room = log(1 - margin²).

    The link is Student's t with 2κ degrees of freedom; this is Hill's (1970) transform of it.
    """
    freedom = 2.0 * kappa - 0.5
    scale = 48.0 * freedom * freedom
    y = -freedom * log_room
    correction = polynomial(y, (-0.4, -3.3, -24.0, -85.5)) / (0.8 * y * y + (100.0 + scale))
    return ((correction + y + 3.0) * (1.0 / scale) + 1.0) * sqrt(y)


@inline
def _log_normal_tail(z: Lanes) -> Lanes:
    return polynomial(1.0 / (1.0 + TAIL_SCALE * z), fitted.UNLIKELY_SIDE) - 0.5 * z * z


@routine
def _log_link_of_small_kappa(margin: Lanes, log_room: Lanes, kappa: Lanes) -> Lanes:
    """Climbs to a κ at which Hill's transform is accurate, by the incomplete beta's recurrence."""
    kappa = at_most(kappa, SMALL_KAPPA)
    tail = exp(_log_normal_tail(_normal_score(log_room, kappa + SMALL_KAPPA)))
    rung = abs(margin) * exp(kappa * log_room) / polynomial(kappa * (1 / SMALL_KAPPA), fitted.LADDER)
    for step in range(SMALL_KAPPA):
        tail += rung
        rung *= (1.0 - margin * margin) * (kappa + (step + 0.5)) / (kappa + (step + 1.0))
    return log(where(margin < 0.0, tail, 1.0 - tail))


@inline
def cell_loglik(vote: Lanes, yea_sum_squared: Lanes, nay_sum_squared: Lanes, kappa: Lanes) -> Lanes:
    """From |β + ψ|² and |β + ζ|², which stay precise at the antipodes. A missing vote gives 0."""
    near_yea, near_nay = 0.5 * sqrt(yea_sum_squared), 0.5 * sqrt(nay_sum_squared)
    to_yea = (1.0 - near_yea) * polynomial(near_yea, fitted.ARC)
    to_nay = (1.0 - near_nay) * polynomial(near_nay, fitted.ARC)
    margin = vote * (to_nay - to_yea)
    log_room = log_complement(margin * margin)
    z = _normal_score(log_room, kappa)
    root = polynomial(at_most(z, SURE_VOTE), fitted.LIKELY_SIDE)
    root *= root
    root *= root
    result = where(margin < 0.0, _log_normal_tail(z), -root * root)
    small = kappa < SMALL_KAPPA
    if lanes.anywhere(small):
        result = where(small, _log_link_of_small_kappa(margin, log_room, kappa), result)
    return result * abs(vote)


@inline
def link_slope(kappa: Lanes) -> Lanes:
    """Roughly dz/d(margin) at the cut, for any κ."""
    return kappa * sqrt(2.0 / (kappa + 0.28))


@inline
def cell_force(
    vote: Lanes, yea_cosine: Lanes, nay_cosine: Lanes, slope: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The log-likelihood's derivatives by β·ψ and β·ζ; then the vote's z, and the derivative by z."""
    near_yea = sqrt(at_least(0.5 * yea_cosine + 0.5, 1e-6))
    near_nay = sqrt(at_least(0.5 * nay_cosine + 0.5, 1e-6))
    margin = polynomial(near_nay, fitted.ROUGH_ARC) - polynomial(near_yea, fitted.ROUGH_ARC)
    stretch = polynomial(margin * margin, fitted.ROUGH_STRETCH)
    signed_slope = vote * slope * stretch
    z = margin * signed_slope
    root = polynomial(at_most(at_least(z, MILLS_RANGE[0]), MILLS_RANGE[1]), fitted.ROUGH_MILLS)
    pull = root * root + at_least(MILLS_RANGE[0] - z, 0.0)
    # The stretch is nearly a power of 1 - margin², whose share of dz/d(margin) is then about its square.
    shared = pull * signed_slope * stretch * stretch / (near_yea * near_nay)
    by_yea = shared * near_nay * polynomial(near_yea, fitted.ROUGH_ARC_SLOPE)
    by_nay = -shared * near_yea * polynomial(near_nay, fitted.ROUGH_ARC_SLOPE)
    return by_yea, by_nay, z, pull
