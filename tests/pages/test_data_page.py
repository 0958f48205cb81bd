"""The Data page without a browser."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from pages.components.data.draft import start_draft
from spherefa_core import InputError, load
from spherefa_core.paths import app_folder


def data_page(**state):
    app = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=180)
    for key, value in state.items():
        app.session_state[key] = value
    return app.run().switch_page("pages/data.py").run()


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def test_a_congress_is_loaded_and_filtered_and_outlasts_a_failed_load(mirror):
    app = labelled(data_page().button, "Load").click().run()
    assert app.session_state["_data"].digest == load("S115").digest
    labelled(app.number_input, "Leave out lopsided").set_value(2.5).run()
    filtered = load("S115", lopsided=0.025)
    assert (app.session_state["_data"].digest, app.session_state["_data"].origin) == (
        filtered.digest,
        filtered.origin,
    )

    app.selectbox("data_congress").set_value(7)
    labelled(app.button, "Load").click().run()
    assert "no 7th Senate" in app.error[0].value
    assert app.session_state["_data"].digest == filtered.digest
    labelled(app.button, "Go on with these").click().run()
    assert (list(app.error), labelled(app.number_input, "Leave out lopsided").value) == ([], 2.5)


def test_the_page_opens_no_path(tmp_path):
    path = tmp_path / "votes.csv"
    path.write_text("name,V1,V2\nAnn,1,0\nBob,0,1\n")
    with pytest.raises(InputError, match="upload a file"):
        start_draft([str(path)])
    # An imported run can claim any origin.
    app = data_page(_data=replace(load("example"), origin=load(path).origin))
    assert (app.session_state["_draft"], list(app.exception)) == (None, [])
