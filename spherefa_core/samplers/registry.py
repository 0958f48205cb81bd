"""Finds a geometry's sampler. Importing one loads numba, so that waits until it is needed."""

from spherefa_core.samplers.chain import Chain

# Raise it whenever a chain would give other draws or its state changes form: checkpoints depend on it.
SAMPLER_VERSION = 2


def chain_type(geometry: str) -> type[Chain]:
    if geometry == "sphere":
        from spherefa_core.samplers.sphere.chain import SphereChain

        return SphereChain
    from spherefa_core.samplers.euclidean.chain import EuclideanChain

    return EuclideanChain
