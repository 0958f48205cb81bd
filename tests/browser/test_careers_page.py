from playwright.sync_api import expect

from benchmarks.moving_chambers import moving_chamber
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.run import run_id
from tests.browser.driving import figure, parameters, pick, traces, visit


def test_the_globe_plays_and_one_career_is_followed(page, server, fit_once):
    votes = moving_chamber(FitSpec(dim=1), 0.2, 1, periods=3, size=10, held=30)[0]
    made = fit_once(votes, dim=2, chains=2, warmup=30, draws=30)
    visit(page, f"{server}/careers?fit={run_id(votes.digest, made.spec)}&follow=")
    pick(page, "follow", "Member 1 (")
    assert parameters(page)["follow"] == "1"
    spells = [trace["x"] for trace in traces(page, "careers") if trace["name"] == "Member 1"]
    assert spells == [[0], [2]]  # away in the second period

    def shown():
        found = traces(page, "periods")
        trail = next(trace for trace in found if trace["name"] == "Trail")
        return {id for trace in found for id in trace["customdata"] or ()}, len(trail["x"])

    globe = figure(page, "periods")
    last = shown()
    assert last[0] == set(made.at(3).legislators["id"])
    assert last[1] > 1
    globe.evaluate(
        """plot => plot.on("plotly_animatingframe", ({frame}) =>
            (window.played ??= []).push(frame.data.flatMap((trace) => trace.customdata ?? [])))"""
    )
    page.keyboard.press("Escape")
    globe.locator(".updatemenu-button", has_text="Play").click()
    page.wait_for_function("window.played?.length === 3")
    played = [set(ids) for ids in page.evaluate("window.played")]
    assert played == [set(made.at(period).legislators["id"]) for period in votes.periods]
    globe.locator(".slider-rail-touch-rect").click(position={"x": 3, "y": 10}, force=True)
    expect(globe.locator(".slider-group > text")).to_have_text("Period: 1")
    page.wait_for_function("window.played.length > 3")
    assert shown() == (played[0], 0)
