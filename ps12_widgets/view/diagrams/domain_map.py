"""The mesh editor with a spline space's domain points on it, and tools that choose them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import FigureBase
from traitlets import Bool, Bytes, Dict, Float, Int, List, observe

from ...geometry.snapping import GuideLines
from ...theory.spaces.space import BezierSpace
from ..components.meshmap import EditingMap, MapEdit
from ..drawing.labels import raised
from ..scripts import asset
from ..still.canvas import PIXELS_PER_INCH
from .domain import LEGEND_HEIGHT, DomainDiagram
from .drawing import Label, Shape, line


class DomainMap(EditingMap):
    """An ``EditingMap`` with more tools, and so with more actions for ``on_edit``.

    They are "point" and "release" for a domain point, "ring" and "disc" for (vertex, radius),
    "raise" and "lower" for the smoothness of a vertex or an edge, and "complete". For the domain
    point under the pointer, ``explain`` gives a sentence and the other points to light up.
    """

    _script = "widgets/domain-map.js"
    _css = asset("styles/dimension.css")
    _side = Int(470).tag(sync=True)
    _filled = 0.91
    _places = Bytes().tag(sync=True)
    # For each B-coefficient of each triangle: its domain point, and its steps from the corners.
    _steps = Bytes().tag(sync=True)
    _radius = Float().tag(sync=True)
    _layers: List[dict[str, Any]] = List().tag(sync=True)
    # Lists of shapes, by the name of their layer in the script.
    _shapes = Dict().tag(sync=True)
    _names: List[dict[str, Any]] = List().tag(sync=True)
    _in_proof = Bool(False).tag(sync=True)
    _hovered = Int(-1).tag(sync=True, echo_update=False)
    _explanation: Dict[str, Any] = Dict({"point": -1}).tag(sync=True)

    def __init__(
        self, on_edit: Callable[[MapEdit], None], explain: Callable[[int], tuple[str, list[int]]]
    ) -> None:
        super().__init__(on_edit)
        self._explain = explain
        self.add_class("ps12-domain-map")

    def show_space(self, space: BezierSpace, guides: GuideLines | None = None) -> None:
        """Draw a space's mesh. ``guides`` are those of the edit that made it, if one did."""
        net = space._net
        steps = np.tile(space.degree - np.array(net.indices), (len(net.numbers), 1))
        table = np.column_stack([net.numbers.ravel(), steps]).astype("<i4").tobytes()
        with self.hold_sync():
            self.show(space.mesh, keep_frame=guides is not None)
            self._diagram = diagram = DomainDiagram(space, self._to_map)
            self._edition += table != self._steps
            self._steps, self._radius = table, diagram.radius
            self._places = diagram.places.astype("<f8").tobytes()
            self._shapes = {
                "extras": _plain(diagram.extra_smoothness()),
                "diagonals": _plain(diagram.diagonals()),
                "guides": _plain(diagram.guides(guides or GuideLines(), 2 * self._side)),
            }

    def show_points(self, points: Mapping[str, Sequence[int]], names: Mapping[int, str]) -> None:
        """Draw the domain points, given as name in ``domain.SYMBOLS`` -> points, and name some."""
        self._point_layers = self._diagram.layers(points)
        with self.hold_sync():
            self._names, self._in_proof = _plain(self._diagram.names(names)), "this step" in points
            self._layers = [
                {"name": name, "points": list(numbers), **symbol._asdict()}
                for name, symbol, numbers in self._point_layers
            ]
            self._explain_hovered()

    @observe("_hovered")
    def _explain_hovered(self, _change: object = None) -> None:
        diagram, point = self._diagram, self._hovered
        if not 0 <= point < len(diagram.places):
            return
        text, lit = self._explain(point)
        conditions = [c for c, row in diagram.space._equations.items() if point in row]
        conditions.sort(key=lambda condition: -condition.order)
        shapes = [diagram.condition(condition) for condition in conditions]
        counts = Counter((c.order, s.stroke) for c, s in zip(conditions, shapes, strict=True))
        shapes += [line(place, "glow", 3.8 * diagram.radius) for place in diagram.places[lit]]
        self._explanation = {
            "point": point,
            "text": text,
            "shapes": _plain(shapes),
            "keys": [[colour, f"{n} × C{raised(k)}"] for (k, colour), n in sorted(counts.items())],
        }

    @property
    def inches(self) -> tuple[float, float]:
        """The size that ``paint`` needs."""
        return self._side / PIXELS_PER_INCH, (self._side + LEGEND_HEIGHT) / PIXELS_PER_INCH

    def paint(self, figure: FigureBase) -> None:
        """Draw the same with matplotlib."""
        names = [Label(**name) for name in self._names]
        self._diagram.paint(figure, self._point_layers, names, self._side)


def _plain(shapes: Iterable[Shape | Label]) -> list[dict[str, Any]]:
    return [shape._asdict() for shape in shapes]
