"""What a designed scheme does, in plain words, and how each claim is known."""

from __future__ import annotations

from .design import symbol
from .factors import DEPTH, Factors, shrinks, verdict
from .reproduction import Failure
from .steps import Scheme

ORDER_NAMES = ("values", "gradients", "2nd derivatives", "3rd derivatives")
TRIAL_LEVEL = 6  # at a point of which the two sides of an edge are compared
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_PIECES = {
    "quintic": "These are Lyche and Muntingh's rules. They prove that the limit is the C² quintic.",
    "quadratic": "These are Dyn and Lyche's rules. They prove that the limit is the C¹ quadratic.",
}


def smoothness_text(order: int) -> str:
    return f"C{str(order).translate(_RAISED)}" if order >= 0 else "not continuous"


def power_text(failure: Failure) -> str:
    """The polynomial that is not reproduced: "x²y", or "1"."""
    powers = {"x": failure.degree - failure.j, "y": failure.j}
    text = "".join(f"{z}{n if n > 1 else ''}" for z, n in powers.items() if n)
    return text.translate(_RAISED) or "1"


def are_derivatives(factors: Factors) -> list[str]:
    """For each order, whether the data converge to the derivatives of the order below."""
    pairs = zip(factors.changes[1:], factors.mismatches[1:], strict=True)
    return ["", *("yes" if shrinks(max(pair)) else "no" for pair in pairs)]


def scheme_report(
    title: str,
    scheme: Scheme,
    base: str,
    failures: tuple[Failure, Failure],
    factors: Factors,
    lowest_jump: int,
) -> str:
    """``failures`` are those of the two steps, and ``base`` is the name of a known scheme."""
    failure, inside = min(failures), factors.smoothness
    data = f"{scheme.size} at a vertex, {scheme.edge_size} on an edge"
    step = "" if failures[0] == failures[1] else ("first ", "later ")[failures.index(failure)]
    degree = f"polynomials up to degree {failure.degree - 1}" if failure.degree else "no constant"
    rows = zip(ORDER_NAMES, factors.changes, are_derivatives(factors), strict=False)
    if inside < 0:
        limit = ["The values are not seen to converge, so it has no limit surface (measured)."]
    else:
        across = (
            f"{smoothness_text(inside)} too (an exact trial at level {TRIAL_LEVEL} finds no jump)"
        )
        if lowest_jump <= inside:
            across = (
                f"{smoothness_text(lowest_jump - 1)}: the {ORDER_NAMES[lowest_jump]} jump "
                "(proved by an exact example)"
            )
        limit = [
            f"Inside a triangle, the limit is {smoothness_text(inside)} (measured).",
            f"Across the edges of a mesh, it is {across}.",
        ]
    return "\n".join(
        [
            f"{title.capitalize()}. Data: {data}.",
            f"It reproduces {degree} (proved in exact arithmetic).",
            f"  The first to fail is {power_text(failure)}: with A, B, C = (0, 0), (1, 0), (0, 1),",
            f"  the {step}rule for {symbol(failure.derivative)} gives {failure.found} in place of "
            f"{failure.right}.",
            f"What its data do inside a triangle (measured down to level {DEPTH}):",
            f"  {'':17}{'verdict':19}factor  derivatives of the order below?",
            *(f"  {n:17}{verdict(x):19}{x:<8.2f}{answer}".rstrip() for n, x, answer in rows),
            *limit,
            *([_PIECES[base]] if base else []),
        ]
    )
