"""How well each method predicts values that it has not seen, beside SciPy's Clough-Tocher."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CloughTocher2DInterpolator

from ..notices import collecting, warn
from ..numerics.arrays import whole_number
from ..spline.vector import VectorSpline
from .cautions import FitWarning
from .extension.polygon import read_polygon
from .interpolation import interpolate
from .least_squares.surface import fit_least_squares
from .plan import METHODS, Options
from .progress import Progress
from .scattered import Points, Triangles, missing_rows, read_components, read_sites, settle
from .scattered.points import spans_a_plane
from .shape.wishes import ShapeError, Wishes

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
    bounds: tuple[float | None, float | None] | None = None,
    increasing: str | None = None,
    decreasing: str | None = None,
    convex: bool = False,
    robust: bool = False,
) -> ErrorsByMethod:
    """Measure how well each method predicts values that it has not seen.

    The points are dealt at random into parts, called folds. Each fold is then predicted by a fit
    to the other folds. This stops early once 5,000 points have been predicted. All methods are
    judged at the same points: those that every one of them reaches.

    Beware of points that lie along tracks. Their neighbours predict them well, so the errors
    between the tracks are larger than these.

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
    bounds, increasing, decreasing, convex
        The shape to keep. Clough-Tocher keeps none, and only least squares can be convex. A
        method that cannot keep the shape gets a warning, and errors that are NaN.
    robust : bool
        Whether to set outliers aside first. No method is then fitted to them, or judged by them.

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
    wishes = Wishes(bounds, increasing, decreasing, convex)
    if LEAST_SQUARES not in methods and (convex or (robust and not smoothing)):
        need = "convex=True needs" if convex else "robust=True needs smoothing, or"
        raise ValueError(f'{need} "least_squares" among the methods')
    folds = whole_number(folds, "folds", least=2)
    xy, z = _clean(points, values, triangles, duplicates)
    polygon = None if domain is None else read_polygon(domain, xy)
    if robust:
        method = "auto" if smoothing else LEAST_SQUARES
        with collecting():
            whole = _fit_to_part(
                xy, z, method, rescale, Wishes(), {"smoothing": smoothing, "robust": True}
            )
        outliers = np.concatenate([part.outliers for part in getattr(whole, "components", [whole])])
        xy, z = np.delete(xy, outliers, axis=0), np.delete(z, outliers, axis=0)
    fold_of = np.random.default_rng(seed).permutation(len(z)) % folds
    first = np.flatnonzero(np.cumsum([0, *np.bincount(fold_of)[:-1]]) < _ENOUGH)
    needed = [fold for fold in first if spans_a_plane(xy[fold_of != fold])]
    columns = z.reshape(len(z), -1)
    misses = {method: np.full(columns.shape, np.nan) for method in methods}
    chosen: dict[str, Any] = {"domain": polygon, "smoothing": smoothing}
    jobs = [(fold, method) for fold in needed for method in misses]
    for fold, method in Progress(progress)(jobs, "Cross-validating"):
        if method not in misses:
            continue
        held = fold_of == fold
        try:
            with collecting():  # The user never sees these surfaces, nor needs their warnings.
                surface = _fit_to_part(xy[~held], z[~held], method, rescale, wishes, chosen)
        except ShapeError:  # Its message would name rows of the part, and not the user's.
            warn(FitWarning(f"the method {method!r} failed to make these data's surface {wishes}"))
            del misses[method]
            continue
        misses[method][held] = columns[held] - surface(*xy[held].T).reshape(held.sum(), -1)
    counts = ~np.isnan([columns, *misses.values()]).any(axis=(0, 2))
    sizes = {
        method: np.hypot.reduce(np.abs(miss[counts]), axis=1) for method, miss in misses.items()
    }
    return ErrorsByMethod({method: _summary(sizes.get(method, np.empty(0))) for method in methods})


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
    rescale: bool,
    wishes: Wishes,
    options: dict[str, Any],
) -> Any:
    if method == LEAST_SQUARES:
        options = {**options, "smoothing": options["smoothing"] or "auto", "shows_progress": False}
        parts = [fit_least_squares(xy, column, wishes, **options) for column in np.atleast_2d(z.T)]
        return VectorSpline(parts, z.shape[1:], False)
    # Repeats are settled by now, but Qhull may fail to separate other points in a part of them.
    reading: dict[str, Any] = {"rescale": rescale, "duplicates": "mean"}
    if method == PEER:
        return clough_tocher(xy, z, **reading)
    shape = {name: value for name, value in vars(wishes).items() if name != "convex"}
    return interpolate(xy, z, method=method, progress=False, **reading, **shape, **options)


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


def _summary(errors: np.ndarray) -> Errors:
    if not len(errors):
        return Errors(np.nan, np.nan, 0)
    return Errors(float(np.sqrt(np.mean(errors**2))), float(errors.max()), len(errors))
