"""How a surface's error falls as more numbers are kept: the largest details, or whole levels."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ..functions.sampling import samplers
from ..geometry.lattice import vertex_count
from ..geometry.triangulation import Triangulation
from ..spline.multilevel.cells import Cells
from ..spline.multilevel.multilevel import Multilevel
from ..spline.multilevel.step import PROBES, points_at, tables
from ..spline.multilevel.tree import Choice

_MOST_TOLERANCES = 20
# A function is followed to a tighter tolerance while its surface keeps fewer numbers than this.
_FEW_NUMBERS = 8000


class CompressionStudy:
    """A surface, which is within ``margin`` of a function, and what compressing it gives.

    Attributes
    ----------
    span : (float, float)
        The surface's lowest and highest value.
    tolerances : list of float
        Round numbers, from about half the span down to where all the details count.
    adaptive, uniform : (2, n) array
        The numbers kept and the largest distance from the surface: for each of the tolerances, and
        for the spline on each refinement of the mesh.
    """

    def __init__(self, surface: Multilevel, margin: float = 0) -> None:
        self.surface, self.margin, self._compress = surface, margin, lru_cache(1)(surface.compress)
        values = surface._leaves.refine(2).values
        self.span, effects = (values.min(), values.max()), np.concatenate(surface._tree.effects)
        size = max(np.ptp(values), 1e-9 * np.abs(values).max()) or 1
        least = 4 * margin or max(effects.min(initial=size / 10) / 5, 1e-12 * size)
        decades = range(int(np.log10(size)), int(np.log10(least)) - 2, -1)
        rounded = [float(f"{digit}e{power}") for power in decades for digit in (5, 2, 1)]
        tried = [tolerance for tolerance in rounded if least <= tolerance < size]
        self.tolerances = tried[:: -len(tried) // _MOST_TOLERANCES][::-1]
        choices = {t: surface._tree.choice(t - margin, t - margin) for t in self.tolerances}
        self._compressed = {t: surface._with(kept) for t, kept in choices.items()}
        self.adaptive = np.array([(self.at(t).size, self._error(k)) for t, k in choices.items()]).T
        levels = range(surface.depth + 1)
        errors = [self._error([found <= level for found in surface._levels]) for level in levels]
        self.uniform = np.array([[_uniform_size(surface, level) for level in levels], errors])

    @staticmethod
    def of_function(mesh: Triangulation, function: Any) -> CompressionStudy:
        """Follow a function to between two and six digits, as far as a few numbers go."""
        values = samplers(function, mesh, 0)[0](points_at(Cells.of_mesh(mesh.refine(3)), PROBES))
        size = max(np.ptp(values), 1e-6 * np.abs(values).max()) or 1
        margins = 10 ** (np.round(np.log10(size)) - np.arange(2, 7))
        surface, margin = Multilevel.from_function(mesh, function, margins[0]), margins[0]
        with suppress(ValueError):  # a tighter tolerance is out of reach, as at a cusp
            for tighter in margins[1:]:
                if surface.size < _FEW_NUMBERS:
                    surface, margin = Multilevel.from_function(mesh, function, tighter), tighter
        return CompressionStudy(surface, margin)

    def at(self, tolerance: float) -> Multilevel:
        """The surface, compressed to within a tolerance of the function."""
        return self._compressed.get(tolerance) or self._compress(tolerance - self.margin)

    def _error(self, kept: Choice) -> float:
        return self.surface._tree.loss(kept, tables(self.surface.coarse.element).probes).max()


def _uniform_size(surface: Multilevel, level: int) -> float:
    mesh, element, n = surface.mesh, surface.coarse.element, 2.0**level
    edges = len(mesh.edges) * n + len(mesh.triangles) * 3 * n * (n - 1) / 2
    vertices = vertex_count(mesh, level)
    return vertices * element.vertex_size + edges * len(element.edge_dofs)
