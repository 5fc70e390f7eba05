"""ElementExplorer without a browser."""

import ipywidgets
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances
from screen import control, part
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.spline.derivatives import JET_NAMES, directional
from ps12_widgets.theory.nodal import control_net, freedoms
from ps12_widgets.view.components.sliders import Sliders
from ps12_widgets.view.diagrams.diagram import Diagram
from ps12_widgets.view.scene.scene import Scene

# The second triangle runs clockwise, and neither lists its vertices in order.
MESH = ps.Triangulation([(0, 0), (2, 0.3), (0.4, 1.5), (2.2, 2)], [(1, 2, 0), (3, 1, 2)])


@pytest.fixture
def explorer():
    made = ps.ElementExplorer(level=2)
    yield made
    made.close()


def measure(jet, triangle, freedom):
    """Apply a degree of freedom to the jet at its place, going only by what the diagram draws."""
    if "n" not in freedom.derivative:
        return jet[JET_NAMES.index(freedom.derivative)]
    corners = MESH.points[MESH.triangles[triangle]]
    apex, start, end = np.roll(corners, -freedom.carrier.argmin(), axis=0)
    along = (end - start) / np.linalg.norm(end - start)
    inward = apex - start - (apex - start) @ along * along
    normal = inward / np.linalg.norm(inward) * (1 if freedom.inward else -1)
    return directional(jet, *[normal] * len(freedom.derivative))


@pytest.mark.parametrize("triangle", [0, 1])
@pytest.mark.parametrize(
    ("element", "count"), [("quintic", 39), ("quadratic", 12), ("quintic6", 30)]
)
def test_each_basis_function_answers_to_its_own_symbol_alone(element, count, triangle):
    found = freedoms(MESH, triangle, ps.elements.get(element))
    explorer = ps.ElementExplorer(MESH, element=element, triangle=triangle, level=0)
    table, carriers = [], np.array([freedom.carrier for freedom in found])
    for explorer.dof in range(count):
        pairs = zip(explorer.spline.jet_in(triangle, carriers), found, strict=True)
        table.append([measure(jet, triangle, freedom) for jet, freedom in pairs])
    np.testing.assert_allclose(table, np.eye(count), atol=1e-9)
    assert len({target.name for target in part(explorer, Diagram).drawing.targets}) == count
    explorer.close()


def test_the_diagram_and_the_menu_both_pick(explorer):
    part(explorer, Diagram).value = 14
    assert (explorer.dof, control(explorer, "Datum").label) == (14, "14: fˣʸ at v₂")
    control(explorer, "Datum").index = 37
    assert (explorer.dof, part(explorer, Diagram).value) == (37, 37)
    assert "fⁿⁿ between v₁ and v₆" in repr(explorer)


@pytest.mark.parametrize(("element", "names"), [("quintic", 10), ("quintic6", 7)])
def test_the_split_is_labelled(explorer, element, names):
    explorer.element = element
    labels = {each.text for each in part(explorer, Diagram).drawing.parts if hasattr(each, "text")}
    assert len(labels) == names
    assert {"v₁", "v₆", "v₁₀"} <= labels


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6"])
def test_the_control_net_of_a_plane_lies_in_it(element):
    spline = ps.Spline.from_function(MESH, "1 + 2x - 3y", element=element)
    x, y, z = control_net(spline, 1).reshape(-1, 3).T
    np.testing.assert_allclose(z, 1 + 2 * x - 3 * y, atol=1e-10)


def test_the_control_net_is_drawn_on_request(explorer):
    assert len(part(explorer, Scene).panels[0].marks) == 1
    explorer.show_net = True
    ends = part(explorer, Scene).panels[0].marks[0].segments.reshape(-1, 3)
    # 10 vertices, 4 points inside each of 21 edges, and 6 inside each of 12 faces.
    assert len(np.unique(ends[:, :2].round(9), axis=0)) == 10 + 4 * 21 + 6 * 12


def test_a_smaller_element_falls_back_to_its_first_datum(explorer):
    explorer.dof = 35
    explorer.element = ps.elements.quadratic()
    assert (explorer.dof, part(explorer, Diagram).value, explorer.error) == (0, 0, "")
    first, second = repr(explorer).splitlines()
    assert first.startswith("ElementExplorer: C¹ quadratic, 12-split, 12 degrees of freedom")
    assert second == "dof 0 is f at v₁; at level 2 its basis function runs from 0 to 1"


def test_bad_choices_keep_the_last_good_state(explorer):
    explorer.dof = 5
    explorer.dof = 39
    assert explorer.dof == 5
    assert "has 39" in explorer.error
    explorer.triangle = 1
    assert explorer.triangle == 0
    assert "triangle 1 is out of range" in explorer.error
    with pytest.raises(TraitError, match="one of quintic"):
        explorer.element = "blend:0.5"


def test_figure_and_closing(tmp_path):
    before = set(_instances)
    explorer = ps.ElementExplorer(show_net=True, level=2)
    explorer.save_figure(tmp_path / "element.svg")
    assert "v₁₀" in (tmp_path / "element.svg").read_text(encoding="utf-8")
    explorer.close()
    assert set(_instances) <= before


def test_a_simplex_spline_is_drawn_on_its_triangle_with_its_knots():
    explorer = ps.ElementExplorer(MESH, triangle=1, mode="simplex", level=2, show_net=True)
    corners = MESH.points[[3, 1, 2]]
    assert control(explorer, "Function").label == "0: 1/4 Q[600101]"
    knots = part(explorer, Scene).panels[0].marks[-1].segments[:, 0, :2]
    np.testing.assert_allclose(knots, (corners + corners[0]) / 2)
    assert "×6" in {getattr(each, "text", "") for each in part(explorer, Diagram).drawing.parts}
    # At a corner it is (2β − 1)⁵, where β is that corner's barycentric coordinate.
    assert explorer.spline(*[0.8, 0.15, 0.05] @ corners) == pytest.approx(0.6**5)
    assert len(explorer.spline.mesh.triangles) == 1


@pytest.mark.parametrize(("element", "count"), [("quintic", 39), ("quadratic", 12)])
def test_a_dragged_control_point_moves_alone_within_an_axis_that_stays(element, count):
    explorer = ps.ElementExplorer(MESH, element=element, triangle=1, mode="control", level=2)
    expected, axis = list(explorer.control_heights), part(explorer, Scene).panels[0].z_range
    expected[7] = top = round(axis[1], 2)
    part(explorer, Scene).set_state({"_dragged": {"handle": 7, "height": top, "held": True}})
    assert (explorer.dof, part(explorer, Scene).panels[0].z_range, len(expected)) == (
        7,
        axis,
        count,
    )
    panel, points = part(explorer, Scene).panels[0], explorer.spline.control_points()[1]
    np.testing.assert_allclose(points[:, 2], expected, atol=1e-10)
    np.testing.assert_allclose(panel.options["handles"]["points"], points, atol=1e-10)
    np.testing.assert_allclose(panel.surface.heights, explorer.spline.refine(2).values, atol=1e-12)
    part(explorer, Scene).set_state({"_dragged": {"handle": 7, "height": top}})
    assert part(explorer, Scene).panels[0].z_range[1] > axis[1]


def test_control_heights_and_modes_follow_the_element(explorer):
    explorer.mode = "control"
    explorer.control_heights = np.ones(12)
    assert "has 12 numbers, but this element has 39" in explorer.error
    with pytest.raises(TraitError, match="finite numbers"):
        explorer.control_heights = [np.nan] * 39
    explorer.element = "quadratic"
    assert (len(explorer.control_heights), explorer.error) == (12, "")
    explorer.element = "quintic6"
    assert (explorer.mode, explorer.error) == ("nodal", "")
    assert part(explorer, ipywidgets.ToggleButtons).disabled
    explorer.mode = "simplex"
    assert explorer.mode == "nodal"
    assert "no simplex-spline basis" in explorer.error


def test_a_shape_outlives_other_elements_and_a_drag_is_one_step():
    explorer = ps.ElementExplorer(element="quadratic", mode="control", level=1)
    hill = explorer.control_heights
    for step in ({"height": 0.3, "held": True}, {"height": 0.5}):
        part(explorer, Scene).set_state({"_dragged": {"handle": 2, **step}})
    shape = explorer.control_heights
    explorer.element = "argyris"
    explorer.undo()
    assert (explorer.mode, explorer.control_heights) == ("control", shape)
    explorer.undo()
    assert explorer.control_heights == hill != shape
    explorer.redo()
    explorer.element = "quintic"
    explorer.element = "quadratic"
    assert explorer.control_heights == shape


def test_the_axis_fits_again_after_a_wild_height():
    explorer = ps.ElementExplorer(element="quadratic", mode="control", level=1)
    for serial, height in enumerate((100, 1), 1):
        typed = {"serial": serial, "subject": "0", "values": {0: height}}
        part(explorer, Sliders).set_state({"_input": typed})
        assert part(explorer, Scene).panels[0].z_range[1] == pytest.approx(1.2 * height, rel=0.01)
