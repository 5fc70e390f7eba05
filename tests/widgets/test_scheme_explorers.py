"""SchemeExplorer and ConvergenceExplorer."""

import numpy as np
import pytest
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.view.scene.scene import Hit


def move(explorer, label, value):
    (control,) = (w for w in widgets_in(explorer) if getattr(w, "description", "") == label)
    control.value = value
    return control


def colour_step(panel):
    """The largest difference in colour within a facet, as a share of the colour scale."""
    facets = ps.Spline.basis(ps.meshes.triangle(), vertex=0).refine(panel.surface.level).triangles
    return np.ptp(panel.surface.colours[:, facets], axis=-1).max() / np.ptp(panel.colour_span)


def test_curvature_jumps_on_the_left_only_and_both_share_a_scale():
    left, right = ps.SchemeExplorer()._scene.panels
    assert (left.title, right.title) == ("C¹ quadratic", "C² quintic")
    assert left.colour_span == right.colour_span
    assert colour_step(left) > 0.2 > 0.03 > colour_step(right)


def test_the_slider_moves_the_surface_and_the_evidence():
    explorer = ps.SchemeExplorer(level=3)
    assert explorer.verdicts == ("converges",) * 4
    move(explorer, "Blend weight", 0.5)
    assert explorer.blend.element == ps.elements.blend(0.5)
    assert explorer._scene.panels[1].surface.heights == pytest.approx(
        explorer.blend.refine(3).values
    )
    assert [row[1] for row in explorer._table.rows[3:]] == ["does not converge", "diverges"]
    assert explorer.jumps[0] == 0 < explorer.jumps[1]
    move(explorer, "Blend weight", 0)
    left, right = explorer._scene.panels
    assert np.array_equal(left.surface.colours, right.surface.colours)
    assert explorer.jumps[1] == 0
    move(explorer, "Show", "reflections")
    assert all(panel.options["show_reflections"] for panel in explorer._scene.panels)


def test_a_bad_weight_changes_nothing():
    explorer = ps.SchemeExplorer(level=1, weight=0.25)
    for weight in (1.5, -0.1, np.nan):
        with pytest.raises(TraitError):
            explorer.weight = weight
    assert explorer.blend.element == ps.elements.blend(0.25)


def test_other_splines_lower_the_level_and_say_what_was_measured():
    explorer = ps.SchemeExplorer(ps.Spline.from_function(ps.meshes.triangle(), "0", exact=True))
    assert explorer.verdicts == ("no change",) * 4
    assert "no edge" in repr(explorer)
    explorer.spline = ps.Spline.from_function(ps.meshes.square(10), "x^3", element="quintic6")
    assert (explorer.error, explorer.level) == ("", 4)
    assert "of the 200 triangles" in explorer._note.text


def test_slopes_follow_the_element_and_the_function():
    explorer = ps.ConvergenceExplorer()
    assert explorer.slopes == pytest.approx((6, 5, 4, 3), abs=0.05)
    menu = move(explorer, "Element", ps.elements.quadratic())
    assert explorer.slopes[0] == pytest.approx(3, abs=0.1)
    explorer.element = "quintic6:barycentre"
    assert menu.value.name == "quintic6:barycentre"
    move(explorer, "f(x, y) =", "x^5 + y")
    assert np.isnan(explorer.slopes).all()
    assert [curve["label"] for curve in explorer._plot._spec["curves"]] == ["rounding noise"]
    (panel,) = explorer._scene.panels
    assert "rounding noise" in panel.note
    assert np.abs(panel.surface.heights).max() < 1e-3 * panel.z_range[1]


def test_the_level_picks_the_mesh_whose_error_is_drawn():
    explorer = ps.ConvergenceExplorer("exp(x)", ps.meshes.square(2), derivative="xx")
    move(explorer, "Level", 3)
    (panel,) = explorer._scene.panels
    assert len(panel.surface.mesh.triangles) == 8 * 4**3
    assert np.abs(panel.surface.heights).max() == pytest.approx(explorer.errors[3, 2])
    assert explorer.max_level == len(explorer.sizes) - 1 == 4


@pytest.mark.parametrize(("text", "cause"), [("1/(x - 0.3)", "singular"), ("open(x)", "open")])
def test_a_bad_formula_shows_and_keeps_the_last_study(text, cause):
    explorer = ps.ConvergenceExplorer(mesh=ps.meshes.square(8))
    before = explorer.errors
    move(explorer, "f(x, y) =", text)
    assert cause in explorer.error
    assert np.array_equal(explorer.errors, before)


def test_an_element_that_does_not_fit_the_mesh_is_undone():
    mesh = ps.Triangulation([[0, 0], [2, 0.2], [0.3, 1], [1.7, 1.6]])
    explorer = ps.ConvergenceExplorer("0", mesh, element="quintic6")
    explorer.element = "quintic6:barycentre"
    assert explorer.error
    assert explorer.element.name == explorer._menu.value.name == "quintic6"


@pytest.mark.parametrize(
    ("kind", "trait", "values"),
    [("SchemeExplorer", "weight", (0.2, 0.4)), ("ConvergenceExplorer", "level", (0, 1))],
)
def test_moves_leak_nothing_and_close_frees_all(kind, trait, values, open_widgets):
    explorer, counts = getattr(ps, kind)(level=1), []
    for value in values * 3:
        setattr(explorer, trait, value)
        counts.append(open_widgets())
    assert counts[-1] == counts[1]
    explorer.close()
    assert open_widgets() == 0


def test_hovering_reads_only_the_derivatives_that_a_surface_has():
    spline = ps.Spline.from_function(ps.meshes.triangle(), "3x^2")
    explorer = ps.SchemeExplorer(spline, weight=0.5, level=1)
    left, right = (explorer._describe(Hit(k, 0, np.array([0.25, 0.5, 0.25]))) for k in (0, 1))
    assert [row[0] for row in left] == [("fˣ", "3"), ("fˣˣ", "6")]
    assert [row[0] for row in right] == [("fˣ", "3")]


def test_the_drawn_error_follows_the_settings_on_a_level_already_seen():
    explorer = ps.ConvergenceExplorer("sin(3x) y", level=1)
    for settings, column, exact in [
        ({}, 0, lambda x, y: np.sin(3 * x) * y),
        ({"derivative": "xy"}, 4, lambda x, y: 3 * np.cos(3 * x)),
        ({"function": "exp(2x + y)"}, 4, lambda x, y: 2 * np.exp(2 * x + y)),
        ({"derivative": "x"}, 1, lambda x, y: 2 * np.exp(2 * x + y)),
    ]:
        for name, value in [("level", 0), *settings.items(), ("level", 1)]:
            setattr(explorer, name, value)
        surface = explorer._scene.panels[0].surface
        refined = ps.Spline.from_function(surface.mesh, explorer.function).refine(surface.level)
        expected = refined.jets[..., column] - exact(*np.moveaxis(refined.points, -1, 0))
        np.testing.assert_allclose(surface.heights, expected, atol=1e-10)
