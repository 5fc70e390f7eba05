"""Whether a design's data determine a spline, and on which triangles."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ... import meshes
from ...geometry.plane import dot
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...scheme.jets import frame_of, jet_size
from ...scheme.steps import CORNERS
from ...spline.elements.description import Description
from ...spline.reference import Conversion
from ..spaces.elimination import Row, fraction
from ..spaces.space import BezierSpace
from .joins import Join, join_across_edges, smoothness_inside
from .missed import MissedSpline
from .trial import AXES, MEDIALS, TANGENTS, Datum, DesignTrial, missed_splines, nodal_data, readings

# No side of this triangle is perpendicular to a line that a split is likely to have.
_SCALENE = exact.to_exact([(0, 0), (101, 0), (37, 83)]) / 101


class Outcome(NamedTuple):
    """A trial of the data on one shape of triangle, which is also named in words."""

    shape: str
    corners: np.ndarray
    data: list[Datum]
    trial: DesignTrial


class DesignCheck:
    """Tries a description in exact arithmetic. Each finding is computed when it is first needed.

    Attributes
    ----------
    description : Description
    space : BezierSpace
        The description's space, on the reference triangle.
    count : int
        The number of data.
    """

    def __init__(self, description: Description, corners: np.ndarray | None) -> None:
        self.description, self._corners = description, corners
        self.space = BezierSpace(
            Triangulation(exact.to_exact(description.points), description.faces),
            description.degree,
            description.smoothness,
            at_vertices=dict(description.at_vertices),
            across_edges=dict(description.across_edges),
            conditions=description.conditions,
        )
        self.count = 3 * (jet_size(description.vertex_order) + len(description.edge_data))

    @property
    def is_unisolvent(self) -> bool:
        return not self.two_valued and self.outcome.trial.is_regular

    @cached_property
    def two_valued(self) -> list[int]:
        """Number the data that differ from face to face, as the space is not smooth enough."""
        net, solved = self.space._net, self.space._solved
        found = (map(solved.reduce, readings(net, d)) for d in self._data(_normals(_SCALENE)))
        return [k for k, (first, *rest) in enumerate(found) if any(r != first for r in rest)]

    @cached_property
    def outcome(self) -> Outcome:
        """The outcome on the first triangle on which the data fail, if there is one."""
        usual = self._equilateral
        if usual.trial.is_regular and not self.two_valued and self.holds_on_every_triangle:
            return usual
        return next((tried for tried in self._outcomes() if not tried.trial.is_regular), usual)

    @property
    def holds_on_every_triangle(self) -> bool:
        """Whether a design that passed is proved to be unisolvent on all triangles.

        On an equilateral triangle the data are the reference data. On any other, the reference data
        follow from the data one by one, unless they depend on each other in a circle.
        """
        return not self.conversion.is_circular

    @cached_property
    def join(self) -> Join:
        return join_across_edges(self.space, self.description)

    @cached_property
    def smoothness(self) -> int:
        """The smoothness on a whole mesh, which the inside of a triangle can limit too."""
        return smoothness_inside(self.space, self.join.smoothness)

    @cached_property
    def missed_basis(self) -> list[Row]:
        return [] if self.is_unisolvent else missed_splines(self.space, self.outcome.data)

    @cached_property
    def missed(self) -> MissedSpline | None:
        if not self.missed_basis:
            return None
        coefficients = min(self.missed_basis, key=len)
        largest = max(coefficients.values(), key=abs)
        scaled = np.full(self.space._net.size, exact.ZERO)
        scaled[list(coefficients)] = [fraction(value / largest) for value in coefficients.values()]
        corners, reference = self.outcome.corners, self.space.mesh
        points = exact.tidy(corners[0] + exact.matmul(reference.exact_points, frame_of(corners)))
        mesh = Triangulation(points, reference.triangles)
        return MissedSpline(mesh, self.space.degree, scaled, self.space._net.numbers)

    @cached_property
    def conversion(self) -> Conversion:
        description = self.description

        def unit_jets(point: np.ndarray, order: int) -> np.ndarray:
            jet = [Datum(point, AXES[[0] * (order - j) + [1] * j]) for j in range(order + 1)]
            return self._dense([self._equilateral.trial.weights(datum) for datum in jet])

        return Conversion(description.vertex_order, description.edge_data, unit_jets, True)

    def nodal_basis(self) -> np.ndarray:
        """Give the B-coefficients (data, faces, ·) of the splines with one reference datum 1."""
        net, trial = self.space._net, self._equilateral.trial
        return self._dense([trial.coefficient(k) for k in range(net.size)])[:, net.numbers]

    @cached_property
    def _equilateral(self) -> Outcome:
        """The normals of an equilateral triangle are its medial vectors, up to their length."""
        hexagon, data = meshes.hexagon(), self._data(MEDIALS)
        corners = hexagon.exact_points[hexagon.triangles[0]]
        return Outcome("an equilateral triangle", corners, data, DesignTrial(self.space, data))

    def _outcomes(self) -> Iterator[Outcome]:
        """Try the user's triangle if its normals are rational, and then the usual shapes."""
        own = self._corners
        if own is not None and all(type(number) is Fraction for number in _normals(own).flat):
            yield self._try("the triangle that you gave", own)
        yield self._equilateral
        if not self.two_valued:
            for turn in range(3):
                yield self._try("a right isosceles triangle", np.roll(CORNERS, turn, axis=0))

    def _try(self, shape: str, corners: np.ndarray) -> Outcome:
        data = self._data(_normals(corners))
        return Outcome(shape, corners, data, DesignTrial(self.space, data))

    def _data(self, normals: np.ndarray) -> list[Datum]:
        return nodal_data(self.description.vertex_order, self.description.edge_data, AXES, normals)

    def _dense(self, rows: list[Row]) -> np.ndarray:
        """Weights on the data as a table of Fractions, with a column for each of the rows."""
        table = np.full((self.count, len(rows)), exact.ZERO)
        for column, row in enumerate(rows):
            table[list(row), column] = [fraction(weight) for weight in row.values()]
        return table


def _normals(corners: np.ndarray) -> np.ndarray:
    """The normals m − β t of a triangle's edges, in its coordinates u and v."""
    t, m = (exact.matmul(vectors, frame_of(corners)) for vectors in (TANGENTS, MEDIALS))
    beta = exact.tidy(dot(m, t) * exact.inverse(dot(t, t)))
    return exact.tidy(MEDIALS - beta[:, None] * TANGENTS)
