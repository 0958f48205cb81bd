"""The teacher's lesson, the analyst's test of the priors, and a walk through the atlas."""

from urllib.parse import parse_qs, urlparse

import numpy as np
import pytest
from playwright.sync_api import expect

from spherefa_core import SpherePriors, fit, simulate
from spherefa_core.storage.atlas import load_atlas, senator_labels
from spherefa_core.storage.run import run_id
from tests.browser.driving import figure, open_page, pick, press, settle, traces, visit


def raise_slider(page, key):
    page.locator(f".st-key-{key}").get_by_role("slider").press("ArrowRight")
    page.wait_for_url(f"**{key}=*")
    settle(page)


def switch(page, label):
    page.get_by_test_id("stMain").get_by_text(label, exact=True).click()
    settle(page)


def parameters(page):
    return {key: values[0] for key, values in parse_qs(urlparse(page.url).query).items()}


def test_a_teacher_gives_the_lesson(page, server):
    visit(page, f"{server}/prior_lab?lab_step=votes")
    assert np.argmax(traces(page, "prior-chance-of-a-yea")[0]["y"]) == 0
    press(page, "Bunched")
    shares = traces(page, "prior-chance-of-a-yea")[0]["y"]
    assert np.argmax(shares) == len(shares) // 2

    press(page, "Next")
    svm, vmf, _ = traces(page, "variance-by-dimension")
    assert svm["y"][-1] > 0.9 * svm["y"][0]
    assert vmf["y"][-1] < 0.3 * vmf["y"][0]

    press(page, "Next")
    raise_slider(page, "lab_link_kappa")
    curve, link = traces(page, "link-and-probit")[0]["y"], page.url
    open_page(page, "Atlas")
    open_page(page, "Prior lab")
    assert traces(page, "link-and-probit")[0]["y"] == curve
    visit(page, link)
    assert parameters(page)["lab_link_kappa"] == "1.5"
    assert traces(page, "link-and-probit")[0]["y"] == curve

    press(page, "Next")
    expect(figure(page, "sphere-against-flat")).to_be_visible()
    press(page, "Formulas")
    expect(page.locator(".katex").first).to_be_visible()
    assert page.locator(".katex-error").count() == 0


def test_an_analyst_reweights_is_warned_and_refits(page, server):
    def mean_omega():
        curve = traces(page, "hyperparameters-reweighted")[1]
        return np.average(curve["x"], weights=curve["y"])

    firm = SpherePriors(
        omega_shape=7, omega_rate=2, tau_shape=10, tau_rate=5, lambda_shape=7, lambda_rate=150
    )
    votes = simulate("sphere2", legislators=12, roll_calls=24, sharpness=20)
    fitted = fit(votes, dim=1, priors=firm, chains=2, warmup=100, draws=5000)
    run = run_id(votes.digest, fitted.spec)
    visit(page, f"{server}/sensitivity?fit={run}")
    before = mean_omega()
    assert before == pytest.approx(fitted.hyperparameters["mean"]["omega"], rel=0.02)

    raise_slider(page, "sens_omega_rate")
    assert mean_omega() < 0.95 * before
    assert np.ptp(traces(page, "legislators-reweighted")[0]["y"]) > 0
    expect(page.locator(".st-key-verdict")).to_contain_text("The ranking holds")

    switch(page, "Which prior matters")
    expect(page.locator(".st-key-verdict")).to_contain_text("matters most")

    visit(page, f"{server}/sensitivity?fit={run}&sens_omega_shape=100")
    expect(page.get_by_test_id("stAlertContentWarning")).to_contain_text("cannot be trusted")
    press(page, "Refit for real")
    expect(page.locator(".st-key-verdict")).to_contain_text("ω rises from")
    settle(page)
    assert parameters(page)["sens_view"] == "two"
    assert sum(len(trace["x"]) for trace in traces(page, "ranks-of-two-fits")[1:]) == 12


def test_a_visitor_walks_through_the_atlas(page, server):
    atlas = load_atlas()
    first = atlas.congresses[0]
    visit(page, f"{server}/atlas")
    assert traces(page, "sphericity-by-congress")[0]["y"] == pytest.approx(
        list(atlas.sphericity(1)["sphericity"])
    )
    assert traces(page, "dic-advantage-by-congress")[0]["x"] == atlas.congresses

    figure(page, "sphericity-by-congress").locator(".point").first.click(force=True)
    expect(figure(page, "atlas-globe")).to_be_visible()
    settle(page)
    assert parameters(page).get("atlas_congress", "115") == str(first)
    mover = atlas.movers(first).head(1)
    expect(page.get_by_text("The biggest moves in rank")).to_contain_text(mover["name"].iloc[0])

    switch(page, "One senator")
    senator = senator_labels(mover).iloc[0]
    pick(page, "atlas_senator", senator)
    assert traces(page, "senator-by-congress")[0]["y"][0] == mover["circle_rank"].iloc[0]
