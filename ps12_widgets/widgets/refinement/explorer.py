"""Watch a spline refine, and edit its data."""

from dataclasses import replace
from typing import Any

import numpy as np
from traitlets import Bool, Enum, Instance, TraitError, Tuple, validate

from ...geometry import meshes
from ...geometry.lattice import vertex_count
from ...spline.measures import limit_gap, rounding_noise
from ...spline.spline import Spline
from ...view.components.stock import set_visible
from ...view.components.text import Table
from ...view.drawing.edges import on_surface
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, Range, SampledSurface, lines, points, span
from ...view.drawing.surfaces import QUANTITIES, SYMBOLS, SurfaceCache, jet_readout, quantity_span
from ...view.scene.scene import Hit, Readout
from ..shared import controls
from ..shared.surface_explorer import SurfaceExplorer
from .editor import Editor, with_datum

_SHADINGS = {"flat": "Flat", "phong": "Phong", "both": "Side by side"}
_COLOURS = {"height": "Same as height", **QUANTITIES, "none": "Plain"}
_OVERLAYS = {
    "show_mesh": ("Mesh", "The edges of the macro-triangles"),
    "show_split": ("Split", "The edges of the polynomial pieces"),
    "show_wireframe": ("Wireframe", "The small triangles of this level"),
    "show_new_points": ("New points", "The points that this level adds"),
}


class RefinementExplorer(SurfaceExplorer):
    """A spline under a level slider, with sliders for its data. This is how a spline displays.

    Each attribute but ``max_level`` is a trait, to pass as a keyword, set, observe or link.

    Attributes
    ----------
    spline : Spline
        With the edits so far; an edit turns exact data into floats. The default is the paper's
        hexagon.
    level, max_level : int
    shading : {"phong", "flat", "both"}
    height : str
        "value", a derivative such as "xxy", or the curvature "gaussian" or "mean".
    colour : str
        Any of those, "height" or "none".
    show_mesh, show_split, show_wireframe, show_new_points : bool
    vertical_scale : float
    colour_range : (float, float)
        The part of the values' range that the colours span, from 0 to 1.
    selected : tuple
        The vertex ``(i,)`` or edge ``(i, j)`` whose data have sliders, or ``()``.
    """

    spline = Instance(Spline)
    shading = Enum(list(_SHADINGS), "phong")
    height = Enum(list(QUANTITIES), "value")
    colour = Enum(list(_COLOURS), "height")
    show_mesh = Bool(False)
    show_split = Bool(False)
    show_wireframe = Bool(False)
    show_new_points = Bool(False)
    selected = Tuple()

    def __init__(self, spline: Spline | None = None, **traits: Any) -> None:
        spline = Spline.basis(meshes.hexagon(), vertex=0) if spline is None else spline
        super().__init__(spline=spline, **traits)
        self._surfaces, self._table = SurfaceCache(), Table()
        self._original = self.spline
        self._edited: Spline | None = None
        self._gaps: list[float] = []
        self._noise: tuple[float, ...] = ()
        self._heights: Range = (0, 1)
        self._editor = Editor(self._edit, self._undo)
        self._bind("selected", self._editor.map)
        self._editing = controls.toggle("Edit data", "Sliders for a vertex or an edge")
        self._editing.observe(self._open_editor, "value")
        self._scene.observe(
            lambda _: self._when_settled(self._fill_table_and_send_levels), "is_live"
        )
        view = controls.section(
            "View",
            self._bind("height", controls.menu("Height", QUANTITIES)),
            self._bind("colour", controls.menu("Colour", _COLOURS)),
            self._scale_control(),
            self._colour_control(),
            controls.row(*(self._option(k, controls.toggle(*v)) for k, v in _OVERLAYS.items())),
        )
        shading = self._bind("shading", controls.buttons("Shading", _SHADINGS))
        self._compose(
            toolbar=[self._level_control(), shading, self._editing],
            main=[self._scene],
            side=[view, self._table],
            below=[self._editor],
        )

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
        self._limit_level(self.spline.mesh)
        replaced = "spline" in changed and self.spline is not self._edited
        if replaced:
            self.selected = self.selected if self._has(self.selected) else ()
            self._editor.recentre()
        if replaced or changed & {"height", "colour"}:
            self._fit_ranges()
        if "spline" in changed:
            # An edit may widen the axes but never narrows them, or it would seem to do nothing.
            self._heights = span(self._heights, self._surface(self.level).heights)
        super()._draw(changed)
        if "spline" in changed:
            self._gaps, self._noise = [], ()
        if changed & {"spline", "height", "colour"}:
            self._when_settled(self._fill_table_and_send_levels)
        if replaced and not self._restoring:
            self._original, self._edited = self.spline, None
        if changed & {"spline", "selected"}:
            self._editing.value = bool(self.selected)
            set_visible(self._below, bool(self.selected))
            if self.selected:
                self._editor.show(self.spline, self.selected, self._rise)
        self._tabulate()

    def _fit_ranges(self) -> None:
        """From the finest level, which holds the points of all the others."""
        surface, colour = self._surface(self.max_level), self._coloured_by()
        self._heights = quantity_span(self.spline, self.height, surface.heights)
        self._colours: Range | None = None
        # Values that are also the heights share their range, and so follow it as it widens.
        if colour and surface.colours is not None and not colour == self.height == "value":
            self._colours = quantity_span(self.spline, colour, surface.colours, trim=True)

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
            z_range=heights,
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
        """Fill the table and, unless data are being edited, send the levels not yet seen."""
        self._measure()
        if self._edited is None:
            self._send_levels_ahead()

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
        self._measure()
        low, high = (number(end, noise=1e-9 * np.ptp(self._heights)) for end in self._heights)
        _, vertices, gap = self._table.rows[self.level + 1]
        return (
            f"{self.spline.element.title}, level {self.level} of {self.max_level}, "
            f"{self.shading} shading\n"
            f"{vertices} vertices, {len(self.spline.mesh.triangles) * 4**self.level:,} triangles, "
            f"gap to the limit {gap}\n"
            f"{SYMBOLS[self.height]} axis from {low} to {high}"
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

    def _open_editor(self, change: Any) -> None:
        if change.new != bool(self.selected):
            used = np.unique(self.spline.mesh.triangles)
            highest = used[np.abs(self.spline.to_float().vertex_data[used, 0]).argmax()]
            self.selected = (highest,) if change.new else ()

    def _edit(self, column: int, value: float) -> None:
        with self._guard():
            self._edited = with_datum(self.spline, self.selected, column, value)
            self.spline = self._edited
        if self.error and self.selected:
            self._editor.show(self.spline, self.selected, self._rise)

    def _undo(self) -> None:
        self.spline = self._original


def display_spline(spline: Spline) -> dict[str, Any]:
    """What a notebook shows for a spline: an explorer, or its name and why there is none."""
    try:
        explorer = RefinementExplorer(spline)
    except ValueError as error:
        return {"text/plain": f"{spline!r}\n{error}"}
    return explorer._repr_mimebundle_()
