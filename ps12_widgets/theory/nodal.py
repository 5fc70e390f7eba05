"""One macro-triangle of a spline: its degrees of freedom, Bézier net and control points."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.plane import doubled_areas
from ..geometry.triangulation import Triangulation
from ..spline.derivatives import JET_NAMES
from ..spline.elements.element import Element
from ..spline.simplex import control_points
from ..spline.spline import Spline
from . import bernstein


class Freedom(NamedTuple):
    """A degree of freedom, as one triangle sees it.

    Attributes
    ----------
    derivative : str
        Along x and y at a corner, along the normal n on an edge.
    carrier : (3,) array
        The barycentric point where it is taken.
    datum : dict
        The arguments with which ``Spline.basis`` gives its basis function.
    inward : bool
        On an edge, whether n points into the triangle.
    """

    derivative: str
    carrier: np.ndarray
    datum: dict[str, Any]
    inward: bool = False


def freedoms(mesh: Triangulation, triangle: int, element: Element) -> list[Freedom]:
    """List those of the corners v₁, v₂, v₃, and then of the edges v₁v₂, v₂v₃, v₃v₁."""
    if not 0 <= triangle < len(mesh.triangles):
        raise ValueError(f"triangle {triangle} is out of range: there are {len(mesh.triangles)}")
    vertices, corners = mesh.triangles[triangle].tolist(), np.eye(3)
    found = [
        Freedom(name, corner, {"vertex": vertex, "derivative": name})
        for vertex, corner in zip(vertices, corners, strict=True)
        for name in JET_NAMES[: element.vertex_size]
    ]
    anticlockwise = doubled_areas(mesh.points[mesh.triangles[[triangle]]])[0] > 0
    for start in range(3):
        low, high = sorted((start, (start + 1) % 3), key=vertices.__getitem__)
        for dof, (order, share) in enumerate(element.edge_dofs):
            carrier = corners[low] + float(share) * (corners[high] - corners[low])
            datum = {"edge": (vertices[low], vertices[high]), "dof": dof}
            found.append(Freedom("n" * order, carrier, datum, (low == start) == anticlockwise))
    return found


def bezier_form(spline: Spline, triangle: int) -> tuple[np.ndarray, np.ndarray]:
    """Give one triangle's barycentric faces (F, 3, 3) and their B-coefficients (F, ·)."""
    (faces,), (coefficients,) = spline._patch(spline._rows([triangle])).b_coefficients()
    return faces, coefficients


def net_cells(degree: int) -> np.ndarray:
    """Number the corners of the upright cells of a face's net; these hold all of its lines."""
    place = bernstein.indices(degree).index
    return np.array(
        [
            [place((i + 1, j, k)), place((i, j + 1, k)), place((i, j, k + 1))]
            for i, j, k in bernstein.indices(degree - 1)
        ]
    )


def control_net(spline: Spline, triangle: int) -> np.ndarray:
    """Give the cells (N, 3, 3) of a triangle's control net: domain points raised to their c_ijk."""
    faces, coefficients = bezier_form(spline.to_float(), triangle)
    degree, corners = spline.element.degree, spline.mesh.points[spline.mesh.triangles[triangle]]
    places = np.array(bernstein.indices(degree)) / degree @ faces @ corners
    return np.dstack([places, coefficients])[:, net_cells(degree)].reshape(-1, 3, 3)


class ControlledTriangle:
    """Makes splines from the heights of one triangle's control points.

    The heights fix the data at the triangle's corners and on its edges. All other data are zero,
    so the neighbouring triangles follow just as far as smoothness requires.

    Attributes
    ----------
    alone : Triangulation
        The triangle as a mesh of its own, with its vertices and edges in the same order.
    places : (n, 2) array
        The x and y of the control points.
    """

    def __init__(self, mesh: Triangulation, triangle: int, element: Element) -> None:
        self._mesh, self._element = mesh, element
        self._vertices, corners = np.unique(mesh.triangles[triangle], return_inverse=True)
        self._edges = np.sort(mesh.triangle_edges[triangle])
        self.alone = Triangulation(mesh.points[self._vertices], [corners])
        units = np.eye(3 * (element.vertex_size + len(element.edge_dofs)))
        points = np.array([control_points(self._with_data(unit))[0] for unit in units])
        self.places = points[0, :, :2]
        self._to_data = np.linalg.inv(points[..., 2].T)

    def _with_data(self, data: np.ndarray) -> Spline:
        at_vertices, on_edges = np.split(data, [3 * self._element.vertex_size])
        tables = at_vertices.reshape(3, -1), on_edges.reshape(3, -1)
        return Spline(self.alone, *tables, element=self._element)

    def spline_alone(self, heights: ArrayLike) -> Spline:
        """Give the spline with these control heights, on the triangle alone."""
        return self._with_data(self._to_data @ np.asarray(heights, float))

    def spline(self, heights: ArrayLike) -> Spline:
        """Give the spline with these control heights, on the whole mesh."""
        own = self.spline_alone(heights)
        vertex_data = np.zeros((len(self._mesh.points), own.vertex_data.shape[1]))
        edge_data = np.zeros((len(self._mesh.edges), own.edge_data.shape[1]))
        vertex_data[self._vertices], edge_data[self._edges] = own.vertex_data, own.edge_data
        return Spline(self._mesh, vertex_data, edge_data, element=self._element)
