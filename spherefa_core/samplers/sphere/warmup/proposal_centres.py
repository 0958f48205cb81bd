"""Finds the mode-jumping proposal's centres: each roll call's likeliest places on the circle."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_vectors
from spherefa_core.samplers.simd.lanes import tiled_units
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.moves.mode_jumping import CENTRES
from spherefa_core.samplers.sphere.pool import pool_logliks, to_weights
from spherefa_core.samplers.sphere.state import LAMBDA, TAU

_SECTORS = 16
_CANDIDATES = 1024  # in each sector
_LEAST_SCALES = np.array(
    [0.025, 0.15, 0.15]
)  # the ideal points move on, and the candidates are only so dense
_TEMPERATURE = 3.0  # so that lesser modes are tried often too


def find_centres(state: ChainState, votes: Array) -> None:
    sectors = np.concatenate([_search_sector(state, votes, sector) for sector in range(_SECTORS)])
    best = np.argsort(-sectors[..., -1], axis=0)[:CENTRES]
    centres = np.take_along_axis(sectors, best[..., None], axis=0)
    centres[..., -1] = np.exp((centres[..., -1] - centres[0, :, -1]) / _TEMPERATURE)
    state.tuning.jump_centres[:] = tiled_units(centres.swapaxes(0, 1).reshape(votes.shape[1], -1))
    state.tuning.reference_ideal_points[:] = state.point.ideal_points


def _search_sector(state: ChainState, votes: Array, sector: int) -> Array:
    """(2, roll call, field), with the log mass last: the steeper cut has the yeas ahead of it, or behind."""
    hyper, shape, rng = state.point.hyper, state.target.kappa_shape, state.rng
    steepest = np.log(np.pi * np.sqrt((shape + 5 * np.sqrt(shape)) / hyper[LAMBDA]))
    angle = (sector + rng.random(_CANDIDATES)) * (2 * np.pi / _SECTORS)
    fall, rise = np.sort(rng.uniform(min(-1.5, steepest - 4), steepest, (2, _CANDIDATES)), axis=0)
    kappas = ((np.exp(rise) + np.exp(fall)) / np.pi) ** 2
    half_arc = np.exp(rise) / np.sqrt(kappas)
    yeas, nays = to_vectors((angle + half_arc)[:, None]), to_vectors((angle - half_arc)[:, None])
    log_prior = hyper[TAU] * (yeas[:, 0] + nays[:, 0] - 2) - hyper[LAMBDA] * kappas
    log_prior += (shape - 1) * np.log(kappas) + rise + fall
    log_weights = pool_logliks(votes, state.ideal_points(), yeas, nays, kappas)
    log_weights += log_prior.astype(np.float32)
    peak = log_weights.max(axis=-1, keepdims=True)
    weights = to_weights(log_weights, peak)
    mass = weights.sum(axis=-1, keepdims=True)
    places = np.array([[angle, rise, fall], [angle + np.pi, fall, rise]], dtype=np.float32).swapaxes(1, 2)
    means = weights @ places / mass
    variances = np.maximum(weights @ places**2 / mass - means**2, 0)
    return np.concatenate([means, np.sqrt(variances / 2 + _LEAST_SCALES**2), peak + np.log(mass)], axis=-1)
