"""How a DimensionExplorer's state follows a change.

Beside the traits, a state has the ``coefficients`` of the picked point's spline, the ``guides`` of
the mesh edit that made it, and the ``solver`` that all the states of one space share.
"""

from __future__ import annotations

import numpy as np

from ...geometry.editing import central_vertex
from ...theory.spaces.choosing import ChosenPoints
from ...theory.spaces.space import BezierSpace
from ..shared.state import Change, State
from ..shared.surface import limit_level
from .examples import PAPER, SPACE, examples, proof, traits_of


def next_state(change: Change) -> State:
    """Count the space that the traits describe, and find what the chosen points determine."""
    old = change.old
    new = change.new if "guides" in change.given else change.new.but(guides=None)
    if new.proof_step and "proof_step" in change.given:
        new = _in_proof(new, change)
    elif old and _differs(new, old, *SPACE):
        new = _in_other_space(new, change)
    elif old and _differs(new, old, "chosen"):
        new = new.but(proof_step=0)
    if not old or _differs(new, old, *SPACE):
        space = BezierSpace(**{name: new[name] for name in SPACE})
        counts = {"dimension": space.dimension, "lower_bound": space.lower_bound}
        new = new.but(space=space, solver=ChosenPoints(space), **counts)
    if not old or _differs(new, old, "space", "chosen", "picked"):
        solver = solved(new)
        new = new.but(chosen=solver.chosen, determined=tuple(sorted(solver.determined)))
        picked = _picked(new, change)
        new = new.but(picked=picked, coefficients=solver.spline(picked)[new.space._net.numbers])
    return limit_level(new.but(**traits_of(new.space)), new.mesh, top=5, usual=4)


def solved(state: State) -> ChosenPoints:
    """Bring the solver to a state's chosen points. It is quick if they are near its last ones."""
    state.solver.choose(state.chosen)
    return state.solver


def _differs(a: State, b: State, *names: str) -> bool:
    return any(a[name] != b[name] for name in names)


def _in_proof(new: State, change: Change) -> State:
    """Give the paper's space, with a chosen point for each datum that the proof has used."""
    chosen = tuple(point for step in proof()[: new.proof_step] for point in step.chosen)
    brought = examples()[PAPER].traits | {"chosen": chosen}
    if any(new[name] != brought[name] for name in change.given.intersection(brought)):
        raise ValueError("proof_step brings its own space and chosen points, so give it alone")
    return new.but(**brought, picked=new.picked if "picked" in change.given else chosen[-1])


def _in_other_space(new: State, change: Change) -> State:
    """Drop the numbers that another space makes void. A gesture that comes back loses none."""
    start = change.start
    kept = {name: start[name] for name in ("conditions", "chosen", "picked")}
    is_remeshed = not np.array_equal(new.mesh.triangles, start.mesh.triangles)
    if is_remeshed or new.degree != start.degree:
        kept = {"conditions": (), "chosen": (), "picked": None}
    if is_remeshed:
        kept |= {"at_vertices": {}, "across_edges": {}}
    return new.but(proof_step=0, **{name: kept[name] for name in kept.keys() - change.given})


def _picked(new: State, change: Change) -> int:
    """Give the point that is asked for, or a newly chosen one, or the one that was picked."""
    picked, before = new.picked, set(change.start.get("chosen", ()))
    can_be_picked = picked in new.chosen or (
        picked in range(len(new.space.domain_points)) and picked not in new.determined
    )
    if picked is not None and ("picked" in change.given or (new.proof_step and can_be_picked)):
        new.space._points([picked])
        if not can_be_picked:
            raise ValueError(
                f"point {picked} cannot be picked, because the chosen points determine it"
            )
        return picked
    if added := [point for point in new.chosen if point not in before]:
        return added[0]
    if can_be_picked and not (new.chosen and picked in before.difference(new.chosen)):
        return picked
    # The vertices come first among the domain points.
    return new.chosen[-1] if new.chosen else new.mesh._used.tolist().index(central_vertex(new.mesh))
