"""Which sampler serves which model."""

import pkgutil
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.geometries import LEARNED, OVER_TIME, PROBIT, SPHERICAL, UNFOLDING, Model
from spherefa_core.samplers.chain import Chain
from spherefa_core.samplers.spec import FitSpec

if TYPE_CHECKING:  # the samplers are compiled before pandas is installed
    from spherefa_core.votes.seating import Seating


@dataclass(frozen=True)
class Sampler:
    chain: str  # "module:class"; a name, since importing it loads numba
    # Part of run ids and checkpoints. Raise it when a chain would give other draws or its state changes form.
    version: int


SAMPLERS = {
    SPHERICAL: Sampler("spherefa_core.samplers.sphere.chain:SphereChain", version=7),
    PROBIT: Sampler("spherefa_core.samplers.euclidean.chain:EuclideanChain", version=5),
    LEARNED: Sampler("spherefa_core.samplers.euclidean.chain:LearnedChain", version=1),
    UNFOLDING: Sampler("spherefa_core.samplers.unfolding.chain:UnfoldingChain", version=3),
    OVER_TIME[SPHERICAL]: Sampler("spherefa_core.samplers.careers.chain:RoundCareerChain", version=1),
    OVER_TIME[PROBIT]: Sampler("spherefa_core.samplers.careers.chain:FlatCareerChain", version=1),
    OVER_TIME[LEARNED]: Sampler("spherefa_core.samplers.careers.chain:FlatCareerChain", version=1),
}


def chain_type(model: Model) -> type[Chain]:
    return pkgutil.resolve_name(SAMPLERS[model].chain)


def new_chain(votes: Array, seating: "Seating", spec: FitSpec, rng: np.random.Generator, start: Any) -> Chain:
    """`votes` may have some hidden, so they do not say who sat when."""
    return chain_type(spec.model)(votes, spec, rng, start, *[seating] * spec.over_time)


def sampler_version(model: Model) -> int:
    return SAMPLERS[model].version
