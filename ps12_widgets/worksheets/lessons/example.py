"""The exercises of a worksheet. Each function draws one student's data, and gives the answer."""

from __future__ import annotations

from ps12_widgets.worksheets import Draw, Exact, Function, Numbers


def point_on_a_chord(draw: Draw) -> Numbers:
    a, b = draw.numbers(2)
    return Numbers(
        (3 * a + b) / 4,
        given={"a": a, "b": b},
        mistakes={"That is the point near b. The nearer end weighs more.": (a + 3 * b) / 4},
        hints=["How far is it from a to b?", "Start at a, and go a quarter of that way."],
        moral="Cutting each corner at such points is Chaikin's scheme.",
    )


def parabola(draw: Draw) -> Exact:
    height = draw.randint(2, 30)
    return Exact(f"4 * {height} x (1 - x)", given={"height": height})


def rule_for_a_midpoint(draw: Draw) -> Function:
    return Function(
        lambda a, b, c, d: (9 * (b + c) - (a + d)) / 16,
        trials=[(1, 1, 1, 1), (0, 1, 8, 27), draw.numbers(4)],
        mistakes={"The mean of b and c ignores a and d.": lambda a, b, c, d: (b + c) / 2},
        hints=["By symmetry, the rule is u (b + c) + v (a + d).", "It is exact for 1 and for x²."],
    )


# Exercises 1, 2 and 3.
EXERCISES = [point_on_a_chord, parabola, rule_for_a_midpoint]
