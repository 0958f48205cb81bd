from dataclasses import replace

import pytest

from spherefa_core import EuclideanPriors, InputError, fit, load
from spherefa_core.reporting.methods import citations, methods_paragraph, python_code
from tests.support import SHORT, assert_same_draws, short_spec


def test_the_code_shown_reproduces_the_fit(votes, tmp_path, monkeypatch):
    priors, anchor = EuclideanPriors(roll_call_variance=2), votes.legislators["id"][3]
    made = fit(votes, **SHORT, priors=priors, anchor=anchor, holdout=0.05, seed=9)
    monkeypatch.setenv("SPHEREFA_HOME", str(tmp_path / "elsewhere"))
    exec(python_code(votes, made.spec), names := {})
    assert names["result"].spec == made.spec
    assert_same_draws(names["result"], made)


def test_the_code_loads_with_the_same_filters():
    data = load("example", max_missing=0.05)
    exec(python_code(data, short_spec()).partition("result =")[0], names := {})
    assert names["votes"].digest == data.digest != load("example").digest


def test_an_imported_origin_cannot_put_code_in_the_code(votes):
    for origin in ({"function": "evil"}, {"function": "simulate", "options": {"evil(), seed": 1}}):
        assert "evil" not in python_code(replace(votes, origin=origin), short_spec())


def test_the_paragraph_says_what_was_done_and_that_it_has_not_converged(votes):
    paragraph = methods_paragraph(fit(votes, **SHORT | {"geometry": "sphere"}, priors="alternative"))
    for fact in (
        "simulated votes",
        "12 legislators on 20",
        "τ ~ Gamma(1, 0.1)",
        "2 chains of 40",
        "did NOT meet",
    ):
        assert fact in paragraph
    assert "Someone's votes" in citations(replace(votes, credit="Someone's votes"))


@pytest.mark.parametrize(
    ("options", "message"), [({"max_missing": 1}, "Give filters to load"), ({"cores": 0}, "cores is 0")]
)
def test_fit_names_a_bad_option(votes, store, options, message):
    with pytest.raises(InputError, match=message):
        fit(votes, **options)
    assert store.ids() == []
