"""The diagrams of a smoothness condition: a map of the edges, and the stencil on the net."""

from __future__ import annotations

import numpy as np

from ...geometry.splits import FACES_12, SPLIT_POINTS
from ...theory import bernstein
from ...theory.nodal import net_cells
from ...theory.worked import WorkedCondition, interior_edges
from .drawing import Drawing, Label, Shape, Target, chip, line
from .element import point_name
from .rule import MAP_CORNERS, MAP_SIZE
from .typeset import fraction_text

_SIZE = (632, 360)
_MARGIN = (58, 36)
_POINTS = np.array(SPLIT_POINTS, float) @ MAP_CORNERS
# Where the names of v1 ... v10 stand on the map, clear of the lines.
_NAME_OFFSETS = (
    *((-6, 11), (6, 11), (-14, -6)),
    *((0, 11), (14, -8), (-14, -8)),
    *((-4, 15), (4, 15), (11, -11), (24, -1)),
)


def edge_name(edge: tuple[int, ...]) -> str:
    """Such as ``⟨v₆, v₁₀⟩``."""
    return f"⟨{', '.join(map(point_name, edge))}⟩"


def edge_map(worked: WorkedCondition, chosen: tuple[int, ...]) -> Drawing:
    """The 12-split, with the chosen edge and the two faces beside it marked."""
    parts: list[Shape | Label] = _shaded_faces(_POINTS[np.array(worked.faces)])
    parts += [line(_POINTS[[a, b, c, a]], "grey") for a, b, c in FACES_12]
    parts.append(line(_POINTS[np.subtract(chosen, 1)], "ink", 3.5))
    for n, (x, y) in enumerate(_POINTS + _NAME_OFFSETS, 1):
        parts.append(Label(x, y, point_name(n), size=15, symbol=True))
    targets = []
    for edge in interior_edges():
        start, end = _POINTS[np.subtract(edge, 1)]
        inner = [start + share * (end - start) for share in (0.15, 0.85)]
        targets.append(Target(edge, f"Edge {edge_name(edge)}", line(inner, "blue", 14)))
    description = f"The interior edges of the 12-split; chosen is {edge_name(chosen)}."
    return Drawing(MAP_SIZE, description, parts, targets)


def stencil_drawing(worked: WorkedCondition) -> Drawing:
    """The nets of the two faces, with weights on the coefficients whose sum must be zero."""
    degree, faces = sum(worked.target), _enlarged(_POINTS[np.array(worked.faces)])
    indices = np.array(bernstein.indices(degree)) / degree
    parts: list[Shape | Label] = _shaded_faces(faces, lit=False)
    for net in indices @ faces:
        parts += [line(net[[a, b, c, a]], "rule") for a, b, c in net_cells(degree)]
    parts += [line(face[[1, 0, 2]], "grey", 1.2) for face in faces]
    parts.append(line(faces[0, 1:], "ink", 2.5))
    parts += [line(place, "muted", 6) for place in (indices @ faces).reshape(-1, 2)]
    corners = dict(zip(np.ravel(worked.faces), faces.reshape(-1, 2), strict=True))
    centre = np.mean(list(corners.values()), axis=0)
    for n, corner in corners.items():
        x, y = corner + (corner - centre) / np.linalg.norm(corner - centre) * (44, 27)
        parts.append(Label(x, y, point_name(n + 1), size=19, symbol=True))
    stencil = [(0, index, fraction_text(weight)) for index, weight in worked.weights.items()]
    for side, index, text in [*stencil, (1, worked.target, "−1")]:
        x, y = np.array(index) / degree @ faces[side]
        colours = ("red", "glow") if side else ("blue", "wash")
        parts += [chip((x, y), (12 + 7 * max(2, len(text)), 22), *colours), Label(x, y, text)]
    description = f"A stencil of {len(stencil) + 1} B-coefficients on the nets of two faces."
    return Drawing(_SIZE, description, parts)


def _shaded_faces(faces: np.ndarray, lit: bool = True) -> list[Shape | Label]:
    fills = ("wash", "glow") if lit else ("tint", "tint")
    return [line(face, "", fill=fill) for face, fill in zip(faces, fills, strict=True)]


def _enlarged(faces: np.ndarray) -> np.ndarray:
    """Turn and scale two faces (2, 3, 2) to fill the picture, their edge level or upright."""
    plane = faces @ np.array([1, 1j])
    level = (plane - plane[0, 2]) / (plane[0, 1] - plane[0, 2])
    room = np.subtract(_SIZE, 2 * np.array(_MARGIN))
    choices = []
    for turned in (level, 1j * level):
        flat = np.stack([turned.real, turned.imag], axis=-1)
        low, high = flat.min(axis=(0, 1)), flat.max(axis=(0, 1))
        choices.append((flat - (low + high) / 2) * min(room / (high - low)))
    return max(choices, key=lambda c: np.linalg.norm(c[0, 1] - c[0, 2])) + np.divide(_SIZE, 2)
