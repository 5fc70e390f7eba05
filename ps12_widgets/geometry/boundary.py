"""Finding hanging vertices and overlaps. If a mesh has no folds, its boundary shows them all."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..numerics.ranges import expand_ranges
from .plane import cross, cross_noise, dot, doubled_areas
from .topology import HEAD, TAIL, OverlapError, label

# Sweeping along a slanted direction keeps the edges of an upright box from all lining up.
_SWEEP = np.array([0.8191520442889918, 0.573576436351046])
_PAIRS_AT_ONCE = 500_000
# A vertex this near an edge, as a share of the edge's length, is taken to be on it.
_HANGING_GAP = 1e-9


def directed_edges(
    points: np.ndarray, triangles: np.ndarray, on_boundary: np.ndarray
) -> np.ndarray:
    """The edges opposite the marked corners (T, 3), each with its triangle on its left."""
    owner, corner = np.nonzero(on_boundary)
    ends = np.column_stack([triangles[owner, np.take(k, corner)] for k in (TAIL, HEAD)])
    clockwise = doubled_areas(points[triangles[owner]]) < 0
    return np.where(clockwise[:, None], ends[:, ::-1], ends)


class Boundary:
    """The boundary edges, each directed so that its triangle is on its left."""

    def __init__(self, points: np.ndarray, triangles: np.ndarray, on_boundary: np.ndarray) -> None:
        self.owner = np.nonzero(on_boundary)[0]
        self.triangles = triangles[self.owner]
        self.ends = ends = directed_edges(points, triangles, on_boundary)
        low, size = points[ends[:, 0]].min(axis=0), np.ptp(points[ends.ravel()], axis=0)
        self.points = (points - low) / size
        self.tail, self.head = self.points[self.ends[:, 0]], self.points[self.ends[:, 1]]
        self.along = self.head - self.tail
        self.noise = 8 * cross_noise(self.along, np.abs(low) / size + 1)
        self.low, self.high = np.sort(dot(self.points, _SWEEP)[self.ends], axis=1).T

    def refuse_faults(self) -> None:
        self._refuse_hanging()
        self._refuse_crossing()
        self._refuse_nesting()

    def _side(self, edge: np.ndarray, point: np.ndarray) -> np.ndarray:
        return cross(self.along[edge], point - self.tail[edge])

    def _swept(self, keys: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Batches of pairs (edge, item) that a line sweeping over the mesh meets at once.

        ``keys`` are the items' positions along the sweep. An edge covers a half-open interval.
        """
        order = np.argsort(keys)
        start, stop = np.searchsorted(keys[order], [self.low, self.high])
        batch = np.cumsum(stop - start) // _PAIRS_AT_ONCE
        for edges in np.split(np.arange(len(start)), np.flatnonzero(np.diff(batch)) + 1):
            row, offset = expand_ranges((stop - start)[edges])
            yield edges[row], order[start[edges][row] + offset]

    def _refuse_hanging(self) -> None:
        for edge, item in self._swept(dot(self.tail, _SWEEP)):
            vertex, point = self.ends[item, 0], self.tail[item]
            squared = dot(self.along[edge], self.along[edge])
            margin = self.noise[edge] + _HANGING_GAP * squared
            side, reach = self._side(edge, point), dot(point - self.tail[edge], self.along[edge])
            hangs = (-margin <= side) & (side <= self.noise[edge])
            hangs &= (margin < reach) & (reach < squared - margin)
            hangs &= (self.triangles[edge] != vertex[:, None]).all(axis=1)
            if hangs.any():
                at = hangs.argmax()
                raise ValueError(
                    f"vertex {vertex[at]} is a hanging vertex: it lies inside edge "
                    f"{label(np.sort(self.ends[edge[at]]))} of triangle {self.owner[edge[at]]}"
                )

    def _refuse_crossing(self) -> None:
        def straddles(edge: np.ndarray, other: np.ndarray) -> np.ndarray:
            a, b = self._side(edge, self.tail[other]), self._side(edge, self.head[other])
            return (np.minimum(a, b) < -self.noise[edge]) & (np.maximum(a, b) > self.noise[edge])

        for edge, other in self._swept(self.low):
            if (crossing := straddles(edge, other) & straddles(other, edge)).any():
                a, b = sorted([edge[crossing.argmax()], other[crossing.argmax()]])
                raise OverlapError(
                    f"triangles {self.owner[a]} and {self.owner[b]} overlap: their edges "
                    f"{label(np.sort(self.ends[a]))} and {label(np.sort(self.ends[b]))} cross"
                )

    def _refuse_nesting(self) -> None:
        """Refuse a part that lies inside another: the boundary winds twice round its points."""
        probes = (self.points[self.triangles] * np.array([[0.31], [0.33], [0.36]])).sum(axis=1)
        winding = np.zeros(len(probes))
        for edge, item in self._swept(dot(probes, _SWEEP)):
            forward = np.sign(dot(self.along[edge], _SWEEP))
            beneath = forward * self._side(edge, probes[item]) > 0
            winding += np.bincount(item, forward * beneath, len(probes))
        if (winding > 1).any():
            at = (winding > 1).argmax()
            raise OverlapError(
                f"triangle {self.owner[at]} {label(self.triangles[at])} overlaps "
                "another part of the mesh"
            )
