"""Everything that determines a fit, apart from the votes."""

import json
from dataclasses import asdict, dataclass, field, replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError, checked_number
from spherefa_core.geometries import OVER_TIME, Model, Space, find_model, model_of
from spherefa_core.geometries.model import USUAL_DIM
from spherefa_core.model.priors import Priors
from spherefa_core.samplers.stages import Timetable
from spherefa_core.samplers.start import Start

if TYPE_CHECKING:  # the samplers are compiled before pandas is installed
    from spherefa_core.votes.seating import Seating

MAX_CHAINS = 32
MIN_DRAWS = 8
MAX_DRAWS = 100_000
DEFAULT_WARMUP = 400
FULL_WARMUP = 100  # a shorter one tunes, but does not search for modes


def usual_warmup(start: Start | None, dim: int) -> int:
    """Chains that start in the posterior need only be tuned. A new axis has still to be found."""
    return FULL_WARMUP if start and start.shape[-1] == dim else DEFAULT_WARMUP


@dataclass(frozen=True, kw_only=True)
class FitSpec:
    """A fit's settings.

    `priors` is a preset's name ("default", "alternative" or "learned"), or the model's own class of priors.
    `warmup` and `draws` count per chain. Without `draws` the fit runs until it has converged or
    `max_seconds` have passed. `anchor` is the id or name of a legislator to put on the right.
    `holdout` is the share of votes that are hidden from the fit and scored afterwards.
    `restarts` replays, in a fit with `draws`, the `Fit.restarts` of one that ran until converged.
    `start` says where the chains begin; without it they search for their own places.
    `over_time` says whether the votes have several periods, and is set by `suited_to`.
    """

    geometry: str = "sphere"
    dim: int = USUAL_DIM
    priors: Priors | str = "default"
    chains: int = 4
    warmup: int = DEFAULT_WARMUP
    draws: int | None = None
    seed: int = 1
    max_seconds: float = 300.0
    anchor: str | None = None
    holdout: float = 0.0
    restarts: tuple[int, ...] = ()
    start: Start | None = None
    over_time: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        presets = find_model(self.geometry).presets
        priors = presets.get(self.priors) if isinstance(self.priors, str) else self.priors
        kinds = dict.fromkeys(type(each) for each in presets.values())
        if not isinstance(priors, tuple(kinds)):
            raise InputError(
                f"{self.priors!r} is no prior for the {self.geometry} geometry. "
                f"Choose {', '.join(presets)} or give {' or '.join(kind.__name__ for kind in kinds)}."
            )
        object.__setattr__(self, "priors", priors)
        if self.over_time:
            self._check_over_time()
        if self.model.max_dim == 1 and self.dim != 1:
            raise InputError(f"dim is {self.dim!r}, but {self.model.phrase} has one dimension. Choose 1.")
        self._check("dim", int, 1, self.model.max_dim)
        self._check("chains", int, 1, MAX_CHAINS)
        self._check("warmup", int, 0, MAX_DRAWS)
        self._check("seed", int, 0, 2**53)
        self._check("max_seconds", float, 1, 1e7)
        self._check("holdout", float, 0, 0.5)
        if self.draws is not None:
            self._check("draws", int, MIN_DRAWS, MAX_DRAWS)
        if self.anchor is not None:
            object.__setattr__(self, "anchor", str(self.anchor))
        self._check_restarts()
        if self.start and self.start.geometry != self.geometry:
            raise InputError(
                f"The fit to start from has the {self.start.geometry} geometry, and this one the "
                f"{self.geometry}. Start from a fit of the same geometry, or from none."
            )

    def _check(self, name: str, kind: type, low: float, high: float) -> None:
        object.__setattr__(self, name, checked_number(name, getattr(self, name), kind, low, high))

    def _check_over_time(self) -> None:
        remedy = "or load the votes without periods"
        if (still := model_of(self.chosen_priors)) not in OVER_TIME:
            raise InputError(
                f"These votes have periods, which {still.phrase} cannot link. Choose another geometry, "
                f"{remedy}."
            )
        if isinstance(self.dim, Integral) and self.dim > self.model.max_dim:
            raise InputError(f"These votes have periods, and K is {self.dim}. Choose 1 or 2, {remedy}.")
        if self.restarts:
            raise InputError(f"A fit over time never restarts. Leave out restarts, {remedy}.")

    def suited_to(self, seating: "Seating") -> "FitSpec":
        return replace(self, over_time=len(seating.labels) > 1)

    def _check_restarts(self) -> None:
        restarts = self.restarts
        if not isinstance(restarts, tuple | list) or not all(isinstance(at, Integral) for at in restarts):
            raise InputError(f"restarts is {restarts!r}. Give a list of iterations, such as [1200].")
        if restarts and not (self.draws and self.can_restart):
            raise InputError(
                "restarts needs the sphere or unfolding, draws, several chains "
                f"and a warm-up of {FULL_WARMUP} or more."
            )
        if not all(draws == 0 or draws >= FULL_WARMUP for draws in np.diff([0, *restarts]) - self.warmup):
            raise InputError(
                f"restarts is {restarts!r}. Each must follow a warm-up at once, "
                f"or after {FULL_WARMUP} or more draws."
            )
        object.__setattr__(self, "restarts", tuple(int(at) for at in restarts))

    @property
    def model(self) -> Model:
        still = model_of(self.chosen_priors)
        return OVER_TIME[still] if self.over_time else still

    @property
    def chosen_priors(self) -> Priors:
        """`priors`, which is a preset's name only until the settings are made."""
        return cast(Priors, self.priors)

    @property
    def space(self) -> Space:
        return self.model.space

    @property
    def can_restart(self) -> bool:
        """Whether chains that disagree may set their draws aside and warm up again."""
        return self.model.has_modes and self.chains > 1 and self.warmup >= FULL_WARMUP

    @property
    def weighs_modes(self) -> bool:
        """Whether the chains start in different modes, and leave those that weigh next to nothing."""
        return self.can_restart and self.dim <= self.model.largest_weighed_dim

    @property
    def iterations(self) -> int | None:
        """Of each chain, warm-ups included, if the length is fixed."""
        return self.draws and Timetable(self.warmup, self.restarts).first_draw + self.draws

    @property
    def preset(self) -> str | None:
        """The name of the preset that the priors equal, if any."""
        return next((name for name, priors in self.model.presets.items() if priors == self.priors), None)

    @property
    def priors_in_words(self) -> str:
        """The preset's name, or the settings that differ from the usual, such as "tau_rate=1"."""
        changed = dict(asdict(self.chosen_priors).items() - asdict(self.model.priors_type()).items())
        return self.preset or " ".join(f"{name}={value:g}" for name, value in sorted(changed.items()))

    @property
    def label(self) -> str:
        return self.model.label(self.dim)

    @property
    def phrase(self) -> str:
        """Such as "the circle" or "flat space"."""
        shape = self.model.shape_names[self.dim > 1]
        return shape if shape == self.model.phrase else f"the {shape}"

    @property
    def title(self) -> str:
        return self.label[0].upper() + self.label[1:]

    def to_dict(self) -> dict[str, Any]:
        """Without a start or periods it has the entries of the first release, and no other."""
        entries = asdict(self) | {"priors": self.chosen_priors.numbers(over_time=self.over_time)}
        return {name: value for name, value in entries.items() if name not in ("start", "over_time") or value}

    def afresh(self) -> "FitSpec":
        """For chains that start apart, and restart where they need to."""
        warmup = max(self.warmup, DEFAULT_WARMUP) if self.start else self.warmup
        return replace(self, start=None, warmup=warmup, restarts=())

    @classmethod
    def from_dict(cls, settings: dict[str, Any]) -> "FitSpec":
        kinds = [type(each) for each in find_model(settings["geometry"]).presets.values()]
        kind = next((each for each in kinds if settings["priors"].keys() <= asdict(each()).keys()), kinds[0])
        start = Start(**settings["start"]) if settings.get("start") else None
        spec = cls(**{**settings, "priors": kind(**settings["priors"]), "start": start})
        spec.earlier_fits()  # a damaged record is refused now, and not when a report is asked for
        return spec

    def earlier_fits(self) -> list[tuple[str, dict[str, Any], "FitSpec"]]:
        """Those that led to its start, the oldest first: their votes' name and origin, and their settings."""
        steps = json.loads(self.start.lineage) if self.start else []
        return [(str(step["name"]), {**step["origin"]}, self.from_dict(step["settings"])) for step in steps]

    def training_votes(self, votes: Array, seating: "Seating | None" = None) -> Array:
        """The votes that the sampler sees. The hidden ones depend on the seed and not on the model.

        Each period hides its own share, so that a period's fit knows which.
        """
        if seating and len(seating.labels) > 1:
            return seating.pooled([self.training_votes(block) for block in seating.blocks(votes)], votes, 0)
        cast = np.flatnonzero(votes)
        hidden = np.random.default_rng(self.seed).permutation(cast)[: round(self.holdout * len(cast))]
        seen = votes.copy()
        seen.flat[hidden] = 0
        return seen
