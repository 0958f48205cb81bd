"""What a model declares. Diagnostics, tables, stored files, comparisons and pages follow from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # loads its slow parts on first use

from spherefa_core.arrays import Array
from spherefa_core.geometries.space import Space
from spherefa_core.model.priors import SMALLEST_SETTING, Priors

MAX_DIM, USUAL_DIM = 30, 2


@dataclass(frozen=True)
class Scalar:
    """One number a draw."""

    name: str  # in tables and stored files
    symbol: str
    title: str
    help: str = ""
    reciprocal_of: str = ""  # if it is not sampled itself
    root: bool = False  # it is the square root of that reciprocal
    shown_as: "Scalar | None" = None  # if that is easier to read

    @property
    def phrase(self) -> str:
        return f"the {self.symbol}" if self is LOGLIK else self.symbol

    @property
    def label(self) -> str:
        return f"{self.title} {self.symbol}"

    def of(self, scalars: Mapping[str, Array]) -> Array:
        if not self.reciprocal_of:
            return scalars[self.name]
        return 1 / (np.sqrt(scalars[self.reciprocal_of]) if self.root else scalars[self.reciprocal_of])


LOGLIK = Scalar("loglik", "log-likelihood", "Fit to the votes")


@dataclass(frozen=True)
class Parameter:
    """Of each roll call. Its `dims` are "dimension", with K entries, and "cut", with one for each cut."""

    name: str
    dims: tuple[str, ...] = ()
    turns: bool = False  # it is reflected and rotated with the ideal points, K entries at a time


@dataclass(frozen=True)
class Setting:
    """One number of the priors, as the dashboard asks for it."""

    name: str
    heading: str
    label: str
    help: str
    least: float = SMALLEST_SETTING


def gamma_settings(scalar: Scalar, heading: str) -> tuple[Setting, Setting]:
    lead = f"{scalar.symbol} has a Gamma prior with mean shape ÷ rate. A larger"
    effects = {"shape": "a larger value, more surely", "rate": "a smaller value"}
    shape, rate = (
        Setting(
            f"{scalar.name}_{part}", heading, f"{scalar.symbol} {part}", f"{lead} {part} expects {effect}."
        )
        for part, effect in effects.items()
    )
    return shape, rate


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(ABC):
    name: str  # its `geometry` in settings, URLs and stored files
    title: str  # in menus and legends
    phrase: str  # in a sentence
    adjective: str
    shape_names: tuple[str, str]  # for K = 1, and above
    space: Space
    max_dim: int = MAX_DIM
    cuts: int = 1  # of each roll call
    roll_call_parameters: tuple[Parameter, ...]
    hyperparameters: tuple[Scalar, ...] = ()  # each has a Gamma prior, set by NAME_shape and NAME_rate
    derived: tuple[Scalar, ...] = ()  # reported beside them
    statistics: tuple[str, ...] = ()  # further numbers that are stored with each draw
    priors_type: type[Priors]
    presets: Mapping[str, Priors]  # "default", "alternative" and "learned", of all the models with this name
    preset_titles: Mapping[str, str]  # of those that are this one's own
    settings: tuple[Setting, ...]
    complexity: int = 1  # of models that predict equally well at one K, the lowest is recommended
    fixed_scale: bool = False  # it cannot learn how sharp the votes are, so it is no fair rival
    joins_ends: bool = False  # with K = 1, a roll call can set both ends against the middle
    if_it_leads: str = ""  # what a verdict must add, where it predicts as well as any
    has_modes: bool = False  # chains can stick apart, and then warm up again
    largest_weighed_dim: int = 0  # up to this K its sampler can weigh those modes
    still: "Model | None" = None  # if its ideal points move over time, the model in which they do not
    simulated_precision: float = 1.0
    simulated_sharpness: float | None = None  # the default mean of κ, if it has one

    def has_untried_modes(self, dim: int) -> bool:
        """Whether the chamber can lie in ways that no search tries. With one axis no Senate does."""
        return (self.still or self).has_modes and dim > max(self.largest_weighed_dim, 1)

    def label(self, dim: int) -> str:
        return f"{self.shape_names[dim > 1]}, K = {dim}"

    @property
    def usual_dim(self) -> int:
        return min(USUAL_DIM, self.max_dim)

    @property
    def monitored(self) -> tuple[Scalar, ...]:
        """What the convergence rule watches, besides the legislators."""
        return LOGLIK, *self.hyperparameters

    @property
    def shown(self) -> tuple[Scalar, ...]:
        """The hyperparameters in the form in which people read them."""
        return tuple(each.shown_as or each for each in self.hyperparameters)

    @property
    def reported(self) -> tuple[Scalar, ...]:
        return *self.shown, *self.derived

    @property
    def tabulated(self) -> tuple[Scalar, ...]:
        return tuple(dict.fromkeys((*self.monitored, *self.reported)))

    def hyperprior(self, priors: Priors, scalar: Scalar) -> Any:
        """A frozen SciPy distribution."""
        shape, rate = priors.gamma(scalar.reciprocal_of or scalar.name)
        if scalar.root:
            return scipy.stats.gengamma(shape, -2, scale=np.sqrt(rate))
        if scalar.reciprocal_of:
            return scipy.stats.invgamma(shape, scale=rate)
        return scipy.stats.gamma(shape, scale=1 / rate)

    def log_hyperpriors(self, priors: Any, scalars: Mapping[str, Array], roll_calls: int) -> dict[str, Array]:
        """At each draw, the terms of the log prior that can be reweighted, by their settings' first word."""
        terms = {}
        for name in (each.name for each in self.hyperparameters):
            shape, rate = priors.gamma(name)
            terms[name] = log_gamma_kernel(shape, rate, np.log(scalars[name])) - rate * scalars[name]
        return terms

    def vote_logliks(self, votes: Array, positions: Array, roll_calls: Mapping[str, Array]) -> Array:
        """As the sampler's `cell_logliks`, but slower and with nothing to compile."""
        yea = self.yea_chances(self.space.embed(positions)[:, None], roll_calls)
        return np.log(np.select([votes > 0, votes < 0], [yea, 1 - yea], 1).clip(min=np.finfo(float).eps))

    def crossings(self, roll_calls: Mapping[str, Array]) -> tuple[Array, Array]:
        """From draws along the first axis: where the cuts cross axis 1, (draw, …, cut), with the others at 0.

        And the slopes there of the probit of the chance of a yea, (draw, …, cut, K). Flat space uses this.
        """
        normals = self.cut_normals(roll_calls)
        with np.errstate(divide="ignore", invalid="ignore"):
            return -normals[..., 0] / normals[..., 1], normals[..., 1:]

    @abstractmethod
    def yea_chances(self, points: Array, roll_calls: Mapping[str, Array]) -> Array:
        """Of embedded points on roll calls, broadcast against each other."""

    @abstractmethod
    def cut_normals(self, roll_calls: Mapping[str, Array]) -> Array:
        """(…, cut, K + 1). An embedded point is on the yea side where its product with each is positive.

        In flat space that product is in probit units.
        """

    @abstractmethod
    def draw_theta(self, priors: Any, dim: int) -> Array:
        """Chances of a yea, drawn from the priors."""

    @abstractmethod
    def draw_ideal_points(
        self, priors: Any, scalars: Mapping[str, float], shape: tuple[int, int], rng: np.random.Generator
    ) -> Array:
        """Positions from the prior, given one draw's hyperparameters."""

    @abstractmethod
    def draw_roll_calls(
        self, priors: Any, scalars: Mapping[str, float], shape: tuple[int, int], rng: np.random.Generator
    ) -> dict[str, Array]:
        """Likewise, so many roll calls in so many dimensions."""

    @abstractmethod
    def ideal_point_log_prior(self, priors: Any, scalars: Mapping[str, float], positions: Array) -> Array:
        """The log density of that prior in the space's coordinates, up to a constant."""

    @abstractmethod
    def simulate(self, options: Mapping[str, Any], rng: np.random.Generator) -> tuple[Array, Array]:
        """Ideal points and each vote's chance of a yea, for the checked options of `simulate`."""

    @abstractmethod
    def describe(self, priors: Any, dim: int) -> str:
        """The methods paragraph's sentence on the model."""


def log_gamma_kernel(shape: float, rate: Array | float, log_value: Array) -> Array:
    return shape * np.log(rate) - scipy.special.gammaln(shape) + (shape - 1) * log_value
