"""The values of a load, a weight or a boundary order, in the forms that ``Space`` takes them."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics.arrays import whole_number
from ..spline import Function, Spline
from ..vector import VectorSpline
from .patches import Sampler

# To find its small patches, a function is sampled at least as finely as on so many triangles.
_SEARCH_TRIANGLES = 150


def sampler(function: Function | Spline, mesh: Triangulation, name: str) -> Sampler:
    """Read a load or a weight on a mesh."""
    search = math.ceil(math.log(_SEARCH_TRIANGLES / len(mesh.triangles), 4))
    return Sampler(_values_at(function, mesh, name), name, search)


def _values_at(
    function: Function | Spline, mesh: Triangulation, name: str
) -> Callable[[np.ndarray], np.ndarray]:
    """What gives the function's values at points (n, 2) of a mesh, or says why it has none."""
    if isinstance(function, np.ndarray | list | tuple) and np.ndim(function):
        raise TypeError(
            f"a {name} is a function of x and y, not an array; ps.interpolate makes one from values"
        )
    if isinstance(function, Real | np.ndarray):
        if not np.isfinite(constant := float(function)):
            raise ValueError(f"the {name} must be finite, not {function}")
        return lambda points: np.full(len(points), constant)
    if isinstance(function, VectorSpline):
        if len(function.components) > 1:
            raise ValueError(
                f"a {name} has one real value at each point, and this surface has "
                f"{len(function.components)}; pass one of its components"
            )
        return _values_at(function.components[0], mesh, name)
    if isinstance(function, Spline):
        return partial(_spline_values, function, name)
    if callable(function) and not hasattr(function, "free_symbols"):
        from ...functions.callable_jets import callable_values

        return partial(callable_values, function)
    from ...functions.formula_jets import formula_jets, function_jets

    # With no points, this only looks for poles, which the quadrature would step over.
    function_jets(function, mesh, np.empty((0, 2)))
    return lambda points: formula_jets(function, points, order=0)[:, 0]


def refuse_unfound(integrals: np.ndarray, function: Any, name: str) -> None:
    """Refuse integrals that are all zero, as the function may live between the sampled points."""
    if not (integrals.any() or _is_zero(function)):
        raise ValueError(
            f"the {name} is zero wherever it was sampled. If it is on a tiny patch, make the mesh "
            "finer there, or use space.collocation(x, y) for a force at a point. If there is "
            f"no {name}, pass 0"
        )


def _is_zero(function: Any) -> bool:
    """Whether a function is known to be zero everywhere, and not just where it was sampled."""
    from ...functions.formula import X, Y, as_formula

    if isinstance(function, Spline):
        return not (function.vertex_data.any() or function.edge_data.any())
    try:
        result = function(X, Y) if callable(function) else function
        return not as_formula(np.ravel(result)[0])
    except Exception:  # It compares x and y, or takes only numbers.
        return False


def edge_orders(order: int | Callable[..., Any], mesh: Triangulation) -> np.ndarray:
    """The order to which a spline is to vanish on each edge of a mesh; -1 on the inner ones."""
    on_boundary = mesh.edge_triangles[:, 1] < 0
    if isinstance(order, np.ndarray | list | tuple) and np.ndim(order):
        raise TypeError(
            "order must be a whole number, or a function of x and y that gives one for the "
            "midpoint of each boundary edge, not an array"
        )
    if not callable(order):
        return np.where(on_boundary, whole_number(order, "order", least=-1), -1)

    def checked(x: Any, y: Any) -> Any:
        if np.asarray(result := order(x, y)).dtype == bool:
            raise TypeError(
                "the function must give orders, not True and False: np.where(condition, 1, -1) "
                "clamps some edges and leaves the others free"
            )
        return result

    from ...functions.callable_jets import callable_values

    midpoints = mesh.points[mesh.edges[on_boundary]].mean(axis=1)
    given = callable_values(checked, midpoints)
    if (is_bad := (given % 1 != 0) | (given < -1)).any():
        x, y = midpoints[is_bad.argmax()]
        raise ValueError(
            f"order must be a whole number of at least -1, but is {given[is_bad][0]:g} "
            f"at ({x:.8g}, {y:.8g})"
        )
    orders = np.full(len(mesh.edges), -1.0)
    orders[on_boundary] = given
    return orders


def _spline_values(spline: Spline, name: str, points: np.ndarray) -> np.ndarray:
    values = spline(*points.T)
    # Only the mesh can tell a fill value from a value of the spline that happens to equal it.
    suspects = points[np.isnan(values) | (values == spline._fill_value)]
    if len(outside := suspects[spline.mesh.locate(*suspects.T)[0] < 0]):
        x, y = outside[0]
        raise ValueError(
            f"the {name}'s mesh does not cover this one: ({x:.8g}, {y:.8g}) is outside. "
            "ps.interpolate(..., domain=...) carries a surface beyond its data"
        )
    return values
