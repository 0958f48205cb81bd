"""True positions against their estimates."""

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from spherefa_core.analysis.posterior.recovery import Recovery
from spherefa_core.figures.theme import BLUE, NEUTRAL, VERMILION, themed, translucent
from spherefa_core.text import plotly_text

_COLUMNS, _MOST_AXES = 3, 12
_KINDS = (
    (True, "95% interval covers the truth", BLUE, "circle"),
    (False, "Interval misses it", VERMILION, "x"),
)


def recovery_figure(recovery: Recovery) -> go.Figure:
    axes = recovery.axes.head(_MOST_AXES)
    columns = min(len(axes), _COLUMNS)
    rows = -(-len(axes) // columns)
    figure = make_subplots(rows, columns, horizontal_spacing=0.07)
    named: set[str] = set()
    for index, axis in enumerate(axes.itertuples()):
        place = {"row": index // columns + 1, "col": index % columns + 1}
        points = recovery.points[recovery.points["axis"] == axis.axis]
        ends = [points["truth"].min(), points["truth"].max()]
        line = {"color": NEUTRAL, "dash": "dash", "width": 1}
        figure.add_scatter(
            x=ends, y=ends, mode="lines", line=line, hoverinfo="skip", showlegend=False, **place
        )
        for covered, name, colour, symbol in _KINDS:
            shown = points[points["covered"] == covered]
            if shown.empty:
                continue
            figure.add_scatter(
                x=shown["truth"],
                y=shown["estimate"],
                error_y={
                    "array": shown["high"] - shown["estimate"],
                    "arrayminus": shown["estimate"] - shown["low"],
                    "color": translucent(colour, 0.5),
                    "thickness": 1,
                    "width": 0,
                },
                text=[plotly_text(name) for name in shown["name"]],
                hovertemplate="%{text}<br>truth %{x:.2f}, estimate %{y:.2f}<extra></extra>",
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": 6},
                name=name,
                legendgroup=name,
                showlegend=name not in named,
                **place,
            )
            named.add(name)
        figure.update_xaxes(title=f"Simulated truth, axis {axis.axis} ({axis.coverage:.0%} covered)", **place)
    figure.update_yaxes(title="Estimate", col=1)
    return themed(figure, height=60 + 320 * rows)
