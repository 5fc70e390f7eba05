"""What a spline is made of. The modules that compute with a spline need no more than this."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.triangulation import MeshLike, as_mesh
from ..numerics import exact
from ..numerics.arrays import Numbers, frozen, number_table
from ..numerics.immutable import Immutable
from ..scheme.jets import frame_of, inverse_frame
from . import elements
from .elements.element import Element, Patch

# Up to this many triangles, a spline keeps its reference data (312 bytes a triangle) and its
# pieces (2 kB a triangle) once it has needed them all.
KEPT_TRIANGLES = 2**15


class SplineData(Immutable):
    """A mesh, an element and checked data. This is the base of ``Spline``, which describes them."""

    # What evaluation gives outside the mesh. A fitted spline may set its own.
    _fill_value: float = math.nan

    def __init__(
        self,
        mesh: MeshLike,
        vertex_data: Numbers,
        edge_data: Numbers = (),
        *,
        element: str | Element = "quintic",
    ) -> None:
        self.mesh, self.element = as_mesh(mesh), elements.get(element)
        self.element._check_mesh(self.mesh)
        tables = [
            number_table(
                vertex_data, "vertex_data", len(self.mesh.points), self.element.vertex_size
            ),
            number_table(edge_data, "edge_data", len(self.mesh.edges), len(self.element.edge_dofs)),
        ]
        self.exact = any(map(exact.is_exact, tables))
        self.vertex_data, self.edge_data = (
            frozen(exact.to_exact(table) if self.exact else table) for table in tables
        )

    def _rows(self, triangles: Any) -> np.ndarray:
        """The numbers of some triangles, as a user gave them, checked."""
        rows, count = np.asarray(triangles), len(self.mesh.triangles)
        if rows.size and rows.dtype.kind not in "iu":
            raise TypeError(f"triangles are picked by their numbers, not by {rows.dtype} values")
        if (off := (rows < 0) | (rows >= count)).any():
            raise ValueError(f"triangle {rows[off][0]} is out of range: there are {count}")
        return rows.astype(np.intp)

    def _reference_data(self, triangles: np.ndarray) -> np.ndarray:
        jets = self.vertex_data.take(self.mesh.triangles.take(triangles, axis=0), axis=0)
        edge = self.edge_data.take(self.mesh.triangle_edges.take(triangles, axis=0), axis=0)
        return self.element._conversion.data(self.mesh, triangles, jets, edge)

    def _patch(self, triangles: np.ndarray) -> Patch:
        """The spline on some of its triangles."""
        count = len(self.mesh.triangles)
        if "_all_data" in vars(self) or len(triangles) == count <= KEPT_TRIANGLES:
            data = self._all_data[triangles]
        else:
            data = self._reference_data(triangles)
        return self.element._patch(self.mesh, triangles, data)

    def _inverse_frames(self, triangles: np.ndarray) -> np.ndarray:
        """The x and y axes in each triangle's u, v."""
        vertices = self.mesh.triangles.take(triangles, axis=0)
        return inverse_frame(frame_of(self.mesh.coordinates(self.exact).take(vertices, axis=0)))

    @cached_property
    def _all_data(self) -> np.ndarray:
        return self._reference_data(np.arange(len(self.mesh.triangles)))

    @cached_property
    def _whole(self) -> Patch:
        return self._patch(np.arange(len(self.mesh.triangles)))

    @cached_property
    def _block_patches(self) -> dict[int, Patch]:
        """The patches that calls at single points have needed, by block of triangles."""
        return {}
