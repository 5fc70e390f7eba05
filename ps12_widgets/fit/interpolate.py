"""C² surfaces through scattered values."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from ..spline.spline import Spline
from .build import build_surface
from .choice import explain
from .domain import Domain
from .inputs import Rows, Sites, missing_rows, read_gradients, read_sites, read_values, settle
from .progress import Progress
from .smoothing import denoise

METHODS = ("auto", "smooth", "rough", "energy")


def interpolate(
    points: Any,
    values: ArrayLike,
    triangles: Any = None,
    method: str = "auto",
    *,
    gradients: ArrayLike | None = None,
    smoothing: float | str = 0,
    rescale: bool = False,
    duplicates: str = "error",
    progress: bool | None = None,
) -> "Interpolant":
    """A C² quintic spline through values at scattered points.

    Parameters
    ----------
    points : (N, 2) array, pair (x, y) of arrays, or triangulation
        A ``ps.Triangulation``, a ``scipy.spatial.Delaunay`` or a ``matplotlib.tri.Triangulation``
        brings its triangles, less any that are masked.
    values : (N,) array
        Rows that are NaN or masked are dropped with a warning, along with any of the given
        triangles that use them.
    triangles : (T, 3) array of int, optional
        The default is the Delaunay triangulation.
    method : {"auto", "smooth", "rough", "energy"}
        "smooth" is for samples of a smooth function, and reproduces quintics where the points
        allow. "rough" is for terrain and measurements. "auto" chooses between them, region by
        region, by cross-validation. "energy" is the spline that bends least over the mesh.
    gradients : (N, 2) array or pair (fx, fy), optional
        Known first derivatives, with NaN for those that are not.
    smoothing : float or "auto"
        The standard deviation of the noise in the values: the surface misses them by about this
        much, root mean square. "auto" estimates how much to smooth.
    rescale : bool
        Fit as if x and y had the same extent. For axes in unlike units.
    duplicates : {"error", "mean"}
        What to do where a point is repeated with different values. Equal values are merged.
    progress : bool, optional
        Whether to show a progress bar. By default one appears after two seconds.

    Returns
    -------
    Interpolant
        A ``Spline`` with ``method``, ``reason`` and ``with_values``.
    """
    options = Options(method, smoothing, bool(rescale), duplicates, progress)
    return _fit(read_sites(points, triangles), values, gradients, options, None)


@dataclass(frozen=True)
class Options:
    """The checked options of `interpolate`."""

    method: str
    smoothing: float | str
    rescale: bool
    duplicates: str
    progress: bool | None

    def __post_init__(self) -> None:
        for name, allowed in (("method", METHODS), ("duplicates", ("error", "mean"))):
            if not isinstance(given := getattr(self, name), str) or given not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {given!r}")
        amount = self.smoothing
        is_size = isinstance(amount, Real) and not isinstance(amount, bool) and 0 <= amount < np.inf
        if not is_size and not (isinstance(amount, str) and amount == "auto"):
            raise ValueError(
                f'smoothing must be "auto" or the size of the noise, 0 or more, not {amount!r}'
            )


@dataclass(frozen=True)
class _Plan:
    """What new values on the same points can use again."""

    sites: Sites
    options: Options
    missing: np.ndarray
    rows: Rows
    domain: Domain


class Interpolant(Spline):
    """A spline made by ``ps.interpolate``, which knows how it was made.

    Attributes
    ----------
    method : str
        "smooth", "rough" or "energy": as asked for, or as "auto" chose for most of the data.
    reason : str
        What was chosen and why, in a few sentences.
    """

    def __init__(
        self, plan: _Plan, vertex_data: np.ndarray, edge_data: np.ndarray, method: str, reason: str
    ) -> None:
        super().__init__(plan.domain.user_mesh, vertex_data, edge_data)
        self.method, self.reason, self._plan = method, reason, plan

    def with_values(
        self, values: ArrayLike, *, gradients: ArrayLike | None = None
    ) -> "Interpolant":
        """The surface for other values at the same points, with the same options.

        There is one value for each row first given. The mesh and the neighbourhoods are used
        again, unless other rows are now NaN.
        """
        return _fit(self._plan.sites, values, gradients, self._plan.options, self._plan)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; method {self.method!r})"


def _fit(
    sites: Sites, values: Any, gradients: Any, options: Options, plan: _Plan | None
) -> Interpolant:
    progress = Progress(options.progress)
    values = read_values(values, len(sites.points))
    gradients = read_gradients(gradients, len(sites.points))
    missing = missing_rows(sites, values)
    if plan and not np.array_equal(missing, plan.missing):
        plan = None
    rows = plan.rows if plan else settle(sites, missing)
    values = rows.merged(values[:, None], "values", options.duplicates)[:, 0]
    gradients = rows.merged(gradients, "gradients", options.duplicates)
    plan = plan or _Plan(sites, options, missing, rows, Domain(rows.sites, options.rescale))
    return _solve(plan, values, gradients, progress)


# A fit is thousands of small solves, which BLAS threads make several times slower.
@threadpool_limits.wrap(limits=1, user_api="blas")
def _solve(
    plan: _Plan, values: np.ndarray, gradients: np.ndarray, progress: Progress
) -> Interpolant:
    domain, options = plan.domain, plan.options

    # The work is done on values between -1 and 1.
    given = values[domain.used]
    middle = given.max() / 2 + given.min() / 2
    size = np.abs(given - middle).max() or 1.0
    heights, notes = (given - middle) / size, []
    if options.smoothing:
        misfit = None if isinstance(options.smoothing, str) else options.smoothing / size
        smoothed = denoise(domain.mesh.points, heights, misfit, progress)
        notes.append(f"Smoothing moved the values by {size * np.std(smoothed - heights):.3g} RMS.")
        heights, values[domain.used] = smoothed, middle + size * smoothed
    slopes = gradients[domain.used] / domain.scale / size
    surface = build_surface(domain, heights, slopes, options.method, progress)
    if surface.spike is not None:
        x, y = domain.user_mesh.points[domain.used[surface.spike]].mean(axis=0)
        notes.append(
            f"The surface overshoots near ({x:.8g}, {y:.8g}), where close points differ much: "
            'consider smoothing="auto".'
        )

    vertex_data, edge_data = (size * table for table in domain.to_user(surface.spline))
    vertex_data[:, 0] = np.nan_to_num(values)
    method, reason = explain(options.method, surface.selection, size)
    return Interpolant(plan, vertex_data, edge_data, method, " ".join([reason, *notes]))
