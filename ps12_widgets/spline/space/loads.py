"""The values of a function, in any of the forms that ``Space.load`` takes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from numbers import Real

import numpy as np

from ..._late import late
from ...geometry.triangulation import Triangulation
from ..spline import Function, Spline


def sampler(function: Function | Spline, mesh: Triangulation) -> Callable[[np.ndarray], np.ndarray]:
    """What gives the function's values at points (n, 2) of a mesh, or says why it has none."""
    if isinstance(function, np.ndarray | list | tuple) and np.ndim(function):
        raise TypeError(
            "a load is a function of x and y, not an array; ps.interpolate makes one from values"
        )
    if isinstance(function, Real | np.ndarray):
        if not np.isfinite(constant := float(function)):
            raise ValueError(f"the load must be finite, not {function}")
        return lambda points: np.full(len(points), constant)
    if isinstance(function, Spline):
        return partial(_spline_values, function)
    if callable(function) and not hasattr(function, "free_symbols"):
        return partial(late("callable_values"), function)
    # With no points, this only looks for poles, which the quadrature would step over.
    late("function_jets")(function, mesh, np.empty((0, 2)))
    return lambda points: late("formula_jets")(function, points, order=0)[:, 0]


def _spline_values(spline: Spline, points: np.ndarray) -> np.ndarray:
    values = spline(*points.T)
    if np.isnan(values).any():
        x, y = points[np.isnan(values).argmax()]
        raise ValueError(f"the load's mesh does not cover this one: ({x:.8g}, {y:.8g}) is outside")
    return values
