"""What a RefinementExplorer shows, and how each edit changes that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...geometry.editing import Edit, central_vertex
from ...geometry.triangulation import Triangulation
from ...spline.elements.element import Element
from ...spline.facet_gap import limit_gap
from ...spline.measures import rounding_noise
from ...spline.remeshing import carried_over
from ...spline.spline import Spline
from ...view.drawing.labels import number

if TYPE_CHECKING:
    from ...functions.family import Family


def starting_spline(mesh: Triangulation, element: str | Element = "quintic") -> Spline:
    """Give the spline through a mesh's own heights, or else its middle vertex's basis function."""
    if mesh.values is None:
        return Spline.basis(mesh, central_vertex(mesh), element=element)
    from ...fit.interpolation import interpolate

    return interpolate(mesh.points, mesh.values, mesh.triangles)


@dataclass(frozen=True, eq=False)
class Design:
    """A spline, with the formula and the values of its letters if its data come from one."""

    spline: Spline
    family: Family | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)

    @property
    def formula(self) -> str:
        """The formula as it was typed, or empty."""
        return self.family.text if self.family else ""

    @cached_property
    def noise(self) -> tuple[float, ...]:
        """What rounding can do to the derivatives of each order."""
        return rounding_noise(self.spline)

    def gap(self, level: int, digits: int) -> str:
        """How far a level's flat facets are from the limit surface, if the rules have one."""
        if not self.spline.element._has_limit:
            return "undefined"
        return number(limit_gap(self.spline, level), digits, noise=self.noise[0])

    def with_formula(self, text: str, mesh: Triangulation, given: Mapping[str, float]) -> Design:
        """Sample a formula on a mesh, and check it. Letters not ``given`` keep their values.

        If a new formula is undefined for those, they start afresh, as new letters do.
        """
        from ...functions.family import Family  # sympy is slow to import

        family = self.family if self.family and text == self.formula else Family(text)
        values = family.completed(mesh, self.spline.element, {**self.parameters, **given})
        try:
            spline = family.spline(mesh, self.spline.element, values)
            family.check(mesh, values)
        except ValueError:
            if family is self.family or not self.parameters:
                raise
            return Design(self.spline).with_formula(text, mesh, given)
        return Design(spline, family, values)

    def with_parameter(self, letter: str, value: float) -> Design:
        """Sample the formula again, with a new value for one letter. It is not checked."""
        assert self.family
        values = {**self.parameters, letter: value}
        spline = self.family.spline(self.spline.mesh, self.spline.element, values)
        return Design(spline, self.family, values)

    def with_mesh_edit(self, edit: Edit) -> Design:
        """Sample the formula on the edited mesh, or without one carry the data over."""
        if edit.mesh is self.spline.mesh:
            return self
        if self.family:
            return replace(
                self, spline=self.family.resampled(self.spline, edit.mesh, self.parameters)
            )
        return replace(self, spline=carried_over(self.spline, edit))

    def with_datum(self, item: tuple[int, ...], column: int, value: float) -> Design:
        """Replace one datum of a vertex (i,) or an edge (i, j). The formula no longer holds."""
        spline = self.spline.to_float()
        name = "vertex_data" if len(item) == 1 else "edge_data"
        table: np.ndarray = getattr(spline, name).copy()
        table[item[0] if len(item) == 1 else spline.mesh.edge_index(item), column] = value
        return Design(spline.with_data(**{name: table}))

    def flaw(self) -> str:
        """Say where the formula is singular on the mesh, if it is. This is too slow for a drag."""
        try:
            if self.family:
                self.family.check(self.spline.mesh, self.parameters)
        except ValueError as error:
            return str(error)
        return ""
