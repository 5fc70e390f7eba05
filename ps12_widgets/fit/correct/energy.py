"""The spline that bends least over a mesh, given some of its data."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from ...spline import elements
from ...spline.space.basis import energy_weights, twelve_split_basis
from ..local.neighbourhoods import adjacency, partition, rings_around
from ..progress import Progress
from .sweep import BLOCK, sweep

# Up to this many vertices the exact minimum takes only seconds, so no blocks are used.
_ONE_BLOCK = 2500
# Rings by which blocks overlap. What a block's border gets wrong dies out within them.
_OVERLAP = 2
# A thinner triangle would be so stiff that rounding hid its neighbours from the equations.
_THINNEST = 100


def minimize_energy(
    mesh: Triangulation, data: np.ndarray, pinned: np.ndarray, progress: Progress
) -> None:
    """Minimize the integral of fxx² + 2 fxy² + fyy², changing the flat data in place.

    A large mesh is swept once in overlapping blocks, which needs every vertex's value pinned.
    """
    count = len(mesh.points)
    cores = partition(mesh.points, np.arange(count), count if count <= _ONE_BLOCK else BLOCK)
    graph = adjacency(mesh.edges, count)
    blocks = [np.concatenate(rings_around(core, graph, _OVERLAP)) for core in cores]
    relax_bending(mesh, data, pinned, blocks, progress)


def relax_bending(
    mesh: Triangulation,
    data: np.ndarray,
    pinned: np.ndarray,
    blocks: list[np.ndarray],
    progress: Progress,
    tension: float = 0,
) -> None:
    """Minimize that integral, plus `tension` times that of fx² + fy², over each block in turn."""

    def objective(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        shapes = fattened(mesh.points[mesh.triangles[triangles]], _THINNEST)
        forms = bending(shapes)
        if tension:
            forms += tension * bending(shapes, 1)
        forms *= mesh.areas[triangles, None, None]
        return forms, np.zeros(forms.shape[:2])

    sweep(mesh, data, pinned, blocks, objective, progress, "Minimizing energy")


def bending(corners: np.ndarray, order: int = 2) -> np.ndarray:
    """The mean of fxx² + 2 fxy² + fyy² over triangles, as forms (T, 39, 39) in reference data.

    With an `order` of 1, it is the mean of fx² + fy².
    """
    return twelve_split_basis(elements.quintic()).forms(corners, energy_weights(order))


def fattened(corners: np.ndarray, thinnest: float, least: float = 0) -> np.ndarray:
    """The triangles' shapes, widened to 1 / `thinnest` of their length and to a `least` spread."""
    shapes, spreads, _ = np.linalg.svd(corners - corners.mean(axis=1, keepdims=True), False)
    return shapes * np.maximum(spreads, (spreads[:, :1] / thinnest).clip(least))[:, None]
