"""The one surface scene: pythreejs meshes, one camera for all panels, and the frame of js/."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from ipywidgets import Widget, widget_serialization
from traitlets import Bool, Dict, Instance, List, Unicode, observe

from ..components.closing import close_all
from ..components.scripted import ScriptedWidget
from ..drawing.arrays import AZIMUTH, eye_at, scene_spec
from ..drawing.panels import OPTIONS, Panel, panel_grid
from ..drawing.ticks import to_step
from ..still.canvas import Canvas
from ..still.figures import notebook_picture
from ..still.panels import paint_panels
from . import three
from .geometries import Change, Geometries

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


class Hit(NamedTuple):
    """A point of a drawn surface: its panel, macro-triangle and place in that triangle."""

    panel: int
    triangle: int
    barycentric: np.ndarray


TALLEST = 460
Readout = Sequence[Sequence[tuple[str, str]]]


class Scene(ScriptedWidget):
    """Panels of surfaces that turn together.

    Parameters
    ----------
    recall : callable, optional
        Gives the panels last shown, after ``drop_arrays`` has let go of them.
    azimuth : float
        The direction in which the camera starts, in degrees from the x axis.
    describe : callable, optional
        From the ``Hit`` under the pointer to rows of (name, value), shown under its position.
    on_click : callable, optional
        Called with the ``Hit`` of a click that was not a drag.
    on_drag : callable, optional
        Called with what the stage reports of a dragged handle. Stale steps are dropped.
    tallest : int
        The most pixels that a row of panels asks for. It stretches to fill a taller card.
    **options
        Of ``drawing.OPTIONS``.
    """

    _script = "widgets/scene.js"
    _renderer = Instance(three.Renderer).tag(sync=True, **widget_serialization)
    _controls = Dict().tag(sync=True, **widget_serialization)
    _options = Dict().tag(sync=True)
    _spec = Dict().tag(sync=True)
    _hover = Dict(None, allow_none=True).tag(sync=True, echo_update=False)
    _dragged = Dict(None, allow_none=True).tag(sync=True, echo_update=False)
    _readout: List[Any] = List().tag(sync=True)
    _still = Unicode().tag(sync=True)
    # Whether a browser has drawn this scene with WebGL.
    is_live = Bool(False)

    def __init__(
        self,
        *,
        recall: Callable[[], Sequence[Panel]] = tuple,
        azimuth: float = AZIMUTH,
        describe: Callable[[Hit], Readout] = lambda _: [],
        on_click: Callable[[Hit], None] | None = None,
        on_drag: Callable[[dict[str, Any]], None] | None = None,
        tallest: int = TALLEST,
        **options: Any,
    ) -> None:
        self._geometries = Geometries()
        self._meshes: dict[str, three.Mesh] = {}
        self._describe, self._on_click, self._on_drag = describe, on_click, on_drag
        self._recall, self._tallest = recall, tallest
        self._has_webgl, self.home = True, eye_at(azimuth)
        self._panels: tuple[Panel, ...] | None = ()
        camera = three.PerspectiveCamera(position=self.home, up=(0, 0, 1), near=0.5, far=100)
        orbit = three.OrbitControls(controlling=camera, minDistance=1.5, maxDistance=30)
        scene = three.SceneGraph(background=None)
        renderer = three.Renderer(
            scene,
            camera,
            [orbit],
            antialias=True,
            alpha=True,
            clearOpacity=0,
            shadowMap=three.WebGLShadowMap(),
        )
        super().__init__(
            _renderer=renderer,
            _options={**OPTIONS, **options},
            _spec=scene_spec([], OPTIONS, self.home),
            _dom_classes=["ps12-scene"],
        )
        self.on_msg(self._receive)

    @property
    def panels(self) -> tuple[Panel, ...]:
        """What is shown."""
        return tuple(self._recall()) if self._panels is None else self._panels

    @property
    def options(self) -> dict[str, Any]:
        """How the surfaces are drawn now."""
        return self._options | {name: control.value for name, control in self._controls.items()}

    @property
    def eye(self) -> np.ndarray:
        """From the point looked at to the camera."""
        return np.subtract(self._renderer.camera.position, self._renderer.controls[0].target)

    def set_options(self, **options: Any) -> None:
        """Change options from the kernel."""
        self._options = self._options | options
        self._options_changed()

    def follow(self, option: str, control: Widget) -> None:
        """Let a control's value set an option inside the browser. Call it before any display."""
        self._controls = self._controls | {option: control}
        control.observe(lambda _: self._options_changed(), "value")

    def show(self, *panels: Panel) -> None:
        """Draw these panels. Only what the browser does not hold already is sent."""
        if self.comm is not None:
            self._send_panels(panels)
        self._panels = panels
        self._refresh_still()

    def open(self) -> None:
        """Send the scene to the browser, with the arrays that it shows."""
        if self._may_open and self.comm is None:
            self._send_panels(self.panels)
            super().open()

    def drop_arrays(self) -> None:
        """Free the arrays, here and in the browser, until ``restore_arrays`` or ``show``."""
        self._renderer.scene.children = ()
        close_all(self._meshes)
        self._meshes.clear()
        self._geometries.close()
        self._panels, self.is_live = None if self._panels != () else (), False

    def restore_arrays(self) -> None:
        """Undo ``drop_arrays``."""
        if self._panels is None:
            self.show(*self.panels)

    def _spec_of(self, panels: Sequence[Panel]) -> dict[str, Any]:
        return scene_spec(panels, self.options, self.home) | {"tallest": self._tallest}

    def _options_changed(self) -> None:
        """The colour bar's ticks follow the colour range."""
        if self.comm is not None and self._panels:
            self._spec = self._spec_of(self._panels)
        self._refresh_still()

    def _send_panels(self, panels: Sequence[Panel]) -> None:
        changes: list[Change] = []
        wanted: dict[str, three.BufferGeometry] = {}
        for number, (panel, twin) in enumerate(zip(panels, _twins(panels), strict=True)):
            wanted[f"surface {number}"] = wanted.get(f"surface {twin}") or (
                self._geometries.surface(number, panel, changes)
            )
            if panel.marks:
                wanted[f"marks {number}"] = self._geometries.marks(number, panel, changes)
        for name, geometry in wanted.items():
            if name not in self._meshes:
                self._meshes[name] = three.Mesh(geometry, three.ShaderMaterial(), name=name)
        settings: list[Change] = [(self, "_spec", self._spec_of(panels))]
        for name, mesh in self._meshes.items():
            settings.append((mesh, "geometry", wanted.get(name, mesh.geometry)))
            settings.append((mesh, "visible", name in wanted))
        settings.append((self._renderer.scene, "children", tuple(self._meshes.values())))
        changes += [(w, trait, value) for w, trait, value in settings if getattr(w, trait) != value]
        self._apply(changes)

    def send_ahead(self, *panels: Panel) -> None:
        """Give the browser the surfaces of panels that may be shown later."""
        changes: list[Change] = []
        for number in set(_twins(panels)):
            self._geometries.surface(number, panels[number], changes).open()
        self._apply(changes)

    def _apply(self, changes: list[Change]) -> None:
        # A frame drawn between two changes would be torn.
        with self._renderer.hold() if len(changes) > 1 else nullcontext():
            for widget, trait, value in changes:
                setattr(widget, trait, value)
        self._geometries.trim(mesh.geometry for mesh in self._meshes.values())

    @property
    def inches(self) -> tuple[float, float]:
        """The size that ``paint`` needs."""
        rows, columns = panel_grid(len(self.panels))
        return (6.6, 4.4) if columns == 1 else (4.5 * columns, 3.3 if rows == 1 else 2.7 * rows)

    def draw(self, canvas: Canvas) -> None:
        """Draw the present view."""
        paint_panels(canvas, self.panels, self.options, self.eye)

    def paint(self, figure: FigureBase) -> None:
        """Draw the present view with matplotlib."""
        from ..still.figure_canvas import FigureCanvas

        self.draw(FigureCanvas(figure))

    def close(self) -> None:
        if self._may_open:
            close_all(self)
            self.drop_arrays()
            self._panels = ()

    def _refresh_still(self) -> None:
        if not self._has_webgl and self.panels:
            self._still = b64encode(notebook_picture([[self]])).decode()

    def _hit(self, sent: dict[str, Any] | None) -> Hit | None:
        """None too if the browser still showed an earlier mesh."""
        if not sent or sent["panel"] >= len(self.panels):
            return None
        if sent["triangle"] >= len(self.panels[sent["panel"]].surface.heights):
            return None
        return Hit(sent["panel"], sent["triangle"], np.array(sent["barycentric"], float))

    @observe("_hover")
    def _hovered(self, change: Any) -> None:
        hit = self._hit(change.new)
        self._readout = [self._position(hit, change.new), *self._describe(hit)] if hit else []

    def _position(self, hit: Hit, sent: dict[str, Any]) -> list[tuple[str, str]]:
        """The place of a hit, with the true height if the surface knows it."""
        panel = self.panels[hit.panel]
        mesh, (*names, label) = panel.surface.mesh, panel.labels
        x, y = hit.barycentric @ mesh.points[mesh.triangles[hit.triangle]]
        try:
            height = panel.surface.height_at(hit.triangle, hit.barycentric)
        except ValueError:
            height, label = sent["point"][2], f"{label} of the flat facet"
        steps = np.ptp(panel.ranges, axis=1) / 10_000
        return list(zip([*names, label], map(to_step, (x, y, height), steps), strict=True))

    @observe("_dragged")
    def _handle_dragged(self, change: Any) -> None:
        if self._on_drag and change.new is not None:
            self._on_drag(change.new)

    def _receive(self, _widget: Widget, content: dict[str, Any], _buffers: object) -> None:
        if content.get("event") == "no-webgl":
            self._has_webgl = False
            self._refresh_still()
        elif content.get("event") == "shown":
            self.is_live = True
        elif self._on_click and (hit := self._hit(content.get("hit"))):
            self._on_click(hit)


def _twins(panels: Sequence[Panel]) -> list[int]:
    """For each panel, the first that draws the same surface."""
    return [next(k for k, b in enumerate(panels) if _same_surface(a, b)) for a in panels]


def _same_surface(a: Panel, b: Panel) -> bool:
    return a is b or (
        a.surface is b.surface
        and np.array_equal(a.ranges, b.ranges)
        and a.colour_span == b.colour_span
    )
