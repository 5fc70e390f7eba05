"""Which spline a RefinementExplorer shows after a change, and which of its pages and data."""

from __future__ import annotations

from typing import Any

import numpy as np
from traitlets import TraitError

from ... import meshes
from ...geometry.triangulation import as_mesh
from ...spline.spline import Spline
from ..shared.state import Change, State
from .design import Design, starting_spline

# The traits that together say which spline is shown.
DESIGN = ("spline", "formula", "parameters", "mesh")


def first_traits(subject: object, traits: dict[str, Any]) -> dict[str, Any]:
    """Sort the first argument into the traits, and give them a spline and its mesh."""
    if isinstance(subject, str) or hasattr(subject, "free_symbols"):
        name = "formula"
    elif any(hasattr(subject, name) for name in ("triangles", "simplices")):
        name = "mesh"
    else:
        name = "spline"
    if subject is not None:
        if name in traits or (name == "spline" and "mesh" in traits):
            raise TypeError(
                f"RefinementExplorer got its {name if name in traits else 'mesh'} twice"
            )
        traits = {name: subject, **traits}
    if "spline" not in traits:
        mesh = as_mesh(traits["mesh"]) if "mesh" in traits else meshes.hexagon()
        traits["spline"] = Spline.basis(mesh, 0) if traits.get("formula") else starting_spline(mesh)
    spline = traits["spline"]
    return {**traits, "mesh": spline.mesh} if isinstance(spline, Spline) else traits


def asked_design(change: Change) -> Design:
    """Give the design that a page has made, or else the one that the traits describe."""
    new = change.new
    # The trait's dict may have been changed in place before it was given again.
    has_new_values = (
        change.old and "parameters" in change.given and new.parameters != new.design.parameters
    )
    if "design" in change.given or not (change.alters(*DESIGN) or has_new_values):
        return new.design
    is_replaced = change.alters("spline")
    design = Design(new.spline) if is_replaced else new.design
    mesh = new.mesh if change.alters("mesh") else new.spline.mesh
    given = new.parameters if "parameters" in change.given else {}
    if new.formula and ("formula" in change.given or not is_replaced):
        design = design.with_formula(new.formula, mesh, given)
    elif mesh is not new.spline.mesh:
        design = Design(starting_spline(mesh, new.spline.element))
    else:
        design = Design(new.spline)
    if unknown := given.keys() - design.parameters.keys():
        letters = ", ".join(design.parameters) or "none"
        raise ValueError(f"the formula has no letter {min(unknown)!r}; it has {letters}")
    return design


def with_selection(change: Change, state: State) -> State:
    """Keep the page Edit data open for as long as a vertex or an edge is selected."""
    spline, selected, page = state.spline, state.selected, state.page
    is_datum_edited = state.is_step and state.mesh is change.old.mesh
    if change.old and change.alters("page") and not (selected and change.alters("selected")):
        used = spline.mesh._used
        highest = used[np.abs(spline.to_float().vertex_data[used, 0]).argmax()]
        selected = (int(highest),) if page == "Edit data" else ()
    elif selected and not is_datum_edited and not _holds_data(spline, selected):
        if "selected" in change.given:
            raise TraitError(f"{selected} is no vertex (i,) or edge (i, j) that holds data")
        selected = ()
    if selected or page == "Edit data":
        page = "Edit data" if selected else "View"
    return state.but(selected=selected, page=page)


def _holds_data(spline: Spline, item: tuple[int, ...]) -> bool:
    most = 2 if spline.element.edge_dofs else 1
    if len(item) > most or not all(type(vertex) is int for vertex in item):
        return False
    return bool((np.isin(spline.mesh.triangles, item).sum(axis=1) == len(item)).any())
