"""The key to worksheet 8: dimensions, determining sets and Clough and Tocher's element."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers
from ps12_widgets.worksheets.lessons._counting import Grid

# The designs on the cubics that pass with a datum at each midpoint, and are only continuous.
_CONTINUOUS_DESIGNS: list[dict[str, Any]] = [
    {"vertex_order": 1, "edge_data": [(2, 0.5)]},
    {"vertex_order": 1, "edge_data": [(3, 0.5)]},
    {"vertex_order": 0, "edge_data": [(0, Fraction(1, 3)), (0, Fraction(2, 3)), (1, 0.5)]},
]


@cache
def _cubics() -> ps.BezierSpace:
    """The C¹ cubics on the Clough-Tocher split, whose vertex 3 is the barycentre."""
    return ps.BezierSpace(ps.meshes.triangle().split(3), degree=3, smoothness=1)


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
    def expected(ends: Sequence[tuple[int, int]], d: int, r: int) -> int:
        n = len(ends)
        star = ps.Triangulation([*ends, (0, 0)], [(k, (k + 1) % n, n) for k in range(n)])
        return ps.spline_dimension(star, d, r)

    def formula(lines: Callable[[Any], int], total: Callable[[list[int]], int]) -> Any:
        def dimension(ends: Sequence[tuple[int, int]], d: int, r: int) -> int:
            terms = [r + j + 1 - j * lines(ends) for j in range(1, d - r + 1)]
            return comb(r + 2, 2) + len(ends) * comb(d - r + 1, 2) + total(terms)

        return dimension

    def slopes(ends: Sequence[tuple[int, int]]) -> int:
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
    first, second = Fraction(a + b + c, 3), Fraction(a + b + c + 3 * (p + q), 9)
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
    known, added = space.determined(start), space.determining_set([*start, *points])[9:].tolist()

    def feedback(*answer: float) -> str:
        step = next(k for k, point in enumerate(answer) if point != added[k])
        free = set(points) - set(space.determined([*start, *added[:step]]))
        fault = (
            "is free, but it is not the first free point in the numbering"
            if answer[step] in free
            else "is determined by then"
            if answer[step] in points
            else "is not a domain point"
        )
        return f"At step {step + 1} you add point {answer[step]:g}, which {fault}."

    return Numbers(
        added,
        tolerance=0,
        feedback=feedback,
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

    def value(element: Any) -> Any:
        return ps.Spline.from_function(ps.meshes.triangle(), f, True, element=element)(third, third)

    def feedback(answer: Any) -> str | None:
        values = (value(ps.design_element(_cubics(), **data)) for data in _CONTINUOUS_DESIGNS)
        return (
            "That design passes, but is only C⁰: read “Joins” in its report. The data on an edge "
            "must fix the first normal derivative all along it."
            if any(abs(answer - other) < 1e-9 for other in values if answer.is_number)
            else None
        )

    return Exact(
        value("clough-tocher"),
        feedback=feedback,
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
