"""C² surfaces through scattered values."""

from collections import Counter
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..spline.spline import Spline
from .choice import CANDIDATES, Selection, select
from .domain import Domain
from .energy import minimize_energy
from .hermite import hermite_data
from .inputs import Rows, Sites, missing_rows, read_gradients, read_sites, read_values, settle
from .progress import Progress
from .repair import repair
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
        "smooth", "rough" or "energy": what was asked for, or what "auto" chose for most of the data.
    reason : str
        What was chosen and why, in a few sentences.
    """

    def __init__(self, plan: _Plan, spline: Spline, method: str, reason: str) -> None:
        super().__init__(spline.mesh, spline.vertex_data, spline.edge_data)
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
    is_known = plan is not None and np.array_equal(missing, plan.missing)
    rows = plan.rows if plan and is_known else settle(sites, missing)
    values = rows.merged(values[:, None], "values", options.duplicates)[:, 0]
    gradients = rows.merged(gradients, "gradients", options.duplicates)
    if not (plan and is_known):
        plan = _Plan(sites, options, missing, rows, Domain(rows.sites, options.rescale))
    domain = plan.domain

    # The work is done on values between -1 and 1.
    given = values[domain.used]
    middle = given.max() / 2 + given.min() / 2
    size = np.abs(given - middle).max() or 1.0
    heights, note = (given - middle) / size, ""
    if options.smoothing:
        misfit = None if isinstance(options.smoothing, str) else options.smoothing / size
        smoothed = denoise(domain.mesh.points, heights, misfit, progress)
        note = f" Smoothing moved the values by {size * np.std(smoothed - heights):.3g} (RMS)."
        heights, values[domain.used] = smoothed, middle + size * smoothed
    slopes = gradients[domain.used] / domain.scale / size
    spline, selection = _surface(domain, heights, slopes, options.method, progress)

    vertex_data, edge_data = (size * table for table in domain.to_user(spline))
    vertex_data[:, 0] = np.nan_to_num(values)
    method, reason = _explain(options.method, selection, size)
    return Interpolant(
        plan, Spline(domain.user_mesh, vertex_data, edge_data), method, reason + note
    )


def _surface(
    domain: Domain, heights: np.ndarray, slopes: np.ndarray, method: str, progress: Progress
) -> tuple[Spline, Selection]:
    """The spline over the domain's own mesh."""
    is_known = ~np.isnan(slopes)
    columns = np.column_stack([heights, slopes]) if is_known.all() else heights[:, None]
    selection = select(domain, columns, method, progress)
    vertex_data, edge_data = hermite_data(domain, selection.fits, progress)
    vertex_data[:, 0] = heights
    np.copyto(vertex_data[:, 1:3], slopes, where=is_known)

    data = np.concatenate([vertex_data.ravel(), edge_data.ravel()])
    pinned = np.zeros(len(data), bool)
    at_vertices = pinned[: vertex_data.size].reshape(-1, 10)
    at_vertices[:, 0], at_vertices[:, 1:3] = True, is_known
    if method == "energy":
        minimize_energy(domain, data, pinned, progress)
    else:
        repair(domain, selection, data, pinned, progress)
    at_vertices, at_edges = np.split(data, [vertex_data.size])
    return Spline(domain.mesh, at_vertices.reshape(-1, 10), at_edges.reshape(-1, 3)), selection


def _explain(asked: str, selection: Selection, size: float) -> tuple[str, str]:
    """The method that was used, and the reason for it."""
    if asked == "energy":
        return asked, "Method 'energy', as asked: the spline that bends least over the mesh."
    counts = Counter(fit.kernel for fit in selection.fits).most_common()
    method = asked if asked != "auto" else "rough" if counts[0][0].is_singular else "smooth"
    shares = ", ".join(f"{k.name} on {n / len(selection.fits):.0%}" for k, n in counts)
    known = {k: size * e for k, e in selection.expected.items() if np.isfinite(e)}
    errors = ", ".join(f"{error:.3g} for {kernel.name}" for kernel, error in known.items())
    evidence = (
        f"Typical cross-validated errors: {errors}." if known else "Too few points to compare."
    )
    why = (
        "chosen by cross-validation"
        if asked == "auto" and known
        else "as asked"
        if asked != "auto"
        else "the safe choice"
    )
    return method, f"Method {method!r}, {why}. Local fits: {shares} of the data. {evidence}"
