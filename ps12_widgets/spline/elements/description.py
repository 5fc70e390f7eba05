"""What describes an element: a spline space on one split triangle, and the data that it takes."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ...geometry.splits import FACES_12, SPLIT_POINTS
from ..reference import EdgeDofs


class Description(NamedTuple):
    """All that defines a designed element, as plain data.

    Attributes
    ----------
    points : tuple of (u, v)
        The split's vertices in the reference triangle. Its corners (0, 0), (1, 0) and (0, 1) stand
        for a mesh triangle's vertices, from the lowest-numbered to the highest.
    faces : tuple of (int, int, int)
        The split's triangles.
    degree, smoothness, at_vertices, across_edges, conditions
        The arguments of ``BezierSpace``, with each dict written as its items.
    vertex_order, edge_data
        The arguments of ``design_element``.
    """

    points: tuple[tuple[Fraction, ...], ...]
    faces: tuple[tuple[int, ...], ...]
    degree: int
    smoothness: int
    vertex_order: int
    edge_data: EdgeDofs = ()
    at_vertices: tuple[tuple[int, int], ...] = ()
    across_edges: tuple[tuple[tuple[int, int], int], ...] = ()
    conditions: tuple[tuple[int, int, int, int], ...] = ()

    @property
    def highest_order(self) -> int:
        """The highest order of a derivative among the data."""
        return max([self.vertex_order, *(order for order, _ in self.edge_data)])


# The paper's points v1 to v10: three corners, three midpoints, three more, and the barycentre.
_V = tuple(point[1:] for point in SPLIT_POINTS)
_MEDIANS = ((0, 6), (1, 7), (2, 8), *((point, 9) for point in range(3, 9)))
_HALF = Fraction(1, 2)

# Schumaker and Sorokina's element, reconstructed from the paper's description and its Figure 2.
# docs/elements.md says what was chosen.
QUINTIC_42 = Description(
    points=_V,
    faces=FACES_12,
    degree=5,
    smoothness=2,
    at_vertices=tuple((point, 3) for point in range(6)),
    across_edges=tuple((edge, 3) for edge in _MEDIANS),
    vertex_order=3,
    edge_data=((1, _HALF), (2, Fraction(2, 5)), (2, Fraction(3, 5)), (3, _HALF)),
)
CLOUGH_TOCHER = Description(
    points=(*_V[:3], _V[9]),
    faces=((0, 1, 3), (1, 2, 3), (2, 0, 3)),
    degree=3,
    smoothness=1,
    vertex_order=1,
    edge_data=((1, _HALF),),
)
ARGYRIS = Description(
    _V[:3], ((0, 1, 2),), degree=5, smoothness=1, vertex_order=2, edge_data=((1, _HALF),)
)
