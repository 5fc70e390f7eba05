import numpy as np
import pytest
from ipywidgets import Text

import ps12_widgets as ps
from ps12_widgets.view.components.closing import widgets_in


def relief(explorer):
    """The share of its box's height that the error surface fills."""
    panel = explorer._scene.panels[1]
    return np.ptp(panel.surface.heights) / np.ptp(panel.ranges[2])


def test_the_verdict_turns_at_degree_six_whatever_the_level():
    explorer = ps.ReproductionExplorer(level=0)
    for explorer.degree in range(8):
        assert explorer.passed == (explorer.degree <= 5)
        assert ("not reproduced" in repr(explorer)) == (explorer.degree > 5)


@pytest.mark.parametrize("derivative", ["value", "xxy"])
def test_noise_is_labelled_and_flat_and_a_real_error_is_not(derivative):
    explorer = ps.ReproductionExplorer(derivative=derivative)
    assert "rounding noise" in explorer._scene.panels[1].note
    assert relief(explorer) < 1e-6
    assert repr(explorer).endswith("noise, noise, noise, noise")
    explorer.degree = 6
    assert relief(explorer) > 0.3


def test_the_saved_page_names_the_polynomial(tmp_path):
    ps.ReproductionExplorer(polynomial="pi x^5 + e y", level=1).save_html(tmp_path / "a.html")
    assert "p = π·x⁵ + e·y" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_exact_arithmetic_leaves_nothing():
    explorer = ps.ReproductionExplorer(ps.meshes.triangle(), exact=True, polynomial="x^5 - y/3")
    assert "every error is exactly 0" in repr(explorer)
    assert {cell for row in explorer._table.rows[1:] for cell in row[1:]} == {"0"}


def test_the_table_holds_each_level_and_order():
    mesh = ps.meshes.two_triangles()
    explorer = ps.ReproductionExplorer(mesh, polynomial="x^6")
    refined = ps.Spline.from_function(mesh, "x^6").refine(2)
    x = refined.points[..., 0]
    value_error = np.abs(refined.values - x**6).max()
    slope_error = np.abs(refined.gradients - np.stack([6 * x**5, 0 * x], axis=-1)).max()
    np.testing.assert_allclose(explorer._state.errors[2, :2], [value_error, slope_error])


@pytest.mark.parametrize("text", ["sin(x)", "x +", "<img src=x>", "9**9**9"])
def test_a_bad_formula_shows_why_and_stays_in_its_box(text):
    explorer = ps.ReproductionExplorer()
    box = next(w for w in widgets_in(explorer) if isinstance(w, Text))
    box.value = "x^6"
    box.value = text
    explorer.derivative = "x"
    assert explorer.error
    assert (box.value, explorer.polynomial, explorer.passed) == (text, "x^6", False)
    box.value = "x^6"
    assert explorer.error == ""
    explorer.degree = 3
    assert (box.value, explorer.passed) == ("", True)
