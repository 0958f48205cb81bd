"""The latent spaces, and the models that live in them. Users choose a model by the keyword `geometry`."""

from spherefa_core.errors import InputError
from spherefa_core.geometries.flat import FLAT
from spherefa_core.geometries.learned import LEARNED
from spherefa_core.geometries.model import LOGLIK, Model, Scalar
from spherefa_core.geometries.over_time import OVER_TIME
from spherefa_core.geometries.probit import PROBIT
from spherefa_core.geometries.space import Space
from spherefa_core.geometries.sphere import SPHERE
from spherefa_core.geometries.spherical import SPHERICAL
from spherefa_core.geometries.unfolding import UNFOLDING
from spherefa_core.model.priors import Priors

__all__ = [
    "FLAT",
    "LEARNED",
    "LOGLIK",
    "MODELS",
    "OVER_TIME",
    "PROBIT",
    "SPHERE",
    "SPHERICAL",
    "UNFOLDING",
    "Model",
    "Scalar",
    "Space",
]

MODELS: dict[str, Model] = {model.name: model for model in (SPHERICAL, PROBIT, UNFOLDING)}
USUAL_GEOMETRIES = (SPHERICAL.name, PROBIT.name)  # what is compared unless others are asked for


def all_models() -> list[Model]:
    """With those that share another's `geometry`, and are chosen by their priors."""
    return [*MODELS.values(), LEARNED]


def all_variants() -> list[Model]:
    """With each one's version over time."""
    return [*all_models(), *OVER_TIME.values()]


def models_on_offer(*, over_time: bool) -> list[Model]:
    return [model for model in MODELS.values() if model in OVER_TIME or not over_time]


def find_model(geometry: object) -> Model:
    if not isinstance(geometry, str) or geometry not in MODELS:
        raise InputError(f"There is no geometry {geometry!r}. Choose one of {', '.join(MODELS)}.")
    return MODELS[geometry]


def model_of(priors: Priors) -> Model:
    return next(model for model in all_models() if isinstance(priors, model.priors_type))


def find_scalar(name: str) -> Scalar:
    """For labelling a table's row. A name means the same in every model that has it."""
    return next(each for model in all_variants() for each in model.tabulated if each.name == name)
