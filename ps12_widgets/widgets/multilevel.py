"""See a surface as a coarse spline plus details, keep fewer of them, and edit it from afar."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from traitlets import CFloat, Dict, Instance, TraitError, Union

from .. import meshes
from ..fit.interpolation import interpolate
from ..geometry.triangulation import Triangulation
from ..spline.multilevel.multilevel import Multilevel
from ..theory.compression import CompressionStudy
from ..view.components.plot import Curve, Plot
from ..view.components.stock import IntSlider
from ..view.components.text import Note, Table
from ..view.drawing.labels import number
from ..view.drawing.levels import level_surfaces
from ..view.drawing.panels import Panel, SampledSurface, points, span
from ..view.drawing.terrain import terrain_sample
from ..view.still.figures import Paintable
from .shared import controls
from .shared.state import Change, State
from .shared.surface import SurfaceExplorer
from .shared.traits import Formula, WholeNumber

_TERRAIN = "terrain"
_EXAMPLES = {
    "Peak": "exp(-25((x - 0.4)^2 + (y - 0.6)^2)) + exp(-90((x - 0.6)^2 + (y - 0.3)^2)) sin(60x)/5",
    "Front": "tanh(30(x^2 + y^2 - 0.4))",
    "Terrain": _TERRAIN,
}
_MOST_HANDLES = 100
_HINT = (
    "Each level corrects the levels before it, and keeps only the details that the tolerance asks "
    "for. Drag an orange point up or down: the coarse surface moves, and the details ride along."
)


class MultilevelExplorer(SurfaceExplorer):
    """See a surface in levels of detail: which details it needs, and what each level adds.

    Parameters
    ----------
    function : Multilevel or str, optional
        A surface, a formula on the unit square, or "terrain". The default is a peak with ripples.
    **traits
        First values for the attributes, which can also be set, observed and linked later.

    Attributes
    ----------
    function : Multilevel or str
        What is approximated.
    tolerance : float
        How far the surface with all its levels may be from the function. For a ``Multilevel`` it
        starts so small that all the details are kept.
    level : int
        The finest level that is shown. Until you set it, it is the finest that has a detail.
    lifts : dict
        For vertices of the coarse mesh, how far each is raised.
    selected : int
        The vertex that Shift with ↑ or ↓ moves.
    surface : Multilevel
        What is shown on the left. It is read-only.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.MultilevelExplorer("sin(20 x y)", tolerance=1e-3, level=2, lifts={4: 2})
    >>> print(explorer.surface.depth, explorer.surface(0.5, 0.5).round(6))
    2 1.041076
    """

    function = Union([Formula(), Instance(Multilevel)], default_value=_EXAMPLES["Peak"])
    tolerance = CFloat(1.0)
    lifts = Dict(CFloat(), key_trait=WholeNumber())
    selected = WholeNumber(0, min=0)
    surface = Instance(Multilevel, read_only=True, allow_none=True)
    _edits = ("function", "lifts")
    _scene_height = 330

    def __init__(self, function: Multilevel | str | None = None, **traits: Any) -> None:
        super().__init__(**traits, **{} if function is None else {"function": function})
        self._plot, self._table = Plot(height=180), Table()
        self._slider, self._tolerance = IntSlider(description="Tolerance", readout=False), Note()
        typed = controls.FormulaBox("f(x, y) =", "a formula on the unit square")
        self._bind("function", typed.box, write=_formula)
        self._follow(lambda: typed.show_reading(_formula(self.function)))
        self._bind("tolerance", self._slider, self._tolerance_at, self._place_of)
        examples = [
            controls.button(
                name, f"Start from the {name.lower()}", partial(self._change, function=f)
            )
            for name, f in _EXAMPLES.items()
        ]
        self.add_class("ps12-stacked").add_class("ps12-multilevel")
        self._compose(
            toolbar=[
                controls.row(
                    controls.row(*examples).add_class("ps12-examples"), typed, self._undo_buttons()
                ),
                controls.row(self._slider, self._tolerance).add_class("ps12-tolerance"),
                self._level_control(),
            ],
            main=[self._message, self._scene],
            below=[controls.section("", self._table, Note(_HINT)), self._plot],
        )

    def _tolerance_at(self, place: int) -> float:
        return self._state.study.tolerances[place]

    def _place_of(self, tolerance: float) -> int:
        return int(np.abs(np.log(self._state.study.tolerances) - np.log(tolerance)).argmin())

    def _next(self, change: Change) -> State:
        new = change.new
        if change.alters("function"):
            new = _started(new, change.given)
        if not new.study.margin < new.tolerance < np.inf:
            raise TraitError(
                f"The tolerance must be finite, and over {new.study.margin:g} here. For a tighter "
                "one than a formula gets, pass a Multilevel"
            )
        coarse = new.study.surface.coarse
        lift = np.zeros_like(coarse.vertex_data)
        if not all(0 <= vertex < len(lift) for vertex in [*new.lifts, new.selected]):
            raise TraitError(f"The coarse mesh has the vertices 0 to {len(lift) - 1}")
        lift[list(new.lifts), 0] = list(new.lifts.values())
        kept = new.study.at(new.tolerance)
        level = min(new.level, new.max_level) if "level" in new.by_user else kept.depth
        new = new.but(kept=kept, level=level, lift=coarse.with_data(lift, 0 * coarse.edge_data))
        if not change._replace(new=new).alters("kept", "level", "lifts"):
            return new
        return new.but(surface=kept.up_to(level) + new.lift)

    def _drag(self, step: dict[str, Any]) -> None:
        # The browser may still have shown another mesh, with more handles.
        for vertex in self._state.handles[step["handle"] :][:1].tolist():
            lifts = dict(self.lifts)
            if "height" in step:
                lifts[vertex] = step["height"] - self._state.kept.coarse.vertex_data[vertex, 0]
            self._change(("handle", vertex), selected=vertex, lifts=lifts)

    def _draw(self, changed: set[str]) -> None:
        super()._draw(changed)
        if not changed & {"study", "tolerance"}:
            return
        study, kept = self._state.study, self._state.kept
        self._slider.max = len(study.tolerances) - 1
        self._tolerance.show(number(self.tolerance, 2), "heading")
        level = int((study.uniform[1] <= self.tolerance).argmax())
        self._table.show(
            ["To reach the tolerance", "Levels", "Numbers"],
            [
                ["adaptive mesh", kept.depth, f"{kept.size:,}"],
                ["uniform mesh", level, f"{study.uniform[0, level]:,.0f}"],
            ],
            current=0,
        )
        self._plot.show(
            Curve(study.adaptive[0], study.adaptive[1], "adaptive", markers=True),
            Curve(study.uniform[0], study.uniform[1], "uniform", "orange", markers=True),
            Curve(
                [study.uniform[0, 0], study.uniform[0, -1]],
                [self.tolerance] * 2,
                "tolerance",
                "grey",
                dashed=True,
            ),
            x_label="numbers kept",
            y_label="largest error",
            log_x=True,
            log_y=True,
            cursor=kept.size,
        )

    def _panels(self, level: int) -> list[Panel]:
        state = self._state
        so_far, last = level_surfaces(state.kept, state.lift, level)
        coarse = state.surface.coarse
        places = np.column_stack([coarse.mesh.points, coarse.vertex_data[:, 0]])
        handles, chosen = places[state.handles], np.abs(state.handles - state.selected).argmin()
        (low, high), reach = span(state.study.span), np.abs(last.heights).max()
        size = state.kept.up_to(level).size
        added = size - (state.kept.up_to(level - 1).size if level else 0)
        return [
            Panel(
                so_far,
                title=f"Levels 0 to {level}" if level else "Level 0",
                note=f"{size:,} numbers",
                z_range=span(handles[:, 2], [low - (high - low) / 4, high + (high - low) / 3]),
                # The darkest colours are left out, as they would hide the mesh.
                colour_range=(low - (high - low) / 2, high + (high - low) / 8),
                has_colour_bar=False,
                marks=[
                    points(handles, "orange", size=9, on_top=True),
                    points(handles[chosen], "orange", size=13, on_top=True),
                ],
                options={
                    "show_mesh": True,
                    "handles": {"points": handles.tolist(), "chosen": int(chosen)},
                },
            ),
            Panel(
                last,
                title=f"Details of level {level}" if level else "The coarse spline",
                note=f"{added:,} numbers" if added else "none are needed",
                labels=("x", "y", ""),
                z_range=(-reach, reach),
                diverging=True,
                has_colour_bar=False,
            ),
        ]

    def _fingerprinted(self) -> Sequence[SampledSurface]:
        return [self._scene.panels[0].surface]

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene, self._plot]]

    def _summary(self) -> str:
        lifts = "".join(
            f", vertex {vertex} by {lift:+.4g}" for vertex, lift in sorted(self.lifts.items())
        )
        return (
            f"{self.function}, tolerance {self.tolerance:g}, level {self.level} of {self.max_level}"
            f"{lifts}\n{self._table.text}"
        )


def _formula(function: Multilevel | str) -> str:
    return function if isinstance(function, str) and function != _TERRAIN else ""


def _started(state: State, given: set[str]) -> State:
    """Study the state's function, and choose anew the settings that were not given with it."""
    study = _study(state.function)
    mesh, tolerances = study.surface.mesh, study.tolerances
    handles = mesh._used[:: -(-len(mesh._used) // _MOST_HANDLES)]
    off_centre = np.hypot(*(mesh.points[handles] - mesh.points[handles].mean(axis=0)).T)
    usual = {
        "tolerance": tolerances[len(tolerances) * 3 // 5 if study.margin else -1],
        "lifts": {},
        "selected": int(handles[off_centre.argmin()]),
    }
    return state.but(
        study=study,
        handles=handles,
        max_level=study.surface.depth,
        by_user=state.by_user - ({"level", *usual} - given),
        **{name: value for name, value in usual.items() if name not in given},
    )


def _study(function: Multilevel | str) -> CompressionStudy:
    if isinstance(function, Multilevel):
        return CompressionStudy(function)
    if function != _TERRAIN:
        return CompressionStudy.of_function(meshes.square(2), function)
    sample, square = terrain_sample(), meshes.square(3)
    inside = Triangulation(1000 + 3000 * square.points, square.triangles)
    # The digits of a "smooth" fit depend on the processor, and would show in the explorer's text.
    terrain = interpolate(sample.points, sample.values, method="energy")
    return CompressionStudy.of_function(inside, terrain)
