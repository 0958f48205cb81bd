"""Moves of whole careers. Given the roll calls the legislators are independent.

As in the usual spherical sampler, a unit vector is first given a random length, which makes it a point of
flat space. Here the lengths' logs take steps too, so that a career stays as smooth as it was.
"""

from dataclasses import dataclass

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.links import CareerGaussian, Links
from spherefa_core.samplers.careers.periods import Periods
from spherefa_core.samplers.careers.precisions import Precision

LENGTH_PRECISION = 30.0
WALK_ACCEPTANCE = 0.35
_LEAPS, _ACCEPTANCE, _LARGEST_LEAP = 3, 0.8, 0.8


@dataclass(frozen=True, eq=False)
class Careers:
    periods: Periods
    links: Links
    step_prior: Precision
    step: Array  # η alone
    rng: np.random.Generator

    def step_cost(self, points: Array) -> float:
        return float(self.links.costs(points).sum())

    def log_ratios(self, trial: Array) -> Array:
        """Of the posterior, seat by seat, at the present η."""
        steps = self.links.costs(trial) - self.links.costs(self.periods.points)
        return self.periods.gains(trial) - self.step[0] * steps

    def settle(self, trial: Array, log_ratios: Array) -> Array:
        """Tests each career on the sum of its seats' log ratios. Returns each one's chance of acceptance."""
        chances = acceptance_chance(self.links.by_career(log_ratios))
        self.periods.keep(trial, (self.rng.random(len(chances)) < chances)[self.links.career])
        return chances


def acceptance_chance(log_ratio: Array | float) -> Array:
    """0 for a NaN."""
    return np.exp(np.minimum(np.where(np.isnan(log_ratio), -np.inf, log_ratio), 0))


def _length_prior(careers: Careers, step: float) -> CareerGaussian:
    return CareerGaussian(careers.links, np.full((careers.links.size, 1, 1), LENGTH_PRECISION), step)


def _lifted(careers: Careers) -> Array:
    points = careers.periods.points.astype(np.float64)
    if not careers.periods.on_sphere:
        return points
    noise = careers.rng.standard_normal((len(points), 1))
    return points * np.exp(_length_prior(careers, careers.step[0]).colour(noise))


def _lowered(careers: Careers, places: Array, step: float) -> tuple[Array, Array]:
    """The points, and each seat's part in the lengths' log density per unit of volume."""
    if not careers.periods.on_sphere:
        return places, np.zeros(len(places))
    lengths = np.linalg.norm(places, axis=1, keepdims=True)
    logs = np.log(lengths)
    own = (0.5 * LENGTH_PRECISION * logs + places.shape[1]) * logs
    return places / lengths, -own[:, 0] - step * careers.links.costs(logs)


def _force(careers: Careers, places: Array) -> Array:
    links, step = careers.links, careers.step[0]
    if not careers.periods.on_sphere:
        return careers.periods.forces(places) - step * links.cost_gradient(places)
    lengths = np.linalg.norm(places, axis=1, keepdims=True)
    points, logs = places / lengths, np.log(lengths)
    force = careers.periods.forces(points) - step * links.cost_gradient(points)
    inward = LENGTH_PRECISION * logs + step * links.cost_gradient(logs) + places.shape[1]
    return (force - (np.sum(force * points, axis=1, keepdims=True) + inward) * points) / lengths


def career_hmc(careers: Careers, information: Array, log_leaps: Array, gain: float) -> float:
    """Hamiltonian Monte Carlo (Neal 2011), with a mass matrix that holds the steps' prior."""
    links, step, rng = careers.links, careers.step[0], careers.rng
    mass, places = CareerGaussian(links, information, step), _lifted(careers)
    leap = (np.exp(log_leaps) * rng.uniform(0.6, 1, links.careers))[links.career, None]
    momentum = rng.standard_normal(places.shape)
    log_ratios = 0.5 * np.sum(momentum**2, axis=1) - _lowered(careers, places, step)[1]
    for number in range(_LEAPS + 1):
        if number:
            momentum += leap * mass.whiten(_force(careers, places))
        places += leap * (1.0 if 0 < number < _LEAPS else 0.5) * mass.colour(momentum)
    trial, of_lengths = _lowered(careers, places, step)
    log_ratios += careers.log_ratios(trial) + of_lengths - 0.5 * np.sum(momentum**2, axis=1)
    chances = careers.settle(trial, log_ratios)
    log_leaps[:] = np.minimum(log_leaps + gain * (chances - _ACCEPTANCE), np.log(_LARGEST_LEAP))
    return float(chances.mean())


def career_jump(careers: Careers) -> float:
    """Random-walk Metropolis with a long step in longitude, of a whole career or of its start or its end."""
    links, rng, period = careers.links, careers.rng, careers.links.seating.period
    reach, part = rng.uniform(-1, 1, links.careers), rng.integers(-1, 2, links.careers)
    lengths = links.by_career(np.ones(links.size))
    pivot = period[
        links.seating.by_career[(lengths.cumsum() - lengths * rng.random(links.careers) - 1e-9).astype(int)]
    ]
    moving = part[links.career] * (period - pivot[links.career]) >= 0
    turns = np.exp(1j * np.pi * (reach * np.abs(reach))[links.career] * moving)
    trial = careers.periods.points.copy()
    level = (trial[:, 0] + 1j * trial[:, 1]) * turns
    trial[:, 0], trial[:, 1] = level.real, level.imag
    return float(careers.settle(trial, careers.log_ratios(trial)).mean())


def update_step(careers: Careers) -> None:
    """η, given the positions."""
    cost = careers.step_cost(careers.periods.points)
    careers.step[0] = careers.step_prior.draw(careers.step[0], cost, careers.rng)


def rescale_steps(careers: Careers, information: Array, log_reach: Array, gain: float) -> float:
    """Changes η, and with it those wiggles of the careers that the votes cannot see.

    Given the positions η is known far better than the votes know it, so `update_step` alone would creep. This
    is a partly non-centred move (Papaspiliopoulos, Roberts and Sköld 2007). Its map is one precision matrix
    divided by another, which the opposite change undoes.
    """
    periods, links, old = careers.periods, careers.links, careers.step[0]
    change = np.exp(log_reach[0]) * careers.rng.choice([-1, 1]) * careers.rng.uniform(0.5, 1.5)
    new, places = old * np.exp(change), _lifted(careers)
    near, far = (CareerGaussian(links, information, old * np.exp(share * change)) for share in (0.25, 0.75))
    trial, of_lengths = _lowered(careers, far.colour(far.whiten(near.times(places))), new)
    log_ratio = near.log_determinant - far.log_determinant
    log_ratio += np.sum(periods.gains(trial) + of_lengths - _lowered(careers, places, old)[1])
    for sign, step, points in ((1, new, trial), (-1, old, periods.points)):
        log_ratio += sign * careers.step_prior.log_density(step, careers.step_cost(points))
        if periods.on_sphere:
            log_ratio += sign * 0.5 * _length_prior(careers, step).log_determinant
    chance = float(acceptance_chance(log_ratio))
    if careers.rng.random() < chance:
        periods.keep(trial, np.ones(links.size, dtype=bool))
        careers.step[0] = new
    log_reach[0] = min(log_reach[0] + gain * (chance - WALK_ACCEPTANCE), 0.5)
    return chance
