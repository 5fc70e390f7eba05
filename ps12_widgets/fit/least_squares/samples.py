"""The rows that a least-squares fit uses, with their plane taken off and their size taken out."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ... import notices
from ...geometry.triangulation import Triangulation
from ..cautions import FitWarning
from ..scattered import Points, Sites, missing_rows, named, read_sites, read_values
from ..scattered.points import spans_a_plane

# So many points show the gaps and the layout of the rest. The finest grid sees no more detail.
_ENOUGH_POINTS = 10_000
# A value with this many times a typical weight is as good as met. More would be lost in rounding.
_HEAVIEST = 1e7


class Samples:
    """Weighted values at points. The values are ``plane + unit × heights``.

    The plane is that of least squares. `weights` are the given ones, scaled so that a typical one
    is 1 / N. A value that is not kept has weight 0: it marks a place, and its size does no harm.
    """

    def __init__(
        self, points: np.ndarray, values: np.ndarray, weights: np.ndarray, is_kept: ArrayLike = True
    ) -> None:
        self.points, self.values, self.given_weights = points, values, weights
        weights = weights * is_kept
        typical = np.median(weights[weights > 0])
        self.weights = (weights / typical).clip(max=_HEAVIEST) / np.count_nonzero(weights)
        self._origin, self._extent = points[len(points) // 2], np.ptp(points, axis=0)
        values = np.where(weights > 0, values, values[weights.argmax()])
        middle = values.max() / 2 + values.min() / 2
        self.unit = float(np.abs(values - middle).max()) or 1.0
        heights, roots = (values - middle) / self.unit, np.sqrt(self.weights)
        powers = np.column_stack([np.ones(len(points)), (points - self._origin) / self._extent])
        flat = np.linalg.lstsq(powers * roots[:, None], heights * roots)[0]
        self.plane = self._origin, middle + self.unit * flat[0], self.unit * flat[1:] / self._extent
        self.heights = heights - powers @ flat

    def __len__(self) -> int:
        return len(self.points)

    def fix_quadratics(self) -> bool:
        """Whether the points fix a quadratic firmly. Two lines or a circle of them do not."""
        points = self.points[some_rows(self.points)]
        x, y = ((points - self._origin) / [spread(axis) for axis in points.T]).T
        powers = np.column_stack([np.ones(len(x)), x, y, x * x, x * y, y * y])
        sizes = np.linalg.svd(powers / np.linalg.norm(powers, axis=1)[:, None], compute_uv=False)
        return len(sizes) == 6 and sizes[-1] > 0.01 * sizes[0]

    def subset(self, rows: np.ndarray) -> Samples:
        rows = _spanning(self.points, rows)
        return Samples(self.points[rows], self.values[rows], self.weights[rows])


def some_rows(points: np.ndarray) -> np.ndarray:
    """Enough of the points' rows, in an order that is random but always the same."""
    count = min(len(points), _ENOUGH_POINTS)
    return _spanning(points, np.random.default_rng(0).choice(len(points), count, replace=False))


def _spanning(points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Some rows, then any that are missing of the points furthest to either side of their line."""
    centred = (points - points[rows].mean(axis=0)) / np.ptp(points, axis=0)
    across = centred @ np.linalg.eigh(centred[rows].T @ centred[rows])[1][:, 0]
    ends = np.array([across.argmin(), across.argmax()])
    is_far = np.abs(across[ends]) > 2 * np.abs(across[rows]).max()
    return np.append(rows, ends[is_far])


def spread(coordinates: np.ndarray) -> float:
    """The width of the middle half of the distinct coordinates. A stray point leaves it alone."""
    low, high = np.quantile(np.unique(coordinates), [0.25, 0.75])
    return float(max(high - low, 1e-5 * np.ptp(coordinates)))


def read_samples(
    points: Points, values: ArrayLike, weights: ArrayLike | None, mesh: Triangulation | None
) -> tuple[Samples, np.ndarray]:
    """The samples in the user's rows, and the number of each row's sample, or -1 if it has none."""
    sites = read_sites(points, None, values)
    places, heights = sites.points, read_values(values, sites)
    shares = np.ones(len(places)) if weights is None else read_values(weights, sites, "weights")
    if len(negative := np.flatnonzero(shares < 0)):
        raise ValueError(f"weights are negative in {named(negative)}")
    kept = ~missing_rows(Sites(places, None), np.where(np.isnan(shares), np.nan, heights))
    if not (kept := kept & (shares > 0)).any():
        raise ValueError("no row is left: each is NaN or masked, or has weight 0")
    if mesh is not None and len(outside := np.flatnonzero(kept & (mesh.locate(*places.T)[0] < 0))):
        if len(outside) == kept.sum():
            raise ValueError("all the points are outside the mesh")
        text = (
            f"dropped {len(outside)} of {len(places)} rows whose points are outside the mesh: "
            f"{named(outside)}"
        )
        notices.warn(FitWarning(text))
        kept[outside] = False
    # Sorting keeps the order of the rows from the result. Copies are joined, since cross-validation
    # would take them for confirmation.
    order = np.lexsort([*places.T, heights])
    rows = np.column_stack([places, heights])[order := order[kept[order]]]
    is_new = np.append(True, (rows[1:] != rows[:-1]).any(axis=1))
    numbers = np.full(len(places), -1)
    numbers[order] = np.cumsum(is_new) - 1
    if len(places := rows[is_new, :2]) < 3:
        raise ValueError(f"a surface needs at least 3 distinct points, not {len(places)}")
    if not spans_a_plane(places):
        raise ValueError("the points lie on one line, so they say nothing of the slope across it")
    shares = np.bincount(numbers[order], shares[order] / shares[order].max())
    return Samples(places, rows[is_new, 2], shares), numbers
