"""Meshes and splines seen from above, on matplotlib axes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation as FlatTriangles
from matplotlib.tri import TriContourSet

from ...geometry.triangulation import Triangulation
from ...spline.smooth_level import finest_level
from ...spline.spline import Spline
from ..drawing.colours import COLOURS
from ..drawing.panels import footprint, span
from ..drawing.surfaces import bulk
from .canvas import ink
from .figures import own_style, png

# With more vertices than this, their numbers would crowd each other.
_MOST_NUMBERED = 50
# With more edges than this a picture is a blot, and slow to draw; only the boundary is drawn.
_MOST_EDGES = 200_000
# Contours are drawn through about so many small triangles, where the mesh has fewer.
_CONTOUR_TRIANGLES = 60_000
# A mesh more slender than this probably has unlike units, and is stretched to fill the axes.
_MOST_SLENDER = 10


def _prepared(ax: Axes | None, mesh: Triangulation) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.gca()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be matplotlib axes, not {type(ax).__name__}")
    sides = np.ptp(footprint(mesh), axis=1)
    if sides.max() <= _MOST_SLENDER * sides.min():
        ax.set_aspect("equal")
    return ax


def _draw_edges(ax: Axes, mesh: Triangulation, edges: np.ndarray, **style: Any) -> LineCollection:
    ends = mesh.points[edges]
    # One path with gaps is drawn far sooner than a path for each edge.
    path = np.hstack([ends, np.full((len(ends), 1, 2), np.nan)]).reshape(-1, 2)
    lines = LineCollection([path], colors=COLOURS["grey"], capstyle="round", zorder=2)
    lines.set(linewidth=float(np.clip(20 / len(edges) ** 0.5, 0.15, 1)))
    lines.set(**style)
    ax.add_collection(lines, autolim=False)
    ax.update_datalim(np.transpose(footprint(mesh)))
    ax.autoscale_view()
    return lines


def plot_mesh(mesh: Triangulation, ax: Axes | None = None, **style: Any) -> LineCollection:
    """Draw the edges. ``style`` sets properties of the lines, such as color and linewidth."""
    return _draw_edges(_prepared(ax, mesh), mesh, mesh.edges, **style)


def plot_spline(spline: Spline, ax: Axes | None = None, **style: Any) -> TriContourSet:
    """Draw filled contours. ``style`` goes to ``tricontourf``, but for ``derivative``."""
    derivative = style.pop("derivative", None) or ""
    ax, count = _prepared(ax, spline.mesh), len(spline.mesh.triangles)
    refined = spline.to_float().refine(min(finest_level(count, _CONTOUR_TRIANGLES), 6))
    values = refined.derivative(derivative)
    triangles = refined.triangles + values.shape[1] * np.arange(count)[:, None, None]
    x, y = refined.points.reshape(-1, 2).T
    flat = FlatTriangles(x, y, triangles.reshape(-1, 3))
    low, high = span(values)
    is_level = (low, high) != (values.min(), values.max())  # so contours would trace rounding
    middle = bulk(spline.mesh, values, 1) if derivative and not is_level else (low, high)
    if 2 * np.ptp(middle) < high - low and not {"levels", "norm", "locator"} & style.keys():
        # A derivative's spikes would take nearly all the colours, so they share the outermost.
        style = {"levels": MaxNLocator(20).tick_values(*middle), "extend": "both", **style}
    style.setdefault("levels", np.linspace(low, high, 4) if is_level else 20)
    return ax.tricontourf(flat, values.ravel(), **style)


def mesh_picture(mesh: Triangulation) -> bytes:
    """A PNG of the mesh, with the vertices' numbers if they are few."""
    used = mesh._used
    with own_style():
        figure = Figure((4.8, 3.8), dpi=100)
        ax = _prepared(figure.add_axes((0.16, 0.1, 0.8, 0.84)), mesh)
        is_rim = mesh.edge_triangles[:, 1] < 0
        if len(mesh.edges) <= _MOST_EDGES:
            _draw_edges(ax, mesh, mesh.edges, color=COLOURS["blue"])
        else:
            ax.set_title(f"The boundary of {len(mesh.triangles):,} triangles")
        _draw_edges(ax, mesh, mesh.edges[is_rim], color=COLOURS["blue"], linewidth=1.4)
        if len(used) <= _MOST_NUMBERED:
            ax.plot(*mesh.points[used].T, "o", color=COLOURS["blue"], markersize=3.5)
            halo = [withStroke(linewidth=2.5, foreground="white")]
            for vertex in used:
                place = tuple(mesh.points[vertex])
                ax.annotate(
                    str(vertex), place, (3, 4), textcoords="offset points", path_effects=halo
                )
        ax.margins(0.07)
        ax.spines[:].set_color(ink(0.3))
        ax.tick_params(color=ink(0.3), labelcolor=ink(0.8), labelsize=8)
        ax.locator_params(nbins=5)
        return png(figure)
