from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from spherefa_core import EuclideanPriors, InputError, RollCalls, SpherePriors, compare, simulate
from spherefa_core.analysis.chamber.cuts import (
    contested,
    contested_normals,
    cutting_lines,
    cutting_points,
    yea_curve,
)
from spherefa_core.figures.accessors import ContrastPlots, FitPlots, VotesPlots
from spherefa_core.figures.priors.accessor import PriorPlots
from tests.analysis.constructed import one_roll_call
from tests.analysis.made_up import made_up_fit
from tests.horseshoe import horseshoe_fit

ARGUMENTS = {"roll_call": ("3",), "reweight": ("alternative",)}
SPHERE_ONLY = {"hyperparameters", "reweight", "power_scaling", "nested_spheres"}


def methods(plots):
    return [name for name in vars(plots) if not name.startswith("_")]


@pytest.mark.parametrize("dim", [1, 3])
@pytest.mark.parametrize("geometry", ["sphere", "euclidean"])
@pytest.mark.slow
def test_every_figure_of_a_fit_is_drawn_marked_and_keeps_text_as_text(geometry, dim):
    fit = horseshoe_fit(geometry, dim)
    for name in methods(FitPlots):
        no_horseshoe = name == "horseshoe" and (geometry, dim) != ("sphere", 1)
        not_round = name in SPHERE_ONLY and geometry == "euclidean"
        if name in ("recovery", "careers") or no_horseshoe or not_round:
            with pytest.raises(InputError):
                getattr(fit.plot, name)(*ARGUMENTS.get(name, ()))
            continue
        figure = getattr(fit.plot, name)(*ARGUMENTS.get(name, ()))
        assert figure.data
        assert ("Not converged" in figure.to_json()) == (not fit.converged)
        assert "<img" not in str(figure.to_plotly_json())
    assert (
        "Simulated 20"
        in fit.plot.globe(highlight="Simulated 20", roll_call=3, uncertainty="regions").to_json()
    )


def test_the_figures_of_votes_priors_and_contrasts():
    circle, line = horseshoe_fit("sphere"), horseshoe_fit("euclidean")
    owners = {
        VotesPlots: VotesPlots(circle.data),
        ContrastPlots: circle.contrast(line).plot,
        PriorPlots: SpherePriors().plot,
    }
    for kind, plot in owners.items():
        assert all(getattr(plot, name)().data for name in methods(kind))
    assert EuclideanPriors().plot.theta(3).data
    assert circle.plot.reweight("alternative", axis=1).data


@pytest.mark.slow
def test_a_comparison_overlays_other_priors_and_gives_its_leads_errors():
    votes = simulate("horseshoe", legislators=12, roll_calls=30)
    settings = {"max_dim": 1, "chains": 2, "warmup": 20, "draws": 40, "cores": 1, "holdout": 0.1}
    usual, other = (compare(votes, priors=priors, **settings) for priors in ("default", "alternative"))
    curves = {trace.name: trace.y[0] for trace in usual.plot.criterion("waic", against=other).data}
    assert curves["Sphere, alternative priors"] == other.table["waic"][0]
    assert curves["Flat space, default priors"] == usual.table["waic"][1]
    lead = usual.differences.set_index("criterion")["difference"]
    assert lead["waic"] == pytest.approx(np.ptp(usual.table["waic"]), abs=1e-3)
    assert "heldout" in lead
    assert "Simulated data" in usual.plot.ranks().to_json()
    assert usual.fit("sphere", 1).plot.recovery().data


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plot: plot.roll_call("Farm"), "fits the roll calls"),
        (lambda plot: plot.roll_call(2001), "fits no roll call"),
        (lambda plot: plot.map(highlight="Simulated 16"), "missed too many votes .*Fit.placed"),
        (lambda plot: plot.positions(2), "axis is 2"),
        (lambda plot: plot.map(uncertainty="some"), "uncertainty is"),
        (lambda plot: plot.map(axes="nested"), "axes is"),
        (lambda plot: plot.pivot(side="up"), "side is"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(horseshoe_fit().plot)


def test_all_of_a_house_is_named_in_order_with_room_for_each_name():
    rng = np.random.default_rng(0)
    people = pd.DataFrame({"name": [f"M{n}, Jo" for n in range(435)], "party": rng.choice(list("ABC"), 435)})
    fit = made_up_fit(
        RollCalls(np.ones((435, 2)), people), rng.normal(rng.normal(size=435), 0.02, (20, 435))[..., None]
    )
    fit.known["diagnostics"] = horseshoe_fit().diagnostics
    figure = fit.plot.ranks()
    axes = list(figure.select_yaxes())
    table = fit.legislators.sort_values(["rank", "dim1"]).set_index("id")
    assert [name for axis in axes for name in axis.ticktext] == [name[:-4] for name in table["name"]]
    assert all(figure.layout.height / len(axis.ticktext) > axis.tickfont.size + 2 for axis in axes)
    for trace in figure.data:
        rows = table.loc[list(trace.customdata)]
        np.testing.assert_array_equal(trace.x + trace.error_x.array, rows["rank_high"])
        names = figure.layout[trace.yaxis.replace("y", "yaxis")].ticktext
        assert [names[row] + ", Jo" for row in trace.y] == rows["name"].to_list()


def test_a_cut_and_its_curve_stand_where_the_roll_call_divides():
    fit = one_roll_call(dim=1)
    np.testing.assert_allclose(np.sort(cutting_points(fit)), [0.3 - np.pi, 0.3], atol=1e-5)
    mean, low, high = yea_curve(fit, 0, np.array([-0.5, 0.3, 1.0]))
    np.testing.assert_allclose(mean, [0, 0.5, 1], atol=1e-3)
    assert np.all(low <= high)
    assert not len(cutting_points(replace(fit, data=RollCalls(np.ones((20, 1))))))


@pytest.mark.parametrize("geometry", ["sphere", "euclidean"])
def test_every_point_of_a_cutting_line_lies_on_a_cut(geometry):
    fit = horseshoe_fit(geometry, 3)
    points = cutting_lines(fit, np.array([-4, -1]), np.array([4, 1]))
    embedded = fit.spec.space.embed(points[~np.isnan(points[:, 0])])
    distances = np.abs(embedded @ contested_normals(fit)[contested(fit.data.votes), :3].T)
    assert distances.min(axis=1).max() < 1e-9
    assert distances.min(axis=0).max() < 1e-9
