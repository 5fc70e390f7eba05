"""How well each method predicts values that it has not seen, beside SciPy's Clough-Tocher."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CloughTocher2DInterpolator

from ..geometry.triangulation import Triangulation
from ..numerics.arrays import whole_number
from ..numerics.notices import collecting
from ..spline.vector import VectorSpline
from .extension.polygon import read_polygon
from .inputs import Points, Triangles, missing_rows, read_components, read_sites, settle
from .interpolate import interpolate
from .least_squares import least_squares
from .plan import METHODS, Options
from .progress import Progress

PEER = "clough-tocher"
LEAST_SQUARES = "least_squares"
# Folds stop once this many points have been predicted, which settles the errors well enough.
_ENOUGH = 5000


@dataclass(frozen=True)
class Errors:
    """The root mean square and the largest error over `count` points; NaN if there were none."""

    rms: float
    worst: float
    count: int


class ErrorsByMethod(dict[str, Errors]):
    """A dictionary from each method's name to its `Errors`, which prints as a table."""

    def __repr__(self) -> str:
        count = max((errors.count for errors in self.values()), default=0)
        if not count:
            return "Too few points to cross-validate: none lies inside the others."
        rows = [f"{name:<14}{miss.rms:>11.3g}{miss.worst:>11.3g}" for name, miss in self.items()]
        footer = f"At {count:,} points, each left out of the fit that predicts it."
        return "\n".join([f"{'method':<14}{'RMS error':>11}{'worst':>11}", *rows, footer])


def cross_validate(
    points: Points,
    values: ArrayLike,
    triangles: Triangles | None = None,
    *,
    methods: Sequence[str] = (*METHODS, PEER),
    folds: int = 5,
    seed: int = 0,
    smoothing: float | str = 0,
    rescale: bool = False,
    duplicates: str = "error",
    progress: bool | None = None,
    domain: ArrayLike | None = None,
) -> ErrorsByMethod:
    """Measure how well each method predicts values that it has not seen.

    The points are dealt into random folds, and each fold is predicted by a fit to the others,
    until 5,000 points have been predicted. A point counts only if every method reaches it, so
    all are judged at the same points. Where the points lie along tracks, a point's neighbours
    predict it well, and the errors between the tracks are larger than these.

    Parameters
    ----------
    points, values
        As for ``ps.interpolate``. With several components or complex values, a point's error is
        the length of the difference.
    triangles : (T, 3) array of int, optional
        They only say which points are in use. Each fit makes its own triangles.
    methods : sequence of str
        Methods of ``ps.interpolate``, "clough-tocher" for SciPy's interpolant, and
        "least_squares" for ``ps.least_squares``, which takes a ``smoothing`` of 0 as "auto".
    folds : int
        Into how many parts to deal the points. As many as there are points leaves one out.
    seed : int
        The seed for dealing them.
    smoothing, rescale, duplicates, progress, domain
        As for ``ps.interpolate``. Clough-Tocher neither smooths nor leaves the convex hull.

    Returns
    -------
    dict
        For each method's name, an object with the root mean square error ``rms``, the largest
        error ``worst``, and the ``count`` of points. It prints as a table.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).random((2, 40))
    >>> errors = ps.cross_validate((x, y), np.sin(3 * x) + y, methods=["smooth", "clough-tocher"])
    >>> errors["smooth"].rms < errors["clough-tocher"].rms / 10
    True
    """
    methods = [methods] if isinstance(methods, str) else list(methods)
    for method in methods:
        if method not in (known := (*METHODS, LEAST_SQUARES, PEER)):
            raise ValueError(f"each method must be one of {', '.join(known)}, not {method!r}")
    Options("auto", smoothing, rescale, duplicates, progress)  # This checks them.
    polygon = None if domain is None else read_polygon(domain)
    folds = whole_number(folds, "folds", least=2)
    xy, z = _clean(points, values, triangles, duplicates)
    fold_of = np.random.default_rng(seed).permutation(len(z)) % folds
    first = np.flatnonzero(np.cumsum([0, *np.bincount(fold_of)[:-1]]) < _ENOUGH)
    needed = [fold for fold in first if _spans_a_triangle(xy[fold_of != fold], rescale)]
    errors = np.full((len(methods), len(z)), np.nan)
    jobs = [(fold, row) for fold in needed for row in range(len(methods))]
    for fold, row in Progress(progress)(jobs, "Cross-validating"):
        held = fold_of == fold
        with collecting():  # The user never sees these surfaces, nor needs their warnings.
            surface = _fit_to_part(xy[~held], z[~held], methods[row], smoothing, rescale, polygon)
        predicted = surface(*xy[held].T)
        difference = np.abs(predicted - z[held]).reshape(held.sum(), -1)
        errors[row, held] = np.hypot.reduce(difference, axis=1)
    errors = errors[:, ~np.isnan(errors).any(axis=0)]
    return ErrorsByMethod(zip(methods, map(_summary, errors), strict=True))


def clough_tocher(
    points: Points, values: ArrayLike, *, rescale: bool = False, duplicates: str = "error"
) -> Callable[[ArrayLike, ArrayLike], np.ndarray]:
    """SciPy's C¹ interpolant f(x, y), on data that are cleaned and centred as ours are."""
    xy, z = _clean(points, values, None, duplicates)
    centre = xy.mean(axis=0)
    peer = CloughTocher2DInterpolator(xy - centre, z, rescale=rescale)
    return lambda x, y: peer(np.subtract(x, centre[0]), np.subtract(y, centre[1]))


def _fit_to_part(
    xy: np.ndarray,
    z: np.ndarray,
    method: str,
    smoothing: float | str,
    rescale: bool,
    domain: np.ndarray | None,
) -> Callable[..., Any]:
    if method == LEAST_SQUARES:
        parts = [
            least_squares(xy, column, smoothing=smoothing or "auto")
            for column in np.atleast_2d(z.T)
        ]
        return VectorSpline(parts, z.shape[1:], False)
    # Repeats are settled by now, but Qhull may fail to separate other points in a part of them.
    options: dict[str, Any] = {"rescale": rescale, "duplicates": "mean"}
    if method == PEER:
        return clough_tocher(xy, z, **options)
    return interpolate(
        xy, z, method=method, smoothing=smoothing, progress=False, domain=domain, **options
    )


def _clean(
    points: Points, values: ArrayLike, triangles: Triangles | None, duplicates: str
) -> tuple[np.ndarray, np.ndarray]:
    """The distinct points in use, and their real values (N,), or (N, C) if there are several."""
    sites = read_sites(points, triangles, values)
    columns = read_components(values, sites).columns
    rows = settle(sites, missing_rows(sites, columns))
    merged = rows.merged(columns, "values", duplicates)
    used = slice(None) if rows.sites.triangles is None else np.unique(rows.sites.triangles)
    return rows.sites.points[used], merged[used, 0] if columns.shape[1] == 1 else merged[used]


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
