"""The spline through the data that bends least over the mesh."""

import numpy as np

from .domain import Domain
from .forms import SIZE, bending
from .patches import grow, partition
from .progress import Progress
from .sweep import sweep

_ONE_BLOCK = 2500
_BLOCK = 500
_OVERLAP = 2
# A thinner triangle would be so stiff that rounding hid its neighbours from the equations.
_THINNEST = 100


def minimize_energy(
    domain: Domain, data: np.ndarray, pinned: np.ndarray, progress: Progress
) -> None:
    """Minimize the integral of fxx² + 2 fxy² + fyy², changing the flat data in place.

    A large mesh is swept once in overlapping blocks. Every vertex has its value pinned, so what a
    block's border gets wrong dies out within a few rings.
    """
    mesh = domain.mesh

    def objective(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        forms = bending(_fattened(mesh.points[mesh.triangles[triangles]]))
        forms *= mesh.areas[triangles, None, None]
        return forms, np.zeros((len(triangles), SIZE))

    count = len(mesh.points)
    cores = partition(mesh.points, np.arange(count), count if count <= _ONE_BLOCK else _BLOCK)
    blocks = [patch.members for patch in grow(cores, domain.graph, _OVERLAP)]
    sweep(mesh, data, pinned, blocks, objective, progress, "Minimizing energy")


def _fattened(corners: np.ndarray) -> np.ndarray:
    """The triangles' shapes, with slivers widened to 1 / `_THINNEST` of their length."""
    centred = corners - corners.mean(axis=1, keepdims=True)
    shapes, spreads, _ = np.linalg.svd(centred, full_matrices=False)
    return shapes * np.maximum(spreads, spreads[:, :1] / _THINNEST)[:, None]
