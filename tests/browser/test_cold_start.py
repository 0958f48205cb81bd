import pytest
from playwright.sync_api import expect

from pages.components.common.navigation import PAGES
from tests.browser.driving import serve, settle, visit

# One link also sets controls, which must outlast the first click.
LINKS = {"home": "", "compare": "compare?data=example&cmp_dim=2&cmp_length=quick"}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_as_the_first_one_opened(page, name, tmp_path):
    with serve(tmp_path) as url:
        visit(page, f"{url}/{LINKS.get(name, name)}")
        menu = page.get_by_test_id("stSidebarNavLink")
        expect(menu).to_contain_text([title for title, _ in PAGES.values()])
        expect(menu.and_(page.locator('[aria-current="page"]'))).to_contain_text(PAGES[name][0])
        assert page.get_by_test_id("stAlertContentError").all_inner_texts() == []
        assert page.get_by_test_id("stMain").get_by_role("button").count() > 0
        if name == "compare":
            page.get_by_text("Hold out").click()
            page.wait_for_url("**cmp_holdout=true*")
            settle(page)
            expect(page.locator(".st-key-cmp_dim input")).to_have_value("2")
            expect(page.locator(".st-key-cmp_length input")).to_have_value("Quick look")
        page.goto("about:blank")  # or the browser reports the server's going
