"""Bringing a spline back to its local fits where Hermite data alone let it stray.

Derivatives taken at a vertex are carried along all its edges. On rough data that goes wrong over
long edges, in slivers and beside close pairs of points. There the data are chosen anew, by least
squares against the local fits.
"""

from functools import cache

import numpy as np

from ..geometry.ranges import chunks
from .choice import Selection
from .domain import Domain
from .forms import basis_jets, bending, data_numbers, to_reference
from .hermite import blended_values
from .patches import partition
from .progress import Progress
from .relax import relax

_CHECKS = (1 + 3 * np.eye(3)) / 6
# A spline may stray by this share of the fit's own error, plus this share of the fit's distance
# from the flat triangle.
_OF_ERROR, _OF_SHAPE = 0.3, 0.25
_STIFFNESS = 3e-5
_BLOCK = 400


def repair(
    domain: Domain, selection: Selection, data: np.ndarray, pinned: np.ndarray, progress: Progress
) -> None:
    """Change the flat data in place."""
    mesh = domain.mesh
    nodes, basis, form = _least_squares()

    def objective(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        areas = mesh.areas[triangles, None]
        targets = blended_values(domain, selection.fits, triangles, nodes)
        return areas[..., None] * form, areas * (targets @ basis.T) / len(nodes)

    strays = _strays(domain, selection, data)
    if not len(strays):
        return
    corners = mesh.triangles[strays]
    centres = mesh.points[corners].mean(axis=1)
    for block in progress(partition(centres, np.arange(len(strays)), _BLOCK), "Mending slivers"):
        relax(mesh, data, pinned, np.unique(corners[block]), objective)


def _strays(domain: Domain, selection: Selection, data: np.ndarray) -> np.ndarray:
    """The triangles on which the spline is too far from the local fits."""
    mesh = domain.mesh
    triangles = np.arange(len(mesh.triangles))
    wanted = blended_values(domain, selection.fits, triangles, _CHECKS)
    basis = basis_jets(_CHECKS)[..., 0]
    found = np.vstack(
        [
            to_reference(mesh, triangles[part], data[data_numbers(mesh, triangles[part])]) @ basis
            for part in chunks(len(triangles), 4096)
        ]
    )
    shape = np.abs(wanted - data[10 * mesh.triangles] @ _CHECKS.T).max(axis=1)
    errors = np.nan_to_num(selection.errors, posinf=0)[domain.owner[mesh.triangles]].mean(axis=1)
    allowed = _OF_ERROR * errors + _OF_SHAPE * shape + 1e-9
    return np.flatnonzero(np.abs(found - wanted).max(axis=1) > allowed)


@cache
def _least_squares() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Nodes in a triangle, the basis there, and the form of the mean square with a little bending.

    Bending is measured as if the triangle were equilateral, so that slivers are not stiff.
    """
    nodes = np.array([(i, j, 5 - i - j) for i in range(6) for j in range(6 - i)]) / 6 + 1 / 18
    basis = basis_jets(nodes)[..., 0]
    equilateral = np.array([[[0, 0], [1, 0], [0.5, 0.75**0.5]]])
    return nodes, basis, basis @ basis.T / len(nodes) + _STIFFNESS * bending(equilateral)[0]
