"""Turn panels into what the browser reads: float32 arrays, and a description in JSON.

Coordinates are scaled here, in float64, so that a panel's box runs from -1 to 1 along each axis.
A surface has these attributes for each vertex, and only ``field`` depends on the spline's data:

========  =======  ==========================================================================
position  float32  x, y, and the lattice point (i, j) as i + 4096 j
field     float32  height, its two slopes, and the place on the colour scale from 0 to 1
centre    uint16   the last two barycentric coordinates of the split's centre; 1 is 32768
knots     uint16   where the split cuts the edge opposite each corner; 1 if the cuts are joined
========  =======  ==========================================================================

The 12-split needs neither ``centre`` nor ``knots``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...geometry.lattice import lattice_indices, lattice_points, lattice_triangles
from ...geometry.splits import FACES_12, SPLIT_POINTS
from .colours import COLOURS, colour_stops
from .panels import Panel, SampledSurface
from .ticks import round_steps, ruler

if TYPE_CHECKING:
    from scipy.sparse import csr_array

AZIMUTH = -65
UNIT = 32768
ROW = 4096
_TWELVE_SPLIT = np.rint(UNIT * np.array([1 / 3, 1 / 3, 0.5, 0.5, 0.5, 1])).astype(np.uint16)
_HALF_HEIGHT = 0.5
_NARROWEST = 0.3
_MOST_CONTOURS = 16
# Places are cut off this far from the middle, and slopes at this steepness, so that float32 holds
# them and nothing comes to lie behind the camera.
_FARTHEST, _STEEPEST = 4, 1e6


def eye_at(azimuth: float) -> tuple[float, ...]:
    """Where the camera starts, for a direction in degrees from the x axis."""
    angle = np.radians(azimuth)
    return float(7.5 * np.cos(angle)), float(7.5 * np.sin(angle)), 3.9


def to_box(panel: Panel, places: np.ndarray) -> np.ndarray:
    """Points (..., 2) or (..., 3) in the coordinates of the panel's box."""
    low, high = panel.ranges[: places.shape[-1]].T
    with np.errstate(over="ignore"):
        return np.clip((places - low) * (2 / (high - low)) - 1, -_FARTHEST, _FARTHEST)


@lru_cache(maxsize=64)
def _contours(low: float, high: float) -> tuple[float, float]:
    """The first contour's height and the step to the next, in the box."""
    step = min(s for s in round_steps(high - low) if _MOST_CONTOURS * s >= high - low)
    return 2 * (-low % step) / (high - low) - 1, 2 * step / (high - low)


def panel_spec(panel: Panel, options: Mapping[str, Any]) -> dict[str, Any]:
    """A PanelSpec of js/shared/types.js, in a scene with these options."""
    sides, ranges, colours = np.ptp(panel.ranges[:2], axis=1), panel.ranges.tolist(), None
    if panel.colour_span:
        (low, high), shares = panel.colour_span, {**options, **panel.options}["colour_range"]
        part = [low + share * (high - low) for share in shares]
        colours = ruler(panel.colour_label or panel.labels[2], *part) | {
            "range": list(panel.colour_span),
            "stops": colour_stops(panel.diverging),
            "hasBar": panel.has_colour_bar,
        }
    return {
        "title": panel.title,
        "note": panel.note,
        "labels": list(panel.labels),
        "ranges": ranges,
        "rulers": [ruler(label, *ends) for label, ends in zip(panel.labels, ranges, strict=True)],
        "box": [*np.maximum(sides / sides.max(), _NARROWEST).tolist(), _HALF_HEIGHT],
        "contours": list(_contours(*ranges[2])),
        "colours": colours,
        "options": dict(panel.options),
    }


def scene_spec(
    panels: Sequence[Panel], options: Mapping[str, Any], eye: Sequence[float]
) -> dict[str, Any]:
    """A SceneSpec of js/shared/types.js."""
    return {"panels": [panel_spec(panel, options) for panel in panels], "eye": list(eye)}


def split_points(surface: SampledSurface) -> np.ndarray:
    """Each triangle's ``centre`` and ``knots``, as (T, 6).

    These can describe the 12-split, and any fan of faces round one point with at most one cut in
    each edge. An edge with no cut has its knot at a corner. Any other split is left undrawn.
    """
    count = len(surface.heights)
    if surface.split is None or _face_set(surface.split[0]) == _TWELVE_FACES:
        return np.broadcast_to(_TWELVE_SPLIT, (count, 6))
    corners = np.asarray(surface.split, float).reshape(count, -1, 3)
    on_edge = np.abs(corners) < 1e-14
    is_cut = on_edge & (on_edge.sum(axis=2, keepdims=True) == 1)
    meeting = (corners[0][:, None] == corners[0]).all(axis=2).sum(axis=1)
    cuts_in_edges = [len(np.unique(corners[0, rows], axis=0)) for rows in is_cut[0].T]
    if meeting.max() < surface.split.shape[1] or max(cuts_in_edges) > 1:
        return np.zeros((count, 6), np.uint16)
    knots = np.where(is_cut, corners[..., [2, 0, 1]], 0).max(axis=1)
    found = np.column_stack([corners[:, meeting.argmax(), 1:], knots, np.zeros(count)])
    return np.rint(UNIT * found).astype(np.uint16)


def _face_set(faces: np.ndarray) -> set[frozenset[tuple[float, ...]]]:
    """Barycentric faces (F, 3, 3), without the order of the faces or of their corners."""
    return {frozenset(map(tuple, face)) for face in faces.tolist()}


_TWELVE_FACES = _face_set(np.array(SPLIT_POINTS, float)[np.array(FACES_12)])


def is_twelve_split(points: np.ndarray) -> bool:
    """Whether the result of ``split_points`` is the 12-split in every triangle."""
    return bool((points == _TWELVE_SPLIT).all())


@lru_cache(maxsize=10)
def _drawing_order(level: int) -> np.ndarray:
    """The small triangles row by row, so that a shaded vertex is still at hand when reused."""
    triangles = lattice_triangles(level)
    i, j = lattice_indices(level)[triangles].sum(axis=1).T
    return triangles[np.lexsort((i, j // 3))]


def lattice_arrays(panel: Panel) -> dict[str, np.ndarray]:
    """The flat index, and the attributes that stay the same when the spline's data change."""
    mesh, level = panel.surface.mesh, panel.surface.level
    weights = lattice_points(level)
    count, size = len(mesh.triangles), len(weights)
    position = np.empty((count, size, 3), np.float32)
    position[..., :2] = weights @ to_box(panel, mesh.points[mesh.triangles])
    position[..., 2] = lattice_indices(level) @ np.array([1, ROW])
    kind: Any = np.uint16 if count * size < 2**16 - 1 else np.uint32
    starts = size * np.arange(count, dtype=kind)[:, None]
    arrays = {
        "index": (_drawing_order(level).astype(kind).ravel() + starts).ravel(),
        "position": position.reshape(-1, 3),
    }
    split = split_points(panel.surface)
    if not is_twelve_split(split):
        arrays["centre"] = np.repeat(split[:, :2], size, axis=0)
        arrays["knots"] = np.repeat(split[:, 2:], size, axis=0)
    return arrays


@lru_cache(maxsize=10)
def _differences(level: int) -> list[csr_array]:
    """Matrices from heights to their mean facet slopes along the two barycentric axes."""
    from scipy.sparse import csr_array  # It takes longer to load than a first picture to draw.

    facets, weights = lattice_triangles(level), lattice_points(level)
    share = 1 / np.bincount(facets.ravel())[facets]
    slopes = []
    for axis in (1, 2):
        rate = share / (weights[facets[:, [axis]], axis] - weights[facets[:, [0]], axis])
        columns = np.repeat(facets[:, [axis, 0]].T.ravel(), 3)
        entries = (np.append(rate, -rate), (np.tile(facets.ravel(), 2), columns))
        slopes.append(csr_array(entries, shape=(len(weights),) * 2))
    return slopes


def _estimated_slopes(surface: SampledSurface) -> np.ndarray:
    corners = surface.mesh.points[surface.mesh.triangles]
    along = np.stack([(d @ surface.heights.T).T for d in _differences(surface.level)], axis=-1)
    return along @ np.linalg.inv(corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)


@np.errstate(over="ignore", invalid="ignore")
def field_array(panel: Panel) -> np.ndarray:
    """The attribute ``field``, as (vertices, 4). Only the height can be NaN, and none infinite."""
    surface = panel.surface
    sides = np.ptp(panel.ranges, axis=1)
    slopes = _estimated_slopes(surface) if surface.slopes is None else surface.slopes
    field = np.zeros((*surface.heights.shape, 4), np.float32)
    field[..., 0] = (surface.heights - panel.ranges[2, 0]) * (2 / sides[2]) - 1
    for axis in (0, 1):
        field[..., 1 + axis] = slopes[..., axis] * (sides[axis] / sides[2])
    if surface.colours is not None and panel.colour_span:
        low, high = panel.colour_span
        field[..., 3] = (surface.colours - low) / (high - low)
    if not (np.abs(field).max() <= _STEEPEST and np.abs(field[..., 0]).max() <= _FARTHEST):
        field = np.nan_to_num(field).clip(-_STEEPEST, _STEEPEST)
        heights = field[..., 0].clip(-_FARTHEST, _FARTHEST)
        field[..., 0] = np.where(np.isfinite(surface.heights), heights, np.nan)
    return field.reshape(-1, 4)


def mark_arrays(panel: Panel) -> dict[str, np.ndarray]:
    """The index and attributes of the panel's marks: a quadrilateral round each segment.

    ``position`` is the segment's start. ``other`` is its end and then a code which holds, from
    the lowest bit: the corner (2 bits), on top (1), the colour (4), and the width in quarter
    pixels. Unseen marks pad a small count to a power of four, so that few sizes of array occur.
    """
    count = sum(len(marks.segments) for marks in panel.marks)
    room = max(64, 4 ** (((count - 1).bit_length() + 1) // 2)) if count < 4096 else count
    position, other = np.zeros((room, 4, 3), np.float32), np.zeros((room, 4, 4), np.float32)
    start = 0
    for marks in panel.marks:
        rows = slice(start, start := start + len(marks.segments))
        ends = to_box(panel, marks.segments)
        position[rows], other[rows, :, :3] = ends[:, None, 0], ends[:, None, 1]
        style = 4 * marks.on_top + 8 * list(COLOURS).index(marks.colour)
        other[rows, :, 3] = np.arange(4) + style + 128 * round(4 * marks.width)
    index = 4 * np.arange(room, dtype=np.uint32)[:, None] + np.array([0, 1, 3, 0, 3, 2], np.uint32)
    return {
        "index": index.ravel(),
        "position": position.reshape(-1, 3),
        "other": other.reshape(-1, 4),
    }
