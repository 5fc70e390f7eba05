"""Bringing a spline back to its local fits where Hermite data alone let it stray.

Derivatives taken at a vertex are carried along all its edges. That goes wrong over long edges, in
slivers and beside close pairs of points. There the data are chosen anew, by least squares against
the local fits.
"""

import numpy as np

from ..geometry.triangulation import Triangulation
from ..numerics.ranges import chunks
from .choice import Selection
from .domain import Domain, edge_vectors
from .forms import basis_jets, bending, data_numbers, to_reference
from .hermite import fitted_values
from .patches import partition
from .progress import Progress
from .sweep import sweep

_CHECKS = (1 + 3 * np.eye(3)) / 6
_NODES = np.array([(i, j, 7 - i - j) for i in range(8) for j in range(8 - i)]) / 7.6 + 0.2 / 7.6
# A spline may stray by a share of the fit's own error, plus a share of the fit's distance from
# the flat triangle. Pairs are for smooth and for singular kernels.
_OF_ERROR, _OF_SHAPE = 0.3, np.array([0.003, 0.25])
# Least squares also counts a little bending, measured as if each triangle were equilateral.
_STIFFNESS = np.array([1e-7, 3e-5])
_EQUILATERAL = np.array([[[0, 0], [1, 0], [0.5, 0.75**0.5]]])
# Mending is slow, so past this many triangles only those that stray several times as far get it.
_BUDGET, _NEVER_LEFT = 2000, 4
# Where many stray even so, as between ship tracks, the fits know little better than the spline.
# Then only the worst share of the triangles is mended, and any that stray plainly.
_MOST_SHARE, _PLAIN = 0.025, 0.1
_BLOCK = 400
_NEEDLE = 200
# A quarter of the range of the values, which run from -1 to 1.
_FAR = 0.5


def repair(
    domain: Domain, selection: Selection, data: np.ndarray, pinned: np.ndarray, progress: Progress
) -> np.ndarray | None:
    """Change the flat data in place. Return the corners of a triangle that stays far out."""
    mesh = domain.mesh
    patches = domain.owner[mesh.triangles]
    kinds = np.array([fit.kernel.is_singular for fit in selection.fits], int)[patches].max(axis=1)
    errors = np.nan_to_num(selection.errors, posinf=0)[patches].mean(axis=1)
    if selection.fits[0].has_gradients:
        # The spline knows more than a fit to the values does, so it may well be the better one.
        errors *= 10
    triangles = np.arange(len(patches))
    wanted = fitted_values(domain, selection.fits, triangles, _CHECKS)
    shapes = np.abs(wanted - data[10 * mesh.triangles] @ _CHECKS.T).max(axis=1)
    allowed = _OF_ERROR * errors + _OF_SHAPE[kinds] * shapes + 1e-9
    strays = _worst(np.abs(_checked_values(mesh, data, triangles) - wanted).max(axis=1), allowed)
    if not len(strays):
        return None

    basis, weights = basis_jets(_NODES)[..., 0], _weights(mesh)
    forms = basis @ basis.T / len(_NODES) + _STIFFNESS[:, None, None] * bending(_EQUILATERAL)

    def objective(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        loads = fitted_values(domain, selection.fits, triangles, _NODES) @ basis.T / len(_NODES)
        weight = weights[triangles, None]
        return weight[..., None] * forms[kinds[triangles]], weight * loads

    corners = mesh.triangles[strays]
    centres = mesh.points[corners].mean(axis=1)
    blocks = [
        np.unique(corners[rows]) for rows in partition(centres, np.arange(len(strays)), _BLOCK)
    ]
    sweep(mesh, data, pinned, blocks, objective, progress, "Mending slivers")
    left = np.abs(_checked_values(mesh, data, strays) - wanted[strays]).max(axis=1)
    return corners[left.argmax()] if left.max() > _FAR else None


def _checked_values(mesh: Triangulation, data: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    basis = basis_jets(_CHECKS)[..., 0]
    parts = (triangles[part] for part in chunks(len(triangles), 4096))
    return np.vstack(
        [to_reference(mesh, part, data[data_numbers(mesh, part)]) @ basis for part in parts]
    )


def _worst(distance: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """The triangles to mend."""
    excess = distance / allowed
    ranked = np.append(np.sort(excess)[::-1], 0)
    most = max(_BUDGET, int(_MOST_SHARE * len(excess)))
    at_budget, at_most = ranked.take([_BUDGET - 1, most - 1], mode="clip")
    strays = excess > np.clip(at_budget, 1, _NEVER_LEFT)
    return np.flatnonzero(strays & ((excess >= at_most) | (distance > _PLAIN)))


def _weights(mesh: Triangulation) -> np.ndarray:
    """Triangles count alike, except the needles beside a very close pair of points.

    If the pair's values differ, no data keep those flat, and trying would spoil their neighbours.
    """
    lengths = np.hypot(*edge_vectors(mesh).T)[mesh.triangle_edges]
    return np.minimum(1, _NEEDLE * lengths.min(axis=1) / lengths.max(axis=1)) ** 2
