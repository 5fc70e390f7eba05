"""Judging a fit across parallel lines of points, such as transects, by leaving whole lines out.

Nearly all the points on such lines have their neighbours along them. So neither likelihood nor
ordinary cross-validation can tell how a fit behaves between the lines. The safe choice there
follows the mesh: the lines are moved about as near together as the points along them, and the
cubic kernel then crosses them much as a cubic spline in one variable would.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..local.kernels import CUBIC, Kernel
from ..local.neighbourhoods import adjacency
from ..local.polyharmonic import Frame, LocalSystem
from .choice import Contest
from .evidence import CLEAR
from .spectrum import LEAST_SQUARE


def closing_of_gaps(contest: Contest) -> np.ndarray | None:
    """The matrix that moves the lines together, or None if the contest's own choice should stay.

    It stays if the points are not on parallel lines, or if it predicts whole lines as well.
    """
    if not contest.has_gaps:
        return None
    mesh, points = contest.cover.mesh, contest.points
    vectors = np.subtract(*points[mesh.edges.T])
    lengths = np.hypot(*vectors.T)
    is_along = lengths < contest.gap_radius
    spreads, axes = np.linalg.eigh(vectors[is_along].T @ vectors[is_along])
    if not CLEAR**2 * spreads[0] < spreads[1]:
        return None  # The close points are in clusters, or on lines in all directions.
    factor = np.median(lengths[is_along]) / contest.gap_radius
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
        for index in contest.sample[::4]:
            members, core = contest.cover.widened(index), contest.cover.neighbourhoods[index].core
            holes = [np.flatnonzero(line[members] == k) for k in set(line[core]) if is_inner[k]]
            system = LocalSystem(Frame(points[members], len(core)), kernel, nugget)
            found = system.errors_in_holes(contest.values[members, 0], holes)
            for hole, errors in zip(holes, found, strict=True):
                logarithms.append(np.log(np.mean(errors[hole < len(core)] ** 2) + LEAST_SQUARE))
        return float(np.exp(np.mean(logarithms))) if logarithms else 0.0

    margin = 1 if contest.metric or contest.nugget else CLEAR
    own = error(points, contest.chosen_kernel, contest.nugget)
    return closing if margin * error(points @ closing, CUBIC, 0) < own else None
