"""Reading and checking the outline that the user gives as ``domain``."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ...notices import warn
from ...numerics.arrays import frozen
from ..cautions import FitWarning
from ..scattered.numbers import is_pair, listed, named, read_numbers

MOST_CORNERS = 100_000
_FORMS = "domain must be (xmin, xmax, ymin, ymax), or the corners (n, 2) of a polygon"


def read_polygon(domain: Any, points: np.ndarray | None = None) -> np.ndarray:
    """The corners (M, 2) of a rectangle or a simple polygon, anticlockwise and each once.

    The data's `points` show whether a rectangle was meant in another order.
    """
    if isinstance(domain, str) or np.isscalar(domain):
        raise ValueError(f"{_FORMS}, not {domain!r}")
    corners = read_numbers(domain, "domain")
    if not np.isfinite(corners).all():
        raise ValueError("domain must be finite, but it holds NaN or an infinity")
    if corners.shape == (4,):
        if points is not None:
            _check_order(corners, points)
        return frozen(_rectangle(*corners))
    if is_pair(domain):
        corners = corners.T
    if corners.ndim != 2 or corners.shape[1] != 2 or len(corners) < 3:
        raise ValueError(f"{_FORMS} with at least 3, but it has shape {np.shape(domain)}")
    if len(corners) > MOST_CORNERS:
        raise ValueError(f"domain has {len(corners):,} corners, over the limit of {MOST_CORNERS:,}")
    # A ring that is closed by a formula, such as (cos 2π, sin 2π), ends a rounding from its start.
    rounding = 16 * np.spacing(np.abs(corners).max(axis=0))
    corners = corners[(np.abs(np.roll(corners, -1, axis=0) - corners) > rounding).any(axis=1)]
    if len(corners) < 3 or not np.ptp(corners, axis=0).all():
        raise ValueError("domain has no area: its corners lie on one line")
    # A fault is described as in "Self-intersection[0.5 0.5]".
    if place := shapely.is_valid_reason(shapely.Polygon(corners)).partition("[")[2]:
        raise ValueError(
            f"the outline of domain crosses or touches itself at ({place[:-1].replace(' ', ', ')})"
            ": list the corners in order round it"
        )
    return frozen(corners if shapely.LinearRing(corners).is_ccw else corners[::-1].copy())


def _rectangle(x0: float, x1: float, y0: float, y1: float) -> np.ndarray:
    if not (x0 < x1 and y0 < y1):
        raise ValueError(
            "domain=(xmin, xmax, ymin, ymax) needs xmin < xmax and ymin < ymax, not "
            f"({x0:.12g}, {x1:.12g}, {y0:.12g}, {y1:.12g})"
        )
    return np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])


def _check_order(numbers: np.ndarray, points: np.ndarray) -> None:
    """Refuse a rectangle that fits the points only in the order that shapely and GIS tools use.

    If it fits them in both orders, but better in that one, warn.
    """
    if not len(points := points[np.isfinite(points).all(axis=1)]):
        return
    least, most = points.min(axis=0), points.max(axis=0)

    def overlap(low: np.ndarray, high: np.ndarray) -> float:
        shared = (np.minimum(high, most) - np.maximum(low, least)).clip(0).prod()
        return shared and shared / (np.maximum(high, most) - np.minimum(low, least)).prod()

    ours, theirs = overlap(numbers[::2], numbers[1::2]), overlap(numbers[:2], numbers[2:])
    held = ((numbers[:2] <= points) & (points <= numbers[2:])).all(axis=1).mean()
    text = (
        f"domain=({listed(numbers)}) is read as (xmin, xmax, ymin, ymax), but it fits the points "
        "better as (xmin, ymin, xmax, ymax), the order of shapely and GIS tools. If that was "
        f"meant, pass domain=({listed(numbers[[0, 2, 1, 3]])})"
    )
    if theirs > (2 if held > 0.9 else 1000) * ours:
        raise ValueError(f"{text}. If not, give the domain by its four corners")
    if theirs > ours:
        warn(text)


def warn_of_points_outside(rows: np.ndarray, count: int) -> None:
    """Name the rows, of so many in all, whose points lie outside the domain, if there are any."""
    if len(rows):
        text = (
            f"{len(rows)} of {count} points lie outside the domain: {named(rows)}. They shape the "
            "surface, but it does not reach them"
        )
        warn(FitWarning(text))
