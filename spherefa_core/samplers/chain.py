"""What the sampler of each model offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Stage, Timetable

PERIOD_LOGLIK = "period_loglik"  # among the scalars of a fit over time, with an entry for each period


@dataclass(frozen=True)
class Draw:
    """One value of all that a model declares, in the sampler's frame.

    As a chain's start it may lack the roll calls, some hyperparameters and the higher axes.
    """

    positions: Array  # (legislator, axis)
    roll_calls: dict[str, Array]
    scalars: dict[str, float]

    def of_period(self, seats: slice, roll_calls: slice) -> "Draw":
        return Draw(
            self.positions[seats], {n: own[roll_calls] for n, own in self.roll_calls.items()}, self.scalars
        )

    def over(self, layout: Array) -> Array:
        """Its positions on as many axes as `layout` has, with the layout's on those that it lacks."""
        return np.hstack([self.positions, layout[:, self.positions.shape[1] :]])[:, : layout.shape[1]]


@dataclass(frozen=True)
class Block:
    """Consecutive iterations of one chain, not yet aligned."""

    positions: Array  # (iteration, legislator, axis), float32
    scalars: dict[str, Array]  # "loglik", and the model's hyperparameters and statistics


class ModeWeight(NamedTuple):
    """All in nats. The log weight omits a constant that is the same for all modes of one posterior."""

    log_weight: float
    error: float  # the standard error
    bias_bound: float  # how much too low it may be on top of that


class Bottleneck(NamedTuple):
    """What the chains wait for, as far as a warm-up could see."""

    legislators: Array  # the larger, the slower
    votes: Array  # likewise: legislators by roll calls
    iterations: float  # for each effective draw of the slowest position
    disputed: Array  # the rows of the few whom the chains place far apart
    spoilt_draws: bool = False  # whether the chains have had to set draws aside


class Chain(ABC):
    """One Markov chain. Its caller gives it its start, and says which stage it is in."""

    # If the model has a `largest_weighed_dim`: the weight of a chain's mode, as in `sphere.mode_weights`.
    mode_weight: ClassVar[Callable[..., ModeWeight]]
    rough_mode_weight: ClassVar[Callable[..., ModeWeight]]  # if it has scouts: a tenth as dear

    can_focus = False  # whether `focus_on` can aim sweeps at a few legislators

    @abstractmethod
    def __init__(self, votes: Array, spec: FitSpec, rng: np.random.Generator, start: Draw | Any) -> None:
        """`start` is a `Draw`, or one of `searches`. Nothing dear is done yet."""

    @staticmethod
    def searches(spec: FitSpec) -> Sequence[Any]:
        """For each chain, how it is to find a start from the votes alone. Any more are for scouts."""
        return [None] * spec.chains

    @abstractmethod
    def begin(self) -> None:
        """Goes to its start. A chain that takes up a saved state leaves this out."""

    @abstractmethod
    def advance(self, stage: Stage, steps: range) -> Block:
        """Runs without holding the GIL. How a stage's steps are split up changes no draw."""

    @abstractmethod
    def roll_call_parameters(self) -> dict[str, Array]:
        """A copy of the current values, as the model declares them, one row a roll call."""

    @abstractmethod
    def acceptance(self) -> dict[str, float]:
        """Each Metropolis move's acceptance rate since the warm-up."""

    @abstractmethod
    def arrays(self) -> dict[str, Array]:
        """All that changes as it runs, apart from the generator. Not copies."""

    @staticmethod
    @abstractmethod
    def cell_logliks(votes: Array, positions: Array, parameters: dict[str, Array]) -> Array:
        """The log chance of each of `votes` under one draw, 0 where missing: legislators by roll calls."""

    @staticmethod
    def second_places(votes: Array, draws: Sequence[Draw]) -> Iterable[tuple[int, Array, float]]:
        """Rows, with their best other position and by how many nats it beats their own. Most give none."""
        return []

    def focus_on(self, bottleneck: Bottleneck) -> None:  # noqa: B027 (few samplers have such moves)
        """From now on it may spend more moves there. Only in a warm-up."""

    def get_state(self) -> dict[str, Array]:
        return {name: values.copy() for name, values in self.arrays().items()}

    def set_state(self, state: dict[str, Array]) -> None:
        for name, values in self.arrays().items():
            values[...] = state[name]

    @classmethod
    def warmed_up(cls, votes: Array, spec: FitSpec, rng: np.random.Generator, *more: Any) -> Self:
        """A chain on its own, ready for its first draw."""
        chain, done = cls(votes, spec, rng, cls.searches(spec)[0], *more), 0
        chain.begin()
        while done < spec.warmup:
            stage, steps = Timetable(spec.warmup).stretch(done, spec.warmup)
            chain.advance(stage, steps)
            done = steps.stop
        return chain
