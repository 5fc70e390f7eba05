"""Giving smoothed surfaces a shape that mending cannot give them, or only slowly.

A surface that need not meet its values can always keep a shape. But a mesh with a vertex at every
point makes that a large program, full of slivers. The grid of least squares makes a small one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.triangulation import Triangulation
from ..notices import collecting
from ..spline.spline import Spline
from .least_squares.surface import fit_least_squares
from .shape.wishes import Wishes


def grid_for(
    wishes: Wishes,
    columns: Sequence[tuple[np.ndarray, np.ndarray]],
    outline: np.ndarray,
    progress: bool | None,
) -> Triangulation:
    """The finest mesh that least squares takes in an outline for any column's points and values."""
    with collecting():
        fits = [
            fit_least_squares(*column, wishes, domain=outline, shows_progress=progress)
            for column in columns
        ]
    return max((fit.mesh for fit in fits), key=lambda mesh: len(mesh.triangles))


def nearest_on(mesh: Triangulation, wishes: Wishes, free: Spline, progress: bool | None) -> Spline:
    """The spline with a shape on a mesh that is nearest to a free one over the same region."""
    centres = [own.points[own.triangles].mean(axis=1) for own in (free.mesh, mesh)]
    places = np.vstack([free.mesh.points[free.mesh._used], *centres])
    with collecting():
        return fit_least_squares(places, free(places), wishes, mesh, shows_progress=progress)
