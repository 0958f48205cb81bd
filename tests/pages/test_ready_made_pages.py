import os
import subprocess
import sys

import pytest

from pages.components.common.navigation import PAGES
from spherefa_core import fit, load
from spherefa_core.errors import InputError
from spherefa_core.paths import app_folder
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.serving.workspace import Workspace
from spherefa_core.storage.run import run_id
from tests.pages.test_pages import open_page, press, words

_WALK = """
import sys
from tests.pages.test_pages import open_page
from streamlit.components.v2.component_manager import BidiComponentManager
BidiComponentManager.discover_and_register_components = lambda *_, **__: None
for link in sys.argv[1:]:
    name, _, query = link.partition("?")
    app = open_page(name, **dict(pair.split("=") for pair in query.split("&") if pair))
    assert not app.error and (app.get("bidi_component") or app.dataframe), link
    assert "numba" not in sys.modules, link
"""
_VIEWS = (
    "sphere?legislator=15039&roll_call=120&table=roll_calls",
    "sphere?fit=ready-euclidean-3&table=ends",
    "fit?section=quality",
    "sensitivity?sens_view=which",
    "sensitivity?sens_view=two",
)


def test_every_page_fills_for_a_visitor_to_a_class_without_the_compiler_and_stores_no_run(tmp_path):
    filled = [page for page in PAGES if page != "careers"]  # the example has no periods
    command = [sys.executable, "-c", _WALK, *filled, *_VIEWS]
    environment = {**os.environ, "SPHEREFA_CLASS": "1"}
    walk = subprocess.run(command, cwd=app_folder(), env=environment, capture_output=True, text=True)
    assert walk.returncode == 0, walk.stderr[-2000:]
    assert not list(tmp_path.rglob("run.json"))


@pytest.mark.parametrize("name", ["fit", "sphere", "compare", "ranks", "sensitivity", "runs"])
def test_they_are_labelled_and_cannot_be_changed(name):
    app = open_page(name)
    assert "Ready-made" in words(app)
    assert not {"Delete", "Rename", "Extend", "Run longer"} & {button.label for button in app.button}
    with pytest.raises(InputError, match="no run"):
        Workspace.of().delete("ready-sphere-2")


def test_run_samples_live_with_the_very_same_settings(monkeypatch):
    runs = Workspace.of()
    monkeypatch.setattr(runs.queue, "submit", lambda *_: None)
    app = press(open_page("fit"), "Run")
    (own,) = runs.list()
    assert (own.spec, own.summary, app.session_state["_run"]) == (FitSpec(), None, own.id)
    assert "Ready-made" not in words(app)


def test_a_converged_fit_is_opened_before_the_visitors_quick_one():
    own = fit("example", geometry="euclidean", dim=1, chains=1, warmup=10, draws=10, progress=False)
    assert open_page("chamber").session_state["_run"] == "ready-sphere-2"
    app = open_page("ranks", rank_line_fit=run_id(load("example").digest, own.spec))
    assert "1 of these fits ships with" in words(app)
    assert any("The line:" in box.value for box in app.warning)


def test_compare_shows_them_until_the_visitors_own_fits_have_ended(monkeypatch):
    runs = Workspace.of()
    monkeypatch.setattr(runs.queue, "submit", lambda *_: None)
    runs.submit(load("example"), FitSpec())
    app = open_page("compare")
    assert max(table.value["dic"].count() for table in app.dataframe if "dic" in table.value) == 6
    assert "With one dimension" in words(app)
    assert "Provisional" not in words(app)
    assert not [button.label for button in app.button if button.label.startswith("Fit the")]
    assert "Ready-made" in words(app)


def test_no_two_on_the_shelf_have_one_name():
    labels = [button.label for button in open_page("runs").button if str(button.key).startswith("open-ready")]
    assert len(set(labels)) == len(labels) > 1
