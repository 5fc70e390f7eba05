"""Changing rules in SchemeExplorer."""

import asyncio
from fractions import Fraction

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.theory.draft import CUBICS, call_for
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.view.scene.scene import Hit

NINE_FIFTIETHS = ps.design_scheme(
    {"f": "1/2 f_A+B + 9/50 f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B"}, base="quintic"
)


def control(explorer, label):
    (found,) = (w for w in widgets_in(explorer) if getattr(w, "description", "") == label)
    return found


def turn(explorer, knob, value):
    """Send what the browser sends for a slider."""
    editor = explorer._editor
    step = {"serial": editor._answered + 1, "rule": editor._spec["rule"], "knob": knob}
    editor.set_state({"_input": step | {"value": value}})


def lab(element="quadratic"):
    return ps.SchemeExplorer(element=element, tab="Rules", level=2)


def test_why_seven_fortieths():
    explorer = lab("quintic")
    assert explorer._editor._spec["sliders"] == [[1, "7/40", "7/40", "7/40"]]
    for value in ("1/5", "9/50"):
        turn(explorer, 1, value)
    assert explorer.element == NINE_FIFTIETHS
    assert explorer.verdicts == NINE_FIFTIETHS.verdicts
    assert "degree 1, and not x²" in repr(explorer)
    left, right = explorer._scene.panels
    assert left.title == "C² quintic"
    expected = ps.Spline.from_function(
        explorer.spline.mesh, "exp(-2x^2 - 2y^2) / 4", element=NINE_FIFTIETHS
    )
    assert right.surface.heights == pytest.approx(expected.refine(2).values)
    second = explorer._plot._spec["curves"][3]
    assert [x for x, y in zip(second["x"], second["y"], strict=True) if y < 0.99] == [7 / 40]
    explorer.undo()
    assert explorer.element is ps.elements.quintic()
    explorer.redo()
    turn(explorer, 1, "0.175")
    assert explorer.element is ps.elements.quintic()


def test_a_letter_ties_weights_together_and_starts_at_their_values():
    explorer = lab()
    control(explorer, "Rule").value = ("t", "")
    control(explorer, "Type it").value = "(b - 1) f_A-B + b/2 f^t_A+B"
    assert explorer.element is ps.elements.quadratic()
    assert explorer._editor._spec["sliders"] == [["b", "-1", "-1", "1"]]
    turn(explorer, "b", "-1/2")
    assert explorer.element == CUBICS
    assert control(explorer, "Type it").value == "(b - 1) f_A-B + b/2 f^t_A+B"


def test_each_step_has_its_own_rule_where_they_differ():
    explorer = lab()
    control(explorer, "Rule").value = ("m", "later")
    turn(explorer, 0, "0")
    assert explorer._editor._spec["terms"] == [["0", "m", "", "A+B"]]
    assert explorer.element == ps.design_scheme({"m": "0"}, "quadratic", first={"m": "f^m_AB"})


def test_a_mistake_stays_in_its_box_and_changes_nothing():
    explorer = lab()
    control(explorer, "Type it").value = "1/2 f_A+B + f^x_A"
    assert '"f^x_A" has a direction' in explorer.error
    control(explorer, "Type it").value = "1/2 f_A+B + 1/a f^t_A-B"
    before = explorer.element
    turn(explorer, "a", "0")
    assert "divides by zero" in explorer.error
    assert explorer.element is before


def test_rules_that_diverge_are_drawn_in_a_box_that_holds_them(tmp_path):
    explorer = lab()
    turn(explorer, 0, "1000000")
    right = explorer._scene.panels[1]
    assert (explorer.error, right.note, explorer.jumps[0]) == ("", "no limit", 0)
    assert 1e10 < right.surface.heights.max() <= right.ranges[2, 1] < np.inf
    assert explorer._describe(Hit(1, 0, np.array([0.3, 0.3, 0.4]))) == []
    explorer.save_html(tmp_path / "a.html")


def test_during_a_drag_the_table_says_only_what_the_plot_supports():
    explorer = lab()

    async def drag(value):
        turn(explorer, 1, value)
        return [row[1] for row in explorer._table.rows[1:3]], explorer._note.text

    # The last value is off the plot.
    for value, is_known in (("3/25", True), ("7/50", True), ("5", False)):
        shown, note = asyncio.run(drag(value))
        assert "degree 1" in note
        assert shown == (list(explorer.verdicts) if is_known else ["…", "…"])


@pytest.mark.parametrize(
    "element",
    [
        NINE_FIFTIETHS,
        ps.elements.blend(Fraction(1, 3)),
        ps.design_scheme(ps.derive_rules(6, 5)),
        ps.design_scheme({"m": "f^m_A"}, "quadratic"),
        ps.design_scheme({"mm": "f^mm_C"}, "quintic", first=ps.derive_rules(12, 5)["mm"]),
    ],
)
def test_the_call_makes_the_element(element):
    assert eval(call_for(element), {"ps": ps}) == element  # noqa: S307


def test_a_spline_is_shown_with_its_own_element_and_either_side_takes_any():
    design = ps.design_element(ps.BezierSpace(ps.meshes.triangle(), 3, 1), 1, [])
    cubic = ps.design_element(ps.BezierSpace(ps.meshes.triangle().split(3), 3, 1), 1, [(1, 0.5)])
    spline = ps.Spline.from_function(ps.meshes.square(1), "sin(3x) y", element=cubic)
    explorer = ps.SchemeExplorer(spline, beside=NINE_FIFTIETHS, level=2, tab="Rules")
    assert explorer._scene.panels[1].surface.heights == pytest.approx(spline.refine(2).values)
    assert explorer._scene.panels[0].title == "Designed scheme"
    with pytest.raises(ValueError, match="no spline can be made"):
        explorer.element = design
