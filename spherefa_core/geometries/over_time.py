"""The models over time: a legislator's first position has the usual prior, and each later one is a step."""

from typing import Any

from spherefa_core.geometries.learned import LEARNED
from spherefa_core.geometries.model import Model, Scalar, gamma_settings
from spherefa_core.geometries.probit import PROBIT
from spherefa_core.geometries.spherical import SPHERICAL

LARGEST_DIM = 2
STEP_SIZE = Scalar(
    "step_size",
    "1/√η",
    "Step size",
    "How far a legislator typically moves along an axis from one period to the next.",
    reciprocal_of="step",
    root=True,
)
STEP = Scalar(
    "step", "η", "Legislators' steadiness", "How little legislators move between periods.", shown_as=STEP_SIZE
)


def _over_time(model: Model) -> Model:
    own: dict[str, Any] = {
        "still": model,
        "max_dim": LARGEST_DIM,
        "hyperparameters": (*model.hyperparameters, STEP),
        "settings": (*model.settings, *gamma_settings(STEP, "How little legislators move between periods")),
        "has_modes": False,
        "largest_weighed_dim": 0,
    }
    return type(model)(**vars(model) | own)


OVER_TIME: dict[Model, Model] = {model: _over_time(model) for model in (SPHERICAL, PROBIT, LEARNED)}
