"""A scene on a canvas: the surface as an image, with its axes, marks and labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ..drawing.arrays import field_array, lattice_arrays, panel_spec, to_box
from ..drawing.colours import COLOURS
from ..drawing.panels import Marks, Panel, panel_grid
from .camera import Camera
from .canvas import Canvas, text_width
from .overlays import new_points, split_lines
from .raster import Raster, shade
from .rulers import ColourBar, Rulers, ticks_width

# The surface is drawn with this many samples along a pixel of the screen, to smooth its edges.
_SAMPLES = 1.5
# A mark this far behind the surface, in the units of the box, still counts as lying on it.
_SKIN_DEPTH = 0.04


def paint_panels(
    canvas: Canvas, panels: Sequence[Panel], options: dict[str, Any], eye: np.ndarray
) -> None:
    """Draw panels as seen from the direction ``eye``."""
    specs = [panel_spec(panel, options) for panel in panels]
    settings = [{**options, **panel.options} for panel in panels]
    scales = [
        None if s["show_reflections"] else p["colours"]
        for p, s in zip(specs, settings, strict=True)
    ]
    rows, columns = panel_grid(len(panels))
    shared = rows == 1 and all(scale == scales[0] for scale in scales)
    length = min(220, canvas.height / rows - 120)
    bars = [
        ColourBar(scale, chosen["colour_range"], length) if scale else None
        for scale, chosen in zip(scales, settings, strict=True)
    ]
    bar = max((each.width for each in bars if each), default=0)
    cell = np.array([(canvas.width - shared * bar) / columns, canvas.height / rows])
    left = 12 + max((ticks_width(spec["rulers"][2]) for spec in specs), default=0)
    top = 28 if any(panel.title or panel.note for panel in panels) else 6
    for number, (panel, spec, chosen) in enumerate(zip(panels, specs, settings, strict=True)):
        row, column = divmod(number, columns)
        corner = cell * [column, rows - 1 - row]
        far = corner + cell - [0 if shared else bar, 0]
        box = np.array(spec["box"]) * [1, 1, chosen["vertical_scale"]]
        camera = Camera(eye, box, corner + np.array([left, 36]), far - [26, top])
        _paint_panel(canvas, panel, spec, chosen, camera)
        _paint_heading(canvas, panel, corner + np.array([10, cell[1] - 14]), cell[0] - 20)
        if (own := bars[number]) and (not shared or column == columns - 1):
            own.paint(canvas, np.array([far[0] + 2, corner[1] + (cell[1] - length) / 2 - 10]))


def _paint_heading(canvas: Canvas, panel: Panel, at: np.ndarray, room: float) -> None:
    canvas.text(panel.title, at, 13, ha="left", weight="bold")
    indent = text_width(panel.title, 13.5) + 10 * bool(panel.title)
    fits = indent + text_width(panel.note, 11) < room
    canvas.text(panel.note, at + np.array([indent, 0] if fits else [0, -17]), 12, 0.75, ha="left")


def _paint_panel(
    canvas: Canvas, panel: Panel, spec: dict[str, Any], options: dict[str, Any], camera: Camera
) -> None:
    rulers = Rulers(spec, camera)
    rulers.paint_grids(canvas)
    surface = _Surface(canvas, panel, spec, options, camera)
    overlays = [split_lines(panel.surface)] if options["show_split"] else []
    overlays += [new_points(panel.surface)] if options["show_new_points"] else []
    overlays += panel.marks if options["show_marks"] else []
    for marks in (marks for marks in overlays if len(marks.segments)):
        _paint_marks(canvas, marks, camera.project(to_box(panel, marks.segments)), surface)
    rulers.paint_labels(canvas)


class _Surface:
    """Paints a panel's surface, and then knows what it hides."""

    def __init__(
        self,
        canvas: Canvas,
        panel: Panel,
        spec: dict[str, Any],
        options: dict[str, Any],
        camera: Camera,
    ) -> None:
        arrays = {**lattice_arrays(panel), "field": field_array(panel)}
        places = np.column_stack([arrays["position"][:, :2], arrays["field"][:, 0]])
        seen, density = camera.project(places), canvas.density
        # The image covers whole dots of the picture, so that it is not resampled again.
        known = np.nan_to_num(seen[:, :2], nan=0) if np.isnan(seen).all() else seen[:, :2]
        plane = density * np.clip(known, 0, [canvas.width, canvas.height])
        corner = np.floor(np.nanmin(plane, axis=0))
        dots = (np.ceil(np.nanmax(plane, axis=0)) - corner + 1).astype(int)
        samples = np.ceil(dots * max(_SAMPLES / density, 1)).astype(int)
        self._step = dots / samples / density
        self._first = corner / density + self._step / 2
        raster = Raster(
            self._in_samples(seen), arrays["index"].reshape(-1, 3), tuple(samples[::-1])
        )
        self._depth = raster.depth
        if options["shading"] == "flat":
            across, up = np.stack([raster.gradients(c) for c in camera.turned(places).T], axis=1)
            normals = np.cross(across, up, axis=0)
        else:
            slopes = arrays["field"][:, 1:3] * camera.box[2] / camera.box[:2]
            at_vertices = np.column_stack([-slopes, np.ones(len(slopes))])
            at_vertices /= np.linalg.norm(at_vertices, axis=1, keepdims=True)
            normals = np.array([raster.values(c) for c in camera.axes @ at_vertices.T])
        x, y = self._first[:, None] + self._step[:, None] * [raster.columns, raster.rows]
        eyes, cells = camera.directions_to_eye(x, y), 2**panel.surface.level
        image = shade(raster, arrays, normals, eyes, spec, options, cells, 1 / self._step[0])
        small = Image.fromarray(image).resize(tuple(dots), Image.Resampling.BILINEAR)
        canvas.image(np.asarray(small), corner / density, dots / density)

    def _in_samples(self, seen: np.ndarray) -> np.ndarray:
        return (seen - [*self._first, 0]) / [*self._step, 1]

    def shows(self, seen: np.ndarray) -> np.ndarray:
        """Whether projected points (n, 3) are in front of the surface, or at its outline."""
        column, row, nearness = np.nan_to_num(self._in_samples(seen)).T
        padded = np.pad(self._depth, 2, constant_values=-np.inf)
        at = np.clip(np.rint([row, column]).T + 2, 1, np.subtract(padded.shape, 2)).astype(int).T
        around = [padded[at[0] + i, at[1] + j] for i in (-1, 0, 1) for j in (-1, 0, 1)]
        return nearness + _SKIN_DEPTH >= np.min(around, axis=0)


def _paint_marks(canvas: Canvas, marks: Marks, ends: np.ndarray, surface: _Surface) -> None:
    is_point = np.array_equal(ends[:, 0], ends[:, 1], equal_nan=True)
    if not is_point:
        # Short pieces, each wholly seen or wholly hidden.
        cuts = np.linspace(ends[:, 0], ends[:, 1], 2 + min(15, 400 // len(ends)), axis=1)
        ends = np.stack([cuts[:, :-1], cuts[:, 1:]], axis=2).reshape(-1, 2, 3)
    ends = ends[marks.on_top | surface.shows(ends.mean(axis=1)), :, :2]
    if is_point:
        canvas.dots(ends[:, 0], COLOURS[marks.colour], marks.width)
    elif len(ends):
        # One path with gaps is drawn far sooner than a path for each piece.
        gaps = np.full((len(ends), 1, 2), np.nan)
        canvas.lines([np.hstack([ends, gaps]).reshape(-1, 2)], COLOURS[marks.colour], marks.width)
