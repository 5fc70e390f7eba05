"""The traits of a DimensionExplorer, how they follow each other, and the way back."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Dict, Instance, Int, TraitError, Tuple, validate

from ...geometry.editing import central_vertex
from ...geometry.triangulation import Triangulation, as_mesh
from ...notices import collecting
from ...numerics.arrays import whole_number
from ...theory.spaces.choosing import ChosenPoints
from ...theory.spaces.orders import Orders
from ...theory.spaces.space import MAX_DEGREE, BezierSpace
from ..shared.history import History
from ..shared.surface_explorer import SurfaceExplorer
from ..shared.traits import WholeNumber
from .examples import PAPER, examples, proof

SPACE = ("mesh", "degree", "smoothness", "at_vertices", "across_edges", "conditions")
_STATE = (*SPACE, "chosen", "picked", "proof_step")


class SpaceAndChoice(SurfaceExplorer):
    """A spline space and some chosen points. The two ``_show`` methods draw them."""

    mesh = AnyTrait()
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

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._history: History[dict[str, Any]] = History({})
        # The traits from which ``space`` was made.
        self._described: dict[str, Any] = {}
        # While ``_set`` runs: the traits that it sets, and the gesture that they belong to.
        self._given: set[str] = set()
        self._gesture: Hashable = None
        self._is_undoing = False

    def _show_space(self) -> None:
        raise NotImplementedError

    def _show_choice(self) -> None:
        raise NotImplementedError

    @validate("mesh")
    def _valid_mesh(self, proposal: Any) -> Triangulation:
        return as_mesh(proposal.value)

    @validate("at_vertices", "across_edges")
    def _valid_orders(self, proposal: Any) -> dict[Any, int]:
        # An explorer takes another dict for a change, even if it is an equal one.
        present = getattr(self, proposal.trait.name)
        is_same = isinstance(present, Orders) and proposal.value == present
        return present if is_same else Orders(proposal.value)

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
                self._given, self._gesture = set(), None

    def _undo(self) -> None:
        with self._lock:
            if self._history.earlier:
                state, self._is_undoing = self._history.earlier[-1], True
                self._history.drop_last()
                self._set(**state)
                self._is_undoing = False

    def _draw(self, changed: set[str]) -> None:
        if changed.intersection(_STATE):
            # A trait that was not set along with a change has to follow it.
            given = set(_STATE) if self._restoring else changed | self._given
            self._follow_proof(changed, given)
            if self._described != self._description():
                self._follow_space(given)
            self._follow_choice(given)
            self._remember(changed)
            self._show_choice()
        super()._draw(changed)

    def _description(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SPACE}

    def _follow_proof(self, changed: set[str], given: set[str]) -> None:
        if self.proof_step and "proof_step" in changed:
            for name, value in examples()[PAPER].traits.items():
                setattr(self, name, value)
            data = [step.chosen for step in proof()[: self.proof_step] if step.chosen]
            self.chosen = [point for chosen in data for point in chosen]
            if "picked" not in given or self.picked is None:
                self.picked = data[-1][-1]
            given |= {*SPACE, "chosen", "picked"}
        elif "proof_step" not in given and changed & {*SPACE, "chosen"}:
            self.proof_step = 0

    def _follow_space(self, given: set[str]) -> None:
        """Count the space that the traits describe, and drop the numbers that it makes void."""
        if before := self._described:
            void = set()
            if not np.array_equal(self.mesh.triangles, before["mesh"].triangles):
                void |= {"at_vertices", "across_edges"}
            if void or self.degree != before["degree"]:
                void |= {"conditions", "chosen", "picked"}
            for name in void - given:
                setattr(self, name, self.trait_defaults(name))
        with collecting():  # The explorer has a place of its own for the warning.
            space = BezierSpace(**self._description())
        counts = {"dimension": space.dimension, "lower_bound": space.lower_bound}
        self._points = ChosenPoints(space)
        self.at_vertices, self.across_edges = space.at_vertices, space.across_edges
        self._described = self._description()
        for name, value in {"space": space, **counts}.items():
            self.set_trait(name, value)
        self._show_space()

    def _follow_choice(self, given: set[str]) -> None:
        """Find what the chosen points determine, and which point is picked."""
        points = self._points
        points.choose(self.chosen)
        self.chosen = points.chosen
        self.set_trait("determined", tuple(sorted(points.determined)))
        if "picked" in given and self.picked is not None:
            self.space._points([self.picked])
            if self.picked in points.determined.difference(self.chosen):
                raise ValueError(
                    f"point {self.picked} cannot be picked, because the chosen points determine it"
                )
            return
        before = set(self._good.get("chosen", ()))
        if new := [point for point in self.chosen if point not in before]:
            self.picked = new[0]
        elif self.picked is None or self.picked in points.determined.difference(self.chosen):
            # The vertices come first among the domain points.
            middle = self.mesh._used.tolist().index(central_vertex(self.mesh))
            self.picked = self.chosen[-1] if self.chosen else middle
        elif self.chosen and self.picked in before.difference(self.chosen):
            self.picked = self.chosen[-1]

    def _remember(self, changed: set[str]) -> None:
        """Let Undo take a change back. The steps of one slider count as one change."""
        if self._good and not (self._restoring or self._is_undoing):
            before = {name: self._good[name] for name in _STATE}
            if any(getattr(self, name) != before[name] for name in before.keys() - {"picked"}):
                slider = min(changed) if changed in ({"degree"}, {"smoothness"}) else None
                self._history.record(before, self._gesture or slider)
