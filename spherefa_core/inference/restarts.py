"""When chains that disagree set their draws aside and warm up again."""

from collections.abc import Callable
from dataclasses import dataclass

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.inference.laggards import began_apart, chains_differ
from spherefa_core.samplers.spec import FitSpec

_DRAWS_BEFORE_RESTARTS = (800, 4000)  # the second waits until chains that are merely slow would agree


@dataclass
class Restarts:
    """Chains that found their mode late hold draws from another one, and are tuned for it too."""

    spec: FitSpec
    made: tuple[int, ...] = ()  # the iterations at which it happened
    wanted: bool = False

    @property
    def first_draw(self) -> int:
        return self.spec.first_draw(self.made)

    def consider(self, draws: int, aligned: Callable[[], Draws]) -> None:
        """After a convergence check that failed."""
        first = _DRAWS_BEFORE_RESTARTS[0]
        if not self.spec.can_restart:
            return
        if draws < first:
            self.wanted = not self.made and began_apart(aligned())
            return
        were_early = sum(at < self.spec.warmup + first for at in self.made[:1])
        allowed = were_early + sum(draws >= least for least in _DRAWS_BEFORE_RESTARTS)
        self.wanted = len(self.made) < allowed and chains_differ(aligned())

    def is_due(self, iterations: int) -> bool:
        return iterations in self.spec.restarts or (self.wanted and self.spec.draws is None)

    def is_costly(self, iterations: int) -> bool:
        """Whether the one that is due would set aside thousands of draws, from chains already tuned twice."""
        is_late = iterations - self.first_draw >= _DRAWS_BEFORE_RESTARTS[-1]
        return is_late and bool(self.made) and iterations not in self.spec.restarts

    def note(self, iterations: int) -> None:
        self.made, self.wanted = (*self.made, iterations), False

    def are_as_planned(self, iterations: int) -> bool:
        return self.made == tuple(at for at in self.spec.restarts if at < iterations)
