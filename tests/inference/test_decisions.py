"""The stages of a fit, and what it does next."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from spherefa_core.inference.decisions import Action, next_action
from spherefa_core.inference.sampling import Sampling
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Stage, Timetable
from tests.support import unbroken

SPEC = FitSpec(warmup=400)
FINDINGS = ("lie_apart", "drifts", "persists", "have_met")


@pytest.mark.parametrize(
    ("changes", "made", "reviews", "iterations", "findings", "action"),
    [
        ({}, (), 0, 260, "lie_apart", Action.SELECT),
        ({}, (), 0, 260, "drifts persists", Action.GO_ON),
        ({"dim": 7}, (), 0, 260, "lie_apart", Action.GO_ON),
        ({}, (), 0, 400, "", Action.FOCUS),
        ({}, (), 0, 400, "drifts", Action.RESTART),
        ({}, (400,), 0, 800, "drifts", Action.RESTART),
        ({}, (400, 800), 0, 1200, "drifts", Action.FOCUS),
        ({"draws": 5000}, (), 0, 400, "drifts", Action.FOCUS),
        ({}, (1200,), 1, 1600, "", Action.GO_ON),
        ({}, (), 0, 600, "drifts", Action.RESTART),
        ({}, (), 0, 600, "lie_apart", Action.SELECT),
        ({}, (), 1, 700, "lie_apart", Action.GO_ON),
        ({}, (), 0, 600, "persists", Action.GO_ON),
        ({}, (600,), 1, 1200, "drifts lie_apart", Action.GO_ON),
        ({}, (600,), 1, 1800, "persists", Action.GO_ON),
        ({}, (), 0, 1200, "persists", Action.SELECT),
        ({"dim": 1}, (), 0, 1200, "persists", Action.RESTART),
        ({"dim": 7}, (), 0, 1200, "persists", Action.RESTART),
        ({}, (), 1, 2400, "persists", Action.GO_ON),
        ({}, (1200,), 1, 5600, "persists have_met", Action.RESTART),
        ({}, (1200,), 1, 5600, "persists", Action.SELECT),
        ({}, (1200,), 2, 20_000, "persists", Action.GO_ON),
        ({"draws": 5000}, (), 0, 1200, "persists", Action.GO_ON),
        ({"draws": 5000, "restarts": (1200,)}, (), 0, 1200, "", Action.RESTART),
    ],
)
def test_what_comes_next(changes, made, reviews, iterations, findings, action):
    apart = SimpleNamespace(**{name: name in findings.split() for name in FINDINGS})
    spec, timetable = replace(SPEC, **changes), Timetable(400, made)
    assert next_action(spec, timetable, iterations, apart, reviews, can_focus=spec.dim == 1) is action


def test_only_the_first_warm_up_searches():
    first, again = Timetable(400), Timetable(400, (1000,))
    assert first.stretch(0, 999) == (Stage.SEARCH, range(260))
    assert first.stretch(260, 999) == (Stage.ADAPT, range(260, 400))
    assert first.stretch(400, 999) == (Stage.SAMPLE, range(400, 999))
    assert again.stretch(1000, 9999) == (Stage.ADAPT, range(400))
    assert Timetable(0).stretch(0, 5) == (Stage.SAMPLE, range(5))


@pytest.mark.parametrize("geometry", ["sphere", "euclidean"])
def test_each_chain_starts_where_its_caller_says(votes, geometry):
    spec = FitSpec(geometry=geometry, chains=2, warmup=20, draws=8)
    draws = unbroken(votes, spec).draws
    starts = [(draws.unturned or draws).at(chain, -1) for chain in range(2)]
    sampling = Sampling(votes, spec, starts)
    for chain, start in zip(sampling._chains.members, starts, strict=True):
        chain.begin()
        for name, values in chain.roll_call_parameters().items():
            np.testing.assert_allclose(values, start.roll_calls[name], atol=1e-4)
    sampling.run()
    others = Sampling(votes, spec, starts[::-1])
    others.run()
    assert np.isfinite(sampling.result().positions).all()
    assert not np.array_equal(sampling.result().positions, others.result().positions)
