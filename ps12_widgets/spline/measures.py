"""How much rounding a spline's derivatives have."""

from __future__ import annotations

import numpy as np

from ..geometry.plane import EPSILON, doubled_areas
from ..geometry.topology import HEAD, TAIL
from .spline import Spline


def rounding_noise(spline: Spline, level: int = 8) -> tuple[float, ...]:
    """The error that rounding to floats can cause in derivatives of order 0, 1, 2 and 3.

    Values are uncertain by a few roundings of the data and of the points' places. A needle
    magnifies that, as derivatives along its short edge are carried over its length. Each further
    derivative divides by the width of the thinnest face of a triangle's split; for a blend, which
    has no tables, by that of the small triangles at ``level``.
    """
    spline = spline.to_float()
    mesh = spline.mesh
    corners = mesh.points[mesh.triangles]
    slopes = np.zeros(2)
    if spline.element.vertex_size > 1:
        slopes = np.abs(spline.vertex_data[mesh.triangles, 1:3]).max(axis=(0, 1))
    data = spline._patch(np.arange(len(corners))).data
    sides = np.linalg.norm(corners[:, HEAD] - corners[:, TAIL], axis=-1)
    needle = 1 + (sides.max(axis=1) / sides.min(axis=1) / 4) ** 2
    size = needle * (np.abs(data).max() + slopes @ np.abs(corners).max(axis=(0, 1)))
    faces = spline.element.split(mesh) @ (corners - corners[:, :1])[:, None]
    longest = np.linalg.norm(faces[:, :, HEAD] - faces[:, :, TAIL], axis=-1).max(axis=-1)
    steepness = 4 * (longest / np.abs(doubled_areas(faces))).max(axis=1)
    if not spline.element._has_pieces:
        steepness *= 2 ** max(level - 2, 0)
    return tuple(float(16 * EPSILON * (size * steepness**order).max()) for order in range(4))
