"""See C¹ beside C², and what a blend of the two schemes does."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from traitlets import Bool, Enum, Float, Instance, TraitError, validate

from ..geometry import meshes
from ..geometry.triangulation import Triangulation
from ..spline.measures import rounding_noise
from ..spline.spline import Spline
from ..theory.regularity import LAST_LEVEL, Regularity, blended, measure_regularity
from ..view.components.plot import Curve, Plot
from ..view.components.text import Note, Table
from ..view.drawing.colours import ORDER_COLOURS
from ..view.drawing.labels import number
from ..view.drawing.panels import Panel
from ..view.drawing.surfaces import QUANTITIES, SYMBOLS, SurfaceCache, jet_readout, quantity_span
from ..view.scene.scene import Hit, Readout
from ..view.still.figures import Paintable
from .shared import controls
from .shared.surface_explorer import SurfaceExplorer
from .shared.traits import WholeNumber

_COLOURS = {name: QUANTITIES[name] for name in ("mean", "gaussian")}
_COLOURS["reflections"] = "Reflection lines"
# What to look for on a surface, by its element's smoothness.
_CURVATURE = ("curvature is rough", "curvature jumps", "curvature is continuous")
_LINES = ("lines ripple, and can break", "lines have corners", "lines bend smoothly")
_ORDERS = ("values", "gradients", "2nd derivatives", "3rd derivatives")
_TOP_LEVEL = 6


def _lopsided_bump() -> Spline:
    """On the regular hexagon, symmetry would hide the jump of a blend's gradient."""
    hexagon = meshes.hexagon()
    mesh = Triangulation([(0.2, 0.15), *hexagon.points[1:]], hexagon.triangles)
    return Spline.from_function(mesh, "exp(-2x^2 - 2y^2) / 4")


class SchemeExplorer(SurfaceExplorer):
    """Compare the C¹ quadratic with the C² quintic on the same data, or with a mix of the two.

    Parameters
    ----------
    spline : Spline, optional
        The default is a bump on a lopsided hexagon.
    **traits
        First values for the attributes, which can also be set, observed and linked later.

    Attributes
    ----------
    spline : Spline
        A spline of any element, which gives the data for both panels.
    weight : float
        The share of the quintic's rules in the second panel: 1 is the quintic, 0 the quadratic.
    colour : {"mean", "gaussian", "reflections"}
        Whether the surfaces show a curvature or reflection lines.
    show_split : bool
        Whether the edges of the polynomial pieces are drawn.
    level : int
        The number of subdivision steps, up to the read-only ``max_level``, which is at most 6.
    vertical_scale : float
        How much heights are stretched, from 0.1 to 5.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.SchemeExplorer(weight=0.5, level=3).verdicts
    ('converges', 'converges', 'does not converge', 'diverges')
    """

    spline = Instance(Spline)
    weight = Float(1.0, min=0.0, max=1.0)
    colour = Enum(list(_COLOURS), "mean")
    show_split = Bool(False)
    level = WholeNumber(_TOP_LEVEL, min=0)
    vertical_scale = Float(0.8, min=0.1, max=5.0)
    _scene_height = 320

    def __init__(self, spline: Spline | None = None, **traits: Any) -> None:
        super().__init__(spline=_lopsided_bump() if spline is None else spline, **traits)
        self._left, self._right, self._reference = SurfaceCache(), SurfaceCache(), SurfaceCache()
        self._evidence: Regularity | None = None
        self._plot, self._table = Plot(height=150), Table()
        self._heading, self._note = Note(), Note()
        weight = controls.slider("Blend weight", 0, 1, 0.05, tooltip="0 is the quadratic")
        split = controls.toggle("Split", "The edges of the polynomial pieces")
        colour = self._bind("colour", controls.buttons("Show", _COLOURS))
        self.add_class("ps12-stacked")
        self._compose(
            toolbar=[
                self._level_control(),
                self._bind("weight", weight),
                controls.row(colour, self._option("show_split", split)),
            ],
            main=[self._scene],
            below=[controls.section("", self._heading, self._table, self._note), self._plot],
        )

    @property
    def blend(self) -> Spline:
        """The spline in the second panel."""
        return self._splines[1]

    @property
    def verdicts(self) -> tuple[str, ...]:
        """What the blend's derivatives of order 0 to 3 do inside a triangle, as measured.

        Each is "converges" (uniformly), "converges slowly", "does not converge", "diverges" or
        "no change".
        """
        return self._measure().verdicts

    @property
    def jumps(self) -> tuple[float, ...]:
        """The blend's largest jump across an edge by order; NaN if no triangles meet."""
        jumps = self._measure().jumps
        return (np.nan,) * 4 if jumps is None else tuple(jumps.tolist())

    @validate("weight")
    def _valid_weight(self, proposal: Any) -> float:
        if np.isnan(proposal.value):
            raise TraitError("weight must be from 0 to 1, not nan")
        return proposal.value

    def _draw(self, changed: set[str]) -> None:
        self._limit_level(self.spline.mesh, panels=2, top=_TOP_LEVEL)
        if "spline" in changed:
            self._quadratic, self._quintic = (blended(self.spline, end) for end in (0, 1))
        if changed & {"spline", "weight"}:
            self._splines = (self._quadratic, blended(self._quintic, self.weight))
            self._evidence = None
        if changed & {"spline", "colour"}:
            # From the quintic, so that the picture stays steady and the two sides compare.
            curvature = self._curvature()
            surface = self._reference.get(self._quintic, self.max_level, "value", curvature)
            self._heights = quantity_span(self._quintic, "value", surface.heights)
            self._colours = None
            if curvature and surface.colours is not None:
                self._colours = quantity_span(self._quintic, curvature, surface.colours, trim=True)
        super()._draw(changed)
        if not self._table.rows:
            self._show_evidence()
        elif self._evidence is None:
            self._heading.show("Measuring…", "heading")
            self._when_settled(self._show_evidence)

    def _curvature(self) -> str | None:
        return None if self.colour == "reflections" else self.colour

    def _panels(self, level: int) -> list[Panel]:
        curvature = self._curvature()
        return [
            Panel(
                surfaces.get(spline, level, "value", curvature),
                title=_title(spline),
                note=(_CURVATURE if curvature else _LINES)[spline.element.smoothness],
                colour_label=SYMBOLS[curvature or "value"],
                z_range=self._heights,
                colour_range=self._colours,
                diverging=True,
                options={"show_reflections": not curvature},
            )
            for spline, surfaces in zip(self._splines, (self._left, self._right), strict=True)
        ]

    def _measure(self) -> Regularity:
        with self._lock:
            self._evidence = self._evidence or measure_regularity(self._quintic, self.weight)
            return self._evidence

    def _show_evidence(self) -> None:
        found, total = self._measure(), len(self.spline.mesh.triangles)
        jumps = ["no edge" if np.isnan(jump) else number(jump, 2) for jump in self.jumps]
        rows = zip(_ORDERS, found.verdicts, found.factors, jumps, strict=True)
        self._heading.show(f"{_title(self.blend)}: what converges", "heading")
        self._table.show(
            ("", "Inside a triangle", "Factor", "Jump at edges"),
            [(name, verdict, f"{factor:.2f}", jump) for name, verdict, factor, jump in rows],
        )
        count = len(found.triangles)
        part = f" on {count} of the {total:,} triangles" if count < total else ""
        self._note.show(
            f"Measured up to level {LAST_LEVEL}{part}. Each level multiplies the largest change "
            "by the factor; a continuous limit needs one below 1."
        )
        levels = np.arange(1, LAST_LEVEL + 1)
        self._plot.show(
            *(
                Curve(levels, changes, name, colour, markers=True)
                for changes, name, colour in zip(
                    found.changes.T, _ORDERS, ORDER_COLOURS, strict=True
                )
                if changes.any()
            ),
            title="Largest change from the level before",
            x_label="level",
            x_range=(0.8, LAST_LEVEL + 0.2),
            log_y=bool(found.changes.any()),
        )

    def _describe(self, hit: Hit) -> Readout:
        spline = self._splines[hit.panel]
        jet = spline.jet_in(hit.triangle, hit.barycentric)
        # A blend need not have second derivatives.
        return jet_readout(jet, rounding_noise(spline))[1 : 3 if spline.element.smoothness else 2]

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        self._show_evidence()
        return super()._pictured()

    def _summary(self) -> str:
        self._show_evidence()
        return (
            f"{_title(self._quadratic)} beside {_title(self.blend)}, "
            f"level {self.level} of {self.max_level}, {_COLOURS[self.colour]}\n{self._table.text}"
        )


def _title(spline: Spline) -> str:
    name = spline.element.title.partition(",")[0]
    return name[0].upper() + name[1:]
