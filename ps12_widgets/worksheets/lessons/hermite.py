"""The key to worksheet 2: Hermite subdivision, from a curve to the C¹ quadratic."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy

import ps12_widgets as ps
from ps12_widgets.functions.formula import X
from ps12_widgets.scheme.rules import QUADRATIC_SUBDIVISION
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers
from ps12_widgets.worksheets.lessons._counting import Grid
from ps12_widgets.worksheets.scenes import CurveScene, SurfaceScene
from ps12_widgets.worksheets.subdivision import Data, Step

_STEP = Step(QUADRATIC_SUBDIVISION, Data, ("", "t", "m"))


def _curve_rule(f0: float, d0: float, f1: float, d1: float, h: float) -> tuple[float, float]:
    f, t, _ = _STEP(Data(f0, h * d0, 0), Data(f1, h * d1, 0))
    return f, t / h


def _cubics_rule(f0: float, d0: float, f1: float, d1: float, h: float) -> tuple[float, float]:
    return _curve_rule(f0, d0, f1, d1, h)[0], 1.5 * (f1 - f0) / h - (d0 + d1) / 4


_CURVE_MISTAKES: dict[str, Any] = {
    "That is the slope of the single cubic. The two quadratics share its value only.": _cubics_rule,
    "The length h is missing: a slope times a length gives a rise.": (
        lambda f0, d0, f1, d1, h: _curve_rule(f0, d0, f1, d1, 1)
    ),
    "The fourth control point lies back from the end: it is f1 − d1 h/4.": (
        lambda f0, d0, f1, d1, h: _curve_rule(f0, d0, f1, -d1, h)
    ),
    "Plain averages ignore how the slopes bend the curve.": (
        lambda f0, d0, f1, d1, h: ((f0 + f1) / 2, (d0 + d1) / 2)
    ),
    "The value is right. For the slope, the second and fourth control points are h/2 apart.": (
        lambda *data: np.multiply(_curve_rule(*data), (1, 0.5))
    ),
}


def _interval(draw: Draw) -> tuple[int, ...]:
    """f0, d0, f1, d1 and h for the first two exercises, which tell their mistakes apart."""
    shared = Draw(draw.student, "interval")
    while True:
        data = (*shared.numbers(4, -6, 6), shared.choice((2, 4)))
        rules = [_curve_rule, *_CURVE_MISTAKES.values()]
        if len({tuple(rule(*data)) for rule in rules}) == len(rules):
            return data


def hermite_cubic(draw: Draw) -> Exact:
    f0, d0, f1, d1, h = _interval(draw)

    def cubic(end: int) -> sympy.Expr:
        a, b = sympy.symbols("a b")
        p = f0 + d0 * X + a * X**2 + b * X**3
        return p.subs(sympy.solve([p.subs(X, end) - f1, p.diff(X).subs(X, end) - d1], (a, b)))

    return Exact(
        cubic(h),
        given={"h": h, "f0": f0, "d0": d0, "f1": f1, "d1": d1},
        mistakes={
            "This cubic has the second value and slope at x = 1. They belong at x = h.": cubic(1),
            "The values are right, but stretching [0, 1] to [0, h] divided the slopes by h.": (
                cubic(1).subs(X, X / h)
            ),
        },
        hints=[
            "Try f0 + d0 x + a x² + b x³, which is already right at 0.",
            "Its value and its slope at x = h give two linear equations for a and b.",
        ],
        moral="Cubics like this, end to end, make a C¹ curve.",
    )


def midpoint_of_two_quadratics(draw: Draw) -> Numbers:
    data = _interval(draw)
    return Numbers(
        _curve_rule(*data),
        mistakes={message: tuple(rule(*data)) for message, rule in _CURVE_MISTAKES.items()},
        hints=[
            "Follow the tangent at 0 for a run of h/4: the second control point is f0 + d0 h/4.",
            "Find the fourth in the same way, going back from h.",
            "The curve touches the line between those two at its middle, and has its slope there.",
        ],
        moral="Compare with your cubic at h/2: the value is the same, and the slope is not.",
    )


def rule_for_a_curve(draw: Draw) -> Function:
    values = [draw.randint(*span) for span in ((0, 2), (4, 6), (0, 2), (3, 5))]
    knots = np.column_stack([(0, 2, 5, 7), values, draw.numbers(4, -3, 3)]).astype(float)
    return Function(
        _curve_rule,
        trials=[(*draw.numbers(4), h) for h in (1, 2, 0.5, 3)],
        mistakes=_CURVE_MISTAKES,
        hints=[
            "Repeat the steps of exercise 2 with letters in place of numbers.",
            "Name the second and the fourth control point. Return their mean, and rise over run.",
        ],
        moral="Now watch it draw a curve.",
        scene=partial(
            CurveScene,
            knots,
            {"the quadratic spline": _curve_rule, "the cubic spline": _cubics_rule},
        ),
    )


def derivatives_along_t_and_m(draw: Draw) -> Numbers:
    corners, gradient = draw.triangle(), draw.numbers(2, -5, 5)
    a, b, c = np.array(corners)
    t, m = b - a, (a + b) / 2 - c
    ft, fm = t @ gradient, m @ gradient
    return Numbers(
        (ft, fm),
        given={**dict(zip("ABC", corners, strict=True)), "gradient": gradient},
        mistakes={
            "You used unit vectors. Here t and m keep their full length.": (
                (ft / np.hypot(*t), fm / np.hypot(*m))
            ),
            "m runs from C to the midpoint, so it points out of the triangle.": (ft, -fm),
            "t runs from A to B.": (-ft, fm),
        },
        hints=[
            "Write down the two vectors first.",
            "Take the dot product of each with the gradient.",
        ],
        moral="As t and m span the plane, these two numbers give the gradient back.",
    )


def rule_for_a_surface(draw: Draw) -> Function:
    def scene(rule: Any) -> SurfaceScene:
        return SurfaceScene(
            ps.Spline.basis(ps.meshes.hexagon(), 0, element="quadratic"), _STEP, rule
        )

    return Function(
        _STEP,
        trials=[(Data(*draw.numbers(3)), Data(*draw.numbers(3))) for _ in range(4)],
        mistakes={
            "In the value, the difference of the slopes is the wrong way round: it is A.t − B.t.": (
                lambda a, b: (_STEP(b, a)[0], *_STEP(a, b)[1:])
            ),
            "In f^t, the difference of the values is the wrong way round: it is B.f − A.f.": (
                lambda a, b: _STEP(a._replace(f=b.f), b._replace(f=a.f))
            ),
            "That f^t is the cubic's. Along an edge this surface is two quadratics.": (
                lambda a, b: (*_cubics_rule(a.f, a.t, b.f, b.t, 1), _STEP(a, b)[2])
            ),
            "Return the derivatives along the same t and m. Halving them is done for you.": (
                lambda a, b: np.multiply(_STEP(a, b), (1, 0.5, 0.5))
            ),
        },
        hints=[
            "You can call curve_rule, with A.t and B.t as the slopes and h = 1.",
            "Halfway along, a linear function is the mean of its values at the ends.",
        ],
        moral="It reads A and B only, so the triangles on both sides of an edge agree.",
        scene=scene,
    )


def size_of_a_mesh(draw: Draw) -> Numbers:
    grid = Grid.drawn(draw)
    data, fine = 3 * grid.vertices + grid.edges, Grid(8 * grid.rows, 8 * grid.columns).vertices
    return Numbers(
        (data, fine),
        tolerance=0,
        given=grid._asdict(),
        mistakes={
            "A triangle has 12 data, but it shares them with its neighbours. Count each once.": (
                (12 * grid.triangles, fine)
            ),
            "The diagonals are edges too.": (data - grid.triangles // 2, fine),
            "Each edge has a datum too.": (3 * grid.vertices, fine),
            "A triangle has 45 vertices at level 3, but it shares those on its sides.": (
                (data, 45 * grid.triangles)
            ),
        },
        hints=[
            "There are three data at each vertex, and one on each edge.",
            "Count the horizontal, the vertical and the diagonal edges separately.",
            "Level 3 is the same sort of grid, with each side halved three times.",
        ],
        moral="Subdivision adds points to draw, but no information.",
    )


EXERCISES = (
    hermite_cubic,
    midpoint_of_two_quadratics,
    rule_for_a_curve,
    derivatives_along_t_and_m,
    rule_for_a_surface,
    size_of_a_mesh,
)
