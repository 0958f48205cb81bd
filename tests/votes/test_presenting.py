"""`inspect`, the picture of the votes, and names that must stay text."""

import argparse
import csv
import inspect
import io
import json

import numpy as np
import pandas as pd

from spherefa_core import RollCalls, load
from spherefa_core.analysis.chamber.blocs import bloc_order
from spherefa_core.cli import main
from spherefa_core.cli.source_options import add_source_arguments
from spherefa_core.figures.votes import vote_matrix_figure
from spherefa_core.text import csv_text, markdown_text, plotly_text


def test_inspect_says_who_was_dropped_and_why(capsys):
    assert main(["inspect", "example"]) == 0
    printed = capsys.readouterr().out
    assert "109th Senate: 99 legislators × 645 roll calls" in printed
    assert "BUSH (Republican, USA): the president" in printed
    assert "CORZINE (Democrat, NJ): missed" in printed


def test_inspect_takes_corrections_and_prints_json(capsys, tmp_path):
    path = tmp_path / "votes.csv"
    path.write_text("who,side,V1,V2,V3\nAnn,L,1,2,3\nBob,R,2,2,-1\nCy,R,1,1,2\n")
    assert main(["inspect", str(path)]) == 2
    assert "--yea" in capsys.readouterr().err
    flags = "--yea 1 --nay 2 --missing 3 --missing -1 --column side=party --party R --json"
    assert main(["inspect", str(path), *flags.split()]) == 0
    report = json.loads(capsys.readouterr().out)
    counts = [report[key] for key in ("legislators", "roll_calls", "yeas", "nays", "missing")]
    assert (counts, report["removed"][0]["id"], report["layout"]) == ([2, 3, 2, 3, 1], "Ann", "rows")


def test_the_command_has_a_flag_for_every_option():
    parser = argparse.ArgumentParser()
    add_source_arguments(parser)
    assert vars(parser.parse_args(["example"])).keys() == inspect.signature(load).parameters.keys()


def test_shuffled_blocs_are_sorted_back_together():
    rng = np.random.default_rng(0)
    bloc, side = rng.choice([-1, 1], 40), rng.choice([-1, 1], 90)
    votes = np.outer(bloc, side) * rng.choice([1, -1, 0], (40, 90), p=[0.8, 0.1, 0.1])
    votes[0, 15:] = 0
    rows, columns = bloc_order(votes)
    assert (np.count_nonzero(np.diff(bloc[rows])), np.count_nonzero(np.diff(side[columns]))) == (1, 1)


def test_the_picture_keeps_each_name_with_its_votes_and_gives_every_party_a_colour():
    votes = np.random.default_rng(0).choice([1, -1, 0], (40, 12))
    people = pd.DataFrame(
        {"name": [f"<a>{n}" for n in range(40)], "party": [f"P{n % 30}" for n in range(40)]}
    )
    matrix, *others = vote_matrix_figure(RollCalls(votes, people)).data
    rows = [int(label.removeprefix("&lt;a&gt;").split()[0]) for label in matrix.y]
    columns = [int(label.split()[-1]) - 1 for label in matrix.x]
    np.testing.assert_array_equal(matrix.z, votes[np.ix_(rows, columns)])
    assert len({trace.marker.color for trace in others if trace.type == "bar"}) == 30


def test_exported_text_is_no_formula_and_numbers_stay_numbers():
    names = ["=1+1", "+x", "-x", "@x", " =x", "a\r=b", "Ann", "-3"]
    table = pd.DataFrame({"=name": names, "party": pd.Categorical(names), "dim1": -0.5})
    header, *rows = csv.reader(io.StringIO(csv_text(table), newline=""))
    assert header == ["'=name", "party", "dim1"]
    assert rows == [
        [text, text, "-0.5"] for text in ("'=1+1", "'+x", "'-x", "'@x", "' =x", "a\n=b", "Ann", "-3")
    ]


def test_markup_is_escaped():
    assert markdown_text("![a](b)\n# *c* $d$") == r"\!\[a\]\(b\) \# \*c\* \$d\$"
    assert plotly_text("<a href='x'>%{y} & $z$") == "&lt;a href='x'&gt;%&#123;y} &amp; &#36;z&#36;"
