"""Watch an element's error fall on finer and finer meshes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from traitlets import Enum

from .. import meshes
from ..geometry.triangulation import Triangulation
from ..spline import elements
from ..spline.derivatives import JET_ORDERS
from ..theory.convergence import PROBE_LEVEL, error_at, error_in, measure_convergence
from ..view.components.plot import Curve, Plot
from ..view.components.stock import Dropdown
from ..view.components.text import Note, Table, aligned
from ..view.drawing.colours import ORDER_COLOURS
from ..view.drawing.labels import number
from ..view.drawing.panels import Panel, SampledSurface
from ..view.drawing.surfaces import DERIVATIVES
from ..view.still.figures import Paintable
from .shared import controls
from .shared.state import Change, State
from .shared.surface import SurfaceExplorer, limit_level
from .shared.traits import AnyElement, AnyMesh, Formula, WholeNumber

_USUAL_LEVEL = 2
# An error of so many times the rounding noise has the same two digits on every machine.
_STEADY = 100


class ConvergenceExplorer(SurfaceExplorer):
    """Measure how quickly a spline approaches a function as its mesh gets finer.

    Parameters
    ----------
    function : str, optional
        A formula in x and y. The default is "sin(3x) cos(2y)".
    mesh : Triangulation, optional
        The default is the unit square in two triangles.
    **traits
        First values for the attributes, which can also be set, observed and linked later.

    Attributes
    ----------
    function : str
        The formula whose splines are compared with it.
    mesh : Triangulation
        The coarsest mesh, of at most 750 triangles.
    element : Element
        The kind of spline. It can be set by its name.
    derivative : str
        "value", or the derivative such as "xxy" whose error is drawn.
    level : int
        How often the edges have been halved in the mesh whose error is drawn.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.ConvergenceExplorer("exp(x + y)", element="quadratic")
    >>> [round(slope) for slope in explorer.slopes[:3]]
    [3, 2, 1]
    """

    function = Formula("sin(3x) cos(2y)")
    mesh = AnyMesh()
    element = AnyElement(elements.quintic())
    derivative = Enum(list(DERIVATIVES), "value")
    level = WholeNumber(_USUAL_LEVEL, min=0)
    _edits = ("function", "mesh", "element")
    _scene_height = 350

    def __init__(
        self, function: str | None = None, mesh: Triangulation | None = None, **traits: Any
    ) -> None:
        traits |= {} if function is None else {"function": function}
        super().__init__(mesh=meshes.square(1) if mesh is None else mesh, **traits)
        self._plot, self._table, self._note = Plot(height=300), Table(), Note()
        self._menu = self._bind("element", Dropdown(description="Element"))
        typed = self._formula_box("function", "f(x, y) =", "exp(x y)")
        derivative = self._bind("derivative", controls.menu("Error in", DERIVATIVES))
        self.add_class("ps12-stacked").add_class("ps12-convergence")
        self._compose(
            toolbar=[
                controls.row(typed, self._undo_buttons()),
                self._menu,
                self._level_control(),
                derivative,
            ],
            main=[self._scene],
            side=[self._plot],
            below=[controls.section("", self._table, self._note)],
        )

    @property
    def sizes(self) -> np.ndarray:
        """The longest edge h of each level's mesh."""
        return self._state.study.sizes.copy()

    @property
    def errors(self) -> np.ndarray:
        """The largest errors, with a row for each level and a column for each order, 0 to 3."""
        return self._state.study.errors.copy()

    @property
    def slopes(self) -> tuple[float, ...]:
        """The fitted slope for each order; NaN where fewer than two errors are above rounding."""
        return self._state.study.slopes

    def _next(self, change: Change) -> State:
        new = change.new
        if change.alters("function", "mesh", "element"):
            new = new.but(study=measure_convergence(new.function, new.mesh, new.element))
        new = limit_level(new, new.mesh, top=len(new.study.sizes) - 1, usual=_USUAL_LEVEL)
        return new.but(spline=new.study.splines[new.level])

    def _draw(self, changed: set[str]) -> None:
        if "element" in changed:
            offered = [*elements.registered(for_any_mesh=True), self.element]
            controls.offer(self._menu, {each: each.title for each in offered}, self.element)
        if changed & {"study", "derivative"}:
            self._errors: dict[int, np.ndarray] = {}
        super()._draw(changed)
        self._show_plot()
        self._show_table()

    def _panels(self, level: int) -> list[Panel]:
        study, column = self._state.study, list(DERIVATIVES).index(self.derivative)
        spline, drawn = study.splines[level], max(PROBE_LEVEL, self.max_level + 1 - level)
        if level not in self._errors:
            self._errors[level] = error_in(spline, study.formula, drawn, column)
        error = self._errors[level]
        reach, noise = np.abs(error).max(), study.noise[level, JET_ORDERS[column]]
        is_real = reach > noise
        reach = reach if is_real else 1000 * noise or 1
        where = f"on {len(spline.mesh.triangles):,} triangles, h = {number(study.sizes[level], 2)}"
        at = partial(error_at, spline, study.formula, column)
        colours = error if is_real else None
        return [
            Panel(
                SampledSurface(spline.mesh, drawn, error, colours=colours, height_at=at),
                title=f"Error in {DERIVATIVES[self.derivative]}",
                note=where if is_real else f"only rounding noise, {where}",
                labels=("x", "y", "error"),
                z_range=(-reach, reach),
                diverging=True,
                options={"show_mesh": True},
            )
        ]

    def _drop_arrays(self) -> None:
        super()._drop_arrays()
        self._errors = {}

    def _show_plot(self) -> None:
        study, curves = self._state.study, []
        is_real = study.errors > study.noise
        for order, slope in enumerate(study.slopes):
            errors = np.where(is_real[:, order], study.errors[:, order], np.nan)
            label = f"order {order}" + ("" if np.isnan(slope) else f": {_slope_text(slope)}")
            if is_real[:, order].any():
                curves.append(Curve(study.sizes, errors, label, ORDER_COLOURS[order], markers=True))
        if study.errors[~is_real].any():
            sizes = np.broadcast_to(study.sizes[:, None], is_real.shape)[~is_real]
            noise = study.errors[~is_real]
            curves.append(Curve(sizes, noise, "rounding noise", "grey", line=False, markers=True))
        self._plot.show(
            *curves,
            title="Largest error and slope, by derivative order" if curves else "Every error is 0",
            x_label="longest edge h",
            x_range=(study.sizes[-1] / 1.2, study.sizes[0] * 1.2),
            log_x=True,
            log_y=bool(curves),
            cursor=float(study.sizes[self.level]),
        )

    def _rows(self, margin: float, decimals: int) -> list[list[str]]:
        """The table, in which an error must be ``margin`` times the noise to get digits."""
        study = self._state.study
        rows = [["Error", "Slope", "Theory", *(f"h = {number(size, 2)}" for size in study.sizes)]]
        for order, (slope, expected) in enumerate(zip(study.slopes, study.expected, strict=True)):
            cells = [
                number(error, 2)
                if error > margin * noise
                else "near " * bool(error > noise) + "noise"
                for error, noise in zip(study.errors[:, order], study.noise[:, order], strict=True)
            ]
            rows.append([f"order {order}", _slope_text(slope, decimals), str(expected), *cells])
        return rows

    def _show_table(self) -> None:
        header, *rows = self._rows(margin=1, decimals=2)
        self._table.show(header, rows, JET_ORDERS[list(DERIVATIVES).index(self.derivative)])
        note = (
            "Slopes are fitted to the three finest meshes whose error is above rounding noise. "
            "The theory is for a smooth function."
        )
        if not self.element._has_pieces:
            note += f" Derivatives that do not converge are the data after {PROBE_LEVEL} steps."
        self._note.show(note)

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene, self._plot]]

    def _summary(self) -> str:
        return (
            f"{self.function}, {self.element.title}, level {self.level} of {self.max_level}\n"
            f"{aligned(self._rows(_STEADY, decimals=1))}"
        )


def _slope_text(slope: float, decimals: int = 2) -> str:
    return "none" if np.isnan(slope) else f"{slope:z.{decimals}f}".replace("-", "−")
