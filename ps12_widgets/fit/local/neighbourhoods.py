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
from ...numerics.ranges import expand_ranges

_Item = TypeVar("_Item")
# Up to this many points, one dense solve is quicker than several that overlap.
_SOLVED_WHOLE = 400
# The size of a core. Larger ones cost more for each point, as a dense solve is cubic, and smaller
# ones spend the time in Python.
_CORE = 64
# The most points in each ring. Outer rings matter less, and a point that is further away than these
# hardly changes a polyharmonic spline.
_RING_SIZES = 64, 56, 56
# Models are compared on this many neighbourhoods, which settles their errors to a few per cent.
_SAMPLE = 16
# The fewest places between the points at which a fit is judged: one for two points of a full core.
_PROBES = 32


@dataclass(frozen=True)
class Neighbourhood:
    """A compact set of vertices with the rings around it.

    `members` starts with the `size` vertices of the core. The first `inner` are at most one edge
    away from it.
    """

    members: np.ndarray
    size: int
    inner: int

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


def rings_around(core: np.ndarray, graph: sparse.csr_array, count: int) -> list[np.ndarray]:
    """Some vertices, then those that are one edge away from them, and so on."""
    rings = [core]
    for _ in range(count):
        row, offset = expand_ranges(graph.indptr[rings[-1] + 1] - graph.indptr[rings[-1]])
        reached = graph.indices[graph.indptr[rings[-1]][row] + offset]
        rings.append(np.setdiff1d(reached, np.concatenate(rings[-2:])))
    return rings


def surround(cores: list[np.ndarray], points: np.ndarray, edges: np.ndarray) -> list[Neighbourhood]:
    """Each core with the rings around it, of which the overfull ones are sampled evenly."""
    graph, found = adjacency(edges, len(points)), []
    for core in cores:
        rings = rings_around(core, graph, len(_RING_SIZES))
        for k, most in enumerate(_RING_SIZES, start=1):
            if len(ring := rings[k]) > most:
                x, y = (points[ring] - points[core].mean(axis=0)).T
                rings[k] = ring[np.argsort(np.arctan2(y, x))][np.arange(most) * len(ring) // most]
        found.append(Neighbourhood(np.concatenate(rings), len(core), len(core) + len(rings[1])))
    return found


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
    def is_stray(self) -> np.ndarray:
        """Marks the few points, such as a lost GPS fix, that are very far from all the others."""
        count = 1 + len(self.owner) // 100 if len(self.owner) > 9 else 0
        low, high = np.sort(self.mesh.points, axis=0)[[count, -1 - count]]
        return np.abs(self.mesh.points - (low + high) / 2).max(axis=1) > 10 * (high - low).max()

    @cached_property
    def triangles(self) -> list[np.ndarray]:
        """For each neighbourhood, the triangles with a corner in its core."""
        return self.grouped(self.owner[self.mesh.triangles])

    def probes(self, index: int) -> np.ndarray:
        """Corners (P, 3) of a neighbourhood's triangles, drawn by area: a wide gap gets several."""
        mesh, triangles = self.mesh, self.triangles[index]
        # The way to a stray point is no gap.
        triangles = triangles[~self.is_stray[mesh.triangles[triangles]].any(axis=1)]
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
