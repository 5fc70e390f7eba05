"""A split triangle with its degrees of freedom, drawn as the finite element literature does.

A dot is a value, the n-th ring round it the derivatives of order n, and an arrow with n heads
the n-th derivative across an edge. Each ring is cut into arcs, one for each of its derivatives.
For the simplex splines there is a dot at each domain point, and a count beside each knot.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ...geometry.splits import SPLIT_POINTS
from ...spline.simplex import SimplexSpline
from ...theory.nodal import Freedom
from ..drawing.labels import derivative_label
from .drawing import Drawing, Label, Shape, Target, arrow, equilateral, line

_SIZE = (420, 392)
_CORNERS = equilateral(50, 330, 320)
_RING_STEP = 11.5
_ARROW = 36
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# Where the names of v1 ... v10 stand, clear of the rings, arrows and lines.
_NAME_OFFSETS = (
    *((-14, 48), (14, 48), (-50, -12)),
    *((16, 12), (20, 6), (-20, 6)),
    *((-5, 19), (5, 19), (13, -12), (32, 0)),
)
_KNOT_OFFSETS = ((-6, 28), (6, 28), (0, -26), (0, 28), (38, -10), (-38, -10))
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 25)).view(float).reshape(-1, 2)


def point_name(number: int) -> str:
    """``v₁`` to ``v₁₀``."""
    return "v" + str(number).translate(_LOWERED)


def freedom_name(freedom: Freedom) -> str:
    """Such as ``fˣʸ at v₂``, ``fⁿⁿ between v₁ and v₄`` or ``fⁿⁿ at 2/5 of v₁v₂``."""
    away = np.abs(np.array(SPLIT_POINTS[:6], float) - freedom.carrier).sum(axis=1)
    nearest = [point_name(int(n) + 1) for n in np.flatnonzero(away == away.min())]
    if away.min() == 0:
        where = f"at {nearest[0]}"
    elif len(nearest) > 1:  # a quarterpoint is equally near to a corner and to a midpoint
        where = f"between {' and '.join(nearest)}"
    else:
        start, end = ((int(freedom.carrier.argmin()) + turn) % 3 for turn in (1, 2))
        simple = Fraction(position := freedom.carrier[end]).limit_denominator(1000)
        share = simple if abs(simple - position) < 1e-12 else f"{position:.6g}"
        where = f"at {share} of {point_name(start + 1)}{point_name(end + 1)}"
    return f"{derivative_label(freedom.derivative)} {where}"


def element_drawing(faces: np.ndarray, freedoms: Sequence[Freedom], chosen: int) -> Drawing:
    """Draw barycentric faces (F, 3, 3) in an equilateral triangle, with one freedom lit."""
    parts: list[Shape | Label] = [line(face @ _CORNERS, "grey", fill="tint") for face in faces]
    parts.append(line(_CORNERS[[0, 1, 2, 0]], "muted", 1.4))
    carriers = np.array([freedom.carrier for freedom in freedoms])
    parts += _point_names(faces.reshape(-1, 3), carriers)
    targets = []
    for number, freedom in enumerate(freedoms):
        colour, width = ("red", 4) if number == chosen else ("blue", 2)
        is_arrow_here = [f.derivative and (f.carrier == freedom.carrier).all() for f in freedoms]
        symbol = _symbol(freedom, colour, width, sum(map(bool, is_arrow_here[:number])))
        parts += symbol
        reach = 17 if "edge" in freedom.datum or not freedom.derivative else _RING_STEP - 1
        targets.append(Target(number, freedom_name(freedom), line(symbol[0].points, "red", reach)))
    chosen_name = freedom_name(freedoms[chosen])
    description = f"The split and its {len(freedoms)} degrees of freedom; chosen is {chosen_name}."
    return Drawing(_SIZE, description, parts, targets)


def simplex_name(function: SimplexSpline) -> str:
    """Such as ``3/4 Q[121211]``, whose digits say how often each of v₁ to v₆ is a knot."""
    weight = "" if function.weight == 1 else f"{function.weight} "
    return f"{weight}Q[{''.join(map(str, function.knots))}]"


def simplex_drawing(
    faces: np.ndarray,
    basis: Sequence[SimplexSpline],
    joins: Sequence[tuple[int, int]],
    chosen: int,
) -> Drawing:
    """Draw the control mesh over the split, with one function's support and knots."""
    places = np.array([function.domain_point for function in basis], float) @ _CORNERS
    knots = np.array(SPLIT_POINTS[:6], float) @ _CORNERS
    counts = basis[chosen].knots
    # All the knots lie on the boundary, so in its order they go round their convex hull.
    support = knots[[n for n in (0, 3, 1, 4, 2, 5) if counts[n]]]
    parts: list[Shape | Label] = [line(_CORNERS, "", fill="tint"), line(support, "", fill="glow")]
    parts += [line(face[[0, 1, 2, 0]] @ _CORNERS, "rule") for face in faces]
    parts += [line(places[list(pair)], "blue", 1.2) for pair in joins]
    for number, (knot, count) in enumerate(zip(knots, counts, strict=True)):
        x, y = knot + _KNOT_OFFSETS[number]
        parts.append(Label(x - 13 * bool(count), y, point_name(number + 1), size=16, symbol=True))
        if count:
            parts += [
                Label(x + 10, y, f"×{count}", "red", 16),
                line(knot + 8 * _CIRCLE, "red", 1.8),
            ]
    parts += [line(place, "blue", 8) for place in places]
    parts += [line(places[chosen], "paper", 16), line(places[chosen], "red", 13)]
    targets = [
        Target(number, simplex_name(function), line(place, "red", 20))
        for number, (function, place) in enumerate(zip(basis, places, strict=True))
    ]
    description = f"The {len(basis)} control points; chosen is {simplex_name(basis[chosen])}."
    return Drawing(_SIZE, description, parts, targets)


def _point_names(vertices: np.ndarray, carriers: np.ndarray) -> list[Label]:
    """Name those of the paper's points that are vertices of the split or carry data.

    A lone vertex on a side, or inside, is named after the midpoint or the barycentre.
    """
    vertices, labels = np.unique(vertices.round(9), axis=0), []
    for n, paper in enumerate(np.array(SPLIT_POINTS, float)):
        alike = vertices[((vertices > 0) == (paper > 0)).all(axis=1)]
        is_there = np.isclose(np.vstack([vertices, carriers]), paper).all(axis=1).any()
        if is_there or (len(alike) == 1 and n not in (6, 7, 8)):
            x, y = (paper if is_there else alike[0]) @ _CORNERS + _NAME_OFFSETS[n]
            labels.append(Label(x, y, point_name(n + 1), size=16, symbol=True))
    return labels


def _symbol(freedom: Freedom, colour: str, width: float, arrows_before: int) -> list[Shape]:
    """Several arrows at one point stand in a row, on alternate sides of the edge."""
    place, order = freedom.carrier @ _CORNERS, len(freedom.derivative)
    if "edge" in freedom.datum and order:
        apex = _CORNERS[freedom.carrier.argmin()]
        outward = _CORNERS.mean(axis=0) - apex
        step = _ARROW * outward / np.linalg.norm(outward) * (-1 if freedom.inward else 1)
        start = place + 1.15 * step * (-1) ** arrows_before * ((arrows_before + 1) // 2)
        return arrow(start, start + step, colour, 0.6 * width + 0.6, heads=order)
    if not order:
        return [line(place, colour, 7 + 1.5 * width)]
    radius, sector = 2.5 + _RING_STEP * order, 2 * np.pi / (order + 1)
    middle, half = sector * freedom.derivative.count("y"), sector / 2 - 3.5 / radius
    angles = np.linspace(middle - half, middle + half, 17)
    return [
        line(place + radius * np.column_stack([np.cos(angles), -np.sin(angles)]), colour, width)
    ]
