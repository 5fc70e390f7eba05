"""A scene as matplotlib draws it: the surface as an image; axes, marks and labels as vectors."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import minimum_filter

from ..drawing.arrays import field_array, lattice_arrays, panel_spec, to_box
from ..drawing.colours import COLOURS
from ..drawing.labels import tick_labels
from ..drawing.panels import Marks, Panel
from .overlays import new_points, split_lines
from .raster import Raster, shade

_POINTS_PER_PIXEL = 0.7


def panel_grid(count: int) -> tuple[int, int]:
    """Rows and columns."""
    columns = max(1, count) if count < 4 else 2
    return -(-count // columns), columns


def paint_panels(
    figure: FigureBase, panels: Sequence[Panel], options: dict[str, Any], eye: np.ndarray
) -> None:
    """Draw panels as seen from the direction ``eye``, without perspective."""
    toward = eye / np.linalg.norm(eye)
    azimuth = np.arctan2(toward[1], toward[0])
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    view = np.array([right, np.cross(toward, right), toward])
    specs = [panel_spec(panel) for panel in panels]
    rows, columns = panel_grid(len(panels))
    shared = rows == 1 and all(spec["colours"] == specs[0]["colours"] for spec in specs)
    for number, (panel, spec) in enumerate(zip(panels, specs, strict=True)):
        settings = {**options, **panel.options}
        row, column = divmod(number, columns)
        width, height = (1 - 0.1 * shared) / columns, 1 / rows
        left, bottom = column * width, 1 - (row + 1) * height
        inner = width * (0.96 if shared else 0.8)
        axes = figure.add_axes((left + 0.02 * width, bottom + 0.02 * height, inner, 0.86 * height))
        _paint_panel(axes, panel, spec, settings, view)
        corner = left + 0.03 * width, bottom + 0.97 * height
        figure.text(*corner, panel.title, size=10, weight="bold", va="top")
        figure.text(*corner, f"\n{panel.note}", size=8, color="0.3", va="top", linespacing=1.5)
        wanted = not settings["show_reflections"] and (not shared or column == columns - 1)
        if spec["colours"] and wanted:
            place = (left + inner + 0.04 * width, bottom + 0.24 * height, 0.014, 0.5 * height)
            _colour_bar(figure.add_axes(place), spec["colours"], settings["colour_range"])


def _paint_panel(
    axes: Axes,
    panel: Panel,
    spec: dict[str, Any],
    options: dict[str, Any],
    view: np.ndarray,
) -> None:
    box = np.array(spec["box"]) * [1, 1, options["vertical_scale"]]
    arrays = {**lattice_arrays(panel), "field": field_array(panel)}
    seen = np.column_stack([arrays["position"][:, :2], arrays["field"][:, 0]]) * box @ view.T
    outline = np.array(list(product((-1, 1), repeat=3))) * box @ view.T
    low, high = outline.min(axis=0) - 0.03, outline.max(axis=0) + 0.03
    pixel = max((high - low)[:2] / axes.bbox.size) / 1.4
    columns, rows = np.ceil((high - low)[:2] / pixel).astype(int)
    raster = Raster((seen - low) / pixel, arrays["index"].reshape(-1, 3), (rows, columns))
    if options["shading"] == "flat":
        normals = np.vstack([-raster.gradients(seen[:, 2]), np.full(raster.covered.sum(), pixel)])
    else:
        tilts = [-raster.values(arrays["field"][:, 1 + k]) * box[2] / box[k] for k in (0, 1)]
        normals = view @ np.array([*tilts, np.ones_like(tilts[0])])
    zoom = 1.4 * axes.figure.dpi / 100
    image = shade(raster, arrays, normals, spec, options, 2**panel.surface.level, zoom)
    extent = (low[0], low[0] + columns * pixel, low[1], low[1] + rows * pixel)
    axes.imshow(image, origin="lower", extent=extent, zorder=2)

    farthest = minimum_filter(raster.depth, 3)

    def visible(places: np.ndarray) -> np.ndarray:
        column, row, nearness = np.moveaxis(np.nan_to_num((places - low) / pixel), -1, 0)
        at = np.clip(np.rint([row, column]).T, 0, [rows - 1, columns - 1]).astype(int).T
        return nearness + 0.04 / pixel >= farthest[at[0], at[1]]

    overlays = [split_lines(panel.surface)] if options["show_split"] else []
    overlays += [new_points(panel.surface)] if options["show_new_points"] else []
    overlays += panel.marks if options["show_marks"] else []
    for marks in (marks for marks in overlays if len(marks.segments)):
        _paint_marks(axes, marks, to_box(panel, marks.segments) * box @ view.T, visible)
    _paint_axes(axes, panel, lambda place: np.asarray(place) * box @ view.T)
    axes.set(xlim=(low[0] - 0.3, high[0] + 0.05), ylim=(low[1] - 0.15, high[1]))
    axes.set_axis_off()


def _paint_marks(
    axes: Axes, marks: Marks, ends: np.ndarray, visible: Callable[[np.ndarray], np.ndarray]
) -> None:
    colour, width = COLOURS[marks.colour], marks.width * _POINTS_PER_PIXEL
    is_point = np.array_equal(ends[:, 0], ends[:, 1], equal_nan=True)
    if not is_point:
        # Short pieces, each wholly seen or wholly hidden.
        cuts = np.linspace(ends[:, 0], ends[:, 1], 2 + min(15, 400 // len(ends)), axis=1)
        ends = np.stack([cuts[:, :-1], cuts[:, 1:]], axis=2).reshape(-1, 2, 3)
    ends = ends[marks.on_top | visible(ends.mean(axis=1)), :, :2]
    style: dict[str, Any] = {"zorder": 3, "rasterized": len(ends) > 5000, "clip_on": False}
    if is_point:
        rim = 0.6 * (marks.width > 4)
        axes.scatter(
            ends[:, 0, 0], ends[:, 0, 1], s=width**2, c=colour, ec="white", lw=rim, **style
        )
    else:
        pieces = LineCollection(list(ends), colors=colour, lw=width, capstyle="round", **style)
        axes.add_collection(pieces)


def _paint_axes(axes: Axes, panel: Panel, project: Callable[[Any], np.ndarray]) -> None:
    floor = np.array([(-1, -1, -1), (1, -1, -1), (1, 1, -1), (-1, 1, -1)], float)
    seen = project(floor)
    axes.fill(*seen[:, :2].T, fc="0.97", ec="0.8", lw=0.6, zorder=0)
    for axis, (low, high) in enumerate(panel.ranges):
        base = floor[seen[:, 0].argmin() if axis == 2 else seen[:, 2].argmax()]
        along = np.eye(3)[axis]
        middle = base * (1 - along)
        ends = project([middle - along, middle + along])[:, :2]
        if (length := np.linalg.norm(ends[1] - ends[0])) < 0.2:
            continue
        axes.plot(*ends.T, color="0.5", lw=0.7, zorder=1)
        out = np.array([[0, -1], [1, 0]]) @ (ends[1] - ends[0]) / length
        out *= np.sign(out @ (ends[0] - seen[:, :2].mean(axis=0)))
        ticks = MaxNLocator(2 + int(1.6 * length), steps=[1, 2, 5, 10]).tick_values(low, high)
        places = 2 * (np.array(ticks) - low) / (high - low) - 1
        labels = tick_labels(ticks)
        align = "right" if out[0] < -0.5 else "left" if out[0] > 0.5 else "center"
        for place, label in zip(places, labels, strict=True):
            # The corners belong to two axes, so only one of them writes there.
            if abs(place) > 1 + 1e-9 or (axis == 0 and abs(place + base[0]) < 0.1):
                continue
            at = middle + place * along
            if axis < 2:
                across = project([at, at * np.where([axis, 1 - axis, 0], -1, 1)])
                axes.plot(*across[:, :2].T, color="0.87", lw=0.5, zorder=1)
            gap = 8 if align == "center" else 4
            _write(axes, label, project(at)[:2], gap * out, ha=align, size=7.5, color="0.3")
        room = 22 if align == "center" else 14 + 4.5 * max(map(len, labels))
        at, offset = (ends[1], np.array([0, 12])) if axis == 2 else (ends.mean(axis=0), room * out)
        _write(axes, panel.labels[axis], at, offset, ha="center", style="italic")


def _write(axes: Axes, text: str, at: np.ndarray, offset: np.ndarray, **style: Any) -> None:
    axes.annotate(text, tuple(at), tuple(offset), textcoords="offset points", va="center", **style)


def _colour_bar(axes: Axes, colours: dict[str, Any], part: tuple[float, float]) -> None:
    scale = LinearSegmentedColormap.from_list("ps12", colours["stops"])
    low, high = np.interp(part, (0, 1), colours["range"])
    mappable = ScalarMappable(Normalize(low, high), scale)
    axes.figure.colorbar(mappable, cax=axes)
    axes.spines[:].set_visible(False)
    if high > low:
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)
        axes.set_yticks(ticks, tick_labels(ticks), size=7.5, color="0.3")
        axes.set_ylim(low, high)
    axes.set_title(colours["label"], size=9, weight="normal", style="italic")
