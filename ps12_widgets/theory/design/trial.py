"""A design's data on one shape of triangle, solved exactly.

All work is on the reference triangle. The space is the same there for every triangle, and only
the directions of the derivatives depend on the shape.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from ...geometry.topology import HEAD, TAIL
from ...scheme.jets import exponents, frame_of
from ...scheme.steps import CORNERS, edge_frame
from ...spline.reference import EdgeDofs
from ..spaces.elimination import Elimination, Row
from ..spaces.net import BezierNet
from ..spaces.space import BezierSpace

# The two corners of the edge opposite each corner, the lower first.
EDGE_ENDS = [sorted(ends) for ends in zip(TAIL, HEAD, strict=True)]
AXES = frame_of(CORNERS)
TANGENTS, MEDIALS = np.array([edge_frame(edge) for edge in range(3)]).swapaxes(0, 1)


class Datum(NamedTuple):
    """A derivative at a point (u, v), once along each of some vectors."""

    point: Any
    directions: Any


def edge_point(edge: int, position: Fraction) -> np.ndarray:
    """Locate a position that is counted from the edge's lower corner."""
    low, high = CORNERS[EDGE_ENDS[edge]]
    return low + position * (high - low)


def nodal_data(
    vertex_order: int, edge_data: EdgeDofs, axes: np.ndarray = AXES, normals: np.ndarray = MEDIALS
) -> list[Datum]:
    """List the jets along two axes at the corners, then each edge's data along its normal."""
    at_corners = [
        Datum(corner, [axes[0]] * i + [axes[1]] * j)
        for corner in CORNERS
        for i, j in exponents(vertex_order)
    ]
    return at_corners + [
        Datum(edge_point(edge, position), [normals[edge]] * order)
        for edge in range(3)
        for order, position in edge_data
    ]


def readings(net: BezierNet, datum: Datum) -> Iterator[Row]:
    """Read a datum in each face that holds its point, as weights on the B-coefficients."""
    return (net.derivative(face, *datum) for face in net.triangles_at(datum.point))


def reading(net: BezierNet, datum: Datum) -> Row:
    """Read a datum in the lowest-numbered face that holds its point."""
    return next(readings(net, datum))


def missed_splines(space: BezierSpace, data: Sequence[Datum]) -> list[Row]:
    """Give the B-coefficients of a basis of the splines whose data are zero in every face."""
    zeros = [row for datum in data for row in readings(space._net, datum)]
    solved = Elimination(space._all_equations + zeros)
    return [solved.solution(free) for free in solved.free(space._net.size)]


class DesignTrial:
    """The equations that say that a spline of the space has some data.

    The values of the data are combinations of some *inputs*, which are numbered from 0. By default
    each datum is an input of its own. Where a datum has several values, that in the lowest-numbered
    face is taken.

    Attributes
    ----------
    rank : int
        How many of the inputs can be chosen freely.
    is_regular : bool
        Whether the equations have exactly one solution for any inputs.
    """

    def __init__(
        self, space: BezierSpace, data: Sequence[Datum], values: Sequence[Row] | None = None
    ) -> None:
        self._net, size = space._net, space._net.size
        values = values or [{number: fmpq(1)} for number in range(len(data))]
        # The inputs are further unknowns, after the B-coefficients.
        inputs = {size + number for value in values for number in value}
        equations = [
            reading(self._net, datum) | {size + number: -weight for number, weight in value.items()}
            for datum, value in zip(data, values, strict=True)
        ]
        self._solved = Elimination(space._all_equations + equations)
        for unknown in sorted(inputs):
            self._solved.make_free(unknown, keep_free=inputs)
        self.rank = len(inputs - self._solved.rows.keys())
        self.is_regular = self.rank == len(inputs) and not self._solved.free(size)

    def weights(self, datum: Datum) -> Row:
        """Give the weight of each input in another derivative. The trial must be regular."""
        return self._on_inputs(reading(self._net, datum))

    def coefficient(self, number: int) -> Row:
        """Give the weight of each input in a B-coefficient. The trial must be regular."""
        return self._on_inputs({number: fmpq(1)})

    def _on_inputs(self, row: Row) -> Row:
        reduced = self._solved.reduce(row)
        return {unknown - self._net.size: weight for unknown, weight in reduced.items()}
