import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, serve, watch


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server(isolated_environment):
    """One dashboard for all tests. It shares their run store, so a fit made in Python can be opened in it.

    It remembers the votes last loaded: name yours in the URL.
    """
    with serve(os.environ["SPHEREFA_HOME"]) as url:
        yield url


@pytest.fixture
def page(browser):
    """A new visitor. The test fails on a console error, an exception or a request to another host."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        faults = watch(page)
        yield page
        assert faults + page.get_by_test_id("stException").all_inner_texts() == []
