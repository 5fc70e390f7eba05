"""Giving interpolants a shape: solve near the broken conditions, and add vertices if that fails."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.triangulation import Triangulation
from ...spline.spline import Spline
from ..blas import one_blas_thread
from ..progress import Progress
from ..scattered.numbers import listed, named
from ..stretch import stretched_data
from .conditions import even_scale
from .conflicts import refuse_conflicts
from .draft import Draft
from .refine import refined
from .wishes import ShapeError, Wishes

# Triangles in one quadratic program. The time for each grows with their number, and far smaller
# programs spend most of theirs on the triangles around.
_BLOCK = 200
# Each try about halves the triangles where it adds vertices, or else doubles the part that is free.
_TRIES, _FEW_TRIES = 16, 3
# Mending a trend in more triangles than this takes longer than least squares does.
_SMALL_TREND = 40
# Added vertices bring a bound within reach, but a trend can fail on any mesh, with each try larger
# than the last. So we give up on a trend once it fails in over `_DRIFT` more places than at first,
# or the solver has had `_PATIENCE` times the conditions of the first pass and `_SPARE` more.
_DRIFT, _PATIENCE, _SPARE = 10, 5, 200_000


def keep_shape(
    wishes: Wishes,
    splines: Sequence[Spline],
    known: np.ndarray,
    vertex_of_row: np.ndarray,
    may_add_vertices: bool,
    progress: Progress,
) -> list[Spline]:
    """Change splines on one mesh as little as it takes to keep the wishes, or raise `ShapeError`.

    `known` (V, 3, components) has the value and the two slopes to be met at the first V vertices,
    with NaN for those that are free. `vertex_of_row` gives the vertex of each of the user's rows,
    or -1. The results share a mesh, in which any added vertices come last.
    """
    for k, spline in enumerate(splines):
        refuse_conflicts(wishes, spline.mesh, known[..., k], vertex_of_row)
    # In unlike units an edge's normal can run almost along it, and then the solver cannot tell the
    # edge's data from those at its ends. So the work is done with the axes evened out by a power
    # of 2. A second pass, back in the user's units, mends whatever rounding has undone.
    in_x, in_y = even_scale(splines[0].mesh)
    even = np.array([1, 2.0 ** round(np.log2(in_y / in_x))])
    with one_blas_thread():
        drafts = _drafts(wishes, splines, known, even)
        is_large = sum(draft.is_broken.sum() for draft in drafts) > _SMALL_TREND
        if is_large and wishes.signs.any() and may_add_vertices and np.isnan(known).all():
            raise ShapeError("with nothing to be met, a coarser mesh keeps this trend far sooner")
        _mend(drafts, _TRIES, may_add_vertices, progress)
        if len(culprits := _culprits(drafts)):
            raise _failure(wishes, drafts[0].mesh, even, culprits, vertex_of_row, may_add_vertices)
        if even[1] != 1:
            splines = [draft.spline() for draft in drafts]
            drafts = _drafts(wishes, splines, known / np.append(1, even)[:, None], 1 / even)
            _mend(drafts, _FEW_TRIES, may_add_vertices, progress)
    if len(_culprits(drafts)):
        raise ShapeError(
            f"the surface cannot be made {wishes} in these units: the steps in x and in y differ "
            "so much that rounding undoes the shape. Scale x or y to make their steps alike"
        )
    return [draft.spline() for draft in drafts]


def _drafts(
    wishes: Wishes, splines: Sequence[Spline], known: np.ndarray, scale: np.ndarray
) -> list[Draft]:
    """Drafts of the same surfaces, on their mesh with its points multiplied by `scale` (2,)."""
    if (scale != 1).any():
        mesh = Triangulation(splines[0].mesh.points * scale, splines[0].mesh.triangles)
        splines = [Spline(mesh, *stretched_data(spline, mesh, 1 / scale)) for spline in splines]
    known = known / np.append(1, scale)[:, None]
    return [Draft(wishes, spline, known[..., k]) for k, spline in enumerate(splines)]


def _mend(drafts: list[Draft], tries: int, may_add_vertices: bool, progress: Progress) -> None:
    """Try ever harder to give the drafts their shape. They go on sharing one mesh."""
    wishes = drafts[0].wishes
    for draft in drafts:
        draft.flatten()
        if not wishes.signs.any():  # This mends most dips, in a third of the time.
            draft.mend(0, _BLOCK, progress, sparing=True)
        draft.mend(0, _BLOCK, progress)
    budget = sum(_PATIENCE * draft.effort + _SPARE for draft in drafts)
    most_culprits = len(_culprits(drafts)) + _DRIFT
    # With no values to be met, only the surface around can be in the way.
    is_refined = may_add_vertices and not np.isnan(drafts[0].known[:, 0]).all()
    for attempt in range(tries if is_refined else _FEW_TRIES):
        culprits, effort = _culprits(drafts), sum(draft.effort for draft in drafts)
        is_stuck = len(culprits) > most_culprits or effort > budget
        if not len(culprits) or (is_stuck and wishes.signs.any()):
            break
        if is_refined:
            mesh, kept = refined(drafts[0].mesh, culprits)
        for draft in drafts:
            if is_refined:
                draft.move_to(mesh, kept)
            else:
                draft.flat = draft.flat[:0]
            rings = (attempt + 3) // 4 if is_refined else 2**attempt
            draft.mend(rings, _BLOCK * 2**attempt, progress)


def _culprits(drafts: list[Draft]) -> np.ndarray:
    return np.concatenate([draft.culprits() for draft in drafts])


def _failure(
    wishes: Wishes,
    mesh: Triangulation,
    scale: np.ndarray,
    culprits: np.ndarray,
    vertex_of_row: np.ndarray,
    may_add_vertices: bool,
) -> ShapeError:
    vertices = np.unique(vertex_of_row[vertex_of_row >= 0])
    even, corners = even_scale(mesh), mesh.points[mesh.triangles[culprits]]
    nearest = cKDTree(mesh.points[vertices] * even).query(corners * even)[1]
    rows = np.flatnonzero(np.isin(vertex_of_row, vertices[nearest]))
    place = ", ".join(f"{coordinate:.6g}" for coordinate in corners[0].mean(axis=0) / scale)
    where = f"near ({place}), between {named(rows)}"
    if may_add_vertices:
        return ShapeError(
            f"the solver failed to make the surface {wishes} {where}. Check that the data have "
            "this shape, or use smoothing or ps.least_squares, which need not pass through them"
        )
    return ShapeError(
        f"the surface cannot be made {wishes} on the given triangles: it fails in triangles "
        f"{listed(np.unique(culprits))}, {where}. Pass the points without triangles, so that "
        "vertices can be added, or use smoothing"
    )
