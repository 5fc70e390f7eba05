"""See which polynomials an element reproduces, and what rounding leaves behind."""

from __future__ import annotations

from typing import Any

import numpy as np
from traitlets import Bool, Enum

from .. import meshes
from ..geometry.lattice import point_count
from ..geometry.triangulation import Triangulation
from ..spline import elements
from ..spline.derivatives import JET_ORDERS, largest_by_order
from ..theory.reproduction import Reproduction, check_reproduction
from ..view.components.plot import Curve, Plot
from ..view.components.stock import IntSlider
from ..view.components.text import Note, Table
from ..view.drawing.colours import ORDER_COLOURS
from ..view.drawing.labels import number
from ..view.drawing.panels import Panel, SampledSurface
from ..view.drawing.surfaces import DERIVATIVES, SurfaceCache, quantity_span
from .shared import controls
from .shared.state import Change, State
from .shared.surface import SurfaceExplorer, limit_level
from .shared.traits import AnyElement, AnyMesh, Formula, WholeNumber

# Exact arithmetic stays under about a second with this many points.
_EXACT_POINTS = 1200
_TOP_LEVEL, _USUAL_LEVEL = 6, 4


class ReproductionExplorer(SurfaceExplorer):
    """Check whether the spline made from a polynomial's values and derivatives equals it.

    The verdict covers every level up to ``max_level``, whichever level is drawn.

    Parameters
    ----------
    mesh : Triangulation, optional
        The default is the paper's two triangles.
    **traits
        First values for the attributes, which can also be set, observed and linked later.

    Attributes
    ----------
    mesh : Triangulation
        The mesh on which the polynomial's data are taken.
    degree, seed : int
        The degree, from 0 to 7, and the seed of the random polynomial.
    polynomial : str
        A typed polynomial, which replaces the random one until ``degree`` or ``seed`` changes.
    exact : bool
        Whether to compute with exact numbers. That lowers ``max_level``.
    element : Element
        The kind of spline. It can be set by its name.
    derivative : str
        "value", or the derivative such as "xxy" whose error is drawn.
    level : int
        The number of subdivision steps, up to the read-only ``max_level``.
    passed : bool
        Whether the polynomial is reproduced; read-only.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.ReproductionExplorer(polynomial="x^5 - 3x y^2")
    >>> explorer.passed
    True
    >>> explorer.polynomial = "x^6"
    >>> explorer.passed
    False
    """

    mesh = AnyMesh()
    level = WholeNumber(_USUAL_LEVEL, min=0)
    degree = WholeNumber(5, min=0, max=7)
    seed = WholeNumber(0, min=0)
    polynomial = Formula()
    exact = Bool(False)
    element = AnyElement(elements.quintic())
    derivative = Enum(list(DERIVATIVES), "value")
    passed = Bool(read_only=True)
    _edits = ("mesh", "degree", "seed", "polynomial", "element")
    _scene_height = 305

    def __init__(self, mesh: Triangulation | None = None, **traits: Any) -> None:
        super().__init__(mesh=meshes.two_triangles() if mesh is None else mesh, **traits)
        self._verdict, self._caption = Note(), Note()
        self._table, self._plot, self._surfaces = Table(), Plot(height=150), SurfaceCache()
        another = controls.button(
            "Another", "Another random polynomial", lambda: self._change(seed=self.seed + 1)
        )
        arithmetic = controls.buttons("Arithmetic", {False: "Float", True: "Exact"})
        choice = controls.section(
            "Polynomial",
            controls.row(self._bind("degree", IntSlider(max=7, description="Degree")), another),
            self._formula_box(
                "polynomial", "or type", "x^5 - 3x y^2", lambda: self._result.polynomial
            ),
        )
        derivative = self._bind("derivative", controls.menu("Show", DERIVATIVES))
        self.add_class("ps12-reproduction")
        self._compose(
            toolbar=[
                self._level_control(),
                self._bind("exact", arithmetic),
                derivative,
                self._undo_buttons(),
            ],
            main=[self._verdict, self._message, self._scene],
            below=[choice, controls.section("", self._caption, self._table), self._plot],
        )

    def _next(self, change: Change) -> State:
        new = change.new
        if change.old and change.alters("degree", "seed") and "polynomial" not in change.given:
            new = new.but(polynomial="", refused=())
        count = len(new.mesh.triangles)
        affordable = [k for k in range(_TOP_LEVEL + 1) if count * point_count(k) <= _EXACT_POINTS]
        top = max([1, *affordable]) if new.exact else _TOP_LEVEL
        new = limit_level(new, new.mesh, panels=2, top=top, usual=_USUAL_LEVEL)
        if not change.alters(*self._edits, "exact"):
            return new
        # Level 0 holds only the data, so nothing could fail there.
        result = check_reproduction(
            new.mesh,
            new.polynomial or None,
            max(1, new.max_level),
            new.exact,
            degree=None if new.polynomial else new.degree,
            seed=new.seed,
            element=new.element,
        )
        by_level = (result.difference[:, : point_count(k)] for k in range(result.level + 1))
        errors = np.array([largest_by_order(jets) for jets in by_level])
        return new.but(result=result, errors=errors, passed=result.passed, spline=result.spline)

    @property
    def _result(self) -> Reproduction:
        return self._state.result

    def _draw(self, changed: set[str]) -> None:
        super()._draw(changed)
        if "result" in changed:
            self._verdict.show(self._judgement(), "good" if self.passed else "bad")
        errors = self._state.errors
        is_real = (errors > self._result.tolerances) & (not self.passed)
        noisy = errors.any() and not is_real.any()
        header = ["Level", *(f"order {order}" for order in range(4))]
        rows = [[level, *cells] for level, cells in enumerate(self._cells(noisy))]
        self._table.show(header, rows, self.level)
        self._caption.show("Largest error: rounding noise" if noisy else "Largest error", "heading")
        plotted, levels = errors * (noisy | is_real), np.arange(len(errors))
        title = "Rounding noise by level" if noisy else "Error by level"
        self._plot.show(
            *(
                Curve(levels, sizes, f"order {order}", ORDER_COLOURS[order], markers=True)
                for order, sizes in enumerate(plotted.T)
            ),
            title=title if plotted.any() else "Every error is 0",
            x_label="level",
            log_y=bool(plotted.any()),
            cursor=self.level,
        )

    def _judgement(self) -> str:
        result = self._result
        subject = f"polynomial of degree {result.degree}"
        if result.passed:
            how = "every error is exactly 0" if self.exact else "all that is left is rounding noise"
            return f"✓ This {subject} is reproduced: {how}, up to level {result.level}."
        if not (is_off := np.greater(result.errors, result.tolerances)).any():
            return f"✗ This {subject} is not reproduced, though its error is below rounding here."
        order = int(is_off.argmax())
        where = f"derivatives of order {order}" if order else "values"
        error = number(result.errors[order], 2)
        return f"✗ This {subject} is not reproduced: its {where} are off by up to {error}."

    def _cells(self, spell_noise: bool) -> list[list[str]]:
        """The errors as text, by level and order. Rounding noise differs between machines."""
        return [
            [
                "noise" if limit and error <= limit and not spell_noise else number(error, 2)
                for error, limit in zip(errors, self._result.tolerances, strict=True)
            ]
            for errors in self._state.errors
        ]

    def _panels(self, level: int) -> list[Panel]:
        result, name = self._result, self.derivative
        column, label = list(DERIVATIVES).index(name), DERIVATIVES[name]
        surface = self._surfaces.get(result.spline, level, name, name)
        finest = self._surfaces.get(result.spline, self.max_level, name, name)
        heights = quantity_span(result.spline, name, finest.heights)
        difference = result.difference[..., column]
        reach, tolerance = np.abs(difference).max(), result.tolerances[JET_ORDERS[column]]
        is_real = reach > tolerance
        if is_real:
            note = f"up to {number(reach, 2)}, on a scale of its own"
        else:
            note = f"rounding noise, at most {number(reach, 2)}" if reach else "exactly 0"
            reach = max((heights[1] - heights[0]) / 2, 1000 * tolerance)
        error = difference[:, : point_count(level)]
        return [
            Panel(
                surface,
                title="Spline",
                note=self.element.title,
                labels=("x", "y", label),
                z_range=heights,
                colour_range=heights,
            ),
            Panel(
                SampledSurface(self.mesh, level, error, colours=error if is_real else None),
                title="Error: spline − polynomial",
                note=note,
                labels=("x", "y", "error"),
                z_range=(-reach, reach),
                colour_range=(-reach, reach),
                diverging=True,
                options={"show_mesh": True},
            ),
        ]

    def _summary(self) -> str:
        return (
            f"{self.element.title}, {'exact' if self.exact else 'float'}, "
            f"level {self.level} of {self.max_level}\n"
            f"p = {controls.reading_of(self._result.polynomial)}\n{self._verdict.text}\n"
            f"errors at this level, by order: {', '.join(self._cells(False)[self.level])}"
        )
