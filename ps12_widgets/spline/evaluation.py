"""A spline's derivatives at arbitrary points."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..numerics import exact
from ..numerics.arrays import floats
from ..numerics.ranges import chunks
from ..scheme.jets import along, columns
from .elements.element import POINTS_AT_ONCE
from .size import check_size

if TYPE_CHECKING:
    from .spline import Spline

# Up to this many triangles, a spline keeps all its pieces (2 kB each) once it has needed them.
_KEPT_TRIANGLES = 2**15


def at_points(spline: "Spline", x: Any, y: Any, orders: range) -> np.ndarray:
    """The partials (..., ·) of some orders; exact if the spline and the coordinates are."""
    xs, ys = floats(x, "x"), floats(y, "y")
    try:
        xs, ys = np.broadcast_arrays(xs, ys)
    except ValueError:
        raise ValueError(
            f"x and y have shapes {xs.shape} and {ys.shape}, which do not broadcast"
        ) from None
    shape, wanted = xs.shape, columns(orders)
    width = wanted.stop - wanted.start
    check_size(8 * width * xs.size, f"evaluating at {xs.size:,} points")
    if spline.exact and all(np.asarray(z).dtype.kind in "Oiu" for z in (x, y)):
        return _exactly(spline, x, y, orders).reshape(*shape, width)
    spline, xs, ys = spline.to_float(), xs.ravel(), ys.ravel()
    result = np.empty((len(xs), width))
    # On a large mesh, points are gathered by triangle first, so that pieces are built only once.
    large = len(spline.mesh.triangles) > _KEPT_TRIANGLES
    for part in chunks(len(xs), 2**21 if large else POINTS_AT_ONCE):
        triangle, u, v = spline.mesh._locator.find(xs[part], ys[part])
        outside = np.flatnonzero(triangle < 0)
        triangle[outside] = 0
        result[part] = in_triangles(spline, triangle, u, v, orders)
        result[part][outside] = np.nan
    return result.reshape(*shape, width)


def _exactly(spline: "Spline", x: Any, y: Any, orders: range) -> np.ndarray:
    x, y = (z.ravel() for z in np.broadcast_arrays(np.asarray(x, object), np.asarray(y, object)))
    mesh = spline.mesh
    triangle = mesh.locate(x, y)[0]
    inside = triangle >= 0
    triangle = triangle[inside]
    offset = exact.to_exact(np.column_stack([x, y])[inside])
    offset -= mesh.exact_points[mesh.triangles[triangle, 0]]
    u, v = exact.matmul(offset[:, None], spline._inverse_frames(triangle))[:, 0].T
    jets = in_triangles(spline, triangle, u, v, orders)
    result = np.full((len(x), jets.shape[1]), np.nan, object)
    result[inside] = jets
    return result


def in_triangles(
    spline: "Spline", triangle: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range
) -> np.ndarray:
    """The partials (n, ·) at the points (1 − u − v, u, v) of the given triangles."""
    count = len(spline.mesh.triangles)
    keeps_all = count <= _KEPT_TRIANGLES and not spline.exact
    if keeps_all and len(u) <= POINTS_AT_ONCE and (4 * len(u) > count or "_whole" in vars(spline)):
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


def _in_xy(spline: "Spline", jets: np.ndarray, triangle: np.ndarray, orders: range) -> np.ndarray:
    if orders[-1] == 0:
        return jets
    return along(jets[:, None], spline._inverse_frames(triangle), orders)[:, 0]
