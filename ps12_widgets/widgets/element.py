"""An element's two bases, function by function, and its control points."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Bool, Enum, Instance, TraitError, validate

from ..geometry.splits import SPLIT_POINTS
from ..geometry.triangulation import Triangulation, as_mesh
from ..spline import elements
from ..spline.elements.element import Element
from ..spline.measures import rounding_noise
from ..spline.simplex import control_mesh, has_simplex_basis, simplex_basis
from ..spline.spline import Spline
from ..theory.nodal import ControlledTriangle, control_net, freedoms
from ..view.components.sliders import Row, Sliders, round_step
from ..view.components.stock import Dropdown, VBox
from ..view.components.text import Note
from ..view.diagrams.diagram import Diagram
from ..view.diagrams.element import element_drawing, freedom_name, simplex_drawing, simplex_name
from ..view.drawing.labels import number
from ..view.drawing.panels import Marks, Panel, Range, lines, points, span
from ..view.drawing.surfaces import SurfaceCache, jet_readout
from ..view.scene.scene import Hit, Readout
from ..view.still.figures import Paintable
from .shared import controls
from .shared.surface_explorer import SurfaceExplorer
from .shared.traits import WholeNumber

_MODES = {"nodal": "Nodal basis", "simplex": "Simplex splines", "control": "Control points"}
_MENU_LABELS = {"nodal": "Datum", "simplex": "Function", "control": "Point"}
_KEYS = {
    "nodal": "Click a symbol. The dot is the value; ring n holds the derivatives of order n, an "
    "arc for each; an arrow with n heads is the n-th derivative along the edge's normal.",
    "simplex": "Click a dot. The rings are that function's knots, each taken as often as it says, "
    "and it is zero outside their shaded hull.",
    "control": "Drag a point up or down in the picture. It moves the surface over the shaded part.",
}
_NEIGHBOURS = "The neighbouring triangles follow, to stay smooth"
# The share of the control heights' range that the axis keeps free at each end, to drag into.
_HEADROOM = 0.2


class ElementExplorer(SurfaceExplorer):
    """See what each datum of an element does to the surface, or shape it by control points.

    A *nodal* basis function is the spline with one datum equal to 1 and the others 0. The *simplex
    splines* are a second basis, whose coefficients are the heights of the control points.

    Parameters
    ----------
    mesh : Triangulation, optional
        The default is one equilateral triangle. A simplex spline is drawn on ``triangle`` alone,
        and anything else on all of the mesh.
    **traits
        First values for the attributes.

    Attributes
    ----------
    element : str or Element
        The name of any element but a blend, such as "quintic" or "argyris", or a design from
        ``design_element``.
    mode : {"nodal", "simplex", "control"}
        Whether to show a nodal basis function, a simplex spline with its knots, or the spline that
        has ``control_heights``. The last two need the quintic or the quadratic on the 12-split.
    triangle : int
        The triangle of the mesh whose basis is offered. The diagram is always equilateral.
    dof : int
        The chosen function or control point. In the quintic's nodal basis, 0 to 29 are the data at
        v₁, v₂, v₃, and 30 to 38 the data of the edges v₁v₂, v₂v₃, v₃v₁. Other elements have fewer.
        Simplex splines are numbered as in ``Spline.control_points``.
    control_heights : tuple of float
        The heights of the triangle's 39 or 12 control points. If empty, they start as a hill.
    show_net, show_split : bool
        Whether the triangle's Bézier control net, and the edges of the pieces, are drawn.
    spline : Spline
        The spline that is drawn; read-only.
    level, max_level, vertical_scale, colour_range, error
        As in ``RefinementExplorer``.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.ElementExplorer(mode="control", control_heights=[2] * 39)
    >>> print(explorer.spline(0.5, 0.25).round(9))
    2.0
    """

    element = AnyTrait("quintic")
    mode = Enum(list(_MODES), "nodal")
    triangle = WholeNumber(0, min=0)
    dof = WholeNumber(0, min=0)
    control_heights = AnyTrait(())
    level = WholeNumber(5, min=0)
    show_net = Bool(False)
    show_split = Bool(True)
    spline = Instance(Spline, read_only=True, allow_none=True)
    _scene_height = 500

    def __init__(self, mesh: Triangulation | None = None, **traits: Any) -> None:
        equilateral = [(0, 0), (1, 0), (0.5, np.sqrt(0.75))]
        self._mesh = Triangulation(equilateral, [(0, 1, 2)]) if mesh is None else as_mesh(mesh)
        super().__init__(**traits)
        self._limit_level(self._mesh, top=6)
        self._surfaces = SurfaceCache()
        self._controlled: dict[tuple[int, str], ControlledTriangle] = {}
        # The axis of the control points, which stands still while one of them is held.
        self._axis: Range = (0, 1)
        self._is_held = self._is_stepping = False
        self._diagram, self._menu, self._key = Diagram(), Dropdown(), Note()
        self._menu.observe(self._chosen, "index")
        self._height_slider = Sliders(lambda _, height: self._move_point(height))
        self._scale = self._scale_control()
        self._choices = controls.section("")
        modes = self._bind("mode", controls.buttons("", _MODES)).add_class("ps12-tab-bar")
        self._element_menu = Dropdown(description="Element")
        self._element_menu.observe(self._element_chosen, "value")
        self._offered: dict[str | Element, str] = {
            element.name: element.title for element in elements.registered(with_pieces=True)
        }
        self.add_class("ps12-element")
        self._compose(
            toolbar=[
                self._element_menu,
                self._level_control(),
                controls.row(
                    self._option("show_split", controls.toggle("Split", "The edges of the pieces")),
                    self._bind("show_net", controls.toggle("Control net", "The B-coefficients")),
                ),
            ],
            main=[self._scene],
            side=[
                VBox([modes, self._bind("dof", self._diagram)]).add_class("ps12-tabs"),
                self._choices,
            ],
        )

    @validate("element")
    def _valid_element(self, proposal: Any) -> str | Element:
        if elements.is_own_design(element := elements.get(proposal.value)):
            return element
        names = [element.name for element in elements.registered(with_pieces=True)]
        if (name := element.name) not in names:
            raise TraitError(f"element must be one of {', '.join(names)}, not {name}")
        return name

    @validate("control_heights")
    def _valid_heights(self, proposal: Any) -> tuple[float, ...]:
        with suppress(TypeError, ValueError):
            heights = np.asarray(proposal.value, float)
            if heights.ndim == 1 and np.isfinite(heights).all():
                return tuple(heights.tolist())
        raise TraitError("control_heights must be a list of finite numbers")

    def _element_chosen(self, change: Any) -> None:
        if not self._drawing:
            self.element = change.new

    def _chosen(self, change: Any) -> None:
        if not self._drawing:
            self.dof = change.new

    def _draw(self, changed: set[str]) -> None:
        if "element" in changed:
            self._offer_element()
        if changed & {"element", "mode", "triangle", "dof"}:
            self._choose(changed)
        if changed & {"element", "mode", "control_heights"}:
            self._fit_heights_to_element(changed)
        if changed - {"level", "show_net"}:
            self.set_trait("spline", self._make_spline())
        if self.mode == "control":
            self._fit_axis(changed)
        super()._draw(changed)

    def _offer_element(self) -> None:
        """Show the element in its menu, where a user's design stays once it has been shown."""
        self._offered.setdefault(self.element, elements.get(self.element).title)
        with self._element_menu.hold_sync():
            self._element_menu.options = [(title, key) for key, title in self._offered.items()]
            self._element_menu.value = self.element

    def _choose(self, changed: set[str]) -> None:
        """Show the chosen function in the diagram and the menu."""
        element = elements.get(self.element)
        if "mode" not in changed and not has_simplex_basis(element):
            self.mode = "nodal"
        self._freedoms = found = freedoms(self._mesh, self.triangle, element)
        if self.dof >= len(found) and "dof" in changed:
            raise ValueError(f"dof {self.dof} is out of range: this element has {len(found)}")
        self.dof = self.dof if self.dof < len(found) else 0
        faces = element.split(self._mesh)[self.triangle]
        if self.mode == "nodal":
            self._names = [freedom_name(freedom) for freedom in found]
            self._diagram.show(element_drawing(faces, found, self.dof))
        else:
            basis = simplex_basis(element)
            self._names = [simplex_name(function) for function in basis]
            self._diagram.show(simplex_drawing(faces, basis, control_mesh(element), self.dof))
        with self._menu.hold_sync():
            self._menu.description = _MENU_LABELS[self.mode]
            self._menu.options = [f"{n}: {name}" for n, name in enumerate(self._names)]
            self._menu.index = self.dof
        self._key.show(_KEYS[self.mode])
        sliders = [self._height_slider] if self.mode == "control" else []
        self._choices.children = [self._menu, *sliders, self._scale, self._key]

    def _fit_heights_to_element(self, changed: set[str]) -> None:
        """Refuse a wrong count of heights, but start afresh if it is the element that changed."""
        count, wanted = len(self.control_heights), len(self._names)
        if count not in (0, wanted) and "control_heights" in changed and not self._restoring:
            raise ValueError(f"control_heights has {count} numbers, but this element has {wanted}")
        if self.mode == "control" and count != wanted:
            basis = simplex_basis(elements.get(self.element))
            hill = np.array([function.domain_point for function in basis], float).prod(axis=1)
            self.control_heights = tuple((hill / hill.max()).round(2))

    def _make_spline(self) -> Spline:
        if self.mode == "nodal":
            return Spline.basis(self._mesh, **self._freedoms[self.dof].datum, element=self.element)
        if self.mode == "simplex":
            return self._triangle.spline_alone(np.eye(len(self._names))[self.dof])
        return self._triangle.spline(self.control_heights)

    @property
    def _triangle(self) -> ControlledTriangle:
        if (key := (self.triangle, self.element)) not in self._controlled:
            element = elements.get(self.element)
            self._controlled = {key: ControlledTriangle(self._mesh, self.triangle, element)}
        return self._controlled[key]

    def _fit_axis(self, changed: set[str]) -> None:
        """Leave room to drag into. Moving one point may widen the axis, but never narrows it."""
        if not self._is_held and changed & {"element", "mode", "triangle", "control_heights"}:
            low, high = span(
                self.control_heights, self._basis.refine(min(3, self.max_level)).values
            )
            room = _HEADROOM * (high - low)
            if not self._is_stepping:
                self._axis = low - room, high + room
            elif min(low - self._axis[0], self._axis[1] - high) < room / 4:
                self._axis = span(self._axis, (low - room, high + room))
        if changed & {"element", "mode", "triangle", "dof"} or not self._is_stepping:
            step = round_step(np.ptp(self._axis) / 2)
            self._slider_range = step * round(np.mean(self._axis) / step), step
        height = Row("Height", self.control_heights[self.dof], *self._slider_range)
        self._height_slider.show(str(self.dof), [height])

    def _drag(self, step: dict[str, Any]) -> None:
        if self.mode == "control" and step["handle"] < len(self.control_heights):
            self.dof = step["handle"]
            if "height" in step:
                # Three decimals of the axis are finer than a pixel, and pleasant to read back.
                decimals = 3 - int(np.floor(np.log10(np.ptp(self._axis))))
                self._move_point(round(step["height"], decimals), step.get("held", False))

    def _move_point(self, height: float, is_held: bool = False) -> None:
        with self._guard():
            heights = list(self.control_heights)
            is_same, heights[self.dof] = heights[self.dof] == height, height
            self._is_held, self._is_stepping = is_held, True
            try:
                self.control_heights = tuple(heights)
                if is_same and not is_held:
                    self._redraw({"control_heights"})
            finally:
                self._is_held = self._is_stepping = False

    def _panels(self, level: int) -> Sequence[Panel]:
        spline, is_control = self._basis, self.mode == "control"
        surface = self._surfaces.get(
            spline, level, "value", None if self.show_net or is_control else "value"
        )
        # The range is that of a level which shows the shape, so that the picture stays steady.
        steady = self._axis
        if not is_control:
            steady = span(surface.heights, spline.refine(min(5, self.max_level)).values)
        marks, heights = self._marks(), steady
        if self.show_net:
            cells = control_net(spline, 0 if self.mode == "simplex" else self.triangle)
            # The net dips under the surface, where it is drawn faintly.
            net = cells[:, [0, 1, 2, 0]]
            hidden = lines(net, "grey", width=0.6, on_top=True)
            marks = [hidden, lines(net, "red", width=1.3), points(cells, "red", size=5), *marks]
            heights = steady if is_control else span(steady, cells[..., 2])
        title, note = {
            "nodal": ("Basis function for {}", "That datum is 1, and all the others are 0"),
            "simplex": ("Simplex spline {}", "The functions are nonnegative and sum to 1"),
            "control": ("Control points", "The surface stays within their convex hull"),
        }[self.mode]
        handles = (
            {"points": self._control_points().tolist(), "chosen": self.dof} if is_control else None
        )
        panel = Panel(
            surface,
            title=title.format(self._names[self.dof]),
            note=note if len(self._mesh.triangles) == 1 or not is_control else _NEIGHBOURS,
            z_range=heights,
            colour_range=steady,
            colour_label="f",
            marks=marks,
            options={"handles": handles} if handles else {},
        )
        return [panel]

    def _control_points(self) -> np.ndarray:
        return np.column_stack([self._triangle.places, self.control_heights])

    def _marks(self) -> list[Marks]:
        """Mark the place of the datum, the knots, or the control points with their mesh."""
        element, corners = (
            self._basis.element,
            self._mesh.points[self._mesh.triangles[self.triangle]],
        )
        if self.mode == "nodal":
            carrier = self._freedoms[self.dof].carrier
            height = self._basis.jet_in(self.triangle, carrier)[0]
            return [points([*carrier @ corners, height], "ink", size=11, on_top=True)]
        if self.mode == "simplex":
            is_knot = np.array(simplex_basis(element)[self.dof].knots) > 0
            knots = np.array(SPLIT_POINTS[:6], float)[is_knot] @ corners
            return [points(np.pad(knots, [(0, 0), (0, 1)]), "red", size=10, on_top=True)]
        places = self._control_points()
        joins = places[np.array(control_mesh(element))]
        return [
            lines(joins, "grey", width=0.7, on_top=True),
            lines(joins, "orange", width=1.8),
            points(places, "orange", size=5, on_top=True),
            points(places, "orange", size=10),
            points(places[self.dof], "red", size=14, on_top=True),
        ]

    def _describe(self, hit: Hit) -> Readout:
        jet = self._basis.jet_in(hit.triangle, hit.barycentric)
        return jet_readout(jet, rounding_noise(self._basis))

    @property
    def _basis(self) -> Spline:
        assert self.spline is not None
        return self.spline

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene, self._diagram]]

    def _summary(self) -> str:
        heights = self._scene.panels[0].surface.heights
        noise = 1e-9 * np.abs(heights).max()
        low, high = (number(value, 4, noise=noise) for value in (heights.min(), heights.max()))
        name = self._names[self.dof]
        chosen, drawn = {
            "nodal": (f"dof {self.dof} is {name}", "its basis function"),
            "simplex": (f"simplex spline {self.dof} is {name}", "it"),
            "control": (f"control point {self.dof} belongs to {name}", "the surface"),
        }[self.mode]
        return (
            f"{self._basis.element.title}, {len(self._names)} degrees of freedom\n"
            f"{chosen}; at level {self.level} {drawn} "
            f"runs from {low} to {high}{', with its control net' if self.show_net else ''}"
        )
