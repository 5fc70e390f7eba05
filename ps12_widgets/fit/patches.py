"""Overlapping neighbourhoods of a mesh's vertices.

Neighbourhoods grow along edges, not by distance. So they reach across to the next ship track
and out of a cluster.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

_ONE_PATCH = 400
_CORE = 64
_RING_SIZES = (64, 56, 56)


@dataclass(frozen=True)
class Patch:
    """A compact set of vertices with the rings around it.

    `members` starts with the `size` vertices of the core, and `rings` gives each member's
    distance from the core in edges.
    """

    members: np.ndarray
    rings: np.ndarray
    size: int

    @property
    def core(self) -> np.ndarray:
        return self.members[: self.size]


def adjacency(edges: np.ndarray, count: int) -> sparse.csr_array:
    """The symmetric matrix that marks which of `count` vertices share an edge."""
    rows, columns = np.concatenate([edges, edges[:, ::-1]]).T
    return sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(count, count))


def partition(points: np.ndarray, vertices: np.ndarray, size: int) -> list[np.ndarray]:
    """Cut the vertices into compact groups of equal size, at most `size`."""
    groups = -(-len(vertices) // size)
    if groups <= 1:
        return [np.sort(vertices)]
    x, y = points[vertices].T
    order = np.argsort(x if np.ptp(x) >= np.ptp(y) else y, kind="stable")
    halves = np.split(vertices[order], [len(vertices) * (groups // 2) // groups])
    return [group for half in halves for group in partition(points, half, size)]


def grow(cores: list[np.ndarray], graph: sparse.csr_array, rings: int) -> list[Patch]:
    """Surround each core by whole rings of its neighbours."""
    starts = np.cumsum([0, *map(len, cores)])
    reached = sparse.csr_array(
        (np.ones(starts[-1], bool), np.concatenate(cores), starts), (len(cores), graph.shape[0])
    )
    times_reached = reached.astype(np.int8)
    for _ in range(rings):
        reached = reached + reached @ graph
        times_reached = times_reached + reached.astype(np.int8)
    times_reached.sort_indices()
    patches = []
    for index, core in enumerate(cores):
        row = slice(*times_reached.indptr[index : index + 2])
        ring = rings + 1 - times_reached.data[row]
        order = np.argsort(ring, kind="stable")
        patches.append(Patch(times_reached.indices[row][order], ring[order], len(core)))
    return patches


def cover(points: np.ndarray, graph: sparse.csr_array) -> list[Patch]:
    """Patches of bounded size whose cores hold each vertex once."""
    vertices = np.arange(len(points))
    cores = partition(points, vertices, _CORE) if len(points) > _ONE_PATCH else [vertices]
    return [_thinned(patch, points) for patch in grow(cores, graph, len(_RING_SIZES))]


def _thinned(patch: Patch, points: np.ndarray) -> Patch:
    """The patch with each overfull ring sampled evenly around the core."""
    keep = [np.arange(patch.size)]
    for ring, most in enumerate(_RING_SIZES, start=1):
        found = np.flatnonzero(patch.rings == ring)
        if len(found) > most:
            x, y = (points[patch.members[found]] - points[patch.core].mean(axis=0)).T
            found = found[np.argsort(np.arctan2(y, x))][np.arange(most) * len(found) // most]
        keep.append(found)
    kept = np.concatenate(keep)
    return Patch(patch.members[kept], patch.rings[kept], patch.size)
