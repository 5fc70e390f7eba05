"""One macro-triangle of a spline: its degrees of freedom, and its control net."""

from typing import Any, NamedTuple

import numpy as np

from ..geometry.plane import doubled_areas
from ..geometry.triangulation import Triangulation
from ..spline.derivatives import JET_NAMES
from ..spline.elements.element import Element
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
