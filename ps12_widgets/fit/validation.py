"""How well each method predicts values that it has not seen, beside SciPy's Clough-Tocher."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CloughTocher2DInterpolator

from ..geometry.triangulation import Triangulation
from ..numerics.arrays import whole_number
from .inputs import missing_rows, read_sites, read_values, settle
from .interpolate import METHODS, Options, interpolate
from .progress import Progress

PEER = "clough-tocher"
# Folds stop once this many points have been predicted, which settles the errors well enough.
_ENOUGH = 5000


@dataclass(frozen=True)
class Errors:
    """The root mean square and the largest error over `count` points; NaN if there were none."""

    rms: float
    worst: float
    count: int


def cross_validate(
    points: Any,
    values: ArrayLike,
    triangles: Any = None,
    *,
    methods: Sequence[str] = (*METHODS, PEER),
    folds: int = 5,
    seed: int = 0,
    smoothing: float | str = 0,
    rescale: bool = False,
    duplicates: str = "error",
    progress: bool | None = None,
) -> dict[str, Errors]:
    """Each method's errors on the same random folds and at the same points.

    A fold's points are predicted from the Delaunay triangulation of the others; `triangles` only
    says which points are in use. A point counts if every method reaches it, so the corners of
    the hull never do. The other arguments are those of ``interpolate``.
    """
    for method in methods:
        Options("auto" if method == PEER else method, smoothing, rescale, duplicates, progress)
    folds = whole_number(folds, "folds", least=2)
    xy, z = _clean(points, values, triangles, duplicates)
    fold_of = np.random.default_rng(seed).permutation(len(z)) % folds
    first = np.flatnonzero(np.cumsum([0, *np.bincount(fold_of)[:-1]]) < _ENOUGH)
    needed = [fold for fold in first if _spans_a_triangle(xy[fold_of != fold], rescale)]
    errors = np.full((len(methods), len(z)), np.nan)
    jobs = [(fold, row) for fold in needed for row in range(len(methods))]
    for fold, row in Progress(progress)(jobs, "Cross-validating"):
        held = fold_of == fold
        surface: Callable[..., Any]
        if methods[row] == PEER:
            surface = clough_tocher(xy[~held], z[~held], rescale=rescale)
        else:
            surface = interpolate(
                xy[~held],
                z[~held],
                method=methods[row],
                smoothing=smoothing,
                rescale=rescale,
                progress=False,
            )
        errors[row, held] = surface(*xy[held].T) - z[held]
    errors = np.abs(errors[:, ~np.isnan(errors).any(axis=0)])
    return {method: _summary(row) for method, row in zip(methods, errors, strict=True)}


def clough_tocher(
    points: Any, values: ArrayLike, *, rescale: bool = False, duplicates: str = "error"
) -> Callable[[ArrayLike, ArrayLike], np.ndarray]:
    """SciPy's C¹ interpolant f(x, y), on data that are cleaned and centred as ours are."""
    xy, z = _clean(points, values, None, duplicates)
    centre = xy.mean(axis=0)
    peer = CloughTocher2DInterpolator(xy - centre, z, rescale=rescale)
    return lambda x, y: peer(np.subtract(x, centre[0]), np.subtract(y, centre[1]))


def _clean(
    points: Any, values: ArrayLike, triangles: Any, duplicates: str
) -> tuple[np.ndarray, np.ndarray]:
    sites = read_sites(points, triangles)
    column = read_values(values, len(sites.points))
    rows = settle(sites, missing_rows(sites, column))
    merged = rows.merged(column[:, None], "values", duplicates)[:, 0]
    used = slice(None) if rows.sites.triangles is None else np.unique(rows.sites.triangles)
    return rows.sites.points[used], merged[used]


def _spans_a_triangle(points: np.ndarray, rescale: bool) -> bool:
    extent = np.ptp(points, axis=0)
    try:
        Triangulation(points / extent if rescale and extent.all() else points)
    except ValueError:
        return False
    return True


def _summary(errors: np.ndarray) -> Errors:
    if not len(errors):
        return Errors(np.nan, np.nan, 0)
    return Errors(float(np.sqrt(np.mean(errors**2))), float(errors.max()), len(errors))
