"""Which of several runs a page should show, and what to fit where there is none."""

from collections.abc import Iterable

from spherefa_core.geometries import MODELS
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.votes.rollcalls import RollCalls


def best_run(runs: Iterable[Run], like: FitSpec, *, same_model: bool = True) -> Run | None:
    """Of the model and K of `like`; or, without `same_model`, as near those as there is.

    One that was cut short comes last, and the visitor's own come before the ready-made. Then a
    converged one, the priors of `like`, and its share held out. Of equals it takes the first.
    """

    def drawbacks(run: Run) -> tuple[bool, ...]:
        spec = run.spec
        model = (spec.geometry != like.geometry, spec.dim != like.dim)
        settings = (spec.priors != like.priors, spec.holdout != like.holdout)
        return not (run.has_answer or run.active), is_ready_made(run.id), *model, not run.converged, *settings

    return min(
        (run for run in runs if not same_model or run.spec.label == like.label), key=drawbacks, default=None
    )


def first_spec(data: RollCalls, geometry: str = FitSpec.geometry) -> FitSpec:
    """The usual settings, with a simulation's own K, and over time 1."""
    dim = 1 if data.over_time else FitSpec.dim if data.truth is None else data.truth.positions.shape[1]
    return FitSpec(geometry=geometry, dim=min(dim, MODELS[geometry].max_dim))
