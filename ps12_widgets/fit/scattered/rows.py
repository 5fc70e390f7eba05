"""Settling the rows that are missing or repeated."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...notices import warn
from ..cautions import Advised
from .numbers import listed, named
from .points import Sites
from .repeats import first_at_same_place

# Values this close, as a share of their range, are one value.
_SAME_VALUE = 1e-9


class RepeatedPointsError(Advised, ValueError):
    """A point is repeated with different values, which ``duplicates="mean"`` would average."""

    advice = '. Pass duplicates="mean" to average them'


@dataclass(frozen=True)
class Rows:
    """Where each input row went: `vertex` is its index in `sites.points`, or -1.

    `inexact` marks the rows whose point is only near that of their vertex.
    """

    sites: Sites
    vertex: np.ndarray
    inexact: np.ndarray

    def merged(self, data: np.ndarray, name: str, duplicates: str) -> np.ndarray:
        """One row of data (N, columns) for each vertex; NaN where there is none."""
        result = np.full((len(self.sites.points), data.shape[1]), np.nan)
        for column, out in zip(data.T, result.T, strict=True):
            rows = np.flatnonzero((self.vertex >= 0) & ~np.isnan(column))
            vertex, known = self.vertex[rows], column[rows]
            out[vertex[::-1]] = known[::-1]
            excess = known - out[vertex]
            if duplicates == "mean":
                counts = np.bincount(vertex, minlength=len(out))
                out += np.bincount(vertex, excess, len(out)) / counts.clip(1)
            elif excess.any():
                allowed = _SAME_VALUE * np.ptp(known) + 4 * np.spacing(np.abs(known))
                if len(clashes := np.unique(vertex[np.abs(excess) > allowed])):
                    raise self._clash(clashes, column, name)
        return result

    def _clash(self, clashes: np.ndarray, column: np.ndarray, name: str) -> RepeatedPointsError:
        rows = np.flatnonzero(self.vertex == clashes[0])
        x, y = self.sites.points[clashes[0]]
        others = f", and {len(clashes) - 1} more points do so too" if len(clashes) > 1 else ""
        nearly = ", or come too near it to be told apart," if self.inexact[rows].any() else ""
        return RepeatedPointsError(
            f"{named(rows)} repeat the point ({x:.12g}, {y:.12g}){nearly} "
            f"with different {name}: {listed(column[rows])}{others}"
        )


def missing_rows(sites: Sites, values: np.ndarray) -> np.ndarray:
    """Mark the rows with a NaN, and warn of those that would have been used."""
    missing = np.isnan(np.column_stack([sites.points, values])).any(axis=1)
    rows, holes = np.flatnonzero(missing), ""
    if sites.triangles is not None:
        rows = np.intersect1d(rows, sites.triangles)
        holes = f", and the {missing[sites.triangles].any(axis=1).sum()} triangles that use them"
    if len(rows):
        warn(
            f"dropped {len(rows)} of {len(values)} rows that hold NaN or are masked: "
            f"{named(rows)}{holes}"
        )
    return missing


def settle(sites: Sites, missing: np.ndarray) -> Rows:
    """Drop the missing rows and join repeated points, keeping the order of the rest.

    A mesh keeps its numbering where it can: a vertex without a value merely goes unused.
    """
    points, triangles = sites.points, sites.triangles
    used = ~missing
    if triangles is not None:
        triangles = triangles[used[triangles].all(axis=1)]
        if not len(triangles):
            raise ValueError("no triangle is left: each has a corner that is NaN or masked")
        used = np.bincount(triangles.ravel(), minlength=len(points)) > 0
    first = np.arange(len(points))
    if used.any():
        first[used] = first[used][first_at_same_place(points[used], for_qhull=triangles is None)]
    kept = first == np.arange(len(points))
    kept &= used if triangles is None else ~np.isnan(points).any(axis=1)
    if kept.sum() < 3:
        raise ValueError(f"a surface needs at least 3 distinct points, not {kept.sum()}")
    vertex = np.where(kept[first], np.cumsum(kept)[first] - 1, -1)
    if triangles is not None:
        collapsed = _repeats_a_corner(vertex[triangles]) & ~_repeats_a_corner(triangles)
        triangles = vertex[triangles[~collapsed]]
    return Rows(Sites(points[kept], triangles), vertex, (points != points[first]).any(axis=1))


def _repeats_a_corner(triangles: np.ndarray) -> np.ndarray:
    return (triangles == np.roll(triangles, 1, axis=1)).any(axis=1)
