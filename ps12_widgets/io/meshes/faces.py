"""From the faces that a file lists to triangles."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise
from typing import Literal

import numpy as np

from ...geometry.plane import doubled_areas

MAX_CORNERS = 256
# About what these take in memory on their way from a file to a triangulation.
BYTES_PER_TRIANGLE, BYTES_PER_POINT = 450, 150
# A corner that cuts off less than this share of a polygon's area counts as straight.
_STRAIGHT = 1e-9


def solid_mesh(cells: str) -> ValueError:
    """Return the error for a file that holds cells that fill a volume."""
    return ValueError(f"the file holds a solid mesh ({cells}), not a plane one")


def unread_cell(cell_type: int, solids: Mapping[str, set[int]], otherwise: str) -> ValueError:
    """Return the error for a type of cell that is no face, given the format's types of solids."""
    names = [name for name, types in solids.items() if cell_type in types]
    return solid_mesh(names[0]) if names else ValueError(otherwise)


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
    """

    values: np.ndarray | None
    remark: str = ""

    @classmethod
    def of(cls, table: np.ndarray, remark: str = "") -> Field:
        """Make a field from a table with a row for each vertex."""
        if table.shape[1] != 1:
            return cls(None, f"has {table.shape[1]} components, and heights need one")
        return cls(table[:, 0], remark)


TEXT_FIELD = Field(None, "holds text, not numbers")
FACE_FIELD = Field(None, "is given on the faces, not at the vertices")


@dataclass(frozen=True)
class RawMesh:
    """A mesh as its file has it.

    Attributes
    ----------
    points : (V, 2) or (V, 3) array
    faces : sequence of sequences of int, or an array
        Each face's corners in order, counted from 0.
    fields : mapping
        The named data.
    first_index : int
        What the file calls its first vertex, for messages.
    seams : {"cut", "equal", "near"}
        What a repeated point means in the format: a cut, or one vertex if the copies are equal,
        or one vertex even if they differ by rounding.
    pieces : (V,) array or None
        The piece that each point belongs to, if the file has several. They may share cells.
    """

    points: np.ndarray
    faces: Sequence[Sequence[int]] | np.ndarray
    fields: Mapping[str, Field] = field(default_factory=dict)
    first_index: int = 0
    seams: Literal["cut", "equal", "near"] = "cut"
    pieces: np.ndarray | None = None


@dataclass(frozen=True)
class FaceList:
    """The corners of all faces in one array, and how many of them each face has."""

    corners: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of(cls, faces: Sequence[Sequence[int]] | np.ndarray) -> FaceList:
        """Flatten faces. Corners that are too large for an integer array stay as they are."""
        if isinstance(faces, np.ndarray):
            return cls(faces.ravel(), np.full(len(faces), faces.shape[1]))
        return cls(np.array(list(chain.from_iterable(faces))), np.array(list(map(len, faces))))

    @cached_property
    def starts(self) -> np.ndarray:
        """Where in `corners` each face starts."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def following(self) -> np.ndarray:
        """For each corner, the next one round its face."""
        following = np.roll(self.corners, -1)
        following[self.starts + self.sizes - 1] = self.corners[self.starts]
        return following


def checked_faces(raw: RawMesh) -> FaceList:
    """Return the faces, if each has a sensible number of corners and all of those exist."""
    faces, first, count = FaceList.of(raw.faces), raw.first_index, len(raw.points)
    for number in np.flatnonzero((faces.sizes < 3) | (faces.sizes > MAX_CORNERS))[:1]:
        raise ValueError(
            f"face {number + first} has {faces.sizes[number]} corners, "
            f"and must have from 3 to {MAX_CORNERS}"
        )
    corners = faces.corners
    for at in np.flatnonzero(~((corners >= 0) & (corners < count) & (corners % 1 == 0)))[:1]:
        number = np.searchsorted(faces.starts, at, side="right") - 1
        raise ValueError(
            f"face {number + first} uses vertex {corners.item(at) + first}, "
            f"but the file has {count} vertices, counted from {first}"
        )
    return FaceList(corners.astype(np.intp, copy=False), faces.sizes)


def without_repeats(faces: Sequence[Sequence[int]]) -> list[Sequence[int]]:
    """Keep the first of the faces that have the same corners."""
    distinct: dict[tuple[int, ...], Sequence[int]] = {}
    for face in faces:
        distinct.setdefault(tuple(sorted(face)), face)
    return list(distinct.values())


def triangulate(raw: RawMesh, faces: FaceList, same: np.ndarray, plan: np.ndarray) -> np.ndarray:
    """Return the faces as triangles, in the file's order, splitting them as seen from above.

    `same` has the vertex that each point stands for, and `plan` the points' x and y.
    """
    faces = FaceList(same[faces.corners], faces.sizes)
    if raw.pieces is not None:
        corners = faces.corners.tolist()
        bounds = pairwise([*faces.starts.tolist(), len(corners)])
        faces = FaceList.of(without_repeats([corners[start:end] for start, end in bounds]))
    # Some programs write a triangle as a quadrilateral with one corner twice.
    again = (faces.corners == faces.following) & np.repeat(faces.sizes > 3, faces.sizes)
    faces = FaceList(faces.corners[~again], faces.sizes - np.add.reduceat(again, faces.starts))
    for number in np.flatnonzero(faces.sizes < 3)[:1]:
        raise ValueError(f"face {number + raw.first_index} has fewer than three corners")

    triangles = np.empty((int((faces.sizes - 2).sum()), 3), np.intp)
    rows = faces.starts - 2 * np.arange(len(faces.sizes))  # Each face's first triangle.
    is_left = faces.sizes > 3
    triangles[rows[~is_left]] = faces.corners[faces.starts[~is_left, None] + np.arange(3)]
    fours = np.flatnonzero(faces.sizes == 4)
    halves, is_convex = _halves(faces.corners[faces.starts[fours, None] + np.arange(4)], plan)
    triangles[rows[fours, None] + np.arange(2)], is_left[fours] = halves, ~is_convex
    for row, start, size in zip(
        *(a[is_left] for a in (rows, faces.starts, faces.sizes)), strict=True
    ):
        corners = faces.corners[start : start + size].tolist()
        places = dict(zip(corners, plan[corners].tolist(), strict=True))
        triangles[row : row + size - 2] = _split(corners, places)
    return triangles


def _halves(quadrilaterals: np.ndarray, plan: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split quadrilaterals (Q, 4) all at once as `_split` would, and say which are convex.

    The triangles (Q, 2, 3) hold for those only.
    """
    ears = np.array([[2, 3, 0], [0, 1, 2], [3, 0, 1], [1, 2, 3]])
    areas = np.array([doubled_areas(plan[quadrilaterals[:, ear]]) for ear in ears])
    total = areas[0] + areas[1]
    is_convex = (np.sign(total) * areas > _STRAIGHT * np.abs(total)).all(axis=0)
    # math.hypot rounds as math.dist does, so a tie between the diagonals falls the same way.
    first, second = (
        np.fromiter(map(math.hypot, *(plan[one] - plan[other]).T), float)
        for one, other in (quadrilaterals.T[::2], quadrilaterals.T[1::2])
    )
    halves = quadrilaterals[:, ears]
    return np.where((first <= second)[:, None, None], halves[:, :2], halves[:, 2:]), is_convex


def _split(corners: list[int], plan: Mapping[int, list[float]]) -> list[list[int]]:
    """Cut a polygon into triangles, taking off one corner at a time along a short diagonal."""

    def area(a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = plan[a], plan[b], plan[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def diagonal(ear: list[int]) -> float:
        return math.dist(plan[ear[0]], plan[ear[2]])

    def is_ear(a: int, b: int, c: int) -> bool:
        if not sign * area(a, b, c) > margin or blocked_by.get((a, b, c)) in corners:
            return False
        for other in corners:
            inside = (sign * area(p, q, other) >= -margin for p, q in ((a, b), (b, c), (c, a)))
            if other not in (a, b, c) and all(inside):
                blocked_by[a, b, c] = other
                return False
        return True

    blocked_by: dict[tuple[int, int, int], int] = {}
    total = sum(area(corners[0], b, c) for b, c in pairwise(corners[1:]))
    sign, margin = math.copysign(1, total), _STRAIGHT * abs(total)
    triangles = []
    while len(corners) > 3:
        ears = [[corners[i - 2], corners[i - 1], corners[i]] for i in range(len(corners))]
        # A face with no ear is upright or crosses itself; the checks on the mesh then say so.
        ear = next((ear for ear in sorted(ears, key=diagonal) if is_ear(*ear)), ears[0])
        triangles.append(ear)
        corners.remove(ear[1])
    return [*triangles, corners]
