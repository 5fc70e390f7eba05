"""Deciding which of a file's points are one vertex.

A point that stands twice in a file can mean two things. In a mesh whose cells otherwise share
their points, it marks a cut. In a file where every cell has points of its own, as finite element
programs write their results, it means nothing, and only a jump in the values shows a cut.
"""

from __future__ import annotations

import numpy as np

from ... import notices
from .faces import FaceList, RawMesh

# So few blocks of faces may as well be parts that the user has cut apart.
_FEW_BLOCKS = 4
# Rounding never excuses a gap of more than these shares of an edge, or of the values' range.
_SHARE_OF_EDGE, _SHARE_OF_RANGE = 1e-2, 1e-3
# A point is compared with this many others. The rest of its copies are reached through those.
_NEIGHBOURS = 12


class SeamWarning(UserWarning):
    """Cells that touch were joined or left apart, and the user may have meant the opposite."""


def vertex_numbers(
    raw: RawMesh, faces: FaceList, space: np.ndarray, field: np.ndarray | None
) -> np.ndarray:
    """Return for each point the number of the first one that is the same vertex.

    Parameters
    ----------
    raw, faces
        The file's mesh, and its faces.
    space : (V, 3) array
        The points, with the heights last.
    field : (V,) array or None
        The values that the user takes in place of the heights.
    """
    own = np.arange(len(space))
    if raw.seams == "near" or _is_cell_by_cell(raw, faces, space):
        places = _same_place(faces, space[:, :2])
        same = _where_equal(_where_equal(places, space[:, 2]), field)
        if raw.seams == "cut" or field is not None:
            _tell_of_jumps(raw, places, same, field)
        return same
    if raw.seams == "equal":
        return _where_equal(first_equal(space), field)
    if raw.pieces is not None:  # Within one piece, a repeated point stays a cut.
        first = first_equal(space)
        return np.where(raw.pieces[first] < raw.pieces, first, own)
    return own


def first_equal(rows: np.ndarray) -> np.ndarray:
    """Return for each row the number of the first one that is equal to it."""
    order = np.lexsort(rows.T)
    return _first_of_runs(order, (np.diff(rows[order], axis=0) != 0).any(axis=1))


def _first_of_runs(order: np.ndarray, breaks: np.ndarray) -> np.ndarray:
    """Cut a list of all points into runs, and return for each point the lowest in its run."""
    starts = np.flatnonzero(np.r_[True, breaks])
    first = np.empty_like(order)
    first[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(order)))
    return first


def _groups(count: int, ones: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Number the groups into which pairs link `count` items."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(ones), bool), (ones, others)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def _is_cell_by_cell(raw: RawMesh, faces: FaceList, space: np.ndarray) -> bool:
    """Whether the mesh falls into blocks that are each one cell, whole or divided n by n."""
    uses = np.bincount(faces.corners, minlength=len(space))
    block = _groups(len(space), faces.corners, faces.following)
    blocks, n_faces = np.unique_counts(block[faces.corners[faces.starts]])
    if len(blocks) == 1 or (n_faces == 1).all():
        return len(blocks) > 1
    n_points, n_tips = np.bincount(block)[blocks], np.bincount(block, uses == 1)[blocks]
    n = np.sqrt(n_faces)
    is_triangle = (2 * n_points == (n + 1) * (n + 2)) & (n_tips == 3)
    is_quadrilateral = (n_points == (n + 1) ** 2) | (n_points == (np.sqrt(n_faces / 2) + 1) ** 2)
    if not (is_triangle | is_quadrilateral).all():
        return False
    if len(blocks) > _FEW_BLOCKS:
        return True
    if raw.seams == "cut" and raw.pieces is None:
        places = _same_place(faces, space[:, :2])
        if (block[places] != block).any():
            notices.warn(
                SeamWarning(
                    f"the mesh has {len(blocks)} parts that touch but share no points, so it is "
                    "cut between them. If it should be whole, merge the equal points in the "
                    "program that wrote it"
                )
            )
    return False


def _rounding(numbers: np.ndarray) -> tuple[float, float]:
    """Return how far two copies of a number can differ: as computed, and as the file has them.

    Each cell computes its own copy, and the two may then be rounded in opposite directions.
    """
    numbers = numbers[np.isfinite(numbers)]
    if not numbers.any():
        return 0.0, 0.0
    size = np.abs(numbers).max()
    computed = 1e-9 * np.ptp(numbers) + 1e-14 * size
    nonzero = numbers[numbers != 0]
    leading = nonzero / 10 ** np.floor(np.log10(np.abs(nonzero)))
    # Programs print six digits or more.
    digits = next(
        (d for d in range(6, 14) if np.allclose(leading.round(d - 1), leading, 0, 1e-14)), 16
    )
    stored = 1.5 * 10 ** (np.floor(np.log10(size)) + 1 - digits)
    if digits <= 9 or (numbers.astype(np.float32) == numbers).all():  # Single precision.
        stored = max(stored, 4 * float(np.finfo(np.float32).eps) * size)
    return computed, stored


def _same_place(faces: FaceList, plan: np.ndarray) -> np.ndarray:
    """Return for each corner the first one that is in the same place, give or take rounding."""
    from scipy.spatial import KDTree

    used = np.flatnonzero(np.bincount(faces.corners))
    distinct, place = np.unique(used[first_equal(plan[used])], return_inverse=True)
    points = plan[distinct]
    reach = np.full(len(distinct), max(_rounding(points)))
    lengths = np.abs(plan[faces.corners] - plan[faces.following]).max(axis=1)
    for ends in (faces.corners, faces.following):
        at = place[np.searchsorted(used, ends[lengths > 0])]
        np.minimum.at(reach, at, _SHARE_OF_EDGE * lengths[lengths > 0])
    tree = KDTree(points)
    (close,) = np.nonzero(tree.query(points, [2], p=np.inf)[0][:, 0] <= reach)
    gaps, others = tree.query(points[close], min(_NEIGHBOURS, len(points) + 1), p=np.inf)
    rows, ranks = np.nonzero(
        gaps <= np.minimum(reach[close, None], reach.take(others, mode="clip"))
    )
    group = _groups(len(distinct), close[rows], others[rows, ranks])
    same = np.arange(len(plan))
    same[used] = used[first_equal(group[place, None])]
    return same


def _where_equal(same: np.ndarray, values: np.ndarray | None) -> np.ndarray:
    """Keep together only those copies of a point whose values agree, give or take rounding."""
    if values is None:
        return same
    computed, stored = _rounding(values)
    finite = values[np.isfinite(values)]
    tolerance = max(computed, min(stored, _SHARE_OF_RANGE * np.ptp(finite) if len(finite) else 0))
    order = np.lexsort([values, same])
    low, high = values[order[:-1]], values[order[1:]]
    agree = np.isclose(low, high, rtol=0, atol=tolerance, equal_nan=True)
    return _first_of_runs(order, (np.diff(same[order]) != 0) | ~agree)


def _tell_of_jumps(
    raw: RawMesh, places: np.ndarray, same: np.ndarray, field: np.ndarray | None
) -> None:
    """Warn of cells that a jump keeps apart, or that were joined though every field jumps."""
    columns = {
        name: other.values.astype(float)
        for name, other in raw.fields.items()
        if field is None and other.values is not None and len(other.values) == len(same)
    }
    if jumps := len(np.unique(places[same != places])):
        message = (
            f"each cell has its own points, and the values jump at {jumps:,} of the places where "
            "cells meet. The mesh is cut there"
        )
    elif columns and all((_where_equal(same, values) != same).any() for values in columns.values()):
        name = next(iter(columns))
        message = (
            f"each cell has its own points. They were joined, although the field {name!r} jumps "
            f"between cells. To cut the mesh where it jumps, pass values={name!r}"
        )
    else:
        return
    notices.warn(SeamWarning(message))
