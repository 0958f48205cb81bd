"""Removes from every draw the freedom that the votes leave: mirror images, and in flat space rotations."""

from dataclasses import replace

import numpy as np

from spherefa_core.analysis.draws import Draws
from spherefa_core.arrays import Array
from spherefa_core.model.geometry import circular_mean
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.parties import DEMOCRAT, REPUBLICAN
from spherefa_core.votes.rollcalls import RollCalls

_REFERENCE_DRAWS = 200
_REFINEMENTS = 5


def align(draws: Draws, data: RollCalls, spec: FitSpec) -> Draws:
    """Each draw on its own, since a chain can mirror itself in mid-run. No chance of a yea changes."""
    spherical = spec.geometry == "sphere"
    shapes = _shapes(draws.positions, spherical)
    match = _mirrors if spherical else _rotations
    pooled = shapes.reshape(-1, *shapes.shape[2:])
    every = slice(None, None, max(1, len(pooled) // _REFERENCE_DRAWS))
    sample, reference = pooled[every], pooled[-1]
    for _ in range(_REFINEMENTS):
        reference = (sample @ match(sample, reference)).mean(axis=0)
    if not spherical:
        reference = reference @ np.linalg.eigh(reference.T @ reference).eigenvectors[:, ::-1]
    centres = reference
    if spherical:
        angles = draws.positions.reshape(pooled.shape)[every]
        centres = circular_mean(angles @ match(sample, reference))
    leaning = np.sum((centres - centres.mean(axis=0)) * _positive_sides(data, spec), axis=0)
    maps = match(shapes, np.where(leaning < 0, -reference, reference)).astype(np.float32)
    roll_calls = {
        name: values @ maps[:, draws.snapshot_draws] if values.ndim == 4 else values
        for name, values in draws.roll_calls.items()
    }
    return replace(draws, positions=draws.positions @ maps, roll_calls=roll_calls)


def _shapes(positions: Array, spherical: bool) -> Array:
    """The legislators about their own centre, so that a joint shift or turn does not decide the match.

    Sines have no seam. They are centred linearly, because two blocs at ±π/2 have no circular mean.
    """
    shapes = np.sin(positions) if spherical else positions
    return shapes - shapes.mean(axis=-2, keepdims=True)


def _mirrors(shapes: Array, reference: Array) -> Array:
    """The sphere's prior tells its axes apart, so only each angle's sign is free."""
    agreement = np.einsum("...ik,ik->...k", shapes, reference)
    return np.where(agreement < 0, -1.0, 1.0)[..., None] * np.eye(shapes.shape[-1])


def _rotations(shapes: Array, reference: Array) -> Array:
    """Orthogonal Procrustes."""
    left, _, right = np.linalg.svd(shapes.swapaxes(-1, -2) @ reference)
    return left @ right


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
