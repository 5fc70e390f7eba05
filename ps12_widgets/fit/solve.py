"""From clean points and values to the data of a spline: the way into the numerical part."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry.triangulation import Triangulation
from .blas import one_blas_thread
from .column import ColumnFit, Component
from .local.layout import Layout
from .model.setup import Setup
from .progress import Progress

__all__ = ["Component", "Setup", "Solution", "solve"]


@dataclass(frozen=True)
class Solution:
    """One mesh, a component for each column of values, and warnings for the caller to raise."""

    mesh: Triangulation
    components: list[Component]
    warnings: list[str]


def solve(
    setup: Setup,
    values: np.ndarray,
    gradients: np.ndarray,
    method: str,
    smoothing: float | str,
    progress: Progress,
    extend: Callable[[np.ndarray], Triangulation] | None = None,
) -> Solution:
    """Fit real values (V, k) with gradients (V, 2, k), which are NaN where they are not known.

    `extend` gives a larger mesh for the result, which starts with the points of the set-up. It is
    called with a 2 × 2 matrix, and should triangulate in the coordinates ``points @ matrix``.
    """
    with one_blas_thread():
        fits = [ColumnFit(setup, column, method, progress) for column in values.T]
        layout, cover = setup.mesh_for([fit.metric for fit in fits])
        if extend:
            layout = Layout(extend(np.diag(layout.scale)), layout.offset, layout.scale)
        done = [
            fit.finish(layout, cover, gradients[..., k], smoothing) for k, fit in enumerate(fits)
        ]
    components, warnings = zip(*done, strict=True)
    return Solution(layout.user_mesh, list(components), [text for text in warnings if text])
