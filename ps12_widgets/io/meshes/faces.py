"""From the faces that a file lists to triangles."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

_MAX_CORNERS = 256
# About what a face takes in memory on its way from a file to a triangulation.
BYTES_PER_FACE = 500


class SolidMeshError(ValueError):
    """The file holds cells that fill a volume."""

    def __init__(self, cells: str) -> None:
        super().__init__(f"the file holds a solid mesh ({cells}), not a plane one")


@dataclass(frozen=True)
class Field:
    """Named data in a mesh file.

    Attributes
    ----------
    values : (V,) array or None
        The number at each vertex, or None if the field cannot serve as heights.
    remark : str
        What to tell a user who asks for the field, as the end of a sentence about it: why it
        cannot serve, or what was chosen or missing.
    alias : str or None
        Another spelling of the name that is accepted.
    """

    values: np.ndarray | None
    remark: str = ""
    alias: str | None = None

    @classmethod
    def of(cls, table: np.ndarray, remark: str = "", alias: str | None = None) -> Field:
        """Make a field from a table with a row for each vertex."""
        if table.shape[1] != 1:
            return cls(None, f"has {table.shape[1]} components, and heights need one", alias)
        return cls(table[:, 0], remark, alias)

    @classmethod
    def of_text(cls) -> Field:
        return cls(None, "holds text, not numbers")

    @classmethod
    def on_faces(cls) -> Field:
        return cls(None, "is given on the faces, not at the vertices")


@dataclass(frozen=True)
class RawMesh:
    """A mesh as its file has it.

    Attributes
    ----------
    points : (V, 2) or (V, 3) array
    faces : sequence of sequences of int
        Each face's corners in order, counted from 0.
    fields : mapping
        The named data.
    first_index : int
        What the file calls its first vertex, for messages.
    weld : bool
        Whether the format repeats a vertex along a seam, without meaning a cut.
    """

    points: np.ndarray
    faces: Sequence[Sequence[int]]
    fields: Mapping[str, Field] = field(default_factory=dict)
    first_index: int = 0
    weld: bool = False


def first_equal(points: np.ndarray) -> np.ndarray:
    """Return for each point the number of the first one that has the same coordinates."""
    _, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    return first[inverse.ravel()]


def without_repeats(faces: Sequence[Sequence[int]]) -> list[Sequence[int]]:
    """Keep the first of the faces that have the same corners."""
    distinct: dict[tuple[int, ...], Sequence[int]] = {}
    for face in faces:
        distinct.setdefault(tuple(sorted(face)), face)
    return list(distinct.values())


def triangulate(raw: RawMesh, points: np.ndarray) -> np.ndarray:
    """Return the faces as triangles, in the file's order, splitting them as seen from above."""
    same = first_equal(points) if raw.weld else np.arange(len(points))
    welded, plan = same.tolist(), points[:, :2].tolist()
    triangles: list[list[int]] = []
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
