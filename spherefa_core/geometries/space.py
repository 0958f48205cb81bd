"""What the rest of SphereFA may ask of a latent space. Where a method is not abstract, flat space uses it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spherefa_core.arrays import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Space(ABC):
    """Positions are (…, legislator, axis), in K coordinates. Embedded points and normals have K + 1."""

    axis_title: str  # to be formatted with the axis's number
    unit: str  # of the coordinates; empty if the scale is arbitrary
    lap: float  # how far it is round the first axis
    is_round: bool  # it goes on a globe, and has nested spheres
    spread_name: str
    step_name: str = "normal"  # the distribution of a step from one period to the next
    frames: Mapping[str, str]  # each with its sentence for the methods paragraph; the last is the sampler's

    def unwrapped(self, positions: Array) -> Array:
        """The same draws in coordinates whose averages and intervals make sense."""
        return positions

    def near(self, values: Array, centres: Array | float | None = None) -> Array:
        """The same places, by the values nearest the `centres`: by default their common mean."""
        return values

    def seam_shares(self, positions: Array) -> Array:
        """The share of each legislator's draws that lie across the first axis's ends from their own mean."""
        beyond = np.abs(self.unwrapped(positions[..., :1])) > self.lap / 2
        return beyond.reshape(-1, positions.shape[-2]).mean(axis=0)

    def is_off_centre(self, positions: Array) -> bool:
        """Whether in some chain the chamber gathers away from the prior's centre, in the prior's frame."""
        return False

    def spread(self, members: Array) -> Array:
        """In each draw, of (draw, member) places on the first axis."""
        return members.var(axis=1)

    def centre(self, points: Array) -> Array:
        """Of embedded points."""
        return points.mean(axis=0)

    def common_turns(
        self, positions: Array, positive_sides: Array, votes: Sequence[Array], leaning: Array
    ) -> Array | None:
        """Where only a prior fixes the orientation: a turn of each draw onto the mean of all.

        `votes` has each period's, and `leaning` each position's score on their first principal component.
        """
        return None

    @abstractmethod
    def embed(self, positions: Array) -> Array:
        """K + 1 numbers in which every cut is a plane through the origin."""

    @abstractmethod
    def distance(self, first: Array, second: Array) -> Array:
        """Between embedded points."""

    @abstractmethod
    def alignments(self, positions: Array, positive_sides: Array) -> Array:
        """For (chain, draw, …) positions, a K × K map a draw that takes out what the votes leave free.

        Afterwards each axis leans the way of the weights `positive_sides` (legislator, axis).
        """

    @abstractmethod
    def laid_over(self, draws: Array, target: Array) -> Array:
        """The draws on top of each other, and then moved as one onto the `target` positions.

        A map for each draw would pull even noise towards the target.
        """

    @abstractmethod
    def cutting_points(self, normals: Array) -> Array:
        """Where these cuts meet the first axis."""

    @abstractmethod
    def cutting_lines(self, normals: Array, low: Array, high: Array) -> Array:
        """(line, point, 2): the cuts across a box on the first two axes, with further axes at zero."""
