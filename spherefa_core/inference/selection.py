"""Chooses among the chains by their modes' weights. A warm-up follows."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from itertools import chain, cycle, islice

import numpy as np
from scipy import special

from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.analysis.posterior.modes import chain_weights, group_weights
from spherefa_core.arrays import Array
from spherefa_core.samplers.spec import FitSpec

_ONE_MODE = 2.5  # standard deviations between chains' means, which slow mixing can explain
_NEGLIGIBLE = 0.02
_UNSETTLED, _SETTLED_DRAWS = 15.0, 100  # more nats, on the few draws of a warm-up
_LAST_CHANCE = 1000  # draws; a mode that is kept after so many is never weighed again
# Nats behind the best scout: three errors of a rough weight. In a larger chamber one misplaced member, whom
# the search has yet to move, costs more than that.
_HOPELESS, _CELLS = 60.0, 100_000

Check = Callable[[], None]  # may raise, to cancel


def expected_share(log_odds: Array, errors: Array) -> Array:
    """Averaged over a normal error in the log odds, with a normal distribution in place of the logistic."""
    return special.ndtr(log_odds / np.sqrt(errors**2 + np.pi**2 / 3))


def modes_that_count(
    apart: Disagreement, votes: Array, spec: FitSpec, pool: Executor, check: Check
) -> list[Array]:
    """The chains of each mode that is not negligible, the heaviest first."""
    groups, length = apart.modes(_ONE_MODE), apart.draws.positions.shape[1]
    if len(groups) == 1:
        return groups
    of_chains = chain_weights(apart.aligned, votes, spec, spread=pool.map, check_cancelled=check)
    log_weights, errors, bias_bounds = group_weights(of_chains, groups)
    order = np.argsort(-log_weights)
    if length >= _LAST_CHANCE:  # a bias that the heaviest shares must not let a light mode hold the fit
        bias_bounds = np.maximum(bias_bounds - bias_bounds[order[0]], 0)
    deficits = log_weights.max() - log_weights - bias_bounds - _UNSETTLED * (length < _SETTLED_DRAWS)
    negligible = expected_share(-deficits, np.hypot(errors, errors[order[0]])) < _NEGLIGIBLE
    return [groups[mode] for mode in order if not negligible[mode]]


def best_scouts(
    apart: Disagreement, votes: Array, spec: FitSpec, pool: Executor, check: Check, *, last: bool
) -> list[int]:
    """The best of each regime and then the next best, by rough weights. The `last` cut drops the hopeless."""
    weights = chain_weights(apart.draws, votes, spec, rough=True, spread=pool.map, check_cancelled=check)[0]
    weights = np.where(np.isnan(weights), -np.inf, weights)
    order = np.argsort(-weights, kind="stable")
    hopeful = weights >= weights.max() - _HOPELESS * max(votes.size / _CELLS, 1)
    leaders = {int(each[weights[each].argmax()]) for each in apart.regimes()}
    order = order[hopeful[order]] if last else order
    return sorted(order.tolist(), key=lambda scout: not (scout in leaders and hopeful[scout]))


def shared_out(modes: Sequence[Iterable[int]], chains: int) -> list[int]:
    """As evenly as can be, since a fit in modes waits for the one with the fewest chains."""
    return list(map(int, islice(chain.from_iterable(zip(*map(cycle, modes), strict=True)), chains)))
