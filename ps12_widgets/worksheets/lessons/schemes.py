"""The key to worksheet 9: a scheme of one's own."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, log, perm

from ps12_widgets.functions.formula import X
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers

_PAPERS = Fraction(1, 2), Fraction(7, 40), Fraction(1, 40), Fraction(1, 640)


def forced_weights(draw: Draw) -> Exact:
    b = Fraction(1, draw.choice([n for n in range(20, 80, 2) if n != 40]))
    a = Fraction(1, 8) + 2 * b
    return Exact(
        (a, b / 6 - Fraction(1, 384)),
        given={"b": b},
        mistakes={
            "Those are the paper's. They belong to b = 1/40.": _PAPERS[1::2],
            "A−B means the datum at A minus that at B, and A is at −1/2.": (
                (-a, Fraction(1, 384) - b / 6)
            ),
            "a is right. For u⁴ the term with b counts too.": (a, (Fraction(1, 16) - a) / 24),
        },
        hints=[
            "For u², the data are 1/4, −1, 2, 0 at A, and 1/4, 1, 2, 0 at B. The rule must give 0.",
            "For u⁴, the data at B are 1/16, 1/2, 3 and 12. At A the odd ones change sign.",
        ],
        moral="So there is a rule that reproduces quintics for every b.",
    )


def _rule(w: float, a: float, b: float, c: float, n: int) -> float:
    """The rule's value for an even power, whose odd derivatives change sign from B to A."""
    return 2 * sum(v * perm(n, k) * 2.0 ** (k - n) for k, v in enumerate((w, -a, b, -c)))


def error_for_a_power(draw: Draw) -> Function:
    return Function(
        lambda w, a, b, c, n: _rule(w, a, b, c, n) - (n == 0),
        trials=[(0.5, 0, 0, 0, 2), *((*draw.numbers(4), n) for n in (0, 2, 4, 6))],
        mistakes={
            "Subtract the true value. For n = 0 it is 1.": _rule,
            "The differences are the wrong way round: A is at −1/2.": (
                lambda w, a, b, c, n: _rule(w, -a, b, -c, n) - (n == 0)
            ),
            "That is the true value minus the rule's. Turn it round.": (
                lambda w, a, b, c, n: (n == 0) - _rule(w, a, b, c, n)
            ),
        },
        hints=[
            "Make a list of the four data at A, where u = −0.5, and one of those at B.",
            "Sums and differences take turns: A+B, A−B, A+B, A−B.",
        ],
        moral="Try the paper's weights: the first power that they miss is u⁶.",
    )


def error_of_a_broken_rule(draw: Draw) -> Exact:
    excess, k = Fraction(1, 20 * draw.randint(3, 12)), draw.randint(2, 12)
    return Exact(
        -2 * k * excess * X**2,
        given={"excess": excess, "k": k},
        mistakes={
            "Mind the sign: f^t is 0 at A, and that at B is subtracted.": 2 * k * excess * X**2,
            "f^t is x f′, so it has one more factor x than the slope.": -2 * k * excess * X,
            "That is the rule's value. Now subtract f(x/2).": k
            * (Fraction(1, 4) - 2 * excess)
            * X**2,
        },
        hints=[
            "The paper's rule is right for this f, so only the excess makes an error.",
            "The excess multiplies f^t at A minus f^t at B.",
        ],
        moral="With the paper's weight, the error of a smooth function shrinks as x⁶.",
    )


def growth_of_the_changes(draw: Draw) -> Numbers:
    factor = draw.randint(27, 48) / 100
    levels = log(100, 4 * factor)
    return Numbers(
        (2 * factor, 4 * factor, ceil(levels)),
        given={"factor": factor},
        mistakes={
            "Round up: one level earlier they have not grown enough.": (
                (2 * factor, 4 * factor, floor(levels))
            ),
            "A second derivative is divided by x², so it gains 4 a level.": (
                (2 * factor, 2 * factor, ceil(levels))
            ),
        },
        hints=[
            "A change in a gradient is one in the values, divided by x. What does halving x do?",
            "After n levels the second factor has been applied n times. Take logarithms.",
        ],
        moral="The gradients settle down, and the curvature never does.",
    )


def verdict_on_a_scheme(draw: Draw) -> Numbers:
    # The weight that is changed, by what it may be multiplied, and the verdict.
    place, changes, (degree, order) = draw.choice(
        [
            (0, ("9/10", "19/20", "21/20", "11/10"), (-1, -1)),
            (1, ("9/10", "19/20", "21/20", "11/10"), (1, 1)),
            (2, ("4/5", "9/10", "6/5", "5/4"), (1, 1)),
            (3, ("4/5", "5/6", "3/2", "8/5"), (3, 2)),
        ]
    )
    weights = list(_PAPERS)
    weights[place] *= Fraction(draw.choice(changes))
    return Numbers(
        (degree, order),
        tolerance=0,
        given={"weights": tuple(weights)},
        mistakes={
            "That is the verdict on the paper's weights.": (5, 3),
            "That is the first degree that fails. Give the last that does not.": (
                degree + 1,
                order,
            ),
        },
        feedback=lambda said, _: (
            "The degree is right, and the order is not. Read the verdicts in the report."
            if said == degree
            else "The degree is not right. For which n is miss(*weights, n) first not 0?"
        ),
        hints=[
            "Odd powers are always reproduced. Try n = 0, 2 and 4.",
            "Data cannot converge at an order above the degree. Up to it they may, but need not.",
        ],
        moral="One wrong weight, in one of the ten rules, is enough to lose smoothness.",
    )


EXERCISES = (
    forced_weights,
    error_for_a_power,
    error_of_a_broken_rule,
    growth_of_the_changes,
    verdict_on_a_scheme,
)
