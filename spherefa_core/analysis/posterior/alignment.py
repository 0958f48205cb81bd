"""Removes from every draw the freedom that the votes leave: mirror images, and in flat space rotations."""

from dataclasses import replace

import numpy as np

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.arrays import Array
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.congress.parties import DEMOCRAT, REPUBLICAN
from spherefa_core.votes.rollcalls import RollCalls


def align(draws: Draws, data: RollCalls, spec: FitSpec) -> Draws:
    """Each draw on its own, since a chain can mirror itself in mid-run. No chance of a yea changes."""
    maps = spec.space.alignments(draws.positions, _positive_sides(data, spec)).astype(np.float32)
    roll_calls = {
        name: values @ maps[:, draws.snapshot_draws] if values.ndim == 4 else values
        for name, values in draws.roll_calls.items()
    }
    return replace(draws, positions=draws.positions @ maps, roll_calls=roll_calls)


def _positive_sides(data: RollCalls, spec: FitSpec) -> Array:
    """Weights (legislator, axis) whose sum over the centred positions is made positive.

    Where nothing else says which side is which, the votes' principal components do: they are the
    same for every seed and both geometries.
    """
    votes = data.votes - data.votes.mean(axis=0)
    components = np.linalg.eigh(votes @ votes.T).eigenvectors[:, ::-1][:, : spec.dim]
    largest = components[np.abs(components).argmax(axis=0), np.arange(spec.dim)]
    weights = components * np.sign(largest)
    parties = data.legislators["party"].str.strip().str.casefold()
    republicans, democrats = (parties.isin(names).to_numpy() for names in (REPUBLICAN, DEMOCRAT))
    if spec.anchor is not None:
        weights[:, 0] = np.arange(len(weights)) == data.find_legislator(spec.anchor)
    elif 0 < republicans.sum() < len(weights):
        weights[:, 0] = republicans
    elif 0 < democrats.sum() < len(weights):
        weights[:, 0] = ~democrats
    return weights
