"""A function's values and derivatives at points of a mesh, for a caller that asks many times."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy

from ..geometry.triangulation import Triangulation
from ..spline.construct import spline_jets
from .callable_jets import callable_jets, callable_values
from .formula import X, Y, as_formula
from .formula_jets import finite_jets, refuse_singularities
from .taylor import taylor_jets

AtPoints = Callable[[np.ndarray], np.ndarray]


def samplers(function: Any, mesh: Triangulation, order: int) -> tuple[AtPoints, AtPoints]:
    """Give two functions of points (n, 2): for the values (n,), and for jets (n, ·) to an order.

    A derivative that a formula lacks, as at the tip of a cone, is given as 0. So the caller must
    check what it builds against the values.
    """
    if callable(function) and not hasattr(function, "free_symbols"):
        is_spline = hasattr(function, "jet")
        jets = (
            partial(spline_jets, function)
            if is_spline
            else partial(callable_jets, function, mesh, fitted={})
        )
        return partial(callable_values, function), jets
    formula = as_formula(function)
    refuse_singularities(formula, mesh, {})
    # For values alone this is several times as quick as Taylor series, but it finds no limits.
    compiled = sympy.lambdify((X, Y), formula, ["scipy", "numpy"], dummify=True, docstring_limit=0)

    @np.errstate(all="ignore")
    def values_at(points: np.ndarray) -> np.ndarray:
        values = np.broadcast_to(compiled(*points.T), len(points)).astype(float)
        return values if np.isfinite(values).all() else finite_jets(formula, points, 0, {})[:, 0]

    def jets_at(points: np.ndarray) -> np.ndarray:
        try:
            return finite_jets(formula, points, order, {})
        except ValueError:
            derivatives = np.nan_to_num(taylor_jets(formula, points, order), posinf=0, neginf=0)
            return np.column_stack([finite_jets(formula, points, 0, {}), derivatives[:, 1:]])

    return values_at, jets_at
