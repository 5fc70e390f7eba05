"""Finding where a spline shoots far past its data, and flattening it where the mesh allows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...spline import elements
from ...spline.space.basis import twelve_split_basis
from ...spline.space.local import data_numbers
from ..local.neighbourhoods import adjacency
from .repair import NODES, Repair, worst

# A spike leaves the range of the values, which is from -1 to 1, by a quarter of that range.
_SPIKE = 0.5


@dataclass(frozen=True)
class Spike:
    """The place and height of the worst spike, and the number of triangles that have one."""

    point: np.ndarray
    height: float
    count: int
    # The lowest and the highest of the values that it overshoots.
    span: tuple[float, float] = (-1, 1)


class Spikes:
    """How far the spline under repair leaves the range of the values, triangle by triangle.

    In the triangles marked `may_overshoot` the fits are believed, and only what passes them as
    well as the values counts. `rises` is how far given slopes may rightly carry it past them.
    """

    def __init__(self, repair: Repair, may_overshoot: np.ndarray, rises: np.ndarray) -> None:
        self.repair, self.may_overshoot, self.rises = repair, may_overshoot, rises
        self.excess = self._measure(np.arange(len(rises)))

    def flatten(self) -> None:
        """Mend the triangles that have spikes, with ever more weight on them.

        Beside a close pair of different values, a spike that is pressed down only comes up wider in
        the triangles around. So a change is kept only where it removes the spike or halves it.
        """
        repair, corners = self.repair, self.repair.mesh.triangles
        for weight in (1, 10, 100):
            if not len(spiked := worst(self.excess / _SPIKE)):
                return
            before, weights = repair.data.copy(), repair.weights.copy()
            weights[spiked] *= weight
            changed = repair.mend(
                spiked, weights, np.where(self.may_overshoot, np.inf, 1 + self.rises)
            )
            region = _regions(corners[changed], np.isin(corners[changed], corners[spiked]))
            excess = self._measure(changed)
            old, new = np.zeros((2, region.max() + 1))
            np.maximum.at(old, region, self.excess[changed])
            np.maximum.at(new, region, excess)
            is_kept = (new <= np.maximum(_SPIKE, old / 2))[region]
            self.excess[changed[is_kept]] = excess[is_kept]
            undone = data_numbers(elements.quintic(), repair.mesh, changed[~is_kept])
            repair.data[undone] = before[undone]

    def highest(self) -> Spike | None:
        """The worst spike, if there is any."""
        if not (count := int(np.sum(self.excess > _SPIKE))):
            return None
        mesh, triangle = self.repair.mesh, self.excess.argmax()
        basis = twelve_split_basis(elements.quintic()).values(NODES)
        heights = self.repair.reference(np.array([triangle]))[0] @ basis
        node = np.abs(heights).argmax()
        return Spike(NODES[node] @ mesh.points[mesh.triangles[triangle]], heights[node], count)

    def _measure(self, triangles: np.ndarray) -> np.ndarray:
        peaks = self.repair.survey(triangles)[1]
        excess = np.where(self.repair.covered[triangles], peaks - 1 - self.rises[triangles], 0)
        if len(high := np.flatnonzero((excess > _SPIKE) & self.may_overshoot[triangles])):
            fitted = np.abs(self.repair.fitted(triangles[high], NODES)).max(axis=1)
            excess[high] -= (fitted - 1).clip(0)
        return excess


def _regions(corners: np.ndarray, is_moved: np.ndarray) -> np.ndarray:
    """A label for each triangle, the same for any two that share a moved corner."""
    triangle, count = np.nonzero(is_moved)[0], len(corners)
    links = np.column_stack([triangle, count + corners[is_moved]])
    return connected_components(adjacency(links, links.max() + 1))[1][:count]
