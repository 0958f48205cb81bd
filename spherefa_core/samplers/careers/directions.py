"""The sphere's joint linear move over time, along directions that are learnt as the usual sampler's are.

When all periods move, the hyperparameters follow. When a few do, the hyperparameters and the neighbours
stay, so that other directions are cheap. Each set is kept in the tuning of one of the first two periods.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.careers.joint import JointMove
from spherefa_core.samplers.careers.moves import Careers
from spherefa_core.samplers.careers.periods import Mapped, Maps
from spherefa_core.samplers.careers.round import RoundPeriods
from spherefa_core.samplers.sphere.warmup.directions import PROBE
from spherefa_core.samplers.sphere.warmup.schedule import DirectionSearch

_MOST_WATCHED = 6  # periods


class LinearMoves:
    def __init__(self, careers: Careers, periods: RoundPeriods, warmup: int) -> None:
        self._careers, self._periods, (first, second, *_) = careers, periods, periods.states
        self._watched = np.unique(np.linspace(0, len(periods.states) - 1, _MOST_WATCHED).round().astype(int))
        self._searches = DirectionSearch(first, warmup), DirectionSearch(second, warmup, len(self._watched))
        self._tunings, self._basis = (first.tuning, second.tuning), first.work.basic_directions
        self.moves = [JointMove(careers, Maps(each.directions, periods.linear_map)) for each in self._tunings]
        for move, tuning in zip(self.moves, self._tunings, strict=True):
            move.log_steps = tuning.linear_log_steps

    def _pick(self, which: int) -> int:
        shares = self._tunings[which].direction_shares.cumsum()
        return int(np.searchsorted(shares, self._careers.rng.random() * shares[-1]))

    def move_all(self, gain: float) -> float:
        return self.moves[0].move_all(self._pick(0), gain)

    def move_stretches(self, gain: float) -> float:
        level = int(self._careers.rng.integers(len(self.moves[1].spans)))
        return self.moves[1].move_stretches(self._pick(1), level, gain, alike=True)

    def learn(self, step: int) -> None:
        probes = self._probes() if self._searches[0].is_probing(step) else None
        self._searches[0].learn(step, None if probes is None else probes[0])
        self._searches[1].learn(step, None if probes is None else probes[1:])

    def _probes(self) -> Array:
        """As `probe_directions` gives them: of all periods together, and then of each watched one alone."""
        periods, careers, count = self._periods, self._careers, len(self._periods.states)
        pulls, costs, rows = (
            careers.step[0] * careers.links.cost_gradient(periods.points),
            periods.costs(),
            [],
        )
        for direction in self._basis:
            mapped = periods.linear_map(direction, np.full(count, PROBE))
            of_steps = np.bincount(
                careers.links.seating.period, np.sum(pulls * (mapped.points - periods.points), axis=1)
            )
            alone = mapped.log_ratios - (mapped.costs - costs) @ periods.hyper - of_steps
            rows.append(self._watch(mapped, [self.moves[0].log_ratio(mapped)[0], *alone[self._watched]]))
        rows.append(self._watch(mapped._replace(points=periods.points, costs=costs), [0.0] * len(rows[0])))
        return np.stack(rows, axis=1)

    def _watch(self, mapped: Mapped, log_ratios: list[float]) -> Array:
        seats = [slice(None), *(self._careers.links.seating.seats[period] for period in self._watched)]
        moments = np.array(
            [mapped.points[own].T @ mapped.points[own] / len(mapped.points[own]) for own in seats]
        )
        sizes = np.hstack(
            [
                np.vstack([mapped.costs.sum(axis=0), mapped.costs[self._watched]])[:, 1:],
                moments.diagonal(0, 1, 2)[:, 1:],
            ]
        )
        return np.column_stack(
            [np.log(sizes + 1e-12), moments[:, *np.tril_indices(moments.shape[1], -1)], log_ratios]
        )

    def arrays(self) -> dict[str, list[Array]]:
        learnt = [values for each in self._tunings for values in (each.directions, each.direction_shares)]
        return {"learnt": learnt, "probes": [search.probes for search in self._searches]}
