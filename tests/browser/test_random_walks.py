"""Whatever a visitor does, and however fast, the address gives the view again."""

import os

import numpy as np
import pytest
from playwright.sync_api import Error

from pages.components.common.navigation import PAGES
from spherefa_core import fit
from tests.browser.driving import PATIENCE_SECONDS, serve, settle, slow_down, visit, watch

TITLES = [title for title, _ in PAGES.values()]
ACTIONS = {"choose": 0.6, "back": 0.16, "forward": 0.1, "switch": 0.07, "reload": 0.07}
STEPS_A_PAGE = int(os.environ.get("SPHEREFA_WALK_STEPS", "1"))
CONTROLS = {
    "button": '[data-testid="stButtonGroup"] button[aria-checked="false"]',
    "toggle": '[data-testid="stCheckbox"] label',
    "stepper": '[data-testid^="stNumberInputStep"]:enabled',
    "slider": '[data-testid="stSlider"] [role="group"] > div:has(input)',
    "dropdown": '[data-testid="stSelectbox"] input:enabled',
    "text": '[data-testid="stTextInput"] input',
}
VIEW = """() => {
    const main = document.querySelector('[data-testid="stMain"]');
    const all = (selector) => [...main.querySelectorAll(selector)].filter((each) => each.checkVisibility());
    const state = (input) => input.type === "checkbox" ? input.checked : input.value;
    const drawn = ({type, name, x, y, z}) => [type, name, ...[x, y, z].map((v) => String(v?.slice(0, 200)))];
    return {
        address: [location.pathname, Object.fromEntries(new URLSearchParams(location.search))],
        words: all('h1, [data-testid="stMarkdown"], [data-testid="stAlert"]').map((each) => each.innerText),
        chosen: all('button[aria-checked="true"]').map((each) => each.innerText),
        controls: all('[class*="st-key-"] input').map((input) => [input.ariaLabel, state(input)]),
        figures: all(".js-plotly-plot").map((plot) => plot._fullData.map(drawn)),
    };
}"""


def choose(page, rng):
    main = page.get_by_test_id("stMain")
    found = [
        (kind, each)
        for kind, css in CONTROLS.items()
        for each in main.locator(f"{css} >> visible=true").all()
    ]
    if not found:
        return "nothing"
    kind, control = found[rng.integers(len(found))]
    if kind == "slider":
        control.click(position={"x": rng.uniform(0.05, 0.95) * control.bounding_box()["width"], "y": 8})
    elif kind == "text":
        control.fill(str(rng.choice(["cloture", "S. 5", ""])))
        control.press("Enter")
    else:
        control.scroll_into_view_if_needed()
        page.wait_for_timeout(200)  # a list closes when it hears of the scroll
        control.click()
    if kind == "dropdown":
        if control.get_attribute("aria-expanded") != "true":
            control.press("ArrowDown")
        options = page.get_by_role("listbox").get_by_role("option")
        options.first.wait_for()
        options.nth(rng.integers(min(options.count(), 5))).click()
    return kind


def switch(page, title):
    page.get_by_test_id("stSidebarNavLink").filter(has_text=title).click()
    return title


def act(page, rng, kind):
    if kind == "reload":
        page.reload()
    elif kind in ("back", "forward"):
        page.evaluate(f"navigation.canGo{kind.capitalize()} && history.{kind}()")
    else:
        return switch(page, rng.choice(TITLES)) if kind == "switch" else choose(page, rng)
    return kind


def hurry(page, rng):
    """Up to three actions that do not wait for the server. One whose control goes away is no action."""
    for kind in rng.choice(list(ACTIONS), rng.integers(4), p=list(ACTIONS.values())):
        page.wait_for_timeout(rng.uniform(0, 500))
        if kind == "reload":
            yield act(page, rng, kind)
            return
        page.set_default_timeout(2000)
        try:
            yield act(page, rng, kind)
        except (Error, TypeError):
            page.keyboard.press("Escape")
        page.set_default_timeout(PATIENCE_SECONDS * 1000)


@pytest.fixture(scope="module")
def quiet_server(tmp_path_factory):
    """Other tests' runs would come and go between the two browsers' looks."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPHEREFA_HOME", str(home := tmp_path_factory.mktemp("walks")))
        fit("example", geometry="euclidean", dim=1, chains=1, warmup=10, draws=10)
    with serve(home) as url:
        yield url


@pytest.mark.parametrize("half", [0, 1])
def test_a_second_browser_sees_the_same_after_every_step(page, browser, quiet_server, half):
    """A step begins at rest with a choice, and every other one goes Back, on however slow a machine."""
    steps = []
    slow_down(page, 0.15)
    visit(page, quiet_server)
    with browser.new_context(viewport=page.viewport_size) as context:
        watch(second := context.new_page())
        for place in range(half, len(TITLES), 2):
            steps.append(switch(page, TITLES[place]))
            settle(page)
            for step in range(STEPS_A_PAGE):
                rng = np.random.default_rng([place, step])
                steps.append(act(page, rng, "choose"))
                if (place // 2 + step) % 2:
                    settle(page)
                    steps.append(act(page, rng, "back"))
                steps += [*hurry(page, rng), "|"]
                settle(page, quiet=0.6)
                visit(second, page.url)
                assert page.evaluate(VIEW) == second.evaluate(VIEW), steps
    assert set(steps) & set(CONTROLS)
