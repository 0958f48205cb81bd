"""The real votes against chambers drawn from the fitted model."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from spherefa_core.analysis.criteria.predictive import COUNTS, TITLES, Checks
from spherefa_core.figures.theme import BLUE, NEUTRAL, VERMILION, new_figure, translucent

_COLUMNS, _BINS = 3, 20


def checks_figure(checks: Checks) -> go.Figure:
    """A panel a check: a histogram of the replicates, and a line at the real votes."""
    axes: dict[str, Any] = {}
    traces, named = [], set()
    for panel, (name, check) in enumerate(checks.table.iterrows()):
        number = str(panel + 1) if panel else ""
        place = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        values = checks.replicates[name].to_numpy()
        step = np.ceil((np.ptp(values) + 1) / _BINS)
        whole = np.arange(values.min() - 0.5, values.max() + step, step)
        span = (values.min() - 1e-5, values.max() + 1e-5)
        counts, edges = np.histogram(values, whole if name in COUNTS else _BINS, span)
        axes[f"xaxis{number}"] = {
            "title": TITLES[str(name)],
            "tickformat": "~g" if name in COUNTS else ".2~%",
            "nticks": 5,
            "zeroline": False,
        }
        if name in COUNTS and np.ptp(ends := np.append(values, check["observed"])) < 4:
            axes[f"xaxis{number}"] |= {"dtick": 1, "range": [ends.min() - 1.5, ends.max() + 1.5]}
        axes[f"yaxis{number}"] = {"visible": False}
        bars = {"type": "bar", "x": (edges[1:] + edges[:-1]) / 2, "y": counts, "width": edges[1] - edges[0]}
        line = {"x": [check["observed"]] * 2, "y": [0, 1.1 * counts.max()], "mode": "lines"}
        colour, dash = (VERMILION, "dash") if check["flagged"] else (BLUE, "solid")
        for label, trace in (
            ("Chambers drawn from the model", bars | {"marker": {"color": translucent(NEUTRAL, 0.55)}}),
            (
                "The real votes: flagged" if check["flagged"] else "The real votes",
                line | {"line": {"color": colour, "width": 3, "dash": dash}},
            ),
        ):
            naming = {"name": label, "legendgroup": label, "showlegend": label not in named, "hoverinfo": "x"}
            traces.append(trace | place | naming)
            named.add(label)
    rows = -(-len(checks.table) // _COLUMNS)
    grid = {"rows": rows, "columns": _COLUMNS, "pattern": "independent", "xgap": 0.12, "ygap": 0.4}
    return new_figure(height=60 + 180 * rows, grid=grid, **axes).add_traces(traces)
