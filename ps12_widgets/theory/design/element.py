"""``design_element``: from a user's space and data to a checked element."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from math import comb
from numbers import Real
from typing import Any

import numpy as np

from ...numerics import exact
from ...numerics.arrays import Number
from ...spline.elements.description import Description
from ...spline.elements.designed import DesignedElement
from .._limits import bounded
from ..spaces.elimination import fraction
from ..spaces.space import MAX_DEGREE, BezierSpace
from ..spaces.vertices import doubled_area

# The check's time grows with the number of B-coefficients and with the length of the fractions.
MAX_COEFFICIENTS = 1_500
MAX_EDGE_DATA = 30
MAX_DIGITS = 40  # enough for a split point and corners that are given as floats


def design_element(
    space: BezierSpace, vertex_order: int, edge_data: Iterable[tuple[int, Number]] = ()
) -> DesignedElement:
    """Check whether some data determine the splines on a split triangle, and make that element.

    Print the result for a report. A design that passes works as ``element=`` wherever a name does,
    if none of its data has an order above 3. All checks are in exact arithmetic.

    Parameters
    ----------
    space : BezierSpace
        The splines on one triangle, which may be split in any way. Each triangle of a mesh gets an
        affine copy of that split, with the corners matched in the order of their vertex numbers.
    vertex_order : int
        The data at each corner are the value and all derivatives up to this order.
    edge_data : list of (order, position), optional
        The data on each edge. Each is a derivative along the edge's normal, where order 0 is the
        value. Positions run from 0 at the edge's lower-numbered vertex to 1 at the other.

    Returns
    -------
    DesignedElement
        Its ``is_unisolvent``, ``smoothness`` and ``reproduces`` hold the findings. If the data do
        not determine a spline, ``missed`` is a spline that is not zero although all its data are.

    Examples
    --------
    Clough and Tocher's element, which is cubic on three pieces:

    >>> import ps12_widgets as ps
    >>> cubics = ps.BezierSpace(ps.meshes.triangle().split(3), degree=3, smoothness=1)
    >>> element = ps.design_element(cubics, vertex_order=1, edge_data=[(1, 0.5)])
    >>> element.is_unisolvent, element.smoothness, element.reproduces
    (True, 1, 3)
    >>> ps.Spline.from_function(ps.meshes.square(2), "x^2 y", element=element)
    Spline(designed C¹ cubic, 3-split; 9 vertices, 8 triangles; float)
    """
    if not isinstance(space, BezierSpace):
        raise TypeError(f"space must be a ps.BezierSpace, not {type(space).__name__}")
    check_design_size(len(space.mesh.triangles), space.degree)
    if space.degree < 1:
        raise ValueError("an element needs pieces of degree 1 or more")
    corners = _corners(space)
    # Points that no triangle uses are left out.
    numbers = {vertex: number for number, vertex in enumerate(space.mesh._used.tolist())}
    a, b, c = (space._net.points[corner] for corner in corners)
    points = tuple(
        tuple(fraction(part / doubled_area(a, b, c)) for part in parts)
        for point in (space._net.points[vertex] for vertex in numbers)
        for parts in [(doubled_area(a, point, c), doubled_area(a, b, point))]
    )
    description = Description(
        points=points,
        faces=tuple(tuple(numbers[v] for v in face) for face in space.mesh.triangles.tolist()),
        degree=space.degree,
        smoothness=min(space.smoothness, space.degree),
        vertex_order=bounded(vertex_order, "vertex_order", most=MAX_DEGREE),
        edge_data=_edge_data(edge_data),
        at_vertices=tuple(sorted((numbers[v], r) for v, r in space.at_vertices.items())),
        across_edges=tuple(
            ((numbers[v], numbers[w]), r) for (v, w), r in sorted(space.across_edges.items())
        ),
        conditions=tuple((numbers[v], numbers[w], r, k) for v, w, r, k in space.conditions),
    )
    fractions = [*chain(*points), *(position for _, position in description.edge_data)]
    if max(number.denominator for number in fractions) >= 10**MAX_DIGITS:
        raise ValueError(
            "the design is too large: the places of its split points and data in the triangle are "
            f"fractions of more than {MAX_DIGITS} digits. Give them as simple Fractions"
        )
    return DesignedElement(description, space.mesh.exact_points[corners])


def check_design_size(faces: int, degree: int) -> None:
    """Refuse a design whose check would take too long."""
    if (count := faces * comb(degree + 2, 2)) > MAX_COEFFICIENTS:
        raise ValueError(
            f"the design is too large: {faces:,} pieces of degree {degree} have {count:,} "
            f"B-coefficients, and the limit is {MAX_COEFFICIENTS:,}"
        )


def _corners(space: BezierSpace) -> list[int]:
    """Find the three corners of the triangle that the space's mesh fills, in rising order."""
    mesh, points = space.mesh, space._net.points
    rim = mesh.edges[mesh.edge_triangles[:, 1] < 0]
    corners = []
    for vertex in np.unique(rim).tolist():
        ends = [points[end] for end in rim[(rim == vertex).any(axis=1)].sum(axis=1) - vertex]
        if len(ends) > 2 or not _is_between(points[vertex], *ends):
            corners.append(vertex)
    if len(corners) != 3:
        raise ValueError(
            f"an element needs a space on one triangle, but this mesh has {len(corners)} corners. "
            "Split a single triangle, as in ps.meshes.triangle().split(12). If you place points "
            "on its sides yourself, give them as Fractions, so that they are exactly on them"
        )
    return corners


def _is_between(point: Any, start: Any, end: Any) -> bool:
    return not doubled_area(point, start, end) and min(start, end) < point < max(start, end)


def _edge_data(edge_data: Iterable[tuple[int, Number]]) -> tuple[tuple[int, Fraction], ...]:
    form = "edge_data must be a list of pairs (order, position), such as [(1, 0.5)]"
    try:
        pairs = [(order, position) for order, position in edge_data]
    except (TypeError, ValueError):
        raise TypeError(f"{form}, not {edge_data!r}") from None
    bounded(len(pairs), "the count of edge_data", most=MAX_EDGE_DATA)
    return tuple(
        (bounded(order, "an edge datum's order", most=MAX_DEGREE), _position(position))
        for order, position in pairs
    )


def _position(given: Any) -> Fraction:
    """Read a position on an edge. A float stands for the simple fraction that it rounds."""
    if not isinstance(given, Real) or given <= 0 or not given < 1:
        raise ValueError(
            f"a position on an edge is a fraction or a float between 0 and 1, not {given!r}. "
            "The data at the two ends are set by vertex_order"
        )
    position = exact.exact_number(given)
    simple = position.limit_denominator(1000)
    return simple if isinstance(given, float) and float(simple) == given else position
