"""Reading a spline's vertex and edge data, and values to check it by, off the local fits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...numerics.threads import in_parallel, thread_count
from ...spline.derivatives import directional, unit_normals
from ..progress import Progress
from ..stretch import EDGE_DATA, edge_vectors
from .blend import Blend
from .metric import Composed, Metric
from .neighbourhoods import Cover
from .polyharmonic import LocalFit

# Singular kernels are rounded off over this share of the length of the edges nearby: the distance
# from a vertex to the nearest edge datum, within which the spline cannot follow them anyway.
_BLUR = 0.25
# Neighbourhoods between two steps of the progress bar. It has no effect on the result.
_BATCH = 32


@dataclass(frozen=True)
class LocalFits:
    """One fit for each neighbourhood of a cover, with the RMS error to expect of it.

    The fits are functions of the metric's coordinates, or of the mesh's if there is no metric.
    Their columns are f alone, or f, fx and fy.
    """

    cover: Cover
    metric: Metric | None
    fits: Sequence[LocalFit | Blend]
    errors: np.ndarray
    has_gradients: bool = False

    def __getitem__(self, index: int) -> LocalFit | Blend | Composed:
        """One of the fits, as a function of the mesh's coordinates."""
        return Composed(self.fits[index], self.metric) if self.metric else self.fits[index]

    @property
    def are_one_smooth_function(self) -> bool:
        return isinstance(self.fits[0], Blend) and not self.fits[0].kernel.is_singular

    def measured(self, points: np.ndarray) -> np.ndarray:
        """Points (N, 2) of the mesh's plane, in the coordinates where distances are measured."""
        return self.metric(points) if self.metric else points

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.measured(self.cover.mesh.points)) if self.metric else self.cover.tree

    def owners(self, mesh: Triangulation) -> np.ndarray:
        """The fit for each vertex of a mesh that starts with the vertices of the cover."""
        owner = self.cover.owner
        return np.append(owner, owner[self.cover.tree.query(mesh.points[len(owner) :])[1]])

    def values(self, points: np.ndarray) -> np.ndarray:
        """The values at points (..., 2), each from the fit of about the nearest data point."""
        flat = points.reshape(-1, 2)
        nearest = self._tree.query(self.measured(flat), eps=1, workers=thread_count())[1]
        owners, values = self.cover.owner[nearest], np.empty(len(flat))

        def evaluate(index: int) -> None:
            for rows in (groups[index][part] for part in chunks(len(groups[index]), 512)):
                values[rows] = self[index](flat[rows])[:, 0]

        groups = self.cover.grouped(owners)
        in_parallel(evaluate, np.unique(owners))
        return values.reshape(points.shape[:-1])


def hermite_data(
    mesh: Triangulation, fits: LocalFits, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Vertex data (V, 10), with zeros for the values, and edge data (E, 3).

    Fits of the gradient, where there are any, give everything by one differentiation fewer.
    """
    vectors = edge_vectors(mesh)
    normals = unit_normals(vectors)
    measured = fits.measured(mesh.points)
    lengths = np.hypot(*np.subtract(*measured[mesh.edges.T]).T).repeat(2)
    # A mean that leans to the longest edge, as a derivative is felt along all of it.
    ends = mesh.edges.ravel()
    spans = np.bincount(ends, lengths**3) / np.bincount(ends, lengths**2)
    blurs, owners = _BLUR * spans[mesh.edges].mean(axis=1), fits.owners(mesh)
    own_vertices = fits.cover.grouped(owners)
    own_edges = fits.cover.grouped(owners[mesh.edges].min(axis=1))
    vertex_data, edge_data = np.zeros((len(mesh.points), 10)), np.zeros((len(mesh.edges), 3))

    along = np.array(EDGE_DATA)[:, :1, None]

    def differentiate(index: int) -> None:
        fit, vertices, edges = fits[index], own_vertices[index], own_edges[index]
        jets = fit.jets(mesh.points[vertices], _BLUR * spans[vertices], 3)
        vertex_data[vertices, 1:3], vertex_data[vertices, 3:] = (
            jets[:, 1:3, 0],
            _of_values(jets)[:, 3:],
        )
        points = (mesh.points[mesh.edges[edges, 0]] + along * vectors[edges]).reshape(-1, 2)
        jets = fit.jets(points, np.tile(blurs[edges], len(along)), 2)
        if fits.has_gradients:
            jets[:, 0] = fit(points)
        for place, part in enumerate(np.split(_of_values(jets), len(along))):
            edge_data[edges, place] = directional(part, *[normals[edges]] * EDGE_DATA[place][1])

    for part in progress(list(chunks(len(fits.cover), _BATCH)), "Taking derivatives"):
        in_parallel(differentiate, range(len(fits.cover))[part])
    return vertex_data, edge_data


def _of_values(jets: np.ndarray) -> np.ndarray:
    """The jets of f, from those (N, ·, 1) of f itself, or from those (N, ·, 3) of f, fx and fy."""
    if jets.shape[2] == 1:
        return jets[..., 0]
    (p, px, py, pxx, pxy, pyy), (q, qx, qy, qxx, qxy, qyy) = jets.T[1:, :6]
    third = [pxx, (2 * pxy + qxx) / 3, (pyy + 2 * qxy) / 3, qyy]
    return np.column_stack([0 * p, p, q, px, (py + qx) / 2, qy, *third])
