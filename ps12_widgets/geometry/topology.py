"""The edges of a mesh, and the faults that show between neighbouring triangles."""

from __future__ import annotations

import numpy as np

from .plane import doubled_areas, is_flat

# The edge opposite corner k runs from corner TAIL[k] to corner HEAD[k].
TAIL, HEAD = [1, 2, 0], [2, 0, 1]


class OverlapError(ValueError):
    """Some triangles of a mesh cover the same ground, because it folds over or crosses itself."""


def connect(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sorted edges (E, 2), the edge opposite each corner (T, 3), each edge's triangles (E, 2)."""
    tail, head = triangles[:, TAIL].ravel(), triangles[:, HEAD].ravel()
    base = int(triangles.max()) + 1
    keys = np.minimum(tail, head).astype(np.int64) * base + np.maximum(tail, head)
    order = np.argsort(keys, kind="stable")
    keys, owners = keys[order], order // 3
    fresh = np.concatenate([[True], keys[1:] != keys[:-1]])
    starts = np.flatnonzero(fresh)
    counts = np.diff(starts, append=len(keys))
    edges = np.column_stack(np.divmod(keys[starts], base)).astype(np.intp)
    if counts.max() > 2:
        _refuse_repeats(triangles)
        edge = int(np.argmax(counts > 2))
        sharing = owners[starts[edge] : starts[edge] + counts[edge]]
        raise ValueError(
            f"edge {label(edges[edge])} belongs to {len(sharing)} triangles "
            f"{label(sharing[:8])}; an edge can have at most two"
        )
    triangle_edges = np.empty(len(keys), np.intp)
    triangle_edges[order] = np.cumsum(fresh) - 1
    second = np.where(counts == 2, owners[starts + counts - 1], -1)
    return edges, triangle_edges.reshape(-1, 3), np.column_stack([owners[starts], second])


def neighbours(edges: np.ndarray, vertices: int) -> list[list[int]]:
    """For each vertex, the other ends of those of the edges (E, 2) that meet there."""
    around: list[list[int]] = [[] for _ in range(vertices)]
    for a, b in edges.tolist():
        around[a].append(b)
        around[b].append(a)
    return around


def label(numbers: np.ndarray) -> tuple[int, ...]:
    return tuple(numbers.tolist())


def refuse_flat(points: np.ndarray, triangles: np.ndarray) -> None:
    if (flat := is_flat(points[triangles], 1)).any():
        row = int(flat.argmax())
        repeats = len(set(triangles[row])) < 3
        cause = "it repeats a vertex" if repeats else "its corners lie on one line"
        raise ValueError(f"triangle {row} {label(triangles[row])} has zero area: {cause}")


def refuse_folds(
    points: np.ndarray, triangles: np.ndarray, edges: np.ndarray, edge_triangles: np.ndarray
) -> None:
    inner = edge_triangles[:, 1] >= 0
    edges, pairs = edges[inner], edge_triangles[inner]
    apexes = triangles.sum(axis=1)[pairs] - edges.sum(axis=1, keepdims=True)
    sides = [doubled_areas(points[np.column_stack([edges, apex])]) > 0 for apex in apexes.T]
    if (folded := sides[0] == sides[1]).any():
        _refuse_repeats(triangles)
        edge = folded.argmax()
        raise OverlapError(
            f"the mesh folds over at edge {label(edges[edge])}: triangles {pairs[edge, 0]} "
            f"and {pairs[edge, 1]} lie on the same side of it"
        )


def _refuse_repeats(triangles: np.ndarray) -> None:
    _, first, kind = np.unique(np.sort(triangles), axis=0, return_index=True, return_inverse=True)
    original = first[kind.ravel()]
    if (repeated := original != np.arange(len(triangles))).any():
        row = repeated.argmax()
        raise ValueError(
            f"triangle {row} {label(triangles[row])} is repeated: "
            f"triangle {original[row]} has the same vertices"
        )
