"""Overlapping neighbourhoods of a mesh's vertices.

Neighbourhoods grow along edges, not by distance. So they reach across to the next ship track
and out of a cluster.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull, KDTree

from ...geometry.triangulation import Triangulation

_Item = TypeVar("_Item")
# Up to this many points, one dense solve is quicker than several that overlap.
_SOLVED_WHOLE = 400
# The size of a core, and of the first ring around it. Larger ones cost more for each point, as a
# dense solve is cubic, and smaller ones spend the time in Python.
_CORE = 64
# Outer rings matter less, and this keeps a neighbourhood to 240 points.
_OUTER_RING = 56
# A point further than this many edges away hardly changes a polyharmonic spline.
_RINGS = 3
# Models are compared on this many neighbourhoods, which settles their errors to a few per cent.
_SAMPLE = 16
# The fewest places between the points at which a fit is judged: one for two points of a full core.
_PROBES = 32


@dataclass(frozen=True)
class Neighbourhood:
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


def evenly(items: Sequence[_Item], most: int) -> list[_Item]:
    """An evenly spread sample of the items."""
    return [items[k] for k in np.linspace(0, len(items) - 1, min(len(items), most), dtype=int)]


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


def grow(cores: list[np.ndarray], graph: sparse.csr_array, rings: int) -> list[Neighbourhood]:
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
    grown = []
    for index, core in enumerate(cores):
        row = slice(*times_reached.indptr[index : index + 2])
        ring = rings + 1 - times_reached.data[row]
        order = np.argsort(ring, kind="stable")
        grown.append(Neighbourhood(times_reached.indices[row][order], ring[order], len(core)))
    return grown


def surround(cores: list[np.ndarray], points: np.ndarray, edges: np.ndarray) -> list[Neighbourhood]:
    """Each core with as many points of the rings around it as a local fit needs."""
    return [_thinned(whole, points) for whole in grow(cores, adjacency(edges, len(points)), _RINGS)]


class Cover:
    """Neighbourhoods of bounded size whose cores hold each vertex of a mesh once."""

    def __init__(self, mesh: Triangulation) -> None:
        self.mesh, points = mesh, mesh.points
        size = _CORE if len(points) > _SOLVED_WHOLE else len(points)
        cores = partition(points, np.arange(len(points)), size)
        self.neighbourhoods = surround(cores, points, mesh.edges)
        # The number of the neighbourhood that has each vertex in its core.
        self.owner = np.empty(len(points), np.intp)
        for index, core in enumerate(cores):
            self.owner[core] = index

    def __len__(self) -> int:
        return len(self.neighbourhoods)

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.mesh.points)

    @property
    def sample(self) -> list[int]:
        """The numbers of some evenly spread neighbourhoods."""
        return evenly(range(len(self)), _SAMPLE)

    @cached_property
    def is_on_rim(self) -> np.ndarray:
        rim = self.mesh.edges[self.mesh.edge_triangles[:, 1] < 0]
        return np.bincount(rim.ravel(), minlength=len(self.owner)) > 0

    @cached_property
    def corners(self) -> np.ndarray:
        """The corners of the convex hull."""
        mesh, rim = self.mesh, np.flatnonzero(self.is_on_rim)
        # Whitening keeps a very narrow set from looking like a line.
        centred = mesh.points[rim] - mesh.points[rim].mean(axis=0)
        return rim[ConvexHull(np.linalg.svd(centred, full_matrices=False)[0]).vertices]

    @cached_property
    def triangles(self) -> list[np.ndarray]:
        """For each neighbourhood, the triangles with a corner in its core."""
        return self.grouped(self.owner[self.mesh.triangles])

    def probes(self, index: int) -> np.ndarray:
        """Corners (P, 3) of a neighbourhood's triangles, drawn by area: a wide gap gets several."""
        mesh, triangles = self.mesh, self.triangles[index]
        triangles = triangles[np.argsort(mesh.areas[triangles], kind="stable")]
        covered = np.cumsum(mesh.areas[triangles])
        count = max(_PROBES, self.neighbourhoods[index].size // 2)
        drawn = np.searchsorted(covered, (np.arange(count) + 0.5) / count * covered[-1])
        return mesh.triangles[triangles[drawn]]

    def widened(self, index: int) -> np.ndarray:
        """A neighbourhood's members, then points spread evenly over a disc of twice its reach.

        On lines of close points, rings reach far across the lines but hardly along them. That is
        enough to interpolate, but not to average out noise.
        """
        neighbourhood, points = self.neighbourhoods[index], self.mesh.points
        members, centre = neighbourhood.members, points[neighbourhood.core].mean(axis=0)
        reach = np.abs(points[members] - centre).max()
        # The seeds of a sunflower: each is turned from the last by the golden angle.
        count = np.arange(1, _CORE + 1)
        seeds = np.sqrt(count / _CORE) * np.exp(1j * np.pi * (3 - 5**0.5) * count)
        places = centre + 2 * reach * np.column_stack([seeds.real, seeds.imag])
        return np.append(members, np.setdiff1d(self.tree.query(places, eps=0.1)[1], members))

    def grouped(self, owners: np.ndarray) -> list[np.ndarray]:
        """For each neighbourhood, the rows of `owners` that hold its number."""
        row = np.repeat(np.arange(len(owners)), owners[:1].size)
        entries = np.ones(owners.size, bool), (owners.ravel(), row)
        table = sparse.csr_array(entries, (len(self), len(owners)))
        return np.split(table.indices, table.indptr[1:-1])


def _thinned(whole: Neighbourhood, points: np.ndarray) -> Neighbourhood:
    """The neighbourhood with each overfull ring sampled evenly around the core."""
    keep = [np.arange(whole.size)]
    for ring in range(1, _RINGS + 1):
        most = _CORE if ring == 1 else _OUTER_RING
        found = np.flatnonzero(whole.rings == ring)
        if len(found) > most:
            x, y = (points[whole.members[found]] - points[whole.core].mean(axis=0)).T
            found = found[np.argsort(np.arctan2(y, x))][np.arange(most) * len(found) // most]
        keep.append(found)
    kept = np.concatenate(keep)
    return Neighbourhood(whole.members[kept], whole.rings[kept], whole.size)
