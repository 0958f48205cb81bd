import pytest
from playwright.sync_api import expect

from pages.components.navigation import PAGES
from tests.browser.driving import serve, visit


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_as_the_first_one_opened(page, name, tmp_path):
    with serve(tmp_path) as url:
        visit(page, url if name == "home" else f"{url}/{name}")
        menu = page.get_by_test_id("stSidebarNavLink")
        expect(menu).to_contain_text([title for title, _ in PAGES.values()])
        expect(menu.and_(page.locator('[aria-current="page"]'))).to_contain_text(PAGES[name][0])
        assert page.get_by_test_id("stAlertContentError").all_inner_texts() == []
        assert page.get_by_test_id("stMain").get_by_role("button").count() > 0
        page.goto("about:blank")  # or the browser reports the server's going
