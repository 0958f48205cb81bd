import pytest
from PIL import Image
from playwright.sync_api import expect

from spherefa_core.storage.run import run_id
from tests.browser.driving import figure, open_page, parameters, pick, settle, traces, visit, watch

CAMERA = "plot => Object.values(plot._fullLayout.scene._scene.getCamera().eye)"


def click_on_map(page, id):
    x, y = figure(page, "map").evaluate(
        """(plot, id) => {
            const trace = plot._fullData.find((trace) => trace.customdata?.includes(id));
            const at = trace.customdata.indexOf(id), {xaxis, yaxis} = plot._fullLayout;
            return [xaxis._offset + xaxis.l2p(trace.x[at]), yaxis._offset + yaxis.l2p(trace.y[at])];
        }""",
        id,
    )
    figure(page, "map").hover(position={"x": x, "y": y}, force=True)
    expect(figure(page, "map").locator(".hovertext")).to_contain_text("from the left")
    page.mouse.down()
    page.mouse.up()


@pytest.fixture(scope="module")
def senate(fit_once):
    return fit_once("example", chains=1, warmup=40, draws=20)


@pytest.fixture
def sphere_url(server, senate):
    return f"{server}/sphere?fit={run_id(senate.data.digest, senate.spec)}"


def test_the_camera_stays_through_selections_and_the_url_gives_the_view_again(page, sphere_url, senate):
    visit(page, sphere_url)
    globe = figure(page, "globe")
    opening = globe.evaluate(CAMERA)
    box = globe.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 250)
    page.mouse.down()
    page.mouse.move(box["x"] + 260, box["y"] + 270, steps=3)
    page.mouse.up()
    settle(page)
    turned = globe.evaluate(CAMERA)
    assert turned != pytest.approx(opening, abs=0.1)

    outlier = senate.legislators.loc[senate.legislators["dim2"].abs().idxmax()]
    click_on_map(page, outlier["id"])
    expect(page.locator(".st-key-legislator-details")).to_contain_text(outlier["name"])
    pick(page, "roll_call", "2006-06-22")
    expect(page.get_by_text("The fit mispredicts")).to_be_visible()
    settle(page)
    assert {"Cut", "Highlighted"} <= {trace["name"] for trace in traces(page, "globe")}
    assert globe.evaluate(CAMERA) == pytest.approx(turned, abs=0.01)

    view = parameters(page)
    assert (view["data"], view["legislator"]) == ("example", outlier["id"])
    open_page(page, "Runs")
    open_page(page, "Sphere")
    assert parameters(page) == view
    assert globe.evaluate(CAMERA) == pytest.approx(turned, abs=0.01)
    page.reload()
    expect(page.locator(".st-key-legislator-details")).to_contain_text(outlier["name"])
    expect(page.get_by_text(f"Roll call {view['roll_call']} ")).to_be_visible()


def test_figures_follow_the_theme_download_on_white_and_stand_alone(page, sphere_url, tmp_path):
    visit(page, sphere_url)
    page.emulate_media(color_scheme="dark")
    expect(figure(page, "map").locator(".xtitle")).to_have_css("fill", "rgb(228, 232, 238)")

    def download(place, label):
        with page.expect_download() as started:
            page.locator(f".st-key-{place}").get_by_text(label, exact=True).filter(visible=True).click()
        path = tmp_path / started.value.suggested_filename
        started.value.save_as(path)
        return path

    image = Image.open(download("figure-globe", "PNG")).convert("RGB")
    assert image.getpixel((0, 0)) == (255, 255, 255)
    assert len(image.crop((0, image.height // 4, image.width, image.height * 3 // 4)).getcolors(10**6)) > 100
    assert "Not converged" in download("figure-map", "SVG").read_text("utf-8")
    assert len(download("table-legislators", "CSV").read_text("utf-8").splitlines()) == 1 + 99

    alone = page.context.new_page()
    faults = watch(alone)
    alone.goto(download("figure-map", "HTML").as_uri())
    expect(alone.locator(".scatterlayer .point")).to_have_count(99)
    assert faults == []
