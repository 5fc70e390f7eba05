"""The key to worksheet 8: dimensions, determining sets and Clough and Tocher's element."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any

from ...functions.formula import X, Y
from ...geometry import meshes
from ...geometry.triangulation import Triangulation
from ...spline.spline import Spline
from ...theory.dimension import spline_dimension
from ...theory.spaces.elimination import fraction
from ...theory.spaces.space import BezierSpace
from ..draw import Draw, Point
from ..exercises import Exact, Function, Numbers
from ._counting import Grid


@cache
def _cubics() -> BezierSpace:
    """The C¹ cubics on the Clough-Tocher split, whose vertex 3 is the barycentre."""
    return BezierSpace(meshes.triangle().split(3), degree=3, smoothness=1)


def points_and_conditions(draw: Draw) -> Numbers:
    grid, d = Grid.drawn(draw), draw.randint(3, 7)
    points = grid.vertices + (d - 1) * grid.edges + comb(d - 1, 2) * grid.triangles
    interior_edges = 3 * grid.triangles - grid.edges
    return Numbers(
        (points, d * interior_edges),
        tolerance=0,
        given={"rows": grid.rows, "columns": grid.columns, "d": d},
        mistakes={
            "A point on an edge or a vertex is shared by its triangles. Count it only once.": (
                (comb(d + 2, 2) * grid.triangles, d * interior_edges)
            ),
            "An edge on the boundary joins nothing, so it has no conditions.": (
                (points, d * grid.edges)
            ),
            "The diagonals are interior edges too.": (
                (points, d * (interior_edges - grid.rows * grid.columns))
            ),
        },
        hints=[
            "Draw the domain points of one square for d = 3. What pattern do they make?",
            "Count the interior edges by direction: horizontal, vertical and diagonal.",
        ],
        moral="Their difference is only a lower bound, as some conditions follow from others.",
    )


def dimension_round_a_vertex(draw: Draw) -> Function:
    def expected(ends: Sequence[Point], d: int, r: int) -> int:
        n = len(ends)
        star = Triangulation([*ends, (0, 0)], [(k, (k + 1) % n, n) for k in range(n)])
        return spline_dimension(star, d, r)

    def formula(lines: Callable[[Any], int], total: Callable[[list[int]], int]) -> Any:
        def dimension(ends: Sequence[Point], d: int, r: int) -> int:
            terms = [r + j + 1 - j * lines(ends) for j in range(1, d - r + 1)]
            return comb(r + 2, 2) + len(ends) * comb(d - r + 1, 2) + total(terms)

        return dimension

    def slopes(ends: Sequence[Point]) -> int:
        return len({Fraction(y, x) if x else None for x, y in ends})

    def positive_sum(terms: list[int]) -> int:
        return sum(term for term in terms if term > 0)

    a, b, c = draw.numbers(3, 2, 7)
    return Function(
        expected,
        trials=[
            ([(1, 0), (0, 1), (-1, 0), (0, -1)], 2, 1),
            ([(a, 0), (0, b), (-1, -1)], 3, 1),
            ([(a, 1), (0, b), (-c, 0), (0, -1)], 2, 1),
            ([(1, a), (-b, 1), (-c, -a * c), (b, -1)], 4, 2),
            ([(a, 0), (b, b), (0, 1), (-1, 0), (-c, -c), (0, -a)], 5, 3),
        ],
        mistakes={
            "Two edges in opposite directions lie on one line, and count once in m.": (
                formula(len, positive_sum)
            ),
            "A negative term of the sum counts as 0.": formula(slopes, sum),
            "The sum includes j = d − r, but Python's range stops before its end.": (
                formula(slopes, lambda terms: positive_sum(terms[:-1]))
            ),
        },
        hints=[
            "n is len(ends). For m, collect the slopes of the edges in a set.",
            "Fraction(y, x) is an exact slope. A vertical edge needs a label of its own.",
        ],
        moral="The fewer the lines, the more conditions repeat, and the larger the space.",
    )


def coefficients_on_an_inner_edge(draw: Draw) -> Exact:
    a, b, c, p, q = values = draw.numbers(5)
    # A domain point is named by a face that holds it, and its powers at the vertices.
    number = _cubics()._net.number
    chosen = [number(0, {0: 3}), number(0, {0: 2, 1: 1}), number(2, {0: 2, 2: 1})]
    chosen += [number(0, {0: 1, 1: 1, 3: 1}), number(2, {0: 1, 2: 1, 3: 1})]
    selection, known = _cubics()._selection(chosen), dict(zip(chosen, values, strict=True))
    rows = [selection.row(number(0, {0: 3 - steps, 3: steps})) for steps in (1, 2)]
    first, second = (sum(fraction(w) * known[point] for point, w in row.items()) for row in rows)
    return Exact(
        (first, second),
        given=dict(zip("abcpq", values, strict=True)),
        mistakes={
            "An inner edge does not run halfway between its neighbours: three points count.": (
                (Fraction(b + c, 2), Fraction(p + q, 2))
            ),
            "The second condition reads the coefficient that you have just found, and not a.": (
                (first, Fraction(a + p + q, 3))
            ),
        },
        hints=[
            "Which three domain points surround the first one? Hover over it in the picture.",
            "The first is the mean of a, b and c. It then takes part in the next condition.",
        ],
        moral="One more mean, of three such coefficients, gives the one at the barycentre.",
    )


def completing_a_determining_set(draw: Draw) -> Numbers:
    space = _cubics()
    points = range(len(space.domain_points))
    start = sorted(space.determining_set(draw.sample(points, len(points)))[:9].tolist())
    known = space.determined(start)
    return Numbers(
        tuple(space.determining_set([*start, *points])[9:].tolist()),
        tolerance=0,
        given={"start": start},
        mistakes={
            "A point can be determined although it was not chosen. Skip those too.": (
                [point for point in points if point not in start][:3]
            ),
            "Each new point can determine others. Ask again after each one.": (
                [point for point in points if point not in known][:3]
            ),
        },
        hints=[
            "Print cubics.determined(start). Which is the lowest number that it lacks?",
            "Add that point, as in cubics.determined([*start, 5]), and look again.",
        ],
        moral="In whatever order you choose, you end with 12 points: that is the dimension.",
    )


def data_inside_an_edge(draw: Draw) -> Numbers:
    order = draw.randint(1, 5)
    degree = 2 * order + draw.randint(2, 9)
    values, normals = degree - 2 * order - 1, degree - 2 * order
    return Numbers(
        (values, normals),
        tolerance=0,
        given={"degree": degree, "order": order},
        mistakes={
            "The value at an end counts too, beside its derivatives along the edge.": (
                (values + 2, normals + 2)
            ),
            "Differentiating lowers the degree: ∂f/∂n has one coefficient less than f.": (
                (values, normals + 1)
            ),
            "A polynomial in one variable has one coefficient more than its degree.": (
                (values - 1, normals - 1)
            ),
        },
        hints=[
            "On the edge, both are polynomials in one variable. How many coefficients has each?",
            "An end gives order + 1 data for f. For ∂f/∂n, one order is spent on the normal.",
        ],
        moral="For cubics with gradients at the corners, this gives no value and one derivative.",
    )


def clough_tocher_at_the_barycentre(draw: Draw) -> Exact:
    a, b, c = draw.numbers(3)
    f, third = a * X**4 + b * X**2 * Y**2 + c * X * Y, Fraction(1, 3)

    def value(element: str) -> Any:
        return Spline.from_function(meshes.triangle(), f, True, element=element)(third, third)

    return Exact(
        value("clough-tocher"),
        given={"f": f},
        mistakes={
            "That is f itself, which cubics cannot reproduce. Did you pass element=element?": (
                f.subs({X: third, Y: third})
            ),
            "That comes from quadratics on the 12-split. Build your element on the cubics.": (
                value("quadratic")
            ),
        },
        hints=[
            "By exercise 5, each edge needs one first derivative along its normal.",
            "Its pair (order, position) is (1, Fraction(1, 2)). Print the element for its report.",
        ],
        moral="The paper's quintic was found by the same four steps, with 39 data in place of 12.",
    )


EXERCISES = (
    points_and_conditions,
    dimension_round_a_vertex,
    coefficients_on_an_inner_edge,
    completing_a_determining_set,
    data_inside_an_edge,
    clough_tocher_at_the_barycentre,
)
