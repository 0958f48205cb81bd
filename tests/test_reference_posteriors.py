"""Our posteriors against an independent implementation's, in the prior's frame."""

from pathlib import Path

import pytest

from benchmarks.references import LIMITS, reference_gaps
from spherefa_core import load

REFERENCES = Path(__file__).with_name("reference")


@pytest.mark.parametrize(("source", "dim"), [("example", 2), ("example", 1), ("S102", 1)])
def test_a_senate_lands_where_the_reference_has_it(source, dim, request, fit_once):
    """The bundled example is the 115th Senate."""
    if source != "example":
        request.getfixturevalue("shared")
    result = fit_once(load(source), dim=dim, draws=700)
    gaps = reference_gaps(REFERENCES / f"{source.replace('example', 'S115')}_sphere{dim}.json", result)
    assert gaps["correlation"] > 0.999
    assert {name: gaps[name] for name, limit in LIMITS.items() if not gaps[name] < limit} == {}
