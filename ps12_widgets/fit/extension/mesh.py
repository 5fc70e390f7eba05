"""Triangulating the data together with the domain, and cutting a fit back to the domain."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import QhullError

from ...geometry.delaunay import delaunay
from ...geometry.topology import HEAD, TAIL, connect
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

    def __init__(self, points: np.ndarray, polygon: np.ndarray, metric: np.ndarray) -> None:
        """`metric` is a 2 × 2 matrix: distances are those between the rows of points @ metric."""
        try:
            vertices, triangles, is_inside = _triangulate(points, polygon, metric)
        except (ValueError, QhullError):
            # With very unlike units, Qhull may need the axes at equal extents.
            even = np.diag(1 / np.ptp(np.vstack([points, polygon]), axis=0))
            try:
                vertices, triangles, is_inside = _triangulate(points, polygon, even)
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
        self.whole = self.inside = Triangulation(vertices[: (rank <= 1).sum()], inner)
        if len(reaching):
            everything = np.vstack([inner, number[reaching]])
            self.whole = Triangulation(vertices[: (rank <= 2).sum()], everything)
        self.edges = np.unique(self.whole.triangle_edges[: len(inner)])


def _triangulate(
    points: np.ndarray, polygon: np.ndarray, metric: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Vertices, with the points first; triangles that follow the polygon; which are inside it."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    if np.linalg.det(metric) < 0:  # A mirror image has the same distances, but turns the other way.
        metric = metric[:, ::-1]

    def measure(places: np.ndarray) -> np.ndarray:
        return (places - centre) @ metric

    around = Surroundings(measure(points))
    outline = subdivided(through_points(polygon, points), measure, around.tree, around.spacing)
    is_added = outline.datum < 0
    ring = np.where(is_added, len(points) + np.cumsum(is_added) - 1, outline.datum)
    others = filling(around, measure(outline.vertices)) @ np.linalg.inv(metric) + centre
    vertices = np.vstack([points, outline.vertices[is_added], others])
    triangles = delaunay(measure(vertices))
    return vertices, triangles, _within(triangles, ring)


def _within(triangles: np.ndarray, ring: np.ndarray) -> np.ndarray:
    """Mark the anticlockwise triangles that an anticlockwise ring of vertices encloses."""
    base = np.int64(triangles.max() + 1)
    on_ring = np.isin(
        triangles[:, TAIL] * base + triangles[:, HEAD], ring * base + np.roll(ring, -1)
    )
    if on_ring.sum() != len(ring):
        raise ValueError("its outline has details too fine beside the extent of the data")
    _, triangle_edges, edge_triangles = connect(triangles)
    pairs = np.delete(edge_triangles, triangle_edges[on_ring], axis=0)
    pairs = pairs[pairs[:, 1] >= 0]
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(triangles),) * 2)
    piece = connected_components(links, directed=False)[1]
    return piece == piece[on_ring.any(axis=1).argmax()]
