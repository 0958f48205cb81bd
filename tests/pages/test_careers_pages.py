"""The pages, with votes that have periods."""

from dataclasses import replace

import pytest

from benchmarks.moving_chambers import moving_chamber
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.serving.workspace import Workspace
from spherefa_core.storage.run import run_id
from tests.pages.test_pages import MARKUP, address, control, open_page, press, run

BRIEF = {"chains": 2, "warmup": 20, "draws": 20}


@pytest.fixture
def runs(fit_once):
    data = moving_chamber(FitSpec(dim=1), 0.2, 1, periods=3, size=10, held=30)[0]
    periods = data.roll_calls["period"].replace("3", MARKUP)
    people = data.legislators.assign(id=data.legislators["id"] + ",x")
    data = replace(data, roll_calls=data.roll_calls.assign(period=periods), legislators=people)
    models = {"circle": {}, "line": {"geometry": "euclidean", "priors": "learned"}}
    return {
        name: run_id(data.digest, fit_once(data, dim=1, **own, **BRIEF).spec) for name, own in models.items()
    }


VIEWS = [
    *(
        ("fit", {"section": each})
        for each in ("convergence", "estimates", "quality", "hyperparameters", "report")
    ),
    *(
        ("chamber", {"chamber_view": each})
        for each in ("pivots", "parties", "roll_calls", "horseshoe", "left_out", "checks")
    ),
    *(("sensitivity", {"sens_view": each}) for each in ("try", "which", "verdict", "two")),
    *((page, {}) for page in ("data", "sphere", "ranks", "compare", "runs", "careers")),
]


@pytest.mark.slow
def test_every_page_serves_a_fit_over_time(runs):
    for page, view in VIEWS:
        app = open_page(page, fit=runs["circle"], **view)
        assert not app.error, (page, view)
        assert not any(MARKUP in each.value for each in (*app.markdown, *app.caption)), (page, view)


@pytest.mark.slow
def test_the_address_holds_the_period_and_whom_to_follow(runs):
    app = open_page("chamber", fit=runs["line"], chamber_view="everyone", period="2")
    assert control(app, "period").value == "2"
    app = open_page("careers", fit=runs["line"], follow="3%2Cx,nobody")
    assert app.multiselect[0].value == ["3,x"]
    assert address(run(app.multiselect[0].select("1,x") and app))["follow"] == "3%2Cx,1%2Cx"


@pytest.mark.slow
def test_the_steps_prior_can_be_set_and_tested(runs):
    app = press(open_page("fit", fit=runs["line"], step_rate="0.5"), "Run")
    assert Workspace.of().get(address(app)["fit"]).spec.priors.step_rate == 0.5
    assert control(open_page("sensitivity", fit=runs["line"]), "sens_step_rate").value == 0.002


def test_without_periods_the_page_says_how_to_get_them():
    assert "choose **Periods**" in open_page("careers").markdown[-1].value
