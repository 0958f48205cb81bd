import pytest
from streamlit.components.v2.component_manager import BidiComponentManager


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("SPHEREFA_HOME", str(tmp_path))


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """AppTest reads every installed package's metadata for each new app, which takes longer than a page."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
