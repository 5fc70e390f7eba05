"""The data of sums and multiples of splines. They are exact where all that goes into them is."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np

from ..geometry.triangulation import is_same_mesh
from ..numerics import exact
from .data import SplineData

Tables = tuple[np.ndarray, np.ndarray]


def added(spline: SplineData, other: object, sign: int) -> Tables | None:
    """The data of ``spline + sign * other``, or None if other is neither a spline nor a number."""
    if not isinstance(other, SplineData):
        if (constant := _number(other, spline)) is None:
            return None
        vertex_data, edge_data = _tables(spline, exact.is_exact(constant))
        values = vertex_data[:, :1] + sign * constant
        is_value = np.array([order == 0 for order, _ in spline.element.edge_dofs], bool)
        edge_data = np.where(is_value, edge_data + sign * constant, edge_data)
        return np.hstack([values, vertex_data[:, 1:]]), edge_data
    is_exact = spline.exact and other.exact
    if spline.element != other.element:
        raise ValueError(
            "splines can be added or subtracted only if they have the same element, but these "
            f"have {spline.element.name!r} and {other.element.name!r}"
        )
    if not is_same_mesh(spline.mesh, other.mesh, is_exact):
        raise ValueError(
            "splines can be added or subtracted only on the same mesh, but the points or the "
            f"triangles of {spline.mesh!r} and {other.mesh!r} differ"
        )
    (a, b), (c, d) = _tables(spline, is_exact), _tables(other, is_exact)
    return a + sign * c, b + sign * d


def scaled(spline: SplineData, factor: object, divide: bool = False) -> Tables | None:
    """The data of the spline times, or divided by, a factor; None if that is not a number."""
    if (number := _number(factor, spline)) is None:
        return None
    a, b = _tables(spline, exact.is_exact(number))
    if not divide:
        return a * number, b * number
    if number[0] == 0:
        raise ZeroDivisionError("a spline cannot be divided by zero")
    if exact.is_exact(number):
        return a * exact.inverse(number), b * exact.inverse(number)
    return a / number, b / number


def _tables(spline: SplineData, is_exact: bool) -> Tables:
    kind = object if is_exact else float
    return np.asarray(spline.vertex_data, kind), np.asarray(spline.edge_data, kind)


def _number(value: Any, spline: SplineData) -> np.ndarray | None:
    """A real number as an array of one entry, which is exact if both it and the spline are."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if getattr(value, "is_number", None) is True and value.is_extended_real:  # from sympy
        is_rounded = any(atom.is_Float for atom in value.atoms())
    elif isinstance(value, Real) and not isinstance(value, np.timedelta64):
        is_rounded = isinstance(value, float | np.floating)
    else:
        return None
    if not np.isfinite(float(value)):
        raise ValueError(f"a spline can be combined only with a finite number, not {value}")
    return exact.to_exact([value]) if spline.exact and not is_rounded else np.array([float(value)])
