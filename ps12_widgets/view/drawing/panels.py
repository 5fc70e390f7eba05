"""What a scene shows, in the user's units and free of any drawing library."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.lattice import point_count
from ...geometry.triangulation import Triangulation

Range = tuple[float, float]
# No axis goes further than this, or is shorter than its inverse, so that nothing overflows.
_LARGEST = 1e300

# How surfaces are drawn. js/shared/types.js describes each option.
OPTIONS: Mapping[str, Any] = {
    "shading": "phong",
    "vertical_scale": 1.0,
    "colour_range": (0.0, 1.0),
    "show_mesh": False,
    "show_split": False,
    "show_wireframe": False,
    "show_new_points": False,
    "show_contours": False,
    "show_reflections": False,
    "show_marks": True,
}


def _unknown_height(triangle: int, barycentric: np.ndarray) -> float:
    raise ValueError("the surface is known only at the points of its lattice")


@dataclass(frozen=True, eq=False)
class SampledSurface:
    """A surface on the lattice of one level, with separate points for each macro-triangle.

    Attributes
    ----------
    heights : (T, P) array
        NaN leaves a hole.
    slopes : (T, P, 2) array, optional
        The gradient of the heights. Without it, normals are estimated from the facets.
    colours : (T, P) array, optional
        The values that colour it. Without them it has one plain colour.
    split : (T, faces, 3, 3) array, optional
        An element's ``split(mesh)``, for the overlay. The default is the 12-split.
    height_at : callable, optional
        The true height in a triangle at barycentric coordinates, for the read-out under the
        pointer. If it raises ValueError, the read-out gives the flat facet's height, and says so.
    """

    mesh: Triangulation
    level: int
    heights: np.ndarray
    _: KW_ONLY
    slopes: np.ndarray | None = None
    colours: np.ndarray | None = None
    split: np.ndarray | None = None
    height_at: Callable[[int, np.ndarray], float] = _unknown_height

    def coarser(self, level: int) -> SampledSurface:
        """The same surface at a lower level, whose points come first in this one's."""
        arrays = {name: getattr(self, name) for name in ("heights", "slopes", "colours")}
        kept = {k: a[:, : point_count(level)] for k, a in arrays.items() if a is not None}
        return replace(self, level=level, **kept)


@dataclass(frozen=True, eq=False)
class Marks:
    """Segments (N, 2, 3) of one colour and width in pixels; a segment of no length is a point."""

    segments: np.ndarray
    colour: str
    width: float
    on_top: bool


def lines(
    paths: ArrayLike, colour: str = "ink", *, width: float = 2, on_top: bool = False
) -> Marks:
    """Polylines (..., n, 3); n = 2 gives single segments. ``on_top`` shows hidden parts too."""
    corners = np.asarray(paths, float)
    segments = np.stack([corners[..., :-1, :], corners[..., 1:, :]], axis=-2)
    return Marks(segments.reshape(-1, 2, 3), colour, width, on_top)


def points(
    places: ArrayLike, colour: str = "ink", *, size: float = 8, on_top: bool = False
) -> Marks:
    """Dots at places (..., 3), of a diameter in pixels."""
    ends = np.asarray(places, float).reshape(-1, 1, 3)
    return Marks(np.repeat(ends, 2, axis=1), colour, size, on_top)


def span(*arrays: ArrayLike, noise: float = 0.0) -> Range:
    """The range of the finite values, widened if they differ by no more than noise."""
    values = np.concatenate([np.asarray(array, float).ravel() for array in arrays])
    values = values[np.isfinite(values)]
    ends = (values.min(), values.max()) if values.size else (0, 0)
    low, high = (min(max(float(end), -_LARGEST), _LARGEST) for end in ends)
    size, noise = max(abs(low), abs(high)), min(_LARGEST, max(1 / _LARGEST, noise))
    if high - low > max(noise, 1e-13 * size):
        return low, high
    return (
        (low - size, high + size) if size > noise else (-max(1, 1e3 * noise), max(1, 1e3 * noise))
    )


def footprint(mesh: Triangulation) -> list[Range]:
    """The ranges of x and y over the vertices that triangles use."""
    return [(axis.min(), axis.max()) for axis in mesh.points.T.take(mesh._used, axis=1)]


@dataclass(frozen=True, eq=False)
class Panel:
    """One picture of a scene: a surface with its marks, labels and ranges.

    Attributes
    ----------
    z_range, colour_range : (low, high), optional
        The default is that of the data. Give them to keep the picture steady between levels.
    plane : ((low, high), (low, high)), optional
        The ranges of x and y. The default is that of the mesh.
    diverging : bool
        Whether colours run blue, white, red about zero, and not dark to light.
    has_colour_bar : bool
        False leaves the surface more room in a browser, where the height axis tells as much.
    options : dict
        Those of ``OPTIONS`` that differ from the scene's.
    """

    surface: SampledSurface
    _: KW_ONLY
    title: str = ""
    note: str = ""
    labels: tuple[str, str, str] = ("x", "y", "f")
    colour_label: str = ""
    z_range: Range | None = None
    colour_range: Range | None = None
    plane: Sequence[Range] | None = None
    diverging: bool = False
    has_colour_bar: bool = True
    marks: Sequence[Marks] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def ranges(self) -> np.ndarray:
        """The box (3, 2) that the axes span."""
        drawn = [self.surface.heights, *(marks.segments[..., 2] for marks in self.marks)]
        heights = span(self.z_range) if self.z_range else span(*drawn)
        return np.array([*(self.plane or footprint(self.surface.mesh)), heights])

    @cached_property
    def colour_span(self) -> Range | None:
        """The values at the two ends of the colour scale."""
        if self.surface.colours is None:
            return None
        low, high = span(self.colour_range or self.surface.colours)
        reach = max(abs(low), abs(high))
        return (-reach, reach) if self.diverging else (low, high)


def panel_grid(count: int) -> tuple[int, int]:
    """The rows and columns in which a still picture sets so many panels."""
    columns = max(1, count) if count < 4 else 2
    return -(-count // columns), columns


class SceneLevels(NamedTuple):
    """A scene at each of its levels, for export."""

    panels: Callable[[int], Sequence[Panel]]
    level: int
    max_level: int
    options: dict[str, Any]
    eye: Sequence[float]
