"""RuleExplorer without a browser."""

from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
from ipywidgets.widgets.widget import _instances
from screen import control, notes, open_tab, part
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.scheme.rules import INITIALIZATION, SUBDIVISION
from ps12_widgets.theory import worked
from ps12_widgets.view.components.text import Table
from ps12_widgets.view.diagrams.diagram import Diagram
from ps12_widgets.view.diagrams.typeset import Formula, fraction_text

X, Y = sympy.symbols("x y")
MESH = ps.Triangulation([(0, 0), (3, 1), (1, 2), (4, 4)], [(0, 1, 2), (3, 1, 2)])


def random_spline(element="quintic"):
    rng, kind = np.random.default_rng(3), ps.elements.get(element)
    data = rng.normal(size=(4, kind.vertex_size)), rng.normal(size=(5, len(kind.edge_dofs)))
    return ps.Spline(MESH, *data, element=element)


@pytest.fixture
def explorer():
    made = ps.RuleExplorer()
    yield made
    made.close()


def labels(explorer):
    return [each.text for each in part(explorer, Diagram).drawing.parts if hasattr(each, "text")]


@pytest.mark.parametrize(("level", "point"), [(1, 4), (2, 10), (3, 30)])
def test_sums_for_a_quintic_polynomial_are_its_derivatives_exactly(level, point):
    polynomial = X**5 - 3 * X**2 * Y**3 + Y**4 + 2 * X * Y
    spline = ps.Spline.from_function(MESH, polynomial, exact=True)
    explorer = ps.RuleExplorer(spline, triangle=1, level=level, point=point)
    parent = worked.parents(level, point)[0] @ MESH.points[[3, 1, 2]]
    a, b, c = (sympy.Matrix([sympy.Rational(v) for v in corner]) for corner in parent)
    middle = (a + b) / 2
    assert list(map(float, middle)) == spline.to_float().refine(level).points[1, point].tolist()
    for explorer.derivative in INITIALIZATION:
        expected = polynomial
        for u, v in ({"t": b - a, "m": middle - c}[letter] for letter in explorer.derivative):
            expected = u * expected.diff(X) + v * expected.diff(Y)
        assert explorer.result == expected.subs({X: middle[0], Y: middle[1]})
    explorer.close()


@pytest.mark.parametrize(("element", "name"), [("quintic", "mmm"), ("quadratic", "m")])
def test_every_new_point_from_either_side_agrees_with_the_pieces(element, name):
    spline = random_spline(element)
    for level in (1, 2, 3):
        for point in worked.new_points(level):
            parents = worked.parents(level, point)
            sums = [worked.work_rule(spline, 1, level, parent, name) for parent in parents]
            assert len(sums) == 1 + (parents[0, :2].mean(axis=0).min() > 0)
            assert all(each.holds for each in sums)


def test_the_note_tells_what_the_other_side_does_to_the_sum(explorer):
    explorer.point = 10
    for explorer.derivative in SUBDIVISION:
        explorer.other_side = False
        first = explorer.result
        explorer.other_side = True
        sign = {"changes its sign": -1, "stays the same": 1}[notes(explorer).split("sum ")[-1][:-1]]
        assert explorer.result == sign * first != 0


def test_a_verdict_in_floats_claims_no_more_than_rounding_allows():
    explorer = ps.RuleExplorer(random_spline(), view="stencils", order=3)
    assert repr(explorer).endswith("to within rounding")
    explorer.order = 4
    assert repr(explorer).endswith("the condition fails")


@pytest.mark.parametrize(("level", "rules"), [(1, INITIALIZATION), (2, SUBDIVISION)])
def test_the_data_read_are_lit_and_only_mmm_leaves_the_edge(explorer, level, rules):
    explorer.level = level
    for explorer.derivative, weights in rules.items():
        assert explorer.weights == weights
        written = [text for text in labels(explorer) if text[-1].isdigit()]
        assert sorted(written) == sorted(map(fraction_text, weights.values()))
        assert ("ps12-off-edge" in part(explorer, Formula).value) == (explorer.derivative == "mmm")
        assert "Only fᵐᵐᵐ reaches off" in notes(explorer)
    open_tab(explorer, "Data read")
    assert [row[0] for row in part(explorer, Table).rows[1:] if row[2] != "0"] == ["fᵐᵐᵐ"]


def test_the_sum_is_typeset_with_the_splines_numbers(explorer):
    # Along AB the default data are those of x⁶ + (1 + x)³.
    explorer.derivative = "tt"
    text = "".join(ElementTree.fromstring(part(explorer, Formula).value).itertext())
    assert text.startswith("fAB𝐭𝐭=−2fA−B𝐭−12fA+B𝐭𝐭−124fA−B𝐭𝐭𝐭=−2(3−18)−12(6+42)−124(6−126)=11")
    assert repr(explorer).splitlines() == [
        "RuleExplorer: Initialization: fᵗᵗ at (1/2, 1/2, 0)",
        "f^tt(AB) = -2 f^t(A-B) - 1/2 f^tt(A+B) - 1/24 f^ttt(A-B)",
        "The sum is 11, as the polynomial pieces give",
    ]


def test_level_and_point_follow_each_other(explorer):
    part(explorer, Diagram, 1).value = 5
    assert (explorer.level, explorer.point) == (1, 5)
    explorer.level = 3
    assert explorer.point == part(explorer, Diagram, 1).value == 15
    explorer.point = 7
    assert explorer.level == 2
    with pytest.raises(ValueError, match="point 3 is not new at level 2"):
        ps.RuleExplorer(level=2, point=3)


@pytest.mark.parametrize(("element", "smoothness"), [("quintic", 3), ("quadratic", 1)])
def test_stencils_hold_up_to_the_smoothness_and_no_further(element, smoothness):
    spline = random_spline(element)
    assert len(worked.interior_edges()) == 15
    for edge in worked.interior_edges():
        for order in range(1, smoothness + 2):
            holds = [each.holds for each in worked.work_conditions(spline, 1, edge, order)]
            assert all(holds) == (order <= smoothness)


def test_a_stencil_slides_along_its_edge(explorer):
    explorer.view, explorer.position = "stencils", 4
    assert explorer.weights == {(1, 4, 0): -1, (0, 5, 0): Fraction(3, 2), (0, 4, 1): Fraction(1, 2)}
    explorer.order = 3
    assert explorer.position == control(explorer, "Position").max == 2
    assert "−27/4" in labels(explorer)
    part(explorer, Diagram, 1).value = [1, 7]
    assert sorted(explorer.weights.values()) == [-12, -1, 6, 8]
    explorer.order = 4
    open_tab(explorer, "Sums")
    for explorer.edge in worked.interior_edges():
        assert any(row[1] != "0" and row[2] == "fails" for row in part(explorer, Table).rows[1:])
    explorer.edge = (6, 7)
    assert "ps12-fails" in part(explorer, Formula).value


def test_roots_are_exact_and_shown_as_decimals():
    explorer = ps.RuleExplorer(ps.Spline.from_function(ps.meshes.hexagon(), "y", exact=True))
    assert explorer.result == sympy.sqrt(3) / 4
    assert "The sum is 0.433013" in repr(explorer)
    explorer.close()


def test_refusals(explorer):
    for name, value, message in [
        ("derivative", "x", "choose from"),
        ("edge", (1, 2), "not one of"),
        ("order", 5, "from 1 to 4"),
    ]:
        with pytest.raises(TraitError, match=message):
            setattr(explorer, name, value)
    explorer.triangle = 3
    assert explorer.triangle == 0
    assert "out of range" in explorer.error
    with pytest.raises(ValueError, match="not for the C² quintic, 6-split"):
        ps.RuleExplorer(random_spline("quintic6"))
    with pytest.raises(TypeError, match="not Triangulation"):
        ps.RuleExplorer(MESH)


@pytest.mark.parametrize("traits", [{"derivative": "mmm"}, {"view": "stencils", "order": 4}])
def test_figure_and_closing(tmp_path, traits):
    before = set(_instances)
    explorer = ps.RuleExplorer(**traits)
    explorer.save_figure(tmp_path / "rule.svg")
    assert "pieces" in (tmp_path / "rule.svg").read_text(encoding="utf-8")
    explorer.close()
    assert set(_instances) <= before
