from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from spherefa_core.analysis.posterior.views import axis_view
from spherefa_core.errors import InputError
from spherefa_core.figures.details import colourable, with_details
from spherefa_core.figures.positions.globe import globe_figure, map_figure
from spherefa_core.figures.positions.names import FONT_SIZE, Screen, place_names, short_names
from spherefa_core.figures.roll_calls import roll_calls_figure
from spherefa_core.model.coordinates import to_vectors
from spherefa_core.storage.atlas import load_atlas
from tests.analysis.constructed import constructed_fit

MARKUP = '<a href="x">Ann</a>'


def markers(figure):
    return [trace for trace in figure.data if trace.customdata is not None]


def eye_of(figure):
    eye = figure.layout.scene.camera.eye
    return np.array([eye.x, eye.y, eye.z]) / 2


@pytest.mark.parametrize("congress", load_atlas().congresses)
def test_the_globe_opens_on_both_parties_with_the_left_on_the_left_and_even_markers(congress):
    table = load_atlas().entry(congress, "sphere", 2).legislators
    figure = globe_figure(table)
    eye, points = eye_of(figure), to_vectors(table[["dim1", "dim2"]].to_numpy())
    left, right = (points[table["party"] == party].mean(axis=0) for party in ("Democrat", "Republican"))
    assert min(left @ eye, right @ eye) > 0
    assert (right - left) @ np.cross([0, 0, 1], eye) > 0
    assert len({(trace.marker.size, trace.marker.symbol) for trace in markers(figure)}) == 1


def test_blocs_on_opposite_sides_are_seen_from_over_the_pole():
    means = np.repeat([[-1.9, 0.5], [1.9, 0.5]], (20, 10), axis=0)
    assert np.all(to_vectors(means) @ eye_of(globe_figure(constructed_fit(means, sd=0.01).legislators)) > 0.3)


def test_the_selected_and_the_notable_are_named_and_a_court_in_full():
    table = load_atlas().entry(115, "sphere", 2).legislators
    chosen = table["id"][table["name"].str.startswith("McCONNELL")]
    names = [note.text for note in globe_figure(table, highlight=chosen).layout.scene.annotations]
    ends = [table["name"][row].split(",")[0] for row in (table["dim1"].idxmin(), table["dim1"].idxmax())]
    assert [name.upper() for name in names[:3]] == ["MCCONNELL", *map(str.upper, ends)]
    assert len(names) < 10
    assert len(map_figure(table.iloc[::11]).layout.annotations) == 9
    assert not map_figure(table, named=0).layout.annotations


@pytest.mark.parametrize("spread", [0, 10, 80])
def test_names_keep_apart_and_inside_the_picture_however_crowded(spread):
    points = np.random.default_rng(1).normal(0, spread, (60, 2)).clip(-170, 170)
    screen = Screen(points, (380, 350))
    placed = dict(place_names(screen, dict.fromkeys(range(20), "Murkowski")))
    size = np.array([4.8, 1.3]) * FONT_SIZE  # as Arial sets it
    assert len(placed) >= 4  # one on each side of a single spot
    for stretch in screen.stretches:
        centres = [points[row] * stretch + offset for row, offset in placed.items()]
        assert all((np.abs(a - b) >= size).any() for a, b in combinations(centres, 2))
        assert (np.abs(centres) + size / 2 <= np.multiply(screen.size, stretch) / 2).all()


def test_short_names_stay_distinct():
    names = ["McCAIN, John", "O'BRIEN-LÓPEZ, A", "NELSON, Bill", "NELSON, Ben", "Li, A", "Li, B", "USA"]
    states = ["AZ", "", "FL", "NE", "", "", ""]
    expected = ["McCain", "O'Brien-López", "Nelson (FL)", "Nelson (NE)", "Li, A", "Li, B", "USA"]
    assert short_names(pd.Series(names), pd.Series(states)) == expected


def test_only_the_selection_has_a_region_unless_all_are_asked_for():
    fit = constructed_fit(np.random.default_rng(1).normal(0, 0.4, (30, 2)), sd=0.05)

    def regions(**options):
        figure = map_figure(fit.legislators, view=axis_view(fit), **options)
        return sum(np.isnan(trace.x).sum() for trace in figure.data if trace.mode == "lines")

    assert [regions(), regions(highlight=["3"]), regions(uncertainty="regions")] == [0, 1, 30]
    assert regions(highlight=["3"], uncertainty="none") == 0


@pytest.mark.parametrize("draw", [globe_figure, map_figure])
def test_the_users_columns_give_hover_text_and_colours_and_stay_text(draw):
    fit = constructed_fit(np.random.default_rng(1).normal(0, 0.4, (12, 2)), sd=0.05)
    own = {MARKUP: [MARKUP, "b", ""] * 4, "age": [np.nan, *range(41, 52)], "email": list("abcdefghijkl")}
    table = with_details(fit.legislators, fit.data.legislators.assign(**own, rank="Major", dim3=1.0))
    assert list(table) == [*fit.legislators, *own]
    assert colourable(table, own) == [MARKUP, "age"]

    by_group = draw(table, colour_by=MARKUP)
    assert {trace.name: trace.customdata[0] for trace in markers(by_group)}["Not given"] == "3"
    assert len({trace.marker.color for trace in markers(by_group)}) == 3
    assert "<a " not in str(by_group.to_dict())
    known, unknown = markers(draw(table, colour_by="age"))
    assert list(known.marker.color) == list(range(41, 52))
    assert known.hovertext[0].endswith(": b<br>age: 41<br>email: b")
    assert "age" not in unknown.hovertext[0]
    with pytest.raises(InputError, match="no column 'height'"):
        draw(table, colour_by="height")


def test_roll_calls_keep_their_place_when_searched_and_show_the_users_columns():
    columns = {
        "id": list("abc"),
        "date": "",
        "bill": "",
        "description": MARKUP,
        "topic": ["tax", "war", "tax"],
    }
    table = pd.DataFrame({**columns, "yeas": [1, 2, 3], "nays": [3, 2, 1], "mispredicted": 0})
    figure = roll_calls_figure(table.iloc[1:], colour_by="topic")
    assert [(t.name, *t.x, *t.y, *t.customdata) for t in figure.data] == [
        ("tax", 3, 0.75, "c"),
        ("war", 2, 0.5, "b"),
    ]
    assert figure.data[0].hovertext[0].endswith("topic: tax")
    assert "<a " not in str(figure.to_dict())
