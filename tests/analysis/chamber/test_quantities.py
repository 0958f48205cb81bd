import cmath
import statistics

import numpy as np
import pandas as pd
import pytest

from spherefa_core import InputError, RollCalls
from spherefa_core.analysis.chamber.quantities import pivot_rank, pivot_table
from tests.analysis.made_up import made_up_fit

PARTIES = ["Red"] * 5 + ["Green"] * 4 + ["Blue"] + [""]


def chamber(positions, parties=PARTIES, geometry="sphere", names=None):
    people = pd.DataFrame({"party": parties, "name": names or ""})
    return made_up_fit(RollCalls(np.ones((len(parties), 2)), people), positions[..., None], geometry)


def scattered():
    return np.random.default_rng(0).normal(np.linspace(-1, 1, 11), 0.25, (300, 11))


@pytest.mark.parametrize("geometry", ["sphere", "euclidean"])
def test_every_quantity_is_that_of_a_direct_calculation(geometry):
    def spread(values):
        if geometry == "euclidean":
            return statistics.pvariance(values)
        return 1 - abs(sum(cmath.exp(1j * value) for value in values)) / len(values)

    def direct(draw):
        name, order = "circular_variance" if geometry == "sphere" else "variance", sorted(draw)
        members = {"Red": draw[:5], "Green": draw[5:9], "Blue": draw[9:10], "": draw}
        found = {("median", party, ""): statistics.median(values) for party, values in members.items()}
        found |= {(name, party, ""): spread(members[party]) for party in ("Red", "Green", "")}
        for pivot, needed in (("filibuster", 7), ("veto", 8)):
            found[f"{pivot}_pivot_from_left", "", ""] = order[needed - 1]
            found[f"{pivot}_pivot_from_right", "", ""] = order[-needed]
        for left, right in (("Red", "Green"), ("Red", "Blue"), ("Green", "Blue")):
            both = members[left] + members[right]
            found["gap", left, right] = found["median", right, ""] - found["median", left, ""]
            ends = min(members[right]), max(members[left])
            found["overlap", left, right] = sum(ends[0] <= x <= ends[1] for x in both) / len(both)
        return found

    expected = [direct(draw) for draw in scattered().tolist()]
    table = chamber(scattered(), geometry=geometry).chamber.set_index(["quantity", "party", "other_party"])
    assert set(table.index) == set(expected[0])
    for key, row in table.iterrows():
        draws = [each[key] for each in expected]
        wanted = [np.mean(draws), np.std(draws), *np.quantile(draws, (0.025, 0.975))]
        np.testing.assert_allclose(row[["mean", "sd", "low", "high"]], wanted, atol=1e-9, err_msg=str(key))


def test_a_party_across_the_seam_stays_whole_and_a_gap_takes_the_shorter_way():
    places = np.array([-2.0, -1.9, -1.8, 2.9, 3.0, -3.0, -2.9, 3.1])
    fit = chamber(np.tile(places, (20, 1)), ["A"] * 3 + ["B"] * 5)
    means = fit.chamber.set_index(["quantity", "party", "other_party"])["mean"]
    assert means["median", "B", ""] == pytest.approx(3.1)
    assert means["gap", "B", "A"] == pytest.approx(2 * np.pi - 5)
    assert means["overlap", "B", "A"] == 0


def test_of_very_many_parties_the_largest_are_paired_and_so_are_neighbours():
    parties = ["P0", *(f"P{n}" for n in range(30)), "P29"]
    table = chamber(np.tile(np.linspace(-1, 1, 32), (20, 1)), parties).chamber
    pairs = list(table[table["quantity"] == "gap"][["party", "other_party"]].itertuples(index=False))
    assert {("P0", "P29"), *((f"P{n}", f"P{n + 1}") for n in range(29))} <= set(pairs)
    assert len(set(pairs)) == len(pairs) <= 20 * 19 / 2 + 29


@pytest.mark.parametrize(("share", "side", "place"), [(0.5, "left", 5), (0.6, "right", 4), (1, "left", 10)])
def test_a_pivot_is_the_share_of_draws_at_that_rank(share, side, place):
    holders = scattered().argsort(axis=1)[:, place]
    chances = chamber(scattered(), names=["Smith", "Smith", *"abcdefghi"]).pivot(share, side=side)
    np.testing.assert_allclose(chances, np.bincount(holders, minlength=11) / 300)
    assert chances.index[:3].to_list() == ["Smith (id 1)", "Smith (id 2)", "a"]


def test_floating_point_does_not_move_a_pivot():
    assert [pivot_rank(share, 100) for share in (0.07, 0.55, 0.6, 2 / 3)] == [7, 55, 60, 67]
    assert pivot_rank(2 / 3, 435) == 290


@pytest.mark.parametrize("share", [0, 60, -0.1, float("nan"), "half"])
def test_a_share_that_is_none_is_refused(share):
    with pytest.raises(InputError, match="share is"):
        chamber(scattered()).pivot(share)


def test_a_mirrored_fit_is_counted_from_the_same_end():
    table = pivot_table(chamber(scattered()), 2 / 3, "left", chamber(-scattered(), geometry="euclidean"))
    np.testing.assert_array_equal(table["chance"], table["other_chance"])
