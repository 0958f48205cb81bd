"""The stages of a fit: search, select, adapt, sample. Only the first two may break invariance."""

from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

# As shares of the first warm-up: where the scouts are cut down, twice, and where the selection is made.
_CUTS_AT, _SELECTION_AT = (0.1, 0.27), 0.65
_SETTLED_SHARE = 0.4  # of the iterations before each: the latest, which it goes by


class Stage(Enum):
    """What one chain does. The selection, which is among the chains, follows the search."""

    SEARCH = auto()  # adapts, and also tries other places by any means
    ADAPT = auto()
    SAMPLE = auto()


@dataclass(frozen=True)
class Timetable:
    """In iterations of one chain. After a restart the chains adapt for a whole warm-up, with no search."""

    warmup: int
    restarts: tuple[int, ...] = ()

    @property
    def cuts(self) -> list[int]:
        return [int(share * self.warmup) for share in _CUTS_AT]

    @property
    def selection(self) -> int:
        return int(_SELECTION_AT * self.warmup)

    @property
    def first_draw(self) -> int:
        """How many iterations come before the draws that are kept."""
        return max(self.restarts, default=0) + self.warmup

    @property
    def setbacks(self) -> list[int]:
        """The restarts that set draws aside. The others extended a warm-up."""
        return [later for at, later in pairwise((0, *self.restarts)) if later - at > self.warmup]

    def stretch(self, first: int, last: int) -> tuple[Stage, range]:
        """The stage at iteration `first`, and its steps before `last`, counted from the latest restart."""
        began = self.first_draw - self.warmup
        ends = {Stage.SEARCH: self.selection, Stage.ADAPT: self.first_draw, Stage.SAMPLE: last}
        stage = next(stage for stage, end in ends.items() if first < end)
        return stage, range(first - began, min(last, ends[stage]) - began)

    def settled(self, iterations: int) -> int:
        """At a stage's end, or while sampling: how many of the latest iterations show where a chain is."""
        if iterations <= self.selection:
            return int(_SETTLED_SHARE * iterations)
        return iterations - self.first_draw or self.warmup - self.selection
