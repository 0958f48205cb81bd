"""What a fit does next, given how its chains disagree."""

from enum import Enum, auto

from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Timetable

_DRAWS_BEFORE_RESTARTS = (500, 2500)  # the second waits until chains that are merely slow would agree
_MOST_EXTENSIONS = 2


class Action(Enum):
    GO_ON = auto()
    SELECT = auto()  # take chains out of negligible modes; while sampling, restart if any moved
    RESTART = auto()  # select, set any draws aside, and adapt again
    FOCUS = auto()  # aim the extra sweeps at what is slow


def next_action(spec: FitSpec, timetable: Timetable, iterations: int, apart: Disagreement) -> Action:
    """Asked when the search ends, when a warm-up ends, and when a convergence check has failed.

    Chains that found their mode late hold draws from another one, and are tuned for it too.
    """
    if iterations in spec.restarts:
        return Action.RESTART
    if iterations == timetable.selection:
        return Action.SELECT if spec.weighs_modes and apart.began_apart else Action.GO_ON
    made, draws = len(timetable.setbacks), iterations - timetable.first_draw
    may_extend = spec.draws is None and len(timetable.restarts) - made < _MOST_EXTENSIONS
    if not draws and may_extend and apart.drifts:
        return Action.RESTART
    if not draws or spec.draws is not None:
        return Action.GO_ON if draws or made else Action.FOCUS
    if draws < _DRAWS_BEFORE_RESTARTS[0]:
        return Action.RESTART if not made and apart.began_apart else Action.GO_ON
    if made >= sum(draws >= least for least in _DRAWS_BEFORE_RESTARTS) or not apart.persists:
        return Action.GO_ON
    # Steady chains that were tuned twice may sit in real modes, each of which needs its thousands of draws.
    is_costly = made and draws >= _DRAWS_BEFORE_RESTARTS[-1]
    return Action.SELECT if is_costly and apart.chains_are_steady else Action.RESTART
