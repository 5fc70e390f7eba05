"""A formula with free letters, such as ``a sin(k x) y``: a family of functions of x and y."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import count, repeat

import numpy as np

from ..geometry.triangulation import Triangulation
from ..spline.construct import data_order, sampled_data
from ..spline.elements.element import Element
from ..spline.spline import Spline
from .formula import X, Y, parse_formula
from .formula_jets import finite_jets, refuse_singularities
from .taylor import Letters

MAX_LETTERS = 12
Values = Mapping[str, float]


class Family:
    """A formula that is read once, and then sampled for any values of its letters.

    Attributes
    ----------
    text : str
    letters : tuple of str
        In alphabetical order.
    """

    def __init__(self, text: str) -> None:
        self.text, self._formula = text, parse_formula(text, free_letters=True)
        free = self._formula.free_symbols - {X, Y}
        if len(free) > MAX_LETTERS:
            raise ValueError(
                f"the formula has {len(free)} letters besides x and y; the limit is {MAX_LETTERS}"
            )
        self._symbols = sorted(free, key=lambda symbol: (symbol.name.lower(), symbol.name))
        self.letters = tuple(symbol.name for symbol in self._symbols)

    def _bound(self, values: Values) -> Letters:
        return {symbol: values[symbol.name] for symbol in self._symbols}

    def spline(self, mesh: Triangulation, element: Element, values: Values) -> Spline:
        """Take a spline's data from the formula, which must be finite at the data's points."""

        def jets_at(points: np.ndarray) -> np.ndarray:
            return finite_jets(self._formula, points, data_order(element), self._bound(values))

        return Spline(mesh, *sampled_data(mesh, element, jets_at, False), element=element)

    def resampled(self, spline: Spline, mesh: Triangulation, values: Values) -> Spline:
        """Sample on an edited mesh. If vertices have only moved, just their triangles are new."""
        if mesh.triangles is not spline.mesh.triangles:
            return self.spline(mesh, spline.element, values)
        moved = (mesh.points != spline.mesh.points).any(axis=1)
        rows = np.flatnonzero(moved[mesh.triangles].any(axis=1))
        vertices, corners = np.unique(mesh.triangles[rows], return_inverse=True)
        around = Triangulation(mesh.points[vertices], corners.reshape(-1, 3))
        part = self.spline(around, spline.element, values)
        vertex_data, edge_data = spline.vertex_data.copy(), spline.edge_data.copy()
        vertex_data[vertices] = part.vertex_data
        edge_data[np.unique(mesh.triangle_edges[rows])] = part.edge_data
        return Spline(mesh, vertex_data, edge_data, element=spline.element)

    def check(self, mesh: Triangulation, values: Values) -> None:
        """Refuse a formula that is singular between the data's points. This is the slow part."""
        refuse_singularities(self._formula, mesh, self._bound(values))

    def completed(self, mesh: Triangulation, element: Element, given: Values) -> dict[str, float]:
        """Give each letter that lacks a value the value 1, or another if 1 is singular."""
        trials = [
            {
                name: given.get(name, start)
                for name, start in zip(self.letters, starts, strict=False)
            }
            for starts in (repeat(1.0), repeat(2.0), count(2.0), repeat(5.0), repeat(0.5))
        ]
        for values in trials if set(self.letters) - set(given) else ():
            with suppress(ValueError):
                self.spline(mesh, element, values)
                self.check(mesh, values)
                return values
        return trials[0]
