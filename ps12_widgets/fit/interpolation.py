"""C² surfaces through scattered values."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ..notices import warn
from ..numerics.arrays import frozen
from ..spline.spline import Spline
from ..spline.vector import VectorSpline
from .cautions import SpikeWarning
from .column import Component
from .extension.polygon import read_polygon
from .model.model import Model
from .model.reason import describe, describe_result, describe_spike
from .plan import METHODS as METHODS
from .plan import Options, Plan
from .scattered import (
    Points,
    Sites,
    Triangles,
    missing_rows,
    read_components,
    read_gradients,
    read_sites,
)
from .shape.wishes import Wishes


def interpolate(
    points: Points,
    values: ArrayLike,
    triangles: Triangles | None = None,
    method: str = "auto",
    *,
    gradients: ArrayLike | None = None,
    smoothing: float | str = 0,
    rescale: bool = False,
    duplicates: str = "error",
    progress: bool | None = None,
    fill_value: complex = np.nan,
    domain: ArrayLike | None = None,
    bounds: tuple[float | None, float | None] | None = None,
    increasing: str | None = None,
    decreasing: str | None = None,
    robust: bool = False,
) -> Interpolant:
    """Make a C² quintic spline through values at scattered points.

    Parameters
    ----------
    points : (N, 2) array, pair (x, y) of arrays, or triangulation
        x and y may be matrices, as from ``np.meshgrid``, or the two axes of a matrix of values
        that is not square. A ``ps.Triangulation``, a ``scipy.spatial.Delaunay`` or a
        ``matplotlib.tri.Triangulation`` brings its triangles, less any that are masked. Dates
        must be turned into numbers first.
    values : (N,) or (N, k) array, real or complex
        Where x and y are matrices, the values have their shape, with any components last. A row
        with a NaN or a masked entry is dropped with a warning, along with any of the given
        triangles that use it.
    triangles : (T, 3) array of int, optional
        The default is a Delaunay triangulation.
    method : {"auto", "smooth", "rough", "energy"}
        "smooth" is for samples of a smooth function, and reproduces quintics where the points
        allow. "rough" is for terrain and measurements. "energy" is the spline that bends least
        over the mesh. "auto" chooses by how well each predicts the data.
    gradients : (N, 2) array or pair (fx, fy), optional
        Known first derivatives, with NaN for those that are not. With several components, give
        the pair, each shaped as the values are.
    smoothing : float or "auto"
        The standard deviation of the noise in the values: the surface misses them by about this
        much, root mean square. "auto" estimates how much to smooth.
    rescale : bool
        Fit as if x and y had the same extent.
    duplicates : {"error", "mean"}
        What to do where a point is repeated with different values. Equal values are merged.
        Points that are too near each other to be triangulated count as repeats.
    progress : bool, optional
        Whether to show a progress bar. By default one appears after a few seconds.
    fill_value : float or complex
        What the surface and its derivatives give outside the mesh.
    domain : (xmin, xmax, ymin, ymax), or the corners (M, 2) of a polygon, optional
        The region that the surface covers, in place of the points' convex hull. Vertices are
        added to the mesh after the given ones. Points outside the domain still shape the
        surface, and a warning counts them. It cannot be combined with given triangles.
    bounds : (low, high), optional
        The surface stays between these everywhere. Either may be None, so ``(0, None)`` keeps it
        from going negative. Unless you give triangles, vertices may be added after your points.
    increasing, decreasing : {"x", "y", "xy"}, optional
        The axes along which the surface never falls, or never rises. With `smoothing`, the
        surface may then be on a grid, and not on a mesh of your points.
    robust : bool
        Whether to set outliers aside, and list their rows in ``outliers``. It needs `smoothing`,
        and takes about four times as long.

    Returns
    -------
    Interpolant or VectorInterpolant
        For one real value a point, a ``Spline`` that also says how it was made. Otherwise a
        surface that gives results of shape (..., k), or complex ones, and whose components
        ``s[i]``, ``s.real`` and ``s.imag`` are such splines.

    Raises
    ------
    ValueError
        If the shapes do not match, the points lie on one line, a point is repeated with different
        values, or the surface cannot be given the shape that is asked for.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).random((2, 60))
    >>> surface = ps.interpolate((x, y), np.sin(3 * x) + y)
    >>> print(surface(0.5, 0.5).round(3), surface(1.0, 1.0))
    1.497 nan
    """
    sites = read_sites(points, triangles, values)
    shape = vars(Wishes(bounds, increasing, decreasing))
    polygon = None if domain is None else read_polygon(domain, sites.points)
    options = Options(
        method, smoothing, bool(rescale), duplicates, progress, fill_value, polygon, robust, shape
    )
    return _fit(sites, options, values, gradients, None)


class Interpolant(Spline):
    """A spline made by ``ps.interpolate``, which knows how it was made.

    A pickle keeps all of it. A ``.ps12`` file keeps the surface and its fill value.

    Attributes
    ----------
    method : str
        "smooth", "rough" or "energy": as asked for, or as "auto" chose.
    model : Model
        The metric, the kernel and the noise that were chosen, as data. It is None in a pickle
        from before models were kept.
    reason : str
        The same in a few sentences, with the shape that is kept and the error to expect.
    expected_error : float
        The root mean square error to expect for a new measurement among the others. It is NaN
        if there are too few points to tell, and says nothing of places beyond the points.
    outliers : array of int
        The rows that ``robust=True`` set aside as gross outliers, counted from 0. All other rows
        count in full.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).random((2, 60))
    >>> surface = ps.interpolate((x, y), np.sin(3 * x) + y)
    >>> surface.method, surface.expected_error < 0.01
    ('smooth', True)
    """

    def __init__(
        self,
        spline: Spline,
        method: str,
        model: Model,
        reason: str,
        expected_error: float,
        outliers: np.ndarray,
        plan: Plan,
        fill_value: float,
    ) -> None:
        super().__init__(spline.mesh, spline.vertex_data, spline.edge_data)
        self.method, self.model, self.reason = method, model, reason
        self.expected_error, self.outliers = expected_error, frozen(outliers)
        self._plan, self._fill_value = plan, fill_value

    def with_values(self, values: ArrayLike, *, gradients: ArrayLike | None = None) -> Interpolant:
        """Fit other values at the same points, with the same options.

        The work that depends on the points alone is used again, unless other rows are now NaN.

        Parameters
        ----------
        values : (N,) or (N, k) array, real or complex
            A value for each row that was first given, even a repeated or a dropped one.
        gradients : (N, 2) array or pair (fx, fy), optional
            Known first derivatives, as for ``ps.interpolate``.

        Returns
        -------
        Interpolant or VectorInterpolant

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> today = ps.interpolate([(0, 0), (1, 0), (0, 1)], [1, 2, 3])
        >>> print(today.with_values([2, 4, 6])(0.5, 0.25).round(6))
        4.0
        """
        return _fit(self._plan.sites, self._plan.options, values, gradients, self._plan)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; method {self.method!r})"


class VectorInterpolant(VectorSpline[Interpolant]):
    """What ``ps.interpolate`` makes of several values at each point, or of complex ones.

    The components share one mesh, and each has its own ``method``, ``model`` and ``reason``.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).random((2, 60))
    >>> wind = ps.interpolate((x, y), np.column_stack([np.cos(y), np.sin(x)]))
    >>> wind(0.5, 0.5).round(3).tolist(), wind[0].method
    ([0.878, 0.479], 'smooth')
    """

    @property
    def expected_error(self) -> np.ndarray | float:
        """The root mean square error to expect in each value; in its modulus if it is complex."""
        return abs(self._joined([spline.expected_error for spline in self.components]))

    @property
    def outliers(self) -> np.ndarray:
        """The rows in which ``robust=True`` set any of the values aside."""
        return np.unique(np.concatenate([spline.outliers for spline in self.components]))

    def with_values(self, values: ArrayLike, *, gradients: ArrayLike | None = None) -> Interpolant:
        """Fit other values at the same points, with the same options.

        Parameters
        ----------
        values : (N,) or (N, k) array, real or complex
            A value for each row that was first given. The number of components may change.
        gradients : pair (fx, fy), optional
            Known first derivatives, each shaped as the values are.

        Returns
        -------
        Interpolant or VectorInterpolant

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> wave = ps.interpolate([(0, 0), (1, 0), (0, 1)], [1, 1j, -1])
        >>> complex(wave.with_values([2, 2j, -2])(0.5, 0).round(6))
        (1+1j)
        """
        return self.components[0].with_values(values, gradients=gradients)


def _fit(
    sites: Sites, options: Options, values: Any, gradients: Any, plan: Plan | None
) -> Interpolant:
    table = read_components(values, sites)
    slopes = read_gradients(gradients, sites, table)
    fill = complex(options.fill_value)
    if fill.imag and not table.is_complex:
        raise ValueError(f"fill_value is {fill}, which is complex, but the values are real")
    if table.is_complex and np.isnan(fill):
        fill = complex(np.nan, np.nan)
    missing = missing_rows(sites, table.columns)
    if plan is None or not np.array_equal(missing, plan.missing):
        plan = Plan(sites, options, missing)
    splines = [
        _reported(*fitted, plan, fill.imag if table.is_complex and k % 2 else fill.real)
        for k, fitted in enumerate(plan.solve(table.columns, slopes))
    ]
    if table.shape or table.is_complex:
        # Types cannot tell (N, k) values from a grid of them, so signatures name the usual result.
        return cast(Interpolant, VectorInterpolant(splines, table.shape, table.is_complex))
    return splines[0]


def _reported(
    spline: Spline, part: Component, outliers: np.ndarray, plan: Plan, fill_value: float
) -> Interpolant:
    """Put a fit's choices into words, and warn of its spike."""
    asked, error = plan.options.method, part.expected_error
    reason = describe(part.model, asked, part.method, bool(plan.options.smoothing), error)
    reason += f" {describe_result(Wishes(**plan.options.shape), outliers, error)}"
    if part.spike:
        text = describe_spike(part.spike)
        # Whoever asks for "smooth" asks for its swings, and needs no warning of them.
        if asked == "smooth":
            reason += f" {text}"
        else:
            warn(
                SpikeWarning(
                    f"{text} Close points with unlike values, or slivers, are the usual cause."
                )
            )
            reason += " It overshoots the values between some points."
    return Interpolant(spline, part.method, part.model, reason, error, outliers, plan, fill_value)
