"""A spline's derivatives at arrays of points."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...numerics import exact
from ...numerics.arrays import floats
from ...numerics.ranges import chunks
from ...numerics.threads import in_parallel
from ...scheme.jets import along, columns
from ..data import KEPT_TRIANGLES, SplineData
from ..derivatives import JET_ORDERS
from ..elements.element import POINTS_AT_ONCE
from ..size import check_size
from .single import at_point

# With fewer points at a time, threads would mostly wait for each other between NumPy's calls.
_POINTS_PER_SHARE = 2**14
_PLAIN_NUMBERS = frozenset({float, np.float64})


def at_points(spline: SplineData, x: Any, y: Any, wanted: range) -> np.ndarray:
    """Some entries (..., ·) of the jets of a float spline."""
    shape: tuple[int, ...] = ()
    if type(x) not in _PLAIN_NUMBERS or type(y) not in _PLAIN_NUMBERS:
        x, y = floats(x, "x"), floats(y, "y")
        if x.size != 1 or y.size != 1:
            return _at_many(spline, x, y, wanted)
        x, y, shape = x.item(), y.item(), max(x.shape, y.shape)
    entries = at_point(spline, float(x), float(y), wanted)
    if entries is None:
        return _at_many(spline, np.full(shape, x), np.full(shape, y), wanted)
    return np.array(entries, float, ndmin=len(shape) + 1)


def _at_many(spline: SplineData, x: np.ndarray, y: np.ndarray, wanted: range) -> np.ndarray:
    shape, (orders, picked) = _result_shape(x, y, wanted), _orders(wanted)
    x, y = (np.broadcast_to(z, shape[:-1]).ravel() for z in (x, y))
    result = np.empty((len(x), len(wanted)))

    def fill(part: slice) -> None:
        triangle, u, v = spline.mesh._locator.find(x[part], y[part])
        outside = np.flatnonzero(triangle < 0)
        triangle[outside] = 0
        result[part] = in_triangles(spline, triangle, u, v, orders)[:, picked]
        is_missing = np.isnan(x[part][outside]) | np.isnan(y[part][outside])
        result[part][outside] = np.where(is_missing, np.nan, spline._fill_value)[:, None]

    # On a large mesh, points are gathered by triangle first, so that pieces are built only once.
    share = 2**20 if len(spline.mesh.triangles) > KEPT_TRIANGLES else _POINTS_PER_SHARE
    # The first share builds what the spline keeps, so that the threads only read it.
    fill(slice(share))
    if len(x) > share:
        in_parallel(fill, list(chunks(len(x), share))[1:])
    return result.reshape(shape)


def are_exact(x: Any, y: Any) -> bool:
    """Whether coordinates are given as integers or exact numbers."""
    floats(x, "x"), floats(y, "y")  # refuses what is not an array of real numbers
    return all(np.asarray(z).dtype.kind in "Oiu" for z in (x, y))


def at_exact_points(spline: SplineData, x: Any, y: Any, wanted: range) -> np.ndarray:
    """Some entries (..., ·) of the jets of an exact spline, exactly."""
    x, y = np.asarray(x, object), np.asarray(y, object)
    shape, (orders, picked) = _result_shape(x, y, wanted), _orders(wanted)
    x, y = (z.ravel() for z in np.broadcast_arrays(x, y))
    mesh = spline.mesh
    triangle = mesh.locate(x, y)[0]
    inside = triangle >= 0
    triangle = triangle[inside]
    offset = exact.to_exact(np.column_stack([x, y])[inside])
    offset -= mesh.exact_points[mesh.triangles[triangle, 0]]
    u, v = exact.matmul(offset[:, None], spline._inverse_frames(triangle))[:, 0].T
    result = np.full((len(x), len(wanted)), spline._fill_value, object)
    result[inside] = in_triangles(spline, triangle, u, v, orders)[:, picked]
    return result.reshape(shape)


def _result_shape(x: np.ndarray, y: np.ndarray, wanted: range) -> tuple[int, ...]:
    try:
        points = np.broadcast(x, y)
    except ValueError:
        raise ValueError(
            f"x and y have shapes {x.shape} and {y.shape}, which do not broadcast"
        ) from None
    check_size(8 * len(wanted) * points.size, f"evaluating at {points.size:,} points")
    return (*points.shape, len(wanted))


def _orders(wanted: range) -> tuple[range, slice]:
    """The orders that cover some entries of a jet, and the slice that picks the entries out."""
    orders = range(JET_ORDERS[wanted[0]], JET_ORDERS[wanted[-1]] + 1)
    first = columns(orders).start
    return orders, slice(wanted.start - first, wanted.stop - first)


def at_barycentric(spline: SplineData, triangle: Any, barycentric: Any) -> np.ndarray:
    """The jets (..., 10) at barycentric points of triangles, both as a user gave them."""
    weights = floats(barycentric, "barycentric")
    if weights.shape[-1:] != (3,):
        raise ValueError(f"barycentric must have shape (..., 3), not {weights.shape}")
    if not ((weights >= -1e-6).all() and (np.abs(weights.sum(axis=-1) - 1) <= 1e-6).all()):
        raise ValueError("barycentric coordinates cannot be negative, and must sum to 1")
    weights = exact.like(barycentric, spline.vertex_data)
    which, u, v = np.broadcast_arrays(spline._rows(triangle), weights[..., 1], weights[..., 2])
    jets = in_triangles(spline, which.ravel(), u.ravel(), v.ravel(), range(4))
    return jets.reshape(*which.shape, 10)


def in_triangles(
    spline: SplineData, triangle: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range
) -> np.ndarray:
    """The partials (n, ·) at the points (1 − u − v, u, v) of the given triangles."""
    count = len(spline.mesh.triangles)
    keeps_all = count <= KEPT_TRIANGLES and not spline.exact
    if (
        keeps_all
        and len(u) <= _POINTS_PER_SHARE
        and (4 * len(u) > count or "_whole" in vars(spline))
    ):
        jets = spline._whole.at(triangle, u, v, orders)
        return _in_xy(spline, jets, triangle, orders)
    wanted = columns(orders)
    result = np.empty((len(u), wanted.stop - wanted.start), spline.vertex_data.dtype)
    order = np.argsort(triangle, kind="stable")
    for part in chunks(len(u), POINTS_AT_ONCE):
        rows = order[part]
        needed, which = np.unique(triangle[rows], return_inverse=True)
        jets = spline._patch(needed).at(which, u[rows], v[rows], orders)
        result[rows] = _in_xy(spline, jets, triangle[rows], orders)
    return result


def _in_xy(spline: SplineData, jets: np.ndarray, triangle: np.ndarray, orders: range) -> np.ndarray:
    if orders[-1] == 0:
        return jets
    return along(jets[:, None], spline._inverse_frames(triangle), orders)[:, 0]
