"""The key to worksheet 4: smoothness and the jump in f^mmm."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers


def _first_break(differs: Any) -> int:
    return int(min(np.compress(differs, [0, 1, 1, 2, 2, 2, 3, 3, 3, 3]), default=4))


def order_of_a_join(draw: Draw) -> Function:
    def trial(changes: dict[int, float]) -> tuple[list[float], list[float]]:
        left = [float(n) for n in draw.numbers(10)]
        return left, [value + changes.get(k, 0) for k, value in enumerate(left)]

    def expected(left: Any, right: Any) -> int:
        return _first_break(np.abs(np.subtract(left, right)) >= 1e-9) - 1

    changes: list[dict[int, float]] = [{9: -2}, {}, {0: -1}, {2: -1, 7: -3}, {3: -1}, {5: 1}]
    return Function(
        expected,
        trials=[*map(trial, changes), trial({1: -2e-11, 6: -4})],
        mistakes={
            "That is the first order that differs. The smoothness is one less.": (
                lambda left, right: min(expected(left, right) + 1, 3)
            ),
            "Rounding has fooled you: compare with a tolerance, and not with == or !=.": (
                lambda left, right: _first_break(np.subtract(left, right) != 0) - 1
            ),
            "A difference can be negative. Take its absolute value.": (
                lambda left, right: _first_break(np.subtract(left, right) >= 1e-9) - 1
            ),
        },
        hints=[
            "Go through the entries in turn, with: for order, a, b in zip(orders, left, right).",
            "The first entry that differs settles it. If none does, the answer is 3.",
        ],
        moral="For the quintic it gives at least 2 everywhere, and 3 inside a triangle.",
    )


def coefficient_across_an_edge(draw: Draw) -> Exact:
    v1, v2, v3 = (0, 0), (draw.randint(2, 5), 0), (0, draw.randint(2, 5))
    w, c = (draw.randint(3, 7), draw.randint(3, 7)), draw.numbers(3)
    apex = ps.bernstein.barycentric((v1, v2, v3), w)
    net = dict(zip(((1, 4, 0), (0, 5, 0), (0, 4, 1)), c, strict=True))
    condition = ps.bernstein.smoothness_condition(apex, 5, 1, 4)
    return Exact(
        sum(weight * net[index] for index, weight in condition.items()),
        given={"v1": v1, "v2": v2, "v3": v3, "w": w, "c140": c[0], "c050": c[1], "c041": c[2]},
        mistakes={
            "The weights −1, 1, 1 are right only if the triangles form a parallelogram.": (
                c[1] + c[2] - c[0]
            ),
            "w is beyond the edge opposite v1, so b1 is negative.": np.dot(np.abs(apex), c),
            "b2 goes with c050, and b3 with c041.": np.dot(apex, (c[0], c[2], c[1])),
        },
        hints=[
            "Find the barycentric coordinates of w first. One of them is negative.",
            "With v1 at the origin and the sides on the axes, b2 and b3 can be read from w.",
        ],
        moral="This is one step of de Casteljau's algorithm, at a point outside the triangle.",
    )


def limits_on_an_edge(draw: Draw) -> Numbers:
    values, height = draw.numbers(4, -6, 6), np.sqrt(3)
    mesh = ps.Triangulation([(-1, 0), (1, 0), (0, height), (0, -height)], [(0, 1, 2), (0, 1, 3)])
    spline = ps.Spline(mesh, np.outer(values, np.eye(10)[0]), np.zeros((5, 3)))
    first, second = spline.limits((0, 1), "mmm", 0.5).ravel().round(6)
    return Numbers(
        (first, second),
        given=dict(zip(("fA", "fB", "fC", "fD"), values, strict=True)),
        mistakes={
            "In ABD the rule works along that triangle's own medial vector, which is −m.": (
                (first, -second)
            ),
            "The second triangle knows nothing of C. Its rule reads D.": (first, first),
        },
        hints=[
            "The same rule holds in ABD, with D in the place of C. Which way does its m point?",
            "What happens to a third derivative when its direction is reversed?",
        ],
        moral="The jump is 90 (fA + fB − fC − fD), which is 0 when the four values lie in a plane.",
    )


def _cubics(draw: Draw) -> tuple[int, int, int, sympy.Expr]:
    """a, b, J and p − q, for the last two exercises."""
    shared = Draw(draw.student, "cubics")
    a, b = shared.numbers(2, 2, 5)
    jump = 6 * shared.choice((-1, 1)) * shared.randint(2, 12)
    cube = (b * X + a * Y - a * b) ** 3
    mmm = cube.subs({X: a * X / 2, Y: b * X / 2}, simultaneous=True).diff(X, 3)
    return a, b, jump, jump * cube / mmm


def difference_of_two_cubics(draw: Draw) -> Exact:
    a, b, jump, difference = _cubics(draw)
    return Exact(
        difference,
        given={"a": a, "b": b, "J": jump},
        mistakes={
            "Differentiating a cube three times brings down 3 · 2 · 1.": 6 * difference,
            "The sign is wrong: your linear function falls along m.": -difference,
            "The shape is right. Check the derivative of your linear function along m.": (
                (a * b) ** 3 * difference
            ),
            "That vanishes on a line through the origin. It must vanish on the common edge.": (
                jump * (X / a + Y / b) ** 3 / 6
            ),
        },
        hints=[
            "On the edge, p − q is 0 together with its first and second derivatives.",
            "So it is a constant times L³, where L is a linear function that is 0 on the edge.",
            "Take L = x/a + y/b − 1. Differentiate three times along m to find the constant.",
        ],
        moral="A C² join leaves a single free number at each point of the edge.",
    )


def jumps_along_the_axes(draw: Draw) -> Numbers:
    a, _, jump, difference = _cubics(draw)
    xx, xxx, xxy = (difference.diff(*d).subs({X: a, Y: 0}) for d in ([X] * 2, [X] * 3, [X, X, Y]))
    return Numbers(
        (xx, xxx, xxy),
        mistakes={
            "Only f^mmm jumps among the t and m derivatives, but x and y both cross the edge.": (
                (0, 0, 0)
            ),
            "J is the jump along m. The chain rule changes it for x and y.": (0, jump, jump),
            "The factor 3! from differentiating the cube is missing.": (0, xxx / 6, xxy / 6),
        },
        hints=[
            "The jump of a derivative is that derivative of p − q, at a point of the edge.",
            "Each derivative by x brings out a factor 1/a, and each by y a factor 1/b.",
        ],
        moral="Along x and y every third derivative jumps. Along t and m it is plainly one jump.",
    )


EXERCISES = (
    order_of_a_join,
    coefficient_across_an_edge,
    limits_on_an_edge,
    difference_of_two_cubics,
    jumps_along_the_axes,
)
