"""A hyperparameter h with a Gamma prior, whose part in the log prior of the rest is N(h) - h × cost."""

from collections.abc import Callable
from typing import Any

import numpy as np

_SLICE_WIDTH = 3.0
_GRID = np.linspace(-15, 15, 601)


class Precision:
    def __init__(self, shape: float, rate: float, log_normaliser: Callable[[Any], Any]) -> None:
        """`log_normaliser` is N, and takes arrays too."""
        self._shape, self._rate, self._log_normaliser = shape, rate, log_normaliser
        slopes = shape + np.gradient(log_normaliser(np.exp(_GRID)), _GRID)
        self._spreads = _GRID - np.log(slopes)  # -log(rate + cost) at which each of the grid is the mode

    def log_density(self, value: float, cost: float) -> float:
        """Of log h and the rest."""
        return float(self._shape * np.log(value) - (self._rate + cost) * value + self._log_normaliser(value))

    def draw(self, value: float, cost: float, rng: np.random.Generator) -> float:
        """Slice sampling with shrinkage (Neal 2003)."""
        level = self.log_density(value, cost) - rng.standard_exponential()
        low = -_SLICE_WIDTH * rng.random()
        high = low + _SLICE_WIDTH
        while high - low > 1e-12:
            shift = rng.uniform(low, high)
            if self.log_density(trial := value * np.exp(shift), cost) > level:
                return float(trial)
            low, high = (shift, high) if shift < 0 else (low, shift)
        return value

    def follow(self, value: float, cost: float, new_cost: float) -> tuple[float, float]:
        """Shifts log h by as much as its mode moved, a unit Jacobian. With the log density's change."""
        old, new = np.interp(-np.log(self._rate + np.array([cost, new_cost])), self._spreads, _GRID)
        moved = float(value * np.exp(new - old))
        return moved, self.log_density(moved, new_cost) - self.log_density(value, cost)
