"""The votes choose the common frame's first axis and its seam, and leave sound ones alone."""

import numpy as np
import pytest

from spherefa_core import RollCalls, load, load_atlas, simulate
from spherefa_core.analysis.posterior.alignment import in_common_frame
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import rank_draws
from spherefa_core.geometries.first_axis import ordering_errors
from spherefa_core.model.coordinates import to_angles, to_vectors, wrap
from spherefa_core.samplers.spec import FitSpec


def framed(data, angles, spread=0.002):
    """(draw, legislator, axis) about these angles, in the common frame."""
    noise = np.random.default_rng(0).normal(0, spread, (1, 200, len(angles), angles.shape[1] + 1))
    points = to_vectors(angles) + noise
    draws = Draws(to_angles(points / np.linalg.norm(points, axis=-1, keepdims=True)), {}, {}, np.array([0]))
    return in_common_frame(draws, data, FitSpec(dim=angles.shape[1])).positions[0]


def chamber_on_a_line(places):
    """Republicans are on the right. Every roll call has one cut, and no errors."""
    votes = np.sign(places[:, None] - np.linspace(places.min(), places.max(), 202)[1:-1])
    data = RollCalls(votes)
    return RollCalls(votes, data.legislators.assign(party=np.where(places > 0, "Republican", "Democrat")))


def test_errors_are_those_of_the_best_cut():
    rng = np.random.default_rng(0)
    votes, places = rng.choice([-1, 0, 1], (9, 40)).astype(np.int8), rng.normal(size=9)
    rules = [side * np.where(places > cut, 1, -1)[:, None] for cut in places for side in (1, -1)]
    assert (
        ordering_errors(places, [votes]).tolist()
        == np.min([(votes == -rule).sum(0) for rule in rules], 0).tolist()
    )


def test_a_chamber_across_a_pole_is_ranked_from_left_to_right():
    places = np.linspace(-1, 1, 40)
    beside = np.random.default_rng(0).permutation(np.linspace(-0.3, 0.3, 40))
    over_the_pole = to_vectors(np.column_stack([places, beside]))[:, [2, 1, 0]]
    ranks = rank_draws(framed(chamber_on_a_line(places), to_angles(over_the_pole)))
    assert np.corrcoef(np.median(ranks, axis=0), places)[0, 1] > 0.995


def test_the_seam_does_not_split_a_party_beside_an_empty_gap():
    """The gap between the parties is wider still."""
    places = np.concatenate([np.linspace(-2.6, -1.1, 20), np.linspace(1.1, 2.6, 20)])
    angles = wrap(places + np.pi - 2.4)[:, None]
    assert (angles[-3:] < 0).all()
    assert (rank_draws(framed(chamber_on_a_line(places), angles)) == np.arange(1, 41)).all()


def test_the_seam_moves_off_someone_who_sits_on_it_beside_a_gap():
    places = np.append(np.linspace(-1, 1.5, 19), np.pi)
    assert (rank_draws(framed(chamber_on_a_line(places), places[:, None]))[:, -1] == 20).all()


@pytest.mark.statistical
def test_a_horseshoes_wings_stay_at_the_ends():
    data = simulate("horseshoe")
    np.testing.assert_allclose(
        framed(data, data.truth.positions).mean(axis=0), data.truth.positions, atol=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize("congress", [103, 115, 117, 118, 119])
def test_a_senates_ranks_on_the_sphere_agree_with_the_circles(shared, congress):
    """Not where the chains differ in fit: the mean of such modes is no layout, and cannot be framed."""
    data, fits = load(f"S{congress}"), load_atlas().fits
    dims = fits.query("congress == @congress and geometry == 'sphere' and loglik_r_hat <= 1.1")[
        "dim"
    ].tolist()
    assert dims[:2] == [1, 2]
    tables = [
        load_atlas().entry(congress, "sphere", dim).legislators.set_index("id").loc[data.legislators["id"]]
        for dim in dims
    ]
    circle, *spheres = (
        np.median(rank_draws(framed(data, table.filter(regex=r"^dim\d$").to_numpy())), axis=0)
        for table in tables
    )
    assert np.abs(circle - tables[0]["rank"]).max() < 15
    assert np.corrcoef([circle, *spheres]).min() >= 0.95


def test_over_a_pole_the_votes_order_outweighs_their_first_component():
    """Many votes split two parties that also differ on the second axis, which tilts that component."""
    places = np.linspace(-1, 1, 40)
    beside = np.random.default_rng(0).permutation(np.linspace(-0.3, 0.3, 40)) + 0.25 * np.sign(places)
    data = chamber_on_a_line(places)
    data = RollCalls(np.hstack([data.votes, np.tile(np.sign(places)[:, None], 400)]), data.legislators)
    over_the_pole = to_vectors(0.5 * np.column_stack([places, beside]))[:, [2, 1, 0]]
    ranks = rank_draws(framed(data, to_angles(over_the_pole)))
    assert np.corrcoef(np.median(ranks, axis=0), places)[0, 1] > 0.998
