"""What holds of any shipped atlas, and a small one built from real Senates."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from spherefa_core import compare, fit
from spherefa_core.analysis.posterior.convergence import MAX_POSITION_R_HAT, MIN_ESS
from spherefa_core.batch import sweep
from spherefa_core.errors import InputError
from spherefa_core.figures.atlas import advantage_figure, career_figure, sphericity_figure
from spherefa_core.reporting.atlas_summary import (
    describe_arrival,
    describe_career,
    describe_leads,
    describe_sphericity,
    joiner_rows,
)
from spherefa_core.storage.atlas import atlas_folder, load_atlas, read_atlas
from tools import build_atlas

SHORT = ["--max-dim", "1", "--chains", "2", "--warmup", "10", "--draws", "12", "--seed", "5", "--cores", "1"]


@pytest.fixture
def atlas():
    return load_atlas()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_shipped_atlas_is_small_complete_and_credited(atlas):
    assert sum(map(len, contents(atlas_folder()).values())) < 3_000_000
    assert 115 in atlas.congresses
    assert len(atlas.fits) == (2 * len(atlas.dims) + 1) * len(atlas.congresses)
    assert "Voteview" in atlas.credit
    assert f"--seed {atlas.provenance['seed']}" in atlas.provenance["command"]
    estimates = atlas.estimates
    assert estimates["rank"].between(estimates["rank_low"], estimates["rank_high"]).all()
    assert estimates.columns.str.fullmatch(r"congress|geometry|dim.*|id|name|party|state|rank.*").all()


def test_only_fits_that_meet_the_rule_count_as_converged(atlas):
    failing = (atlas.fits["min_ess"] < MIN_ESS) | (atlas.fits["max_r_hat"] > MAX_POSITION_R_HAT)
    assert not (atlas.fits["converged"] & failing).any()


def test_republicans_are_on_the_right_in_every_fit(atlas):
    ranks = atlas.estimates.pivot_table("rank", ["congress", "geometry", "dim"], "party")
    republican, democrat = (ranks.filter(like=name).iloc[:, 0] for name in ("Republican", "Democrat"))
    assert (republican > democrat).all()


def test_the_advantage_compares_each_geometrys_best(atlas):
    best = atlas.fits.query("loglik_r_hat <= 1.1").pivot_table("dic", "congress", "geometry", aggfunc="max")
    assert atlas.dic_advantage()["advantage"].to_list() == pytest.approx(
        list(best["sphere"] - best["euclidean"])
    )
    circle, line = (atlas.entry(115, geometry, 1).summary for geometry in ("sphere", "euclidean"))
    row = atlas.dic_advantage(1).set_index("congress").loc[115]
    assert row["advantage"] == pytest.approx(circle["dic"] - line["dic"])
    assert row["advantage_se"] == pytest.approx(np.hypot(circle["dic_se"], line["dic_se"]))


def test_a_fit_whose_chains_differ_in_fit_counts_in_no_lead(atlas):
    split = (atlas.fits["congress"] == 115) & (atlas.fits["geometry"] == "sphere") & (atlas.fits["dim"] == 1)
    changed = replace(atlas, fits=atlas.fits.assign(loglik_r_hat=np.where(split, 1.5, 1.0)))
    assert set(atlas.congresses) - set(changed.dic_advantage(1)["congress"]) == {115}


def test_a_career_agrees_with_that_senates_movers(atlas):
    mover = atlas.movers(115).iloc[0]
    career = atlas.career(f"{mover['name']} ({mover['state']})")
    ranks = career[career["congress"] == 115].set_index("geometry")["rank"]
    assert (ranks["sphere"], ranks["euclidean"]) == (mover["circle_rank"], mover["line_rank"])
    assert "on the circle" in describe_career(career)
    assert len(career_figure(career).data[0].x) == career["congress"].nunique()


def test_nobody_is_two_people_in_one_fit(atlas):
    assert not atlas.estimates.duplicated(["congress", "geometry", "dim", "name", "state"]).any()


def test_words_and_figures_mark_what_has_not_converged():
    known = {"congress": [101, 102, 103], "converged": [True, False, True]}
    leads = pd.DataFrame(
        known | {"advantage": [900, -700, 50], "advantage_se": 100, "sphere_dim": 2, "flat_dim": 2}
    )
    assert list(advantage_figure(leads).data[0].marker.symbol) == ["circle", "circle-open", "circle"]
    sphericity = pd.DataFrame(
        known | {"sphericity": [0.2, 0.5, 0.1], "sphericity_low": 0, "sphericity_high": 1}
    )
    assert describe_sphericity(sphericity) == (
        "The senators spread most in the 102nd Senate (0.50, not converged) "
        "and least in the 103rd Senate (0.10)."
    )
    assert "Not converged" in sphericity_figure(sphericity).data[0].text[1]
    sphericity.loc[1, "sphericity"] = np.nan
    assert "most in the 101st Senate (0.20)" in describe_sphericity(sphericity)
    assert "leaves out 1 Senate lying away" in describe_sphericity(sphericity)
    assert np.isnan(sphericity_figure(sphericity).data[0].y[1])


def made_up_leads(leads, **columns):
    """Of the circle and of unfolding, in Senates from the 100th on. Each lead has an error of 1."""
    models = {"congress": np.tile(100 + np.arange(leads.shape[1]), 2), "lead": leads.ravel()}
    table = pd.DataFrame(models).assign(geometry=np.repeat(["sphere", "unfolding"], leads.shape[1]))
    return table.assign(
        **{"lead_se": 1, "beats_flat": table["lead"] > 2, "ends_votes": 1, "converged": True} | columns
    )


@pytest.mark.statistical
def test_a_horseshoe_is_seldom_said_to_arrive_where_no_model_leads():
    rng = np.random.default_rng(1)
    said = [describe_arrival(made_up_leads(rng.normal(size=(2, 20)))) for _ in range(200)]
    assert np.mean([sentence.startswith("No 3 Senates") for sentence in said]) > 0.95


def test_the_sentences_count_only_clear_and_converged_leads():
    leads = np.array([[3, 1.9, 5, 5, 0, 5, -3], [0, 0, 0, 0, 5, 5, 0]])
    assert "from the 102nd to the 105th (1991 to 1998)" in describe_arrival(made_up_leads(leads))
    assert describe_arrival(made_up_leads(leads, ends_votes=0)).startswith("No 3")
    doubtful = made_up_leads(leads, converged=np.arange(14) != 3)
    assert describe_arrival(doubtful).startswith("No 3")
    assert describe_leads(doubtful, 1) == [
        "The circle beats the line in the 100th, 102nd and 105th; does worse in the 106th; "
        "is not judged, for want of convergence, in the 103rd.",
        "The unfolding model beats the line in the 104th and 105th.",
    ]


def test_the_115ths_horseshoe_is_made_by_paul_and_lee(atlas):
    assert atlas.leads().query("congress == 115")["beats_flat"].all()
    names = joiner_rows(atlas).set_index("Senate").loc["115th"]
    assert [each.split()[0] for each in names["From the right"].split("; ")] == ["Paul", "Lee"]
    assert "Sanders" in names["From the left"]


def test_ranks_on_every_sphere_run_as_the_circles_do(atlas):
    ranks = atlas.estimates.query("geometry == 'sphere'").pivot_table("rank", ["congress", "id"], "dim")
    assert ranks.groupby("congress").corr()[1].min() >= 0.95


def test_what_the_atlas_lacks_is_refused_with_a_remedy(atlas):
    with pytest.raises(InputError, match="Load S001 and fit it"):
        atlas.entry(1, "sphere", 1)
    with pytest.raises(InputError, match="no senator"):
        atlas.career("Nobody")


@pytest.mark.parametrize("damage", ["missing", "cut off", "newer"])
def test_a_damaged_atlas_gets_a_clear_message(tmp_path, damage):
    folder = shutil.copytree(atlas_folder(), tmp_path / "atlas")
    senate = folder / "S115.csv"
    if damage == "missing":
        senate.unlink()
    elif damage == "cut off":
        senate.write_bytes(senate.read_bytes()[:9000])
    else:
        (folder / "provenance.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match=r"cannot be read.*rebuild the atlas"):
        read_atlas(folder)


@pytest.mark.slow
def test_the_builder_survives_a_failure_skips_finished_fits_and_writes_the_estimates(
    mirror, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("SPHEREFA_HOME", str(tmp_path / "home"))
    folder, execute = tmp_path / "atlas", sweep.execute
    command = ["S115-S116", "--out", str(folder), *SHORT]

    def failing_in_flat_space(store, run, **options):
        if store.get(run).spec.geometry == "euclidean":
            raise InputError("The disk is full.")
        return execute(store, run, **options)

    with monkeypatch.context() as patch:
        patch.setattr(sweep, "execute", failing_in_flat_space)
        assert build_atlas.main(command) == 1
    assert "2 of 6 fits have not finished" in capsys.readouterr().err
    assert not folder.exists()

    assert build_atlas.main(command) == 0
    assert capsys.readouterr().out.count("kept from before") == 4
    built = read_atlas(folder)
    assert not built.fits["converged"].any()
    assert str(tmp_path) not in json.dumps(built.provenance)
    direct = fit("S115", dim=1, chains=2, warmup=10, draws=12, seed=5)
    entry = built.entry(115, "sphere", 1)
    estimates = direct.legislators.drop(columns=direct.data.extra_legislator_columns)
    expected = estimates.sort_values("id", ignore_index=True)
    pd.testing.assert_frame_equal(entry.legislators, expected, check_dtype=False, atol=1e-4)
    assert entry.summary["dic"] == pytest.approx(direct.criteria.dic, abs=0.1)

    compared = compare("S115", max_dim=1, chains=2, warmup=10, draws=12, seed=5).robustness.iloc[0]
    circle = built.leads().query("congress == 115 and geometry == 'sphere'").iloc[0]
    assert abs(circle["lead"]) == pytest.approx(compared["lead"], abs=0.06)
    assert circle["beats_flat"] == (compared["winner"] == "sphere")
    assert circle["ends_votes"] == len(direct.horseshoe.sure)

    assert "nokken" not in (folder / "S115.csv").read_text("utf-8")  # it holds our estimates only

    written = contents(folder)
    assert build_atlas.main([*built.provenance["command"].split()[3:], "--out", str(folder)]) == 0
    assert contents(folder) == written

    (folder / "S001.csv").write_text("not the atlas's own")
    assert build_atlas.main(["S115", "--out", str(folder), *SHORT]) == 0
    assert sorted(contents(folder)) == ["S001.csv", "S115.csv", "ends.csv", "fits.csv", "provenance.json"]


def test_the_builder_takes_only_senates(tmp_path, capsys):
    assert build_atlas.main(["H116", "--out", str(tmp_path)]) == 2
    assert "holds Senates" in capsys.readouterr().err
