"""The base of explorers that show surfaces under a level slider."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ipywidgets import Widget
from traitlets import CFloat, Float, Int, TraitError, Tuple, validate

from ...geometry.triangulation import Triangulation
from ...spline.smooth_level import finest_level, smooth_level
from ...spline.spline import Spline
from ...view.components.closing import widgets_in
from ...view.components.stock import FloatRangeSlider, HBox, IntSlider, Play
from ...view.drawing.arrays import AZIMUTH
from ...view.drawing.panels import Panel, SampledSurface, SceneLevels
from ...view.drawing.surfaces import SurfaceCache
from ...view.scene.scene import TALLEST, Hit, Readout, Scene
from ...view.still.figures import Paintable
from . import controls
from .base import Control, Explorer
from .state import State
from .traits import WholeNumber

# The most triangles drawn at a level above 0, over all panels; and the most drawn at all.
MAX_TRIANGLES = 200_000
MAX_MESH_TRIANGLES = 1_000_000
MAX_LEVEL = 7


def limit_level(
    state: State,
    mesh: Triangulation,
    panels: int = 1,
    top: int = MAX_LEVEL,
    usual: int | Spline | None = None,
) -> State:
    """Lower ``max_level``, and the level with it, to what a browser draws without stutter.

    Until the user has given a level it is ``usual``, or one at which that spline looks smooth.
    """
    count = len(mesh.triangles) * panels
    if count > MAX_MESH_TRIANGLES:
        raise ValueError(
            f"An explorer draws at most {MAX_MESH_TRIANGLES:,} triangles, and this needs "
            f"{count:,}; export the surface to a file instead"
        )
    highest, level = min(top, finest_level(count, MAX_TRIANGLES)), state.level
    if usual is not None and "level" not in state.by_user:
        level = smooth_level(usual, highest) if isinstance(usual, Spline) else usual
    return state.but(max_level=highest, level=min(level, highest))


class SurfaceExplorer(Explorer):
    """An explorer round a ``Scene``. It has ``_panels``, and its ``_next`` calls ``limit_level``.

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
            describe=lambda hit: self._guard()(self._describe)(hit) or [],
            on_click=self._guard()(self._pick),
            on_drag=self._guard()(self._drag),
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
        for name in {"vertical_scale", "colour_range"} & changed - self._undrawn:
            self._scene.set_options(**{name: self._state[name]})
        self._scene.show(*self._panels(self.level))

    @validate("colour_range")
    def _valid_colour_range(self, proposal: Any) -> tuple[float, float]:
        if not 0 <= proposal.value[0] <= proposal.value[1] <= 1:
            raise TraitError(f"colour_range must rise within 0 to 1, but is {proposal.value}")
        return proposal.value

    def _level_control(self) -> Widget:
        """The level slider with its play button."""
        slider = IntSlider(description="Level")
        play = Play(interval=900)
        # ipywidgets 7 has the trait under a private name.
        play.set_trait("repeat" if play.has_trait("repeat") else "_repeat", True)

        def limit() -> None:
            if slider.max != self.max_level:
                slider.max = play.max = self.max_level

        self._follow(limit)
        return HBox([self._bind("level", part) for part in (play, slider)]).add_class("ps12-level")

    def _option(self, name: str, control: Control, option: str = "") -> Control:
        """Bind a control to a trait, and to an option of the scene that then needs no kernel."""
        self._undrawn.add(name)
        self._scene.follow(option or name, self._bind(name, control))
        return control

    def _scale_control(self) -> Widget:
        return self._option("vertical_scale", controls.slider("Vertical scale", 0.1, 5, 0.05))

    def _colour_control(self) -> Widget:
        control = FloatRangeSlider(
            min=0, max=1, step=0.01, readout=False, description="Colour range"
        )
        return self._option("colour_range", control)

    def _fingerprinted(self) -> Sequence[Spline | SampledSurface]:
        return super()._fingerprinted() or [panel.surface for panel in self._scene.panels]

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        views = [w for w in widgets_in(self.children) if isinstance(w, Paintable)]
        others = [view for view in views if view is not self._scene]
        return [[self._scene], others] if others else [[self._scene]]

    def _scene_levels(self) -> SceneLevels:
        scene = self._scene
        return SceneLevels(self._panels, self.level, self.max_level, scene.options, scene.home)
