"""What the moves of the careers ask of a geometry."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.links import Links
from spherefa_core.samplers.careers.precisions import Precision
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.spec import FitSpec


class Mapped(NamedTuple):
    """Each period after a map of its positions and roll calls, which is yet to be accepted."""

    points: Array
    log_ratios: Array  # of each period: the Jacobian and the posterior, but for the steps and the `costs`
    costs: Array  # (period, hyperparameter), as in `Precision`
    accept: Callable[[Array], None]  # keeps the periods that are marked


@dataclass(frozen=True, eq=False)
class Maps:
    """Maps under which no vote changes side. `apply` takes a direction, and an amount for each period."""

    directions: Array
    apply: Callable[[Array, Array], Mapped]


class Periods(ABC):
    """All periods' positions and roll calls, with the hyperparameters that they share."""

    on_sphere: ClassVar[bool]
    parts: int  # of an iteration, each with its own moves of the roll calls
    points: Array  # (seat, axis): unit vectors, or coordinates
    hyper: Array  # as the model declares them, without the step
    precisions: list[Precision]  # likewise
    free_maps: Maps  # which change no chance of a yea

    @abstractmethod
    def __init__(
        self, blocks: list[Array], links: Links, spec: FitSpec, rng: np.random.Generator
    ) -> None: ...

    @abstractmethod
    def step_log_normaliser(self, precision: Array) -> Array:
        """Of one step."""

    @abstractmethod
    def lone_layouts(self) -> list[Array]:
        """Rough points for each period, from its own votes, and so in a frame of its own."""

    @abstractmethod
    def start_at(self, points: Array, start: Draw | None) -> None:
        """Roll calls that `start` does not have are fitted to the points."""

    @abstractmethod
    def update_roll_calls(self, part: int, step: int, gain: float) -> None:
        """And the hyperparameters. It tunes while the gain is above 0. Part 0 counts on no earlier work."""

    @abstractmethod
    def refresh(self) -> None:
        """Brings what is kept of the likelihood up to date with the roll calls."""

    @abstractmethod
    def gains(self, trial: Array) -> Array:
        """For each seat, the change in its votes' log-likelihood and, if it is a first one, its log prior."""

    @abstractmethod
    def keep(self, trial: Array, seats: Array) -> None:
        """Moves the marked seats to the points whose `gains` were last asked for."""

    @abstractmethod
    def forces(self, trial: Array) -> Array:
        """Roughly the gradient of the `gains`."""

    @abstractmethod
    def information(self) -> Array:
        """(seat, axis, axis): roughly their curvature. It must not depend on the points."""

    @abstractmethod
    def costs(self) -> Array:
        """As in `Mapped`, for the present state."""

    @abstractmethod
    def logliks(self) -> Array:
        """Of each period."""

    @abstractmethod
    def roll_call_parameters(self) -> dict[str, Array]: ...

    @abstractmethod
    def arrays(self) -> dict[str, list[Array]]:
        """All that changes as it runs. Not copies."""

    def statistics(self) -> dict[str, float]:
        return {}
