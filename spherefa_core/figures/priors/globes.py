"""Draws and density of the priors on the globe."""

from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go

from spherefa_core.arrays import Array
from spherefa_core.figures.positions.canvases import Globe
from spherefa_core.figures.priors.theta import FAMILY_COLOURS, FAMILY_NAMES
from spherefa_core.model.prior_shapes import svm_cloud, vmf_cloud, vmf_log_surface_density
from spherefa_core.model.svm import svm_log_surface_density

_EMPTY, _DENSE = "#D5DDE6", "#FFD84A"
_SOFT = {"ambient": 0.85, "diffuse": 0.2, "specular": 0, "fresnel": 0, "vertexnormalsepsilon": 0}


def svm_figure(first: float, second: float) -> go.Figure:
    precisions = np.array([first, second])
    title = f"{FAMILY_NAMES['svm']}, w = ({first:g}, {second:g})"
    cloud = svm_cloud(first, second)
    return _globe("svm", title, cloud, lambda angles: svm_log_surface_density(angles, precisions))


def vmf_figure(precision: float) -> go.Figure:
    title = f"{FAMILY_NAMES['vmf']}, w = {precision:g}"
    return _globe(
        "vmf", title, vmf_cloud(precision), lambda angles: vmf_log_surface_density(angles, precision)
    )


def _globe(family: str, title: str, cloud: Array, log_density: Callable[[Array], Array]) -> go.Figure:
    globe = Globe()
    # The mesh is finest at the centre, where a tight prior has all its mass.
    steps = np.sinh(np.linspace(-2.5, 2.5, 49)) / np.sinh(2.5)
    grid = np.stack(np.meshgrid(np.pi * steps, np.pi / 2 * steps), axis=-1)
    # SvM's density per unit of area is unbounded at the poles themselves, however little mass is there.
    sampled = grid * (1, 0.99)
    density = np.exp(np.minimum(log_density(sampled) - log_density(np.zeros(2)), 0))
    marker = {"size": 1.9, "color": FAMILY_COLOURS[family]}
    # Opaque, since Plotly draws the far half of a translucent mesh over the near half.
    traces = [
        {**globe.surface(grid, density), "colorscale": [[0, _EMPTY], [1, _DENSE]], "lighting": _SOFT},
        {**globe.place(cloud), "mode": "markers", "marker": marker, "hoverinfo": "skip", "name": "Draws"},
    ]
    return globe.frame(shaded=True).add_traces(traces).update_layout(title_text=title, showlegend=False)
