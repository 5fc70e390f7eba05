"""Triangulating the data together with the domain, and cutting a fit back to the domain."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import QhullError

from ...geometry.delaunay import delaunay
from ...geometry.topology import HEAD, TAIL
from ...geometry.triangulation import Triangulation
from .filling import Surroundings, filling
from .outline import subdivided, through_points


class Extension:
    """The mesh to fit on, and the part of it that is the domain.

    Attributes
    ----------
    whole : Triangulation
        It covers the domain, and also reaches any data outside it, so that they shape the fit.
        The data's points come first.
    inside : Triangulation
        Its triangles in the domain. The vertices keep their numbers.
    edges : (E,) array
        The row of ``whole.edges`` for each row of ``inside.edges``.
    """

    def __init__(
        self, points: np.ndarray, polygon: np.ndarray, scale: np.ndarray, growth: float = 0.5
    ) -> None:
        """Distances are those between the rows of points * `scale`. `Surroundings` has `growth`."""
        try:
            vertices, triangles, is_inside = _triangulate(points, polygon, scale, growth)
        except (ValueError, QhullError):
            # With very unlike units, Qhull may need the axes at equal extents.
            even = 1 / np.ptp(np.vstack([points, polygon]), axis=0)
            try:
                vertices, triangles, is_inside = _triangulate(points, polygon, even, growth)
            except (ValueError, QhullError) as error:
                raise ValueError(f"the domain cannot be triangulated: {error}") from None

        # Number the data first, then the added vertices of the domain, then those outside it.
        rank = np.full(len(vertices), 3)
        rank[triangles[is_inside]] = 1
        is_stranded = (rank == 3) & (np.arange(len(vertices)) < len(points))
        reaching = triangles[is_stranded[triangles].any(axis=1)]
        rank[reaching] = np.minimum(rank[reaching], 2)
        rank[: len(points)] = 0
        order = np.argsort(rank, kind="stable")
        vertices, number = vertices[order], np.argsort(order)
        inner = number[triangles[is_inside]]
        self.inside = Triangulation(vertices[: (rank <= 1).sum()], inner)
        self.whole = Triangulation(vertices[: (rank <= 2).sum()], np.r_[inner, number[reaching]])
        self.edges = np.unique(self.whole.triangle_edges[: len(inner)])


def _triangulate(
    points: np.ndarray, polygon: np.ndarray, scale: np.ndarray, growth: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Vertices, with the points first; triangles that follow the polygon; which are inside it."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2

    def measure(places: np.ndarray) -> np.ndarray:
        return (places - centre) * scale

    around = Surroundings(measure(points), growth)
    outline = subdivided(through_points(polygon, points), measure, around.tree, around.spacing)
    is_added = outline.datum < 0
    ring = np.where(is_added, len(points) + np.cumsum(is_added) - 1, outline.datum)
    others = filling(around, measure(outline.vertices)) / scale + centre
    vertices = np.vstack([points, outline.vertices[is_added], others])
    triangles = delaunay(measure(vertices))
    return vertices, triangles, _within(measure(vertices), triangles, ring)


def _within(places: np.ndarray, triangles: np.ndarray, ring: np.ndarray) -> np.ndarray:
    """Mark the anticlockwise triangles that an anticlockwise ring of vertices encloses."""
    base = np.int64(triangles.max() + 1)
    on_ring = np.isin(
        triangles[:, TAIL] * base + triangles[:, HEAD], ring * base + np.roll(ring, -1)
    )
    if on_ring.sum() != len(ring):
        raise ValueError("its outline has details too fine beside the extent of the data")
    return shapely.contains_xy(shapely.Polygon(places[ring]), places[triangles].mean(axis=1))
