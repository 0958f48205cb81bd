import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from spherefa_core import InputError, fit, load, open_fit
from spherefa_core.cli import main
from spherefa_core.reporting.methods import methods_paragraph, python_code
from spherefa_core.reporting.report import report_html
from spherefa_core.reporting.rounding import to_error, with_interval
from tests.horseshoe import NASTY, horseshoe_fit
from tests.support import SHORT, short_spec

RELEASED_RUNS = Path(__file__).parents[1] / "storage" / "format1" / "runs"


@pytest.mark.parametrize("geometry", ["sphere", "euclidean"])
def test_the_report_has_every_part_and_keeps_text_as_text(geometry):
    result = horseshoe_fit(geometry)
    page = report_html(result)
    body = page.partition("</pre>")[0]
    assert "<img" not in body
    text = html.unescape(body)
    parts = (result.diagnostics.message, methods_paragraph(result), python_code(result.data, result.spec))
    for part in (*parts, NASTY, "arXiv:2008.05109", "Too few votes", "Simulated 13 moved right", "missed 66"):
        assert part in text
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=", body)


def test_a_notebook_shows_the_verdict_and_the_ends_of_the_table():
    result = horseshoe_fit()
    shown = result._repr_html_()
    assert result.diagnostics.message in html.unescape(shown)
    assert "<img" not in shown
    assert NASTY in html.unescape(shown)
    assert shown.count("<tr>") == 12


@pytest.mark.parametrize("geometry", ["sphere", "euclidean"])
def test_a_tiny_chamber_without_parties_or_dates_has_a_report(geometry, tmp_path):
    votes = load(np.random.default_rng(0).choice([1, -1], (3, 4)))
    fit(votes, **SHORT | {"geometry": geometry, "draws": 8}).report(tmp_path / "tiny.html")
    assert "3 legislators on 4 roll calls" in (tmp_path / "tiny.html").read_text("utf-8")


def test_the_command_reports_on_a_stored_run_and_names_a_bad_place(votes, store, tmp_path, capsys):
    result = fit(votes, **SHORT)
    assert main(["report", *store.ids(), "--out", str(tmp_path / "new" / "r.html")]) == 0
    assert "Not converged" in (tmp_path / "new" / "r.html").read_text("utf-8")
    assert main(["report", str(tmp_path / "nothing")]) == 2
    assert "There is no fit at" in capsys.readouterr().err
    with pytest.raises(InputError, match="one HTML file"):
        result.report(tmp_path / "votes.csv")
    with pytest.raises(InputError, match="cannot be written"):
        result.report(tmp_path / "new" / "r.html" / "under-a-file.html")


def test_the_code_repeats_the_reading_of_a_data_frame():
    table = pd.DataFrame(np.random.default_rng(0).choice(["for", "against"], (8, 30), p=[0.8, 0.2]))
    data = load(table, yea="against", nay="for", lopsided=0.13)
    exec(python_code(data, short_spec()).partition("result =")[0], names := {"your_votes": table})
    assert names["votes"].digest == data.digest
    assert data.votes.shape[1] < 30


def test_numbers_keep_the_digits_that_their_error_supports():
    pairs = [(387.2115, 0.9), (-10234.56, 41), (0.123456, 0.0012), (-0.0004, 0.05), (np.nan, 1)]
    assert [to_error(*pair) for pair in pairs] == ["387.2", "−10,235", "0.1235", "0.00", "–"]
    assert with_interval(0.31234, 0.25, 0.38) == "0.31 (0.25 to 0.38)"


@pytest.mark.parametrize("run", sorted(RELEASED_RUNS.iterdir()), ids=lambda run: run.name)
def test_a_run_of_the_first_release_has_a_report(run):
    result = open_fit(run)
    assert result.placed.empty
    assert result.pivot().sum() == pytest.approx(1)
    assert methods_paragraph(result) in html.unescape(report_html(result))
