"""When a fit is done."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spherefa_core.analysis.posterior.diagnostics import position_shortfall, scalar_shortfall
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec

FIRST_CHECK = 200
_FIRST_GUESS = 1000
_CHECK_GROWTH = (1.1, 1.5)


@dataclass
class StoppingRule:
    """Checks convergence at set numbers of draws, so that the verdict does not depend on the clock."""

    spec: FitSpec
    draw_cap: int
    next_check: int = FIRST_CHECK
    draws_needed: int = 0  # the last check's forecast

    def is_due(self, draws: int) -> bool:
        return self.spec.draws is None and draws >= self.next_check

    def passes(self, raw: Draws, aligned: Callable[[], Draws]) -> bool:
        """A check that passes stays due, so a resumed run ends there too."""
        draws, needed = raw.positions.shape[1], scalar_shortfall(raw.scalars)
        if needed <= 1:
            needed = position_shortfall(aligned().positions, self.spec.space)
        if needed > 1:
            self.draws_needed = int(draws * min(needed, 1000))
            self.next_check = int(draws * np.clip(np.sqrt(needed), *_CHECK_GROWTH))
        return needed <= 1

    def limit_reached(self, iterations: int, draws: int, seconds: float) -> str | None:
        if self.spec.iterations is not None:
            return "draws" if iterations >= self.spec.iterations else None
        if draws >= self.draw_cap:
            return "draw_cap"
        return "time_cap" if seconds >= self.spec.max_seconds and iterations >= 2 * MIN_DRAWS else None

    def begin_again(self, set_aside: int) -> None:
        """A fresh start must not pass for being too short to show what the last one showed."""
        self.next_check, self.draws_needed = max(set_aside, FIRST_CHECK), 0

    def next_pause(self, first_draw: int) -> int:
        """The iteration at which this rule must next be asked."""
        return self.spec.iterations or first_draw + min(self.next_check, self.draw_cap)

    def likely_end(self, first_draw: int) -> int:
        return self.spec.iterations or first_draw + max(self.next_check, self.draws_needed or _FIRST_GUESS)
