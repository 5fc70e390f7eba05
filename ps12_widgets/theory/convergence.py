"""How fast an element's error falls as its mesh is made finer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..functions.formula import as_formula
from ..functions.formula_jets import formula_jets
from ..geometry.triangulation import Triangulation
from ..spline.derivatives import JET_NAMES, JET_ORDERS, largest_by_order
from ..spline.elements import Element
from ..spline.measures import rounding_noise
from ..spline.spline import Spline

MAX_TRIANGLES = 3000
MAX_HALVINGS = 5
# Errors are sought at the 45 points of this level in every triangle.
PROBE_LEVEL = 3
_FITTED_MESHES = 3


def error_jets(spline: Spline, formula: Any, level: int) -> np.ndarray:
    """Spline minus formula on a level's lattice, as (T, P, 10)."""
    refined = spline.refine(level)
    return refined.jets - formula_jets(formula, refined.points)


def error_in(spline: Spline, formula: Any, level: int, column: int) -> np.ndarray:
    """Return the error in one derivative, a column of ``error_jets``, and skip the rest."""
    refined = spline.refine(level)
    exact = formula_jets(formula, refined.points, JET_ORDERS[column])[..., column]
    return refined.derivative(JET_NAMES[column]) - exact


def error_at(
    spline: Spline, formula: Any, column: int, triangle: int, barycentric: np.ndarray
) -> float:
    """Return the error in one derivative at one point of a triangle."""
    place = barycentric @ spline.mesh.points[spline.mesh.triangles[triangle]]
    exact = formula_jets(formula, place[None], JET_ORDERS[column])[0, column]
    return float(spline(place[0], place[1], JET_NAMES[column]) - exact)


def fit_slope(sizes: np.ndarray, errors: np.ndarray, noise: np.ndarray) -> float:
    """The slope of log error against log size, on the three finest meshes above the noise.

    It is NaN if fewer than two are above it.
    """
    used = np.flatnonzero(errors > noise)[-_FITTED_MESHES:]
    if len(used) < 2:
        return np.nan
    return float(np.polyfit(np.log(sizes[used]), np.log(errors[used]), 1)[0])


@dataclass(frozen=True, eq=False)
class Convergence:
    """A formula's splines on N meshes, each with edges half as long as the last.

    Attributes
    ----------
    sizes : (N,) array
        Each mesh's longest edge, h.
    errors, noise : (N, 4) arrays
        By derivative order, the largest error, and the largest that rounding explains.
    """

    formula: Any
    splines: list[Spline]
    sizes: np.ndarray
    errors: np.ndarray
    noise: np.ndarray

    @property
    def slopes(self) -> tuple[float, ...]:
        """The measured order of convergence for each order of derivative."""
        pairs = zip(self.errors.T, self.noise.T, strict=True)
        return tuple(fit_slope(self.sizes, errors, noise) for errors, noise in pairs)

    @property
    def expected(self) -> tuple[int, ...]:
        """The slopes that the element's degree promises for a smooth function."""
        return tuple(self.splines[0].element.degree + 1 - order for order in range(4))


def measure_convergence(
    function: Any, mesh: Triangulation, element: str | Element = "quintic"
) -> Convergence:
    """Interpolate a formula on a mesh, and on that mesh halved as often as the limits allow."""
    formula, count = as_formula(function), len(mesh.triangles)
    if 4 * count > MAX_TRIANGLES:
        raise ValueError(
            f"The coarsest mesh may have {MAX_TRIANGLES // 4} triangles, and this has {count:,}"
        )
    halvings = np.array([k for k in range(MAX_HALVINGS + 1) if count * 4**k <= MAX_TRIANGLES])
    splines = [
        Spline.from_function(mesh.refine(k), formula, element=element) for k in halvings.tolist()
    ]
    longest = np.linalg.norm(np.diff(mesh.points[mesh.edges], axis=1), axis=-1).max()
    errors = [largest_by_order(error_jets(spline, formula, PROBE_LEVEL)) for spline in splines]
    noise = [rounding_noise(spline, PROBE_LEVEL) for spline in splines]
    return Convergence(formula, splines, longest / 2**halvings, np.array(errors), np.array(noise))
