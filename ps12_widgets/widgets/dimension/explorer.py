"""A spline space's dimension, and a determining set that is chosen point by point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Dict, Instance, Int, TraitError, Tuple, validate

from ...geometry.triangulation import MeshLike, as_mesh
from ...numerics.arrays import whole_number
from ...theory.proof import points_after, unknown_names
from ...theory.spaces.space import MAX_DEGREE, BezierSpace
from ...view.components.meshmap import MapEdit
from ...view.components.stock import Dropdown, IntSlider
from ...view.diagrams.domain_map import DomainMap
from ...view.drawing.labels import raised
from ...view.drawing.panels import Panel, SampledSurface, lines, points
from ...view.drawing.pieces import piecewise_surface
from ...view.still.figures import Paintable
from ..shared import controls
from ..shared.surface import SurfaceExplorer
from ..shared.traits import AnyMesh, WholeNumber
from .actions import after_asking
from .examples import PAPER, SPACE, examples, proof, space_traits, traits_of
from .hover import explained
from .side import DimensionCounts, SpaceNote
from .state import next_state

_EDITED = "Edited"
_COMPLETE = MapEdit("complete", (), np.zeros(2), None)


class DimensionExplorer(SurfaceExplorer):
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
        back to 0 when the space or ``chosen`` changes. The map's tools rest meanwhile.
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

    mesh = AnyMesh()
    degree = WholeNumber(2, min=1, max=MAX_DEGREE)
    smoothness = WholeNumber(1, min=0, max=MAX_DEGREE)
    at_vertices: Dict[int, int] = Dict()
    across_edges: Dict[tuple[int, int], int] = Dict()
    conditions = AnyTrait(())
    chosen = AnyTrait(())
    picked = WholeNumber(None, allow_none=True)
    proof_step = WholeNumber(0, min=0)
    space = Instance(BezierSpace, read_only=True)
    dimension = Int(read_only=True)
    lower_bound = Int(None, allow_none=True, read_only=True)
    determined = Tuple(read_only=True)
    _edits = (*SPACE, "chosen", "proof_step")
    _next = staticmethod(next_state)
    _scene_height = 290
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
            start = traits_of(mesh)
        else:
            start = examples()[PAPER].traits if mesh is None else space_traits(as_mesh(mesh), 2, 1)
        given = {"degree": degree, "smoothness": smoothness}
        super().__init__(**start | {k: v for k, v in given.items() if v is not None} | traits)
        own = {} if mesh is None else {"Your mesh": {name: getattr(self, name) for name in SPACE}}
        self._starts = own | {name: example.traits for name, example in examples().items()}
        self._map = DomainMap(self._act, self._explain)
        self._counts = DimensionCounts()
        self._note = SpaceNote(self._step_by, lambda: self._change(proof_step=0))
        self._menu = Dropdown(description="Start from")
        self._menu.observe(self._start_from, "value")
        self._complete = controls.button(
            "Complete", "Choose points until all are determined", lambda: self._act(_COMPLETE)
        )
        self._clear = controls.button(
            "Clear", "Take back all chosen points", lambda: self._change(chosen=())
        )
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
                controls.row(self._complete, self._clear, self._undo_buttons()),
                self._message,
                self._scene,
                self._note,
            ],
        )

    @validate("conditions")
    def _valid_conditions(self, proposal: Any) -> tuple[Any, ...]:
        try:
            return tuple(map(tuple, proposal.value))
        except TypeError:
            raise TraitError("conditions must be a list of (a, b, order, steps from a)") from None

    @validate("chosen")
    def _valid_chosen(self, proposal: Any) -> tuple[int, ...]:
        try:
            return tuple(
                p if type(p) is int else whole_number(p, "a point") for p in proposal.value
            )
        except TypeError:
            raise TraitError("chosen must be a list of row numbers of the domain points") from None

    @validate("proof_step")
    def _valid_step(self, proposal: Any) -> int:
        if proposal.value and proposal.value > len(proof()):
            raise TraitError(f"the proof has {len(proof())} steps, not {proposal.value}")
        return proposal.value

    def _act(self, asked: MapEdit) -> None:
        with self._guard():
            self._change(asked.gesture, **after_asking(self._state, asked))

    def _step_by(self, steps: int) -> None:
        """A second click can arrive before the button is disabled, so this stops at the ends."""
        self._change(proof_step=min(max(self.proof_step + steps, 1), len(proof())))

    def _start_from(self, chosen: Any) -> None:
        if chosen.new in self._starts:
            self._change(**self._starts[chosen.new], chosen=(), picked=None, proof_step=0)

    def _explain(self, point: int) -> tuple[str, list[int]]:
        with self._lock:
            return explained(self._state, point)

    def _draw(self, changed: set[str]) -> None:
        if "space" in changed:
            self._map.show_space(self.space, self._state.guides)
            shown = traits_of(self.space)
            name = next((name for name, start in self._starts.items() if start == shown), _EDITED)
            controls.offer(self._menu, {each: each for each in [*self._starts, name]}, name)
        if changed & {"space", "proof_step"}:
            self._note.show(self.space, self.proof_step)
        if changed & {"space", "proof_step", "chosen", "picked"}:
            self._show_points()
        super()._draw(changed)

    def _show_points(self) -> None:
        chosen, determined, step = self.chosen, set(self.determined), self.proof_step
        if step:
            layers, known = points_after(proof(), step)
            layers["datum"] = [*chosen]
        else:
            known, free = len(determined), set(range(len(self.space.domain_points))) - determined
            layers = {"free": [*free], "determined": [*determined - {*chosen}], "chosen": [*chosen]}
        names = unknown_names(proof()) if layers.keys() & {"unknown", "solved"} else {}
        layers |= {"picked": [self.picked]} | ({"unknown": [*names]} if names else {})
        self._map.show_points(layers, names)
        self._counts.show(self.space, len(chosen), known)
        self._complete.disabled = bool(step) or len(chosen) == self.dimension
        self._clear.disabled = bool(step) or not chosen

    def _panels(self, level: int) -> Sequence[Panel]:
        places, picked = self.space.domain_points, self.picked
        others = [point for point in self.chosen if point != picked]
        stem = [(*places[picked], 0), (*places[picked], 1)]
        is_only = len(others) + 1 == self.dimension
        panel = Panel(
            piecewise_surface(self.mesh, self._state.coefficients, level),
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

    def _fingerprinted(self) -> Sequence[SampledSurface]:
        """What fixes the surface. Its own digits depend on the processor, from the seventh on."""
        roles = np.zeros(len(self.space.domain_points))
        roles[list(self.chosen)], roles[self.picked] = 0.5, 1
        return [piecewise_surface(self.mesh, roles[self.space._net.numbers], 3)]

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
