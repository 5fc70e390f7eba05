"""A spline space as the literature draws it: its mesh, its domain points and their conditions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import FigureBase

from ...geometry.plane import cross, dot
from ...geometry.snapping import GuideLines, morgan_scott_guides
from ...geometry.topology import HEAD, TAIL
from ...theory.spaces.net import Condition
from ...theory.spaces.space import BezierSpace
from ..drawing.colours import ORDER_COLOURS
from ..drawing.labels import raised
from ..still.canvas import PIXELS_PER_INCH, text_width
from .diagram import paint_drawing, rgb
from .drawing import Drawing, Label, Shape, line

LEGEND_HEIGHT = 24
# The colours of smoothness that is 1, 2, 3 and 4 orders above the space's own.
_EXTRA_COLOURS = ("purple", "orange", "green", "yellow")


class PointSymbol(NamedTuple):
    """A regular polygon, or a circle if it has no corners. Its size is relative to the others'."""

    corners: int
    size: float
    stroke: str
    fill: str
    turn: float = 0

    def outline(self) -> np.ndarray:
        """Give the corners (n, 2) round the origin, with y running down."""
        angles = 2 * np.pi * (np.linspace(0, 1, self.corners or 32, endpoint=False) + self.turn)
        return self.size * np.column_stack([np.sin(angles), -np.cos(angles)])


# From back to front. Those that are not circles mark the proof's steps, as in the paper's figure.
SYMBOLS = {
    "this step": PointSymbol(0, 1.85, "", "glow"),
    "free": PointSymbol(0, 0.7, "muted", "paper"),
    "determined": PointSymbol(0, 0.85, "blue", "sky"),
    "chosen": PointSymbol(0, 1.05, "ink", "ink"),
    "corners": PointSymbol(4, 1.1, "ink", "paper", 1 / 8),
    "row 1": PointSymbol(4, 1.1, "ink", "ink", 1 / 8),
    "row 2": PointSymbol(3, 1.2, "blue", "blue"),
    "smoothness": PointSymbol(4, 1.2, "green", "green"),
    "expressed": PointSymbol(6, 0.95, "orange", "paper"),
    "solved": PointSymbol(6, 0.95, "orange", "orange"),
    "datum": PointSymbol(0, 1.7, "ink", ""),
    "unknown": PointSymbol(6, 1.9, "purple", "purple"),
    "picked": PointSymbol(0, 2.1, "red", ""),
}
# The proof needs the legend's room for its own symbols. Its unknowns bear their names.
_NAMES_IN_PROOF = {"this step": "", "free": "", "picked": "", "unknown": "", "datum": "chosen"}


class PointLayer(NamedTuple):
    """Domain points with one symbol, and its name in the legend."""

    name: str
    symbol: PointSymbol
    points: Sequence[int] = ()


class DomainDiagram:
    """The shapes that show a space. ``to_pixels`` takes the mesh's points into the picture.

    Attributes
    ----------
    places : (n, 2) array
        The domain points, in pixels.
    radius : float
        That of a symbol of size 1, such that neighbours in most triangles do not touch.
    """

    def __init__(self, space: BezierSpace, to_pixels: Callable[[np.ndarray], np.ndarray]) -> None:
        self.space, self._to_pixels = space, to_pixels
        self.places, self._vertices = to_pixels(space.domain_points), to_pixels(space.mesh.points)
        self._faces = self._vertices[space.mesh.triangles]
        shortest = np.linalg.norm(self._faces[:, HEAD] - self._faces[:, TAIL], axis=2).min(axis=1)
        self.radius = float(np.clip(0.33 * np.median(shortest) / space.degree, 1, 6.5))

    def layers(self, points: Mapping[str, Sequence[int]]) -> list[PointLayer]:
        """Give points their ``SYMBOLS``, by name. The legend gets the extra smoothness too."""
        space = self.space
        orders = {*space.at_vertices.values(), *space.across_edges.values()}
        orders |= {order for _, _, order, _ in space.conditions}
        renamed = _NAMES_IN_PROOF if "this step" in points else {}
        return [
            PointLayer(renamed.get(name, name), symbol, points[name])
            for name, symbol in SYMBOLS.items()
            if name in points
        ] + [
            PointLayer(f"C{raised(order)}", PointSymbol(4, 1.6, "", self._colour(order), 1 / 8))
            for order in sorted(orders)
            if order > space.smoothness
        ]

    def names(self, names: Mapping[int, str]) -> list[Label]:
        """Write some points' names on their symbols."""
        x, y = self.places.T.tolist()
        return [Label(x[point], y[point], name, size=12) for point, name in names.items()]

    def _colour(self, order: int) -> str:
        return _EXTRA_COLOURS[(order - self.space.smoothness - 1) % len(_EXTRA_COLOURS)]

    def extra_smoothness(self) -> list[Shape]:
        """Mark the edges, vertices and single conditions that are smoother than the rest."""
        space, size = self.space, max(self.radius, 3)
        marks = [(self._vertices[list(e)], n, 0.9 * size) for e, n in space.across_edges.items()]
        marks += [(self._vertices[v], n, 4.2 * size) for v, n in space.at_vertices.items()]
        for a, b, order, steps in space.conditions:
            from_lower = steps if a < b else space.degree - order - steps
            corners = self._corners(Condition(min(a, b), max(a, b), order, from_lower))
            marks.append((np.array([*corners, corners[0]]), order, 2))
        return [line(at, self._colour(n), width) for at, n, width in marks if n > space.smoothness]

    def diagonals(self) -> list[Shape]:
        """Draw the three lines of a Morgan-Scott mesh, which are lit when they meet in a point."""
        return self.guides(morgan_scott_guides(self.space.mesh))

    def guides(self, guides: GuideLines, length: float = 0) -> list[Shape]:
        """Draw lines that a vertex snaps to, each made longer by a length at both ends."""
        shapes = []
        for ends, is_met in zip(self._to_pixels(guides.ends), guides.is_met, strict=True):
            along = length * (ends[1] - ends[0]) / max(np.hypot(*(ends[1] - ends[0])), 1)
            colour, width = ("red", 1.5) if is_met else ("grey", 0.9)
            shapes.append(line([ends[0] - along, ends[1] + along], colour, width))
        return shapes

    def condition(self, condition: Condition) -> Shape:
        """Outline the points of a smoothness condition, in the colour of its order."""
        colour = ORDER_COLOURS[(condition.order - 1) % len(ORDER_COLOURS)]
        corners = self._corners(condition)
        return line([*corners, corners[0]], colour, 1.2 + 0.8 * condition.order**0.5, fill=colour)

    def _corners(self, condition: Condition) -> list[np.ndarray]:
        """Find the outermost points of a condition: two on its edge, and a tip on each side."""
        points = self.places[list(self.space._equations[condition])]
        a, b = self._vertices[[condition.a, condition.b]]
        aside = cross(b - a, points - a)
        on_edge = points[np.abs(aside) <= 0.05 * np.hypot(*(b - a))]
        ends = on_edge[np.argsort(dot(b - a, on_edge))]
        return [points[aside.argmin()], *ends[:1], points[aside.argmax()], *ends[-1:]]

    def paint(
        self, figure: FigureBase, layers: Sequence[PointLayer], names: Sequence[Label], side: int
    ) -> None:
        """Draw the space in a square with matplotlib, between its dimension and the legend."""
        widths = [text_width(layer.name, 11) + 26 if layer.name else 0 for layer in layers]
        starts = np.cumsum([(side - sum(widths)) / 2, *widths[:-1]])
        parts: list[Shape | Label] = [*self.extra_smoothness(), *self.diagonals()]
        parts += [
            Label(start + 5 + width / 2, side + 4, layer.name, size=11)
            for layer, start, width in zip(layers, starts, widths, strict=True)
        ]
        bound = self.space.lower_bound
        counts = f"Dimension {self.space.dimension}" + f", lower bound {bound}" * (
            bound is not None
        )
        parts += [Label(side / 2, 7, counts, size=14), *names]
        axes = paint_drawing(Drawing((side, side + LEGEND_HEIGHT), "", parts), figure)

        def polygons(corners: np.ndarray, stroke: str, fill: str, width: float, depth: int) -> None:
            style = {"edgecolors": rgb(stroke), "facecolors": rgb(fill), "zorder": depth}
            width *= 72 / PIXELS_PER_INCH
            axes.add_collection(PolyCollection(list(corners), linewidths=width, **style))

        polygons(self._faces, "grey", "tint", 0.9, -1)
        for (name, symbol, points), start in zip(layers, starts, strict=True):
            style, outline = (symbol.stroke, symbol.fill), symbol.outline()
            drawn = self.places[list(points), None] + self.radius * outline
            polygons(drawn, *style, min(1.3, self.radius / 3), len(parts) - len(names) - 1)
            if name:
                key = 4 * outline * min(1, 1.6 / symbol.size)
                polygons(np.add([key], (start + 8, side + 4)), *style, 1.3, 0)
