"""Ideal points over time. Exits with 1 if a part misses its target.

python -m benchmarks.over_time [coverage] [court] [senates] [growth] [sharing]
"""

import argparse
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd

from benchmarks.moving_chambers import moving_chamber
from benchmarks.own_hyperparameters import own_hyperparameters
from benchmarks.yardstick import SHARED, use_shared_voteview
from spherefa_core import Fit, RollCalls, load
from spherefa_core.inference.sampling import Sampling
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.results import encode_results

CIRCLE, LINE = FitSpec(dim=1), FitSpec(geometry="euclidean", dim=1, priors="learned")
DRIFTS = {"HABlackmun": -1, "DHSouter": -1, "HLBlack": 1}
_ANCHOR = "AScalia"


def one_core_fit(data: RollCalls, spec: FitSpec) -> tuple[Fit, float]:
    """With its CPU seconds."""
    started, sampling = time.process_time(), Sampling(data, spec)
    sampling.run(1)
    return Fit.of(sampling.result()), time.process_time() - started


def court_votes() -> RollCalls:
    return load(SHARED / "court" / "votes.csv", periods="term")


def senates(first: int, last: int) -> RollCalls:
    return load(*(f"S{congress}" for congress in range(first, last + 1)), periods="congress")


def changes_covered(spec: FitSpec, step_size: float, seed: int) -> tuple[float, float]:
    """Of one simulated chamber's shifts: the share whose interval has the truth, and that leave out zero."""
    data, truth = moving_chamber(spec, step_size, seed)
    fit, space = one_core_fit(data, replace(spec, seed=seed))[0], spec.space
    earlier, later = data.seating.steps
    steps = space.near(truth[later, 0] - truth[earlier, 0], 0.0)
    true = pd.Series(steps).groupby(data.seats["id"].to_numpy()[later]).sum()[fit.shifts["id"]].to_numpy()
    low, high = fit.shifts[["shift_low", "shift_high"]].to_numpy().T
    return float(np.mean((low <= true) & (true <= high))), float(np.mean((low > 0) | (high < 0)))


def coverage(chambers: int = 16) -> bool:
    met = True
    for spec in (CIRCLE, LINE):
        brief = replace(spec, chains=1, warmup=100, draws=200)
        for step_size in (0.15, 0.0):
            found = np.array([changes_covered(brief, step_size, seed) for seed in range(chambers)])
            (covered, moved), errors = found.mean(axis=0), found.std(axis=0, ddof=1) / np.sqrt(chambers)
            print(
                f"{spec.label}, steps of {step_size}: {covered:.1%} ± {errors[0]:.1%} covered, {moved:.1%} "
                "leave out 0"
            )
            met &= abs(covered - 0.95) < 0.02 + 3 * errors[0] if step_size else moved < 0.05
    return bool(met)


def against_martin_and_quinn(fit: Fit) -> tuple[float, float, pd.DataFrame]:
    """The correlation with their scores, that of the worst term, and the three justices' shifts."""
    published = pd.read_csv(SHARED / "court" / "martin_quinn.csv")
    both = fit.trajectories.merge(published, left_on=["id", "period"], right_on=["justice", "term"])
    by_term = [own["dim1"].corr(own["post_mn"]) for _, own in both.groupby("term")]
    return both["dim1"].corr(both["post_mn"]), min(by_term), fit.shifts.set_index("id").loc[list(DRIFTS)]


def court() -> bool:
    met = True
    for spec in (replace(LINE, priors="default"), CIRCLE):
        fit, seconds = one_core_fit(court_votes(), replace(spec, anchor=_ANCHOR))
        overall, worst, shifts = against_martin_and_quinn(fit)
        print(f"{spec.label}, {seconds:.0f} s. {fit.diagnostics.message}")
        print(f"It correlates {overall:.3f} with Martin and Quinn, and {worst:.2f} in the worst term.")
        print(shifts[["shift", "shift_low", "shift_high"]].round(2), flush=True)
        ends = shifts[["shift_low", "shift_high"]].mul(pd.Series(DRIFTS), axis=0)
        met &= worst > 0 and (ends > 0).all(axis=None) and (overall >= 0.9 or spec is CIRCLE)
    return bool(met)


def five_senates() -> bool:
    spec, data = replace(CIRCLE, max_seconds=1200), senates(112, 116)
    for votes in (data, data.of_period(0)):  # loads the kernels
        one_core_fit(votes, replace(spec, chains=1, warmup=20, draws=8))
    apart = [one_core_fit(load(f"S{congress}"), spec)[1] for congress in data.periods]
    fit, seconds = one_core_fit(data, spec)
    print(
        f"Senates 112 to 116: {fit.status} in {seconds:.0f} s, {seconds / sum(apart):.2f} times their five "
        "fits."
    )
    return fit.status in ("converged", "modes") and seconds <= 2 * sum(apart)


def _cost_of(periods: int) -> tuple[int, float, float]:
    """The votes cast; and the CPU seconds and peak megabytes of a short fit, with its stored files."""
    warnings.simplefilter("ignore")
    spec, data = replace(CIRCLE, warmup=20, draws=160), senates(120 - periods, 119)
    one_core_fit(moving_chamber(spec, 0.1, 1)[0], replace(spec, chains=1, draws=8))
    fit, seconds = one_core_fit(data, spec)
    encode_results(fit, {})
    return (
        int(np.count_nonzero(data.votes)),
        seconds,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )


def growth() -> bool:
    """160 draws keep as many roll calls as any longer run."""
    found = {}
    for periods in (2, 6, 20):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found[periods] = votes, seconds, megabytes = pool.submit(_cost_of, periods).result()
        print(f"{periods} Senates, {votes:,} votes: {seconds:.0f} s, {megabytes:,.0f} MB", flush=True)
    more_votes, more_time, more_memory = np.divide(found[20], found[2])
    return bool(found[20][2] < 3000 and max(more_time, more_memory) < 1.25 * more_votes)


def sharing() -> bool:
    """Whether periods with their own τ and λ predict a hidden tenth of the votes clearly better."""
    met, spec = True, replace(CIRCLE, chains=2, warmup=150, draws=150, holdout=0.1)
    for data in (senates(112, 116), court_votes()):
        hidden = (data.votes != 0) & (spec.training_votes(data.votes, data.seating) == 0)
        shared = one_core_fit(data, spec)[0]
        with own_hyperparameters():
            own = one_core_fit(data, spec)[0]
        gains = np.log(own.criteria.vote_chance / shared.criteria.vote_chance).sum(axis=0, where=hidden)
        error = gains.std() * np.sqrt(len(gains))
        print(f"{data.name}: their own lead by {gains.sum():.0f} ± {error:.0f} nats", flush=True)
        met &= gains.sum() < 2 * error
    return bool(met)


PARTS = {"coverage": coverage, "court": court, "senates": five_senates, "growth": growth, "sharing": sharing}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    use_shared_voteview()
    return int(not all([PARTS[name]() for name in parser.parse_args().parts or PARTS]))  # noqa: C419 (runs all)


if __name__ == "__main__":
    sys.exit(main())
