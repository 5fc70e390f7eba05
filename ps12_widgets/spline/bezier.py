"""What follows from a spline's B-coefficients: its pieces and its integral."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..geometry.plane import doubled_areas
from ..numerics import exact
from ..numerics.ranges import chunks
from .data import SplineData
from .size import check_size


def _blocks(spline: SplineData) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Some triangles, the barycentric corners of their faces, and the coefficients on these."""
    for part in chunks(len(spline.mesh.triangles), 1 if spline.exact else 2**12):
        rows = np.arange(part.start, part.stop)
        yield rows, *spline._patch(rows).b_coefficients()


def b_coefficients(spline: SplineData) -> np.ndarray:
    count, (_, first) = len(spline.mesh.triangles), spline._patch(np.array([0])).b_coefficients()
    check_size(count * first.size * 8, f"the B-coefficients of {count:,} triangles")
    return np.concatenate([coefficients for _, _, coefficients in _blocks(spline)])


def pieces(spline: SplineData, triangle: int) -> list[tuple[tuple[Any, ...], Any]]:
    from ..theory.pieces import polynomial_pieces

    (faces,), (coefficients,) = spline._patch(np.array([triangle])).b_coefficients()
    corners = spline.mesh.coordinates(spline.exact)[spline.mesh.triangles[triangle]]
    return polynomial_pieces(exact.matmul(faces, corners), coefficients)


def integral(spline: SplineData) -> Any:
    """The integral over the mesh. A piece's mean value is the mean of its B-coefficients."""
    points, total = spline.mesh.coordinates(spline.exact), exact.zeros((1,), spline.vertex_data)
    for rows, faces, coefficients in _blocks(spline):
        areas = _unsigned_areas(points[spline.mesh.triangles[rows]])
        sums = (_unsigned_areas(faces[..., 1:]) * coefficients.sum(axis=2)).sum(axis=1)
        total += (areas * sums).sum() / (2 * coefficients.shape[2])
    return exact.tidy(total).tolist()[0]


def _unsigned_areas(corners: np.ndarray) -> np.ndarray:
    doubled = doubled_areas(corners)
    return np.where(doubled.astype(float) < 0, -doubled, doubled)
