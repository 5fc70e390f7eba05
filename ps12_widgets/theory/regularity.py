"""Evidence of which derivatives a blend of the schemes makes converge, and which it lets jump.

Join a level's data by flat facets. They converge uniformly, and so to a continuous function, if
the largest change from one level to the next shrinks by a steady factor; they cannot if it stays.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geometry.lattice import lattice_indices, lattice_numbers, lattice_points, point_count
from ..geometry.triangulation import Triangulation
from ..spline import elements
from ..spline.construct import sampled_data
from ..spline.derivatives import largest_by_order
from ..spline.measures import rounding_noise
from ..spline.spline import Spline

LAST_LEVEL = 7
_MOST_TRIANGLES = 12
# Each verdict holds below its factor. A smooth function has at most 1/2, and a jump has 1.
_VERDICTS = {
    "converges": 0.75,
    "converges slowly": 0.95,
    "does not converge": 1.25,
    "diverges": np.inf,
}


def blended(spline: Spline, weight: float) -> Spline:
    """Return the spline with the same data under a blend of the two schemes.

    Weight 0 gives the quadratic, and weight 1 the quintic.
    """
    spline, quintic = spline.to_float(), elements.quintic()
    element = {0.0: elements.quadratic(), 1.0: quintic}.get(weight) or elements.blend(weight)
    vertex_data, edge_data = spline.vertex_data, spline.edge_data
    own = spline.element
    if (own.vertex_size, own.edge_dofs) != (quintic.vertex_size, quintic.edge_dofs):
        vertex_data, edge_data = sampled_data(
            spline.mesh, quintic, lambda points: spline.jet(*points.T), False
        )
    vertex_data = vertex_data[:, : element.vertex_size]
    return Spline(spline.mesh, vertex_data, edge_data[:, : len(element.edge_dofs)], element=element)


@dataclass(frozen=True, eq=False)
class Regularity:
    """What a blend's derivatives of order 0 to 3 do up to ``LAST_LEVEL``. Rounding noise is 0.

    Attributes
    ----------
    triangles : array
        Those measured: all of a small mesh, or else the three roughest with their neighbours.
    changes : (LAST_LEVEL, 4) array
        From level 1 on, how far a new point's datum is at most from the mean of its two parents'.
    factors : (4,) array
        By how much a level multiplies that change, over the last two. Near weight 1 the quintic's
        own changes hide a blend's, so the factor of their difference counts if it is larger.
    jumps : (4,) array, or None if no two of the triangles meet
        The largest difference between the two sides of an edge of the mesh.
    """

    triangles: np.ndarray
    changes: np.ndarray
    factors: np.ndarray
    jumps: np.ndarray | None

    @property
    def verdicts(self) -> tuple[str, ...]:
        """For each order of derivative, whether it converges, in words."""
        return tuple(
            next(word for word, top in _VERDICTS.items() if factor < top) if moves else "no change"
            for factor, moves in zip(self.factors, self.changes.max(axis=0), strict=True)
        )


def _changes(jets: np.ndarray, level: int) -> np.ndarray:
    """Each new point's jet minus the mean of those at the ends of the edge that it halves."""
    new = slice(point_count(level - 1), point_count(level))
    i, j = lattice_indices(level)[new].astype(int).T
    di, dj = i % 2, j % 2 * (1 - 2 * (i % 2))
    numbers = lattice_numbers(level)
    return jets[:, new] - (jets[:, numbers[i + di, j + dj]] + jets[:, numbers[i - di, j - dj]]) / 2


def _roughest(spline: Spline) -> np.ndarray:
    mesh = spline.mesh
    if len(mesh.triangles) <= _MOST_TRIANGLES:
        return np.arange(len(mesh.triangles))
    bends = [np.abs(_changes(block.gradients, 1)).max(axis=(1, 2)) for block in spline.blocks(1)]
    worst = np.argsort(np.concatenate(bends), kind="stable")[-_MOST_TRIANGLES // 4 :]
    return np.setdiff1d(mesh.edge_triangles[mesh.triangle_edges[worst]], [-1])


def _largest_changes(jets: np.ndarray, noise: tuple[float, ...]) -> np.ndarray:
    sizes = np.array([largest_by_order(_changes(jets, k)) for k in range(1, LAST_LEVEL + 1)])
    return np.where(sizes > noise, sizes, 0)


def _factors(changes: np.ndarray) -> np.ndarray:
    earlier, last = changes[[-3, -1]]
    return np.sqrt(np.divide(last, earlier, out=np.zeros(4), where=earlier > 0))


def _on_edge(mesh: Triangulation, triangle: int, edge: int) -> np.ndarray:
    """A triangle's lattice points between the ends of an edge, from its lower vertex."""
    is_end = mesh.triangles[triangle, :, None] == mesh.edges[edge]
    low, high = (lattice_points(LAST_LEVEL) @ is_end).T
    found = np.flatnonzero(low + high == 1)
    return found[np.argsort(high[found])][1:-1]


def _largest_jumps(mesh: Triangulation, rows: np.ndarray, jets: np.ndarray) -> np.ndarray | None:
    edges = np.flatnonzero(np.isin(mesh.edge_triangles, rows).all(axis=1)).tolist()
    limits = [
        [jets[rows.searchsorted(k), _on_edge(mesh, k, edge)] for k in mesh.edge_triangles[edge]]
        for edge in edges
    ]
    return largest_by_order(np.diff(limits, axis=1)) if edges else None


def measure_regularity(spline: Spline, weight: float) -> Regularity:
    """Refine a spline's data by the blend of a weight, and see what the derivatives do."""
    quintic, blend = blended(spline, 1), blended(spline, weight)
    rows, noise = _roughest(quintic), rounding_noise(blend, LAST_LEVEL)
    jets, smooth = (each.refine(LAST_LEVEL, triangles=rows).jets for each in (blend, quintic))
    changes, departures = (_largest_changes(each, noise) for each in (jets, jets - smooth))
    factors = np.maximum(_factors(changes), _factors(departures)) * changes.any(axis=0)
    jumps = _largest_jumps(spline.mesh, rows, jets)
    return Regularity(rows, changes, factors, None if jumps is None else jumps * (jumps > noise))
