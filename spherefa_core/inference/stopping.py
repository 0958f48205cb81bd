"""When a fit is done."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spherefa_core.analysis.posterior.convergence import (
    position_quantities,
    scalar_quantities,
    shortfall,
)
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec

FIRST_CHECK = 200
_FIRST_GUESS = 1000
# The draws grow by a power of the shortfall between checks, within limits. Where iterations are dear beside
# a check, it pays to look more often.
_GROWTH, _CLOSE_GROWTH = (0.6, 1.1, 1.5), (0.3, 1.05, 1.5)


@dataclass
class StoppingRule:
    """Checks convergence at set numbers of draws, so that the verdict does not depend on the clock."""

    spec: FitSpec
    draw_cap: int
    next_check: int = FIRST_CHECK
    draws_needed: int = 0  # the last check's forecast

    def is_due(self, draws: int) -> bool:
        return self.spec.draws is None and draws >= self.next_check

    def ending(
        self, apart: Disagreement, check_cancelled: Callable[[], None], *, weighed: bool
    ) -> str | None:
        """ "converged", or "modes" if each has converged and the negligible ones have been `weighed` out.

        A check that ends the fit stays due, so a resumed run ends there too. So does a cancelled one.
        """
        draws, needed = apart.draws.positions.shape[1], self._shortfall(apart, check_cancelled)
        if needed <= 1:
            return "converged"
        modes = apart.modes() if weighed else []
        if len(modes) > 1:
            needed = min(needed, max(self._shortfall(apart.among(each), check_cancelled) for each in modes))
        if needed <= 1:
            return "modes"
        self.draws_needed = int(draws * min(needed, 1000))
        power, least, most = _CLOSE_GROWTH if self.spec.model.has_modes else _GROWTH
        self.next_check = int(draws * np.clip(needed**power, least, most))
        return None

    def _shortfall(self, apart: Disagreement, check_cancelled: Callable[[], None]) -> float:
        needed = shortfall(scalar_quantities(apart.draws, self.spec.model), check_cancelled)
        if needed > 1:
            return needed
        return shortfall(position_quantities(apart.aligned, self.spec.space), check_cancelled)

    def limit_reached(self, iterations: int, draws: int, seconds: float) -> str | None:
        if self.spec.iterations is not None:
            return "draws" if iterations >= self.spec.iterations else None
        if draws >= self.draw_cap:
            return "draw_cap"
        return "time_cap" if self.is_out_of_time(iterations, seconds) else None

    def is_out_of_time(self, iterations: int, seconds: float) -> bool:
        """Not before there are enough iterations for a result."""
        return self.spec.draws is None and seconds >= self.spec.max_seconds and iterations >= 2 * MIN_DRAWS

    def begin_again(self, set_aside: int) -> None:
        """A fresh start must not pass for being too short to show what the last one showed."""
        self.next_check, self.draws_needed = max(set_aside, FIRST_CHECK), 0

    def next_pause(self, first_draw: int) -> int:
        """The iteration at which this rule must next be asked."""
        return self.spec.iterations or first_draw + min(self.next_check, self.draw_cap)

    def likely_end(self, first_draw: int) -> int:
        return self.spec.iterations or first_draw + max(self.next_check, self.draws_needed or _FIRST_GUESS)
