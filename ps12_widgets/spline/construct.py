"""The data of a function's interpolant, and of a basis spline."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ..geometry.triangulation import Triangulation
from ..numerics import exact
from ..numerics.arrays import whole_number
from .derivatives import JET_NAMES, directional, jet_column, unit_normals
from .elements.element import Element


def function_data(
    mesh: Triangulation, element: Element, function: Any, is_exact: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Vertex and edge data from a formula, a spline, or a callable of x and y."""

    def jets_at(points: np.ndarray) -> np.ndarray:
        if hasattr(function, "free_symbols") or not callable(function):
            from ..functions.formula_jets import function_jets

            return function_jets(function, mesh, points, data_order(element))
        if is_exact and not getattr(function, "exact", False):
            raise ValueError(
                "exact=True needs a formula or an exact spline; a callable gives only floats"
            )
        if hasattr(function, "jet"):
            return spline_jets(function, points)
        from ..functions.callable_jets import callable_jets

        return callable_jets(function, mesh, points)

    return sampled_data(mesh, element, jets_at, is_exact)


def data_order(element: Element) -> int:
    """The highest order of derivative among an element's data."""
    return max([len(JET_NAMES[element.vertex_size - 1]), *(k for k, _ in element.edge_dofs)])


def spline_jets(spline: Any, points: np.ndarray) -> np.ndarray:
    """A spline's own jets (n, 10) at points (n, 2), all of which its mesh must cover."""
    # Outside its mesh a spline gives its fill value, which must not be taken for data.
    for x, y in points[spline.mesh.locate(*points.astype(float).T)[0] < 0][:1].astype(float):
        raise ValueError(
            f"the spline's mesh does not cover this one: ({x:.10g}, {y:.10g}) is outside. "
            "ps.interpolate(..., domain=...) extends a surface beyond its data"
        )
    jets = spline.jet(*points.T)
    if jets.ndim > 2 or np.iscomplexobj(jets):
        raise ValueError("the function must have one real value at each point: pass a component")
    return jets


def sampled_data(
    mesh: Triangulation,
    element: Element,
    jets_at: Callable[[np.ndarray], np.ndarray],
    is_exact: bool,
) -> tuple[np.ndarray, np.ndarray]:
    """Vertex and edge data from a function that gives jets (n, ·) at points (n, 2).

    A point that no triangle uses gets zeros, as the function need not be defined there.
    """
    points, used = mesh.coordinates(is_exact), mesh._used
    # With the edges side by side in memory, NumPy's inner loops are long.
    start, end = (points.T.take(ends, axis=1).T for ends in mesh.edges.T)
    vectors = end - start
    shares = exact.like([position for _, position in element.edge_dofs], points)
    jets = jets_at(np.vstack([points[used], *(start + share * vectors for share in shares)]))
    vertex_data = exact.zeros((len(points), element.vertex_size), points)
    vertex_data[used] = jets[: len(used), : element.vertex_size]
    edge_data = exact.zeros((len(start), len(shares)), points)
    normals = unit_normals(vectors)
    for dof, (order, _) in enumerate(element.edge_dofs):
        on_edges = jets[len(used) + dof * len(start) :][: len(start)]
        edge_data[:, dof] = directional(on_edges, *[normals] * order)
    return vertex_data, edge_data


def basis_data(
    mesh: Triangulation,
    element: Element,
    vertex: int | None,
    derivative: str | None,
    edge: Any,
    dof: int | None,
    is_exact: bool,
) -> tuple[np.ndarray, np.ndarray]:
    if (vertex is None) == (edge is None):
        raise ValueError("a basis spline belongs to one vertex= or to one edge=; give one of them")
    zero = Fraction(0) if is_exact else 0.0
    vertex_data = np.full((len(mesh.points), element.vertex_size), zero)
    edge_data = np.full((len(mesh.edges), len(element.edge_dofs)), zero)
    if vertex is not None:
        if dof is not None:
            raise ValueError('dof= goes with edge=; at a vertex, name a derivative such as "xy"')
        if whole_number(vertex, "vertex") >= len(mesh.points):
            raise ValueError(
                f"vertex {vertex} is out of range: points are 0 to {len(mesh.points) - 1}"
            )
        if jet_column(derivative) >= element.vertex_size:
            raise ValueError(f"{element._in_messages} has no vertex datum {derivative!r}")
        vertex_data[vertex, jet_column(derivative)] += 1
    else:
        if derivative:
            raise ValueError("derivative= goes with vertex=; on an edge, choose a datum with dof=")
        dof = whole_number(dof or 0, "dof")
        if dof >= len(element.edge_dofs):
            raise ValueError(
                f"dof {dof} is out of range: {element._in_messages} has "
                f"{len(element.edge_dofs)} data on an edge"
            )
        edge_data[mesh.edge_index(edge), dof] += 1
    return vertex_data, edge_data
