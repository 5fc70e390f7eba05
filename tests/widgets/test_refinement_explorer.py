import asyncio
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy
from matplotlib import tri
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.view.components.meshmap import MapEdit
from ps12_widgets.view.scene.scene import Hit


def heights(explorer):
    return explorer._scene.panels[0].surface.heights


def page(explorer, name):
    explorer._tabs.bar.value = name
    return explorer._tabs.children[-1]


def slide(explorer, row, value):
    """Send what a slider of the open page sends."""
    sliders = explorer._tabs.children[-1].sliders
    sent = {"serial": sliders._answered + 1, "subject": sliders._subject, "values": {row: value}}
    sliders.set_state({"_input": sent})


def press(explorer):
    """Send what the browser sends when a slider is pressed."""
    explorer._skin._handle_custom_msg({"event": "press"}, [])


def formula_box(explorer):
    return page(explorer, "Formula").children[0].box


def shown(explorer):
    return [row["value"] for row in explorer._tabs.children[-1].sliders._rows]


def edit(explorer, action, item=(), place=(0, 0), gesture=None):
    explorer._edit_mesh(MapEdit(action, item, np.array(place, float), gesture))


def in_a_kernel(work):
    """With an event loop, slow work waits until a drag ends."""

    async def run():
        work()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, run()).result()


def test_the_table_counts_vertices_and_measures_the_gap():
    # The chord of x² over a length h is h²/4 above it.
    explorer = ps.RefinementExplorer(ps.Spline.from_function(ps.meshes.square(1), "x^2"), level=2)
    assert "25 vertices, 32 triangles, gap to the limit 0.016" in repr(explorer)
    assert explorer._table.rows[1:4:2] == [["0", "4", "0.25"], ["2", "25", "0.0156"]]


@pytest.mark.parametrize("element", ["quintic", "clough-tocher"])
def test_the_gap_is_the_peak_inside_a_facet(element):
    spline = ps.Spline.basis(ps.meshes.two_triangles(), 1, element=element)
    rows, dense = ps.RefinementExplorer(spline)._table.rows[1:5], spline.refine(9)
    for level, _, gap in rows:
        coarse = spline.mesh.refine(int(level))
        flat = tri.LinearTriInterpolator(
            tri.Triangulation(*coarse.points.T, coarse.triangles), spline(coarse.points)
        )
        expected = np.abs(flat(*np.moveaxis(dense.points, -1, 0)) - dense.values).max()
        assert float(gap) == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        ("value", lambda x, y: x**3 * y),
        ("xy", lambda x, y: 3 * x**2),
        ("xxy", lambda x, y: 6 * x),
        ("gaussian", lambda x, y: -9 * x**4 / (1 + 9 * x**4 * y**2 + x**6) ** 2),
    ],
)
def test_height_and_colour_show_the_quantity(quantity, expected):
    spline = ps.Spline.from_function(ps.meshes.hexagon(), "x^3 y")
    wanted = expected(*np.moveaxis(spline.refine(3).points, -1, 0))
    explorer = ps.RefinementExplorer(spline, level=3, height=quantity)
    np.testing.assert_allclose(heights(explorer), wanted, atol=1e-9)
    explorer.height, explorer.colour = "x", quantity
    np.testing.assert_allclose(explorer._scene.panels[0].surface.colours, wanted, atol=1e-9)


def test_rounding_in_a_zero_derivative_lies_flat():
    spline = ps.Spline.from_function(ps.meshes.hexagon(), "x^2 + y/3")
    panel = ps.RefinementExplorer(spline, height="xxx")._scene.panels[0]
    assert np.ptp(panel.surface.heights) < 1e-6 * np.ptp(panel.ranges[2])


def test_side_by_side_sends_no_second_surface(sent):
    explorer = ps.RefinementExplorer()
    sent.clear()
    explorer.shading = "both"
    assert [panel.options["shading"] for panel in explorer._scene.panels] == ["flat", "phong"]
    assert not any(sizes for _, _, sizes in sent)


def test_a_level_already_seen_sends_no_arrays(sent):
    explorer = ps.RefinementExplorer(level=4)
    sent.clear()
    explorer.level = 5
    assert any(sizes for _, _, sizes in sent)
    sent.clear()
    explorer.level = 4
    explorer.level = 5
    assert sent
    assert not any(sizes for _, _, sizes in sent)


def test_a_browser_gets_the_other_levels_before_it_asks(sent):
    explorer = ps.RefinementExplorer(level=2)
    explorer._scene._handle_custom_msg({"event": "shown"}, [])
    explorer.height = "xy"
    sent.clear()
    for level in range(explorer.max_level + 1):
        explorer.level = level
    assert sent
    assert not any(sizes for _, _, sizes in sent)


def test_an_edit_recomputes_its_triangles_and_sends_one_array(sent, monkeypatch):
    explorer = ps.RefinementExplorer(level=4, selected=(0, 1))
    asked, refine = [], ps.Spline.refine

    def spy(self, level, *args, triangles=None):
        asked.append((level, triangles if triangles is None else list(triangles)))
        return refine(self, level, *args, triangles=triangles)

    sent.clear()
    with monkeypatch.context() as patch:
        patch.setattr(ps.Spline, "refine", spy)
        in_a_kernel(lambda: slide(explorer, 1, 0.5))
    assert asked == [(4, [0, 5])]
    assert [size for _, _, sizes in sent for size in sizes] == [6 * 153 * 4 * 4]
    assert not any(kind == "comm_open" for kind, _, _ in sent)


def test_edits_reach_the_spline_and_every_level_and_can_be_undone():
    original = ps.Spline.basis(ps.meshes.hexagon(), vertex=0, exact=True)
    explorer = ps.RefinementExplorer(original, level=2)
    explorer.level, explorer.selected = 3, (2,)
    assert explorer.spline is original
    slide(explorer, 0, 0.5)
    slide(explorer, 4, -7.5)
    explorer.selected = (3, 0)
    slide(explorer, 2, 11)
    spline = explorer.spline
    assert spline.vertex_data[2].tolist() == [0.5, 0, 0, 0, -7.5, 0, 0, 0, 0, 0]
    assert spline.edge_data[spline.mesh.edge_index((0, 3))].tolist() == [0, 0, 11]
    for explorer.level in (3, 2, 7):
        np.testing.assert_allclose(
            heights(explorer), spline.refine(explorer.level).values, atol=1e-12
        )
    explorer.undo()
    assert (shown(explorer), explorer.spline.vertex_data[2, 4]) == ([0, 0, 0], -7.5)
    for _ in range(5):
        explorer.undo()
    assert (explorer.spline, explorer.level) == (original, 7)
    for _ in range(5):
        explorer.redo()
    assert explorer.spline is spline


def test_each_drag_of_a_slider_is_one_step():
    explorer = ps.RefinementExplorer("a x", level=1)
    for drag in ((1.5, 2), (2.5, 3)):
        press(explorer)
        for value in drag:
            slide(explorer, 0, value)
    for move, value in zip("uuurr", (2, 1, 1, 2, 3), strict=True):
        (explorer.undo if move == "u" else explorer.redo)()
        assert shown(explorer) == [value] == [explorer.spline(1, 0).round(9)]
    explorer.undo()
    explorer.formula = "y"
    explorer.redo()
    assert explorer.formula == "y"


def test_the_axis_fits_again_after_a_wild_value():
    explorer = ps.RefinementExplorer(selected=(0,))
    for value in (100, 1):
        slide(explorer, 0, value)
        assert explorer._scene.panels[0].ranges[2] == pytest.approx((0, value), abs=1e-9)


def test_refused_text_stays_with_its_reason_even_on_a_page_made_late():
    explorer = ps.RefinementExplorer()
    (box := formula_box(explorer)).value = "a sin(x"
    explorer.level = 1
    page(explorer, "Edit mesh")
    assert (box.value, explorer.formula) == ("a sin(x", "")
    assert "bracket" in explorer.error or "')'" in explorer.error
    explorer.formula = "pi x^5"
    assert (box.value, explorer.error) == ("pi x^5", "")
    assert page(explorer, "Formula").children[0].children[1].text == "read as π·x⁵"


def test_the_formula_pages_examples_work():
    explorer = ps.RefinementExplorer(level=1)
    hint = page(explorer, "Formula").children[-1].text
    examples = re.match("Write (.*), with", hint)[1].split(" or ")
    box = formula_box(explorer)
    for example in (*examples, box.placeholder):
        box.value = example
        assert (explorer.formula, explorer.error) == (example, "")


def test_a_letter_whose_old_value_does_not_suit_a_new_formula_starts_afresh():
    explorer, text = ps.RefinementExplorer("a x", level=1), "sqrt(a-x^2-y^2)"
    explorer.formula = text
    assert (explorer.formula, explorer.parameters) == (text, ps.RefinementExplorer(text).parameters)


def test_rules_that_diverge_are_drawn_with_no_claim_about_a_limit():
    element = ps.design_scheme({"f": "3/5 f_A+B"}, base="quadratic")
    explorer = ps.RefinementExplorer(ps.Spline.basis(ps.meshes.triangle(), 0, element=element))
    hit = {"panel": 0, "triangle": 0, "barycentric": [0.3, 0.3, 0.4], "point": [0.3, 0.4, 0]}
    explorer._scene.set_state({"_hover": hit})
    assert (len(explorer._scene._readout), explorer.error) == (1, "")
    assert "gap to the limit undefined" in repr(explorer)


def test_the_level_suits_each_new_spline_until_the_user_gives_one():
    explorer = ps.RefinementExplorer("x + y", mesh=ps.meshes.square(1))
    flat, explorer.formula = explorer.level, "sin(5x) cos(4y)"
    assert explorer.level > flat
    assert float(explorer._table.rows[1 + explorer.level][2]) < 0.01 * np.ptp(heights(explorer))
    explorer.level, explorer.formula = 1, "x y"
    assert explorer.level == 1


def test_a_datum_that_is_no_number_is_refused():
    explorer = ps.RefinementExplorer(selected=(0,))
    before = explorer.spline
    slide(explorer, 0, float("nan"))
    assert explorer.spline is before
    assert explorer.error
    assert shown(explorer)[0] == 1


def test_clicks_pick_the_nearest_vertex_or_edge():
    explorer = ps.RefinementExplorer()
    explorer._pick(Hit(0, 1, np.array([0.1, 0.1, 0.8])))
    assert explorer.selected == explorer._tabs.children[-1].map.value == (3,)
    explorer._pick(Hit(0, 1, np.array([0.45, 0.05, 0.5])))
    assert explorer.selected == (0, 3)
    explorer.spline = ps.Spline.basis(ps.meshes.triangle(), vertex=0)
    assert (explorer.selected, explorer.error) == ((), "")


@pytest.mark.parametrize("item", [(7,), (1, 4), (0, 1, 2), (0.5,), (1, 1)])
def test_only_a_vertex_or_an_edge_can_be_selected(item):
    with pytest.raises(TraitError, match="no vertex"):
        ps.RefinementExplorer().selected = item


def test_the_read_out_holds_the_derivatives():
    explorer = ps.RefinementExplorer(ps.Spline.from_function(ps.meshes.triangle(), "x^3 y"))
    hit = {"panel": 0, "triangle": 0, "barycentric": [0.25, 0.5, 0.25]}
    explorer._scene.set_state({"_hover": hit})
    read = dict(pair for row in explorer._scene._readout for pair in row)
    assert [read[k] for k in ("fˣ", "fˣˣʸ", "fʸʸʸ")] == ["0.1875", "3", "0"]


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6", "blend:1/2"])
def test_a_coarser_level_is_cut_from_the_finest_and_follows_an_edit(element, monkeypatch):
    spline = ps.Spline.basis(ps.meshes.hexagon(), 1, element=element)
    explorer, expected = ps.RefinementExplorer(spline, selected=(2,)), spline.refine(4).jets
    with monkeypatch.context() as patch:
        patch.delattr(ps.Spline, "refine")
        explorer.level = 4
    surface = explorer._scene.panels[0].surface
    np.testing.assert_allclose(surface.heights, expected[..., 0], atol=1e-12)
    np.testing.assert_allclose(surface.slopes, expected[..., 1:3], atol=1e-11)
    slide(explorer, 0, 0.3)
    explorer.level = 5
    heights = explorer._scene.panels[0].surface.heights
    np.testing.assert_allclose(heights, explorer.spline.refine(5).values, atol=1e-12)
    assert np.abs(heights - spline.refine(5).values).max() > 0.1


def test_a_formula_gets_a_slider_for_each_letter():
    explorer = ps.RefinementExplorer("a x^2 + b y", level=2)
    assert explorer.parameters == {"a": 1, "b": 1}
    axis, before = explorer._scene.panels[0].ranges[2], heights(explorer)
    slide(explorer, 0, 1.2)
    # The surface grows within an axis that stays.
    assert heights(explorer).max() > before.max()
    np.testing.assert_array_equal(explorer._scene.panels[0].ranges[2], axis)
    explorer.parameters = {"b": -300}
    assert explorer.spline(0.5, 0.25) == pytest.approx(0.3 - 75)
    assert shown(explorer) == [1.2, -300]
    assert explorer._scene.panels[0].ranges[2, 1] > 1.5 * heights(explorer).max()
    assert repr(explorer).endswith("f = a x^2 + b y, a = 1.2, b = −300")
    spline = explorer.spline
    explorer.parameters, explorer.shading = {"a": 1.2, "b": -300}, "flat"
    assert explorer.spline is spline
    formula_box(explorer).value = "a y + c"
    assert explorer.parameters == {"a": 1.2, "c": 1}
    y = explorer.spline.refine(2).points[..., 1]
    np.testing.assert_allclose(heights(explorer), 1.2 * y + 1, atol=1e-12)


@pytest.mark.parametrize(
    ("trait", "value", "message"),
    [
        ("formula", "a sec(x)", "unknown name 'sec'"),
        ("formula", "1/(x - 0.3)", "singular"),
        ("parameters", {"c": 0.3}, "singular"),
        ("parameters", {"k": 1}, "no letter 'k'; it has c"),
        ("mesh", ps.Triangulation([(0, 0), (3, 0), (0, 1)]), "singular"),
    ],
)
def test_a_refused_change_keeps_the_formula_and_its_surface(trait, value, message):
    explorer = ps.RefinementExplorer("1/(x - c)", level=1)
    spline = explorer.spline
    setattr(explorer, trait, value)
    assert message in explorer.error
    assert (explorer.formula, explorer.parameters) == ("1/(x - c)", {"c": 2})
    assert (explorer.spline, explorer.mesh) == (spline, spline.mesh)


def test_a_pole_that_a_slider_brings_in_is_reported_once_it_rests():
    explorer = ps.RefinementExplorer("1/(x - c)", level=1)
    slide(explorer, 0, 0.3)
    explorer.level = 2
    assert "singular at (0.3," in explorer.error
    slide(explorer, 0, 3)
    assert not explorer.error


def test_the_first_argument_may_be_a_mesh_a_formula_or_a_spline_to_take_the_element_from():
    square = ps.meshes.square(2)
    assert ps.RefinementExplorer(square).spline(0.5, 0.5) == pytest.approx(1)
    with_heights = ps.Triangulation(square.points, square.triangles, values=square.points[:, 0])
    assert ps.RefinementExplorer(with_heights).spline(0.3, 0.6) == pytest.approx(0.3)
    symbolic = ps.RefinementExplorer(sympy.Symbol("a") * sympy.Symbol("x"), parameters={"a": 4})
    assert symbolic.spline(0.25, 0) == pytest.approx(1)
    quadratic = ps.Spline.basis(square, 0, element="quadratic")
    spline = ps.RefinementExplorer(quadratic, formula="x y").spline
    assert (spline.element.name, spline(0.3, 0.5)) == ("quadratic", pytest.approx(0.15))
    with pytest.raises(TypeError, match="mesh twice"):
        ps.RefinementExplorer(quadratic, mesh=square)
    with pytest.raises(TraitError, match="finite number"):
        symbolic.parameters = {"a": "3"}


@pytest.mark.parametrize("element", ["quintic", "quintic6"])
def test_mesh_edits_sample_the_formula_again_and_undo_one_gesture_at_a_time(element):
    formula = "sin(3x) exp(y)"
    start = ps.Spline.basis(ps.meshes.square(3), 0, element=element)
    explorer = ps.RefinementExplorer(start, formula=formula, level=2)
    splines = [explorer.spline]

    def work():
        for gesture in (
            [("move", (5,), (0.3 + n / 50, 0.3), "drag") for n in range(3)],
            [("add", (), (0.9, 0.75))],
            [("flip", (8, 13))],
            [("remove", (10,))],
        ):
            for step in gesture:
                edit(explorer, *step)
            expected = ps.Spline.from_function(explorer.mesh, formula, element=element).refine(2)
            np.testing.assert_allclose(heights(explorer), expected.values, atol=1e-12)
            splines.append(explorer.spline)
        edit(explorer, "flip", (0, 1))
        assert "on the boundary" in explorer.error
        assert len(set(map(id, splines))) == 5
        while splines:
            assert explorer.spline is splines.pop()
            explorer.undo()

    in_a_kernel(work)


def test_editing_a_datum_sets_the_formula_aside_until_undo():
    explorer = ps.RefinementExplorer("a x", selected=(0,), level=1)
    slide(explorer, 0, 2)
    assert (explorer.formula, explorer.parameters) == ("", {})
    edit(explorer, "move", (0,), (0.2, 0.1))
    assert explorer.spline(0.2, 0.1) == pytest.approx(2)
    explorer.spline = ps.Spline.basis(ps.meshes.triangle(), 0)
    for _ in range(3):
        explorer.undo()
    assert (explorer.formula, explorer.parameters) == ("a x", {"a": 1})


def test_every_stock_mesh_can_be_started_from():
    explorer = ps.RefinementExplorer("x y", level=1)
    menu, areas = page(explorer, "Edit mesh").menu, []

    def work():
        for index in range(1, len(menu.options)):
            menu.index = index
            areas.append(explorer.mesh.areas.sum())
            assert explorer.spline(0.3, 0.2) == pytest.approx(0.06)

    in_a_kernel(work)
    assert areas == pytest.approx([0.5, 1, 2.598, 1, 1, 3, 3], abs=0.001)


def test_dragging_a_vertex_makes_no_widget_and_ignores_steps_that_come_late(sent):
    explorer = ps.RefinementExplorer(ps.meshes.hexagon())
    editor = explorer._tabs.children[-1].map
    step = {"action": "move", "item": [0], "gesture": 1, "edition": editor._edition}

    def work():
        for x in range(141, 171):
            editor.set_state({"_drag": step | {"place": [x, 140]}})
        editor._handle_custom_msg(step | {"place": [180, 140]}, [])

    sent.clear()
    in_a_kernel(work)
    assert {kind for kind, _, _ in sent} == {"comm_msg"}
    spline = explorer.spline
    assert spline.mesh.points[0, 0] > 0.3
    editor.set_state({"_drag": step | {"place": [175, 140]}})
    editor._handle_custom_msg({"action": "remove", "item": [1], "edition": -1}, [])
    assert explorer.spline is spline


def test_editors_are_made_when_first_opened(open_widgets):
    explorer = ps.RefinementExplorer(level=1)
    at_first = open_widgets()
    assert at_first < 50
    for name in ("Formula", "Edit mesh", "Edit data", "View"):
        page(explorer, name)
    assert (open_widgets() > at_first, explorer.selected) == (True, ())
    explorer.close()
    assert open_widgets() == 0


def test_a_mesh_too_large_for_the_map_is_drawn_but_not_sent_to_it(monkeypatch):
    monkeypatch.setattr("ps12_widgets.widgets.refinement.pages.MAX_EDITED_TRIANGLES", 7)
    shown_page = page(ps.RefinementExplorer(ps.meshes.square(2)), "Edit mesh")
    assert "at most 7 triangles, and this mesh has 8" in shown_page.children[1].text
    assert not shown_page.map._points
