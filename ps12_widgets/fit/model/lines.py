"""Judging a fit across parallel lines of points, such as transects, by leaving whole lines out.

Nearly all the points on such lines have their neighbours along them. So neither likelihood nor
ordinary cross-validation can tell how a fit behaves between the lines. The safe choice there
follows the mesh: the lines are moved about as near together as the points along them, and the
cubic kernel then crosses them much as a cubic spline in one variable would.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..local.kernels import CUBIC, QUINTIC, Kernel
from ..local.neighbourhoods import adjacency
from ..local.polyharmonic import Frame, LocalSystem
from .choice import Contest
from .evidence import CLEAR, sample
from .spectrum import LEAST_SQUARE


def closing_of_gaps(contest: Contest) -> np.ndarray | None:
    """The matrix that moves the lines together, or None if the contest's own choice should stay.

    It stays if the points are not on parallel lines, or if it predicts whole lines as well. The
    contest loses its nugget if it predicts them clearly better without one.
    """
    if not contest.gaps.are_wide:
        return None
    data, model = contest.data, contest.model
    mesh, points = data.cover.mesh, data.points
    vectors = np.subtract(*points[mesh.edges.T])
    lengths = np.hypot(*vectors.T)
    is_along = lengths < contest.gaps.radius
    spreads, axes = np.linalg.eigh(vectors[is_along].T @ vectors[is_along])
    if not CLEAR**2 * spreads[0] < spreads[1]:
        return None  # The close points are in clusters, or on lines in all directions.
    factor = np.median(lengths[is_along]) / contest.gaps.radius
    closing = np.eye(2) + (factor - 1) * np.outer(axes[:, 0], axes[:, 0])

    count, line = connected_components(adjacency(mesh.edges[is_along], len(points)))
    if count < 4:
        # The lines that would remain tell nothing of curvature, so there is no test to pass.
        is_polynomial = contest.typical.min() < CLEAR * LEAST_SQUARE
        return None if count == 1 or is_polynomial else closing
    # Leaving out an outer line would test extrapolation.
    rim = np.unique(mesh.edges[mesh.edge_triangles[:, 1] < 0])
    is_inner = np.bincount(line[rim], minlength=count) < np.bincount(line) / 2

    def error(points: np.ndarray, kernel: Kernel, nugget: float) -> float:
        """The geometric mean, over some lines that are left out, of their squared errors."""
        logarithms = []
        for index in sample(len(data.cover))[::4]:
            members, core = data.cover.widened(index), data.cover.neighbourhoods[index].core
            holes = [np.flatnonzero(line[members] == k) for k in set(line[core]) if is_inner[k]]
            system = LocalSystem(Frame(points[members], len(core)), kernel, nugget)
            found = system.errors_in_holes(data.values[members, 0], holes)
            for hole, errors in zip(holes, found, strict=True):
                logarithms.append(np.log(np.mean(errors[hole < len(core)] ** 2) + LEAST_SQUARE))
        return float(np.exp(np.mean(logarithms))) if logarithms else 0.0

    own = error(points, model.kernel, model.nugget)
    if model.nugget and CLEAR * (without := error(points, contest.winner, 0)) < own:
        model, own = contest.reject_noise(), without  # What passed for noise is true roughness.
    margin = 1 if contest.metric or model.nugget else CLEAR
    if model.kernel.power > QUINTIC.power:
        # Polynomials of high degree need every line, so a plainer kernel may stand in for them.
        own = min(own, error(points, QUINTIC, 0))
    return closing if margin * error(points @ closing, CUBIC, 0) < own else None
