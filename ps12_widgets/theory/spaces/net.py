"""The B-coefficients of a piecewise polynomial on a mesh, and linear combinations of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from math import perm
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from ...geometry.triangulation import Triangulation
from ...numerics.arrays import frozen
from ...numerics.linear_forms import multiply_out
from ..bernstein import indices
from .elimination import Row, rational
from .vertices import Point, doubled_area, rational_points

Index = tuple[int, int, int]


class Condition(NamedTuple):
    """The smoothness condition of some order across the edge (a, b), some steps along it from a."""

    a: int
    b: int
    order: int
    steps: int


class BezierNet:
    """Numbers the B-coefficients of the pieces of one degree on a mesh.

    If they are `shared`, the triangles that meet at a domain point have one coefficient there,
    which makes the pieces continuous. The vertices then come first, next the points inside edges,
    and last those inside triangles. Otherwise the coefficients run triangle by triangle.

    Attributes
    ----------
    points : list
        The vertices as pairs of `flint.fmpq`; see `rational_points`.
    numbers : (T, N) array
        The number of each triangle's coefficients, in the order of `bernstein.indices`.
    size : int
        How many coefficients there are.
    sides : dict
        The two triangles of each interior edge (lower vertex, higher vertex), the lower first.
    """

    def __init__(self, mesh: Triangulation, degree: int, shared: bool = True) -> None:
        self.mesh, self.degree, self.shared = mesh, degree, shared
        self.points = rational_points(mesh)
        self.triangles: list[list[int]] = mesh.triangles.tolist()
        self.indices = indices(degree)
        edges, sides = (t[mesh.interior_edges].tolist() for t in (mesh.edges, mesh.edge_triangles))
        self.sides = {(a, b): tuple(pair) for (a, b), pair in zip(edges, sides, strict=True)}
        # A domain point is named by its nonzero powers at the vertices, whatever triangle it is in.
        names = [
            tuple(sorted((v, -n) for v, n in zip(corners, index, strict=True) if n))
            for corners in self.triangles
            for index in self.indices
        ]
        if shared:
            ranked = sorted(set(names), key=lambda name: (len(name), [v for v, _ in name], name))
            number = {name: n for n, name in enumerate(ranked)}
        numbers = [number[name] for name in names] if shared else range(len(names))
        self.numbers = frozen(np.reshape(numbers, (len(self.triangles), -1)))
        self.size = int(self.numbers.max()) + 1
        self._tables = [dict(zip(self.indices, row, strict=True)) for row in self.numbers.tolist()]
        self._extrapolations: dict[tuple[int, tuple[int, ...]], dict[Index, fmpq]] = {}

    def moved(self, points: list[Point]) -> BezierNet:
        """Give the same net with its vertices at other places."""
        twin = copy(self)
        twin.points, twin._extrapolations = points, {}
        return twin

    @cached_property
    def domain_points(self) -> np.ndarray:
        """The place (size, 2) of each coefficient, in floats."""
        weights = np.array(self.indices) / self.degree if self.degree else np.full((1, 3), 1 / 3)
        places = np.empty((self.size, 2))
        places[self.numbers] = weights @ self.mesh.points[self.mesh.triangles]
        return frozen(places)

    def number(self, triangle: int, powers: Mapping[int, int]) -> int:
        """Find a triangle's coefficient from its powers at the vertices; those not given are 0."""
        i, j, k = (powers.get(vertex, 0) for vertex in self.triangles[triangle])
        return self._tables[triangle][i, j, k]

    def ring(self, vertex: int, radius: int) -> list[int]:
        """List the domain points that are `radius` steps from a vertex."""
        triangles, corners = np.nonzero(self.mesh.triangles == vertex)
        on_ring = np.array(self.indices).T[corners] == self.degree - radius
        return np.unique(self.numbers[triangles][on_ring]).tolist()

    def disc(self, vertex: int, radius: int) -> list[int]:
        """List the domain points up to `radius` steps from a vertex, ring by ring."""
        return [point for steps in range(radius + 1) for point in self.ring(vertex, steps)]

    def barycentric(self, triangle: int, point: Sequence[Any]) -> tuple[fmpq, ...]:
        """Give the barycentric coordinates in a triangle of a rational point (x, y)."""
        p, q, r = (self.points[vertex] for vertex in self.triangles[triangle])
        at, area = (rational(point[0]), rational(point[1])), doubled_area(p, q, r)
        return tuple(doubled_area(at, *side) / area for side in ((q, r), (r, p), (p, q)))

    def triangles_at(self, point: Sequence[Any]) -> list[int]:
        """List the triangles that hold a rational point, on their edges or inside."""
        return [t for t in range(len(self.triangles)) if min(self.barycentric(t, point)) >= 0]

    def derivative(
        self, triangle: int, point: Sequence[Any], directions: Sequence[Sequence[Any]] = ()
    ) -> Row:
        """Give one piece's derivative at a point (x, y), once along each of some vectors (x, y)."""
        if len(directions) > self.degree:
            return {}
        origin = self.barycentric(triangle, (0, 0))
        factors = [
            tuple(p - q for p, q in zip(self.barycentric(triangle, vector), origin, strict=True))
            for vector in directions
        ]
        factors += [self.barycentric(triangle, point)] * (self.degree - len(directions))
        scale, table = perm(self.degree, len(directions)), self._tables[triangle]
        weights = multiply_out(factors, fmpq(1))
        return {table[index]: scale * weight for index, weight in weights.items()}

    def equation(self, condition: Condition) -> Row:
        """Give a smoothness condition. The coefficient in the edge's second triangle comes last."""
        a, b, order, steps = condition
        first, second = self.sides[min(a, b), max(a, b)]
        apex = sum(self.triangles[second]) - a - b
        return self.match(first, second, {apex: order, b: steps, a: self.degree - order - steps})

    def match(self, first: int, second: int, powers: Mapping[int, int]) -> Row:
        """Equate one coefficient of the second piece with that of the first piece, continued.

        This is the first piece's blossom at the second triangle's vertices, each taken as often
        as its power, less the coefficient with those powers.
        """
        corners, table = self.triangles[first], self._tables[first]
        beyond = tuple(v for v, n in powers.items() if v not in corners for _ in range(n))
        if (first, beyond) not in self._extrapolations:
            factors = [self.barycentric(first, self.points[vertex]) for vertex in beyond]
            self._extrapolations[first, beyond] = multiply_out(factors, fmpq(1))
        p, q, r = (powers.get(vertex, 0) for vertex in corners)
        weights = self._extrapolations[first, beyond]
        row = {table[p + i, q + j, r + k]: weight for (i, j, k), weight in weights.items()}
        target = self.number(second, powers)
        return {} if target in row else row | {target: fmpq(-1)}
