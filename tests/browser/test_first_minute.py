"""A newcomer with an empty store and no compiled kernels. `benchmarks/first_minute.py` times the walk."""

from playwright.sync_api import expect

from pages.components.common.navigation import PAGES
from tests.browser.driving import figure, mean_omega, nudge, open_page, pick, serve, settle, traces, visit

TITLES = [title for title, _ in PAGES.values()]


def test_a_newcomers_first_minute(page, tmp_path, monkeypatch):
    # A file in the cache's place: there are no kernels, and the server does not set about compiling them.
    (tmp_path / "kernels").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    with serve(tmp_path) as url:
        a_deep_link_to_the_cold_server_keeps_its_controls(page, url)
        a_slider_moves_the_posterior_and_back_undoes_it(page, url)
        every_page_shows_a_figure_and_is_one_step_back(page, url)
        page.goto("about:blank")  # or the browser reports the server's going
    assert not list(tmp_path.rglob("run.json"))


def a_deep_link_to_the_cold_server_keeps_its_controls(page, url):
    visit(page, f"{url}/compare?data=example&cmp_dim=2&cmp_length=quick")
    menu = page.get_by_test_id("stSidebarNavLink")
    expect(menu).to_contain_text(TITLES)
    expect(menu.and_(page.locator('[aria-current="page"]'))).to_contain_text("Compare")
    page.get_by_text("Hold out").click()
    page.wait_for_url("**cmp_holdout=true*")
    settle(page)
    expect(page.locator(".st-key-cmp_dim input")).to_have_value("2")
    expect(page.locator(".st-key-cmp_length input")).to_have_value("Quick look")


def a_slider_moves_the_posterior_and_back_undoes_it(page, url):
    page.goto(f"{url}/_stcore/health")
    visit(page, f"{url}/sensitivity")
    page.wait_for_url("**fit=ready-sphere-2*")
    before = mean_omega(page)
    nudge(page, "sens_omega_shape")
    assert mean_omega(page) > before
    expect(page.locator(".st-key-verdict")).to_contain_text("The ranking")
    page.go_back()
    expect(page.locator(".st-key-verdict")).to_contain_text("Move a slider")
    settle(page)
    assert mean_omega(page) == before
    page.go_back()
    assert page.url.endswith("/_stcore/health")


def every_page_shows_a_figure_and_is_one_step_back(page, url):
    visit(page, url)
    expect(figure(page, "globe")).to_be_visible()
    steps = page.evaluate("history.length")
    for title in TITLES[1:]:
        open_page(page, title)
        offer = page.get_by_role("button", name="Try the example, year by year")  # it has no periods
        expect(offer if title == "Careers" else page.locator(".js-plotly-plot").first).to_be_visible()
        assert page.get_by_test_id("stAlertContentError").all_inner_texts() == []
    assert page.evaluate("history.length") - steps == len(PAGES) - 1

    open_page(page, "Sphere")
    pick(page, "colour", "State")
    assert len([trace for trace in traces(page, "map") if trace["customdata"]]) == 50
    page.go_back()
    settle(page)
    expect(page.locator(".st-key-colour input")).to_have_value("Party")
    page.go_back()
    expect(page.locator("h1")).to_have_text(TITLES[-1])
