import numpy as np
import pandas as pd

from spherefa_core import RollCalls
from spherefa_core.figures.chamber.members import interval_figure
from spherefa_core.figures.theme import party_styles
from spherefa_core.reporting.findings import describe_parties, party_pairs
from spherefa_core.reporting.tables import chamber_rows
from tests.analysis.made_up import made_up_fit

PARTIES = ["Tiny", "Big", "Big", "Big", "Middling", "Middling"]


def chamber(places, geometry="sphere"):
    votes = RollCalls(np.ones((6, 2)), pd.DataFrame({"party": PARTIES}))
    return made_up_fit(votes, np.tile(np.array(places, float)[:, None], (20, 1, 1)), geometry)


def test_the_largest_parties_come_first_and_the_other_geometry_is_set_beside_them():
    circle, line = chamber([-1, -0.5, -0.4, 0.3, 0.2, 0.8]), chamber([-2, -1, -0.5, 0, 1, 2], "euclidean")
    pairs = party_pairs(circle)
    assert pairs == [("Big", "Middling"), ("Tiny", "Big"), ("Tiny", "Middling")]
    assert describe_parties(circle, pairs[0], line) == [
        "The medians of Big and Middling are 0.900 (0.900 to 0.900) radians apart.",
        "40% (40% to 40%) of their members lie where the two overlap.",
        "By the line they do not.",
    ]
    rows = chamber_rows(circle, line).set_index(["Of", "Quantity"])
    assert rows.loc["Middling", "Circular variance, or flat variance"]["Line, K = 1"].startswith("0.250")
    assert rows.loc["Big and Middling", "Gap between medians"]["Line, K = 1"].startswith("2.000")


def test_a_party_keeps_its_colour_in_a_figure_of_a_few_members():
    everyone = chamber([-1, -0.5, -0.4, 0.3, 0.2, 0.8]).legislators
    few = everyone.iloc[[0, 4]].assign(party=["Tiny", "A new one"])
    colours = {trace.name: trace.marker.color for trace in interval_figure(few, "rank", "", everyone).data}
    usual = {party: style.colour for party, style in party_styles(PARTIES).items()}
    assert colours["Tiny"] == usual["Tiny"]
    assert colours["A new one"] not in usual.values()
