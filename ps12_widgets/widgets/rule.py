"""The midpoint rules and the smoothness conditions, each worked out on a spline."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ipywidgets import Widget
from traitlets import Any as AnyTrait
from traitlets import Bool, CInt, Enum, TraitError, Tuple, Unicode, validate

from ..geometry.triangulation import Triangulation
from ..spline.spline import Spline
from ..theory import worked
from ..view.components.stock import IntSlider, set_visible
from ..view.components.text import Note, Table
from ..view.diagrams.diagram import Diagram
from ..view.diagrams.element import point_name
from ..view.diagrams.rule import point_label, rule_drawing, step_map
from ..view.diagrams.stencil import edge_map, edge_name, stencil_drawing
from ..view.diagrams.typeset import Formula, condition_text, value_text, verdict_text
from ..view.drawing.labels import derivative_label
from ..view.still.figures import Paintable
from .shared import controls
from .shared.base import Explorer
from .shared.state import Change, State
from .shared.traits import WholeNumber

_LAST_STEP = 4
_SMOOTHNESS = {1: "C¹", 2: "C²", 3: "C³", 4: "C⁴"}


def _example() -> Spline:
    """A spline with short numbers along AB, which is no smoother than C³ at any inner edge."""
    mesh = Triangulation([(0, 0), (1, 0), (Fraction(1, 2), 1)], [(0, 1, 2)])
    return Spline.from_function(mesh, "x^6 + (1 + x - y)^3 + x^4 y^3", exact=True)


class RuleExplorer(Explorer):
    """Work through a rule of subdivision, or a smoothness condition, with actual numbers.

    A *rule* gives the value or a derivative at a new midpoint, as a weighted sum of known data.
    A *stencil* is the pattern of weights in a smoothness condition.

    Parameters
    ----------
    spline : Spline, optional
        A quintic or quadratic on the 12-split, whose numbers go into the sums. The default
        interpolates x⁶ + (1 + x − y)³ + x⁴y³ on one triangle, exactly.
    **traits
        First values for the attributes, which can also be set, observed and linked later.

    Attributes
    ----------
    view : {"rules", "stencils"}
        Whether a midpoint rule or a smoothness condition is shown.
    triangle : int
        The triangle of the spline's mesh that is shown.
    level : int
        The step: 1 is initialization, and 2 to 4 are subdivision.
    point : int
        A new point, as a row of ``spline.refine(level).barycentric``. The level follows it.
    derivative : str
        What the rule computes there, such as "ttm"; "" is the value.
    other_side : bool
        Whether a point between two small triangles is computed from the second.
    edge : (int, int)
        The stencil's edge of the 12-split, by the paper's numbers 1 to 10.
    order, position : int
        The stencil's order, and its steps along the edge from the lower-numbered end.
    weights : dict
        The weights of the sum that is shown; read-only. A rule's keys are (derivative, point),
        and a stencil's are the indices (i, j, k) of B-coefficients.
    result : number
        The sum, which is exact if the spline is; read-only.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.RuleExplorer(derivative="mmm")
    >>> explorer.weights["", "C"]
    Fraction(-90, 1)
    """

    view = Enum(("rules", "stencils"), "rules")
    triangle = WholeNumber(0, min=0)
    level = WholeNumber(1, min=1, max=_LAST_STEP)
    point = WholeNumber(3, min=3, max=worked.new_points(_LAST_STEP)[-1])
    derivative = Unicode("")
    other_side = Bool(False)
    edge = Tuple(CInt(), CInt(), default_value=(6, 10))
    order = WholeNumber(1, min=1)
    position = WholeNumber(0, min=0)
    weights = AnyTrait(read_only=True)
    result = AnyTrait(read_only=True)

    def __init__(self, spline: Spline | None = None, **traits: Any) -> None:
        self._spline = _example() if spline is None else spline
        if not isinstance(self._spline, Spline):
            raise TypeError(f"spline must be a ps.Spline, not {type(spline).__name__}")
        self._names = list(worked.step_rules(self._spline, 1))
        self._orders = range(1, len(self._names[-1]) + 2)
        super().__init__(**traits)
        self._main, self._points, self._edges = Diagram(), Diagram(), Diagram()
        self._formula, self._heading, self._note = Formula(), Note(), Note()
        self._table = Table()
        self._slide = IntSlider(max=self._spline.element.degree - 1, description="Position")
        self._flip = controls.toggle("From the other side", "Use the other triangle at this edge")
        derivatives = controls.buttons("Derivative", {n: derivative_label(n) for n in self._names})
        orders = controls.buttons("Condition", {n: _SMOOTHNESS[n] for n in self._orders})
        rules: list[Widget] = [
            self._bind("level", IntSlider(min=1, max=_LAST_STEP, description="Step")),
            self._bind("derivative", derivatives).add_class("ps12-derivatives"),
            controls.tabs(
                {
                    "Pick a new point": controls.section(
                        "", self._bind("point", self._points), self._bind("other_side", self._flip)
                    ),
                    "Data read": self._table,
                }
            ),
        ]
        stencils: list[Widget] = [
            self._bind("order", orders),
            self._bind("position", self._slide),
            controls.tabs({"Pick an edge": self._bind("edge", self._edges), "Sums": self._table}),
        ]
        self._parts = {"rules": rules, "stencils": stencils}
        views = controls.buttons("View", {"rules": "Rules", "stencils": "Stencils"})
        self.add_class("ps12-rules").add_class("ps12-stacked")
        self._compose(
            toolbar=[self._bind("view", views), *rules[:2], *stencils[:2]],
            main=[self._heading, self._main],
            side=[*rules[2:], *stencils[2:], self._note],
            below=[self._formula],
            start={"spline": self._spline},
        )

    @property
    def spline(self) -> Spline:
        """The spline whose numbers go into the sums."""
        return self._spline

    @validate("derivative")
    def _valid_derivative(self, proposal: Any) -> str:
        try:
            return worked.step_rules(self._spline, 1)[proposal.value].derivative
        except KeyError as error:
            raise TraitError(*error.args) from None

    @validate("edge")
    def _valid_edge(self, proposal: Any) -> tuple[int, ...]:
        if (edge := tuple(sorted(proposal.value))) not in worked.interior_edges():
            raise TraitError(f"edge {edge} is not one of {worked.interior_edges()}")
        return edge

    @validate("order")
    def _valid_order(self, proposal: Any) -> int:
        if proposal.value not in self._orders:
            raise TraitError(f"order must be from 1 to {self._orders[-1]}, not {proposal.value}")
        return proposal.value

    def _next(self, change: Change) -> State:
        new = _with_point_of_its_level(change)
        new = new.but(position=min(new.position, new.spline.element.degree - new.order))
        shown: worked.Worked
        if new.view == "rules":
            parent = worked.parents(new.level, new.point)[-1 if new.other_side else 0]
            shown = worked.work_rule(new.spline, new.triangle, new.level, parent, new.derivative)
        else:
            along = worked.work_conditions(new.spline, new.triangle, new.edge, new.order)
            new, shown = new.but(along=along), along[new.position]
        return new.but(shown=shown, weights=shown.weights, result=shown.total)

    def _draw(self, changed: set[str]) -> None:
        self._slide.max = self.spline.element.degree - self.order
        (self._draw_rule if self.view == "rules" else self._draw_stencil)(self._state.shown)
        for view, parts in self._parts.items():
            for part in parts:
                set_visible(part, view == self.view)

    def _draw_rule(self, shown: worked.WorkedRule) -> None:
        self._flip.disabled = len(worked.parents(self.level, self.point)) == 1
        self._points.show(step_map(self.level, self.point, shown.parent))
        self._main.show(rule_drawing(shown))
        self._formula.show_rule(shown)
        counts = [
            (derivative_label(name), len(rule.weights) - len(rule.off_edge), len(rule.off_edge))
            for name, rule in worked.step_rules(self.spline, self.level).items()
        ]
        header = ["Rule", "Data on AB", "Off AB"]
        self._table.show(header, counts, self._names.index(self.derivative))
        step = "Initialization" if self.level == 1 else f"Subdivision, step {self.level}"
        label, where = derivative_label(self.derivative), point_label(self.level, self.point)
        self._heading.show(f"{step}: {label} at {where}", "heading")
        reaching = [name for name, _, off in counts if off]
        others = f"Only {', '.join(reaching)} reaches" if reaching else "No rule reaches"
        outcome = "changes its sign" if len(self.derivative) % 2 else "stays the same"
        self._note.show(
            (
                f"{others} off the edge AB, so it alone can jump across an edge of the mesh."
                if shown.rule.off_edge
                else f"This rule reads the edge AB alone. {others} off it."
            )
            + f" From the other side t and m are reversed, so the sum {outcome}."
            * (not self._flip.disabled)
        )

    def _draw_stencil(self, shown: worked.WorkedCondition) -> None:
        sums = [
            (n, value_text(each.gap, each.noise), "holds" if each.holds else "fails")
            for n, each in enumerate(self._state.along)
        ]
        self._table.show(["Position", "Weighted sum", "Condition"], sums, self.position)
        self._edges.show(edge_map(shown, self.edge))
        self._main.show(stencil_drawing(shown))
        self._formula.show_condition(shown)
        name, edge = _SMOOTHNESS[self.order], edge_name(self.edge)
        corners = ", ".join(point_name(n + 1) for n in shown.faces[0])
        self._heading.show(f"{name} across {edge}, position {self.position}", "heading")
        self._note.show(
            f"If the pieces join {name}, the B-coefficients with these weights sum to zero at "
            f"every position. This element is {_SMOOTHNESS[self._orders[-2]]} inside a triangle. "
            f"The indices of c count towards {corners}."
        )

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        chooser = self._points if self.view == "rules" else self._edges
        return [[self._main, chooser], [self._formula]]

    def _fingerprinted(self) -> Sequence[Spline]:
        return []  # No surface is drawn, and the text has the sum.

    def _summary(self) -> str:
        shown = self._state.shown
        equation = repr(shown.rule) if self.view == "rules" else condition_text(shown)
        total = value_text(shown.total, shown.noise)
        return f"{self._heading.text}\n{equation}\nThe sum is {total}, {verdict_text(shown)}"


def _with_point_of_its_level(change: Change) -> State:
    """Let the point follow the level, or the level the point, whichever was not given."""
    new = change.new
    if new.point in worked.new_points(new.level):
        return new
    if "point" not in change.given:
        return new.but(point=worked.new_points(new.level)[0])
    if "level" in change.given:
        raise ValueError(f"point {new.point} is not new at level {new.level}")
    steps = range(1, _LAST_STEP + 1)
    return new.but(level=next(k for k in steps if new.point in worked.new_points(k)))
