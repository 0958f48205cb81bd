"""What the rest of SphereFA may ask of a latent space."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.priors import Priors


@dataclass(frozen=True, eq=False, kw_only=True)
class Geometry(ABC):
    """Positions are (…, legislator, axis), in the geometry's own K coordinates."""

    name: str  # in settings, URLs and stored files
    title: str  # in menus and legends
    phrase: str  # in a sentence
    adjective: str
    shape: str  # "This chamber looks …"
    shape_names: tuple[str, str]  # for K = 1, and above
    axis_title: str  # to be formatted with the axis's number
    is_round: bool  # the coordinates are angles, so they have a unit of their own and go on a globe
    presets: Mapping[str, Priors]  # "default" and "alternative"
    preset_titles: Mapping[str, str]
    chain: str  # "module:class" of its `Chain`; a name, since importing it loads numba
    hyperparameters: tuple[str, ...]  # the scalars of a draw that are parameters
    statistics: tuple[str, ...]  # and those that are not
    roll_call_vectors: tuple[str, ...]  # a roll call's parameters that have K entries
    roll_call_numbers: tuple[str, ...]  # and those that have one
    simulated_precision: float

    def label(self, dim: int) -> str:
        return f"{self.shape_names[dim > 1]}, K = {dim}"

    def unwrapped(self, positions: Array) -> Array:
        """The same draws in coordinates whose averages and intervals make sense."""
        return positions

    def common_turns(self, positions: Array, positive_sides: Array) -> Array | None:
        """Where only a prior fixes the orientation: a turn of each draw onto the mean of all."""
        return None

    @abstractmethod
    def embed(self, positions: Array) -> Array:
        """K + 1 numbers in which every cut is a plane through the origin."""

    @abstractmethod
    def distance(self, first: Array, second: Array) -> Array:
        """Between embedded points."""

    @abstractmethod
    def cut_normals(self, roll_calls: Mapping[str, Array]) -> Array:
        """An embedded point is on the yea side where its product with the normal is positive."""

    @abstractmethod
    def yea_chances(self, points: Array, roll_calls: Mapping[str, Array]) -> Array:
        """Of embedded points on roll calls, broadcast against each other."""

    @abstractmethod
    def alignments(self, positions: Array, positive_sides: Array) -> Array:
        """For (chain, draw, …) positions, a K × K map a draw that takes out what the model leaves free.

        Afterwards each axis leans the way of the weights `positive_sides` (legislator, axis).
        """

    @abstractmethod
    def draw_ideal_points(
        self, priors: Any, scalars: Mapping[str, float], shape: tuple[int, int], rng: np.random.Generator
    ) -> Array:
        """Positions from the prior, given one draw's hyperparameters."""

    @abstractmethod
    def ideal_point_log_prior(self, priors: Any, scalars: Mapping[str, float], positions: Array) -> Array:
        """The log density of that prior in the geometry's coordinates, up to a constant."""

    @abstractmethod
    def simulate(self, options: Mapping[str, Any], rng: np.random.Generator) -> tuple[Array, Array]:
        """Ideal points and each vote's chance of a yea, for the checked options of `simulate`."""

    @abstractmethod
    def describe(self, priors: Any, dim: int) -> str:
        """The methods paragraph's sentence on the model."""
