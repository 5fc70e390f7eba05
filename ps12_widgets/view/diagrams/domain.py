"""A spline space's domain points on the mesh editor, with their symbols and smoothness."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import FigureBase
from traitlets import Bytes, Dict, Float, Int, List, observe

from ...geometry.plane import cross, dot
from ...geometry.topology import HEAD, TAIL
from ...theory.spaces.net import Condition
from ...theory.spaces.space import BezierSpace
from ..components.meshmap import EditingMap, MapEdit
from ..drawing.labels import raised
from ..scripts import asset
from ..still.canvas import PIXELS_PER_INCH, text_width
from .diagram import paint_drawing
from .drawing import Drawing, Label, Shape, line


class Symbol(NamedTuple):
    """A regular polygon, whose size is relative to the other symbols'. 20 corners make a circle."""

    corners: int
    size: float
    stroke: str
    fill: str
    turn: float = 0

    @property
    def outline(self) -> np.ndarray:
        """The corners (n, 2) round the origin, with y running down."""
        angles = 2 * np.pi * (np.arange(self.corners) / self.corners + self.turn)
        return (self.size * np.column_stack([np.sin(angles), -np.cos(angles)])).round(3)


# From back to front. Those from "order 0" on are for the proof, and follow the paper's figure.
SYMBOLS = {
    "halo": Symbol(20, 1.8, "", "rule"),
    "free": Symbol(20, 0.75, "muted", "paper"),
    "determined": Symbol(20, 0.85, "blue", "sky"),
    "chosen": Symbol(20, 1.1, "ink", "ink"),
    "order 0": Symbol(4, 1.15, "ink", "paper", 1 / 8),
    "order 1": Symbol(4, 1.15, "ink", "ink", 1 / 8),
    "order 2": Symbol(3, 1.25, "blue", "blue"),
    "smoothness": Symbol(4, 1.25, "green", "green"),
    "expressed": Symbol(6, 1.0, "orange", "paper"),
    "solved": Symbol(6, 1.0, "orange", "orange"),
    "unknown": Symbol(6, 1.2, "purple", "purple"),
    "picked": Symbol(20, 1.9, "red", ""),
}
_ORDER_COLOURS = ("blue", "orange", "green", "purple")
_LEGEND_HEIGHT = 24


class DomainMap(EditingMap):
    """An ``EditingMap`` with more tools, which add to the actions that ``on_edit`` gets.

    They are "point" and "release" for a domain point, "ring" and "disc" for (vertex, radius),
    "smoothness" and "lower" for a vertex or an edge, and "complete". ``explain`` gives the words
    for the domain point under the pointer.
    """

    _script = "widgets/domain-map.js"
    _css = asset("styles/dimension.css")
    _side = Int(470).tag(sync=True)
    _filled = 0.9
    _places = Bytes().tag(sync=True)
    # For each B-coefficient of each triangle: its domain point, and its steps from the corners.
    _steps = Bytes().tag(sync=True)
    _radius = Float().tag(sync=True)
    _layers: List[dict[str, Any]] = List().tag(sync=True)
    _extras: List[dict[str, Any]] = List().tag(sync=True)
    _hovered = Int(-1).tag(sync=True, echo_update=False)
    _conditions = Dict({"point": -1}).tag(sync=True)

    def __init__(self, on_edit: Callable[[MapEdit], None], explain: Callable[[int], str]) -> None:
        super().__init__(on_edit)
        self._explain = explain
        self.add_class("ps12-domain-map")

    def show_space(
        self, space: BezierSpace, keep_frame: bool, guides: Iterable[tuple[np.ndarray, bool]] = ()
    ) -> None:
        """Draw the mesh and its extra smoothness. A guide is a line, and whether it is lit."""
        net, self._space = space._net, space
        steps = np.tile(space.degree - np.array(net.indices), (len(net.numbers), 1))
        table = np.column_stack([net.numbers.ravel(), steps]).astype("<i4").tobytes()
        with self.hold_sync():
            self.show(space.mesh, keep_frame)
            self._edition += table != self._steps
            self._steps, self._centres = table, self._to_map(space.domain_points)
            self._places = self._centres.astype("<f8").tobytes()
            corners = self._to_map(space.mesh.points)[space.mesh.triangles]
            sides = np.linalg.norm(corners[:, HEAD] - corners[:, TAIL], axis=2)
            self._radius = float(np.clip(0.33 * np.median(sides.min(axis=1)) / space.degree, 1, 6))
            lines = [self._guide(self._to_map(ends), is_lit) for ends, is_lit in guides]
            self._extras = [part._asdict() for part in (*lines, *self._extra_smoothness())]

    def show_points(self, layers: Mapping[str, tuple[str, Iterable[int]]]) -> None:
        """Draw the domain points, given as kind of symbol -> (name in the legend, points)."""
        with self.hold_sync():
            self._layers = [
                {
                    "name": layers[kind][0],
                    "points": list(layers[kind][1]),
                    "outline": symbol.outline.tolist(),
                    "stroke": symbol.stroke,
                    "fill": symbol.fill,
                }
                for kind, symbol in SYMBOLS.items()
                if kind in layers
            ]
            self._show_conditions()

    def _guide(self, ends: np.ndarray, is_lit: bool) -> Shape:
        along = 2 * self._side * (ends[1] - ends[0]) / max(np.linalg.norm(ends[1] - ends[0]), 1e-9)
        style = ("red", 1.6) if is_lit else ("grey", 0.7)
        return line([ends[0] - along, ends[0] + along], *style)

    def _extra_smoothness(self) -> list[Shape | Label]:
        """Shade the disc in which a vertex is smoother, and thicken an edge that is."""
        space, mesh = self._space, self._space.mesh
        places, shapes, labels = self._to_map(mesh.points), [], []
        for vertex, order in space.at_vertices.items():
            star = places[mesh.triangles[(mesh.triangles == vertex).any(axis=1)]] - places[vertex]
            disc = places[vertex] + min(1, (order + 0.4) / space.degree) * star
            shapes += [line(sector, "", fill="purple") for sector in disc]
            labels.append((places[vertex] + (15, 14), order))
        for edge, order in space.across_edges.items():
            shapes.append(line(places[list(edge)], "purple", 3.4 * self._radius))
            labels.append((np.add(places[list(edge)].mean(axis=0), (15, 0)), order))
        for a, b, order, steps in space.conditions:
            steps = steps if a < b else space.degree - order - steps
            shapes.append(self._outline(Condition(min(a, b), max(a, b), order, steps), "purple"))
        return [*shapes, *(Label(*at.tolist(), f"C{raised(order)}") for at, order in labels)]

    def _outline(self, condition: Condition, colour: str) -> Shape:
        """Join the corners of a condition's points: two on its edge, and a tip on each side."""
        points = self._centres[list(self._space._equations[condition])]
        a, b = self._to_map(self._space.mesh.points[[condition.a, condition.b]])
        aside = cross(b - a, points - a) / np.linalg.norm(b - a)
        on_edge = points[np.abs(aside) < 0.05]
        ends = on_edge[np.argsort(dot(b - a, on_edge))]
        corners = [points[aside.argmin()], *ends[:1], points[aside.argmax()], *ends[-1:]]
        return line(corners, colour, 1.5, fill=colour)

    @observe("_hovered")
    def _show_conditions(self, _change: object = None) -> None:
        if 0 <= (point := self._hovered) < len(self._centres):
            held = [condition for condition, row in self._space._equations.items() if point in row]
            held.sort(key=lambda condition: -condition.order)
            parts = [self._outline(c, _ORDER_COLOURS[(c.order - 1) % 4])._asdict() for c in held]
            self._conditions = {"point": point, "parts": parts, "text": self._explain(point)}

    @property
    def inches(self) -> tuple[float, float]:
        """The size that ``paint`` needs."""
        return self._side / PIXELS_PER_INCH, (self._side + _LEGEND_HEIGHT) / PIXELS_PER_INCH

    def paint(self, figure: FigureBase) -> None:
        """Draw the same with matplotlib, less the guide lines."""
        mesh, named = self._space.mesh, [layer for layer in self._layers if layer["name"]]
        faces = self._to_map(mesh.points)[mesh.triangles]
        parts = [_polygons(faces, "", 0, "tint"), *self._extra_smoothness()]
        parts.append(_polygons(faces, "grey", 0.8, ""))
        width = min(1.3, self._radius / 3)
        for layer in self._layers:
            outlines = self._centres[layer["points"], None] + self._radius * np.array(
                layer["outline"]
            )
            parts += [_polygons(outlines, layer["stroke"], width, layer["fill"])] * bool(
                len(outlines)
            )
        widths = [text_width(layer["name"], 11) + 24 for layer in named]
        x, y = (self._side - sum(widths)) / 2, self._side + 4
        for layer, room in zip(named, widths, strict=True):
            icon = np.add([layer["outline"]], (x / 4 + 2, y / 4)) * 4
            parts.append(_polygons(icon, layer["stroke"], 1.3, layer["fill"]))
            parts.append(Label(x + 6 + room / 2, y, layer["name"], size=11))
            x += room
        paint_drawing(Drawing((self._side, self._side + _LEGEND_HEIGHT), "", parts), figure)


def _polygons(corners: Sequence[Any] | np.ndarray, stroke: str, width: float, fill: str) -> Shape:
    """Make one shape of many polygons (n, k, 2). matplotlib lifts its pen at a NaN."""
    corners = np.asarray(corners)
    closed = np.concatenate([corners, corners[:, :2], corners[:, :1] * np.nan], axis=1)
    return Shape(closed.reshape(-1, 2)[:-1].tolist(), stroke, width, fill)
