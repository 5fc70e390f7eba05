"""From the faces that a file lists to triangles."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

_MAX_CORNERS = 256


@dataclass(frozen=True)
class RawMesh:
    """A mesh as its file has it.

    Attributes
    ----------
    points : (V, 2) or (V, 3) array
    faces : sequence of sequences of int
        Each face's corners in order, counted from 0.
    fields : mapping
        Named numbers at the vertices.
    first_index : int
        What the file calls its first vertex, for messages.
    weld : bool
        Whether the format repeats a vertex along a seam, without meaning a cut.
    """

    points: np.ndarray
    faces: Sequence[Sequence[int]]
    fields: Mapping[str, np.ndarray] = field(default_factory=dict)
    first_index: int = 0
    weld: bool = False


def triangulate(raw: RawMesh, points: np.ndarray) -> np.ndarray:
    """Return the faces as triangles, in the file's order, splitting them as seen from above."""
    same = np.arange(len(points))
    if raw.weld:
        _, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
        same = first[inverse.ravel()]
    welded, plan = same.tolist(), points[:, :2].tolist()
    triangles = []
    for number, face in enumerate(raw.faces, raw.first_index):
        for index in face:
            if not (isinstance(index, int) and 0 <= index < len(points)):
                raise ValueError(
                    f"face {number} uses vertex {index + raw.first_index}, "
                    f"but the file has {len(points)} vertices, counted from {raw.first_index}"
                )
        corners = [welded[index] for index in face]
        if len(corners) > _MAX_CORNERS:
            raise ValueError(f"face {number} has {len(face)} corners; the most is {_MAX_CORNERS}")
        if len(corners) > 3:
            # Some programs write a triangle as a quadrilateral with one corner twice.
            corners = [corner for i, corner in enumerate(corners) if corner != corners[i - 1]]
        if len(corners) < 3:
            raise ValueError(f"face {number} has fewer than three corners")
        triangles += [corners] if len(corners) == 3 else _split(corners, plan)
    return np.array(triangles)


def _split(corners: list[int], plan: list[list[float]]) -> list[list[int]]:
    """Cut a polygon into triangles, taking off one corner at a time along a short diagonal."""

    def area(a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = plan[a], plan[b], plan[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def diagonal(ear: list[int]) -> float:
        return math.dist(plan[ear[0]], plan[ear[2]])

    def is_ear(a: int, b: int, c: int) -> bool:
        margin = 1e-9 * abs(total)
        return sign * area(a, b, c) > margin and not any(
            all(sign * area(p, q, other) >= -margin for p, q in ((a, b), (b, c), (c, a)))
            for other in corners
            if other not in (a, b, c)
        )

    total = sum(area(corners[0], b, c) for b, c in pairwise(corners[1:]))
    sign = math.copysign(1, total)
    triangles = []
    while len(corners) > 3:
        ears = [[corners[i - 2], corners[i - 1], corners[i]] for i in range(len(corners))]
        # A face with no ear is upright or crosses itself; the checks on the mesh then say so.
        ear = next((ear for ear in sorted(ears, key=diagonal) if is_ear(*ear)), ears[0])
        triangles.append(ear)
        corners.remove(ear[1])
    return [*triangles, corners]
