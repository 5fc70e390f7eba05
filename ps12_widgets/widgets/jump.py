"""See which third derivatives tear along an edge."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from traitlets import Bool, Enum, Float, Instance, TraitError

from .. import meshes
from ..spline.spline import Spline
from ..view.components.meshmap import MeshMap
from ..view.components.plot import Curve, Plot
from ..view.components.text import Note, Table
from ..view.drawing.labels import derivative_label, number
from ..view.drawing.panels import Panel, lines
from ..view.drawing.tear import DERIVATIVES, LIPS, POSITIONS, Tear
from .shared import controls
from .shared.state import Change, State
from .shared.surface import SurfaceExplorer, limit_level
from .shared.traits import Vertices, WholeNumber

_THIRD = DERIVATIVES[-4:]
_CHOICES = {"all": "All four", **{name: derivative_label(name) for name in _THIRD}}
_USUAL_LEVEL = 6


class JumpExplorer(SurfaceExplorer):
    """See which third derivative of a spline jumps across an edge of the mesh.

    The direction t runs along the edge, and m from the opposite corner to the edge's midpoint.
    So "ttm" is the derivative twice along the edge and once across it.

    Parameters
    ----------
    spline : Spline, optional
        The default is the paper's example on two triangles.
    **traits
        First values for the attributes, which can also be set, observed and linked later.

    Attributes
    ----------
    spline : Spline
        The spline whose derivatives are drawn.
    edge : (int, int)
        An interior edge, as its two vertices. The default is the first.
    derivative : {"all", "ttt", "ttm", "tmm", "mmm"}
        The derivative that is drawn. With "all", the two plots show "mmm".
    position : float
        Where the cross-section cuts the edge, from 0 at its lower vertex to 1.
    zoom : bool
        Whether to draw only the edge's two triangles.
    level : int
        The number of subdivision steps, up to the read-only ``max_level``.
    vertical_scale : float
        How much heights are stretched, from 0.1 to 5.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.JumpExplorer(derivative="mmm", level=3)
    >>> explorer.position = 0.25
    >>> print(repr(explorer).splitlines()[-1])
    fᵐᵐᵐ at 0.25: 52.5 and −52.5
    """

    spline = Instance(Spline)
    level = WholeNumber(_USUAL_LEVEL, min=0)
    edge = Vertices()
    derivative = Enum(list(_CHOICES), "all")
    position = Float(0.5, min=0.0, max=1.0)
    zoom = Bool(False)
    _azimuth = -28

    def __init__(self, spline: Spline | None = None, **traits: Any) -> None:
        spline = Spline.basis(meshes.two_triangles(), vertex=2) if spline is None else spline
        super().__init__(spline=spline, **traits)
        self._map, self._table, self._limits, self._section = MeshMap(), Table(), Plot(), Plot()
        self._at_position = Note()
        self._scene.set_options(show_mesh=True)
        self._scene.observe(lambda _: self._when_settled(self._send_levels_ahead), "is_live")
        position = self._bind(
            "position", controls.slider("Position", 0, 1, 0.005, readout_format=".3f")
        )
        zoom = controls.toggle("Zoom to the edge", "Draw only its two triangles")
        picker = controls.section("", self._bind("edge", self._map), self._bind("zoom", zoom))
        derivative = self._bind("derivative", controls.buttons("Derivative", _CHOICES))
        pages = {
            "Limits": controls.section(
                "", self._limits, self._section, position, self._at_position
            ),
            "Edge and jumps": controls.section("", picker, self._table).add_class("ps12-spaced"),
        }
        self._compose(
            toolbar=[self._level_control(), derivative],
            main=[self._scene],
            side=[controls.tabs(pages), self._scale_control()],
        )

    def _next(self, change: Change) -> State:
        new, mesh = change.new, change.new.spline.mesh
        if change.alters("spline", "edge", "zoom"):
            inner = mesh.edges[mesh.interior_edges].tolist()
            if not inner:
                raise ValueError(
                    "A jump needs an edge between two triangles, and this mesh has none"
                )
            if (is_void := list(new.edge) not in inner) and "edge" in change.given:
                raise TraitError(f"{new.edge} is not an interior edge of the mesh")
            low, high = map(int, inner[0] if is_void else new.edge)
            new = new.but(edge=(low, high), tear=Tear(new.spline, (low, high), new.zoom))
        shown = _THIRD if new.derivative == "all" else (new.derivative,)
        return limit_level(new.but(shown=shown), new.tear.mesh, len(shown), usual=_USUAL_LEVEL)

    def _draw(self, changed: set[str]) -> None:
        super()._draw(changed)
        if "spline" in changed:
            mesh = self.spline.mesh
            self._map.show(mesh, mesh.edges[mesh.interior_edges].tolist())
        if changed & {"tear", "derivative"}:
            self._when_settled(self._send_levels_ahead)
        if changed & {"tear", "derivative", "position"}:
            self._plot(self._state.tear, self._state.shown[-1])
            self._at_position.show(self._limits_text(), "heading")

    def _drop_arrays(self) -> None:
        super()._drop_arrays()
        if self._state:
            self._state.tear.finest.cache_clear()

    def _panels(self, level: int) -> list[Panel]:
        tear, shown, panels = self._state.tear, self._state.shown, []
        for name in shown:
            finest, marks = tear.finest(name, self.max_level), tear.lips(name, level)
            if name == shown[-1]:
                parts = [part.points for part in tear.cut(name, self.position)]
                marks.append(lines(parts, "black", width=1.5))
            panels.append(replace(finest, surface=finest.surface.coarser(level), marks=marks))
        return panels

    def _plot(self, tear: Tear, derivative: str) -> None:
        label, (low, high) = derivative_label(derivative), self._scene.panels[-1].ranges[2]
        heights = (low - 0.05 * (high - low), high + 0.05 * (high - low))
        styles: list[dict[str, Any]] = [{"colour": LIPS[0]}, {"colour": LIPS[1], "dashed": True}]
        lips = zip(tear.limits[derivative], tear.sides, styles, strict=True)
        self._limits.show(
            *(Curve(POSITIONS, z, f"from triangle {side}", **style) for z, side, style in lips),
            title=f"Both limits of {label} along the edge",
            x_label=f"position, from vertex {self.edge[0]} to vertex {self.edge[1]}",
            x_range=(0, 1),
            y_range=heights,
            cursor=self.position,
        )
        first, second = np.abs(tear.spline.mesh.areas[tear.sides])
        parts = zip(tear.cut(derivative, self.position), styles, strict=True)
        self._section.show(
            *(Curve(part.steps, part.points[:, 2], **style) for part, style in parts),
            title=f"Cross-section of {label}",
            x_label="steps of m from the edge",
            x_range=(-1, second / first),
            y_range=heights,
            cursor=0,
        )
        rows = [(derivative_label(name), size) for name, size in tear.jumps.items()]
        self._table.show(("Derivative", "Largest jump"), rows, DERIVATIVES.index(derivative))

    def _limits_text(self) -> str:
        tear, name = self._state.tear, self._state.shown[-1]
        limits = (part.points[0, 2] for part in tear.cut(name, self.position))
        first, second = (number(limit, 4, noise=tear.noise[name]) for limit in limits)
        doubt = "" if self.spline.element._has_pieces else ", which need not be limits"
        return f"{derivative_label(name)} at {self.position:g}: {first} and {second}{doubt}"

    def _summary(self) -> str:
        jumps = (f"{derivative_label(k)} {size}" for k, size in self._state.tear.jumps.items())
        return (
            f"{self.spline.element.title}, edge {self.edge}, "
            f"level {self.level} of {self.max_level}\n"
            f"largest jumps: {', '.join(jumps)}\n{self._limits_text()}"
        )
