"""A spline space's dimension, and a determining set that is chosen point by point."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Dict, Instance, Int, TraitError, Tuple, validate

from ...geometry.editing import central_vertex
from ...geometry.snapping import edited_exactly
from ...geometry.triangulation import MeshLike, Triangulation, as_mesh
from ...numerics.notices import collecting
from ...theory.proof import ProofStep, proof_steps
from ...theory.spaces.space import MAX_DEGREE, BezierSpace
from ...theory.spaces.vertices import is_read_from_floats, warn_if_nearly_in_line
from ...view.components.meshmap import MapEdit
from ...view.components.stock import IntSlider
from ...view.components.text import Note
from ...view.diagrams.domain import DomainMap
from ...view.drawing.labels import raised
from ...view.drawing.panels import Panel, lines, points
from ...view.drawing.pieces import piecewise_surface
from ...view.still.figures import Paintable
from ..shared import controls
from ..shared.history import History
from ..shared.surface_explorer import SurfaceExplorer
from ..shared.traits import WholeNumber
from .examples import PAPER, examples, space_traits
from .panels import Counts, ProofPanel, button

_SPACE = ("mesh", "degree", "smoothness", "at_vertices", "across_edges", "conditions")
_CHOICE = ("chosen", "picked", "proof_step")
_PROOF_LEGEND = {
    "order 0": "corners",
    "order 1": "row 1",
    "order 2": "row 2",
    "smoothness": "smoothness",
    "unknown": "c₁, c₂, c₃",
    "expressed": "expressed",
    "solved": "solved",
}
_INVITATION = (
    "Theorem 4 says that 39 data fix a C³ quintic on the 12-split. Step through the order in "
    "which its proof finds the coefficients."
)


@cache
def _proof() -> list[ProofStep]:
    return proof_steps(BezierSpace(**examples()[PAPER]))


class DimensionExplorer(SurfaceExplorer):
    """The dimension of a spline space, and a determining set that you choose point by point.

    A spline has one B-coefficient at each *domain point*. Choose some of them, and smoothness
    determines others. When all are determined, the number of chosen points is the dimension.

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
        The chosen points, as rows of ``space.domain_points``. A point is left out if those before
        it determine it. Another degree, or a mesh with other triangles, starts with none.
    picked : int
        The point whose spline is drawn. Its coefficient is 1, and the other chosen ones are 0.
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

    mesh = AnyTrait()
    degree = WholeNumber(2, min=1, max=MAX_DEGREE)
    smoothness = WholeNumber(1, min=0, max=MAX_DEGREE)
    at_vertices = Dict()
    across_edges = Dict()
    conditions = AnyTrait(())
    chosen = AnyTrait(())
    picked = WholeNumber(0, min=0)
    proof_step = WholeNumber(0, min=0)
    level = WholeNumber(4, min=0)
    space = Instance(BezierSpace, read_only=True)
    dimension = Int(read_only=True)
    lower_bound = Int(None, allow_none=True, read_only=True)
    determined = Tuple(read_only=True)
    _scene_height = 300

    def __init__(
        self,
        mesh: MeshLike | BezierSpace | None = None,
        degree: int | None = None,
        smoothness: int | None = None,
        **traits: Any,
    ) -> None:
        if isinstance(mesh, BezierSpace):
            start = {name: getattr(mesh, name) for name in _SPACE}
        else:
            start = examples()[PAPER] if mesh is None else space_traits(as_mesh(mesh), 2, 1)
        given = {"degree": degree, "smoothness": smoothness}
        given = {name: value for name, value in given.items() if value is not None} | traits
        if given.get("proof_step") and (mesh is not None or given.keys() & _SPACE):
            raise ValueError("proof_step shows the paper's space, so give no other space with it")
        super().__init__(**start | given)
        self._starts = dict(examples())
        if mesh is not None:
            self._starts = {
                "Your mesh": {name: getattr(self, name) for name in _SPACE}
            } | examples()
        self._history: History[dict[str, Any]] = History({})
        # While a click is answered: the traits that it has set, and what else the map should know.
        self._given: set[str] = {"picked"} & traits.keys()
        self._gesture: Hashable = None
        self._guides: list[tuple[np.ndarray, bool]] | None = None
        self._is_undoing = False
        self._map, self._counts, self._notice = (
            DomainMap(self._edit, self._explain),
            Counts(),
            Note(),
        )
        self._proof_panel = ProofPanel(lambda by: self._set(proof_step=self.proof_step + by))
        self._menu = controls.menu("Start from", {"": "Choose…"} | {n: n for n in self._starts})
        self._menu.observe(self._start_from, "value")
        self._buttons = [
            button("Complete", "Choose points until all are determined (C)", self._complete),
            button("Undo", "Take back the last change (Ctrl+Z)", self._undo),
            button("Clear", "Take back all the chosen points", lambda: self._set(chosen=())),
        ]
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
                controls.row(*self._buttons),
                self._notice,
                self._scene,
                self._proof_panel,
            ],
        )

    @validate("mesh")
    def _valid_mesh(self, proposal: Any) -> Triangulation:
        return as_mesh(proposal.value)

    @validate("at_vertices", "across_edges")
    def _valid_orders(self, proposal: Any) -> dict[Any, int]:
        # An explorer takes another dict for a change, even if it is an equal one.
        present = getattr(self, proposal.trait.name)
        return present if proposal.value == present else dict(proposal.value)

    @validate("conditions")
    def _valid_conditions(self, proposal: Any) -> tuple[Any, ...]:
        return tuple(map(tuple, proposal.value))

    @validate("chosen")
    def _valid_chosen(self, proposal: Any) -> tuple[int, ...]:
        try:
            return tuple(point.__index__() for point in proposal.value)
        except (TypeError, AttributeError):
            raise TraitError("chosen must be a list of domain points' numbers") from None

    @validate("proof_step")
    def _valid_step(self, proposal: Any) -> int:
        if proposal.value and proposal.value > len(_proof()):
            raise TraitError(f"the proof has {len(_proof())} steps, not {proposal.value}")
        return proposal.value

    def _draw(self, changed: set[str]) -> None:
        is_first, before = not self._good, self._good
        # What was not set along with a change has to follow it.
        given = set(self._settings) if self._restoring else changed | self._given
        if is_first:
            given -= {"picked"} - self._given
        if self.proof_step and "proof_step" in changed:
            steps = _proof()[: self.proof_step]
            for name, value in examples()[PAPER].items():
                setattr(self, name, value)
            self.chosen = [point for step in steps for point in step.chosen]
            given |= {*_SPACE, "chosen"}
        elif "proof_step" not in given and changed & {*_SPACE, "chosen"}:
            self.proof_step = 0
        wanted = {name: getattr(self, name) for name in _SPACE}
        if is_first or self._restoring or any(wanted[name] != before[name] for name in _SPACE):
            self._make_space(given)
        if changed & {*_SPACE, *_CHOICE}:
            self._follow_choice(given)
        super()._draw(changed)
        if not (is_first or self._restoring or self._is_undoing):
            state = {name: before[name] for name in (*_SPACE, *_CHOICE)}
            if any(getattr(self, name) != state[name] for name in state.keys() - {"picked"}):
                slid = changed if changed in ({"degree"}, {"smoothness"}) else None
                self._history.record(state, self._gesture or slid)
        self._buttons[1].disabled = not self._history.earlier

    def _make_space(self, given: set[str]) -> None:
        """Count the space that the traits describe, and drop the numbers that it makes void."""
        if self._good:
            void = set()
            if not np.array_equal(self.mesh.triangles, self._good["mesh"].triangles):
                void |= {"at_vertices", "across_edges"}
            if void or self.degree != self._good["degree"]:
                void |= {"conditions", "chosen"}
            for name in void - given:
                setattr(self, name, type(getattr(self, name))())
        with collecting():
            space = BezierSpace(**{name: getattr(self, name) for name in _SPACE})
        with collecting() as notices:
            warn_if_nearly_in_line(space.mesh, space._net.points)
        self._selection = space._selection()
        self.at_vertices, self.across_edges = space.at_vertices, space.across_edges
        for name in ("dimension", "lower_bound"):
            self.set_trait(name, getattr(space, name))
        self.set_trait("space", space)
        self._limit_level(self.mesh, top=5)
        self._map.show_space(space, self._guides is not None, self._guides or ())
        floats = "The coordinates are floats, which are read as they print: 0.1 is 1/10."
        self._notice.show(str(notices[0]) if notices else floats * is_read_from_floats(self.mesh))

    def _follow_choice(self, given: set[str]) -> None:
        """Find what the chosen points determine, and the spline of the picked one."""
        selection, size = self._selection, len(self.space.domain_points)
        for point in (*self.chosen, *[self.picked] * ("picked" in given)):
            if not 0 <= point < size:
                raise ValueError(f"there is no domain point {point}: they are 0 to {size - 1}")
        for point in set(selection.chosen) - set(self.chosen):
            selection.release(point)
        kept = set(selection.chosen)
        self.chosen = [p for p in dict.fromkeys(self.chosen) if p in kept or selection.choose(p)]
        chosen, determined = set(self.chosen), selection.determined()
        self.set_trait("determined", tuple(sorted(determined)))
        if self.picked in determined - chosen and "picked" in given:
            raise ValueError(f"point {self.picked} is determined, so it cannot be picked")
        if "picked" not in given and self.picked not in chosen:
            middle = self.mesh._used.tolist().index(central_vertex(self.mesh))
            self.picked = self.chosen[-1] if chosen else middle
        is_trial = selection.choose(self.picked)
        self._coefficients = self.space._net.pieces(selection.spline(self.picked), float)
        if is_trial:
            selection.release(self.picked)
        self._show_points(determined)
        self._buttons[0].disabled = len(chosen) == self.dimension
        self._buttons[2].disabled = not chosen

    def _show_points(self, determined: set[int]) -> None:
        """Give each point its symbol. In the proof, a point is known once its step has come."""
        steps = _proof()[: self.proof_step] if self.proof_step else []
        kinds = {point: step.kind for step in steps for point in step.points}
        if steps:
            layers = {"halo": ("", list(self.chosen))}
            for point, kind in kinds.items():
                layers.setdefault(kind, (_PROOF_LEGEND[kind], []))[1].append(point)
            known = sum(kind not in ("unknown", "expressed") for kind in kinds.values())
        else:
            layers = {
                "chosen": ("chosen", list(self.chosen)),
                "determined": ("determined", list(determined.difference(self.chosen))),
            }
            known = len(determined)
        drawn = kinds if steps else determined
        free = [point for point in range(len(self.space.domain_points)) if point not in drawn]
        layers["free"] = "" if steps else "free", free
        layers["picked"] = "" if steps else "picked", [self.picked]
        self._map.show_points(layers)
        self._counts.show(self.space, len(self.chosen), known)
        self._proof_panel.show(len(steps), len(_proof()), steps[-1].text if steps else _INVITATION)

    def _panels(self, level: int) -> Sequence[Panel]:
        places = self.space.domain_points
        stem = [(*places[self.picked], 0), (*places[self.picked], 1)]
        others = np.pad(places[[p for p in self.chosen if p != self.picked]], [(0, 0), (0, 1)])
        panel = Panel(
            piecewise_surface(self.mesh, self._coefficients, level),
            title=f"Spline of point {self.picked}",
            note="Its coefficient is 1, and the other chosen are 0",
            marks=[
                points(others, "ink", size=5),
                lines(stem, "red", width=1),
                points(stem[1], "red", size=9, on_top=True),
            ],
        )
        return [panel]

    def _explain(self, point: int) -> str:
        """Say which smoothness conditions a domain point takes part in."""
        held = [condition for condition, row in self.space._equations.items() if point in row]
        orders = sorted(Counter(condition.order for condition in held).items())
        edges = sorted({(condition.a, condition.b) for condition in held})
        if not held:
            return f"Point {point} takes part in no smoothness condition."
        return (
            f"Point {point} takes part in {len(held)} condition{'s' * (len(held) > 1)}, across "
            f"{len(edges)} edge{'s' * (len(edges) > 1)}: "
            + ", ".join(f"{count} of C{raised(order)}" for order, count in orders)
            + "."
        )

    def _set(self, gesture: Hashable = None, **traits: Any) -> None:
        """Change several traits as one step. The steps of one gesture are undone together."""
        with self._guard():
            self._given, self._gesture = set(traits), gesture
            try:
                self._report("")
                with self.hold_trait_notifications():
                    for name, value in traits.items():
                        setattr(self, name, value)
            finally:
                self._given, self._gesture, self._guides = set(), None, None

    def _start_from(self, change: Any) -> None:
        if change.new:
            self._set(**self._starts[change.new], chosen=(), proof_step=0)
            self._menu.value = ""

    def _complete(self) -> None:
        with self._guard():
            self._set(chosen=[*self.chosen, *self._selection.complete()])

    def _undo(self) -> None:
        with self._lock:
            if self._history.earlier:
                state, self._is_undoing = self._history.earlier[-1], True
                self._history.drop_last()
                self._set(**state)
                self._is_undoing = False

    def _edit(self, asked: MapEdit) -> None:
        action, item = asked.action, asked.item
        with self._guard():
            if action in ("undo", "complete"):
                self._undo() if action == "undo" else self._complete()
            elif action in ("point", "release"):
                self._click_point(item[0], is_release=action == "release")
            elif action in ("ring", "disc"):
                self._choose(getattr(self.space._net, action)(*item), f"That {action}")
            elif action in ("smoothness", "lower"):
                self._step_smoothness(item, 1 if action == "smoothness" else -1)
            else:
                self._edit_mesh(asked)

    def _click_point(self, point: int, is_release: bool) -> None:
        """A click chooses a free point, picks a chosen one, and takes back the picked one."""
        if is_release or (point == self.picked and point in self.chosen):
            self._set(chosen=[other for other in self.chosen if other != point])
        elif point in self.chosen:
            self._set(picked=point)
        else:
            self._choose([point], f"Point {point}")

    def _choose(self, group: list[int], name: str) -> None:
        if new := [point for point in group if self._selection.choose(point)]:
            self._set(chosen=[*self.chosen, *new], picked=new[-1])
        else:
            self._report(f"{name} is already determined by the chosen points")

    def _step_smoothness(self, item: tuple[int, ...], by: int) -> None:
        name, key = ("at_vertices", item[0]) if len(item) == 1 else ("across_edges", item)
        orders = dict(getattr(self, name))
        order = min(max(orders.pop(key, 0), self.smoothness) + by, self.degree)
        self._set(**{name: orders | {key: order} if order > self.smoothness else orders})

    def _edit_mesh(self, asked: MapEdit) -> None:
        """Edit the mesh exactly. Vertices and edges that remain keep their extra smoothness."""
        edit = edited_exactly(self.mesh, asked.action, asked.item, asked.place, asked.reach)
        new = {old: number for number, old in enumerate(edit.origins.tolist())}
        inner = set(map(tuple, edit.mesh.edges[edit.mesh.interior_edges].tolist()))
        edges = {(new.get(a), new.get(b)): order for (a, b), order in self.across_edges.items()}
        self._guides = list(zip(edit.guides, edit.is_held, strict=True))
        self._set(
            asked.gesture,
            mesh=edit.mesh,
            at_vertices={new[v]: order for v, order in self.at_vertices.items() if v in new},
            across_edges={edge: order for edge, order in edges.items() if edge in inner},
        )

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._map, self._scene]]

    def _summary(self) -> str:
        count, size = len(self.mesh.triangles), len(self.space.domain_points)
        extras = (
            [f"C{raised(order)} at vertex {v}" for v, order in sorted(self.at_vertices.items())]
            + [f"C{raised(order)} across {a}–{b}" for (a, b), order in self.across_edges.items()]
            + [f"the condition {condition}" for condition in self.conditions]
        )
        bound = "" if self.lower_bound is None else f", lower bound {self.lower_bound}"
        rows = [
            f"degree {self.degree}, C{raised(self.smoothness)}, "
            f"{count} triangle{'s' * (count > 1)}",
            f"with {', '.join(extras)}" * bool(extras),
            f"dimension {self.dimension}{bound}",
            f"{len(self.chosen)} chosen points determine {len(self.determined)} of {size}",
            f"step {self.proof_step} of the proof of Theorem 4" * bool(self.proof_step),
        ]
        return "\n".join(filter(None, rows))
