"""Simulated chambers whose members come, move and go. Plain NumPy, so that it can check the sampler."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spherefa_core import RollCalls
from spherefa_core.arrays import Array
from spherefa_core.geometries import Model
from spherefa_core.model.coordinates import to_angles, to_vectors, unit_length
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.seating import PERIOD, Seating

# For each geometry, hyperparameters like a real chamber's.
TYPICAL = {"omega": 2.0, "tau": 0.3, "lambda": 0.01, "nu": 0.5, "xi": 1.0}


def take_step(position: Array, precision: float, model: Model, rng: np.random.Generator) -> Array:
    if not model.space.is_round:
        return position + rng.standard_normal(len(position)) / np.sqrt(precision)
    if len(position) == 1:
        return rng.vonmises(position, precision)
    # On S² the cosine of a von Mises-Fisher step is a truncated exponential.
    point, cosine = to_vectors(position), 1 + np.log1p(rng.random() * np.expm1(-2 * precision)) / precision
    heading = unit_length(np.cross(point, rng.standard_normal(3)))
    return to_angles(cosine * point + np.sqrt(1 - cosine**2) * heading)


def draw_careers(
    seating: Seating, spec: FitSpec, scalars: Mapping[str, float], rng: np.random.Generator
) -> Array:
    """Each seat's position. Where the step's precision is infinite, nobody moves."""
    positions = spec.model.draw_ideal_points(spec.priors, scalars, (len(seating.legislator), spec.dim), rng)
    for earlier, later in seating.steps.T:
        precision = scalars["step"] / (seating.period[later] - seating.period[earlier])
        still = np.isinf(precision)
        positions[later] = (
            positions[earlier] if still else take_step(positions[earlier], precision, spec.model, rng)
        )
    return positions


def cast_votes(
    seating: Seating,
    model: Model,
    positions: Array,
    roll_calls: Mapping[str, Array],
    rng: np.random.Generator,
) -> list[Array]:
    """Each period's."""
    blocks = []
    for seats, columns in zip(seating.seats, seating.roll_calls, strict=True):
        own = {name: values[columns] for name, values in roll_calls.items()}
        chances = model.yea_chances(model.space.embed(positions[seats])[:, None], own)
        blocks.append(np.where(rng.random(chances.shape) < chances, 1, -1).astype(np.int8))
    return blocks


def with_turnover(periods: int, size: int, held: int, rng: np.random.Generator) -> Seating:
    """A fifth of the seats change hands each period, and the first legislator skips the second period."""
    sitting, members = np.arange(size), []
    for period in range(periods):
        members.append(np.sort(sitting[1:] if period == 1 < periods - 1 else sitting))
        leaving = 1 + rng.choice(size - 1, size // 5, replace=False)
        sitting[leaving] = sitting.max() + 1 + np.arange(len(leaving))
    columns = tuple(slice(period * held, (period + 1) * held) for period in range(periods))
    return Seating(tuple(str(period + 1) for period in range(periods)), tuple(members), columns)


def moving_chamber(
    spec: FitSpec, step_size: float, seed: int, *, periods: int = 4, size: int = 20, held: int = 60
) -> tuple[RollCalls, Array]:
    """The votes, and each seat's true position."""
    rng = np.random.default_rng(seed)
    seating, scalars = (
        with_turnover(periods, size, held, rng),
        TYPICAL | {"step": step_size**-2 if step_size else np.inf},
    )
    positions = draw_careers(seating, spec, scalars, rng)
    roll_calls = spec.model.draw_roll_calls(spec.priors, scalars, (periods * held, spec.dim), rng)
    blank = np.zeros((seating.legislator.max() + 1, periods * held))
    votes = seating.pooled(cast_votes(seating, spec.model, positions, roll_calls, rng), blank, 0)
    first = np.unique(seating.legislator, return_index=True)[1]
    people = {
        "name": [f"Member {n + 1}" for n in range(len(votes))],
        "party": np.where(positions[first, 0] > 0, "R", "D"),
    }
    table = pd.DataFrame({PERIOD: np.repeat(seating.labels, held)})
    return RollCalls(votes, pd.DataFrame(people), table, "A moving chamber", divided_by=PERIOD), positions
