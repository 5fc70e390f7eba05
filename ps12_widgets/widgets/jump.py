"""See which third derivatives tear along an edge."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any

import numpy as np
from traitlets import Bool, Enum, Float, Instance, TraitError

from ..geometry import meshes
from ..geometry.triangulation import Triangulation
from ..spline.derivatives import directional, edge_directions
from ..spline.evaluation.sections import Edge, Section, along, cross_section, jump_noise, sides
from ..spline.measures import largest_jump, rounding_noise
from ..spline.spline import Spline
from ..view.components.meshmap import MeshMap
from ..view.components.plot import Curve, Plot
from ..view.components.text import Note, Table
from ..view.drawing.labels import derivative_label, number
from ..view.drawing.panels import Marks, Panel, Range, SampledSurface, lines, span
from .shared import controls
from .shared.state import Change, State
from .shared.surface import MAX_LEVEL, SurfaceExplorer, limit_level
from .shared.traits import Vertices, WholeNumber

_THIRD = ("ttt", "ttm", "tmm", "mmm")
_ALL = ("", "t", "m", "tt", "tm", "mm", *_THIRD)
_CHOICES = {"all": "All four", **{name: derivative_label(name) for name in _THIRD}}
_LIPS = ("green", "orange")
_SMOOTH_LEVEL, _USUAL_LEVEL = 5, 6
_POSITIONS = np.linspace(0, 1, 2**MAX_LEVEL + 1)


class _EdgeView:
    """A spline's derivatives along one edge's t and m, each computed once."""

    def __init__(self, spline: Spline, edge: Edge, zoom: bool) -> None:
        self.spline, self.edge, self.mesh = spline.to_float(), edge, spline.mesh
        self.sides = sides(spline.mesh, edge)
        self._rows = self.sides if zoom else None
        if zoom:
            self.mesh = Triangulation(spline.mesh.points, spline.mesh.triangles[self.sides])
        self.finest: dict[str, SampledSurface] = {}
        self._ranges: dict[str, Range] = {}
        self._lips: dict[str, np.ndarray] = {}
        self._cut: tuple[tuple[str, float], list[Section]] | None = None
        self._noise = rounding_noise(spline)

    def noise(self, derivative: str) -> float:
        return jump_noise(self.spline.mesh, self.edge, derivative, self._noise)

    def surface(self, derivative: str, level: int) -> SampledSurface:
        if derivative not in self.finest or self.finest[derivative].level < level:
            refined = self.spline.refine(level, triangles=self._rows)
            heights = refined.derivative(derivative, self.edge)
            at = partial(self._height_at, derivative)
            surface = SampledSurface(self.mesh, level, heights, colours=heights, height_at=at)
            self.finest[derivative] = surface
        return self.finest[derivative].coarser(level)

    def _height_at(self, derivative: str, triangle: int, barycentric: np.ndarray) -> float:
        row = triangle if self._rows is None else self._rows[triangle]
        directions = edge_directions(self.spline.mesh, self.edge)
        jet = self.spline.jet_in(row, barycentric)
        return float(directional(jet, *(directions[letter] for letter in derivative)))

    def range(self, derivative: str, level: int) -> Range:
        if derivative not in self._ranges:
            limits = self.lips(derivative)[..., 2]
            heights = self.surface(derivative, level).heights
            self._ranges[derivative] = span(heights, limits, noise=self.noise(derivative))
        return self._ranges[derivative]

    def lips(self, derivative: str) -> np.ndarray:
        """Points (2, n, 3) of the edge as each of its triangles has it, at the finest level."""
        if derivative not in self._lips:
            plane = along(self.spline.mesh, self.edge, _POSITIONS)
            limits = self.spline.limits(self.edge, derivative, _POSITIONS)
            self._lips[derivative] = np.array([np.column_stack([plane, z]) for z in limits])
        return self._lips[derivative]

    def cut(self, derivative: str, position: float) -> list[Section]:
        """The two parts of the cross-section there."""
        if not self._cut or self._cut[0] != (derivative, position):
            parts = cross_section(self.spline, self.edge, derivative, position)
            for part, limit in zip(parts, self.limits(derivative, position), strict=True):
                part.points[part.steps == 0, 2] = limit  # Several pieces may meet there.
            self._cut = (derivative, position), parts
        return self._cut[1]

    def limits(self, derivative: str, position: float) -> np.ndarray:
        return self.spline.limits(self.edge, derivative, position)

    def verdict(self, derivative: str) -> str:
        """Floats cannot show that there is no jump, so "continuous" is the element's promise."""
        if self.jumps[derivative] != "0":
            return f"jumps by up to {self.jumps[derivative]}"
        if derivative.count("m") <= self.spline.element.smoothness:
            return "continuous"
        return f"any jump is below rounding, {number(self.noise(derivative), 1)}"

    @cached_property
    def jumps(self) -> dict[str, str]:
        largest = {name: largest_jump(self.spline, self.edge, name) for name in _ALL}
        return {name: number(size, 4, noise=self.noise(name)) for name, size in largest.items()}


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
        position = self._bind("position", controls.slider("Position", 0, 1, 0.005))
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
            edge = tuple(map(int, inner[0] if is_void else new.edge))
            new = new.but(edge=edge, view=_EdgeView(new.spline, edge, new.zoom))  # type: ignore[arg-type]
        panels = len(_THIRD) if new.derivative == "all" else 1
        return limit_level(new, new.view.mesh, panels, usual=_USUAL_LEVEL)

    def _draw(self, changed: set[str]) -> None:
        super()._draw(changed)
        if "spline" in changed:
            mesh = self.spline.mesh
            self._map.show(mesh, mesh.edges[mesh.interior_edges].tolist())
        if changed & {"view", "derivative"}:
            self._when_settled(self._send_levels_ahead)
        if changed & {"view", "derivative", "position"}:
            self._plot(self._shown()[-1])
            self._at_position.show(self._limits_text(), "heading")

    @property
    def _view(self) -> _EdgeView:
        return self._state.view

    def _drop_arrays(self) -> None:
        super()._drop_arrays()
        if self._state:
            self._view.finest.clear()

    def _shown(self) -> tuple[str, ...]:
        return _THIRD if self.derivative == "all" else (self.derivative,)

    def _panels(self, level: int) -> list[Panel]:
        view = self._view
        return [
            Panel(
                view.surface(name, level),
                title=derivative_label(name),
                note=view.verdict(name),
                labels=("x", "y", derivative_label(name)),
                z_range=view.range(name, self.max_level),
                colour_range=view.range(name, self.max_level),
                diverging=True,
                marks=self._marks(name, level),
            )
            for name in self._shown()
        ]

    def _marks(self, derivative: str, level: int) -> list[Marks]:
        # On a fine level the lips look the same with all their points, and need not be sent again.
        level = level if level < _SMOOTH_LEVEL else MAX_LEVEL
        lips = self._view.lips(derivative)[:, :: 2 ** (MAX_LEVEL - level)]
        marks = [lines(lips[0], _LIPS[0], width=4), lines(lips[1], _LIPS[1], width=2)]
        if self._view.jumps[derivative] != "0":
            rungs = lips[:, :: 2 ** max(0, level - 4)].swapaxes(0, 1)
            marks = [lines(rungs, "grey", width=1)]
            for lip, colour in zip(lips, _LIPS, strict=True):
                # A lip may lie behind the surface, where a thin line still shows it.
                marks += [lines(lip, colour, width=4), lines(lip, colour, width=1.5, on_top=True)]
        if derivative == self._shown()[-1]:
            parts = self._view.cut(derivative, self.position)
            marks.append(lines([part.points for part in parts], "black", width=1.5))
        return marks

    def _plot(self, derivative: str) -> None:
        view, label = self._view, derivative_label(derivative)
        low, high = view.range(derivative, self.max_level)
        heights = (low - 0.05 * (high - low), high + 0.05 * (high - low))
        parts = view.cut(derivative, self.position)
        styles: list[dict[str, Any]] = [
            {"label": f"from triangle {side}", "colour": colour, "dashed": colour == _LIPS[1]}
            for side, colour in zip(view.sides, _LIPS, strict=True)
        ]
        lips = view.lips(derivative)
        self._limits.show(
            *(
                Curve(_POSITIONS, lip[:, 2], **style)
                for lip, style in zip(lips, styles, strict=True)
            ),
            title=f"Both limits of {label} along the edge",
            x_label=f"position, from vertex {self.edge[0]} to vertex {self.edge[1]}",
            x_range=(0, 1),
            y_range=heights,
            cursor=self.position,
        )
        first, second = np.abs(view.spline.mesh.areas[view.sides])
        self._section.show(
            *(
                Curve(part.steps, part.points[:, 2], colour=style["colour"], dashed=style["dashed"])
                for part, style in zip(parts, styles, strict=True)
            ),
            title=f"Cross-section of {label}",
            x_label="steps of m from the edge",
            x_range=(-1, second / first),
            y_range=heights,
            cursor=0,
        )
        rows = [(derivative_label(name), size) for name, size in view.jumps.items()]
        self._table.show(("Derivative", "Largest jump"), rows, _ALL.index(derivative))

    def _limits_text(self) -> str:
        view, name = self._view, self._shown()[-1]
        limits = view.limits(name, self.position)
        first, second = (number(limit, 4, noise=view.noise(name)) for limit in limits)
        return f"{derivative_label(name)} at {self.position:g}: {first} and {second}"

    def _summary(self) -> str:
        jumps = ", ".join(f"{derivative_label(k)} {size}" for k, size in self._view.jumps.items())
        return (
            f"{self.spline.element.title}, edge {self.edge}, "
            f"level {self.level} of {self.max_level}\n"
            f"largest jumps: {jumps}\n{self._limits_text()}"
        )
