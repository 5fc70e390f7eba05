"""Linear equations in the B-coefficients of a piecewise polynomial on one split triangle.

The unknowns run face by face, and within a face in the order of `bernstein.indices`. Points and
directions are triples against the corners A, B, C, so nothing depends on the triangle's shape.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import flint

from ..geometry import meshes
from ..geometry.splits import FACES_6, FACES_12, SPLIT_POINTS
from ..geometry.triangulation import Triangulation
from ..numerics.arrays import whole_number
from . import bernstein
from ._limits import bounded

Row = dict[int, Any]
"""One equation: the rational weight of each unknown in it."""
Triple = tuple[Fraction, ...]

MAX_DEGREE = 14
"""The highest degree whose systems are solved."""


def site_point(site: str) -> Triple:
    """Locate a corner "A", a midpoint "AB", or the quarterpoint "AAB" beside A."""
    share = (Fraction(0), Fraction(1, 4), Fraction(3, 4))
    counts = [site.count(corner) for corner in "ABC"]
    return tuple(share[n] if len(site) == 3 else Fraction(n, len(site)) for n in counts)


def site_edge(site: str) -> str:
    """Name the edge, "AB", "BC" or "CA", whose t and m a rule uses at a site: AB at a corner."""
    return next(e for e in ("AB", "BC", "CA") if len(site) == 1 or set(site) == set(e))


def edge_vectors(edge: str) -> dict[str, Triple]:
    """Give the tangential vector t and the medial vector m of an edge such as "AB"."""
    start, end = (site_point(corner) for corner in edge)
    return {
        "t": tuple(q - p for p, q in zip(start, end, strict=True)),
        "m": tuple(p or Fraction(-1) for p in site_point(edge)),
    }


def derivative_names(order: int) -> list[str]:
    """List the derivatives along t and m up to an order: "", "t", "m", "tt", "tm", …"""
    return ["t" * (n - j) + "m" * j for n in range(order + 1) for j in range(n + 1)]


def split_triangle(split: Any) -> Triangulation:
    """Give the 12-split or the 6-split of the triangle with A, B, C at (0, 0), (1, 0), (0, 1)."""
    if whole_number(split, "split") not in (6, 12):
        raise ValueError(f"split must be 12 or 6, or a mesh, not {split}")
    return meshes.triangle().split(split)


class Piecewise:
    """All piecewise polynomials of one degree on the 12-split or the 6-split, joined or not."""

    def __init__(self, split: int, degree: int) -> None:
        if whole_number(split, "split") not in (6, 12):
            raise ValueError(f"split must be 12 or 6, not {split}")
        self.degree = bounded(degree, "degree", most=MAX_DEGREE)
        self.faces = [tuple(map(int, face)) for face in (FACES_12 if split == 12 else FACES_6)]
        self._places = {index: n for n, index in enumerate(bernstein.indices(degree))}
        self.size = len(self.faces) * len(self._places)
        self.edges = {
            (min(shared), max(shared)): (first, second)
            for first, second in combinations(range(len(self.faces)), 2)
            if len(shared := set(self.faces[first]) & set(self.faces[second])) == 2
        }

    def unknown(self, face: int, powers: dict[int, int]) -> int:
        """Number a face's B-coefficient, given its index at each of the face's split points."""
        i, j, k = (powers[vertex] for vertex in self.faces[face])
        return face * len(self._places) + self._places[i, j, k]

    def powers(self, unknown: int) -> tuple[int, dict[int, int]]:
        """Undo `unknown`: give the face, and the index at each of its split points."""
        face, place = divmod(unknown, len(self._places))
        return face, dict(zip(self.faces[face], list(self._places)[place], strict=True))

    def domain_point(self, unknown: int) -> Triple:
        """Locate the domain point of an unknown."""
        terms = self.powers(unknown)[1].items()
        return tuple(
            Fraction(sum(n * SPLIT_POINTS[vertex][axis] for vertex, n in terms), self.degree)
            for axis in range(3)
        )

    def condition(self, edge: tuple[int, int], order: int, position: int) -> Row:
        """Give one smoothness condition across an interior edge, `position` steps from its start.

        The coefficient in the edge's second face has weight −1.
        """
        first, second = self.edges[min(edge), max(edge)]
        v3, v2 = edge
        (v1,), (apex,) = (set(self.faces[face]) - set(edge) for face in (first, second))
        b = bernstein.barycentric(_plane((v1, v2, v3)), SPLIT_POINTS[apex][1:])
        stencil = bernstein.smoothness_condition(b, self.degree, order, position)
        row = {self.unknown(first, {v1: i, v2: j, v3: k}): w for (i, j, k), w in stencil.items()}
        rest = self.degree - order - position
        return row | {self.unknown(second, {apex: order, v2: position, v3: rest}): -1}

    def smoothness(self, order: int) -> list[Row]:
        """List all the conditions for the pieces to join with a given smoothness."""
        return [
            self.condition(edge, n, position)
            for edge in self.edges
            for n in range(min(order, self.degree) + 1)
            for position in range(self.degree - n + 1)
        ]

    def functional(self, point: Triple, directions: Sequence[Triple]) -> Row:
        """Give a derivative at a point, taken in the first face that holds the point."""
        for number, face in enumerate(self.faces):
            corners = _plane(face)
            b = bernstein.barycentric(corners, point[1:])
            if min(b) >= 0:
                along = [bernstein.directional(corners, u[1:]) for u in directions]
                row = bernstein.weights(self.degree, b, *along)
                return dict(enumerate(row, number * len(row)))
        raise ValueError(f"the point {point} is outside the triangle")

    def datum(self, derivative: str, site: str) -> Row:
        """Give the functional that a rule writes as f with this derivative and site."""
        vectors = edge_vectors(site_edge(site))
        return self.functional(site_point(site), [vectors[letter] for letter in derivative])


def matrix(rows: Sequence[Row], width: int) -> flint.fmpq_mat:
    """Stack equations into an exact matrix."""
    result = flint.fmpq_mat(len(rows), width)
    for i, row in enumerate(rows):
        for j, weight in row.items():
            result[i, j] = flint.fmpq(weight.numerator, weight.denominator)
    return result


def rank(rows: Sequence[Row], width: int) -> int:
    """Count the independent equations, exactly."""
    return int(matrix(rows, width).rref()[1])


def _plane(face: Sequence[int]) -> list[Triple]:
    """Place split points in the plane, with A, B, C at (0, 0), (1, 0), (0, 1)."""
    return [tuple(SPLIT_POINTS[vertex][1:]) for vertex in face]
