"""The command's output against an independent implementation's posteriors."""

import json

import pandas as pd
import pytest

from benchmarks.references import LIMITS, reference_gaps
from spherefa_core.cli import main


@pytest.mark.parametrize(("source", "dim"), [("S115", 2), ("S115", 1), ("S102", 1)])
def test_a_senate_lands_where_the_reference_has_it(source, dim, shared, tmp_path):
    assert main(["fit", source, "--dim", str(dim), "--draws", "700", "--quiet", "--out", str(tmp_path)]) == 0
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    gaps = reference_gaps(
        shared / "reference" / f"{source}_sphere{dim}.json",
        pd.read_csv(tmp_path / "legislators.csv"),
        pd.DataFrame(summary["hyperparameters"]).T,
    )
    assert gaps["correlation"] > 0.999
    assert {name: gaps[name] for name, limit in LIMITS.items() if not gaps[name] < limit} == {}
