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
from ..view.components.stock import Dropdown, VBox, set_visible
from ..view.components.text import Note
from ..view.diagrams.diagram import Diagram
from ..view.diagrams.element import element_drawing, freedom_name, simplex_drawing, simplex_name
from ..view.drawing.labels import number
from ..view.drawing.panels import Marks, Panel, Range, lines, points, span
from ..view.drawing.surfaces import SurfaceCache, jet_readout
from ..view.scene.scene import Hit, Readout
from ..view.still.figures import Paintable
from .shared import controls
from .shared.state import Change, State
from .shared.surface import SurfaceExplorer, limit_level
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
_NODAL_ONLY = " The other tabs need the quintic or the quadratic on the 12-split."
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
        Each element keeps its own.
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
    spline = Instance(Spline, read_only=True)
    _edits = ("element", "shapes")
    _scene_height = 500

    def __init__(self, mesh: Triangulation | None = None, **traits: Any) -> None:
        equilateral = [(0, 0), (1, 0), (0.5, np.sqrt(0.75))]
        self._mesh = Triangulation(equilateral, [(0, 1, 2)]) if mesh is None else as_mesh(mesh)
        super().__init__(**traits)
        self._surfaces = SurfaceCache()
        self._diagram, self._key = self._bind("dof", Diagram()), Note()
        self._menu = self._bind("dof", Dropdown())
        self._element_menu = self._bind("element", Dropdown(description="Element"))
        self._modes = self._bind("mode", controls.buttons("", _MODES)).add_class("ps12-tab-bar")
        self._height_slider = Sliders(lambda _, height: self._move_point(height))
        # A widget that js/ draws does not follow a change of its classes, so its box is hidden.
        self._height_box = VBox([self._height_slider])
        self.add_class("ps12-element")
        self._compose(
            toolbar=[
                self._element_menu,
                self._level_control(),
                controls.row(
                    self._option("show_split", controls.toggle("Split", "The edges of the pieces")),
                    self._bind("show_net", controls.toggle("Control net", "The B-coefficients")),
                ),
                self._undo_buttons(),
            ],
            main=[self._scene],
            side=[
                VBox([self._modes, self._diagram]).add_class("ps12-tabs"),
                controls.section(
                    "", self._menu, self._height_box, self._scale_control(), self._key
                ),
            ],
            start={"offered": _element_names(), "shapes": {}},
        )

    @validate("element")
    def _valid_element(self, proposal: Any) -> str | Element:
        if elements.is_own_design(element := elements.get(proposal.value)):
            return element
        if (name := element.name) not in _element_names():
            raise TraitError(f"element must be one of {', '.join(_element_names())}, not {name}")
        return name

    @validate("control_heights")
    def _valid_heights(self, proposal: Any) -> tuple[float, ...]:
        with suppress(TypeError, ValueError):
            heights = np.asarray(proposal.value, float)
            if heights.ndim == 1 and np.isfinite(heights).all():
                return tuple(heights.tolist())
        raise TraitError("control_heights must be a list of finite numbers")

    def _next(self, change: Change) -> State:
        new = limit_level(change.new, self._mesh, top=6)
        element = elements.get(new.element)
        if "mode" not in change.given and not has_simplex_basis(element):
            new = new.but(mode="nodal")
        if change.alters("element", "triangle"):
            found = freedoms(self._mesh, new.triangle, element)
            # A user's design stays in the menu once it has been shown.
            offered = tuple(dict.fromkeys([*new.offered, new.element]))
            new = new.but(freedoms=found, controlled=None, offered=offered)
        if new.dof >= (count := len(new.freedoms)):
            if "dof" in change.given:
                raise ValueError(f"dof {new.dof} is out of range: this element has {count}")
            new = new.but(dof=0)
        new = _with_heights(new, change)
        if new.mode != "nodal" and not new.controlled:
            new = new.but(controlled=ControlledTriangle(self._mesh, new.triangle, element))
        shaping = "control_heights" if new.mode == "control" else "dof"
        if new.changed_since(change.old) & {"element", "mode", "triangle", shaping}:
            new = new.but(spline=_spline(new, self._mesh))
        return new if change.gesture else new.but(axis=_axis(new))

    def _draw(self, changed: set[str]) -> None:
        if changed & {"element", "offered"}:
            titles = {key: elements.get(key).title for key in self._state.offered}
            controls.offer(self._element_menu, titles, self.element)
        if changed & {"element", "mode", "triangle", "dof"}:
            self._show_choice()
        if self.mode == "control":
            self._height_slider.show(str(self.dof), [_height_row(self._state)])
        super()._draw(changed)

    def _show_choice(self) -> None:
        """Show the chosen function in the diagram and the menu."""
        element = elements.get(self.element)
        faces = element.split(self._mesh)[self.triangle]
        if self.mode == "nodal":
            self._diagram.show(element_drawing(faces, self._state.freedoms, self.dof))
        else:
            basis = simplex_basis(element)
            self._diagram.show(simplex_drawing(faces, basis, control_mesh(element), self.dof))
        names = {n: f"{n}: {self._name(n)}" for n in range(len(self._state.freedoms))}
        self._menu.description = _MENU_LABELS[self.mode]
        controls.offer(self._menu, names, self.dof)
        self._modes.disabled = not has_simplex_basis(element)
        self._key.show(_KEYS[self.mode] + _NODAL_ONLY * self._modes.disabled)
        set_visible(self._height_box, self.mode == "control")

    def _name(self, dof: int) -> str:
        if self.mode == "nodal":
            return freedom_name(self._state.freedoms[dof])
        return simplex_name(simplex_basis(self.spline.element)[dof])

    def _drag(self, step: dict[str, Any]) -> None:
        if self.mode == "control" and step["handle"] < len(self.control_heights):
            if step["handle"] != self.dof:
                self._change(("height", step["handle"]), dof=step["handle"])
            if "height" in step:
                # Three decimals of the axis are finer than a pixel, and pleasant to read back.
                decimals = 3 - int(np.floor(np.log10(np.ptp(self._state.axis))))
                self._move_point(round(step["height"], decimals), step.get("held", False))

    def _move_point(self, height: float, is_held: bool = False) -> None:
        """The axis stands still during a gesture, and is fitted again when the point rests."""
        heights = list(self.control_heights)
        heights[self.dof] = height
        self._change(("height", self.dof), control_heights=heights)
        self._when_settled(lambda: None if is_held else self._amend(axis=_axis(self._state)))

    def _panels(self, level: int) -> Sequence[Panel]:
        spline, is_control = self.spline, self.mode == "control"
        surface = self._surfaces.get(
            spline, level, "value", None if self.show_net or is_control else "value"
        )
        steady = self._state.axis if is_control else span(self._state.axis, surface.heights)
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
            title=title.format(self._name(self.dof)),
            note=note if len(self._mesh.triangles) == 1 or not is_control else _NEIGHBOURS,
            z_range=heights,
            colour_range=steady,
            colour_label="f",
            marks=marks,
            options={"handles": handles} if handles else {},
        )
        return [panel]

    def _control_points(self) -> np.ndarray:
        return np.column_stack([self._state.controlled.places, self.control_heights])

    def _marks(self) -> list[Marks]:
        """Mark the place of the datum, the knots, or the control points with their mesh."""
        element, corners = (
            self.spline.element,
            self._mesh.points[self._mesh.triangles[self.triangle]],
        )
        if self.mode == "nodal":
            carrier = self._state.freedoms[self.dof].carrier
            height = self.spline.jet_in(self.triangle, carrier)[0]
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
        jet = self.spline.jet_in(hit.triangle, hit.barycentric)
        return jet_readout(jet, rounding_noise(self.spline))[1:]

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene, self._diagram]]

    def _summary(self) -> str:
        (panel,) = self._scene.panels
        heights, noise = panel.surface.heights, 1e-9 * np.abs(panel.ranges[2]).max()
        low, high = (number(value, 4, noise=noise) for value in (heights.min(), heights.max()))
        name = self._name(self.dof)
        chosen, drawn = {
            "nodal": (f"dof {self.dof} is {name}", "its basis function"),
            "simplex": (f"simplex spline {self.dof} is {name}", "it"),
            "control": (f"control point {self.dof} belongs to {name}", "the surface"),
        }[self.mode]
        return (
            f"{self.spline.element.title}, {len(self._state.freedoms)} degrees of freedom\n"
            f"{chosen}; at level {self.level} {drawn} "
            f"runs from {low} to {high}{', with its control net' if self.show_net else ''}"
        )


def _element_names() -> tuple[str, ...]:
    return tuple(element.name for element in elements.registered(with_pieces=True))


def _with_heights(new: State, change: Change) -> State:
    """Check the control heights. ``shapes`` keeps those that were given, for each element."""
    if "control_heights" in change.given:
        new = new.but(shapes=new.shapes | {new.element: new.control_heights})
    heights = new.shapes.get(new.element, ())
    if heights or new.mode != "nodal":
        basis = simplex_basis(elements.get(new.element))
        if len(heights) not in (0, len(basis)):
            raise ValueError(
                f"control_heights has {len(heights)} numbers, but this element has {len(basis)}"
            )
        if new.mode == "control" and not heights:
            hill = np.array([function.domain_point for function in basis], float).prod(axis=1)
            heights = tuple((hill / hill.max()).round(2).tolist())
    return new.but(control_heights=heights)


def _spline(state: State, mesh: Triangulation) -> Spline:
    if state.mode == "nodal":
        return Spline.basis(mesh, **state.freedoms[state.dof].datum, element=state.element)
    if state.mode == "simplex":
        return state.controlled.spline_alone(np.eye(len(state.freedoms))[state.dof])
    return state.controlled.spline(state.control_heights)


def _axis(state: State) -> Range:
    """The range of heights at a level that shows the shape. Control points get room to move."""
    if state.mode != "control":
        return span(state.spline.refine(min(5, state.max_level)).values)
    low, high = span(state.control_heights, state.spline.refine(min(3, state.max_level)).values)
    return low - _HEADROOM * (high - low), high + _HEADROOM * (high - low)


def _height_row(state: State) -> Row:
    """The chosen point's slider. Its range is set by the other points, so a drag leaves it be."""
    others = span(np.delete(state.control_heights, state.dof))
    step = round_step(np.ptp(others))
    centre = step * round(np.mean(others) / step)
    return Row("Height", state.control_heights[state.dof], centre, step)
