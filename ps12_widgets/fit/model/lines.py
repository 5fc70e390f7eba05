"""Judging a fit across parallel lines of points, such as transects, by leaving whole lines out.

Nearly all the points on such lines have their neighbours along them. So neither likelihood nor
ordinary cross-validation can tell how a fit behaves between the lines, where a rough kernel sags
and a smooth one swings. The safe choice there follows the mesh: the lines are moved straight
towards each other, and the cubic kernel crosses them much as a cubic spline in one variable would.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..local.kernels import QUINTIC
from ..local.neighbourhoods import adjacency
from ..local.polyharmonic import Frame, LocalSystem
from .choice import Contest
from .evidence import CLEAR, sample
from .spectrum import LEAST_SQUARE

# A model that predicts whole lines to this share of the values' spread sees what lies between them.
_FORESEEN = 1 / 32


def closing_of_gaps(contest: Contest, plain: np.ndarray) -> np.ndarray | None:
    """The matrix that moves the lines together, or None if the contest's own choice should stay.

    That stays if the points are not on parallel lines, or if it can be trusted between them. The
    matrix acts on `plain`, the points at face value, as a slant in the contest's metric is a guess.
    """
    if not contest.gaps.are_wide:
        return None
    points, edges = contest.data.points, contest.data.cover.mesh.edges
    vectors = np.subtract(*points[edges.T])
    is_along = np.hypot(*vectors.T) < contest.gaps.radius
    spreads = np.linalg.eigvalsh(vectors[is_along].T @ vectors[is_along])
    if not CLEAR**2 * spreads[0] < spreads[1]:
        return None  # The close points are in clusters, or on lines in all directions.
    count, line = connected_components(adjacency(edges[is_along], len(points)))
    if count == 1:
        return None
    gap, length = _gap_in_steps(vectors, is_along)[0], len(points) / count
    # At face value, a rough kernel sags only in gaps that are wide for the lines' length.
    is_calm = contest.model.kernel.is_singular and CLEAR**2 * gap < length and not contest.metric
    if is_calm or _foresees_lines(contest, line):
        return None
    # Half the present gap, or half that of lines that fill a square, but no less than one step.
    wanted = max(1, min(gap, length / count) / CLEAR)
    plain_gap, across = _gap_in_steps(np.subtract(*plain[edges.T]), is_along)
    return np.eye(2) + (wanted / plain_gap - 1) * np.outer(across, across)


def _gap_in_steps(vectors: np.ndarray, is_along: np.ndarray) -> tuple[float, np.ndarray]:
    """The gap between the lines over the step along them, and the unit vector across them."""
    across, along = np.linalg.eigh(vectors[is_along].T @ vectors[is_along])[1].T
    gap, step = np.abs(vectors[~is_along] @ across), np.abs(vectors[is_along] @ along)
    return float(np.median(gap) / np.median(step)), across


def _foresees_lines(contest: Contest, line: np.ndarray) -> bool:
    """Whether the model predicts lines that are left out. `line` numbers each point's line."""
    data, model, mesh = contest.data, contest.model, contest.data.cover.mesh
    sizes = np.bincount(line)
    if contest.typical.min() < CLEAR * LEAST_SQUARE:
        return True  # The values are a polynomial.
    if len(sizes) < 4:
        return False  # The lines that would remain tell nothing of curvature.
    # Polynomials of high degree need every line, so a plainer kernel stands in for them.
    kernel = min(model.kernel, QUINTIC, key=lambda kernel: kernel.power)
    # Leaving out an outer line would test extrapolation.
    rim = np.unique(mesh.edges[mesh.edge_triangles[:, 1] < 0])
    is_inner = np.bincount(line[rim], minlength=len(sizes)) < sizes / 2
    squares = []
    for index in sample(len(data.cover))[::4]:
        members, core = data.cover.widened(index), data.cover.neighbourhoods[index].core
        holes = [np.flatnonzero(line[members] == k) for k in set(line[core]) if is_inner[k]]
        system = LocalSystem(Frame(data.points[members], len(core)), kernel, model.nugget)
        found = system.errors_in_holes(data.values[members, 0], holes)
        for hole, errors in zip(holes, found, strict=True):
            squares.append(np.mean(errors[hole < len(core)] ** 2))
    return not squares or bool(np.mean(squares) <= _FORESEEN**2 * data.values[:, 0].var())
