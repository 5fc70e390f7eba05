"""The diagrams of a midpoint rule: a map of a step's new points, and the data that a rule reads."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ...geometry.lattice import lattice_points, lattice_triangles
from ...geometry.splits import FACES_6, FACES_12, SPLIT_POINTS
from ...theory.notation import Datum, is_on_edge
from ...theory.systems import site_point
from ...theory.worked import WorkedRule, new_points
from .drawing import Drawing, Label, Shape, Target, arrow, chip, equilateral, line
from .typeset import fraction_text

MAP_SIZE = (272, 246)
MAP_CORNERS = equilateral(18, 224, 236)

_SIZE = (632, 344)
_CORNERS = np.array([(112, 190), (392, 190), (252, 22)], float)
_CHIP = (57, 31)
# The top of each corner's pyramid of data, which has one row for each order.
_PYRAMIDS = {"A": (119, 228), "B": (385, 228), "C": (513, 17)}


def point_label(level: int, point: int) -> str:
    """A lattice point's barycentric coordinates, such as ``(1/2, 1/2, 0)``."""
    return f"({', '.join(str(Fraction(b)) for b in lattice_points(level)[point])})"


def step_map(level: int, chosen: int, parent: np.ndarray) -> Drawing:
    """The macro-triangle at one step: known points solid, new ones hollow, ABC shaded."""
    places, size = lattice_points(level) @ MAP_CORNERS, min(13, 80 / 2**level + 3)
    corners = parent @ MAP_CORNERS
    parts: list[Shape | Label] = [line(corners, "", fill="wash")]
    for k, width in ((level, 0.4), (level - 1, 1.2)):
        upright = lattice_triangles(k)[: 2**k * (2**k + 1) // 2]
        parts += [line(places[[a, b, c, a]], "grey", width) for a, b, c in upright]
    parts.append(line(corners[:2], "blue", 2.5))
    new, targets = new_points(level), []
    parts += [line(place, "ink", 0.65 * size) for place in places[: new.start]]
    for point in new:
        parts.append(line(places[point], "ink" if point == chosen else "blue", size))
        parts.append(line(places[point], "yellow" if point == chosen else "paper", size - 3))
        name = f"New point {point_label(level, point)}"
        targets.append(Target(point, name, line(places[point], "blue", min(30, 230 / 2**level))))
    for name, corner in zip("ABC", corners, strict=True):
        outward = corner - corners.mean(axis=0)
        x, y = corner + 13 * outward / np.linalg.norm(outward)
        parts += [line((x, y), "paper", 15), Label(x, y, name, size=15, symbol=True)]
    description = f"The new points of step {level}; chosen is {point_label(level, chosen)}."
    return Drawing(MAP_SIZE, description, parts, targets)


def rule_drawing(worked: WorkedRule) -> Drawing:
    """The triangle ABC with all its data, those that the rule reads lit and with their weights."""
    a, b, c = _CORNERS
    middle, points = (a + b) / 2, np.array(SPLIT_POINTS, float) @ _CORNERS
    faces = FACES_12 if worked.split == 12 else FACES_6
    parts: list[Shape | Label] = [line(points[list(face)], "rule", fill="tint") for face in faces]
    parts += [line([b, c, a], "grey", 1.2), *arrow(a, b - (6, 0), "blue", 2.5)]
    parts += arrow(c, middle - (0, 10), "muted")
    parts += [
        Label(b[0] - 48, b[1] - 12, "t", "blue", 18, symbol=True),
        Label(middle[0] + 13, middle[1] - 27, "m", "muted", 18, symbol=True),
    ]
    for name, corner, offset in zip(
        "ABC", _CORNERS, [(-17, -8), (17, -8), (-14, -13)], strict=True
    ):
        parts.append(line([corner, _PYRAMIDS[name]], "rule"))
        x, y = corner + offset
        parts.append(Label(x, y, name, size=19, symbol=True))
    for site in dict.fromkeys(site for _, site in worked.data):
        parts.append(line(np.array(site_point(site), float) @ _CORNERS, "ink", 7))
    parts += [line(middle, "ink", 15), line(middle, "yellow", 12)]
    for datum in worked.data:
        parts += _datum_chip(datum, worked.weights.get(datum))
    keys = [("on AB", "blue", "wash"), ("off AB", "red", "glow"), ("not read", "rule", "paper")]
    for row, (words, colour, fill) in enumerate(keys):
        parts.append(chip((48, 16 + 26 * row), (72, 21), colour, fill))
        parts.append(Label(48, 16 + 26 * row, words, "muted", 12))
    if worked.split == 12:
        parts.append(Label(545, 184, "On BC and CA, m is", "muted", 12))
        parts.append(Label(545, 200, "that edge's own vector", "muted", 12))
    description = (
        f"The triangle ABC. The rule reads {len(worked.weights)} of its {len(worked.data)} data, "
        f"{len(worked.rule.off_edge)} of them off the edge AB."
    )
    return Drawing(_SIZE, description, parts)


def _datum_chip(datum: Datum, weight: Fraction | None) -> list[Shape | Label]:
    name, site = datum
    if site in _PYRAMIDS:
        cell = np.array([name.count("m") - len(name) / 2, len(name)])
        x, y = _PYRAMIDS[site] + cell * np.add(_CHIP, 2)
    else:
        offset = (0, 26) if is_on_edge(site) else (43 if "B" in site else -43, 1)
        x, y = np.array(site_point(site), float) @ _CORNERS + offset
    if weight is None:
        return [chip((x, y), _CHIP, "rule", "paper"), Label(x, y + 1, "f", "grey", 14, True, name)]
    colour, fill = ("blue", "wash") if is_on_edge(site) else ("red", "glow")
    return [
        chip((x, y), _CHIP, colour, fill),
        Label(x, y - 6, "f", "ink", 14, True, name),
        Label(x, y + 9, fraction_text(weight), "ink", 11.5),
    ]
