"""Sliders for the data of one vertex or edge of a spline."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...spline.derivatives import JET_NAMES
from ...spline.spline import Spline
from ...view.components.meshmap import MeshMap
from ...view.components.stock import Button, FloatText, HBox, IntSlider, VBox, set_visible
from ...view.components.text import Note
from ...view.drawing.labels import derivative_label
from ..shared import controls

_STEPS = 100
# By order: a datum of this size, over the edge's length to that power, moves the surface by 1.
_REACH = (1, 4, 40, 1000)


def with_datum(spline: Spline, item: tuple[int, ...], column: int, value: float) -> Spline:
    """The spline, in floats, with one datum of a vertex (i,) or an edge (i, j) replaced."""
    spline = spline.to_float()
    name = "vertex_data" if len(item) == 1 else "edge_data"
    table = getattr(spline, name).copy()
    table[item[0] if len(item) == 1 else spline.mesh.edge_index(item), column] = value
    return spline.with_data(**{name: table})


def _data(spline: Spline, item: tuple[int, ...]) -> list[tuple[str, int, float]]:
    """The label, order and value of each datum."""
    if len(item) == 1:
        pairs = zip(JET_NAMES, spline.vertex_data[item[0]], strict=False)
        return [(derivative_label(name), len(name), float(value)) for name, value in pairs]
    values = spline.edge_data[spline.mesh.edge_index(item)]
    return [
        (f"{derivative_label('n' * order)} at {position}", order, float(value))
        for (order, position), value in zip(spline.element.edge_dofs, values, strict=True)
    ]


def _digits(value: float, step: float) -> int:
    """Enough significant digits to show a step of the slider."""
    return int(np.clip(np.log10(max(abs(value), step) / step) + 2, 4, 15))


class _Datum(HBox):
    """A slider and a box for one number.

    The slider counts whole steps from a centre, because a slider in the browser rounds the value
    that it is given and sends that back, which would change data that were only looked at.
    """

    def __init__(self, edit: Callable[[float], None]) -> None:
        self.slider = IntSlider(min=-_STEPS, max=_STEPS, readout=False)
        self.box = FloatText(step=None)
        super().__init__([self.slider, self.box], _dom_classes=["ps12-datum"])
        self._edit, self._centre, self._step, self._quiet = edit, 0.0, 1.0, False
        self.slider.observe(self._slid, "value")
        self.box.observe(self._typed, "value")

    def aim(self, label: str, value: float, reach: float) -> None:
        rough = max(reach, 1e-6 * abs(value)) / _STEPS
        unit = 10 ** np.floor(np.log10(rough))
        self._step = next(unit * k for k in (1, 2, 5, 10) if unit * k >= rough * (1 - 1e-9))
        self._centre = value
        self.slider.description = label

    def show(self, value: float) -> None:
        self._quiet = True
        try:
            self.box.value = float(f"{value:.{_digits(value, self._step)}g}")
            self.slider.value = round(np.clip((value - self._centre) / self._step, -_STEPS, _STEPS))
        finally:
            self._quiet = False

    def _slid(self, change: Any) -> None:
        if not self._quiet:
            self._edit(self._centre + float(f"{change.new * self._step:.4g}"))

    def _typed(self, change: Any) -> None:
        if not self._quiet:
            self._edit(change.new)


class Editor(HBox):
    """A map to pick on, and a slider for each datum. ``edit`` gets a column and its new value."""

    def __init__(self, edit: Callable[[int, float], None], undo: Callable[[], None]) -> None:
        self.map, self._heading = MeshMap(), Note()
        self._sliders = [_Datum(partial(edit, column)) for column in range(len(JET_NAMES))]
        self._subject: tuple[object, ...] = ()
        reset = Button(description="Undo all edits")
        reset.on_click(lambda _: undo())
        hint = Note("Click the surface or the map to pick another.")
        top = controls.row(self._heading, hint, reset).add_class("ps12-editor-top")
        parts = [self.map, VBox([top, controls.grid(*self._sliders)])]
        super().__init__(parts, _dom_classes=["ps12-editor"])

    def show(self, spline: Spline, item: tuple[int, ...], size: Callable[[], float]) -> None:
        """Show an item's data. ``size`` gives the rise of the surface, which sizes the sliders."""
        mesh, data = spline.mesh, _data(spline, item)
        subject = (mesh, spline.element, item)
        if subject[:2] != self._subject[:2]:
            edges = mesh.edges.tolist() if spline.element.edge_dofs else []
            self.map.show(mesh, np.unique(mesh.triangles)[:, None].tolist() + edges)
        if subject != self._subject:
            near = mesh.points[mesh.edges[np.isin(mesh.edges, item).any(axis=1)]]
            length, rise = np.linalg.norm(near[:, 1] - near[:, 0], axis=1).mean(), size()
            for slider, (label, order, value) in zip(self._sliders, data, strict=False):
                slider.aim(label, value, rise * _REACH[order] / length**order)
            for column, slider in enumerate(self._sliders):
                set_visible(slider, column < len(data))
            name = f"Vertex {item[0]}" if len(item) == 1 else f"Edge {item[0]}–{item[1]}"
            self._heading.show(name, "heading")
        self._subject = subject
        for slider, (_, _, value) in zip(self._sliders, data, strict=False):
            slider.show(value)

    def recentre(self) -> None:
        """Make the next ``show`` centre the sliders on their data again."""
        self._subject = self._subject[:2]
