"""The rows that a least-squares fit uses, with their plane taken off and their size taken out."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.plane import EPSILON
from ...geometry.triangulation import Triangulation
from ...numerics import notices
from ..inputs import Points, Sites, listed, missing_rows, read_sites, read_values

# A plane is well fixed if the points spread this far across their line, as a share of their extent.
_THINNEST = 1e-7
# The third-order penalty leaves quadratics free, so the points must fix those, and firmly.
_FIXES_QUADRATICS, _FEWEST_FOR_QUADRATICS = 1e-2, 20


class OutsideMeshWarning(UserWarning):
    """Some points are outside the given mesh, and were left out."""


@dataclass(frozen=True)
class Plane:
    """The function ``height + (point - origin) @ slope``."""

    origin: np.ndarray
    height: float
    slope: np.ndarray

    def jets(self, points: np.ndarray) -> np.ndarray:
        jets = np.zeros((len(points), 10))
        jets[:, 0], jets[:, 1:3] = self.height + (points - self.origin) @ self.slope, self.slope
        return jets


@dataclass(frozen=True)
class Samples:
    """Weighted values at points. The user's values are ``plane + unit × heights``.

    Attributes
    ----------
    points : (N, 2) array
    heights : (N,) array
        Their weighted mean square is at most 1.
    weights : (N,) array
        They sum to 1.
    plane : Plane
        The plane of least squares.
    unit : float
    orders : tuple of int
        The orders of penalty that these points allow, the highest first.
    """

    points: np.ndarray
    heights: np.ndarray
    weights: np.ndarray
    plane: Plane
    unit: float
    orders: tuple[int, ...]

    @staticmethod
    def of(points: np.ndarray, values: np.ndarray, weights: np.ndarray) -> Samples:
        """Samples from finite rows with positive weights, whose order does not reach the result."""
        rows, weights = _distinct(np.column_stack([points, values]), weights / weights.max())
        points, values, weights = rows[:, :2], rows[:, 2], weights / weights.sum()
        origin, extent = points[len(points) // 2], np.ptp(points, axis=0)
        _refuse_a_line(points, origin, extent)
        x, y = ((points - origin) / extent).T
        powers = np.column_stack([np.ones(len(x)), x, y, x * x, x * y, y * y])
        sizes = np.linalg.eigvalsh(powers.T @ (powers * weights[:, None]))
        is_firm = sizes[0] > _FIXES_QUADRATICS**2 * sizes[-1] and len(x) >= _FEWEST_FOR_QUADRATICS

        middle = values.max() / 2 + values.min() / 2
        unit = float(np.abs(values - middle).max()) or 1.0
        heights, roots = (values - middle) / unit, np.sqrt(weights)
        flat = np.linalg.lstsq(powers[:, :3] * roots[:, None], heights * roots)[0]
        plane = Plane(origin, middle + unit * flat[0], unit * flat[1:] / extent)
        heights -= powers[:, :3] @ flat
        return Samples(points, heights, weights, plane, unit, (3, 2) if is_firm else (2,))

    def __len__(self) -> int:
        return len(self.points)

    def thinned(self, count: int) -> Samples:
        """At most so many of the samples, always the same ones."""
        if len(self) <= count:
            return self
        rows = np.random.default_rng(0).choice(len(self), count, replace=False)
        weights = self.weights[rows] / self.weights[rows].sum()
        return replace(self, points=self.points[rows], heights=self.heights[rows], weights=weights)


def read_samples(
    points: Points, values: ArrayLike, weights: ArrayLike | None, mesh: Triangulation | None
) -> Samples:
    """Read the user's rows as ``interpolate`` does, and warn of those that cannot be used."""
    sites = read_sites(points, None, values)
    places, heights = sites.points, read_values(values, sites)
    shares = np.ones(len(places)) if weights is None else read_values(weights, sites, "weights")
    if len(negative := np.flatnonzero(shares < 0)):
        raise ValueError(f"weights are negative in rows {listed(negative)} (counted from 0)")
    kept = ~missing_rows(Sites(places, None), np.where(np.isnan(shares), np.nan, heights))
    kept &= shares > 0
    if not kept.any():
        raise ValueError("no row is left: each is NaN or masked, or has weight 0")
    if mesh is not None and len(outside := np.flatnonzero(kept & (mesh.locate(*places.T)[0] < 0))):
        if len(outside) == kept.sum():
            raise ValueError("all the points are outside the mesh")
        notices.warn(
            OutsideMeshWarning(
                f"dropped {len(outside)} of {len(places)} rows whose points are outside the mesh "
                f"(counted from 0: {listed(outside)})"
            )
        )
        kept[outside] = False
    return Samples.of(places[kept], heights[kept], shares[kept])


def _distinct(rows: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows in order, with copies joined: cross-validation would take them for confirmation."""
    order = np.lexsort(rows.T)
    rows = rows[order]
    starts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
    return rows[starts], np.add.reduceat(weights[order], starts)


def _refuse_a_line(points: np.ndarray, origin: np.ndarray, extent: np.ndarray) -> None:
    if len(points) < 3:
        raise ValueError(f"a surface needs at least 3 distinct points, not {len(points)}")
    if extent.all():
        along, across = np.linalg.svd((points - origin) / extent, compute_uv=False)
        rounding = 8 * EPSILON * (np.abs(origin) / extent).max()
        if across > (_THINNEST + rounding) * along:
            return
    raise ValueError("the points lie on one line, so they say nothing of the slope across it")
