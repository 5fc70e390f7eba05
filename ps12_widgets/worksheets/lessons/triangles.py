"""The key to worksheet 1: triangles, splits and Bernstein forms."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np
from sympy import Rational

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers


def _coordinates(v1: Any, v2: Any, v3: Any, p: Any) -> tuple[Any, ...]:
    return ps.bernstein.barycentric((v1, v2, v3), p)


def _areas(v1: Any, v2: Any, v3: Any, p: Any) -> np.ndarray:
    """The signed areas of the three triangles that p cuts off."""
    (a, b), (c, d) = np.subtract([(v2, v3, v1), (v3, v1, v2)], p).transpose(0, 2, 1)
    return (a * d - b * c) / 2


def point_in_a_triangle(draw: Draw) -> Exact:
    v1, v2, v3 = draw.triangle()
    inside = [p for p in np.ndindex(7, 7) if _areas(v1, v2, v3, p).min() > 0]
    p = draw.choice(inside)
    b1, b2, b3 = _coordinates(v1, v2, v3, p)
    areas = [Rational(area) for area in _areas(v1, v2, v3, p)]
    return Exact(
        (b1, b2, b3),
        given={"v1": v1, "v2": v2, "v3": v3, "p": p},
        mistakes={
            "These are the three areas. Divide by the whole area, so that they sum to 1.": (
                tuple(areas)
            ),
            "These sum to 1/2: you halved the small determinants, but not the large one.": (
                (b1 / 2, b2 / 2, b3 / 2)
            ),
            "Each weight belongs to the corner opposite its small triangle.": (b3, b1, b2),
        },
        hints=[
            "There are three linear equations: one for x, one for y, and b1 + b2 + b3 = 1.",
            "Move the origin to v1: then p − v1 = b2 (v2 − v1) + b3 (v3 − v1).",
            "Solve those two equations for b2 and b3, and finish with b1 = 1 − b2 − b3.",
        ],
        moral="All three are positive, so p is inside the triangle.",
    )


def coordinates_function(draw: Draw) -> Function:
    v1, v2, v3 = draw.triangle()
    outside = (-draw.randint(2, 5), draw.randint(1, 4))

    def unsigned(*points: Any) -> np.ndarray:
        return np.abs(_areas(*points) / _areas(*points).sum())

    return Function(
        _coordinates,
        trials=[
            ((0, 0), (4, 0), (0, 8), (1, 1)),
            (v1, v2, v3, (3, 2.5)),
            (v1, v2, v3, outside),
            (v1, v3, v2, (3, 2.5)),
        ],
        mistakes={
            "Keep the signs of the areas: outside the triangle a coordinate is negative.": unsigned,
            "These are areas. Divide each by the area of the whole triangle.": _areas,
            "b2 has the wrong sign. Put p in the place of v2, and keep the order: (v1, p, v3).": (
                lambda *points: np.multiply(_coordinates(*points), (1, -1, 1))
            ),
            "Each weight belongs to the corner opposite its small triangle.": (
                lambda v1, v2, v3, p: _coordinates(v3, v1, v2, p)
            ),
        },
        hints=[
            "Start with the area of the whole triangle, area(v1, v2, v3).",
            "For each coordinate, put p in the place of that corner, and divide by the whole.",
        ],
        moral="The same signs tell a program which triangle of a mesh a point is in.",
    )


def areas_of_the_faces(draw: Draw) -> Numbers:
    area = 6 * draw.randint(5, 60)
    return Numbers(
        (area / 8, area / 24),
        given={"whole_area": area},
        mistakes={
            "The twelve faces are not all the same size. Look at the picture again.": (
                (area / 12, area / 12)
            ),
            "That is the 6-split. The lines between the midpoints cut each face again.": (
                (area / 6, area / 6)
            ),
        },
        hints=[
            "Leave out the medians at first. How large is each of the four triangles?",
            "Count the faces in a corner triangle, and in the middle triangle.",
        ],
        moral="The shares are the same in every triangle, since affine maps keep ratios of areas.",
    )


def bernstein_polynomial(draw: Draw) -> Exact:
    a, b = draw.numbers(2, 2, 6)
    i, j, k = index = draw.choice([n for d in (4, 5) for n in ps.bernstein.indices(d) if min(n)])
    degree = sum(index)

    def at(*point: Any) -> Any:
        multinomial = ps.bernstein.weights(degree, (1, 1, 1))[
            ps.bernstein.indices(degree).index(index)
        ]
        return multinomial * prod(map(pow, point, index))

    b1, b2, b3 = ps.bernstein.barycentric([(0, 0), (a, 0), (0, b)], (X, Y))
    return Exact(
        at(b1, b2, b3),
        given={"a": a, "b": b, "i": i, "j": j, "k": k},
        mistakes={
            "The factor d!/(i! j! k!) is missing.": b1**i * b2**j * b3**k,
            "That is for a = b = 1. Here b2 must reach 1 at x = a.": at(1 - X - Y, X, Y),
            "b1 belongs to v1, the origin, so it is the one that is 1 there.": at(b2, b3, b1),
        },
        hints=[
            "b2 is linear, 1 at v2, and 0 at the other two corners. So is b3, at v3.",
            "b2 = x/a, and the three coordinates sum to 1. The degree is d = i + j + k.",
        ],
        moral="It is 0 on all three sides, and peaks at the point (i v1 + j v2 + k v3)/d.",
    )


def value_of_a_quadratic(draw: Draw) -> Function:
    def monomials(c: Any, b: Any) -> float:
        return sum(
            w * prod(map(pow, b, n)) for w, n in zip(c, ps.bernstein.indices(2), strict=True)
        )

    return Function(
        ps.bernstein.de_casteljau,
        trials=[
            (draw.numbers(6), b)
            for b in ((1, 0, 0), (0.5, 0.5, 0), (0, 0.25, 0.75), (0.2, 0.3, 0.5))
        ],
        mistakes={
            "Each of c110, c101 and c011 is in two of the small triangles, so it counts twice.": (
                monomials
            ),
            "That is one step, on the small triangle at v1. A quadratic needs two steps.": (
                lambda c, b: np.dot(c[:3], b)
            ),
        },
        hints=[
            "The first step makes three numbers: c100, c010 and c001.",
            "Raise each index of 100 in turn: c100 is an average of c200, c110 and c101.",
            "The second step averages those three with the same weights.",
        ],
        moral="Inside the triangle it only ever takes averages, so rounding errors stay small.",
    )


def slopes_at_a_corner(draw: Draw) -> Numbers:
    (w, h), c = draw.numbers(2, 2, 8), draw.numbers(3)
    triangle, net = [(0, 0), (w, 0), (0, h)], [*c, *[0] * 18]
    fx, fy = (
        ps.bernstein.derivative(net, ps.bernstein.directional(triangle, axis))[0]
        for axis in ((1, 0), (0, 1))
    )
    return Numbers(
        (fx, fy),
        given={"w": w, "h": h, "c500": c[0], "c410": c[1], "c401": c[2]},
        mistakes={
            "The control points are only a fifth of a side apart.": (fx / 5, fy / 5),
            "These are derivatives along whole sides. Divide by the sides' lengths.": (
                (fx * w, fy * h)
            ),
            "These are the rises. A slope is a rise over a run.": (fx * w / 5, fy * h / 5),
        },
        hints=[
            "Over which points of the plane do c500, c410 and c401 stand?",
            "c410 stands over (4 v1 + v2)/5. Take the rise over the run.",
        ],
        moral="Derivatives at a corner and the B-coefficients near it carry the same information.",
    )


EXERCISES = (
    point_in_a_triangle,
    coordinates_function,
    areas_of_the_faces,
    bernstein_polynomial,
    value_of_a_quadratic,
    slopes_at_a_corner,
)
