"""The rival of the model over time: each period has a τ and a λ of its own."""

from contextlib import AbstractContextManager
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.chain import RoundCareerChain
from spherefa_core.samplers.careers.periods import Mapped
from spherefa_core.samplers.careers.precisions import Precision
from spherefa_core.samplers.careers.round import RoundPeriods


class _OwnPeriods(RoundPeriods):
    """The shared τ and λ stay, as idle variables that cost nothing."""

    def __init__(self, blocks: list[Array], *others: Any) -> None:
        self._own, priors = np.ones((len(blocks), 3)), others[1].priors
        super().__init__(blocks, *others)
        self._priors = [
            (
                Precision(*priors.gamma("tau"), partial(self._svm_log_normaliser, 2 * held)),
                Precision(
                    *priors.gamma("lambda"),
                    partial(lambda n, rate: n * np.log(rate), held * priors.kappa_shape),
                ),
            )
            for held in (block.shape[1] for block in blocks)
        ]
        self.precisions[1:] = [Precision(1, 1, np.zeros_like)] * 2

    def _hyper_of(self, period: int) -> Array:
        return self._own[period]

    def lone_layouts(self) -> list[Array]:
        layouts = super().lone_layouts()
        self._own[:] = self.hyper
        return layouts

    def update_hyperparameters(self) -> None:
        super().update_hyperparameters()
        for values, priors, costs in zip(self._own, self._priors, self._sums, strict=True):
            values[1:] = [prior.draw(values[1 + n], costs[n], self._rng) for n, prior in enumerate(priors)]

    def _by_period(self, points: Array, sums: Array) -> tuple[Array, Array]:
        costs, crowding = super()._by_period(points, sums)
        return costs * [1, 0, 0], crowding

    def _mapped(self, log_ratios: Array, *, with_cells: bool) -> Mapped:
        mapped, sums = super()._mapped(log_ratios, with_cells=with_cells), self._spare()[1]
        followed = np.array(
            [
                [prior.follow(values[1 + n], old[n], new[n]) for n, prior in enumerate(priors)]
                for values, priors, old, new in zip(self._own, self._priors, self._sums, sums, strict=True)
            ]
        )

        def accept(periods: Array) -> None:
            mapped.accept(periods)
            self._own[periods, 1:] = followed[periods, :, 0]

        return mapped._replace(log_ratios=mapped.log_ratios + followed[..., 1].sum(axis=1), accept=accept)


def own_hyperparameters() -> AbstractContextManager[Any]:
    return patch.object(RoundCareerChain, "periods_type", _OwnPeriods)
