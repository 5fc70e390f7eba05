"""An element's degrees of freedom, and the basis function of each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Bool, Instance, TraitError, validate

from ..geometry.triangulation import Triangulation
from ..spline import elements
from ..spline.measures import rounding_noise
from ..spline.spline import Spline, as_mesh
from ..theory.nodal import control_net, freedoms
from ..view.components.stock import Dropdown
from ..view.components.text import Note
from ..view.diagrams.diagram import Diagram
from ..view.diagrams.element import element_drawing, freedom_name
from ..view.drawing.labels import number
from ..view.drawing.panels import Marks, Panel, lines, points, span
from ..view.drawing.surfaces import jet_readout, spline_surface
from ..view.scene.scene import Hit, Readout
from ..view.still.figures import Paintable
from .shared import controls
from .shared.surface_explorer import SurfaceExplorer
from .shared.traits import WholeNumber

_ELEMENTS = ("quintic", "quadratic", "quintic6", "quintic6:barycentre")
_KEY = (
    "Click a symbol. The dot is the value; ring n holds the derivatives of order n, an arc for "
    "each; an arrow with n heads is the n-th derivative along the edge's normal."
)


class ElementExplorer(SurfaceExplorer):
    """A labelled split with its degrees of freedom. Pick one to see its basis function.

    Parameters
    ----------
    mesh : Triangulation, optional
        The basis functions are drawn on all of it. The default is one equilateral triangle.
    **traits
        First values for the attributes.

    Attributes
    ----------
    element : str
        "quintic", "quadratic", "quintic6" or "quintic6:barycentre".
    triangle : int
        The triangle of the mesh whose degrees of freedom are offered.
    dof : int
        The one that is 1: the jets at v₁, v₂, v₃, then the data of the edges v₁v₂, v₂v₃, v₃v₁.
    show_net, show_split : bool
        Whether the triangle's control net, and the edges of the pieces, are drawn.
    spline : Spline
        The basis function; read-only.
    level, max_level, vertical_scale, colour_range, error
        As in the other explorers.
    """

    element = AnyTrait("quintic")
    triangle = WholeNumber(0, min=0)
    dof = WholeNumber(0, min=0)
    level = WholeNumber(5, min=0)
    show_net = Bool(False)
    show_split = Bool(True)
    spline = Instance(Spline, read_only=True, allow_none=True)

    def __init__(self, mesh: Triangulation | None = None, **traits: Any) -> None:
        equilateral = [(0, 0), (1, 0), (0.5, np.sqrt(0.75))]
        self._mesh = Triangulation(equilateral, [(0, 1, 2)]) if mesh is None else as_mesh(mesh)
        super().__init__(**traits)
        self._limit_level(self._mesh, top=6)
        self._diagram, self._menu = Diagram(), Dropdown(description="Datum")
        self._menu.observe(self._chosen, "index")
        names = {name: elements.get(name).title for name in _ELEMENTS}
        self.add_class("ps12-element")
        self._compose(
            toolbar=[
                self._bind("element", controls.menu("Element", names)),
                self._level_control(),
                controls.row(
                    self._option("show_split", controls.toggle("Split", "The edges of the pieces")),
                    self._bind("show_net", controls.toggle("Control net", "The B-coefficients")),
                ),
            ],
            main=[self._scene],
            side=[
                self._bind("dof", self._diagram),
                controls.section("", self._menu, self._scale_control(), Note(_KEY)),
            ],
        )

    @validate("element")
    def _valid_element(self, proposal: Any) -> str:
        if (name := elements.get(proposal.value).name) not in _ELEMENTS:
            raise TraitError(f"element must be one of {', '.join(_ELEMENTS)}, not {name}")
        return name

    def _chosen(self, change: Any) -> None:
        if not self._drawing:
            self.dof = change.new

    def _draw(self, changed: set[str]) -> None:
        if changed & {"element", "triangle", "dof"}:
            element = elements.get(self.element)
            found = freedoms(self._mesh, self.triangle, element)
            if self.dof >= len(found) and "dof" in changed:
                raise ValueError(f"dof {self.dof} is out of range: this element has {len(found)}")
            self.dof = self.dof if self.dof < len(found) else 0
            self._freedom = found[self.dof]
            self.set_trait(
                "spline", Spline.basis(self._mesh, **self._freedom.datum, element=element)
            )
            faces = element.split(self._mesh)[self.triangle]
            self._diagram.show(element_drawing(faces, found, self.dof))
            with self._menu.hold_sync():
                self._menu.options = [f"{n}: {freedom_name(f)}" for n, f in enumerate(found)]
                self._menu.index = self.dof
        super()._draw(changed)

    def _panels(self, level: int) -> Sequence[Panel]:
        spline, mesh = self._basis, self._mesh
        surface = spline_surface(spline, level, colour=None if self.show_net else "value")
        carrier = self._freedom.carrier
        place = carrier @ mesh.points[mesh.triangles[self.triangle]]
        height = spline.jet_in(self.triangle, carrier)[0]
        marks: list[Marks] = [points([*place, height], "ink", size=11, on_top=True)]
        # The range is that of a level which shows the shape, so that the picture stays steady.
        heights = [surface.heights, spline.refine(min(5, self.max_level)).values]
        steady = span(*heights)
        if self.show_net:
            cells = control_net(spline, self.triangle)
            # The net dips under the surface, where it is drawn faintly.
            net = cells[:, [0, 1, 2, 0]]
            hidden = lines(net, "grey", width=0.6, on_top=True)
            marks = [hidden, lines(net, "red", width=1.3), points(cells, "red", size=5), *marks]
            heights.append(cells[..., 2])
        panel = Panel(
            surface,
            title=f"Basis function for {freedom_name(self._freedom)}",
            note="That datum is 1, and all the others are 0",
            z_range=span(*heights),
            colour_range=steady,
            colour_label="f",
            marks=marks,
        )
        return [panel]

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
        return (
            f"{self._basis.element.title}, {len(self._menu.options)} degrees of freedom\n"
            f"dof {self.dof} is {freedom_name(self._freedom)}; at level {self.level} its basis "
            f"function runs from {low} to {high}{', with its control net' if self.show_net else ''}"
        )
