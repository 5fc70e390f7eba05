"""The key to worksheet 5: reproduction, order of approximation and rounding."""

from __future__ import annotations

from math import ceil, floor, log, log2

import sympy

import ps12_widgets as ps
from ps12_widgets.functions.formula import X
from ps12_widgets.scheme.rules import SUBDIVISION
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers

_ORDER, _QUADRATIC_ORDER = ps.elements.quintic().degree + 1, ps.elements.quadratic().degree + 1


def error_at_a_midpoint(draw: Draw) -> Exact:
    c6, c5 = draw.randint(2, 12), draw.numbers(1)[0]
    f = c6 * X**6 + c5 * X**5
    rule = sum(
        weight * X ** len(name) * f.diff(X, len(name)).subs(X, X if site == "B" else 0)
        for (name, site), weight in SUBDIVISION[""].items()
    )
    error = sympy.expand(rule - f.subs(X, X / 2))
    return Exact(
        error,
        given={"c6": c6, "c5": c5},
        mistakes={
            "That is the true value minus the rule's. Turn it round.": -error,
            "That is the rule's value. Now subtract f(x/2).": rule,
            "That is the rule's value for the sextic term. Now subtract its true value at x/2.": (
                error + c6 * (X / 2) ** 6
            ),
            "That is right for x = 1. How does it grow with the length x?": error.subs(X, 1),
        },
        hints=[
            "The rule is linear, and it reproduces quintics. So one term of f can be left out.",
            "For u⁶, all the data at A are 0. At B they are x⁶, 6x⁶, 30x⁶ and 120x⁶.",
            "Mind the minus signs in front of the data at B. The true value is (x/2)⁶.",
        ],
        moral="Halve the edge, and this error is 64 times smaller.",
    )


def order_from_two_errors(draw: Draw) -> Function:
    def trial(h1: float, h2: float) -> tuple[float, ...]:
        order = draw.uniform(2, 6)
        return h1, float(f"{h1**order:.2g}"), h2, float(f"{h2**order:.2g}")

    return Function(
        lambda h1, e1, h2, e2: log(e1 / e2, h1 / h2),
        trials=[(1, 8, 0.5, 1), trial(0.5, 0.25), trial(0.3, 0.1), trial(0.1, 0.25)],
        mistakes={
            "That holds only if h is halved. Use the true ratio of the sizes.": (
                lambda h1, e1, h2, e2: log2(e1 / e2)
            ),
            "The sign is wrong. Take both ratios the same way round.": (
                lambda h1, e1, h2, e2: log(e2 / e1, h1 / h2)
            ),
            "That is 1/p. The errors go above the line.": (
                lambda h1, e1, h2, e2: log(h1 / h2, e1 / e2)
            ),
            "That is a ratio of ratios. The order is an exponent, so it takes logarithms.": (
                lambda h1, e1, h2, e2: (e1 / e2) / (h1 / h2)
            ),
        },
        hints=[
            "Divide e1 = C h1^p by e2 = C h2^p, and C drops out.",
            "Take np.log of both sides, and solve for p.",
        ],
        moral="That is the slope between two points of a log-log plot.",
    )


def errors_on_a_finer_mesh(draw: Draw) -> Numbers:
    value, second, factor = (
        draw.randint(11, 99) / 1e4,
        draw.randint(11, 99) / 100,
        draw.randint(3, 5),
    )

    def errors(order: int, lost: int = 2) -> tuple[float, float]:
        return value / factor**order, second / factor ** (order - lost)

    return Numbers(
        errors(_ORDER),
        given={"value_error": value, "second_error": second, "factor": factor},
        mistakes={
            "The order is one more than the degree: the first term to be missed has degree 6.": (
                errors(_ORDER - 1)
            ),
            "Derivatives converge more slowly: each costs one power of h.": errors(_ORDER, 0),
            "A second derivative costs two powers of h.": errors(_ORDER, 1),
        },
        hints=[
            "If the error is C h^p, what does dividing h by your factor do to it?",
            "p is 6 for the values, and one less for each derivative. You may write 2.5e-7.",
        ],
        moral="The values gain most, but the curvature converges too.",
    )


def squares_for_a_tolerance(draw: Draw) -> Numbers:
    n, gain = draw.randint(3, 9), draw.choice((2, 3, 5, 6)) * 10 ** draw.randint(3, 4)
    quintic, quadratic = (n * gain ** (1 / order) for order in (_ORDER, _QUADRATIC_ORDER))
    return Numbers(
        (ceil(quintic), ceil(quadratic)),
        tolerance=0,
        given={"n": n, "gain": gain},
        mistakes={
            "Round up: with fewer squares the error is still too large.": (
                (floor(quintic), floor(quadratic))
            ),
            "You used the degrees, 5 and 2. The orders are one higher.": (
                tuple(ceil(n * gain ** (1 / (order - 1))) for order in (_ORDER, _QUADRATIC_ORDER))
            ),
        },
        hints=[
            "With N squares a side, the error shrinks by (N/n)^p.",
            "Set that equal to the gain, solve for N with p = 6 and p = 3, and round up.",
        ],
        moral="The work grows like the square of these numbers, so the quintic wins by far.",
    )


def growth_of_rounding(draw: Draw) -> Numbers:
    halvings, delta = draw.randint(6, 12), float(f"{draw.randint(1, 9)}e-16")
    along_t = delta * sum(abs(float(SUBDIVISION["ttt"]["", site])) for site in "AB")
    return Numbers(
        along_t * 8**halvings,
        given={"halvings": halvings, "delta": delta},
        mistakes={
            "Both values can be off, and in opposite directions.": along_t / 2 * 8**halvings,
            "Divide by the cube of the length: it is a third derivative.": along_t * 2**halvings,
            "That is the error along t. Now divide by the cube of the edge's length.": along_t,
        },
        hints=[
            "How far off can fA − fB be, at worst?",
            "After k halvings the edge has length 1/2^k.",
        ],
        moral="Each level multiplies it by 8, which costs almost one digit.",
    )


EXERCISES = (
    error_at_a_midpoint,
    order_from_two_errors,
    errors_on_a_finer_mesh,
    squares_for_a_tolerance,
    growth_of_rounding,
)
