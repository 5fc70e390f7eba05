"""What the three main explorers share."""

import gc
import weakref
from base64 import b64decode
from io import BytesIO
from xml.etree import ElementTree

import ipywidgets
import numpy as np
import pytest
from PIL import Image
from screen import control, open_tab
from traitlets import TraitError, link

import ps12_widgets as ps
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.view.drawing.fingerprint import fingerprint
from ps12_widgets.view.drawing.panels import SampledSurface

KINDS = ["RefinementExplorer", "JumpExplorer", "ReproductionExplorer"]
VIEW = "application/vnd.jupyter.widget-view+json"


@pytest.mark.parametrize("kind", KINDS)
def test_level_follows_slider_code_and_links(kind):
    explorer, outside = getattr(ps, kind)(level=1), ipywidgets.IntSlider(2)
    link((outside, "value"), (explorer, "level"))
    assert control(explorer, "Level").value == 2
    control(explorer, "Level").value = 3
    assert outside.value == explorer._scene.panels[0].surface.level == 3
    explorer.level = np.int64(0)
    assert "level 0 of" in repr(explorer)
    with pytest.raises(TraitError):
        explorer.level = -1


@pytest.mark.parametrize("kind", KINDS)
def test_two_hundred_moves_leak_nothing_and_close_frees_all(kind, open_widgets):
    explorer = getattr(ps, kind)()
    slider = control(explorer, "Level")
    for level in range(5):
        slider.value = level
    count = open_widgets()
    for move in range(200):
        slider.value = move % 5
    assert open_widgets() == count
    assert explorer.error == ""
    explorer.close()
    explorer.close()
    assert open_widgets() == 0
    assert repr(explorer) == f"{kind} (closed)"
    ghost = weakref.ref(explorer)
    del explorer, slider
    gc.collect()
    assert ghost() is None


@pytest.mark.parametrize("kind", KINDS)
def test_every_control_has_a_label(kind):
    explorer = getattr(ps, kind)(**{"selected": (0,)} if kind == KINDS[0] else {})
    kinds = (ipywidgets.IntSlider, ipywidgets.FloatSlider, ipywidgets.Dropdown, ipywidgets.Text)
    found = [w for w in widgets_in(explorer) if isinstance(w, kinds)]
    assert len(found) >= 3
    assert all(w.description for w in found)


def test_many_meshes_leave_a_bounded_number_of_widgets(open_widgets):
    explorer, counts = ps.RefinementExplorer(level=1), []
    for _ in range(30):
        explorer.spline = ps.Spline.basis(ps.meshes.square(20), vertex=0)
        counts.append(open_widgets())
    assert counts[-1] == counts[-5]


def test_a_failure_shows_and_keeps_the_last_good_state(monkeypatch):
    explorer = ps.RefinementExplorer(level=2)
    coarser = SampledSurface.coarser

    def failing(self, level):
        if level == 4:
            raise MemoryError("<b>no room</b>")
        return coarser(self, level)

    monkeypatch.setattr(SampledSurface, "coarser", failing)
    control(explorer, "Level").value = 4
    assert explorer.error == "MemoryError: <b>no room</b>"
    assert "&lt;b&gt;no room" in explorer._message.value
    assert explorer.error in repr(explorer)
    assert explorer.level == control(explorer, "Level").value == 2
    assert explorer._scene.panels[0].surface.level == 2
    explorer.level = 3
    assert explorer.error == explorer._message.value == ""


def test_a_large_mesh_lowers_the_top_level_and_a_small_one_raises_it_again():
    explorer = ps.RefinementExplorer(level=7)
    explorer.spline = ps.Spline.basis(ps.meshes.square(40), vertex=0)
    assert 3200 * 4**2 <= 200_000 < 3200 * 4**3
    assert explorer.level == explorer.max_level == control(explorer, "Level").max == 2
    explorer.level = 6
    assert explorer.level == 2
    explorer.spline = ps.Spline.basis(ps.meshes.triangle(), vertex=0)
    assert (explorer.level, control(explorer, "Level").max) == (2, 7)


def test_a_mesh_too_large_to_draw_is_refused_and_still_displays(monkeypatch, open_widgets):
    monkeypatch.setattr("ps12_widgets.widgets.shared.surface.MAX_MESH_TRIANGLES", 5)
    spline = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
    with pytest.raises(ValueError, match="at most 5 triangles"):
        ps.RefinementExplorer(spline)
    assert "at most 5 triangles" in spline._repr_mimebundle_()["text/plain"]
    assert open_widgets() == 0


def test_observers_and_links_hear_only_of_changes_that_were_accepted():
    left, right = (ps.RefinementExplorer("x", level=1) for _ in range(2))
    link((left, "formula"), (right, "formula"))
    heard = []
    left.observe(lambda change: heard.append((change.new, left.spline(0.5, 0).round(9))), "formula")
    left.formula = "sin("
    assert (bool(left.error), right.error, right.formula) == (True, "", "x")
    right.formula = "4x"
    left.undo()
    assert (heard, right.formula) == ([("4x", 2), ("x", 0.5)], "x")


def test_an_observer_may_change_the_explorer_and_others_hear_the_last_value():
    explorer, heard = ps.RefinementExplorer("x", level=1), []
    explorer.observe(lambda _: setattr(explorer, "parameters", {"a": 3}), "formula")
    explorer.observe(lambda change: heard.append(change.new), "parameters")
    explorer.formula = "a x"
    assert heard[-1] == explorer.parameters == {"a": 3}


def test_traits_that_are_set_together_are_one_change():
    explorer = ps.RefinementExplorer("1/(x - 2)", level=1)
    with explorer.hold_trait_notifications():
        explorer.mesh = ps.Triangulation([(0, 0), (3, 0), (0, 1)])
        explorer.formula = "1/(x - 4)"
    assert (explorer.error, explorer.spline(3, 0)) == ("", pytest.approx(-1))
    explorer.undo()
    assert (explorer.formula, len(explorer.mesh.triangles)) == ("1/(x - 2)", 6)


def test_a_control_that_goes_out_of_range_gets_a_plain_sentence():
    explorer = ps.ReproductionExplorer(level=1)
    control(explorer, "Degree").max = control(explorer, "Degree").value = 9
    assert explorer.error.startswith("degree should not be greater than 7")
    assert control(explorer, "Degree").value == 5


def test_the_fingerprint_tells_surfaces_apart_but_not_roundings():
    mesh, rng = ps.meshes.hexagon(), np.random.default_rng(0)
    formulas = [
        "x y",
        "-x y",
        "x y + 1",
        "2x y",
        "x y + x/1000",
        "x",
        "y",
        "-x",
        "0",
        "1",
        "x + 1e6",
    ]
    splines = [ps.Spline.from_function(mesh, formula) for formula in formulas]
    moved = ps.Triangulation(mesh.points + 1, mesh.triangles)
    splines.append(ps.Spline(moved, splines[0].vertex_data, splines[0].edge_data))
    for column in range(10):
        data = splines[0].vertex_data.copy()
        data[0, column] += 0.1
        splines.append(splines[0].with_data(vertex_data=data))
    assert len({fingerprint([spline]) for spline in splines}) == len(splines)
    for spline in splines:
        shaken = spline.vertex_data * (1 + 1e-15 * rng.normal(size=spline.vertex_data.shape))
        assert fingerprint([spline.with_data(vertex_data=shaken)]) == fingerprint([spline])
    assert fingerprint(splines[:1]) in repr(ps.RefinementExplorer("x y", level=0))


def test_a_misspelt_setting_is_named():
    with pytest.raises(TypeError, match=r"no setting 'color'.* colour,"):
        ps.RefinementExplorer(color="x")


def test_a_value_that_the_slider_cannot_hold_survives_its_echo():
    explorer = ps.RefinementExplorer(vertical_scale=1.23)
    control(explorer, "Vertical scale").set_state({"value": 1.25})
    assert explorer.vertical_scale == 1.23
    control(explorer, "Vertical scale").set_state({"value": 1.3})
    assert explorer.vertical_scale == 1.3


def test_a_spline_displays_as_text_picture_and_widget(monkeypatch):
    monkeypatch.delenv("PS12_WIDGETS_STILL", raising=False)
    spline = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
    bundle = spline._repr_mimebundle_()
    assert set(bundle) == {"text/plain", "image/png", VIEW}
    data = b64decode(bundle["image/png"])
    assert len(data) < 100_000
    assert (np.ptp(np.asarray(Image.open(BytesIO(data)).convert("RGB")), axis=2) > 30).mean() > 0.1
    monkeypatch.setenv("PS12_WIDGETS_STILL", "1")
    assert spline._repr_mimebundle_() == {k: v for k, v in bundle.items() if k != VIEW}


def test_an_animation_leaves_the_explorer_as_it_was(tmp_path):
    explorer, heard = ps.RefinementExplorer("a x y", level=1), []
    explorer.formula = "a x"
    before = repr(explorer)
    explorer.observe(heard.append)
    for setting in ({"parameters": [{"a": 1}, {"a": -1}]}, {"vertical_scale": [0.5, 1.23]}):
        explorer.save_animation(tmp_path / "a.gif", dpi=40, **setting)
        assert Image.open(tmp_path / "a.gif").n_frames == 2
    for setting, cause in [
        ({"level": [1, 8]}, "above max_level, 7"),
        ({"formula": ["y", "y +"]}, "cannot read"),
        ({"levels": [1]}, "no setting 'levels'"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            explorer.save_animation(tmp_path / "b.gif", **setting)
    assert not (tmp_path / "b.gif").exists()
    open_tab(explorer, "View")
    assert (repr(explorer), heard, control(explorer, "Vertical scale").value) == (before, [], 1)
    explorer.undo()
    assert explorer.formula == "a x y"


def test_save_figure_writes_each_format(tmp_path):
    explorer = ps.JumpExplorer(level=3, derivative="mmm")
    for name in ("a.png", "a.SVG", "a.pdf"):
        explorer.save_figure(tmp_path / name)
    assert Image.open(tmp_path / "a.png").width >= 1200
    assert ElementTree.parse(tmp_path / "a.SVG").getroot().tag.endswith("svg")
    assert "Cross-section" in (tmp_path / "a.SVG").read_text(encoding="utf-8")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(ValueError, match=r"must end in \.png"):
        explorer.save_figure(tmp_path / "a.docx")
    assert not (tmp_path / "a.docx").exists()


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6", "blend:0.5"])
def test_every_element_goes_through_every_explorer(element):
    mesh = ps.Triangulation([[0, 0], [2, 0.2], [0.3, 1], [1.7, 1.6]], [[0, 1, 2], [1, 2, 3]])
    spline = ps.Spline.from_function(mesh, "sin(2x) y^2", element=element)
    refinement = ps.RefinementExplorer(spline, level=2, colour="gaussian", selected=(1,))
    refinement._set_datum(0, 0.1)
    assert refinement.spline(2, 0.2) > spline(2, 0.2)
    degree = spline.element.degree
    reproduction = ps.ReproductionExplorer(mesh, element=element, degree=degree)
    assert reproduction.passed
    reproduction.degree += 1
    assert not reproduction.passed
    for explorer in (refinement, ps.JumpExplorer(spline), reproduction):
        explorer.level = 1
        assert spline.element.title in repr(explorer)
        assert explorer.error == ""
