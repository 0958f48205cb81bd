"""What a reader must know beside a fit's positions and ranks. Pages, figures and the report all ask here."""

from dataclasses import dataclass

from spherefa_core.analysis.posterior.alignment import known_right
from spherefa_core.analysis.posterior.posterior import Posterior, remembered
from spherefa_core.analysis.posterior.seam import seam_warning
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.rollcalls import RollCalls

SIMULATED, NOT_CONVERGED, SEVERAL_MODES = "Simulated data", "Not converged", "Mixes several modes"
ON_THE_SEAM, NO_DIRECTION = "Ranks cross the seam", "Left and right are arbitrary"


@dataclass(frozen=True)
class Caveat:
    mark: str  # short enough for a figure's corner
    explanation: str


def direction_warning(data: RollCalls, spec: FitSpec) -> str:
    if known_right(data, spec) is not None:
        return ""
    return (
        f"{NO_DIRECTION} here: the votes cannot tell them apart, and no US party or anchor does. "
        "The whole order may be mirrored, so name someone who belongs on the right as the anchor."
    )


@remembered
def reading_caveats(fit: Posterior) -> list[Caveat]:
    """Those that hold even if the fit has converged."""
    explanations = {
        ON_THE_SEAM: "" if fit.status == "warmup" else seam_warning(fit.data, fit.spec.space, fit.positions),
        NO_DIRECTION: direction_warning(fit.entire.data, fit.spec),
    }
    return [Caveat(mark, explanation) for mark, explanation in explanations.items() if explanation]


def marks_of(*fits: Posterior) -> list[str]:
    """For a figure, which travels without its verdict."""
    marks = [SIMULATED] * any(fit.data.truth is not None for fit in fits)
    marks += [SEVERAL_MODES if fit.status == "modes" else NOT_CONVERGED for fit in fits if not fit.converged]
    return list(dict.fromkeys([*marks, *(caveat.mark for fit in fits for caveat in reading_caveats(fit))]))


def doubt_about(fit: Posterior, name: str) -> str:
    """Why a difference from another fit may mean nothing. Empty if this one has converged."""
    if fit.diagnostics.chains_disagree:
        return f"{name} has chains in different modes, so its estimates mix several readings of the votes."
    return "" if fit.converged else f"{name} has not converged, so a difference may be noise."
