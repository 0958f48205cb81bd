"""A place that no chain visited is named, and only such a place."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.house_findings import PUBLISHED_PRIORS, house_votes
from spherefa_core import RollCalls, simulate
from spherefa_core.analysis.posterior.second_places import second_place_warning
from spherefa_core.model.coordinates import to_angles, to_vectors, wrap
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.sphere.chain import SphereChain
from spherefa_core.samplers.sphere.warmup.reinitialisation import ROUNDS, reinitialise
from spherefa_core.samplers.sphere.warmup.search import varied_searches
from spherefa_core.samplers.stages import Stage
from tests.support import unbroken

pytestmark = [pytest.mark.statistical, pytest.mark.slow]


def chamber(dim, seed, scenario="sphere2"):
    shape = {"dim": dim} if scenario == "sphere2" else {}
    return simulate(scenario, legislators=30, roll_calls=120, seed=seed, **shape)


@pytest.mark.parametrize("dim", [1, 2])
def test_someone_whose_votes_belong_elsewhere_is_named_with_that_rank(dim):
    """The draws are of a chamber in which the leftmost member voted otherwise."""
    made = unbroken(chamber(dim, 1), FitSpec(dim=dim, chains=2, warmup=150, draws=100))
    left, right = made.legislators["dim1"].argmin(), made.legislators["dim1"].argmax()
    votes = made.data.votes.copy()
    votes[left] = votes[right]
    warning = second_place_warning(made.draws, RollCalls(votes, made.data.legislators), made.spec)
    assert f"{made.legislators['name'][left]} near rank" in warning
    assert int(warning.partition(f"{made.legislators['name'][left]} near rank ")[2][:2]) > 22


def test_chambers_from_the_model_seldom_get_the_warning():
    cases = [(dim, seed, "sphere2") for dim in (1, 2) for seed in range(4)] + [
        (1, 1, "horseshoe"),
        (1, 1, "flat_parties"),
    ]
    fits = [unbroken(chamber(*case), FitSpec(dim=case[0], chains=2, warmup=150, draws=250)) for case in cases]
    assert sum(bool(second_place_warning(each.draws, each.data, each.spec)) for each in fits) <= 2


def test_a_converged_verdict_carries_the_warning(monkeypatch, fit_once):
    made = fit_once(simulate("horseshoe", legislators=16, roll_calls=60, seed=2), dim=1, max_seconds=1e6)
    row = made.legislators["dim1"].abs().argmin()
    opposite = wrap(made.legislators["dim1"].to_numpy()[[row]] + np.pi)
    monkeypatch.setattr(SphereChain, "second_places", staticmethod(lambda *_: [(row, opposite, 0.0)]))
    assert f"or better, with {made.legislators['name'][row]} near rank" in replace(made).diagnostics.message


def test_the_search_takes_a_misplaced_legislator_back():
    votes = chamber(1, 1).votes
    state = SphereChain.warmed_up(votes, FitSpec(dim=1, warmup=100), np.random.default_rng(1)).state
    angles = to_angles(state.ideal_points())
    row = np.abs(wrap(angles[:, 0] - np.median(angles))).argmin()
    state.set_ideal_points(to_vectors(angles + 2.0 * (np.arange(len(angles)) == row)[:, None]))
    reinitialise(state, votes, ROUNDS - 1, 0.004)
    assert abs(wrap(to_angles(state.ideal_points()) - angles)[row, 0]) < 1


@pytest.mark.usefixtures("shared")
def test_the_search_finds_a_maverick_his_place_at_the_end_of_a_house():
    """With Jones in the middle the 115th House fits 463 nats worse, and no chain leaves by itself."""
    votes = house_votes("H115")
    made = unbroken(votes, FitSpec(dim=1, priors=PUBLISHED_PRIORS, chains=1, warmup=150, draws=8))
    assert made.legislators.set_index("id").loc["29546", "rank"] > 420


@pytest.mark.usefixtures("shared")
def test_a_daring_search_passes_both_ways_between_a_houses_modes():
    """The 105th has two of like weight. In the published one Ensign leads others to the right."""
    house, spec = house_votes("H105"), FitSpec(dim=1, priors=PUBLISHED_PRIORS, warmup=60)
    chain = SphereChain.warmed_up(house.votes, spec, np.random.default_rng(1))
    ensign, retry = house.legislators["name"].eq("ENSIGN").idxmax(), varied_searches(FitSpec(dim=1))[1].retry
    sides = []
    for _ in range(9):  # a try succeeds nine times in ten
        sides.append(abs(chain.advance(Stage.ADAPT, range(40)).positions[-1, ensign, 0]) > 0.5)
        if np.count_nonzero(np.diff(sides)) == 2:
            break
        reinitialise(chain.state, house.votes, ROUNDS - 1, *retry)
    assert np.count_nonzero(np.diff(sides)) == 2
