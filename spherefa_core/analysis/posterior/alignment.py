"""Removes from every draw the freedom that the votes leave. No chance of a yea changes."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.arrays import Array
from spherefa_core.geometries import Model
from spherefa_core.geometries.sphere import turn_angles
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.components import laid_in_line, leading_components
from spherefa_core.votes.congress.parties import DEMOCRAT, REPUBLICAN
from spherefa_core.votes.rollcalls import RollCalls


def align(draws: Draws, data: RollCalls, spec: FitSpec) -> Draws:
    """Each draw on its own, since a chain can mirror itself in mid-run."""
    maps = spec.space.alignments(draws.positions, _positive_sides(data, spec)).astype(np.float32)
    draws = replace(draws, seats=data.seating.seats)
    return in_common_frame(_mapped(draws, spec.model, maps, np.matmul), data, spec)


def in_common_frame(draws: Draws, data: RollCalls, spec: FitSpec) -> Draws:
    """From the prior's frame. In a space that has only one frame they stay as they are."""
    leaning = _components(data, spec.dim)[:, 0]
    turns = spec.space.common_turns(
        draws.positions, _positive_sides(data, spec), data.seating.blocks(data.votes), leaning
    )
    return draws if turns is None else turned(draws, spec.model, turns)


def turned(draws: Draws, model: Model, turns: Array) -> Draws:
    return replace(_mapped(draws, model, turns, turn_angles), unturned=draws, turns=turns)


def _mapped(draws: Draws, model: Model, maps: Array, apply: Callable[[Array, Array], Array]) -> Draws:
    roll_calls, turning = (
        dict(draws.roll_calls),
        {each.name for each in model.roll_call_parameters if each.turns},
    )
    for name in turning & roll_calls.keys():
        values = roll_calls[name]
        points = values.reshape(*values.shape[:2], -1, draws.positions.shape[-1])
        roll_calls[name] = apply(points, maps[:, draws.snapshot_draws]).reshape(values.shape)
    return replace(draws, positions=apply(draws.positions, maps), roll_calls=roll_calls)


@lru_cache(maxsize=4)
def _components(data: RollCalls, count: int) -> Array:
    blocks = data.seating.blocks(data.votes)
    found = [leading_components(block - block.mean(axis=0, dtype=np.float32), count) for block in blocks]
    return laid_in_line(found, data.seating.members)


def _positive_sides(data: RollCalls, spec: FitSpec) -> Array:
    """Weights (legislator, axis) whose sum over the centred positions is made positive.

    Where nothing else says which side is which, the votes' principal components do: they are the
    same for every seed and every model.
    """
    components = _components(data, spec.dim)
    largest = components[np.abs(components).argmax(axis=0), np.arange(spec.dim)]
    weights = components * np.sign(largest)
    if (rightwards := known_right(data, spec)) is not None:
        weights[:, 0] = rightwards
    return weights


def known_right(data: RollCalls, spec: FitSpec) -> Array | None:
    """Marks those who belong on the right, or is None where left and right are arbitrary."""
    if spec.anchor is not None:
        return data.seating.legislator == data.find_legislator(spec.anchor)
    parties = data.seats["party"].str.strip().str.casefold()
    sides = parties.isin(REPUBLICAN).to_numpy(), ~parties.isin(DEMOCRAT).to_numpy()
    return next((side for side in sides if 0 < side.sum() < len(side)), None)
