"""Do the chamber's intervals cover the truth as often as they say?

    python -m benchmarks.chamber_coverage --chambers 200

Each chamber is drawn from the priors that it is then fitted under. Nobody moves, some members are split
all the same, and some miss most votes and are placed afterwards. One chamber's intervals go together,
so the errors take chambers as the units.
"""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core import Fit, RollCalls, SpherePriors
from spherefa_core.analysis.chamber.quantities import chamber_draws
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.arrays import Array
from spherefa_core.geometries import GEOMETRIES
from spherefa_core.inference.sampling import Sampling
from spherefa_core.model.coordinates import wrap
from spherefa_core.model.svm import draw_svm
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.filtering.filters import apply_filters
from spherefa_core.votes.options import Filters

# Firmer than the paper's, under which many small chambers are too bunched to tell left from right.
SPHERE_PRIORS = SpherePriors(
    omega_shape=20, omega_rate=8, tau_shape=20, tau_rate=20, lambda_shape=20, lambda_rate=800
)
FITTED, ABSENT, SPLIT, ROLL_CALLS = 30, 4, 4, 80


def draw_chamber(spec: FitSpec, rng: np.random.Generator) -> tuple[RollCalls, Array]:
    """The votes, and everyone's true place. Parties are dealt at random, as the model knows of none."""
    size, priors = FITTED + ABSENT, spec.priors
    if isinstance(priors, SpherePriors):
        omega, tau, rate = (
            rng.gamma(getattr(priors, f"{name}_shape"), 1 / getattr(priors, f"{name}_rate"))
            for name in ("omega", "tau", "lambda")
        )
        truth = draw_svm(np.array([omega]), size, rng)
        roll_calls = {
            name: draw_svm(np.array([tau]), ROLL_CALLS, rng) for name in spec.space.roll_call_vectors
        }
        roll_calls["kappa"] = rng.exponential(1 / rate, ROLL_CALLS)
    else:
        truth = rng.normal(size=(size, 1))
        roll_calls = {
            "intercept": rng.normal(size=ROLL_CALLS),
            "discrimination": rng.normal(size=(ROLL_CALLS, 1)),
        }
    chances = spec.space.yea_chances(spec.space.embed(truth)[:, None], roll_calls)
    votes = np.where(rng.random(chances.shape) < chances, 1, -1)
    votes[FITTED:] *= rng.random((ABSENT, ROLL_CALLS)) < 0.3
    people = pd.DataFrame({"id": [f"m{row}" for row in range(size)], "party": np.resize(["A", "B"], size)})
    dates = pd.DataFrame({"date": np.repeat(["2001-01-01", "2002-01-01"], ROLL_CALLS // 2)})
    filters = Filters(split=tuple(people["id"][:SPLIT]), split_date="2001-06-01")
    return apply_filters(RollCalls(votes, people, dates), filters), truth[:, 0]


def score_chamber(spec: FitSpec, seed: int) -> dict[str, float]:
    """The share of each kind of interval that covers."""
    data, truth = draw_chamber(spec, np.random.default_rng(seed))
    whole = _fitted(_unsplit(data), replace(spec, seed=seed))
    truth *= np.sign(np.cov(whole.legislators["dim1"], truth[:FITTED])[0, 1])  # the votes leave the sign free
    true_fit = _as_fit(whole, truth[:FITTED])
    found: dict[str, list[float]] = {}
    for (name, party, _, draws), true in _paired(whole, true_fit):
        label = f"party {name}" if party and name not in ("gap", "overlap") else name.partition("_from")[0]
        found.setdefault(label, []).append(_covers(draws, true))
    chances = whole.pivot(0.5).to_numpy()
    true_chance = chances[true_fit.pivot(0.5).argmax()]
    likelier = chances[chances > true_chance].sum()
    tied = chances[chances == true_chance].sum()
    found["who is the median"] = [float(np.clip((0.95 - likelier) / tied, 0, 1)) if tied else 0.0]
    placed = whole.placed[whole.placed["placed"]]
    rows = placed["id"].str[1:].astype(int)
    places = _in_frame(whole, truth)[rows]
    if spec.space.is_round:
        places = placed["dim1"] + wrap(places - placed["dim1"])
    found["placed"] = list((placed["dim1_low"] <= places) & (places <= placed["dim1_high"]))
    shifts = _fitted(data, replace(spec, seed=seed)).shifts
    found["shift of zero"] = list((shifts["shift_low"] <= 0) & (shifts["shift_high"] >= 0))
    return {name: float(np.mean(values)) for name, values in found.items()}


def coverage(geometry: str, chambers: int, draws: int = 400) -> pd.DataFrame:
    priors = SPHERE_PRIORS if GEOMETRIES[geometry].is_round else "default"
    spec = FitSpec(geometry=geometry, dim=1, priors=priors, chains=2, warmup=150, draws=draws)
    scores = pd.DataFrame([score_chamber(spec, seed) for seed in range(chambers)])
    return pd.DataFrame({"coverage": scores.mean(), "error": scores.sem()})


def _fitted(data: RollCalls, spec: FitSpec) -> Fit:
    sampling = Sampling(data, spec)
    sampling.run(1)
    return sampling.result()


def _unsplit(data: RollCalls) -> RollCalls:
    votes = data.votes.copy()
    votes[: 2 * SPLIT : 2] += votes[1 : 2 * SPLIT : 2]
    kept = (data.legislators["period"] != "after").to_numpy()
    return replace(data, votes=votes[kept], legislators=data.legislators[kept][["id", "party"]])


def _in_frame(fit: Fit, truth: Array) -> Array:
    return truth


def _as_fit(fit: Fit, truth: Array) -> Fit:
    return replace(fit, draws=Draws(_in_frame(fit, truth)[None, None, :, None], {}, {}, np.array([], int)))


def _paired(fit: Fit, true_fit: Fit) -> list[tuple[tuple[str, str, str, Array], float]]:
    """Each quantity with its true value, for the parties in the order that the fit gives them."""
    truth, parties = true_fit.positions[0, :, 0], fit.data.legislators["party"]
    true = {(name, party): draws[0] for name, party, other, draws in chamber_draws(true_fit) if not other}
    pairs = []
    for quantity in chamber_draws(fit):
        name, party, other, _ = quantity
        left, right = truth[parties == party], truth[parties == other]
        if name == "gap":
            pairs.append((quantity, true["median", other] - true["median", party]))
        elif name == "overlap":
            pairs.append((quantity, (np.sum(left > right.min()) + np.sum(right < left.max())) / len(truth)))
        else:
            pairs.append((quantity, true[name, party]))
    return pairs


def _covers(draws: Array, true: float) -> float:
    low, high = np.quantile(draws, (0.025, 0.975))
    return float(low <= true <= high)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--chambers", type=int, default=200)
    count = parser.parse_args().chambers
    print(pd.concat({name: coverage(name, count) for name in GEOMETRIES}).round(3).to_string())
