"""The meshes that a set of points may be given, kept for every fit to those points."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from .metric import Metric, has_like_extents
from .neighbourhoods import Cover
from .working import WorkingMesh


class Meshes:
    """What fits to the same points can share. It is all a cache, so pickle its arguments instead.

    `points` (V, 2) are distinct. With `triangles` the mesh is fixed, and may leave points unused.
    """

    def __init__(self, points: np.ndarray, triangles: np.ndarray | None, rescale: bool) -> None:
        self.points, self.triangles, self._rescale = points, triangles, rescale
        self.used = np.arange(len(points)) if triangles is None else np.unique(triangles)
        used = points[self.used]
        low, extent = used.min(axis=0), np.ptp(used, axis=0)
        if not extent.all():
            Triangulation(points, triangles)  # This raises the error for points on a line.
        # An offset is taken off only where that rounds nothing, and a power of 2 never does.
        self._offset = np.where(np.abs(used).min(axis=0) >= extent, used[0], 0)
        self._scale = 1 / extent if rescale else np.full(2, 2.0 ** -np.frexp(extent.max())[1])
        # The width and height of the data at face value, and the metric that measures them so.
        self.box = extent * self._scale
        self.plain = Metric(low, extent, np.zeros(2), np.diag(self.box))
        self._meshes: dict[int, tuple[WorkingMesh, Cover]] = {}

    def of(self, is_kept: np.ndarray) -> Meshes:
        """The meshes of some of the points in use."""
        if is_kept.all():
            return self
        return Meshes(self.points[self.used[is_kept]], None, self._rescale)

    def mesh_for(self, metrics: list[Metric]) -> tuple[WorkingMesh, Cover]:
        """The triangulation that suits some metrics best, with its neighbourhoods.

        It is the Delaunay triangulation after the shorter axis is doubled some number of times, at
        most until the extents are equal. Where they are alike already, it is the plain one.
        """
        plain = np.log2(self.plain.aspect)
        wanted = np.clip(
            np.mean([np.log2(m.aspect) for m in metrics]), min(0, plain), max(0, plain)
        )
        doublings = 0 if has_like_extents(self.box) else round(abs(wanted - plain))
        # Points that are too close for one triangulation may be far enough apart for another.
        failures = {}
        for count in dict.fromkeys([doublings, round(abs(plain)), 0]):
            try:
                return self._mesh(count)
            except ValueError as failure:
                failures[count] = failure
        raise failures[0]

    def on(self, working: WorkingMesh, metric: Metric) -> Metric | None:
        """A metric for the points of a working mesh, or None if it would change nothing."""
        if metric is self.plain and np.array_equal(working.scale, self._scale):
            return None
        return metric.moved(working.offset, working.scale)

    def _mesh(self, doublings: int) -> tuple[WorkingMesh, Cover]:
        if doublings not in self._meshes:
            scale = self._scale * np.where(self.box < self.box.max(), 2.0**doublings, 1)
            triangles = self.triangles
            if triangles is None and scale[0] != scale[1]:
                triangles = Triangulation(self.points * scale).triangles
            working = WorkingMesh(Triangulation(self.points, triangles), self._offset, scale)
            self._meshes[doublings] = working, Cover(working.mesh)
        return self._meshes[doublings]
