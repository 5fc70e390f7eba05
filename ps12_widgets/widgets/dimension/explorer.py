"""A spline space's dimension, and a determining set that is chosen point by point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...geometry.snapping import GuideLines, edited_exactly
from ...geometry.triangulation import MeshLike, as_mesh
from ...theory.proof import points_after
from ...theory.spaces.space import MAX_DEGREE, BezierSpace
from ...theory.spaces.vertices import is_read_from_floats, nearly_in_line
from ...view.components.meshmap import MapEdit
from ...view.components.stock import IntSlider
from ...view.diagrams.domain_map import DomainMap
from ...view.drawing.labels import raised
from ...view.drawing.panels import Panel, lines, points
from ...view.drawing.pieces import piecewise_surface
from ...view.still.figures import Paintable
from ..shared import controls
from ..shared.traits import WholeNumber
from . import actions
from .examples import PAPER, examples, has_extras_of, proof, space_traits
from .side import DimensionCounts, SpaceNote, button
from .state import SPACE, SpaceAndChoice

_EDITED = "Edited"
_FLOATS = (
    "Coordinates in floats",
    "The dimension depends on which edges are exactly in line. These coordinates are read as they "
    "print, so 0.1 is 1/10. A vertex that you drag snaps exactly.",
)


class DimensionExplorer(SpaceAndChoice):
    """Count the dimension of a spline space, and find out which coefficients determine a spline.

    A spline has one B-coefficient at each *domain point* of the map. Choose some of them, and
    smoothness determines others. When all are determined, the chosen points are a *minimal
    determining set*, and their number is the dimension.

    Parameters
    ----------
    mesh : Triangulation or BezierSpace, optional
        The default is one triangle's 12-split. A ``BezierSpace`` brings its degree and smoothness.
    degree, smoothness : int, optional
        The defaults are 2 and 1 on a mesh of yours. Without one they are the paper's 5 and 3.
    **traits
        First values for the attributes.

    Attributes
    ----------
    mesh, degree, smoothness, at_vertices, across_edges, conditions
        The space, as in ``BezierSpace``. The degree is at least 1, and the smoothness at least 0.
        A mesh with other triangles starts with no extra smoothness.
    chosen : tuple of int
        The chosen points, as row numbers of ``space.domain_points``. A point is left out if those
        before it determine it. Another degree, or a mesh with other triangles, starts with none.
    picked : int
        The point whose spline is drawn. Its coefficient is 1, and those at the other chosen points
        are 0. A newly chosen point is picked.
    proof_step : int
        From 1 to 9, it shows the paper's space at that step of the proof of Theorem 4. It goes
        back to 0 when the space or ``chosen`` changes.
    space : BezierSpace
        The space that is shown; read-only.
    dimension, lower_bound : int
        Those of ``space``; read-only.
    determined : tuple of int
        The points that ``chosen`` determines, themselves included; read-only.
    level, max_level, vertical_scale, colour_range, error
        As in ``RefinementExplorer``. The level says only how finely the surface is drawn.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.DimensionExplorer(ps.meshes.morgan_scott(), degree=2, smoothness=1)
    >>> explorer.dimension, explorer.lower_bound
    (7, 6)
    >>> explorer.chosen = explorer.space.determining_set()
    >>> len(explorer.chosen), len(explorer.determined)
    (7, 18)
    """

    level = WholeNumber(4, min=0)
    _scene_height = 300
    # Nearly from the map's lower side, so that the eye finds a point of the map on the surface.
    _azimuth = -72

    def __init__(
        self,
        mesh: MeshLike | BezierSpace | None = None,
        degree: int | None = None,
        smoothness: int | None = None,
        **traits: Any,
    ) -> None:
        if isinstance(mesh, BezierSpace):
            start = {name: getattr(mesh, name) for name in SPACE}
        else:
            start = examples()[PAPER].traits if mesh is None else space_traits(as_mesh(mesh), 2, 1)
        given = {"degree": degree, "smoothness": smoothness}
        given = {name: value for name, value in given.items() if value is not None} | traits
        if given.get("proof_step") and (mesh is not None or given.keys() & {*SPACE, "chosen"}):
            raise ValueError("proof_step brings its own space and chosen points, so give it alone")
        super().__init__(**start | given)
        self._starts = {name: example.traits for name, example in examples().items()}
        if mesh is not None:
            self._starts = {"Your mesh": self._description()} | self._starts
        self._guides: GuideLines | None = None
        self._map, self._counts = DomainMap(self._act, self._explain), DimensionCounts()
        self._note = SpaceNote(lambda by: self._set(proof_step=self.proof_step + by))
        self._menu = controls.menu("Start from", {name: name for name in self._starts})
        self._menu.observe(self._start_from, "value")
        self._complete = button("Complete", "Choose points until all are determined", self._finish)
        self._back = button("Undo", "Take back the last change", self._undo)
        self._clear = button("Clear", "Take back all chosen points", lambda: self._set(chosen=()))
        self._scene.set_options(show_mesh=True)
        self.add_class("ps12-dimension")
        self._compose(
            toolbar=[
                self._menu,
                self._bind("degree", IntSlider(min=1, max=MAX_DEGREE, description="Degree")),
                self._bind("smoothness", IntSlider(max=MAX_DEGREE, description="Smoothness")),
            ],
            main=[self._map],
            side=[
                self._counts,
                controls.row(self._complete, self._back, self._clear),
                self._scene,
                self._note,
            ],
        )

    def _act(self, asked: MapEdit) -> None:
        action, item = asked.action, asked.item
        with self._guard():
            if action == "undo":
                self._undo()
            elif action in ("raise", "lower"):
                self._set(**actions.after_smoothing(self.space, item, 1 - 2 * (action == "lower")))
            elif action in ("move", "add", "remove", "flip"):
                edit = edited_exactly(self.mesh, action, item, asked.place, asked.reach)
                self._guides = edit.guides
                self._set(asked.gesture, **actions.after_editing(self.space, edit))
                self._guides = None
            else:
                self._set(**actions.after_choosing(self._points, self.picked, action, item))

    def _finish(self) -> None:
        self._act(MapEdit("complete", (), np.zeros(2), None))

    def _start_from(self, change: Any) -> None:
        if not self._drawing:
            self._set(**self._starts[change.new], chosen=(), picked=None, proof_step=0)

    def _show_space(self) -> None:
        space = self.space
        self._limit_level(self.mesh, top=5)
        self._map.show_space(space, self._guides)
        name = next(
            (
                n
                for n, t in self._starts.items()
                if t["mesh"] is self.mesh and has_extras_of(space, t)
            ),
            _EDITED,
        )
        self._menu.options = [*self._starts, *[_EDITED] * (name == _EDITED)]
        self._menu.value = name
        self._warning = _FLOATS if is_read_from_floats(self.mesh) else None
        for case in nearly_in_line(self.mesh, space._net.points)[:1]:
            self._warning = (
                "The dimension may be too low",
                f"{case.capitalize()}, but not exactly. If rounding is the cause, drag a vertex "
                "to snap it, or give the coordinates as Fractions.",
            )

    def _show_choice(self) -> None:
        chosen, determined = self.chosen, self._points.determined
        if self.proof_step:
            layers, known = points_after(proof(), self.proof_step)
        else:
            known, free = len(determined), set(range(len(self.space.domain_points))) - determined
            layers = {"free": [*free], "determined": [*determined - {*chosen}], "chosen": [*chosen]}
        self._map.show_points(layers | {"picked": [self.picked]})
        self._counts.show(self.space, len(chosen), known)
        self._note.show(self.space, self.proof_step, self._warning)
        self._complete.disabled = len(chosen) == self.dimension
        self._back.disabled, self._clear.disabled = not self._history.earlier, not chosen
        self._coefficients = self._points.spline(self.picked)[self.space._net.numbers]

    def _explain(self, point: int) -> tuple[str, list[int]]:
        """Say what is known of a point, and list the chosen points that it follows from."""
        with self._lock:
            if point in self.chosen or point not in self._points.determined:
                return f"Point {point} is {'chosen' if point in self.chosen else 'free'}.", []
            sources = self._points.sources(point)
        count = len(sources)
        return f"Point {point} follows from {count} chosen point{'s' * (count != 1)}.", sources

    def _panels(self, level: int) -> Sequence[Panel]:
        places, picked = self.space.domain_points, self.picked
        others = [point for point in self.chosen if point != picked]
        stem = [(*places[picked], 0), (*places[picked], 1)]
        is_only = len(others) + 1 == self.dimension
        panel = Panel(
            piecewise_surface(self.mesh, self._coefficients, level),
            title="1 at the picked point" + ", 0 at the other chosen" * bool(others),
            note=f"The {'only spline' if is_only else 'smallest of many splines'} with such "
            "coefficients",
            has_colour_bar=False,
            marks=[
                points(np.pad(places[others], [(0, 0), (0, 1)]), "ink", size=5),
                lines(stem, "red", width=1),
                points(stem[1], "red", size=9, on_top=True),
            ],
        )
        return [panel]

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._map, self._scene]]

    def _summary(self) -> str:
        count, size = len(self.mesh.triangles), len(self.space.domain_points)
        triangles = f"{count} triangle{'s' * (count > 1)}"
        chosen = f"{len(self.chosen)} point{'s' * (len(self.chosen) != 1)}"
        extras = [
            f"C{raised(order)} {where} {', '.join(name for name, n in named if n == order)}"
            for where, named in {
                "at vertices": [(f"{v}", n) for v, n in sorted(self.at_vertices.items())],
                "across edges": [(f"{a}–{b}", n) for (a, b), n in self.space.across_edges.items()],
                "in conditions": [(f"{c}", c[2]) for c in self.space.conditions],
            }.items()
            for order in sorted({n for _, n in named})
        ]
        bound = "" if self.lower_bound is None else f", lower bound {self.lower_bound}"
        rows = [
            f"degree {self.degree}, C{raised(self.smoothness)}, {triangles}",
            *extras,
            f"dimension {self.dimension}{bound}",
            f"{chosen} chosen, {len(self.determined)} of {size} determined",
            f"step {self.proof_step} of the proof of Theorem 4" * bool(self.proof_step),
        ]
        return "\n".join(filter(None, rows))
