"""Updates of ω, τ and λ given the points."""

import math

import numpy as np

from spherefa_core.samplers.compiler import routine
from spherefa_core.samplers.sphere.likelihood import sum_over_calls
from spherefa_core.samplers.sphere.prior import svm_log_normaliser, svm_totals
from spherefa_core.samplers.sphere.state import LAMBDA, OMEGA, TAU, Point, Target

_SLICE_WIDTH = 3.0


@routine
def precision_log_density(log_precision: float, shape: float, rate: float, points: int, axes: int) -> float:
    """Of log ω or log τ, given the points. `rate` is the prior's less the points' total tightness."""
    precision = math.exp(log_precision)
    return shape * log_precision - rate * precision - points * svm_log_normaliser(precision, axes)


@routine
def _draw_precision(
    precision: float, shape: float, rate: float, points: int, axes: int, rng: np.random.Generator
) -> float:
    """Slice sampling with shrinkage (Neal 2003), which needs no tuning."""
    start = math.log(precision)
    level = precision_log_density(start, shape, rate, points, axes) + math.log(1.0 - rng.random())
    low = start - _SLICE_WIDTH * rng.random()
    high = low + _SLICE_WIDTH
    while high - low > 1e-12:
        trial = low + (high - low) * rng.random()
        if trial > -600.0 and precision_log_density(trial, shape, rate, points, axes) > level:
            return math.exp(trial)
        if trial < start:
            low = trial
        else:
            high = trial
    return precision


@routine
def update_hyperparameters(target: Target, point: Point, rng: np.random.Generator) -> None:
    axes, calls, hyper = target.axes, target.roll_calls, point.hyper
    shapes, rates = target.hyper_shapes, target.hyper_rates
    tightness = svm_totals(point.seats, target.legislators, axes)[0]
    hyper[OMEGA] = _draw_precision(
        hyper[OMEGA], shapes[OMEGA], rates[OMEGA] - tightness, target.legislators, axes, rng
    )
    tightness = svm_totals(point.yeas, calls, axes)[0] + svm_totals(point.nays, calls, axes)[0]
    hyper[TAU] = _draw_precision(hyper[TAU], shapes[TAU], rates[TAU] - tightness, 2 * calls, axes, rng)
    rate = rates[LAMBDA] + sum_over_calls(point.kappas, calls)
    hyper[LAMBDA] = rng.standard_gamma(shapes[LAMBDA] + calls * target.kappa_shape) / rate
