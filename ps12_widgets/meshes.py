"""Ready-made meshes to try things on. The hexagon and the two triangles are the paper's."""

from __future__ import annotations

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .geometry.constructions import Construction, in_l_shape, make_points
from .geometry.triangulation import MOST_MADE_TRIANGLES, Triangulation, with_exact_points
from .numerics.arrays import whole_number

__all__ = ["disc", "hexagon", "l_shape", "morgan_scott", "square", "triangle", "two_triangles"]


def triangle() -> Triangulation:
    """The triangle (0, 0), (1, 0), (0, 1).

    Returns
    -------
    Triangulation

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.meshes.triangle()
    Triangulation(points=3, triangles=1, edges=3)
    """
    return Triangulation([[0, 0], [1, 0], [0, 1]], [[0, 1, 2]])


def two_triangles() -> Triangulation:
    """The unit square, cut along the diagonal from (1, 0) to (0, 1), as in the paper.

    That diagonal is the edge (1, 2), as it joins the vertices 1 and 2.

    Returns
    -------
    Triangulation

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.meshes.two_triangles().triangles.tolist()
    [[0, 1, 2], [3, 1, 2]]
    """
    return Triangulation([[0, 0], [1, 0], [0, 1], [1, 1]], [[0, 1, 2], [3, 1, 2]])


def hexagon() -> Triangulation:
    """The paper's regular hexagon: vertex 0 at the origin, and vertex i at i × 60°.

    Returns
    -------
    Triangulation
        Six equilateral triangles with sides of length 1, and exact points.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.meshes.hexagon().exact_points[1].tolist()
    [Fraction(1, 2), sqrt(3)/2]
    """
    return _exact_mesh(("hexagon",), [[0, i, i % 6 + 1] for i in range(1, 7)])


def morgan_scott() -> Triangulation:
    """The symmetric Morgan-Scott mesh: a small triangle upside down inside a large one.

    Its C¹ quadratic splines have dimension 7, because the lines from the outer vertices 0, 1, 2 to
    the inner vertices 3, 4, 5 meet in one point. If they do not, the dimension is 6.

    Returns
    -------
    Triangulation
        Seven triangles, with exact points.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.spline_dimension(ps.meshes.morgan_scott(), degree=2, smoothness=1)
    7
    """
    fortieths = np.array([[0, 0], [40, 0], [20, 35], [24, 14], [16, 14], [20, 7]])
    triangles = [[3, 4, 5], [0, 5, 4], [0, 1, 5], [1, 3, 5], [1, 2, 3], [2, 4, 3], [0, 4, 2]]
    return Triangulation(fortieths * Fraction(1, 40), triangles)


def square(n: int = 1) -> Triangulation:
    """The unit square as n × n cells, each cut along its rising diagonal.

    Parameters
    ----------
    n : int
        The number of cells along a side, at most 2000.

    Returns
    -------
    Triangulation
        It has 2n² triangles and exact points, numbered row by row from the origin.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.meshes.square(4)
    Triangulation(points=25, triangles=32, edges=56)
    """
    n = _checked_size(n, "square", 2)
    return _exact_mesh(("square", n), _grid_triangles(n))


def l_shape(n: int = 1) -> Triangulation:
    """The square [-1, 1]² without its lower right quarter, so with an inner corner at the origin.

    Parameters
    ----------
    n : int
        Each of the three unit squares is cut as ``square(n)`` is. n is at most 1154.

    Returns
    -------
    Triangulation
        It has 6n² triangles and exact points, numbered row by row from (-1, -1).

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> mesh = ps.meshes.l_shape(2)
    >>> len(mesh.triangles), float(mesh.areas.sum())
    (24, 3.0)
    """
    n = _checked_size(n, "l_shape", 6)
    kept, triangles = in_l_shape(n), _grid_triangles(2 * n)
    # The cell at the inner corner has a triangle with no vertex outside, so go by whole cells.
    inside = kept[triangles].reshape(-1, 6).all(axis=1).repeat(2)
    return _exact_mesh(("l_shape", n), (np.cumsum(kept) - 1)[triangles[inside]])


def disc(n: int = 4) -> Triangulation:
    """The unit disc as n rings of nearly equilateral triangles round vertex 0, the origin.

    Parameters
    ----------
    n : int
        The number of rings, at most 1154. Ring k ends in 6k vertices at the radius k / n.

    Returns
    -------
    Triangulation
        It has 6n² triangles, and its boundary is the regular polygon with 6n corners on the unit
        circle. Its points are floats.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> round(float(ps.meshes.disc(20).areas.sum()), 2)
    3.14
    """
    n = _checked_size(n, "disc", 6)
    points, triangles = [np.zeros((1, 2))], []
    inner = np.zeros(1, int)  # the numbers of the last ring's vertices, with the first repeated
    for k in range(1, n + 1):
        step = np.arange(6 * k)
        # The angles from the two axes, in units of 30° / k. Their cosines are taken as sines
        # between ±90°, so that mirror images get the very same digits.
        angles = abs((2 * step[:, None] + [6 * k, 3 * k]) % (12 * k) - 6 * k)
        points.append(k / n * np.sin(np.pi * (3 * k - angles) / (6 * k)))
        outer = inner.max() + 1 + np.append(step, 0)
        # Each sixth of a ring has one edge more on its outer side than on its inner side.
        below = step - step // k
        triangles.append(np.column_stack([inner[below], outer[step], outer[step + 1]]))
        step, below = step[step % k > 0], below[step % k > 0]
        triangles.append(np.column_stack([inner[below - 1], outer[step], inner[below]]))
        inner = outer
    # A sine of 30° comes out just under 1/2, and is made 1/2.
    return Triangulation(np.vstack(points).round(15) + 0.0, np.vstack(triangles))


def _checked_size(n: int, name: str, triangles_per_n_squared: int) -> int:
    n = whole_number(n, "n", least=1)
    largest = int(np.sqrt(MOST_MADE_TRIANGLES / triangles_per_n_squared))
    if n > largest:
        raise ValueError(f"{name}({n}) is too large: n can be at most {largest}")
    return n


def _grid_triangles(n: int) -> np.ndarray:
    low = (np.arange(n)[:, None] * (n + 1) + np.arange(n)).reshape(-1, 1, 1)
    return (low + np.array([[0, 1, n + 2], [0, n + 2, n + 1]])).reshape(-1, 3)


def _exact_mesh(construction: Construction, triangles: ArrayLike) -> Triangulation:
    return with_exact_points(
        Triangulation(make_points(construction, False), triangles), construction
    )
