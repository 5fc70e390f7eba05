"""Taking a formula's jets on a mesh, and saying where it is singular."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

from ..geometry.lattice import lattice_points, point_count
from ..geometry.triangulation import Triangulation
from ..numerics import exact
from ..numerics.ranges import chunks
from ..scheme.jets import jet_size
from ..spline.derivatives import JET_NAMES
from .budget import Budget
from .formula import X, Y, as_formula
from .limits import exact_limit_jet, limit_jet
from .numbers import without_floats
from .taylor import Letters, taylor_jets

MAX_EXACT_SITES = 20_000
_PROBES = 20_000


def formula_jets(formula: Any, points: Any, order: int = 3) -> np.ndarray:
    """Compute jets (..., ·) at points (..., 2), exactly if these are. Refuses a singular point."""
    formula, points = as_formula(formula), np.asarray(points)
    flat = points.reshape(-1, 2)
    jets = finite_jets(formula, flat.astype(float), order, {})
    if exact.is_exact(flat):
        jets = _exact_jets(without_floats(formula), exact.to_exact(flat), order)
    return jets.reshape(*points.shape[:-1], jet_size(order))


def finite_jets(
    formula: sympy.Expr, points: np.ndarray, order: int, letters: Letters
) -> np.ndarray:
    """Compute float jets (n, ·) at points (n, 2), or say at which point there is none."""
    jets = np.empty((len(points), jet_size(order)), order="F")
    for part in chunks(len(points), 2**14):
        jets[part] = taylor_jets(formula, points[part], order, letters)
    for row in _not_finite(jets):
        jets[row] = limit_jet(formula, points[row], order, letters)
        for column in _not_finite(jets[row, :, None])[:1]:
            what = f"derivative f{JET_NAMES[column]}" if column else "value"
            raise _singular(points[row], f"its {what} is not a finite real number there")
    return jets


def _not_finite(jets: np.ndarray) -> np.ndarray:
    return np.flatnonzero(~np.isfinite(jets).all(axis=1))


def function_jets(
    function: Any, mesh: Triangulation, points: np.ndarray, order: int = 3
) -> np.ndarray:
    """``formula_jets``, for a formula that must be finite between the points of a mesh too."""
    formula = as_formula(function)
    jets = formula_jets(formula, points, order)
    refuse_singularities(formula, mesh, {})
    return jets


def _singular(point: np.ndarray, cause: str, size: float = 0) -> ValueError:
    x, y = np.where(np.abs(point) < 1e-7 * size, 0, point) + 0.0
    digits = 10 if np.abs(point).max() > 100 * size else 6
    return ValueError(f"the formula is singular at ({x:.{digits}g}, {y:.{digits}g}): {cause}")


def _exact_jets(formula: sympy.Expr, points: np.ndarray, order: int) -> np.ndarray:
    if len(points) > MAX_EXACT_SITES:
        raise ValueError(
            f"{len(points):,} points are too many to be exact; the limit is {MAX_EXACT_SITES:,}. "
            "Use a smaller mesh, or floats, with exact=False"
        )
    # Small batches come first, so that too large a formula is refused as soon on any mesh. They
    # start from the end, as a mesh's first points are often on an axis, where formulas are simple.
    limits = _not_finite(taylor_jets(formula, points.astype(float), order))
    plain = np.delete(np.arange(len(points)), limits)[::-1]
    jets = exact.zeros((len(points), jet_size(order)), points)
    for rows in filter(len, np.split(plain, [1, 4, 16, 64, 256])):
        tidy = Budget(formula, len(points)).tidy
        jets[rows] = taylor_jets(formula, points[rows], order, tidy=tidy)
    for row in limits:
        jets[row] = exact.tidy(np.array(exact_limit_jet(formula, points[row], order), object))
    return jets


def refuse_singularities(formula: sympy.Expr, mesh: Triangulation, letters: Letters) -> None:
    """Look on a lattice for undefined values, and from it by Newton's method for poles."""
    if formula.is_polynomial(X, Y):
        return

    def values_of(part: sympy.Expr, points: np.ndarray) -> np.ndarray:
        return taylor_jets(part, points, 0, letters)[:, 0]

    level = max(k for k in range(6) if not k or point_count(k) * len(mesh.triangles) <= _PROBES)
    corners = mesh.points[mesh.triangles[:: len(mesh.triangles) // _PROBES + 1]]
    size = float(np.ptp(corners.reshape(-1, 2), axis=0).max())
    # Drawn in a little, so that no probe falls just on a removable singularity or off the mesh.
    probes = ((0.9997 * lattice_points(level) + [1.1e-4, 0.6e-4, 1.3e-4]) @ corners).reshape(-1, 2)
    values = values_of(formula, probes)
    if (undefined := ~np.isfinite(values)).any():
        raise _singular(probes[undefined.argmax()], "it is not a finite real number there", size)
    powers = [power for power in formula.atoms(sympy.Pow) if not power.exp.has(X, Y)]
    vanishing = {power.base for power in powers if values_of(power.exp, probes[:1])[0] < 0}
    vanishing |= {log.args[0] for log in formula.atoms(sympy.log)}
    vanishing |= {sympy.cos(tan.args[0]) for tan in formula.atoms(sympy.tan)}
    for part in sorted((p for p in vanishing if p.has(X, Y)), key=sympy.default_sort_key):
        zeros = _zeros(part, probes, size, letters)
        zeros = zeros[mesh.locate(*zeros.T)[0] >= 0]
        near, far = (
            np.abs(values_of(formula, zeros + size * step * np.array([0.8, 0.6])))
            for step in (1e-7, 1e-4)
        )
        if (grows := near > np.maximum(1.3 * far, np.median(np.abs(values)))).any():
            raise _singular(zeros[grows.argmax()], f"{part} is zero there", size)


def _zeros(formula: sympy.Expr, starts: np.ndarray, size: float, letters: Letters) -> np.ndarray:
    def steps(points: np.ndarray) -> np.ndarray:
        jets = taylor_jets(formula, points, 1, letters)
        with np.errstate(all="ignore"):
            step = jets[:, 1:3] * (jets[:, :1] / (jets[:, 1:3] ** 2).sum(axis=1, keepdims=True))
        return np.where(jets[:, :1] == 0, 0, step)

    points = starts[np.argsort(np.hypot(*steps(starts).T))[:64]]
    for _ in range(80):
        step = steps(points)
        points = points - step
    return points[np.hypot(*step.T) < 1e-9 * size]
