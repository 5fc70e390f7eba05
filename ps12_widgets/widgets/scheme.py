"""Compare two schemes on the same data, and change the rules of one."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from ipywidgets import Widget
from traitlets import Bool, Enum, Float, Instance

from .. import meshes
from ..geometry.triangulation import Triangulation
from ..scheme.factors import verdict
from ..scheme.report import ORDER_NAMES, power_text, smoothness_text
from ..spline import elements
from ..spline.elements.element import Element
from ..spline.elements.schemes import DesignedScheme
from ..spline.measures import rounding_noise
from ..spline.spline import Spline
from ..theory.draft import CUBICS, Draft, Knob, call_for
from ..theory.regularity import LAST_LEVEL, Regularity, measure_regularity, with_element
from ..view.components.plot import Curve, Plot
from ..view.components.rule_editor import RuleEditor
from ..view.components.stock import Dropdown, Text, set_visible
from ..view.components.text import Note, Table
from ..view.drawing.colours import ORDER_COLOURS
from ..view.drawing.labels import derivative_label, number
from ..view.drawing.panels import Panel
from ..view.drawing.surfaces import QUANTITIES, SYMBOLS, SurfaceCache, jet_readout, quantity_span
from ..view.scene.scene import Hit, Readout
from ..view.still.figures import Paintable
from .shared import controls
from .shared.state import Change, State
from .shared.surface import SurfaceExplorer, limit_level
from .shared.traits import AnyElement, WholeNumber

_COLOURS = {name: QUANTITIES[name] for name in ("mean", "gaussian")}
_COLOURS["reflections"] = "Reflection lines"
# What to look for on polynomial pieces, by their smoothness.
_CURVATURE = {1: "curvature jumps", 2: "curvature is continuous"}
_LINES = {1: "lines have corners", 2: "lines bend smoothly"}
_ENDS = {0.0: elements.quadratic(), 1.0: elements.quintic()}
_STEPS = {"": "every step", "first": "first step", "later": "later steps"}
_TOP_LEVEL = 6


def _lopsided_bump() -> Spline:
    """On the regular hexagon, symmetry would hide the jump of a gradient."""
    hexagon = meshes.hexagon()
    mesh = Triangulation([(0.2, 0.15), *hexagon.points[1:]], hexagon.triangles)
    return Spline.from_function(mesh, "exp(-2x^2 - 2y^2) / 4")


class SchemeExplorer(SurfaceExplorer):
    """Compare two schemes on the same data, and see what a change to a rule does.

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
    element : Element
        The scheme in the second panel, with the changes made to its rules. It can be set by its
        name. Until it is set, it is the spline's own, or the quintic for a quadratic spline.
    beside : Element
        The scheme in the first panel. Until it is set, it is the quadratic, or the unchanged
        scheme while rules are being changed.
    weight : float
        Setting it makes ``element`` the blend with this share of the quintic's rules.
    tab : {"Compare", "Rules", "Python"}
        The open tab.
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
    element = AnyElement(elements.quintic())
    beside = AnyElement(elements.quadratic())
    weight = Float(1.0, min=0.0, max=1.0)
    tab = Enum(["Compare", "Rules", "Python"], "Compare")
    colour = Enum(list(_COLOURS), "mean")
    show_split = Bool(False)
    level = WholeNumber(_TOP_LEVEL, min=0)
    vertical_scale = Float(0.8, min=0.1, max=5.0)
    _edits = ("spline", "element", "weight", "draft")
    _scene_height = 320

    def __init__(self, spline: Spline | None = None, **traits: Any) -> None:
        super().__init__(spline=_lopsided_bump() if spline is None else spline, **traits)
        self._left, self._right, self._reference = SurfaceCache(), SurfaceCache(), SurfaceCache()
        # The spline that was last measured with what was found, and the plotted factors.
        self._evidence: tuple[Spline, Regularity] | None = None
        self._sweep: tuple[np.ndarray, np.ndarray] | None = None
        self._plot, self._table, self._note, self._call = Plot(height=183), Table(), Note(), Note()
        self._editor, self._rule_menu = RuleEditor(self._turn), Dropdown(description="Rule")
        weight = controls.slider("Blend weight", 0, 1, 0.05, tooltip="0 is the quadratic")
        sides = self._element_menu("beside", "Left"), self._element_menu("element", "Right")
        advice = Note(
            "Weight 0 is the quadratic and 1 the quintic. In between, their rules are mixed."
        )
        tabs = controls.tabs(
            {
                "Compare": controls.section("", *sides, self._bind("weight", weight), advice),
                "Rules": self._rules_page(),
                "Python": self._call.add_class("ps12-call"),
            }
        )
        self._bind("tab", tabs.bar)
        split = controls.toggle("Split", "The edges of the polynomial pieces")
        colour = self._bind("colour", controls.buttons("Show", _COLOURS))
        self.add_class("ps12-schemes")
        self._compose(
            toolbar=[
                self._level_control(),
                controls.row(colour, self._option("show_split", split)),
                self._undo_buttons(),
            ],
            main=[self._message, self._scene],
            below=[tabs, controls.section("", self._table, self._note), self._plot],
            start={"draft": None, "rule": None, "knob": None, "text": ""},
        )

    @property
    def blend(self) -> Spline:
        """The spline in the second panel."""
        return self._state.right

    @property
    def call(self) -> str:
        """The Python that makes ``element``. It is empty for one from ``design_element``."""
        return call_for(self.element)

    @property
    def verdicts(self) -> tuple[str, ...]:
        """What the second panel's derivatives do inside a triangle, from order 0, as measured.

        The words are those of ``DesignedScheme.verdicts``.
        """
        return tuple(map(verdict, self._measure().factors))

    @property
    def jumps(self) -> tuple[float, ...]:
        """The second panel's largest jump across an edge by order; NaN if no triangles meet."""
        return tuple(self._measure().jumps.tolist())

    def _element_menu(self, name: str, label: str, with_rules: bool = False) -> Widget:
        """Its values are titles, which stay the same while a weight is dragged."""

        def choices() -> dict[str, Element]:
            stock = [*elements.registered(for_any_mesh=True), CUBICS]
            shown = [self.beside, self.element, self._state[name]]
            return {
                _title(e): e
                for e in [*(e for e in stock if e._has_rules or not with_rules), *shown]
            }

        menu = Dropdown(description=label)
        self._follow(
            lambda: controls.offer(menu, {k: k for k in choices()}, _title(self._state[name]))
        )
        return self._bind(name, menu, read=lambda title: choices()[title], write=_title)

    def _rules_page(self) -> Widget:
        box = Text(description="Type it", continuous_update=False).add_class("ps12-rule-text")
        start = self._element_menu("element", "Start from", with_rules=True)
        menu = self._bind("rule", self._rule_menu)
        editing = controls.section("", self._editor, self._bind("text", box))
        none = Note("This element has no subdivision rules. Start from one that has.")

        def hide() -> None:
            for part in (menu, editing, none):
                set_visible(part, (part is none) == (self._state.draft is None))

        self._follow(hide)
        return controls.section("", controls.row(start, menu), editing, none).add_class(
            "ps12-rules"
        )

    def _turn(self, knob: Knob, value: str | None) -> None:
        self._change(("knob", knob), knob=knob, **({} if value is None else {"value": value}))

    def _next(self, change: Change) -> State:
        new = _with_rules(change, _with_element(change))
        if not change.old and "tab" not in change.given and elements.is_own_scheme(new.element):
            new = new.but(tab="Rules")
        if "beside" not in new.by_user:
            shows_origin = new.draft and (new.tab != "Compare" or new.draft.origin != new.element)
            new = new.but(beside=new.draft.origin if shows_origin else elements.quadratic())
        change = change._replace(new=new)
        new = new.but(slides_on="value" in change.given and not change.alters("knob"))
        if change.alters("spline"):
            new = new.but(quintic=with_element(new.spline, elements.quintic()))
        for side, name in (("left", "beside"), ("right", "element")):
            if change.alters("spline", name):
                data = new.spline if new.spline.element == new[name] else new.quintic
                new = new.but(**{side: with_element(data, new[name])})
        return limit_level(new, new.spline.mesh, panels=2, top=_TOP_LEVEL)

    def _draw(self, changed: set[str]) -> None:
        state = self._state
        if changed & {"quintic", "colour"}:
            # From the quintic, so that the picture stays steady and the two sides compare.
            curvature = self._curvature()
            surface = self._reference.get(state.quintic, self.max_level, "value", curvature)
            self._heights = quantity_span(state.quintic, "value", surface.heights)
            self._colours = None
            if curvature and surface.colours is not None:
                self._colours = quantity_span(state.quintic, curvature, surface.colours, trim=True)
        if state.draft and changed & {"draft", "rule", "knob"}:
            names = {k: f"{derivative_label(k[0])}, {_STEPS[k[1]]}" for k in state.draft.keys}
            controls.offer(self._rule_menu, names, state.rule)
            self._editor.show(state.draft, state.rule, state.knob)
        super()._draw(changed)
        if changed & {"right", "draft", "rule", "knob", "tab"}:
            if not state.slides_on:
                self._sweep = None
                self._plot.show(title="Measuring…")
            if not self._is_measured:
                self._show_estimates()
            self._when_settled(self._show_evidence)

    def _curvature(self) -> str | None:
        return None if self.colour == "reflections" else self.colour

    def _panels(self, level: int) -> list[Panel]:
        curvature, state, tallest = self._curvature(), self._state, 2 * np.ptp(self._heights)
        return [
            Panel(
                surface := surfaces.get(spline, level, "value", curvature),
                title=_title(spline.element).partition(",")[0],
                note=_look(spline.element, curvature) if is_known else "",
                colour_label=SYMBOLS[curvature or "value"],
                # Rules that run wild get a box of their own.
                z_range=self._heights if np.ptp(surface.heights) < tallest else None,
                colour_range=self._colours,
                diverging=True,
                options={"show_reflections": not curvature},
            )
            for spline, surfaces, is_known in (
                (state.left, self._left, True),
                (state.right, self._right, self._is_measured),
            )
        ]

    @property
    def _is_measured(self) -> bool:
        return bool(self._evidence and self._evidence[0] is self.blend)

    def _measure(self) -> Regularity:
        with self._lock:
            if not (self._evidence and self._is_measured):
                self._evidence = self.blend, measure_regularity(self.blend)
            return self._evidence[1]

    def _show_estimates(self) -> None:
        """While a slider moves, read its plot. A verdict must hold at the samples on both sides."""
        rows = [[name, "…", "…", "…"] for name in ORDER_NAMES]
        if self._sweep:
            (values, factors), value = self._sweep, self._plot_factors()
            near = np.pad(factors, ((1, 1), (0, 0)), constant_values=np.nan)
            near = near[[(values <= value).sum(), (values < value).sum() + 1]]
            for row, ends, curve in zip(rows, near.T, factors.T, strict=False):
                if np.isfinite(ends).all() and verdict(ends[0]) == verdict(ends[1]):
                    row[1:3] = verdict(ends[0]), f"≈ {np.interp(value, values, curve):.2f}"
        remark = "The table is read off the plot until you pause." if self._sweep else "Measuring…"
        self._show_table(rows[: len(self._table.rows) - 1], remark)

    def _show_table(self, rows: Sequence[Sequence[str]], remark: str) -> None:
        self._table.show(("", "Inside a triangle", "Factor", "Edge jump"), rows)
        self._note.show(f"{_reproduction(self.element)} {remark}")

    def _show_evidence(self) -> None:
        found, state, total = self._measure(), self._state, len(self.spline.mesh.triangles)
        jumps = ["no edge" if np.isnan(jump) else number(jump, 2) for jump in found.jumps]
        factors = [f"{factor:.2f}" for factor in found.factors]
        count = len(found.triangles)
        part = f", on {count} of the {total:,} triangles" if count < total else ""
        self._show_table(
            list(zip(ORDER_NAMES, self.verdicts, factors, jumps, strict=False)),
            f"The table is measured{part}. Each level multiplies the largest change by the factor; "
            "a continuous limit needs one below 1.",
        )
        self._call.show(self.call or "This element is from ps.design_element.")
        self._scene.show(*self._panels(self.level))
        if self.tab == "Rules" and state.knob is not None:
            self._sweep = state.draft.sweep(state.rule, state.knob)
            self._plot_factors()
            return
        self._plot.show(
            *_curves(np.arange(1, LAST_LEVEL + 1), found.changes, markers=True),
            title="Largest change by level",
            x_label="level",
            x_range=(0.8, LAST_LEVEL + 0.2),
            log_y=bool(found.changes.any()),
        )

    def _plot_factors(self) -> float:
        """Plot the factors along the picked slider, and give the value that it is at."""
        assert self._sweep
        (values, factors), state = self._sweep, self._state
        value = float(state.draft.span(state.rule, state.knob).value)
        self._plot.show(
            Curve(values[[0, -1]], [1, 1], colour="grey", dashed=True),
            *_curves(values, factors),
            title="Factors",
            x_label=state.draft.label(state.rule, state.knob),
            log_y=True,
            cursor=value,
        )
        return value

    def _describe(self, hit: Hit) -> Readout:
        spline = self._fingerprinted()[hit.panel]
        element = spline.element
        top = (
            element._factors.smoothness
            if isinstance(element, DesignedScheme) and not element._has_pieces
            else 2
        )
        if top < 1:
            return []
        jet = spline.jet_in(hit.triangle, hit.barycentric)
        return jet_readout(jet, rounding_noise(spline))[1 : min(top, 2) + 1]

    def _fingerprinted(self) -> Sequence[Spline]:
        return self._state.left, self._state.right

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        self._show_evidence()
        return super()._pictured()

    def _summary(self) -> str:
        self._show_evidence()
        left, right = (panel.title for panel in self._scene.panels)
        call = [self.call] if elements.is_own_scheme(self.element) else []
        heading = f"{left} beside {right}, level {self.level} of {self.max_level}"
        return "\n".join(
            [
                f"{heading}, {_COLOURS[self.colour]}",
                self._table.text,
                _reproduction(self.element),
                *call,
            ]
        )


def _with_element(change: Change) -> State:
    """Settle the element and the blend's weight, whichever of them or the spline is given."""
    new = change.new
    if "element" in change.given:
        new = new.but(refused=())
    elif "weight" in change.given:
        new = new.but(element=_ENDS.get(new.weight) or elements.blend(new.weight))
    elif "spline" in change.given and not new.by_user & {"element", "weight", "value", "text"}:
        own = new.spline.element
        new = new.but(element=elements.quintic() if own == elements.quadratic() else own)
    kind, _, share = new.element.name.partition(":")
    weight = {"quadratic": "0", "quintic": "1", "blend": share}.get(kind)
    return new.but(weight=float(Fraction(weight))) if weight else new


def _with_rules(change: Change, new: State) -> State:
    """Make the change to the rules that is asked for, and pick a rule and a knob that exist."""
    draft, rule, knob = new.draft, new.rule, new.knob
    if not draft or draft.element != new.element:
        draft = Draft.of(new.element)
    if not draft:
        return new.but(draft=None, rule=None, knob=None, text="")
    rule = rule if rule in draft.keys else draft.keys[0]
    if "text" in change.given:
        draft, knob = draft.with_text(rule, new.text), None
    elif "value" in change.given and knob in draft.knobs(rule):
        draft = draft.with_value(rule, knob, new.value)
    if knob not in (knobs := draft.knobs(rule)):
        # The first weight is mostly the 1/2 of a mean, and the second has more to tell.
        knob = next(iter(draft.letters), min(1, len(knobs) - 1) if knobs else None)
    return new.but(draft=draft, element=draft.element, rule=rule, knob=knob, text=draft.text(rule))


def _title(element: Element) -> str:
    return element.title[0].upper() + element.title[1:]


def _look(element: Element, curvature: str | None) -> str:
    """What to look for on an element's surface."""
    if isinstance(element, DesignedScheme) and not element._has_pieces:
        inside, across = map(smoothness_text, (element._factors.smoothness, element.smoothness))
        return f"{inside} inside, {across} across edges" if element._has_limit else "no limit"
    return (_CURVATURE if curvature else _LINES).get(min(element.smoothness, 2), "")


def _reproduction(element: Element) -> str:
    degree = f"degree {element.reproduces}" if element.reproduces >= 0 else "no constant"
    if isinstance(element, DesignedScheme) and element.reproduces >= 0:
        degree += f", and not {power_text(min(element._failures))}"
    return f"It reproduces {degree} (proved)."


def _curves(x: np.ndarray, table: np.ndarray, markers: bool = False) -> list[Curve]:
    """A curve for each order that is not all zero."""
    columns = zip(table.T, ("f", "1st", "2nd", "3rd"), ORDER_COLOURS, strict=False)
    return [Curve(x, y, name, colour, markers=markers) for y, name, colour in columns if y.any()]
