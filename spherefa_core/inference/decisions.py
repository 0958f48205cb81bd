"""What a fit does next, given how its chains disagree."""

from enum import Enum, auto

from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Timetable

_DRAWS_BEFORE_REVIEWS = (500, 2500)  # the second waits until chains that are merely slow would agree
_MOST_EXTENSIONS = 2


class Action(Enum):
    GO_ON = auto()
    SELECT = auto()  # take chains out of negligible modes; while sampling, restart if any moved
    RESTART = auto()  # select, set any draws aside, and adapt again
    FOCUS = auto()  # aim the extra sweeps at what is slow


def next_action(
    spec: FitSpec,
    timetable: Timetable,
    iterations: int,
    apart: Disagreement,
    reviews: int,
    *,
    can_focus: bool,
) -> Action:
    """Asked when the search ends, when a warm-up ends, and when a convergence check has failed.

    `reviews` counts the selections and restarts that were made while sampling.
    """
    draws, setbacks = iterations - timetable.first_draw, len(timetable.setbacks)
    if iterations in spec.restarts:
        return Action.RESTART
    if iterations == timetable.selection:
        return Action.SELECT if spec.weighs_modes and apart.lie_apart else Action.GO_ON
    may_extend = spec.draws is None and len(timetable.restarts) - setbacks < _MOST_EXTENSIONS
    if not draws and may_extend and apart.drifts:
        return Action.RESTART
    if not draws or spec.draws is not None:
        return Action.GO_ON if draws or setbacks else Action.FOCUS
    # A new warm-up has something to learn where sweeps can be aimed, and nothing else helps a large K.
    review = Action.SELECT if spec.weighs_modes and (setbacks or not can_focus) else Action.RESTART
    if draws < _DRAWS_BEFORE_REVIEWS[0]:
        # A few draws from a negligible mode spoil the tails of thousands.
        if not setbacks and apart.drifts:
            return Action.RESTART
        return review if not reviews and apart.lie_apart else Action.GO_ON
    if reviews >= sum(draws >= least for least in _DRAWS_BEFORE_REVIEWS) or not apart.persists:
        return Action.GO_ON
    # Chains that sit in real modes, or keep passing between them, need their thousands of draws.
    return Action.RESTART if draws >= _DRAWS_BEFORE_REVIEWS[-1] and apart.have_met else review
