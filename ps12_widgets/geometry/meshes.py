"""Stock meshes, the paper's two among them."""

from fractions import Fraction
from functools import partial

import numpy as np

from ..numerics import exact
from ..numerics.arrays import whole_number
from .triangulation import Triangulation

__all__ = ["hexagon", "square", "triangle", "two_triangles"]

_LARGEST_SQUARE = 2000


def triangle() -> Triangulation:
    """The triangle (0, 0), (1, 0), (0, 1)."""
    return Triangulation([[0, 0], [1, 0], [0, 1]], [[0, 1, 2]])


def two_triangles() -> Triangulation:
    """The unit square cut along the edge (1, 2), from (1, 0) to (0, 1), as in the paper."""
    return Triangulation([[0, 0], [1, 0], [0, 1], [1, 1]], [[0, 1, 2], [3, 1, 2]])


def hexagon() -> Triangulation:
    """The paper's regular hexagon: vertex 0 at the origin, and vertex i at the angle 60° i."""
    fan = [[0, i, i % 6 + 1] for i in range(1, 7)]
    mesh = Triangulation(_hexagon_points(np.array(3.0)), fan)
    return _with_exact_points(mesh, partial(_hexagon_points, np.array(Fraction(3))))


def square(n: int = 1) -> Triangulation:
    """The unit square as n × n cells, each cut along its rising diagonal; n is at most 2000."""
    n = whole_number(n, "n", least=1)
    if n > _LARGEST_SQUARE:
        raise ValueError(f"square({n}) is too large: n can be at most {_LARGEST_SQUARE}")
    low = (np.arange(n)[:, None] * (n + 1) + np.arange(n)).reshape(-1, 1, 1)
    triangles = (low + np.array([[0, 1, n + 2], [0, n + 2, n + 1]])).reshape(-1, 3)
    mesh = Triangulation(_grid_points(float(n)), triangles)
    return _with_exact_points(mesh, partial(_grid_points, Fraction(n)))


def _hexagon_points(three: np.ndarray) -> np.ndarray:
    halves = np.array([[0, 0], [1, 1], [-1, 1], [-2, 0], [-1, -1], [1, -1], [2, 0]])
    return exact.like(halves / 2, three) * np.array([1, exact.sqrt(three)[()]])


def _grid_points(n: float | Fraction) -> np.ndarray:
    ticks = np.array([i / n for i in range(int(n) + 1)])
    return np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)


def _with_exact_points(mesh: Triangulation, recipe: "partial[np.ndarray]") -> Triangulation:
    """Exact points are made on first use: they are slow, and a root loads sympy."""
    vars(mesh).update(_exact=recipe, is_exact=True)
    return mesh
