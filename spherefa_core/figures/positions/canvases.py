"""The surfaces that a chamber is drawn on: the globe, the ring and the flat map.

Each places pairs of coordinates, so that one set of layers (see `globe.py`) serves all three.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import plotly.graph_objects as go

from spherefa_core.arrays import Array
from spherefa_core.figures.theme import NAY_COLOUR, NEUTRAL, YEA_COLOUR, new_figure, translucent
from spherefa_core.geometries import Geometry
from spherefa_core.model.coordinates import to_angles, to_vectors

Trace = dict[str, Any]
ChanceAt = Callable[[Array], Array]

RING_WIDTH = 0.26
SILENT = {"hoverinfo": "skip", "showlegend": False}
_TURN = np.linspace(-np.pi, np.pi, 121)
_GAP = np.full((1, 2), np.nan)
_LEGEND = {
    "yref": "container",
    "y": 1,
    "yanchor": "top",
    "itemsizing": "constant",
    "maxheight": 95,
    "font": {"size": 13},
}
_CHANCE_SCALE: list[Any] = [[0, NAY_COLOUR], [0.5, "#B9BEC6"], [1, YEA_COLOUR]]
_SHADE_OPACITY = 0.24
_CHANCE_BAR = {
    "title": {"text": "Chance of a yea", "side": "right", "font": {"size": 13}},
    "tickvals": [0, 0.5, 1],
    "tickformat": ".0%",
    "tickfont": {"size": 12},
    "xpad": 2,
    "thickness": 10,
    "len": 0.6,
    "outlinewidth": 0,
}


class Canvas(Protocol):
    def frame(self, shaded: bool) -> go.Figure:
        """The empty figure."""

    def place(self, points: Array) -> Trace:
        """The type and coordinates of a scatter trace through these points. NaN leaves a gap."""

    def shade(self, chance_at: ChanceAt) -> Trace: ...

    def cut(self, normal: Array) -> Array:
        """The points of the line on which an embedded point's product with `normal` is 0."""


def joined(lines: Array | list[Array]) -> Array:
    """Several lines as one, with gaps."""
    return np.concatenate([part for line in lines for part in (line, _GAP)])


def _pairs(first: Array | float, second: Array | float) -> Array:
    return np.stack(np.broadcast_arrays(first, second), axis=-1)


def _great_circle(normal: Array) -> Array:
    across = np.linalg.svd(normal[None]).Vh[1:]
    return to_angles(_pairs(np.cos(_TURN), np.sin(_TURN)) @ across)


def _circle_cuts(normal: Array) -> Array:
    yea_side = np.arctan2(normal[1], normal[0])
    return np.array([yea_side - np.pi / 2, yea_side + np.pi / 2])


def line_trace(canvas: Canvas, points: Array, colour: str, width: float, opacity: float = 1) -> Trace:
    # In 3D a translucent colour comes out too light, but the trace's own opacity is right.
    line = {"color": colour, "width": 1.5 * width if isinstance(canvas, Globe) else width}
    return {**canvas.place(points), "mode": "lines", "line": line, "opacity": opacity, **SILENT}


@dataclass(frozen=True)
class Globe:
    """Longitude and latitude on the unit sphere, seen from a little above the point `facing`."""

    facing: tuple[float, float] = (0.0, 0.0)

    def frame(self, shaded: bool) -> go.Figure:
        eye = 2 * to_vectors(np.array([self.facing[0], min(self.facing[1] + 0.3, 1.4)]))
        scene = {
            **{
                f"{axis}axis": {"visible": False, "range": [-1.1, 1.1], "showspikes": False} for axis in "xyz"
            },
            "aspectmode": "manual",
            "aspectratio": dict.fromkeys("xyz", 2.05),
            "camera": {"eye": dict(zip("xyz", eye.round(3), strict=True)), "projection_type": "orthographic"},
        }
        figure = new_figure(scene=scene, margin={"l": 0, "r": 0, "t": 30, "b": 0}, legend=_LEGEND, height=480)
        if not shaded:
            plain = {"colorscale": [[0, "#9DB4C8"], [1, "#9DB4C8"]], "opacity": 0.14}
            figure.add_trace({**self.surface(self._grid(49, 25)), **plain})
        meridians = [
            _pairs(np.radians(degrees), _TURN[::2] / 2) for degrees in range(-150, 181, 30) if degrees
        ]
        parallels = [_pairs(_TURN, np.radians(degrees)) for degrees in (-60, -30, 30, 60)]
        figure.add_trace(line_trace(self, joined(meridians + parallels), NEUTRAL, 1, 0.22))
        return figure.add_trace(
            line_trace(self, joined([_pairs(_TURN, 0), _pairs(0, _TURN / 2)]), NEUTRAL, 1, 0.5)
        )

    def place(self, points: Array) -> Trace:
        x, y, z = to_vectors(points).astype(np.float32).T
        return {"type": "scatter3d", "x": x, "y": y, "z": z}

    def shade(self, chance_at: ChanceAt) -> Trace:
        grid = self._grid(61, 31)
        colours = {"surfacecolor": chance_at(grid).astype(np.float32), "cmin": 0, "cmax": 1}
        return {**self.surface(grid), **colours, "colorscale": _CHANCE_SCALE, "opacity": _SHADE_OPACITY}

    def cut(self, normal: Array) -> Array:
        return _great_circle(normal)

    @staticmethod
    def _grid(longitudes: int, latitudes: int) -> Array:
        return _pairs(
            np.linspace(-np.pi, np.pi, longitudes), np.linspace(-np.pi, np.pi, latitudes)[:, None] / 2
        )

    @staticmethod
    def surface(grid: Array) -> Trace:
        # Slightly inside, so that the surface hides no marker or line that lies on it.
        x, y, z = np.moveaxis(0.99 * to_vectors(grid), -1, 0).astype(np.float32)
        return {
            **{"type": "surface", "x": x, "y": y, "z": z, "showscale": False, "hoverinfo": "skip"},
            "contours": {axis: {"highlight": False} for axis in "xyz"},
            "lighting": {"ambient": 0.85, "diffuse": 0.3, "specular": 0.05},
        }


@dataclass(frozen=True)
class Ring:
    """An angle, 0 at the top and rising to the right, and a radius that only keeps markers apart."""

    def frame(self, shaded: bool) -> go.Figure:
        hidden = {"visible": False, "range": [-1.34, 1.34]}
        figure = new_figure(xaxis=hidden, yaxis={**hidden, "scaleanchor": "x"}, legend=_LEGEND, height=480)
        figure.update_layout(margin={"l": 0, "r": 0, "t": 30, "b": 0})
        edges = np.array([1 - RING_WIDTH * 0.6, 1 + RING_WIDTH * 0.6])
        spokes = [_pairs(np.radians(degrees), edges) for degrees in range(-150, 181, 30)]
        figure.add_trace(
            line_trace(self, joined([*(_pairs(_TURN, edge) for edge in edges), *spokes]), NEUTRAL, 1, 0.35)
        )
        marks = self.place(_pairs(np.array([0, 0.5, 1, -0.5]) * np.pi, 0.72))
        labels = {"mode": "text", "text": ["0", "π/2", "±π", "−π/2"], "textfont": {"color": NEUTRAL}}
        return figure.add_trace({**marks, **labels, **SILENT})

    def place(self, points: Array) -> Trace:
        angles, radii = points.astype(np.float32).T
        return {"type": "scatter", "x": radii * np.sin(angles), "y": radii * np.cos(angles)}

    def shade(self, chance_at: ChanceAt) -> Trace:
        angles = np.linspace(-np.pi, np.pi, 360)
        marker = {"color": chance_at(angles[:, None]), "cmin": 0, "cmax": 1, "colorscale": _CHANCE_SCALE}
        style = {
            "mode": "markers",
            "marker": {**marker, "size": 7},
            **SILENT,
        }
        return {**self.place(_pairs(angles, 1 + RING_WIDTH * 0.8)), **style}

    def cut(self, normal: Array) -> Array:
        return _pairs(_circle_cuts(normal), 1 + RING_WIDTH)


@dataclass(frozen=True, eq=False)
class FlatMap:
    """Two coordinates as they are. With `ranked`, there is one coordinate, and the second is the rank."""

    geometry: Geometry
    axis_titles: tuple[str, ...]
    corners: Array  # the lower left and the upper right
    ranked: bool

    def frame(self, shaded: bool) -> go.Figure:
        x, y = (
            {"title": title, "range": limits.tolist()}
            for title, limits in zip(self.axis_titles, self.corners.T, strict=True)
        )
        margin = {"l": 10, "r": 10, "t": 30, "b": 10}
        return new_figure(xaxis=x, yaxis={**y, "zeroline": not self.ranked}, legend=_LEGEND, margin=margin)

    def place(self, points: Array) -> Trace:
        x, y = points.astype(np.float32).T
        return {"type": "scatter", "x": x, "y": y}

    def shade(self, chance_at: ChanceAt) -> Trace:
        x, y = np.linspace(self.corners[0], self.corners[1], 200 if self.ranked else 30).T
        if self.ranked:
            y, chance = y[[0, -1]], np.tile(chance_at(x[:, None]), (2, 1))
        else:
            chance = chance_at(_pairs(x, y[:, None]))
        return {
            **{"type": "heatmap", "x": x, "y": y, "z": chance.astype(np.float32), "zmin": 0, "zmax": 1},
            "colorscale": [[at, translucent(colour, _SHADE_OPACITY)] for at, colour in _CHANCE_SCALE],
            "colorbar": _CHANCE_BAR,
            "zsmooth": "best",
            "hoverinfo": "skip",
        }

    def cut(self, normal: Array) -> Array:
        laps = 2 * np.pi * np.array([-1, 0, 1])  # the map may reach past the seam at ±π
        if self.geometry.is_round and not self.ranked:
            circle = _great_circle(normal)
            circle[:, 0] = np.unwrap(circle[:, 0])
            return joined([circle + np.array([lap, 0]) for lap in laps])
        if self.geometry.is_round:
            return joined(
                [_pairs(x, self.corners[:, 1]) for x in np.add.outer(laps, _circle_cuts(normal)).flat]
            )
        slope = np.append(normal[1:], 0)[:2]
        length = max(float(np.linalg.norm(slope)), 1e-9)
        along = np.array([-slope[1], slope[0]]) / length * 2 * np.abs(self.corners).max()
        return -normal[0] * slope / length**2 + np.array([-along, along])
