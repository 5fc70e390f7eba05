"""From clean points and values to the data of a spline: the way into the numerical part."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from ..geometry.triangulation import Triangulation
from .build import build_surface
from .choice import explain
from .domain import Domain
from .inputs import Sites
from .progress import Progress
from .smoothing import denoise


class Setup:
    """What fits to the same points can share. It is all a cache, so pickle its arguments instead.

    `points` (V, 2) are distinct. With `triangles` the mesh is fixed, and may leave points unused.
    """

    def __init__(self, points: np.ndarray, triangles: np.ndarray | None, rescale: bool) -> None:
        self.domain = Domain(Sites(points, triangles), rescale)


@dataclass(frozen=True)
class Component:
    """The spline for one column of values, and how it was made."""

    vertex_data: np.ndarray
    edge_data: np.ndarray
    method: str
    reason: str
    expected_error: float


@dataclass(frozen=True)
class Solution:
    """One mesh, a component for each column of values, and warnings for the caller to raise."""

    mesh: Triangulation
    components: list[Component]
    warnings: list[str]


@threadpool_limits.wrap(limits=1, user_api="blas")
def solve(
    setup: Setup,
    values: np.ndarray,
    gradients: np.ndarray,
    method: str,
    smoothing: float | str,
    progress: Progress,
) -> Solution:
    """Fit real values (V, k) with gradients (V, 2, k), which are NaN where they are not known."""
    components = [
        _component(setup.domain, column.copy(), gradients[..., k], method, smoothing, progress)
        for k, column in enumerate(values.T)
    ]
    return Solution(setup.domain.user_mesh, components, [])


def _component(
    domain: Domain,
    values: np.ndarray,
    gradients: np.ndarray,
    method: str,
    smoothing: float | str,
    progress: Progress,
) -> Component:
    # The work is done on values between -1 and 1.
    given = values[domain.used]
    middle = given.max() / 2 + given.min() / 2
    size = np.abs(given - middle).max() or 1.0
    heights, notes = (given - middle) / size, []
    if smoothing:
        misfit = None if isinstance(smoothing, str) else smoothing / size
        smoothed = denoise(domain.mesh.points, heights, misfit, progress)
        notes.append(f"Smoothing moved the values by {size * np.std(smoothed - heights):.3g} RMS.")
        heights, values[domain.used] = smoothed, middle + size * smoothed
    slopes = gradients[domain.used] / domain.scale / size
    surface = build_surface(domain, heights, slopes, method, progress)
    if surface.spike is not None:
        x, y = domain.user_mesh.points[domain.used[surface.spike]].mean(axis=0)
        notes.append(
            f"The surface overshoots near ({x:.8g}, {y:.8g}), where close points differ much: "
            'consider smoothing="auto".'
        )

    vertex_data, edge_data = (size * table for table in domain.to_user(surface.spline))
    vertex_data[:, 0] = np.nan_to_num(values)
    method, reason = explain(method, surface.selection, size)
    expected = float(size * np.sqrt(np.mean(surface.selection.errors**2)))
    return Component(vertex_data, edge_data, method, " ".join([reason, *notes]), expected)
