"""Reading scattered data as users hold it, and settling its missing and repeated rows."""

import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..geometry.plane import is_flat
from ..geometry.triangulation import Triangulation
from ..numerics.arrays import floats, index_table

# Points this close, as a share of the data's extent, are one place, and values are one value.
_SAME_PLACE = 1e-11
_SAME_VALUE = 1e-9


@dataclass(frozen=True)
class Sites:
    """The user's points (N, 2), and the triangles if they were given."""

    points: np.ndarray
    triangles: np.ndarray | None


@dataclass(frozen=True)
class Rows:
    """Where each input row went: `vertex` is its index in `sites.points`, or -1."""

    sites: Sites
    vertex: np.ndarray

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

    def _clash(self, clashes: np.ndarray, column: np.ndarray, name: str) -> ValueError:
        rows = np.flatnonzero(self.vertex == clashes[0])
        x, y = self.sites.points[clashes[0]]
        others = f", and {len(clashes) - 1} more points do so too" if len(clashes) > 1 else ""
        return ValueError(
            f"rows {_listed(rows)} (counted from 0) repeat the point ({x:.12g}, {y:.12g}) with "
            f"different {name}: {_listed(column[rows])}{others}. "
            'Pass duplicates="mean" to average them'
        )


def read_sites(points: Any, triangles: Any) -> Sites:
    """Points as a table, a pair (x, y), or a triangulation of ours, SciPy's or matplotlib's."""
    own = None
    if hasattr(points, "get_masked_triangles"):
        own = points.get_masked_triangles()
        is_plain = points.is_delaunay and len(own) == len(points.triangles)
        points = np.column_stack([points.x, points.y])
        own = None if is_plain and not _is_sound(points, own) else own
    elif hasattr(points, "simplices"):
        points, own = points.points, points.simplices
        own = own if _is_sound(points, own) else None
    elif isinstance(points, Triangulation):
        points, own = points.points, points.triangles
    table = _table(points, "points")
    if hasattr(triangles, "get_masked_triangles"):
        triangles = triangles.get_masked_triangles()
    triangles = getattr(triangles, "simplices", getattr(triangles, "triangles", triangles))
    triangles = own if triangles is None else triangles
    return Sites(table, None if triangles is None else index_table(triangles, len(table)))


def read_values(values: Any, count: int) -> np.ndarray:
    """One value a point, from a column or from a grid that is read row by row."""
    table = _numbers(values, "values")
    if table.size != count:
        raise ValueError(
            f"there are {count} points, so values must hold {count} numbers, "
            f"but it has shape {table.shape}"
        )
    return _finite(table.reshape(count, 1), "values")[:, 0]


def read_gradients(gradients: Any, count: int) -> np.ndarray:
    """Shape (count, 2), with NaN for what is not known."""
    table = np.full((count, 2), np.nan) if gradients is None else _table(gradients, "gradients")
    if len(table) != count:
        raise ValueError(f"there are {count} points but {len(table)} gradients")
    return table


def missing_rows(sites: Sites, values: np.ndarray) -> np.ndarray:
    """Mark the rows with a NaN, and warn of those that would have been used."""
    missing = np.isnan(values) | np.isnan(sites.points).any(axis=1)
    rows, holes = np.flatnonzero(missing), ""
    if sites.triangles is not None:
        rows = np.intersect1d(rows, sites.triangles)
        holes = f", and the {missing[sites.triangles].any(axis=1).sum()} triangles that use them"
    if len(rows):
        _warn(
            f"dropped {len(rows)} of {len(values)} rows that hold NaN or are masked "
            f"(counted from 0: {_listed(rows)}){holes}"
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
        first[used] = first[used][_first_at_same_place(points[used])]
    kept = first == np.arange(len(points))
    kept &= used if triangles is None else ~np.isnan(points).any(axis=1)
    if kept.sum() < 3:
        raise ValueError(f"a surface needs at least 3 distinct points, not {kept.sum()}")
    vertex = np.where(kept[first], np.cumsum(kept)[first] - 1, -1)
    if triangles is not None:
        collapsed = _repeats_a_corner(vertex[triangles]) & ~_repeats_a_corner(triangles)
        triangles = vertex[triangles[~collapsed]]
    return Rows(Sites(points[kept], triangles), vertex)


def _first_at_same_place(points: np.ndarray) -> np.ndarray:
    """For each point, the first one that equals it to within rounding."""
    _, first, kind = np.unique(points @ [1, 1j], return_index=True, return_inverse=True)
    tolerance = _SAME_PLACE * np.ptp(points, axis=0) + 4 * np.spacing(np.abs(points).max(axis=0))
    tree = KDTree((points[first] - points[0]) / tolerance, balanced_tree=False)
    pairs = tree.query_pairs(1, p=np.inf, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(first), len(first)))
    count, place = connected_components(links, directed=False)
    earliest = np.full(count, len(points))
    np.minimum.at(earliest, place, first)
    return earliest[place][kind]


def _repeats_a_corner(triangles: np.ndarray) -> np.ndarray:
    return (triangles == np.roll(triangles, 1, axis=1)).any(axis=1)


def _is_sound(points: np.ndarray, triangles: np.ndarray) -> bool:
    """Whether another library's Delaunay triangulation lost no point and has no flat triangle."""
    if len(np.unique(triangles)) < len(points):
        return False
    return not is_flat(_table(points, "points")[triangles], 8).any()


def _numbers(data: Any, name: str) -> np.ndarray:
    if hasattr(data, "isna") and hasattr(data, "to_numpy"):
        data = np.where(np.asarray(data.isna()), np.nan, data.to_numpy(dtype=object))
    return floats(data, name).copy()


def _table(data: Any, name: str) -> np.ndarray:
    """Two columns, from rows of two or from a pair of equally shaped arrays."""
    if isinstance(data, (tuple, list)) and len(data) == 2 and np.size(data[0]) > 2:
        x, y = (_numbers(column, name) for column in data)
        if x.shape != y.shape:
            raise ValueError(f"the x and y of {name} differ in shape: {x.shape} and {y.shape}")
        table = np.column_stack([x.ravel(), y.ravel()])
    else:
        table = _numbers(data, name)
    if table.size == 0:
        raise ValueError(f"{name} is empty: a surface needs at least 3 points")
    if table.ndim != 2 or table.shape[1] != 2:
        raise ValueError(f"{name} must have shape (n, 2) or be a pair (x, y), not {table.shape}")
    return _finite(table, name)


def _finite(table: np.ndarray, name: str) -> np.ndarray:
    if len(rows := np.flatnonzero(np.isinf(table).any(axis=1))):
        raise ValueError(f"{name} is infinite in rows {_listed(rows)} (counted from 0)")
    return table


def _listed(numbers: np.ndarray) -> str:
    return ", ".join(f"{n:.12g}" for n in numbers[:8]) + (", …" if len(numbers) > 8 else "")


def _warn(message: str) -> None:
    """Warn at the line that called into this folder."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
