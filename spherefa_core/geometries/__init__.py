"""The latent spaces. All that differs between them is in their `Geometry`."""

from spherefa_core.errors import InputError
from spherefa_core.geometries.base import Geometry
from spherefa_core.geometries.euclidean import EUCLIDEAN
from spherefa_core.geometries.sphere import SPHERE

__all__ = ["EUCLIDEAN", "GEOMETRIES", "SPHERE", "Geometry", "find_geometry"]

GEOMETRIES: dict[str, Geometry] = {geometry.name: geometry for geometry in (SPHERE, EUCLIDEAN)}


def find_geometry(name: object) -> Geometry:
    if not isinstance(name, str) or name not in GEOMETRIES:
        raise InputError(f"There is no geometry {name!r}. Choose {' or '.join(GEOMETRIES)}.")
    return GEOMETRIES[name]
