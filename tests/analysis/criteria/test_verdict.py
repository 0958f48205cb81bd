import numpy as np
import pandas as pd
import pytest

from spherefa_core.analysis.criteria.verdict import judge, verdict


def table(sphere, flat, error=10, **columns):
    """DIC by K for each geometry. WAIC says the same unless it is given."""
    rows = [("sphere", k, dic) for k, dic in enumerate(sphere, 1)] + [
        ("euclidean", k, dic) for k, dic in enumerate(flat, 1)
    ]
    fits = pd.DataFrame(rows, columns=["geometry", "dim", "dic"])
    return fits.assign(**{"dic_se": error, "waic": fits["dic"], "waic_se": 1, "converged": True, **columns})


@pytest.mark.parametrize(
    ("lead", "error", "expected"),
    [(30, 10, 1), (-30, 10, -1), (28, 10, 0), (7, 0, 0), (9, 0, 1), (500, np.nan, 0)],
)
def test_a_lead_must_pass_the_noise_and_be_worth_having(lead, error, expected):
    assert judge(lead, error, 0, error) == expected


def test_clear_winners():
    round_, flat = verdict(table([-900, -500, -700], [-950, -800, -850])), verdict(table([-9, -99], [99, 0]))
    assert (round_.geometry, round_.dim, round_.provisional) == ("sphere", 2, False)
    assert "by 300 (Monte Carlo error 14)" in str(round_)
    assert "largest K" not in str(round_)
    assert flat.headline == "This chamber looks flat: flat space fits best, with K = 1."


def test_a_lead_within_the_error_is_too_close_to_call():
    result = verdict(table([-900, -500], [-950, -600], error=60))
    assert result.geometry is None
    assert "Too close to call" in result.headline
    assert "longer runs" in str(result)


@pytest.mark.parametrize(
    "dissent",
    [
        {"waic": [-900, -500, -950, -400]},
        {"heldout_log_score": [-0.5, -0.4, -0.5, -0.3], "heldout_log_score_se": 0.001, "heldout_votes": 1000},
    ],
)
def test_criteria_that_disagree_on_the_geometry_give_no_winner(dissent):
    result = verdict(table([-900, -500], [-950, -800], **dissent))
    assert result.geometry is None
    assert "the criteria disagree" in result.headline
    assert "favours flat space by 100" in str(result)


def test_doubts_about_k_are_spelled_out():
    result = verdict(table([-510, -500, -700], [-950, -800, -850], waic=[-5, 50, 100, -90, -80, -70]))
    assert (result.geometry, result.dim) == ("sphere", None)
    assert "K = 1 and 2 too close to call" in str(result)
    assert "disagree on K: WAIC picks 3" in str(result)
    assert "largest K tried" in str(verdict(table([-900, -500], [-950, -800])))


def test_missing_and_unconverged_fits_make_it_provisional():
    result = verdict(table([-900, -500], [-950, np.nan], converged=[True, False, True, False]))
    assert result.provisional
    assert result.headline.startswith("Provisional")
    assert "Only 3 of the 4 fits have a result." in str(result)
    assert "Only 1 of the 2 fits has a result." in str(verdict(table([-900], [np.nan])))
    assert "than the errors say: the sphere with K = 2." in str(result)
    assert verdict(table([-900], [np.nan])).geometry is None
    assert "no verdict yet" in str(verdict(table([np.nan], [np.nan])))


def test_chains_in_different_modes_hand_no_win_to_the_other_geometry():
    result = verdict(table([-9000], [-950], converged=[False, True], chains_disagree=[True, False]))
    assert result.geometry is None
    assert "the chains of the sphere with K = 1 sit in different modes" in str(result)
