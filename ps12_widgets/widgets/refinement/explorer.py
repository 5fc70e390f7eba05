"""Watch a spline refine, and shape it by a formula, its mesh or its data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from ipywidgets import Widget
from traitlets import Bool, Enum

from ...geometry.lattice import vertex_count
from ...geometry.triangulation import Triangulation
from ...spline.measures import limit_gap, rounding_noise
from ...spline.spline import Spline
from ...view.components.text import Table
from ...view.drawing.edges import on_surface
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, Range, SampledSurface, lines, points, span
from ...view.drawing.surfaces import QUANTITIES, SYMBOLS, SurfaceCache, jet_readout, quantity_span
from ...view.scene.scene import Hit, Readout
from ..shared import controls
from .shaping import Shaping

if TYPE_CHECKING:
    import sympy

_SHADINGS = {"flat": "Flat", "phong": "Phong", "both": "Side by side"}
_COLOURS = {"height": "Same as height", **QUANTITIES, "none": "Plain"}
_OVERLAYS = {
    "show_mesh": ("Mesh", "The edges of the mesh"),
    "show_split": ("Split", "The edges of the polynomial pieces"),
    "show_wireframe": ("Wireframe", "The small triangles of this level"),
    "show_new_points": ("New points", "The points that this level adds"),
}
# The share of a formula's range of heights that is added at each end of the axis.
_HEADROOM = 0.35
# The least share of the axis that a formula's surface is left to fill once the sliders rest.
_FLATTEST = 0.1


class RefinementExplorer(Shaping):
    """Watch subdivision refine a spline level by level, and change its formula, mesh or data.

    A cell that ends in a spline shows this explorer.

    Parameters
    ----------
    spline : Spline, str, sympy expression or Triangulation, optional
        What to start from: a spline, a ``formula`` or a ``mesh``. The default is a bump on the
        paper's hexagon: the spline whose only nonzero datum is the value 1 at the centre.
    **traits
        First values for the attributes. Each but ``max_level`` and ``error`` can also be set,
        observed or linked.

    Attributes
    ----------
    spline : Spline
        The spline as it is now. An edit makes a new one, which holds floats.
    formula : str
        The function of x and y that the data come from, or empty. Editing a datum or setting
        ``spline`` empties it.
    parameters : dict
        The value of each free letter of the formula. Assign a new dict to change some of them.
    mesh : Triangulation
        The spline's mesh. A new mesh takes its data from the formula. Without a formula the spline
        goes through the mesh's ``values``. With neither, it is a bump at the middle vertex.
    level, max_level : int
        The number of subdivision steps, and the most that this mesh allows.
    shading : {"phong", "flat", "both"}
        Whether the surface is lit as if it were smooth, shows its flat facets, or is drawn twice.
    height : str
        What is plotted: "value", a derivative such as "xxy", or the curvature "gaussian" or "mean".
    colour : str
        What the colours show: any of the same, "height" for whatever is plotted, or "none".
    show_mesh, show_split, show_wireframe, show_new_points : bool
        Whether to draw the mesh's edges, the edges of the polynomial pieces, the small triangles
        of this level, and the points that this level adds.
    vertical_scale : float
        How much heights are stretched, from 0.1 to 5. At 1 the height axis fills the box,
        whatever its units.
    colour_range : (float, float)
        The part of the values' range that the colours span, from 0 to 1.
    selected : tuple
        The vertex ``(i,)`` or edge ``(i, j)`` whose data have sliders, or ``()``.
    error : str
        Why the last change was refused, or empty.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.RefinementExplorer("a x^2 + y", mesh=ps.meshes.square(2))
    >>> explorer.parameters = {"a": 3}
    >>> print(explorer.spline(0.5, 0.25).round(9))
    1.0
    """

    shading = Enum(list(_SHADINGS), "phong")
    height = Enum(list(QUANTITIES), "value")
    colour = Enum(list(_COLOURS), "height")
    show_mesh = Bool(False)
    show_split = Bool(False)
    show_wireframe = Bool(False)
    show_new_points = Bool(False)
    _scene_height = 500

    def __init__(
        self, spline: Spline | str | sympy.Expr | Triangulation | None = None, **traits: Any
    ) -> None:
        super().__init__(spline, **traits)
        self._surfaces, self._table = SurfaceCache(), Table()
        self._was_stepped = False
        self._gaps: list[float] = []
        self._noise: tuple[float, ...] = ()
        self._heights: Range = (0, 1)
        self._scene.observe(lambda _: self._when_settled(self._come_to_rest), "is_live")
        shading = self._bind("shading", controls.buttons("Shading", _SHADINGS))
        self.add_class("ps12-refinement")
        self._compose(
            toolbar=[self._level_control(), shading],
            main=[self._scene],
            side=[self._make_tabs(self._view_page())],
        )

    def _view_page(self) -> Widget:
        view = controls.section(
            "",
            self._bind("height", controls.menu("Height", QUANTITIES)),
            self._bind("colour", controls.menu("Colour", _COLOURS)),
            self._scale_control(),
            self._colour_control(),
            controls.row(*(self._option(k, controls.toggle(*v)) for k, v in _OVERLAYS.items())),
        )
        return controls.section("", view, self._table).add_class("ps12-spaced")

    def _surface(self, level: int) -> SampledSurface:
        return self._surfaces.get(self.spline, level, self.height, self._coloured_by())

    def _coloured_by(self) -> str | None:
        return {"height": self.height, "none": None}.get(self.colour, self.colour)

    def _draw_spline(self, changed: set[str], is_new: bool, is_step: bool) -> None:
        if (is_new and not is_step) or changed & {"height", "colour"}:
            self._fit_ranges()
        elif is_new and not self.formula:
            # An edit may widen the axes but never narrows them, or it would seem to do nothing.
            self._heights = span(self._heights, self._surface(self.level).heights)
        self._scene.show(*self._panels(self.level))
        if is_new:
            self._was_stepped, self._gaps, self._noise = is_step, [], ()
        if is_new or changed & {"height", "colour"}:
            self._when_settled(self._come_to_rest)
        self._tabulate()

    def _fit_ranges(self) -> None:
        """Take the ranges from the finest level, which holds the points of all the others."""
        heights = self._surface(self.max_level).heights
        self._heights = quantity_span(self.spline, self.height, heights)
        self._fit_colours()

    def _fit_colours(self) -> None:
        self._colours: Range | None = None
        # Values that are also the heights share their range, and so follow it as it widens.
        if (colour := self._coloured_by()) and not colour == self.height == "value":
            values = self._surface(self.max_level).colours
            assert values is not None
            self._colours = quantity_span(self.spline, colour, values, trim=True)

    def _height_axis(self, heights: Range) -> Range:
        """With letters the axis has room to spare, so that the surface is seen to grow."""
        room = np.ptp(self._heights) * (_HEADROOM if self.parameters else 0)
        return span(heights, (self._heights[0] - room, self._heights[1] + room))

    def _panels(self, level: int) -> list[Panel]:
        surface, colour = self._surface(level), self._coloured_by()
        heights = span(self._heights, surface.heights)
        marks = []
        if self.selected:
            place = on_surface(surface, self.selected)
            marks = [points(place, "red", size=13, on_top=True)]
            if len(self.selected) == 2:
                marks = [lines(place, "red", width=4), lines(place, "red", width=1.5, on_top=True)]
        colours = self._colours or heights
        panel = Panel(
            surface,
            labels=("x", "y", SYMBOLS[self.height]),
            colour_label=SYMBOLS[colour or "value"],
            z_range=self._height_axis(heights),
            colour_range=colours,
            diverging=colour != "value" and colours[0] < 0 < colours[1],
            marks=marks,
        )
        if self.shading != "both":
            return [replace(panel, options={"shading": self.shading})]
        return [
            replace(panel, title=f"{_SHADINGS[kind]} shading", options={"shading": kind})
            for kind in ("flat", "phong")
        ]

    def _rounding(self) -> tuple[float, ...]:
        self._noise = self._noise or rounding_noise(self.spline)
        return self._noise

    def _come_to_rest(self) -> None:
        """Fill the table and, unless the user is editing, send the levels not yet seen."""
        self._measure()
        if not self._was_stepped:
            self._send_levels_ahead()
        elif self.formula:
            self._refit_at_rest()

    def _refit_at_rest(self) -> None:
        """Fit the axis again if a formula's surface has outgrown it, or has all but flattened."""
        heights, axis = span(self._surface(self.level).heights), self._height_axis(self._heights)
        if span(heights, axis) != axis or np.ptp(heights) < _FLATTEST * np.ptp(axis):
            self._fit_ranges()
        else:
            self._fit_colours()
        self._scene.show(*self._panels(self.level))

    def _measure(self) -> None:
        if not self._gaps:
            self._gaps = [limit_gap(self.spline, level) for level in range(self.max_level + 1)]
            self._tabulate()

    def _tabulate(self) -> None:
        gaps = [number(gap, 2, noise=self._rounding()[0]) for gap in self._gaps]
        rows = [
            (level, f"{vertex_count(self.spline.mesh, level):,}", gap)
            for level, gap in enumerate(gaps or ["…"] * (self.max_level + 1))
        ]
        self._table.show(("Level", "Vertices", "Gap to the limit"), rows, self.level)

    def _summary(self) -> str:
        gap = number(limit_gap(self.spline, self.level), 2, noise=self._rounding()[0])
        # A formula's axis depends on when the sliders rested, so its own range is given instead.
        axis = span(self._surface(self.level).heights) if self.formula else self._heights
        low, high = (number(end, noise=1e-9 * np.ptp(axis)) for end in axis)
        letters = "".join(f", {name} = {number(v, 6)}" for name, v in self.parameters.items())
        formula = f"\nf = {self.formula}{letters}" if self.formula else ""
        vertices = vertex_count(self.mesh, self.level)
        return (
            f"{self.spline.element.title}, level {self.level} of {self.max_level}, "
            f"{self.shading} shading\n"
            f"{vertices:,} vertices, {len(self.mesh.triangles) * 4**self.level:,} triangles, "
            f"gap to the limit {gap}\n"
            f"{SYMBOLS[self.height]} {'runs' if self.formula else 'axis'} "
            f"from {low} to {high}{formula}"
        )

    def _describe(self, hit: Hit) -> Readout:
        jet = self.spline.to_float().jet_in(hit.triangle, hit.barycentric)
        value, *derivatives = jet_readout(jet, self._rounding())
        return [[("limit f", value[0][1]), *derivatives[0]], *derivatives[1:]]
