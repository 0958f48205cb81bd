"""Takes a fit's chains on through the folds of a cross-validation."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

import numpy as np

from spherefa_core.analysis.criteria.cross_validation import FOLDS, CrossValidation, deal_folds, pool_chains
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.arrays import Array
from spherefa_core.inference.compiling import compile_here
from spherefa_core.inference.hidden_votes import hidden_chances
from spherefa_core.inference.progress import Progress
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.registry import new_chain
from spherefa_core.samplers.stages import Stage

_REPORT_SECONDS = 0.4


@dataclass(frozen=True)
class Effort:
    """Iterations of each of the chains. docs/comparing.md has the bias that so few leave."""

    chains: int = 4
    tuning: int = 60
    burn_in: int = 15  # in each fold, to forget it
    draws: int = 45

    @property
    def iterations(self) -> int:
        return self.tuning + FOLDS * (self.burn_in + self.draws)


def cross_validate(
    fit: Posterior,
    *,
    cores: int,
    stop: threading.Event,
    report: Callable[[Progress], object] = lambda progress: None,
    effort: Effort = Effort(),
) -> CrossValidation | None:
    """None if it was stopped. The result depends on the fit's draws and seed, and not on the cores."""
    votes = fit.spec.training_votes(fit.data.votes, fit.data.seating)
    folds = np.where(votes != 0, deal_folds(fit.data.votes), -1)
    chances, done = np.zeros((effort.chains, *votes.shape), dtype=np.float32), [0] * effort.chains
    leaving = threading.Event()

    def work(chain: int) -> None:
        for _ in _through_folds(fit, chain, votes, folds, effort, chances[chain]):
            done[chain] += 1
            if stop.is_set() or leaving.is_set():
                return

    compile_here(fit.spec.model, stop)
    started = time.monotonic()
    with ThreadPoolExecutor(min(cores, effort.chains)) as pool:
        try:
            tasks = [] if stop.is_set() else [pool.submit(work, chain) for chain in range(effort.chains)]
            while wait(tasks, _REPORT_SECONDS).not_done:
                seconds, share = time.monotonic() - started, sum(done) / (effort.chains * effort.iterations)
                left = seconds * (1 - share) / share if share else None
                report(Progress("validating", sum(done) // effort.chains, 0, seconds, left, share, {}))
        finally:
            leaving.set()
    for task in tasks:
        task.result()
    return None if stop.is_set() else pool_chains(chances, folds)


def _through_folds(
    fit: Posterior, number: int, votes: Array, folds: Array, effort: Effort, chances: Array
) -> Iterator[None]:
    """Fills `chances`, and yields at each iteration. A stored fit has no tuning, so that is learnt again."""
    spec, seating = replace(fit.spec, warmup=effort.tuning, restarts=()), fit.data.seating
    rng = np.random.default_rng([spec.seed, FOLDS, number])
    start = (fit.draws.unturned or fit.draws).at(number * spec.chains // effort.chains, -1)
    chain = new_chain(votes, seating, spec, rng, start)
    chain.begin()
    for step in range(effort.tuning):
        chain.advance(Stage.ADAPT, range(step, step + 1))
        yield
    for fold in range(FOLDS):
        hidden, state, draws = folds == fold, chain.get_state(), []
        chain = new_chain(np.where(hidden, 0, votes), seating, spec, rng, start)
        chain.set_state(state)
        for step in range(effort.tuning, effort.tuning + effort.burn_in + effort.draws):
            block = chain.advance(Stage.SAMPLE, range(step, step + 1))
            scalars = {name: float(values[0]) for name, values in block.scalars.items() if values.ndim == 1}
            draws.append(Draw(block.positions[0], chain.roll_call_parameters(), scalars))
            yield
        for rows, seats, columns in zip(seating.members, seating.seats, seating.roll_calls, strict=True):
            own, marked = (
                [draw.of_period(seats, columns) for draw in draws[effort.burn_in :]],
                hidden[rows, columns],
            )
            across, along = np.nonzero(marked)
            found = hidden_chances(votes[rows, columns], marked, own, spec, rng)
            chances[rows[across], columns.start + along] = found
