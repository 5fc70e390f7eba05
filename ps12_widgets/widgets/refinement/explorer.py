"""Watch a spline refine, and shape it by a formula, its mesh or its data."""

from collections.abc import Hashable
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from ipywidgets import Widget
from traitlets import Bool, Dict, Enum, Instance, TraitError, Tuple, Unicode, validate

from ...geometry import editing, meshes
from ...geometry.lattice import vertex_count
from ...geometry.triangulation import Triangulation, as_mesh
from ...spline.measures import limit_gap, rounding_noise
from ...spline.spline import Spline
from ...view.components.meshmap import MapEdit
from ...view.components.text import Table
from ...view.drawing.edges import on_surface
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, Range, SampledSurface, lines, points, span
from ...view.drawing.surfaces import QUANTITIES, SYMBOLS, SurfaceCache, jet_readout, quantity_span
from ...view.scene.scene import Hit, Readout
from ..shared import controls
from ..shared.surface_explorer import SurfaceExplorer
from .design import Design, History, starting_spline
from .pages import DataPage, FormulaPage, MeshPage, UndoButtons

if TYPE_CHECKING:
    import sympy

_SHADINGS = {"flat": "Flat", "phong": "Phong", "both": "Side by side"}
_COLOURS = {"height": "Same as height", **QUANTITIES, "none": "Plain"}
_OVERLAYS = {
    "show_mesh": ("Mesh", "The edges of the macro-triangles"),
    "show_split": ("Split", "The edges of the polynomial pieces"),
    "show_wireframe": ("Wireframe", "The small triangles of this level"),
    "show_new_points": ("New points", "The points that this level adds"),
}
# The traits that together say which spline is shown.
_DESIGN = {"spline", "formula", "parameters", "mesh"}
# The share of a formula's range of heights that is added at each end of the axis.
_HEADROOM = 0.35
# The least share of the axis that a formula's surface is left to fill once the sliders rest.
_FLATTEST = 0.1


class RefinementExplorer(SurfaceExplorer):
    """A spline under a level slider, shaped by a formula, its mesh or its data.

    This is how a spline displays.

    Parameters
    ----------
    spline : Spline, str, sympy expression or Triangulation, optional
        What to start from: a spline, a ``formula`` or a ``mesh``. The default is the basis
        function at the centre of the paper's hexagon.
    **traits
        First values for the attributes. Each but ``max_level`` and ``error`` can also be set,
        observed or linked.

    Attributes
    ----------
    spline : Spline
        With the edits so far; an edit turns exact data into floats.
    formula : str
        The function of x and y that the data come from, or empty. Editing a datum or setting
        ``spline`` empties it.
    parameters : dict
        The value of each free letter of the formula. Assign a new dict to change some of them.
    mesh : Triangulation
        The spline's mesh. Setting it samples the formula there. Without a formula the spline goes
        through the mesh's ``values``, or else is the basis function of its middle vertex.
    level, max_level : int
        The number of subdivision steps, and the most that this mesh allows.
    shading : {"phong", "flat", "both"}
    height : str
        "value", a derivative such as "xxy", or the curvature "gaussian" or "mean".
    colour : str
        Any of those, "height" or "none".
    show_mesh, show_split, show_wireframe, show_new_points : bool
        The overlays.
    vertical_scale : float
        From 0.1 to 5. At 1 the height axis fills the box, whatever its units.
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

    spline = Instance(Spline)
    formula = Unicode()
    parameters = Dict()
    mesh = Instance(Triangulation)
    shading = Enum(list(_SHADINGS), "phong")
    height = Enum(list(QUANTITIES), "value")
    colour = Enum(list(_COLOURS), "height")
    show_mesh = Bool(False)
    show_split = Bool(False)
    show_wireframe = Bool(False)
    show_new_points = Bool(False)
    selected = Tuple()
    _scene_height = 500

    def __init__(
        self, spline: "Spline | str | sympy.Expr | Triangulation | None" = None, **traits: Any
    ) -> None:
        super().__init__(**_first_traits(spline, traits))
        self._surfaces, self._table = SurfaceCache(), Table()
        self._design = Design(self.spline)
        self._history = History(self._design)
        # While an edit from a page is drawn: its result, and whether it is a small step.
        self._edit: tuple[Design, bool] | None = None
        self._was_stepped = False
        self._gaps: list[float] = []
        self._noise: tuple[float, ...] = ()
        self._heights: Range = (0, 1)
        self._undo_buttons = UndoButtons(self._undo, self._undo_all)
        self._scene.observe(
            lambda _: self._when_settled(self._fill_table_and_send_levels), "is_live"
        )
        self._tabs = controls.tabs(
            {
                "View": self._view_page(),
                "Formula": self._formula_page,
                "Edit mesh": lambda: MeshPage(
                    self._edit_mesh, self._start_from, self._undo_buttons
                ),
                "Edit data": self._data_page,
            }
        )
        if self.formula or isinstance(spline, Triangulation):
            self._tabs.bar.value = "Formula" if self.formula else "Edit mesh"
        self._tabs.bar.observe(self._page_opened, "value")
        shading = self._bind("shading", controls.buttons("Shading", _SHADINGS))
        self.add_class("ps12-refinement")
        self._compose(
            toolbar=[self._level_control(), shading], main=[self._scene], side=[self._tabs]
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

    def _formula_page(self) -> Widget:
        page = FormulaPage(self._set_letter, self._undo_buttons)
        self._bind("formula", page.box)
        return page

    def _data_page(self) -> Widget:
        page = DataPage(self._set_datum, self._undo_buttons)
        self._bind("selected", page.map)
        return page

    @validate("parameters")
    def _valid_parameters(self, proposal: Any) -> dict[str, float]:
        for letter, value in proposal.value.items():
            if not (isinstance(value, Real) and np.isfinite(float(value))):
                raise TraitError(f"the parameter {letter} must be a finite number, not {value!r}")
        return {str(letter): float(value) for letter, value in proposal.value.items()}

    @validate("selected")
    def _valid_selection(self, proposal: Any) -> tuple[int, ...]:
        item = tuple(sorted(np.asarray(proposal.value).tolist()))
        if not (self._restoring or self._has(item)):
            raise TraitError(f"{proposal.value} is no vertex (i,) or edge (i, j) that holds data")
        return item

    def _has(self, item: tuple[int, ...]) -> bool:
        most = 2 if self.spline.element.edge_dofs else 1
        if len(item) > most or not all(type(vertex) is int for vertex in item):
            return False
        return bool((np.isin(self.spline.mesh.triangles, item).sum(axis=1) == len(item)).any())

    def _surface(self, level: int) -> SampledSurface:
        return self._surfaces.get(self.spline, level, self.height, self._coloured_by())

    def _coloured_by(self) -> str | None:
        return {"height": self.height, "none": None}.get(self.colour, self.colour)

    def _draw(self, changed: set[str]) -> None:
        before = self._design
        design, is_step = self._edit or self._asked_for(changed)
        is_new = design is not before or not self._good or bool(changed & _DESIGN)
        if is_new:
            with self.hold_trait_notifications():
                self.spline, self.mesh = design.spline, design.spline.mesh
                self.formula, self.parameters = design.formula, dict(design.parameters)
            self._limit_level(self.mesh)
            self.selected = self.selected if not self.selected or self._has(self.selected) else ()
        if (is_new and not is_step) or changed & {"height", "colour"}:
            self._fit_ranges()
        elif is_new and not self.formula:
            # An edit may widen the axes but never narrows them, or it would seem to do nothing.
            self._heights = span(self._heights, self._surface(self.level).heights)
        super()._draw(changed)
        if is_new:
            self._design, self._was_stepped, self._gaps, self._noise = design, is_step, [], ()
            if not (self._edit or self._restoring):
                self._remember(before, changed, is_step)
        if self.selected or self._tabs.bar.value == "Edit data":
            self._tabs.bar.value = "Edit data" if self.selected else "View"
        if is_new or "selected" in changed:
            self._fill_page(is_step)
        if is_new or changed & {"height", "colour"}:
            self._when_settled(self._fill_table_and_send_levels)
        self._tabulate()

    def _asked_for(self, changed: set[str]) -> tuple[Design, bool]:
        """Give the design that the traits describe, and whether only letters have changed."""
        if self._restoring or not changed & _DESIGN:
            return self._design, False
        design = Design(self.spline) if "spline" in changed else self._design
        mesh = self.mesh if "mesh" in changed else self.spline.mesh
        if self.formula and ("formula" in changed or "spline" not in changed):
            design = design.with_formula(
                self.formula, mesh, {**design.parameters, **self.parameters}
            )
            design.check()
        elif mesh is not self.spline.mesh:
            design = Design(starting_spline(mesh, self.spline.element))
        else:
            design = Design(self.spline)
        if "parameters" in changed and (unknown := set(self.parameters) - set(design.parameters)):
            letters = ", ".join(design.parameters) or "none"
            raise ValueError(f"the formula has no letter {min(unknown)!r}; it has {letters}")
        return design, changed & _DESIGN == {"parameters"}

    def _remember(self, before: Design, changed: set[str], is_step: bool) -> None:
        """A new spline starts a new history, and any other change of a trait can be undone."""
        if "spline" in changed:
            self._history = History(self._design)
        else:
            self._history.record(before, "parameters" if is_step else None)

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

    def _fill_table_and_send_levels(self) -> None:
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
        super()._draw(set())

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

    def _pick(self, hit: Hit) -> None:
        order = np.argsort(-hit.barycentric)
        at_corner = hit.barycentric.max() > 0.7 or not self.spline.element.edge_dofs
        corners = self.spline.mesh.triangles[hit.triangle, order]
        self.selected = tuple(corners[: 1 if at_corner else 2])

    def _rise(self) -> float:
        values = self.spline.to_float().refine(min(2, self.max_level)).values
        return float(np.ptp(quantity_span(self.spline, "value", values)))

    def _page_opened(self, change: Any) -> None:
        """Open the data of the highest vertex with the Data page, and drop them on leaving it."""
        if self._drawing:
            return
        with self._guard():
            used = np.unique(self.mesh.triangles)
            highest = used[np.abs(self.spline.to_float().vertex_data[used, 0]).argmax()]
            self.selected = (self.selected or (highest,)) if change.new == "Edit data" else ()
            self._fill_page(is_step=False)

    def _fill_page(self, is_step: bool) -> None:
        """Bring the open page up to date. The others wait until they are opened."""
        page = self._tabs.children[-1]
        if isinstance(page, FormulaPage):
            page.show(self._design)
        elif isinstance(page, MeshPage):
            page.map.show(self.mesh, keep_frame=is_step)
        elif isinstance(page, DataPage):
            page.show(self._design, self.selected, self._rise, keep_ranges=is_step)
        self._enable_undo()

    def _enable_undo(self) -> None:
        history = self._history
        self._undo_buttons.enable(bool(history.earlier), self._design is not history.original)

    def _show(self, design: Design, is_step: bool) -> None:
        self._edit = design, is_step
        try:
            self._redraw({"spline"})
        finally:
            self._edit = None
        self._report("")

    def _apply(self, design: Design, is_step: bool = False, gesture: Hashable = None) -> None:
        """Show the result of an edit on a page, and let Undo take it back."""
        if design is not (before := self._design):
            self._show(design, is_step)
            self._history.record(before, gesture)
            self._enable_undo()
            if is_step and design.formula:
                self._when_settled(self._finish_formula_step)

    def _finish_formula_step(self) -> None:
        """Do what is too slow for each step of a drag."""
        self._fill_table_and_send_levels()
        self._design.check()

    def _set_letter(self, letter: str, value: float) -> None:
        with self._guard():
            self._apply(self._design.with_parameter(letter, value), True, ("letter", letter))

    def _set_datum(self, column: int, value: float) -> None:
        with self._guard():
            if item := self.selected:
                self._apply(self._design.with_datum(item, column, value), True, (item, column))

    def _edit_mesh(self, asked: MapEdit) -> None:
        if asked.action == "undo":
            return self._undo()
        with self._guard():
            edit = {
                "move": lambda: editing.move_vertex(self.mesh, asked.item[0], asked.place),
                "add": lambda: editing.add_vertex(self.mesh, asked.place),
                "remove": lambda: editing.remove_vertex(self.mesh, asked.item[0]),
                "flip": lambda: editing.flip_edge(self.mesh, asked.item),
            }[asked.action]()
            self._apply(self._design.with_mesh_edit(edit), True, asked.gesture)

    def _start_from(self, mesh: Triangulation) -> None:
        self.mesh = mesh

    def _undo(self) -> None:
        with self._guard():
            if self._history.earlier:
                self._show(self._history.earlier[-1], is_step=False)
                self._history.drop_last()
                self._enable_undo()

    def _undo_all(self) -> None:
        with self._guard():
            self._apply(self._history.original)


def _first_traits(subject: object, traits: dict[str, Any]) -> dict[str, Any]:
    """Sort the first argument into the traits, and give them a spline and its mesh."""
    if isinstance(subject, str) or hasattr(subject, "free_symbols"):
        name, subject = "formula", str(subject)
    elif any(hasattr(subject, name) for name in ("triangles", "simplices")):
        name = "mesh"
    else:
        name = "spline"
    if name in traits or (name == "spline" and subject is not None and "mesh" in traits):
        raise TypeError(f"RefinementExplorer got its {'mesh' if name == 'spline' else name} twice")
    traits = traits if subject is None else {name: subject, **traits}
    if "spline" not in traits:
        mesh = as_mesh(traits["mesh"]) if "mesh" in traits else meshes.hexagon()
        start = Spline.basis(mesh, 0) if traits.get("formula") else starting_spline(mesh)
        traits = {**traits, "spline": start}
    if isinstance(traits["spline"], Spline):
        return {**traits, "mesh": traits["spline"].mesh}
    return traits
