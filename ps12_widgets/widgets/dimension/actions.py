"""What each click, key or drag on the map does to a DimensionExplorer's traits."""

from __future__ import annotations

from typing import Any

from ...geometry.snapping import ExactEdit, edited_exactly
from ...theory.spaces.space import BezierSpace
from ...view.components.meshmap import MapEdit
from ..shared.state import State
from .state import solved

Traits = dict[str, Any]


def after_asking(state: State, asked: MapEdit) -> Traits:
    """Give the values to change. During the proof, all that a click can do is to pick a point."""
    action, item = asked.action, asked.item
    if state.proof_step:
        return {"picked": item[0]} if action == "point" and item[0] in state.chosen else {}
    if action in ("raise", "lower"):
        return _after_smoothing(state.space, item, 1 if action == "raise" else -1)
    if action in ("move", "add", "remove", "flip"):
        edit = edited_exactly(state.mesh, action, item, asked.place, asked.reach)
        return _after_editing(state.space, edit)
    return _after_choosing(state, action, item)


def _after_choosing(state: State, action: str, item: tuple[int, ...]) -> Traits:
    """Answer "point", "release", "ring", "disc" or "complete".

    A click chooses a free point, picks a chosen one, and takes back one that is picked already.
    """
    chosen, picked = state.chosen, state.picked
    if action == "complete":
        return {"chosen": solved(state).completed(picked), "picked": picked}
    if action in ("ring", "disc"):
        group, known = getattr(state.space._net, action)(*item), set(state.determined)
        return {"chosen": [*chosen, *(point for point in group if point not in known)]}
    (point,) = item
    if point not in chosen:
        return {"chosen": [*chosen, point]} if action == "point" else {}
    if action == "point" and point != picked:
        return {"picked": point}
    return {"chosen": [other for other in chosen if other != point]}


def _after_smoothing(space: BezierSpace, item: tuple[int, ...], by: int) -> Traits:
    """Raise or lower the smoothness at a vertex (i,) or across an edge (i, j)."""
    name, key = ("at_vertices", item[0]) if len(item) == 1 else ("across_edges", item)
    orders = dict(getattr(space, name))
    order = min(max(orders.pop(key, 0), space.smoothness) + by, space.degree)
    return {name: orders | {key: order} if order > space.smoothness else orders}


def _after_editing(space: BezierSpace, edit: ExactEdit) -> Traits:
    """Take an edited mesh. The vertices and edges that remain keep their extra smoothness."""
    new = {old: number for number, old in enumerate(edit.origins.tolist())}
    inner = set(map(tuple, edit.mesh.edges[edit.mesh.interior_edges].tolist()))

    def renumbered(a: int, b: int) -> tuple[int, int] | None:
        ends = new.get(a, -1), new.get(b, -1)
        return ends if tuple(sorted(ends)) in inner else None

    return {
        "mesh": edit.mesh,
        "guides": edit.guides,
        "at_vertices": {new[v]: order for v, order in space.at_vertices.items() if v in new},
        "across_edges": {e: n for old, n in space.across_edges.items() if (e := renumbered(*old))},
        "conditions": [(*e, *c[2:]) for c in space.conditions if (e := renumbered(*c[:2]))],
    }
