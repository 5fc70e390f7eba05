"""``ps.least_squares`` and its result."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.triangulation import MeshLike, Triangulation, as_mesh
from ...numerics import notices
from ...spline.construct import sampled_data
from ...spline.size import check_size
from ...spline.space.space import Space
from ...spline.spline import Spline
from ..blas import one_blas_thread
from ..inputs import Points
from ..progress import Progress
from .choice import Grids, with_best_order
from .problem import Problem, Solution
from .samples import Samples, read_samples

# About what the equations and their factors take.
_BYTES_PER_TRIANGLE = 200_000


class CoarseMeshWarning(UserWarning):
    """The mesh has too few coefficients for the surface to come as near the values as was asked."""


class LeastSquaresFit(Spline):
    """A spline made by ``ps.least_squares``. It keeps none of the data.

    Attributes
    ----------
    method : str
        "least_squares".
    reason : str
        What was chosen and why, in a few sentences.
    expected_error : float
        The root mean square error to expect for a new measurement among the others, so with its
        noise, by generalized cross-validation. It is NaN if the fit leaves no point to spare.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> points = ps.meshes.square(4).points
    >>> fit = ps.least_squares(points, points @ [1, 2], ps.meshes.square(1))
    >>> fit.method, round(fit.expected_error, 9)
    ('least_squares', 0.0)
    """

    def __init__(self, spline: Spline, reason: str, expected_error: float) -> None:
        super().__init__(spline.mesh, spline.vertex_data, spline.edge_data)
        self.method, self.reason, self.expected_error = "least_squares", reason, expected_error

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; method {self.method!r})"


def least_squares(
    points: Points,
    values: ArrayLike,
    mesh: MeshLike | None = None,
    *,
    weights: ArrayLike | None = None,
    smoothing: float | str = "auto",
) -> LeastSquaresFit:
    """A small C² quintic spline that passes near many noisy values.

    It minimizes the weighted sum of squared misses plus a penalty on roughness, which also carries
    the surface over triangles that hold no point. The units of x and y do not reach the result.

    Parameters
    ----------
    points : (N, 2) array, or pair (x, y) of arrays
        As for ``ps.interpolate``. A point may be repeated, with different values.
    values : (N,) array
        Rows that are NaN or masked are dropped with a warning.
    mesh : Triangulation, optional
        The spline's mesh. Points outside it are dropped with a warning. The default is a grid over
        the points' bounding box, as fine as cross-validation finds useful, of up to about 2,000
        triangles.
    weights : (N,) array, optional
        They multiply the squared misses, so take 1/σ² for a value with standard deviation σ. Only
        their ratios matter, and a row with weight 0 is left out.
    smoothing : float or "auto"
        The standard deviation of the noise in the values, as for ``ps.interpolate``: the surface
        misses them by about this much, as a weighted root mean square. 0 is plain least squares.
        "auto" estimates how much to smooth.

    Returns
    -------
    LeastSquaresFit
        A ``Spline`` with ``method``, ``reason`` and ``expected_error``.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> random = np.random.default_rng(0)
    >>> x, y = random.random((2, 2000))
    >>> noisy = np.sin(3 * x) * y + random.normal(0, 0.1, 2000)
    >>> fit = ps.least_squares((x, y), noisy)
    >>> print(f"{fit(0.5, 0.5):.1f}, with noise {fit.expected_error:.1f}")
    0.5, with noise 0.1
    """
    noise = _noise(smoothing)
    progress = Progress()
    if mesh is not None:
        count = len((mesh := as_mesh(mesh)).triangles)
        advice = "Use a coarser mesh, or ps.interpolate for one with a vertex at every point. "
        check_size(count * _BYTES_PER_TRIANGLE, f"least squares on {count:,} triangles", advice)
    samples = read_samples(points, values, weights, mesh)
    misfit = None if noise is None else noise / samples.unit
    with one_blas_thread():
        fit = _fit(samples, mesh, misfit, progress)
    if misfit and fit.misfit > 1.1 * misfit:
        notices.warn(
            CoarseMeshWarning(
                f"the surface misses the values by {samples.unit * fit.misfit:.3g} RMS, as its "
                f"mesh cannot come within smoothing={noise:.3g} of them; give a finer mesh, or use "
                "ps.interpolate"
            )
        )
    reason = _explain(fit, samples, mesh is None, misfit)
    return LeastSquaresFit(_spline(fit, samples), reason, float(samples.unit * fit.expected_error))


def _noise(smoothing: float | str) -> float | None:
    """The size of the noise, or None for "auto"."""
    if isinstance(smoothing, str) and smoothing == "auto":
        return None
    if isinstance(smoothing, Real) and not isinstance(smoothing, bool) and 0 <= smoothing < np.inf:
        return float(smoothing)
    raise ValueError(
        f'smoothing must be "auto" or the size of the noise, 0 or more, not {smoothing!r}'
    )


def _fit(
    samples: Samples, mesh: Triangulation | None, misfit: float | None, progress: Progress
) -> Solution:
    if mesh is None:
        fit = (grids := Grids(samples, progress)).best()
        finer = grids.finer_than(fit.problem.mesh)
    else:
        fit = Problem(mesh, samples, progress).cross_validated(samples.orders[0])
        fit, finer = with_best_order(fit, samples), iter(())
    if misfit is None:
        return fit.problem.calmed(fit, fit.expected_error)
    # The noise in N values differs from its standard deviation by chance. To match that exactly
    # would bend the surface far more than the noise does.
    slack = min(3 / len(samples) ** 0.5, 0.05) * misfit
    target = float(np.clip(fit.misfit, misfit - slack, misfit + slack))
    if target != fit.misfit or not misfit:
        fit = fit.problem.with_misfit(fit.order, target)
    while misfit and fit.misfit > 1.01 * target and (problem := next(finer, None)):
        fit = problem.with_misfit(fit.order, target)
    return fit.problem.calmed(fit, misfit + slack) if misfit else fit


def _spline(fit: Solution, samples: Samples) -> Spline:
    space = Space(fit.problem.mesh)
    plane = sampled_data(space.mesh, space.element, samples.plane.jets, False)
    coefficients = np.concatenate([table.ravel() for table in plane])
    coefficients[fit.problem.numbers] += samples.unit * fit.coefficients
    return space.spline(coefficients)


def _explain(fit: Solution, samples: Samples, chose_mesh: bool, misfit: float | None) -> str:
    mesh, derivatives = fit.problem.mesh, {2: "second", 3: "third"}[fit.order]
    where = f"the given {len(mesh.triangles):,} triangles"
    if chose_mesh:
        columns, rows = (len(np.unique(ticks)) - 1 for ticks in mesh.points.T)
        where = f"a grid of {columns} × {rows} cells, which cross-validation chose"
    penalty = f"A penalty on {derivatives} derivatives leaves" if misfit != 0 else "It has"
    return (
        f"Least squares on {where}. {penalty} about {fit.freedom:,.0f} degrees of freedom, and the "
        f"surface misses the values by {samples.unit * fit.misfit:.3g} RMS."
    )
