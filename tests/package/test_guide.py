"""The guide's own code adds an element and an explorer, and the files that it names exist."""

import pickle
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from matplotlib import tri
from samples import random_mesh, random_spline

import ps12_widgets as ps
from ps12_widgets.scheme.rules import read_rules
from ps12_widgets.scheme.steps import Scheme
from ps12_widgets.spline.elements.twelve_split import TwelveSplit
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.widgets import catalogue

CHECKOUT = Path(__file__).parents[2]
GUIDE = (CHECKOUT / "docs/architecture.md").read_text(encoding="utf-8")
ADDED = ["quintic42", "clough-tocher", "argyris", "linear"]


@pytest.fixture(scope="module")
def guide():
    """The names that the guide's examples define. What they register is gone afterwards."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ps.elements, "_REGISTRY", dict(ps.elements._REGISTRY))
        patch.setattr(catalogue, "EXPLORERS", list(catalogue.EXPLORERS))
        names = {}
        for block in re.findall(r"^```py\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL):
            exec(block, names)  # noqa: S102
        yield names


def menu(explorer, description):
    (found,) = (w for w in widgets_in(explorer) if getattr(w, "description", "") == description)
    return found


def test_the_new_element_evaluates_as_matplotlibs_linear_interpolator(guide):
    spline = random_spline(mesh := random_mesh(0), element="linear")
    flat = tri.Triangulation(*mesh.points.T, mesh.triangles)
    peer = tri.LinearTriInterpolator(flat, spline.vertex_data[:, 0])
    x, y = np.random.default_rng(0).uniform(0.3, 2.7, (2, 20))
    np.testing.assert_allclose(spline(x, y), peer(x, y), atol=1e-13)
    np.testing.assert_allclose(spline.gradient(x[0], y[0]), peer.gradient(x[0], y[0]), atol=1e-13)
    assert guide["tent"].integral() == pytest.approx(np.sqrt(3) / 2)


def test_the_same_element_can_be_made_from_a_rule(guide):
    rules = read_rules(f="1/2 f_A+B")
    element = TwelveSplit("ruled", "C⁰ linear", 1, 0, Scheme(rules, rules))
    ruled, guided = (random_spline(random_mesh(0), element=e) for e in (element, "linear"))
    np.testing.assert_allclose(ruled.refine(2, "rules").jets, guided.refine(2).jets, atol=1e-13)


def test_the_new_element_is_saved_loaded_and_pickled(guide, tmp_path):
    spline = ps.Spline.from_function(ps.meshes.square(2), "x^2", exact=True, element="linear")
    spline.save(tmp_path / "a.ps12")
    for copy in (ps.load(tmp_path / "a.ps12"), pickle.loads(pickle.dumps(spline))):
        assert copy.element is ps.elements.get("linear")
        assert copy(Fraction(1, 4), 1) == Fraction(1, 8)


def test_an_element_that_could_not_be_loaded_is_not_stored(tmp_path):
    stray = TwelveSplit("stray", "stray", 2, 1, ps.elements.quadratic()._scheme)
    spline = ps.Spline.basis(ps.meshes.triangle(), 0, element=stray)
    for store in (lambda: spline.save(tmp_path / "a.ps12"), lambda: pickle.dumps(spline)):
        with pytest.raises(ValueError, match="'stray' is not registered"):
            store()
    assert not list(tmp_path.iterdir())
    with pytest.raises(ValueError, match="already"):
        ps.elements.register(ps.elements.quintic())


@pytest.mark.parametrize(
    ("name", "released"),
    [
        ("ElementExplorer", ["quintic", "quadratic", "quintic6", "quintic6:barycentre"]),
        ("ConvergenceExplorer", ["quintic", "quadratic", "quintic6", "blend:1/2"]),
    ],
)
def test_the_new_element_joins_the_released_ones_in_the_menus(guide, name, released):
    explorer = getattr(ps, name)(level=1)
    choices = menu(explorer, "Element")
    assert [ps.elements.get(value).name for _, value in choices.options] == [*released, *ADDED]
    choices.label = "C⁰ linear"
    assert explorer.error == ""
    assert "C⁰ linear" in repr(explorer)
    explorer.close()


@pytest.mark.parametrize("name", ["RefinementExplorer", "JumpExplorer", "ReproductionExplorer"])
def test_other_explorers_show_the_new_element(guide, name):
    given = {"element": "linear"} if name == "ReproductionExplorer" else {"spline": guide["tent"]}
    explorer = getattr(ps, name)(level=1, **given)
    assert explorer.error == ""
    assert "C⁰ linear" in repr(explorer)
    explorer.close()


def test_the_new_explorer_follows_its_slider_and_saves_a_page(guide, tmp_path):
    explorer = catalogue.EXPLORERS[-1].kind(level=1)
    assert isinstance(explorer, guide["WaveExplorer"])
    before = explorer._repr_mimebundle_()
    menu(explorer, "Frequency").value = 6
    after = explorer._repr_mimebundle_()
    before, after = (b[0] if isinstance(b, tuple) else b for b in (before, after))
    assert after["text/plain"].startswith("WaveExplorer: frequency 6, level 1 [surface ")
    assert after["image/png"] != before["image/png"]
    explorer.save_html(tmp_path / "wave.html")
    assert "frequency 6" in (tmp_path / "wave.html").read_text(encoding="utf-8")
    explorer.close()
