"""The pages that edit a RefinementExplorer's formula, mesh and data."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from ipywidgets import Widget

from ... import meshes
from ...geometry.triangulation import Triangulation
from ...spline.derivatives import JET_NAMES
from ...spline.spline import Spline
from ...view.components.meshmap import EditingMap, MapEdit, MeshMap
from ...view.components.sliders import STEPS, Row, Sliders, round_step
from ...view.components.stock import HBox, VBox, set_visible
from ...view.components.text import Note
from ...view.drawing.labels import derivative_label
from ...view.drawing.panels import span
from ..shared import controls
from .design import Design

_STOCK_MESHES: dict[str, Callable[[], Triangulation]] = {
    "Triangle": meshes.triangle,
    "Two triangles": meshes.two_triangles,
    "Hexagon": meshes.hexagon,
    "Square, 2 × 2": partial(meshes.square, 2),
    "Square, 4 × 4": partial(meshes.square, 4),
    "Disc": partial(meshes.disc, 2),
    "L-shape": partial(meshes.l_shape, 2),
}
_SYNTAX = (
    "Write 2x^2 − |y|^5 or a exp(−k(x² + y²)), with pi, sin, cos, tan, atan, tanh, log and sqrt."
)
MAX_EDITED_TRIANGLES = 20_000
_LETTER_STEP = 0.05
# By order: a datum of this size, over the edge's length to that power, moves the surface by 1.
_REACH = (1, 4, 40, 1000)


class FormulaPage(VBox):
    """The formula's box, and a slider for each free letter."""

    def __init__(self, field: Widget, set_letter: Callable[[str, float], None]) -> None:
        self.sliders = Sliders(lambda row, value: set_letter(list(self._steps)[row], value))
        self._steps: dict[str, float] = {}
        hint = Note("Type a formula and press Enter. Each letter but x, y and e gets a slider.")
        super().__init__([field, self.sliders, hint, Note(_SYNTAX)], _dom_classes=["ps12-page"])

    def show(self, design: Design, keep_ranges: bool) -> None:
        """Follow the letters' values. A range that is kept still changes to take in its value."""
        earlier, self._steps, rows = self._steps if keep_ranges else {}, {}, []
        for letter, value in design.parameters.items():
            step = earlier.get(letter, _LETTER_STEP)
            if value and not 0.999 <= abs(value) / step <= STEPS + 0.001:
                step = round_step(2 * abs(value))
            self._steps[letter] = step
            rows.append(Row(letter, value, 0.0, step))
        self.sliders.show(design.formula, rows)


class MeshPage(VBox):
    """The map that edits the mesh, and a menu of meshes to start from."""

    def __init__(
        self, edit: Callable[[MapEdit], None], start: Callable[[Triangulation], None]
    ) -> None:
        self.map, self._start = EditingMap(edit), start
        names = {"": "Choose a mesh…"} | {name: name for name in _STOCK_MESHES}
        self.menu = controls.menu("Start from", names)
        self.menu.observe(self._chosen, "value")
        self._refusal = Note()
        super().__init__([self.map, self._refusal, self.menu], _dom_classes=["ps12-page"])

    def show(self, mesh: Triangulation, keep_frame: bool) -> None:
        """Draw the mesh on the map, or say that it is too large for that."""
        fits = len(mesh.triangles) <= MAX_EDITED_TRIANGLES
        set_visible(self.map, fits)
        set_visible(self._refusal, not fits)
        if fits:
            self.map.show(mesh, keep_frame)
        else:
            self._refusal.show(
                f"The map edits at most {MAX_EDITED_TRIANGLES:,} triangles, and this mesh has "
                f"{len(mesh.triangles):,}."
            )

    def _chosen(self, change: Any) -> None:
        if change.new:
            self._start(_STOCK_MESHES[change.new]())
            self.menu.value = ""


class DataPage(VBox):
    """A map to pick a vertex or an edge on, and a slider for each of its data."""

    def __init__(
        self, bind: Callable[[MeshMap], MeshMap], set_datum: Callable[[int, float], None]
    ) -> None:
        self.map, self.sliders = bind(MeshMap()), Sliders(set_datum)
        self._heading, self._hint = Note(), Note()
        self._mapped: tuple[object, ...] = ()
        self._item: tuple[int, ...] = ()
        self._ranges: list[tuple[float, float]] = []
        top = HBox([self.map, controls.section("", self._heading, self._hint)])
        parts = [top.add_class("ps12-data-top"), self.sliders]
        super().__init__(parts, _dom_classes=["ps12-page"])

    def show(self, design: Design, item: tuple[int, ...], keep_ranges: bool) -> None:
        """Show an item's data. A range that is kept still changes to take in its value."""
        spline, mesh, data = design.spline, design.spline.mesh, _data(design.spline, item)
        if (mesh, spline.element) != self._mapped:
            edges = mesh.edges.tolist() if spline.element.edge_dofs else []
            self.map.show(mesh, mesh._used[:, None].tolist() + edges)
        ranges = zip(data, self._ranges, strict=False)
        is_in_reach = all(
            abs(d[2] - centre) <= 1.001 * STEPS * step for d, (centre, step) in ranges
        )
        is_same = (mesh, spline.element, item) == (*self._mapped, self._item)
        if not (keep_ranges and is_in_reach and is_same):
            near = mesh.points[mesh.edges[np.isin(mesh.edges, item).any(axis=1)]]
            length = np.linalg.norm(near[:, 1] - near[:, 0], axis=1).mean()
            height = np.ptp(span(spline.to_float().refine(1).values, noise=design.noise[0]))
            self._ranges = [
                (value, round_step(max(height * _REACH[order] / length**order, 1e-6 * abs(value))))
                for _, order, value in data
            ]
        self._mapped, self._item = (mesh, spline.element), item
        name = f"Vertex {item[0]}" if len(item) == 1 else f"Edge {item[0]}–{item[1]}"
        self._heading.show(name, "heading")
        warning = " An edit here sets the formula aside." if design.formula else ""
        self._hint.show(f"Click the surface or the map to pick another.{warning}")
        pairs = zip(data, self._ranges, strict=True)
        self.sliders.show(name, [Row(label, value, *ends) for (label, _, value), ends in pairs])


def _data(spline: Spline, item: tuple[int, ...]) -> list[tuple[str, int, float]]:
    """List the label, order and value of each datum."""
    if len(item) == 1:
        pairs = zip(JET_NAMES, spline.vertex_data[item[0]], strict=False)
        return [(derivative_label(name), len(name), float(value)) for name, value in pairs]
    values = spline.edge_data[spline.mesh.edge_index(item)]
    return [
        (f"{derivative_label('n' * order)} at {position}", order, float(value))
        for (order, position), value in zip(spline.element.edge_dofs, values, strict=True)
    ]
