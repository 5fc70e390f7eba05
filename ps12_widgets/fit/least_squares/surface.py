"""``ps.least_squares`` and its result."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.triangulation import MeshLike, as_mesh
from ...numerics.arrays import frozen
from ...spline.spline import Spline
from ..blas import one_blas_thread
from ..extension.polygon import read_polygon, warn_of_points_outside
from ..model.reason import describe_result
from ..outliers import fit_robustly, gross_outliers, warn_of_outliers
from ..progress import Progress
from ..scattered import Points
from ..scattered.numbers import check_smoothing
from ..shape.wishes import Wishes
from .fitting import Fitting
from .model import LeastSquaresModel
from .samples import Samples, read_samples


class LeastSquaresFit(Spline):
    """A spline made by ``ps.least_squares``. It keeps none of the data.

    Attributes
    ----------
    method : str
        "least_squares".
    model : LeastSquaresModel
        What was chosen: the grid (``cells``, ``graded``) and the penalty (``order``, ``strength``).
        It is None in a pickle from a release that did not record it.
    reason : str
        The same in words, with the shape that is kept and the error to expect.
    expected_error : float
        The root mean square error to expect for a new measurement among the others, its own noise
        included. It comes from cross-validation, and is NaN for only three points.
    outliers : array of int
        The rows that ``robust=True`` set aside as gross outliers, counted from 0.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> points = ps.meshes.square(4).points
    >>> fit = ps.least_squares(points, points @ [1, 2], ps.meshes.square(1))
    >>> fit.method, round(fit.expected_error, 9)
    ('least_squares', 0.0)
    """

    def __init__(
        self,
        spline: Spline,
        model: LeastSquaresModel,
        reason: str,
        expected_error: float,
        outliers: np.ndarray,
    ) -> None:
        super().__init__(spline.mesh, spline.vertex_data, spline.edge_data)
        self.method, self.model, self.reason = "least_squares", model, reason
        self.expected_error, self.outliers = expected_error, frozen(outliers)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; method {self.method!r})"


def least_squares(
    points: Points,
    values: ArrayLike,
    mesh: MeshLike | None = None,
    *,
    weights: ArrayLike | None = None,
    smoothing: float | str = "auto",
    robust: bool = False,
    domain: ArrayLike | None = None,
    bounds: tuple[float | None, float | None] | None = None,
    increasing: str | None = None,
    decreasing: str | None = None,
    convex: bool = False,
) -> LeastSquaresFit:
    """Make a small C² quintic spline that passes near many noisy values.

    It minimizes the sum of squared misses plus a penalty on roughness. The penalty also carries the
    surface over places without points. The units of x and y do not matter.

    Parameters
    ----------
    points : (N, 2) array, or pair (x, y) of arrays
        As for ``ps.interpolate``. A point may be repeated, with different values.
    values : (N,) array
        Rows that are NaN or masked are dropped with a warning.
    mesh : Triangulation, optional
        The spline's mesh. Points outside it are dropped with a warning. The default is a grid over
        the points' bounding box, chosen by cross-validation.
    weights : (N,) array, optional
        They multiply the squared misses, so take 1/σ² for a value with standard deviation σ. Only
        their ratios matter, and a row with weight 0 is left out.
    smoothing : float or "auto"
        The standard deviation of the noise in the values. The surface misses them by about this
        much, as a weighted root mean square. 0 is plain least squares, with no penalty. "auto"
        estimates how much to smooth.
    robust : bool
        Whether to set outliers aside. This takes about four times as long.
    domain : (xmin, xmax, ymin, ymax), or the corners (M, 2) of a polygon, optional
        The region that the surface covers. Points outside it still shape the surface, and a
        warning counts them. It cannot be combined with a mesh.
    bounds : (low, high), optional
        The surface stays between these everywhere. Either may be None.
    increasing, decreasing : {"x", "y", "xy"}, optional
        The axes along which the surface never falls, and those along which it never rises.
    convex : bool
        Whether the surface must bend upwards in every direction, as a bowl does.

    Returns
    -------
    LeastSquaresFit
        A ``Spline`` with ``model``, ``reason``, ``expected_error`` and ``outliers``.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> random = np.random.default_rng(0)
    >>> x, y = random.random((2, 200))
    >>> noisy = np.sin(3 * x) * y + random.normal(0, 0.1, 200)
    >>> fit = ps.least_squares((x, y), noisy)
    >>> print(f"{fit(0.5, 0.5):.1f}, with noise {fit.expected_error:.1f}")
    0.5, with noise 0.1
    """
    wishes = Wishes(bounds, increasing, decreasing, convex)
    return fit_least_squares(points, values, wishes, mesh, weights, smoothing, robust, domain)


def fit_least_squares(
    points: Points,
    values: ArrayLike,
    wishes: Wishes,
    mesh: MeshLike | None = None,
    weights: ArrayLike | None = None,
    smoothing: float | str = "auto",
    robust: bool = False,
    domain: ArrayLike | None = None,
    shows_progress: bool | None = None,
) -> LeastSquaresFit:
    """`least_squares` for the package's own callers, who may turn the progress bar on or off."""
    check_smoothing(smoothing, robust)
    noise = None if isinstance(smoothing, str) else float(smoothing)
    if domain is not None and mesh is not None:
        raise ValueError("give either a mesh or a domain: a mesh is its own domain")
    mesh = None if mesh is None else as_mesh(mesh)
    samples, numbers = read_samples(points, values, weights, mesh)
    polygon = None if domain is None else read_polygon(domain, samples.points)
    progress = Progress(shows_progress)

    def rows_of(is_marked: np.ndarray) -> np.ndarray:
        return np.flatnonzero(is_marked[numbers] & (numbers >= 0))

    def refit(is_kept: np.ndarray) -> Fitting:
        kept = Samples(samples.points, samples.values, samples.given_weights, is_kept)
        return Fitting(kept, mesh, progress)

    with one_blas_thread():
        if robust:
            fitting, is_gross = fit_robustly(samples.points, samples.values, refit)
        else:
            fitting = Fitting(samples, mesh, progress)
            is_gross = gross_outliers(samples.points, samples.values, fitting.residuals)
            warn_of_outliers(rows_of(is_gross))
        spline = fitting.finish(wishes, polygon, noise, is_gross)
        expected = fitting.expected_error(~(is_gross & robust))
        if mesh is None and noise is None and not (wishes or robust):
            fitting.compare_with_interpolate(expected)
    if polygon is not None:
        warn_of_points_outside(rows_of(spline.mesh.locate(*samples.points.T)[0] < 0), len(numbers))
    model, outliers = fitting.fit.model, rows_of(is_gross & robust)
    reason = f"Least squares on {model}. {describe_result(wishes, outliers, expected)}"
    return LeastSquaresFit(spline, model, reason, expected, outliers)
