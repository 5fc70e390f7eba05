"""Watch a spline refine, and shape it by a formula, its mesh or its data."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from ipywidgets import Widget
from traitlets import Bool, Dict, Enum, Instance, TraitError, validate

from ...geometry import editing
from ...geometry.lattice import vertex_count
from ...geometry.triangulation import Triangulation
from ...spline.smooth_level import smooth_level_of
from ...spline.spline import Spline
from ...view.components.meshmap import MapEdit
from ...view.components.text import Table
from ...view.drawing.edges import on_surface
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, Range, SampledSurface, lines, points, span
from ...view.drawing.surfaces import QUANTITIES, SYMBOLS, SurfaceCache, jet_readout, quantity_span
from ...view.scene.scene import Hit, Readout
from ..shared import controls
from ..shared.state import Change, State
from ..shared.surface import SurfaceExplorer, limit_level
from ..shared.traits import AnyMesh, Formula, Vertices
from .design import Design
from .pages import DataPage, FormulaPage, MeshPage
from .shaping import DESIGN, asked_design, first_traits, with_selection

if TYPE_CHECKING:
    import sympy

_SHADINGS = {"flat": "Flat", "phong": "Phong", "both": "Side by side"}
_COLOURS = {"height": "Same as height", **QUANTITIES, "none": "Plain"}
_OVERLAYS = {
    "show_mesh": ("Mesh", "The edges of the mesh"),
    "show_split": ("Split", "The edges of the polynomial pieces"),
    "show_wireframe": ("Wireframe", "The small triangles of this level"),
    "show_new_points": ("New points", "The points that this level adds"),
    "show_reflections": ("Reflections", "Mirrored stripes, which bend smoothly on a C² surface"),
}
# The share of a formula's range of heights that is added at each end of the axis.
_HEADROOM = 0.35
# The least share of its range of heights that a surface is left to fill once a drag has ended.
_FLATTEST = 0.5


class RefinementExplorer(SurfaceExplorer):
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
        The number of subdivision steps, and the most that this mesh allows. Until you give a
        level, it is the first at which the surface looks smooth.
    shading : {"phong", "flat", "both"}
        Whether the surface is lit as if it were smooth, shows its flat facets, or is drawn twice.
    height : str
        What is plotted: "value", a derivative such as "xxy", or the curvature "gaussian" or "mean".
    colour : str
        What the colours show: any of the same, "height" for whatever is plotted, or "none".
    show_mesh, show_split, show_wireframe, show_new_points : bool
        Whether to draw the mesh's edges, the edges of the polynomial pieces, the small triangles
        of this level, and the points that this level adds.
    show_reflections : bool
        Whether to draw reflection lines, the stripes that a shiny surface would mirror.
    vertical_scale : float
        How much heights are stretched, from 0.1 to 5. At 1 the height axis fills the box,
        whatever its units.
    colour_range : (float, float)
        The part of the values' range that the colours span, from 0 to 1.
    selected : tuple
        The vertex ``(i,)`` or edge ``(i, j)`` whose data have sliders, or ``()``.
    error : str
        Why the last change or the typed formula was refused, or where the formula has a pole.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.RefinementExplorer("a x^2 + y", mesh=ps.meshes.square(2))
    >>> explorer.parameters = {"a": 3}
    >>> print(explorer.spline(0.5, 0.25).round(9))
    1.0
    """

    spline = Instance(Spline)
    formula = Formula()
    parameters = Dict()
    mesh = AnyMesh()
    selected = Vertices()
    shading = Enum(list(_SHADINGS), "phong")
    height = Enum(list(QUANTITIES), "value")
    colour = Enum(list(_COLOURS), "height")
    show_mesh = Bool(False)
    show_split = Bool(False)
    show_wireframe = Bool(False)
    show_new_points = Bool(False)
    show_reflections = Bool(False)
    _edits = (*DESIGN, "design")
    _scene_height = 500

    def __init__(
        self, spline: Spline | str | sympy.Expr | Triangulation | None = None, **traits: Any
    ) -> None:
        super().__init__(**first_traits(spline, traits))
        self._surfaces, self._table = SurfaceCache(), Table()
        self._scene.observe(lambda _: self._when_settled(self._come_to_rest), "is_live")
        self._tabs = controls.tabs(
            {
                "View": self._view_page(),
                "Formula": lambda: FormulaPage(
                    self._formula_box("formula", "f(x, y) =", "a sin(k x) y"), self._set_letter
                ),
                "Edit mesh": lambda: MeshPage(self._edit_mesh, lambda new: self._change(mesh=new)),
                "Edit data": lambda: DataPage(partial(self._bind, "selected"), self._set_datum),
            }
        )
        self._bind("page", self._tabs.bar)
        shading = self._bind("shading", controls.buttons("Shading", _SHADINGS))
        page = "Edit mesh" if isinstance(spline, Triangulation) else "View"
        self.add_class("ps12-refinement")
        self._compose(
            toolbar=[self._level_control(), shading, self._undo_buttons()],
            main=[self._scene],
            side=[self._tabs],
            start={"page": "Formula" if self.formula else page},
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

    @validate("parameters")
    def _valid_parameters(self, proposal: Any) -> dict[str, float]:
        for letter, value in proposal.value.items():
            if not (isinstance(value, Real) and np.isfinite(float(value))):
                raise TraitError(f"the parameter {letter} must be a finite number, not {value!r}")
        return {str(letter): float(value) for letter, value in proposal.value.items()}

    def _next(self, change: Change) -> State:
        """An edit on a page is a *step*. It keeps the axes, and its check waits for a rest."""
        design, is_step = asked_design(change), "design" in change.given
        is_new, spline = design is not change.old.get("design"), design.spline
        new = change.new.but(design=design, is_step=is_step, spline=spline, mesh=spline.mesh)
        new = new.but(formula=design.formula, parameters=dict(design.parameters))
        new = limit_level(new, spline.mesh)
        if is_new:
            new = new.but(gaps=(), is_checked=not is_step, warning=new.warning if is_step else "")
        is_other = is_new and not is_step
        if is_other or change.alters("height", "colour"):
            new = new.but(**self._fitted_ranges(new))
        if "level" not in new.by_user and (is_other or change.alters("height", "show_reflections")):
            new = new.but(level=self._smooth_level(new))
        return with_selection(change, new)

    def _smooth_level(self, state: State) -> int:
        """Reflection lines show each small triangle, so they get the finest."""
        if state.show_reflections:
            return state.max_level
        return smooth_level_of(lambda level: self._surface(state, level).heights, state.max_level)

    def _surface(self, state: State, level: int) -> SampledSurface:
        return self._surfaces.get(state.spline, level, state.height, _coloured_by(state))

    def _fitted_ranges(self, state: State) -> dict[str, Any]:
        """Take the ranges from the finest level, which holds the points of all the others."""
        finest, colour, colours = self._surface(state, state.max_level), _coloured_by(state), None
        # Values that are also the heights share their range, and so follow it as it widens.
        if colour and finest.colours is not None and not colour == state.height == "value":
            colours = quantity_span(state.spline, colour, finest.colours, trim=True)
        heights = quantity_span(state.spline, state.height, finest.heights)
        return {"heights": heights, "colours": colours}

    def _come_to_rest(self) -> None:
        """Do what is too slow for each step of a drag, and send the levels not yet seen."""
        state = self._state
        if not state.is_checked:
            ranges, axis = self._fitted_ranges(state), _with_headroom(state)
            is_inside = span(ranges["heights"], axis) == axis
            # The axis stays if it can, or a surface that only grows would seem not to change.
            if is_inside and np.ptp(ranges["heights"]) > _FLATTEST * np.ptp(state.heights):
                del ranges["heights"]
            self._amend(**ranges, warning=state.design.flaw(), is_checked=True)
        if not self._state.gaps:
            self._amend(gaps=tuple(state.design.gap(k, 3) for k in range(self.max_level + 1)))
        if not state.is_step:
            self._send_levels_ahead()

    def _draw(self, changed: set[str]) -> None:
        if changed != {"gaps"}:
            super()._draw(changed)
        if changed & {"design", "page", "selected"}:
            self._draw_page(self._state)
        if changed & {"design", "height", "colour"}:
            self._when_settled(self._come_to_rest)
        if changed & {"gaps", "level", "mesh"}:
            gaps = self._state.gaps or ["…"] * (self.max_level + 1)
            rows = [(k, f"{vertex_count(self.mesh, k):,}", gap) for k, gap in enumerate(gaps)]
            self._table.show(("Level", "Vertices", "Gap to the limit"), rows, self.level)

    def _draw_page(self, state: State) -> None:
        """Bring the open page up to date. The others wait until they are opened."""
        self._tabs.bar.value = state.page
        page = self._tabs.children[-1]
        if isinstance(page, FormulaPage):
            page.show(state.design, keep_ranges=state.is_step)
        elif isinstance(page, MeshPage):
            page.show(state.mesh, keep_frame=state.is_step)
        elif isinstance(page, DataPage):
            page.show(state.design, state.selected, keep_ranges=state.is_step)

    def _panels(self, level: int) -> list[Panel]:
        state = self._state
        surface, colour = self._surface(state, level), _coloured_by(state)
        heights = span(state.heights, surface.heights)
        marks = []
        if self.selected:
            place = on_surface(surface, self.selected)
            marks = [points(place, "red", size=13, on_top=True)]
            if len(self.selected) == 2:
                marks = [lines(place, "red", width=4), lines(place, "red", width=1.5, on_top=True)]
        colours = state.colours or heights
        panel = Panel(
            surface,
            labels=("x", "y", SYMBOLS[self.height]),
            colour_label=SYMBOLS[colour or "value"],
            z_range=span(heights, _with_headroom(state)),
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

    def _step(self, gesture: Hashable, edited: Callable[[Design], Design]) -> None:
        with self._guard():
            self._change(gesture, design=edited(self._state.design))

    def _set_letter(self, letter: str, value: float) -> None:
        self._step(letter, lambda design: design.with_parameter(letter, value))

    def _set_datum(self, column: int, value: float) -> None:
        if item := self.selected:
            self._step((item, column), lambda design: design.with_datum(item, column, value))

    def _edit_mesh(self, asked: MapEdit) -> None:
        edit = partial(editing.edited, self.mesh, asked.action, asked.item, asked.place)
        self._step(asked.gesture, lambda design: design.with_mesh_edit(edit()))

    def _pick(self, hit: Hit) -> None:
        at_corner = hit.barycentric.max() > 0.7 or not self.spline.element.edge_dofs
        corners = self.mesh.triangles[hit.triangle, np.argsort(-hit.barycentric)]
        self._change(selected=corners[: 1 if at_corner else 2])

    def _describe(self, hit: Hit) -> Readout:
        element = self.spline.element
        # Rules without polynomial pieces give numbers also for the orders that have no limit.
        if (order := 3 if element._has_pieces else element.smoothness) < 1:
            return []
        jet = self.spline.to_float().jet_in(hit.triangle, hit.barycentric)
        return jet_readout(jet, self._state.design.noise)[1 : order + 1]

    def _summary(self) -> str:
        noise, heights = self._state.design.noise, self._surface(self._state, self.level).heights
        order = {"value": 0, "gaussian": 2, "mean": 2}.get(self.height, len(self.height))
        least = max(noise[order], 1e-9 * np.ptp(heights))
        low, high = (number(end, noise=least) for end in (heights.min(), heights.max()))
        letters = "".join(f", {name} = {number(v, 6)}" for name, v in self.parameters.items())
        formula = f"\nf = {self.formula}{letters}" if self.formula else ""
        vertices = vertex_count(self.mesh, self.level)
        return (
            f"{self.spline.element.title}, level {self.level} of {self.max_level}, "
            f"{self.shading} shading\n"
            f"{vertices:,} vertices, {len(self.mesh.triangles) * 4**self.level:,} triangles, "
            f"gap to the limit {self._state.design.gap(self.level, 2)}\n"
            f"{SYMBOLS[self.height]} runs from {low} to {high}{formula}"
        )


def _coloured_by(state: State) -> str | None:
    return {"height": state.height, "none": None}.get(state.colour, state.colour)


def _with_headroom(state: State) -> Range:
    """With letters the height axis has room to spare, so that the surface is seen to grow."""
    room = np.ptp(state.heights) * (_HEADROOM if state.parameters else 0)
    return state.heights[0] - room, state.heights[1] + room
