import numpy as np
import pytest

from benchmarks.round_or_flat import flat_votes
from spherefa_core import InputError, LearnedPriors, SpherePriors, compare, fit, simulate
from spherefa_core.analysis.chamber.ranks import rank_moves, telling_votes
from spherefa_core.analysis.criteria.differences import judge
from spherefa_core.geometries import USUAL_GEOMETRIES

SHORT = {"chains": 2, "warmup": 100, "draws": 200, "holdout": 0.05}
HORSESHOE = simulate("horseshoe", legislators=40, roll_calls=150)


@pytest.fixture
def comparison(fit_once):
    for geometry in USUAL_GEOMETRIES:
        fit_once(HORSESHOE, geometry=geometry, dim=1, priors="learned", cross_validated=True, **SHORT)
    return compare(HORSESHOE, max_dim=1, **SHORT)


@pytest.mark.statistical
def test_a_horseshoe_is_round_by_every_criterion(comparison):
    assert comparison.verdict.geometry == "sphere"
    assert "one dimension, a circle predicts the votes better than a line." in repr(comparison)
    circle, line = (row for _, row in comparison.table.iterrows())
    assert all(circle[name] > line[name] for name in ("cv", "dic", "waic", "accuracy", "apre", "gmp"))


@pytest.mark.statistical
def test_the_wings_move_because_of_their_votes_against_the_middle(comparison):
    circle, line = comparison.fit("sphere", 1), comparison.fit("euclidean", 1)
    moves = rank_moves(circle.legislators, line.legislators)
    assert moves["name"].head(4).str.contains("wing").all()
    votes = telling_votes(circle, line, moves.index[0])
    assert votes["gain"].is_monotonic_decreasing
    assert (votes["circle"].head(5) > votes["line"].head(5) + 0.2).all()
    np.testing.assert_array_equal(votes["vote"] == "Yea", HORSESHOE.votes[moves.index[0], votes.index] > 0)


@pytest.mark.statistical
def test_the_lead_comes_from_the_wings_and_both_tables_sum_to_it(comparison):
    found, (lead,) = comparison.contributions(1), comparison.robustness["lead"]
    assert found.legislators["name"].head(4).str.contains("wing").all()
    for table in (found.legislators, found.roll_calls):
        assert table["lead"].sum() == pytest.approx(lead, abs=0.01)
    assert comparison.differences.set_index("criterion").loc["cv", "difference"] == pytest.approx(
        lead, abs=0.01
    )
    assert len(comparison.plot.leads().data) == 1
    assert comparison.plot.contributions(1).data
    with pytest.raises(InputError, match="K = 2"):
        comparison.contributions(2)


@pytest.mark.statistical
@pytest.mark.slow
def test_the_verdict_is_tested_under_ones_own_priors_in_one_step(comparison):
    own = {"euclidean": LearnedPriors(variance_shape=5)}
    tested = compare(HORSESHOE, max_dim=1, priors=["learned", own, SpherePriors(omega_rate=1)], **SHORT)
    assert tested.table.equals(comparison.table)
    assert tested.robustness["holds"].to_list() == [True] * 3
    assert tested.robustness["lead"].nunique() == 3
    assert [sentence in str(tested.verdict) for sentence in tested.robustness_in_words] == [True, True]
    assert "variance_shape" in tested.robustness["priors"][1]


@pytest.mark.statistical
@pytest.mark.slow
def test_two_flat_parties_fool_dic_under_the_fixed_prior_and_not_the_verdict():
    votes = simulate("flat_parties", legislators=50, roll_calls=200)
    settings = {"dim": 1, "draws": 200}
    circle, line = (fit(votes, geometry=name, **settings).criteria for name in USUAL_GEOMETRIES)
    assert judge(circle.dic, circle.dic_se, line.dic, line.dic_se) == 1
    (row,) = compare(votes, max_dim=1, draws=200).robustness.itertuples()
    assert row.winner != "sphere"


@pytest.mark.parametrize(("dim", "blocs", "slope"), [(1, 1, 6), (1, 3, 1.5), (2, 2, 3)])
@pytest.mark.statistical
@pytest.mark.slow
def test_flat_votes_are_not_called_round(dim, blocs, slope):
    votes = flat_votes(dim, blocs, slope, unequal=False, missing=0.1, seed=1, size=(40, 150))
    by_dim = compare(votes, max_dim=2, draws=100).verdict.by_dim
    assert "sphere" not in (by_dim[dim], by_dim[2])


def test_a_larger_comparison_reuses_the_fits_it_has(comparison):
    larger = compare(HORSESHOE, max_dim=2, **SHORT).table
    assert larger[["geometry", "dim"]].to_numpy().tolist() == [
        [g, k] for g in ("sphere", "euclidean") for k in (1, 2)
    ]
    assert larger["seconds"][larger["dim"] == 1].to_list() == comparison.table["seconds"].to_list()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"max_dim": 0}, "whole number from 1"),
        ({"max_dim": 9}, "K = 9 is too large"),
        ({"geometry": "sphere"}, "Leave out geometry"),
        ({"priors": "mine"}, "learned"),
        ({"priors": []}, "is no prior"),
        ({"priors": {"cube": "default"}}, "cube"),
        ({"priors": {"sphere": LearnedPriors()}}, "SpherePriors"),
        ({"geometries": ["euclidean"], "priors": SpherePriors()}, "not among the geometries"),
        ({"geometries": "sphere"}, "Give a list"),
        ({"geometries": ["cube"]}, "no geometry 'cube'"),
        ({"geometries": ["euclidean"], "draws": 10, "restarts": [600]}, "restarts needs the sphere"),
        ({"drws": 5}, "no setting 'drws'"),
    ],
)
def test_bad_settings_are_refused_before_any_fit(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(simulate(legislators=8, roll_calls=20), **arguments)


def test_restarts_are_for_the_models_that_restart():
    votes = simulate(legislators=8, roll_calls=20)
    made = compare(votes, max_dim=1, chains=2, warmup=100, draws=10, restarts=[200])
    assert [made.fit(geometry, 1).restarts for geometry in ("sphere", "euclidean")] == [(200,), ()]


def test_asking_for_a_fit_that_was_not_made(comparison):
    with pytest.raises(InputError, match="no sphere fit with K = 4"):
        comparison.fit("sphere", 4)
