"""What a least-squares fit chooses, as plain data, and the mesh that this stands for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.spatial import KDTree

from ...geometry.triangulation import Triangulation
from ..extension.mesh import Extension
from .samples import spread

# From narrow cells to a far wider one, as towards a stray point, each is so many times the last.
_GROWTH = 3


@dataclass(frozen=True)
class LeastSquaresModel:
    """A grid and a penalty. As text, it says what they are.

    Attributes
    ----------
    cells : (columns, rows), or None for a mesh that you gave
    graded : bool
        Whether the cells are narrow where the points are dense. More cells are then added where
        the width would change suddenly.
    order : int
        The penalty is on the derivatives of this order, 2 or 3.
    strength : float
        The penalty is multiplied by ``4**strength``. At 0 it counts as much as the data.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).random((2, 60))
    >>> model = ps.least_squares((x, y), np.sin(3 * x) + y, ps.meshes.square(1)).model
    >>> print(model.cells, model.graded)
    None False
    """

    cells: tuple[int, int] | None
    graded: bool
    order: int
    strength: float

    def __str__(self) -> str:
        grid = "a graded grid of {} × {} cells" if self.graded else "a grid of {} × {} cells"
        where = grid.format(*self.cells) if self.cells else "the given mesh"
        derivatives = "second" if self.order == 2 else "third"
        return (
            f"{where}, with a penalty of strength {self.strength:.3g} on {derivatives} derivatives"
        )


class CellGrid:
    """Rectangular cells over the box that holds some points."""

    def __init__(self, points: np.ndarray, model: LeastSquaresModel) -> None:
        self._points, axes = points, zip(points.T, model.cells or (), strict=True)
        self._ticks = [_ticks(*axis, model.graded) for axis in axes]

    def mesh(self) -> Triangulation:
        """The cells, each cut along its rising diagonal."""
        columns, rows = map(len, self._ticks)
        first = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1, 1)
        triangles = first + np.array([[0, 1, columns + 1], [0, columns + 1, columns]])
        return Triangulation(_crossings(self._ticks), triangles.reshape(-1, 3))

    def cut_to(self, polygon: np.ndarray) -> tuple[Triangulation, Triangulation]:
        """A mesh that follows a polygon and holds all the points, and its part in the polygon.

        The vertices are the grid's, but none near the outline. The inner triangles come first.
        """
        sides = np.linspace(polygon, np.roll(polygon, -1, axis=0), 2 + 2**15 // len(polygon))
        outline, corners = KDTree(self.in_cells(sides.reshape(-1, 2))), self.in_cells(polygon)
        lengths = np.hypot(*(corners - np.roll(corners, 1, axis=0)).T)
        # One more ring of cells keeps the points covered where vertices are left out.
        found = [(_crossings([np.arange(-1.0, len(ticks) + 1) for ticks in self._ticks]), 1.0)]
        # Ever smaller cells lead up to short sides, which would otherwise end fans of slivers.
        for width in 0.5 ** np.arange(1, 5):
            near = (corners[lengths < width / 2] / width).round()[:, None]
            found.append(
                (width * (near + _crossings([np.arange(-1, 2)] * 2)).reshape(-1, 2), width)
            )
        kept = np.vstack([at[outline.query(at)[0] > 0.4 * width] for at, width in found])
        vertices = self.in_cells(np.unique(kept, axis=0), back=True)
        scale = np.array([1 / np.median(np.diff(ticks)) for ticks in self._ticks])
        cut = Extension(vertices, polygon, scale, _GROWTH)
        if (cut.inside.locate(*self._points.T)[0] >= 0).all():
            return cut.inside, cut.inside
        # In a narrow bay, only a vertex of their own brings the mesh to the points outside.
        while len(left := self._points[cut.whole.locate(*self._points.T)[0] < 0]):
            firsts = np.unique(self.in_cells(left) // 1, axis=0, return_index=True)[1]
            if len(np.unique(vertices := np.vstack([vertices, left[firsts]]), axis=0)) < len(
                vertices
            ):
                raise ValueError("the domain cannot be triangulated together with the points")
            cut = Extension(vertices, polygon, scale, _GROWTH)
        return cut.whole, cut.inside

    def in_cells(self, points: np.ndarray, back: bool = False) -> np.ndarray:
        """Coordinates in which every cell is a unit square, or the way back from those."""
        pairs = ((ticks, np.arange(len(ticks)))[:: -1 if back else 1] for ticks in self._ticks)
        maps = (make_interp_spline(*pair, k=1) for pair in pairs)
        return np.column_stack([convert(x) for convert, x in zip(maps, points.T, strict=True)])


def _crossings(ticks: list[np.ndarray]) -> np.ndarray:
    return np.stack(np.meshgrid(*ticks), -1).reshape(-1, 2)


def _ticks(coordinates: np.ndarray, count: int, graded: bool) -> np.ndarray:
    if not graded:
        return np.linspace(coordinates.min(), coordinates.max(), count + 1)
    ticks = np.quantile(np.unique(coordinates), np.linspace(0, 1, count + 1))
    # A line of points that wobbles a little gets no cell of its own.
    is_wide = np.diff(ticks) > spread(coordinates) / count / 10
    ticks = np.r_[ticks[0], ticks[1:][is_wide][:-1], ticks[-1]]
    while True:
        widths = np.diff(ticks)
        beside = np.pad(widths, 1, constant_values=np.inf)
        if not len(
            wide := np.flatnonzero(widths > 2 * _GROWTH * np.minimum(beside[:-2], beside[2:]))
        ):
            return ticks
        left, right = beside[wide], beside[wide + 2]
        cuts = np.where(
            left < right, ticks[wide] + _GROWTH * left, ticks[wide + 1] - _GROWTH * right
        )
        ticks = np.insert(ticks, wide + 1, cuts)
