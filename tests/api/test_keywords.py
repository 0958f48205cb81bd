"""The public functions say what they take, and help with a slip."""

import inspect
from dataclasses import fields

import pytest

from spherefa_core import InputError, compare, fit, load, simulate
from spherefa_core.samplers.spec import FitSpec
from tests.support import SHORT


@pytest.mark.parametrize(
    ("function", "slip", "meant"),
    [
        (fit, "chain", "chains"),
        (fit, "Dim", "dim"),
        (compare, "dim", "max_dim"),
        (load, "maxmissing", "max_missing"),
        (simulate, "rollcalls", "roll_calls"),
    ],
)
def test_a_misspelt_keyword_gets_the_nearest_right_one(function, slip, meant):
    with pytest.raises(InputError, match=f"no setting '{slip}'. Did you mean '{meant}'") as raised:
        function("example", **{slip: 1})
    assert isinstance(raised.value, TypeError)


@pytest.mark.parametrize("function", [fit, compare, load, simulate])
def test_every_keyword_is_typed_and_explained(function):
    for name, parameter in inspect.signature(function).parameters.items():
        assert parameter.kind is not parameter.VAR_KEYWORD
        assert parameter.annotation is not parameter.empty
        assert name in function.__doc__
    assert "Returns:" in function.__doc__
    assert "Example:" in function.__doc__


@pytest.mark.parametrize(
    ("function", "left_out"),
    [(fit, ("dim", "warmup", "over_time")), (compare, ("geometry", "dim", "priors", "start", "over_time"))],
)
def test_the_defaults_are_those_of_the_settings(function, left_out):
    parameters = inspect.signature(function).parameters
    for field in fields(FitSpec):
        assert field.name in left_out or parameters[field.name].default == field.default


def test_the_defaults_that_depend_on_other_settings_are_the_usual_ones(votes):
    assert fit(votes, geometry="euclidean", draws=8).spec == FitSpec(geometry="euclidean", draws=8)


def test_votes_without_periods_cannot_be_fitted_over_time(votes):
    with pytest.raises(InputError, match="Load them with periods="):
        fit(votes, over_time=True)


def test_acceptance_rates_answer_to_their_former_names(votes):
    rates = fit(votes, **SHORT | {"geometry": "sphere"}).diagnostics.acceptance
    assert rates["joint warp"] == rates["joint linear move"]
    assert "joint warp" not in list(rates)
