"""The base of explorers that show surfaces under a level slider."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ipywidgets import Widget
from traitlets import CFloat, Float, Int, TraitError, Tuple, validate

from ...geometry.triangulation import Triangulation
from ...view.components.closing import widgets_in
from ...view.components.stock import FloatRangeSlider, HBox, IntSlider, Play
from ...view.drawing.arrays import AZIMUTH
from ...view.drawing.panels import Panel, SceneLevels
from ...view.drawing.surfaces import SurfaceCache
from ...view.scene.scene import TALLEST, Hit, Readout, Scene
from ...view.still.figures import Paintable
from . import controls
from .explorer import Control, Explorer
from .traits import WholeNumber

# The most triangles drawn at a level above 0, over all panels; and the most drawn at all.
MAX_TRIANGLES = 200_000
MAX_MESH_TRIANGLES = 1_000_000
MAX_LEVEL = 7


class OldSurfaceExplorer(Explorer):
    """An explorer round a ``Scene``. A subclass defines ``_panels`` and calls ``_limit_level``.

    Attributes
    ----------
    level : int
        The number of subdivision steps. One above ``max_level`` is lowered to it.
    max_level : int
        The top of the slider, which is lower for a larger mesh.
    vertical_scale : float
        From 0.1 to 5.
    colour_range : (float, float)
        The part of the full range of values that the colours span, from 0 to 1.
    """

    level = WholeNumber(3, min=0)
    max_level = Int(MAX_LEVEL, read_only=True)
    vertical_scale = Float(1.0, min=0.1, max=5.0)
    colour_range = Tuple(CFloat(), CFloat(), default_value=(0.0, 1.0))
    _azimuth: float = AZIMUTH
    # The most pixels that the scene asks for, chosen so that the card fits a laptop's window.
    _scene_height = TALLEST

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._scene = Scene(
            recall=lambda: self._panels(self.level),
            azimuth=self._azimuth,
            describe=self._hovered,
            on_click=self._clicked,
            on_drag=self._dragged,
            tallest=self._scene_height,
        )

    def _panels(self, level: int) -> Sequence[Panel]:
        """The panels at any level up to ``max_level``, with the other traits as they are."""
        raise NotImplementedError

    def _describe(self, hit: Hit) -> Readout:
        """Rows of (name, value) to add to the position under the pointer."""
        return []

    def _pick(self, hit: Hit) -> None:
        """Answer a click on the surface."""

    def _drag(self, step: dict[str, Any]) -> None:
        """Answer the move of a handle in the scene."""

    def _drop_arrays(self) -> None:
        """A subclass that keeps other arrays than those in a ``SurfaceCache`` extends this."""
        for name, value in list(vars(self).items()):
            if isinstance(value, Scene):
                value.drop_arrays()
            elif isinstance(value, SurfaceCache):
                setattr(self, name, SurfaceCache())

    def _restore_arrays(self) -> None:
        self._scene.restore_arrays()

    def _send_levels_ahead(self) -> None:
        if self._scene.is_live:
            for level in range(self.max_level + 1):
                self._scene.send_ahead(*self._panels(level))

    def _draw(self, changed: set[str]) -> None:
        self._scene.show(*self._panels(self.level))

    def _hovered(self, hit: Hit) -> Readout:
        with self._guard():
            return self._describe(hit)
        return []

    def _clicked(self, hit: Hit) -> None:
        with self._guard():
            self._pick(hit)

    def _dragged(self, step: dict[str, Any]) -> None:
        with self._guard():
            self._drag(step)

    @validate("level")
    def _valid_level(self, proposal: Any) -> int:
        # While going back to a good state, max_level may still be that of the refused one.
        return proposal.value if self._restoring else min(proposal.value, self.max_level)

    @validate("colour_range")
    def _valid_colour_range(self, proposal: Any) -> tuple[float, float]:
        if not 0 <= proposal.value[0] <= proposal.value[1] <= 1:
            raise TraitError(f"colour_range must rise within 0 to 1, but is {proposal.value}")
        return proposal.value

    def _limit_level(self, mesh: Triangulation, panels: int = 1, top: int = MAX_LEVEL) -> None:
        """Lower the slider's top, and the level with it, to what a browser draws smoothly."""
        count = len(mesh.triangles) * panels
        if count > MAX_MESH_TRIANGLES:
            raise ValueError(
                f"An explorer draws at most {MAX_MESH_TRIANGLES:,} triangles, and this needs "
                f"{count:,}; export the surface to a file instead"
            )
        fitting = [level for level in range(top + 1) if count * 4**level <= MAX_TRIANGLES]
        self.set_trait("max_level", max(fitting, default=0))
        self.level = min(self.level, self.max_level)

    def _level_control(self) -> Widget:
        """The level slider with its play button."""
        slider = IntSlider(max=self.max_level, description="Level")
        play = Play(value=self.level, max=self.max_level, interval=900)
        # ipywidgets 7 has the trait under a private name.
        play.set_trait("repeat" if play.has_trait("repeat") else "_repeat", True)

        def limit(change: Any) -> None:
            slider.max = change.new
            play.max = change.new
            slider.value = self.level

        self.observe(limit, "max_level")
        # In the kernel and after the drawing, so that the button adds no wait to a drag.
        self._bind("level", slider).observe(lambda _: setattr(play, "value", slider.value), "value")
        play.observe(lambda _: setattr(slider, "value", play.value), "value")
        return HBox([play, slider]).add_class("ps12-level")

    def _option(self, name: str, control: Control, option: str = "") -> Control:
        """Bind a control to a trait, and to an option of the scene that then needs no kernel."""
        self._in_browser.add(name)
        self._scene.follow(option or name, self._bind(name, control))
        return control

    def _scale_control(self) -> Widget:
        control = controls.slider("Vertical scale", 0.1, 5, 0.05)
        return self._option("vertical_scale", control)

    def _colour_control(self) -> Widget:
        control = FloatRangeSlider(min=0, max=1, step=0.01, readout=False)
        control.description = "Colour range"
        return self._option("colour_range", control)

    def _compose(self, **parts: Any) -> None:
        for name in {"vertical_scale", "colour_range"} - self._in_browser:
            self._in_browser.add(name)
            self._scene.set_options(**{name: getattr(self, name)})
            self.observe(lambda change: self._scene.set_options(**{change.name: change.new}), name)
        super()._compose(**parts)

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        views = [w for w in widgets_in(self.children) if isinstance(w, Paintable)]
        others = [view for view in views if view is not self._scene]
        return [[self._scene], others] if others else [[self._scene]]

    def _scene_levels(self) -> SceneLevels:
        scene = self._scene
        return SceneLevels(self._panels, self.level, self.max_level, scene.options, scene.home)


SurfaceExplorer = OldSurfaceExplorer
