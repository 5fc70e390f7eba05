"""Derivatives of a function that can only be called.

The function is sampled inside the mesh alone, and matched to rounding by a polynomial on each box
of an adaptive quadtree. The polynomials are then differentiated.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from ..geometry.plane import EPSILON
from ..geometry.triangulation import Triangulation
from ..numerics.dates import refuse_dates
from ..scheme.jets import chain, exponents, jet_size

_DEGREE = 14
_DEEPEST = 26
_PADDING = 1.5
_ROUNDING = 2 * EPSILON
_I, _J = np.array(exponents(_DEGREE)).T
# Chebyshev points, rounded to binary fractions so that they stay exact far from the origin.
_LINE = np.round(chebyshev.chebpts2(20) * 1024) / 1024
_GRID = np.stack(np.meshgrid(_LINE, _LINE), axis=-1).reshape(-1, 2)


def callable_jets(
    function: Callable[..., Any],
    mesh: Triangulation,
    points: ArrayLike,
    fitted: dict[tuple[float, ...], _Polynomial] | None = None,
) -> np.ndarray:
    """The value and the derivatives to order 3 of ``function(x, y)`` at points of a mesh.

    Parameters
    ----------
    function
        Takes two arrays or two floats. It is called only at points of the mesh.
    mesh
        Where the function is defined.
    points
        Shape (N, 2). A point outside the mesh, such as an unused vertex, gets zeros.
    fitted
        The polynomials by box, which calls for the same function and mesh may share.

    Returns
    -------
    numpy.ndarray
        Shape (N, 10).

    Raises
    ------
    ValueError
        If the function is not finite somewhere, or is not smooth at one of the points.
    """
    points = np.asarray(points, dtype=float).reshape(-1, 2)
    jets = np.zeros((len(points), 10))
    homes = mesh.locate(*points.T)[0]
    inside = np.flatnonzero(homes >= 0)
    if not len(inside):
        return jets
    values = np.zeros(len(points))
    values[inside] = callable_values(function, points[inside])
    corners = mesh.points[mesh.triangles].reshape(-1, 2)
    half = 2.0 ** np.ceil(np.log2(np.ptp(corners, axis=0) / 2))
    middle = np.round((corners.min(axis=0) + corners.max(axis=0)) / half * 512) * half / 1024
    fitted = {} if fitted is None else fitted
    # With each box go its depth, and the polynomial, misfit and depth of the best box above it.
    boxes: list[tuple[Any, ...]] = [(inside, middle, 0, None, np.inf, 0)]
    while boxes:
        members, centre, depth, winner, best, best_depth = boxes.pop()
        here, size = points[members], half / 2**depth
        if (box := (*centre, depth)) not in fitted:
            fitted[box] = _approximate(
                function, mesh, centre, size * _PADDING, here, homes[members]
            )
        patch = fitted[box]
        misfit = max(patch.misfit, np.abs(patch.jets(here, 0)[:, 0] - values[members]).max() / 8)
        is_close = best < 1e-5 * patch.variation
        if misfit < best / 3 ** (depth - best_depth) or not is_close:
            winner, best, best_depth = patch, misfit, depth
        is_last = depth == _DEEPEST or (size < 2**13 * np.spacing(np.abs(centre))).any()
        # A small misfit that two halvings of the box barely lessen is the function's own noise.
        is_done = best <= 4 * patch.rounding or depth == best_depth + 2
        if is_done or (is_last and misfit < 1e-5 * patch.variation):
            jets[members] = winner.jets(here, 3)
            continue
        if is_last:
            raise ValueError(f"the function is not smooth at {_place(here[0])}")
        quadrants = (here > centre) @ [1, 2]
        for quadrant in np.unique(quadrants):
            step = np.where([quadrant & 1, quadrant & 2], size, -size) / 2
            boxes.append(
                (members[quadrants == quadrant], centre + step, depth + 1, winner, best, best_depth)
            )
    jets[:, 0] = values
    return jets


@dataclass(frozen=True)
class _Polynomial:
    """A Chebyshev series in the coordinates ``(point - centre) @ axes``, and how well it fits."""

    centre: np.ndarray
    axes: np.ndarray
    series: np.ndarray
    misfit: float
    rounding: float
    variation: float

    def jets(self, points: np.ndarray, order: int) -> np.ndarray:
        u, v = chebyshev.chebvander(((points - self.centre) @ self.axes).T, _DEGREE)
        return np.vecdot(u @ self._derivatives[: jet_size(order)], v).T

    @cached_property
    def _derivatives(self) -> np.ndarray:
        """The series (10, ·, ·) of the jet's entries."""
        step = _differentiation()
        local = np.stack([step[i] @ self.series @ step[j].T for i, j in exponents(3)])
        return np.tensordot(chain(self.axes, range(4)), local, 1)


def _approximate(
    function: Callable[..., Any],
    mesh: Triangulation,
    centre: np.ndarray,
    reach: np.ndarray,
    points: np.ndarray,
    homes: np.ndarray,
) -> _Polynomial:
    """The polynomial of lowest degree that fits the function on the mesh's part of a box."""
    nodes = centre + _GRID * reach
    covered = mesh.locate(*nodes.T)[0] >= 0
    if covered.all():
        axes, (q, r) = np.diag(1 / reach), _full_box()
    else:
        some = np.unique(np.linspace(0, len(points) - 1, 4).astype(int))
        wedges = [_wedge(mesh.points[mesh.triangles[homes[k]]], points[k], reach) for k in some]
        nodes = np.vstack([nodes[covered], *wedges])
        centre = nodes.mean(axis=0)
        axes = np.linalg.svd((nodes - centre) / reach, full_matrices=False)[2].T / reach[:, None]
        axes /= np.abs((nodes - centre) @ axes).max(axis=0)
        q, r = _factor((nodes - centre) @ axes)
    values = callable_values(function, nodes)
    level = values.mean()
    moments = q.T @ (values - level)
    moments += q.T @ (values - level - q @ moments)
    misfit = float(np.sqrt(np.mean((values - level - q @ moments) ** 2)))
    rounding = _ROUNDING * np.abs(values).max()
    degrees = _I + _J
    sizes = np.sqrt(np.bincount(degrees, moments**2) / np.bincount(degrees))
    needed = np.flatnonzero(sizes > 4 * max(misfit, rounding))
    kept = np.count_nonzero(degrees <= needed.max(initial=0))
    series = np.zeros((_DEGREE + 1, _DEGREE + 1))
    series[_I[:kept], _J[:kept]] = solve_triangular(r[:kept, :kept], moments[:kept])
    series[0, 0] += level
    return _Polynomial(centre, axes, series, misfit, rounding, np.ptp(values))


def _wedge(corners: np.ndarray, point: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Nodes in a triangle that has been shrunk towards one of its points to the size of a box."""
    u, v = (_GRID[_GRID.sum(axis=1) <= 0].T + 1) / 2
    barycentric = np.column_stack([1 - u - v, u, v]) * (1 - 3e-4) + 1e-4
    offsets = corners - point
    return point + barycentric @ offsets / max(1, np.abs(offsets / reach).max())


def _factor(local: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    u, v = chebyshev.chebvander(local.T, _DEGREE)
    return np.linalg.qr(u[:, _I] * v[:, _J])


@cache
def _full_box() -> tuple[np.ndarray, np.ndarray]:
    return _factor(_GRID)


@cache
def _differentiation() -> list[np.ndarray]:
    """The matrices that differentiate a Chebyshev series 0 to 3 times."""
    identity = np.eye(_DEGREE + 1)
    return [np.pad(chebyshev.chebder(identity, k), ((0, k), (0, 0))) for k in range(4)]


def callable_values(function: Callable[..., Any], points: np.ndarray) -> np.ndarray:
    """The function's finite, real values at points (N, 2), by one call if it takes arrays."""
    with np.errstate(all="ignore"):
        try:
            values = np.ma.asarray(function(*points.T.copy()))
        except Exception:
            values = None
        if values is None or values.shape != (len(points),):
            values = np.ma.concatenate([[_call_once(function, p) for p in points.tolist()]])
    refuse_dates(values.data, "the function's result")
    if np.iscomplexobj(values):
        worst = points[np.abs(values.imag).argmax()]
        raise ValueError(f"the function is not real at {_place(worst)}")
    result = np.ma.filled(values.astype(float), np.nan)
    if not np.isfinite(result).all():
        raise ValueError(f"the function is not finite at {_place(points[~np.isfinite(result)][0])}")
    return result


def _call_once(function: Callable[..., Any], point: list[float]) -> Any:
    try:
        value = function(*point)
    except (ArithmeticError, ValueError) as error:
        raise ValueError(f"the function fails at {_place(point)}: {error}") from error
    if isinstance(value, float):
        return value
    if value is None or np.size(value) != 1:
        raise ValueError(f"the function must return one number for each point, not {value!r}")
    return np.ravel(value)[0]


def _place(point: Any) -> str:
    return f"({point[0]:.10g}, {point[1]:.10g})"
