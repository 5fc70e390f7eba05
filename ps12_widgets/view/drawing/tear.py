"""A spline's derivatives near one edge, drawn with the lips of their tear along it."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from ...geometry.triangulation import Triangulation
from ...spline.derivatives import directional, edge_directions
from ...spline.evaluation.sections import Section, along, cross_section, jump_noise, sides
from ...spline.measures import rounding_noise
from ...spline.spline import Spline
from .labels import derivative_label, number
from .panels import Marks, Panel, SampledSurface, lines, span

DERIVATIVES = ("", "t", "m", "tt", "tm", "mm", "ttt", "ttm", "tmm", "mmm")
# The colours of the limits from the edge's first and second triangle.
LIPS = ("green", "orange")
_FINEST, _SMOOTH_LEVEL = 8, 5
POSITIONS = np.linspace(0, 1, 2**_FINEST + 1)


class Tear:
    """The derivatives along one edge's t and m. With ``zoom``, only its triangles are drawn.

    Attributes
    ----------
    limits, noise, jumps : dict
        For each derivative: its two limits at ``POSITIONS``, the largest jump that rounding can
        cause, and the largest that there is, as text.
    """

    def __init__(self, spline: Spline, edge: tuple[int, int], zoom: bool) -> None:
        self.spline, self.edge, mesh = spline.to_float(), edge, spline.mesh
        self.sides, rounding = sides(mesh, edge), rounding_noise(spline)
        self._rows = self.sides if zoom else np.arange(len(mesh.triangles))
        self.mesh = Triangulation(mesh.points, mesh.triangles[self.sides]) if zoom else mesh
        self.limits = {name: self.spline.limits(edge, name, POSITIONS) for name in DERIVATIVES}
        self.noise = {name: jump_noise(mesh, edge, name, rounding) for name in DERIVATIVES}
        self.jumps = {
            name: number(np.abs(first - second).max(), 4, noise=self.noise[name])
            for name, (first, second) in self.limits.items()
        }
        self.finest, self.cut = cache(self._finest), lru_cache(1)(self._cut)

    def _finest(self, derivative: str, top: int) -> Panel:
        """The panel at the top level, which gives the others their points and their range."""
        directions = edge_directions(self.spline.mesh, self.edge)

        def height_at(triangle: int, barycentric: np.ndarray) -> float:
            jet = self.spline.jet_in(self._rows[triangle], barycentric)
            return float(directional(jet, *(directions[letter] for letter in derivative)))

        heights = self.spline.refine(top, triangles=self._rows).derivative(derivative, self.edge)
        ends = span(heights, self.limits[derivative], noise=self.noise[derivative])
        return Panel(
            SampledSurface(self.mesh, top, heights, colours=heights, height_at=height_at),
            title=derivative_label(derivative),
            note=self._verdict(derivative),
            labels=("x", "y", derivative_label(derivative)),
            z_range=ends,
            colour_range=ends,
            diverging=True,
        )

    def _verdict(self, derivative: str) -> str:
        """Floats cannot show that there is no jump, so "continuous" is the element's promise."""
        if not self.spline.element._has_pieces:
            return "data of the rules, which need not converge"
        if self.jumps[derivative] != "0":
            return f"jumps by up to {self.jumps[derivative]}"
        if derivative.count("m") <= self.spline.element.smoothness:
            return "continuous"
        return f"any jump is below rounding, {number(self.noise[derivative], 1)}"

    def _cut(self, derivative: str, position: float) -> list[Section]:
        """The two parts of the cross-section there."""
        parts = cross_section(self.spline, self.edge, derivative, position)
        limits = self.spline.limits(self.edge, derivative, position)
        for part, limit in zip(parts, limits, strict=True):
            part.points[part.steps == 0, 2] = limit  # Several pieces may meet there.
        return parts

    def lips(self, derivative: str, level: int) -> list[Marks]:
        """The edge as each of its triangles has it, joined by rungs where it tears."""
        # On a fine level the lips look the same with more points, and need not be sent again.
        level = level if level < _SMOOTH_LEVEL else _FINEST - 1
        plane = along(self.spline.mesh, self.edge, POSITIONS)
        lips = np.array([np.column_stack([plane, z]) for z in self.limits[derivative]])
        lips = lips[:, :: 2 ** (_FINEST - level)]
        if self.jumps[derivative] == "0":
            return [lines(lips[0], LIPS[0], width=4), lines(lips[1], LIPS[1], width=2)]
        marks = [lines(lips[:, :: 2 ** max(0, level - 4)].swapaxes(0, 1), "grey", width=1)]
        for lip, colour in zip(lips, LIPS, strict=True):
            # A lip may lie behind the surface, where a thin line still shows it.
            marks += [lines(lip, colour, width=4), lines(lip, colour, width=1.5, on_top=True)]
        return marks
