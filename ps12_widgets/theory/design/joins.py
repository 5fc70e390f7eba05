"""How smooth the splines of a unisolvent design are, between triangles and inside one.

Any of the design's three edges can meet any other in a mesh, always lower end to lower end. So each
is laid on the segment from (0, 0) to (1, 0) twice, once from above and once from below. The join
is Cʳ if all six triangles give the same derivatives in y up to order r along the segment, from the
data that they share. The apexes and the data are arbitrary numbers. So a jump that is found is
certain, and one that exists is overlooked only by a freak of these numbers.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise, product
from random import Random
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...geometry.plane import left
from ...numerics import exact
from ...scheme.jets import frame_of, inverse_frame, jet_size
from ...spline.elements.description import Description
from ..spaces.elimination import Row
from ..spaces.net import Condition
from ..spaces.space import BezierSpace
from .trial import EDGE_ENDS, Datum, DesignTrial, edge_point, nodal_data

_APEXES = exact.to_exact([(37, 83), (-29, 61), (113, 47), (71, -59), (19, -97), (131, -43)]) / 101
# The two inputs of a trial: one scales the data on the segment, and one all the other data.
_SHARED, _UNSHARED = range(2)


class Join(NamedTuple):
    """The smoothness across edges, and whether the next derivative reads unshared data.

    The smoothness is the degree if the pieces on both sides of an edge are one polynomial.
    """

    smoothness: int
    reads_unshared_data: bool


class _Side:
    """A triangle that has one of the design's edges on the segment."""

    def __init__(
        self, space: BezierSpace, description: Description, edge: int, apex: np.ndarray
    ) -> None:
        corners = np.array([apex] * 3)
        corners[EDGE_ENDS[edge]] = exact.to_exact([(0, 0), (1, 0)])
        axes = inverse_frame(frame_of(corners))
        normals = left(np.array([corners[high] - corners[low] for low, high in EDGE_ENDS])) @ axes
        data = nodal_data(description.vertex_order, description.edge_data, axes, normals)
        jet, own = jet_size(description.vertex_order), len(description.edge_data)
        shared = [jet * corner + k for corner in EDGE_ENDS[edge] for k in range(jet)]
        shared += [3 * jet + own * edge + k for k in range(own)]
        numbers, values = Random(0), {}
        for datum in dict.fromkeys([*shared, *range(len(data))]):
            values[datum] = {
                _SHARED if datum in shared else _UNSHARED: fmpq(numbers.getrandbits(32))
            }
        self.trial = DesignTrial(space, data, [values[datum] for datum in range(len(data))])
        self._edge, self._y = edge, axes[1]

    def trace(self, order: int, position: Fraction) -> Row:
        """Give a derivative in y on the segment, as the parts from shared and from other data."""
        return self.trial.weights(Datum(edge_point(self._edge, position), [self._y] * order))


def join_across_edges(space: BezierSpace, description: Description) -> Join:
    """Find the lowest order of a derivative that can jump between two triangles."""
    sides = [_Side(space, description, k % 3, apex) for k, apex in enumerate(_APEXES)]
    sides = [side for side in sides if side.trial.is_regular]
    # Between two knots, a derivative along the segment is one polynomial on every side.
    on_edges = [(u, v) for u, v in description.points if u * v * (1 - u - v) == 0]
    knots = sorted({v or u for u, v in on_edges})  # as positions from each edge's lower corner
    for order in range(space.degree + 1):
        positions = [
            start + share * (end - start)
            for start, end in pairwise(knots)
            for share in _shares(space.degree - order)
        ]
        traces = [[side.trace(order, position) for position in positions] for side in sides]
        reads_unshared_data = any(_UNSHARED in parts for trace in traces for parts in trace)
        if reads_unshared_data or any(trace != traces[0] for trace in traces):
            return Join(order - 1, reads_unshared_data)
    return Join(space.degree, False)


def smoothness_inside(space: BezierSpace, most: int) -> int:
    """Find how smooth the space is inside the triangle, which can be more than was asked of it."""
    for order in range(space.smoothness + 1, most + 1):
        for (a, b), steps in product(space._net.sides, range(space.degree - order + 1)):
            if space._solved.reduce(space._net.equation(Condition(a, b, order, steps))):
                return order - 1
    return most


def _shares(degree: int) -> list[Fraction]:
    """Enough points between 0 and 1 to tell two polynomials of a degree apart."""
    return [Fraction(k + 1, degree + 2) for k in range(degree + 1)]
