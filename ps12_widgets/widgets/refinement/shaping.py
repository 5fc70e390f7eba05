"""The part of RefinementExplorer that decides which spline is shown: traits, pages and undo."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np
from ipywidgets import Widget
from traitlets import Dict, Instance, TraitError, Tuple, Unicode, validate

from ...geometry import editing, meshes
from ...geometry.triangulation import Triangulation, as_mesh
from ...spline.spline import Spline
from ...view.components.meshmap import MapEdit
from ...view.drawing.surfaces import quantity_span
from ...view.scene.scene import Hit
from ..shared import controls
from ..shared.history import History
from ..shared.surface_explorer import SurfaceExplorer
from .design import Design, starting_spline
from .pages import DataPage, FormulaPage, MeshPage, UndoButtons

# The traits that together say which spline is shown.
_DESIGN = {"spline", "formula", "parameters", "mesh"}


class Shaping(SurfaceExplorer):
    """Keeps a ``Design``, its traits and the pages that edit it in step. A subclass draws it."""

    spline = Instance(Spline)
    formula = Unicode()
    parameters = Dict()
    mesh = Instance(Triangulation)
    selected = Tuple()

    def __init__(self, subject: object, **traits: Any) -> None:
        super().__init__(**_first_traits(subject, traits))
        self._design = Design(self.spline)
        self._history = History(self._design)
        # While an edit from a page is drawn: its result, and whether it is a small step.
        self._edit: tuple[Design, bool] | None = None
        self._undo_buttons = UndoButtons(self._undo, self._undo_all)
        self._first_page = "Edit mesh" if isinstance(subject, Triangulation) else "View"

    def _draw_spline(self, changed: set[str], is_new: bool, is_step: bool) -> None:
        """Draw ``spline``. A new one that is a step differs little from the last, as in a drag."""
        raise NotImplementedError

    def _come_to_rest(self) -> None:
        """Do the work that waits until the controls are still."""
        raise NotImplementedError

    def _make_tabs(self, view_page: Widget) -> Widget:
        self._tabs = controls.tabs(
            {
                "View": view_page,
                "Formula": self._formula_page,
                "Edit mesh": lambda: MeshPage(
                    self._edit_mesh, self._start_from, self._undo_buttons
                ),
                "Edit data": self._data_page,
            }
        )
        self._tabs.bar.value = "Formula" if self.formula else self._first_page
        self._tabs.bar.observe(self._page_opened, "value")
        return self._tabs

    def _formula_page(self) -> Widget:
        page = FormulaPage(self._set_letter, self._undo_buttons)
        self._bind("formula", page.box)
        return page

    def _data_page(self) -> Widget:
        page = DataPage(self._set_datum, self._undo_buttons)
        self._bind("selected", page.map)
        return page

    @validate("parameters")
    def _valid_parameters(self, proposal: Any) -> dict[str, float]:
        for letter, value in proposal.value.items():
            if not (isinstance(value, Real) and np.isfinite(float(value))):
                raise TraitError(f"the parameter {letter} must be a finite number, not {value!r}")
        values = {str(letter): float(value) for letter, value in proposal.value.items()}
        # An explorer takes another dict for a change, even if it is an equal one.
        return self.parameters if values == self.parameters else values

    @validate("selected")
    def _valid_selection(self, proposal: Any) -> tuple[int, ...]:
        item = tuple(sorted(np.asarray(proposal.value).tolist()))
        if not (self._restoring or self._has(item)):
            raise TraitError(f"{proposal.value} is no vertex (i,) or edge (i, j) that holds data")
        return item

    def _has(self, item: tuple[int, ...]) -> bool:
        most = 2 if self.spline.element.edge_dofs else 1
        if len(item) > most or not all(type(vertex) is int for vertex in item):
            return False
        return bool((np.isin(self.spline.mesh.triangles, item).sum(axis=1) == len(item)).any())

    def _draw(self, changed: set[str]) -> None:
        before = self._design
        design, is_step = self._edit or self._asked_for(changed)
        if is_new := bool(changed & _DESIGN):
            with self.hold_trait_notifications():
                self.spline, self.mesh = design.spline, design.spline.mesh
                self.formula, self.parameters = design.formula, dict(design.parameters)
            self._limit_level(self.mesh)
            if self.selected and not self._has(self.selected):
                self.selected = ()
        self._draw_spline(changed, is_new, is_step)
        self._design = design
        if is_new and not (self._edit or self._restoring):
            self._remember(before, changed, is_step)
        if self.selected or self._tabs.bar.value == "Edit data":
            self._tabs.bar.value = "Edit data" if self.selected else "View"
        if is_new or "selected" in changed:
            self._fill_page(is_step)

    def _asked_for(self, changed: set[str]) -> tuple[Design, bool]:
        """Give the design that the traits describe, and whether only letters have changed."""
        if self._restoring or not changed & _DESIGN:
            return self._design, False
        design = Design(self.spline) if "spline" in changed else self._design
        mesh = self.mesh if "mesh" in changed else self.spline.mesh
        if self.formula and ("formula" in changed or "spline" not in changed):
            design = design.with_formula(
                self.formula, mesh, {**design.parameters, **self.parameters}
            )
            design.check()
        elif mesh is not self.spline.mesh:
            design = Design(starting_spline(mesh, self.spline.element))
        else:
            design = Design(self.spline)
        if "parameters" in changed and (unknown := set(self.parameters) - set(design.parameters)):
            letters = ", ".join(design.parameters) or "none"
            raise ValueError(f"the formula has no letter {min(unknown)!r}; it has {letters}")
        return design, changed & _DESIGN == {"parameters"}

    def _remember(self, before: Design, changed: set[str], is_step: bool) -> None:
        """A new spline starts a new history, and any other change of a trait can be undone."""
        if "spline" in changed:
            self._history = History(self._design)
        else:
            self._history.record(before, "parameters" if is_step else None)

    def _pick(self, hit: Hit) -> None:
        order = np.argsort(-hit.barycentric)
        at_corner = hit.barycentric.max() > 0.7 or not self.spline.element.edge_dofs
        corners = self.spline.mesh.triangles[hit.triangle, order]
        self.selected = tuple(corners[: 1 if at_corner else 2])

    def _rise(self) -> float:
        values = self.spline.to_float().refine(min(2, self.max_level)).values
        return float(np.ptp(quantity_span(self.spline, "value", values)))

    def _page_opened(self, change: Any) -> None:
        """Open the data of the highest vertex with the Data page, and drop them on leaving it."""
        if self._drawing:
            return
        with self._guard():
            used = self.mesh._used
            highest = used[np.abs(self.spline.to_float().vertex_data[used, 0]).argmax()]
            self.selected = (self.selected or (highest,)) if change.new == "Edit data" else ()
            self._fill_page(is_step=False)

    def _fill_page(self, is_step: bool) -> None:
        """Bring the open page up to date. The others wait until they are opened."""
        page = self._tabs.children[-1]
        if isinstance(page, FormulaPage):
            page.show(self._design, keep_ranges=is_step)
        elif isinstance(page, MeshPage):
            page.show(self.mesh, keep_frame=is_step)
        elif isinstance(page, DataPage):
            page.show(self._design, self.selected, self._rise, keep_ranges=is_step)
        self._enable_undo()

    def _enable_undo(self) -> None:
        history = self._history
        self._undo_buttons.enable(bool(history.earlier), self._design is not history.original)

    def _show(self, design: Design, is_step: bool) -> None:
        self._edit = design, is_step
        try:
            self._redraw({"spline"})
        finally:
            self._edit = None
        self._report("")

    def _apply(self, design: Design, is_step: bool = False, gesture: Hashable = None) -> None:
        """Show the result of an edit on a page, and let Undo take it back."""
        if design is not (before := self._design):
            self._show(design, is_step)
            self._history.record(before, gesture)
            self._enable_undo()
            if is_step and design.formula:
                self._when_settled(self._finish_formula_step)

    def _finish_formula_step(self) -> None:
        """Do what is too slow for each step of a drag."""
        self._come_to_rest()
        self._design.check()

    def _set_letter(self, letter: str, value: float) -> None:
        with self._guard():
            self._apply(self._design.with_parameter(letter, value), True, ("letter", letter))

    def _set_datum(self, column: int, value: float) -> None:
        with self._guard():
            if item := self.selected:
                self._apply(self._design.with_datum(item, column, value), True, (item, column))

    def _edit_mesh(self, asked: MapEdit) -> None:
        if asked.action == "undo":
            return self._undo()
        with self._guard():
            edit = editing.edited(self.mesh, asked.action, asked.item, asked.place)
            self._apply(self._design.with_mesh_edit(edit), True, asked.gesture)

    def _start_from(self, mesh: Triangulation) -> None:
        self.mesh = mesh

    def _undo(self) -> None:
        with self._guard():
            if self._history.earlier:
                self._show(self._history.earlier[-1], is_step=False)
                self._history.drop_last()
                self._enable_undo()

    def _undo_all(self) -> None:
        with self._guard():
            self._apply(self._history.original)


def _first_traits(subject: object, traits: dict[str, Any]) -> dict[str, Any]:
    """Sort the first argument into the traits, and give them a spline and its mesh."""
    if isinstance(subject, str) or hasattr(subject, "free_symbols"):
        name, subject = "formula", str(subject)
    elif any(hasattr(subject, name) for name in ("triangles", "simplices")):
        name = "mesh"
    else:
        name = "spline"
    if name in traits or (name == "spline" and subject is not None and "mesh" in traits):
        raise TypeError(f"RefinementExplorer got its {'mesh' if name == 'spline' else name} twice")
    traits = traits if subject is None else {name: subject, **traits}
    if "spline" not in traits:
        mesh = as_mesh(traits["mesh"]) if "mesh" in traits else meshes.hexagon()
        start = Spline.basis(mesh, 0) if traits.get("formula") else starting_spline(mesh)
        traits = {**traits, "spline": start}
    if isinstance(traits["spline"], Spline):
        return {**traits, "mesh": traits["spline"].mesh}
    return traits
