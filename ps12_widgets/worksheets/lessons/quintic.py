"""The key to worksheet 3: the quintic element and its 39 data."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
import sympy

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.scheme.rules import SUBDIVISION
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers
from ps12_widgets.worksheets.lessons._counting import Grid
from ps12_widgets.worksheets.scenes import SurfaceScene
from ps12_widgets.worksheets.subdivision import Along, Step

_STEP = Step(SUBDIVISION, Along, ("", "t"))


def number_of_data(draw: Draw) -> Numbers:
    grid = Grid.drawn(draw)
    at_vertices = 10 * grid.vertices
    return Numbers(
        at_vertices + 3 * grid.edges,
        tolerance=0,
        given=grid._asdict(),
        mistakes={
            "Neighbours share their data, so there are fewer than 39 for each triangle.": (
                39 * grid.triangles
            ),
            "You counted each inner edge twice, once from each side.": (
                at_vertices + 9 * grid.triangles
            ),
            "An edge has three data: one at its midpoint, and two at its quarterpoints.": (
                at_vertices + grid.edges
            ),
            "The diagonals are edges too.": at_vertices + 3 * (grid.edges - grid.triangles // 2),
        },
        hints=[
            "Count by vertices and edges, and not by triangles.",
            "With V vertices and T triangles, a mesh with no holes has V + T − 1 edges.",
        ],
        moral="Any choice of these numbers gives one C² surface, with no system to solve.",
    )


def data_of_an_edge(draw: Draw) -> Exact:
    p, q = draw.choice([(4, 4), (4, 8), (8, 4), (-4, 4), (-4, 8), (-8, 4)])
    a, b = draw.numbers(2, -3, 3)
    f = a * X**2 * Y + b * Y**2
    mesh = ps.Triangulation([(0, 0), (p, q), (-q, p)], [(0, 1, 2)])
    data = ps.Spline.from_function(mesh, f, exact=True).edge_data[mesh.edge_index((0, 1))]
    first, near, far = data
    squared = p * p + q * q
    mixed = [Fraction(-p * q, squared) * 2 * a * Fraction(p * k, 4) for k in (1, 3)]
    return Exact(
        (first, near, far),
        given={"P": (p, q), "f": f},
        mistakes={
            "Your normal points to the right. Walking to (p, q), the left is (−q, p).": (
                (-first, near, far)
            ),
            "The normal must have length 1.": (
                (first * sympy.sqrt(squared), near * squared, far * squared)
            ),
            "The mixed derivative counts twice.": (first, near - mixed[0], far - mixed[1]),
        },
        hints=[
            "For P = (p, q), the normal is (−q, p) divided by its length.",
            "∂f/∂n = n1 fx + n2 fy. It keeps a square root, which you can type as sqrt(2).",
            "Differentiate first, and only then put in the points P/2, P/4 and 3P/4.",
        ],
        moral="The normal belongs to the edge alone, so both its triangles can use these data.",
    )


def piece_along_an_edge(draw: Draw) -> Exact:
    start, end = draw.numbers(2)
    basis = ps.Spline.basis(ps.meshes.triangle(), vertex=1, exact=True)
    # The first face lies along the first half of the edge from vertex 0 to vertex 1.
    rise = basis.pieces()[0][1].subs(Y, 0)

    def scaled(shape: sympy.Expr) -> sympy.Expr:
        return start + (end - start) * shape

    return Exact(
        scaled(rise),
        given={"start": start, "end": end},
        mistakes={
            "That is one quintic for the whole edge. Its third derivative is not 0 at the ends.": (
                scaled(10 * X**3 - 15 * X**4 + 6 * X**5)
            ),
            "That is the piece on the second half.": scaled(1 - rise.subs(X, 1 - X)),
            "The shape is right, but it must rise by end − start.": start + end * rise,
        },
        hints=[
            "Three derivatives are 0 at x = 0, so the piece is start + a x⁴ + b x⁵.",
            "Turned half round about its middle point, the graph is the same. What is f(1/2)?",
            "The same symmetry makes the second derivative 0 at 1/2. Solve for a and b.",
        ],
        moral="Its slope at 1/2 is 5/2 times the rise. Look for that number in the rule for f^t.",
    )


def rule_for_the_quintic(draw: Draw) -> Function:
    def scene(rule: Any) -> SurfaceScene:
        return SurfaceScene(ps.Spline.basis(ps.meshes.hexagon(), vertex=0), _STEP, rule)

    return Function(
        _STEP,
        trials=[(Along(*draw.numbers(4)), Along(*draw.numbers(4))) for _ in range(4)],
        mistakes={
            "The differences are the wrong way round: A−B means the datum at A minus that at B.": (
                lambda a, b: _STEP(b, a)
            ),
            "The third derivatives are missing from the rule for f.": (
                lambda a, b: (_STEP(a._replace(ttt=0), b._replace(ttt=0))[0], _STEP(a, b)[1])
            ),
            "In the rule for f, sums and differences take turns: A+B, A−B, A+B, A−B.": (
                lambda a, b: (_STEP(a, b._replace(t=-b.t, ttt=-b.ttt))[0], _STEP(a, b)[1])
            ),
        },
        hints=[
            "Press f and then fᵗ in the explorer. Each rule is printed under the diagram.",
            "The term 7/40 f^t with A−B below it is 7 / 40 * (A.t - B.t).",
        ],
        moral="These two rules are the same at every level.",
        scene=scene,
    )


def value_at_a_quarterpoint(draw: Draw) -> Numbers:
    at_a, at_m = (tuple(np.multiply(draw.numbers(4), (1, 4, 16, 64)).tolist()) for _ in "AM")

    def value(*divisors: int) -> float:
        return _STEP(*(Along(*np.divide(data, divisors)) for data in (at_a, at_m)))[0]

    return Numbers(
        round(value(1, 2, 4, 8), 9),  # It can be 0, which must not be left as rounding noise.
        given={"at_A": at_a, "at_M": at_m},
        mistakes={
            "The rule wants derivatives along its own edge, and AM is only half of t.": (
                value(1, 1, 1, 1)
            ),
            "Halving t halves f^t, but f^tt has two factors of t, and f^ttt three.": (
                value(1, 2, 2, 2)
            ),
            "You scaled the wrong way: a shorter vector gives a smaller derivative.": (
                _STEP(*(Along(*np.multiply(data, (1, 2, 4, 8))) for data in (at_a, at_m)))[0]
            ),
        },
        hints=[
            "Use the rule for f on the edge AM. What is the vector t of that edge?",
            "A derivative of order k along t/2 is the one along t, divided by 2^k.",
        ],
        moral="Rescaling is all that it takes to go from one level to the next.",
    )


EXERCISES = (
    number_of_data,
    data_of_an_edge,
    piece_along_an_edge,
    rule_for_the_quintic,
    value_at_a_quarterpoint,
)
