"""Maps of a mesh: one to pick a vertex or an edge on, and one to edit the mesh on."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from ipywidgets import Widget
from traitlets import Bytes, Dict, Int, Tuple, observe

from ...geometry.editing import can_flip
from ...geometry.triangulation import Triangulation
from ..drawing.panels import footprint
from .scripted import ScriptedWidget

# The side of the square that js/widgets/map.js draws in.
_SIDE = 160
# How many pixels a pointer may miss its aim by.
_AIM = 5


class MeshMap(ScriptedWidget):
    """A map to pick on, by pointer or keys. ``value`` is ``(vertex,)`` or ``(lower, higher)``."""

    _script = "widgets/map.js"
    _mesh = Dict().tag(sync=True)
    value = Tuple().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(
            _mesh={"points": [], "triangles": [], "choices": []}, _dom_classes=["ps12-map"]
        )

    def show(self, mesh: Triangulation, choices: Iterable[Sequence[int]]) -> None:
        """Draw a mesh, and offer these vertices ``[i]`` and edges ``[i, j]``."""
        ranges = footprint(mesh)
        centre, size = np.mean(ranges, axis=1), np.ptp(ranges, axis=1).max()
        points = _SIDE * (0.5 + (mesh.points - centre) * [1, -1] / size)
        self._mesh = {
            "points": points.round(2).tolist(),
            "triangles": mesh.triangles.tolist(),
            "choices": list(choices),
        }


class MapEdit(NamedTuple):
    """What the user asks of the mesh.

    Attributes
    ----------
    action : str
        "move", "add", "remove" or "flip". A map with more tools has more.
    item : tuple of int
        The vertex to move or remove, or the edge to flip.
    place : (2,) array
        Where to move to, or to add, in the mesh's own units.
    gesture : hashable
        The same for the steps of one drag, and None for an edit that stands alone.
    reach : float
        How far from ``place`` the user may have meant, in the mesh's own units.
    """

    action: str
    item: tuple[int, ...]
    place: np.ndarray
    gesture: Hashable
    reach: float = 0.0


class EditingMap(ScriptedWidget):
    """A map with tools. It calls ``on_edit``, and changes only when ``show`` is called."""

    _script = "widgets/mesh-editor.js"
    # The side of the square that is drawn in, and the share of it that a mesh fills at first.
    _side = Int(280).tag(sync=True)
    _filled = 0.76
    _points = Bytes().tag(sync=True)
    _triangles = Bytes().tag(sync=True)
    _edges = Bytes().tag(sync=True)
    _flippable = Bytes().tag(sync=True)
    # Counts the changes of the triangles, after which earlier vertex numbers mean nothing.
    _edition = Int(0).tag(sync=True)
    _drag = Dict().tag(sync=True, echo_update=False)

    def __init__(self, on_edit: Callable[[MapEdit], None]) -> None:
        super().__init__(_dom_classes=["ps12-map", "ps12-mesh-editor"])
        self._on_edit, self._ended_drag, self._is_dragging = on_edit, None, False
        self._mesh_points = np.empty((0, 2))
        self._centre, self._scale = np.zeros(2), np.zeros(2)
        self.on_msg(self._receive)

    def show(self, mesh: Triangulation, keep_frame: bool) -> None:
        """Draw a mesh. With ``keep_frame`` the view stays, until the mesh nears its rim."""
        ranges = np.array(footprint(mesh))
        reach = np.abs((ranges.T - self._centre) * self._scale).max() / (self._side / 2)
        if not (self._is_dragging or (keep_frame and 0 < reach < 0.93)):
            self._centre = ranges.mean(axis=1)
            self._scale = (
                np.array([1, -1]) * self._filled * self._side / np.ptp(ranges, axis=1).max()
            )
        self._mesh_points = mesh.points
        with self.hold_sync():
            self._points = self._to_map(mesh.points).astype("<f8").tobytes()
            if (triangles := mesh.triangles.astype("<i4").tobytes()) != self._triangles:
                self._triangles, self._edges = triangles, mesh.edges.astype("<i4").tobytes()
                self._edition += 1
            if not self._is_dragging:
                self._flippable = mesh.edges[can_flip(mesh)].astype("<i4").tobytes()

    def _to_map(self, points: np.ndarray) -> np.ndarray:
        return (self._side / 2 + (points - self._centre) * self._scale).round(2)

    @observe("_drag")
    def _dragged(self, change: Any) -> None:
        # A step can arrive after the message that ends its drag.
        if change.new["gesture"] != self._ended_drag:
            self._is_dragging = True
            try:
                self._pass_on(change.new)
            finally:
                self._is_dragging = False

    def _receive(self, _widget: Widget, content: dict[str, Any], _buffers: object) -> None:
        self._ended_drag = content.get("gesture", self._ended_drag)
        self._pass_on(content)

    def _pass_on(self, sent: dict[str, Any]) -> None:
        action, item, gesture = sent["action"], tuple(sent.get("item", ())), sent.get("gesture")
        if sent["edition"] != self._edition and action != "add":
            return
        aim: float = _AIM
        if action == "nudge":
            # Within half a step, so that a vertex which snaps to a line can leave it again.
            aim = min(_AIM, np.hypot(*sent["by"]) / 2)
            place = self._mesh_points[item[0]] + sent["by"] / self._scale
            action, gesture = "move", ("nudge", item)
        elif action == "split":
            action, place = "add", self._mesh_points[list(item)].mean(axis=0)
        else:
            offset = np.subtract(sent.get("place", (0, 0)), self._side / 2)
            place = self._centre + offset / self._scale
        self._on_edit(MapEdit(action, item, place, gesture, aim / self._scale[0]))
