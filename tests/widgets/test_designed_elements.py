"""The explorers with elements that are made from a description."""

import numpy as np
import pytest
from designs import design, lopsided

import ps12_widgets as ps


def test_the_element_explorer_names_and_separates_the_42_data():
    explorer = ps.ElementExplorer(element="quintic42", level=1, dof=33)
    assert "dof 33 is fⁿⁿⁿ at v₄" in repr(explorer)
    targets = explorer._diagram.drawing.targets
    assert [targets[k].name for k in (30, 31, 39)] == [
        "fⁿ at v₄",
        "fⁿⁿ at 2/5 of v₁v₂",
        "fⁿⁿ at 3/5 of v₃v₁",
    ]
    middles = np.array([np.mean(target.shape.points, axis=0) for target in targets[30:]])
    distances = np.linalg.norm(middles[:, None] - middles, axis=-1)[np.triu_indices(12, 1)]
    assert distances.min() > targets[30].shape.width
    explorer.close()


def test_a_design_joins_the_menu_and_a_failing_one_is_refused():
    explorer = ps.ElementExplorer(element=(element := lopsided()), level=1)
    explorer._element_menu.value = "argyris"
    assert "Argyris quintic, 21 degrees" in repr(explorer)
    explorer._element_menu.label = "designed C¹ cubic, 3-split"
    assert explorer.element == explorer.spline.element == element
    with pytest.raises(ValueError, match="needs 10 data"):
        explorer.element = design(1, 3, 0, 1)
    assert explorer.element == element
    explorer.close()


@pytest.mark.parametrize(
    "name", ["Refinement", "Jump", "Scheme", "Element", "Reproduction", "Convergence"]
)
def test_every_explorer_takes_a_design(name):
    """This one has no derivatives among its data, and values on its edges."""
    element, mesh = design(1, 2, 0, 0, [(0, 0.5)]), ps.meshes.two_triangles()
    given = {"element": element}
    if name in ("Refinement", "Jump", "Scheme"):
        given = {"spline": ps.Spline.basis(mesh, edge=(1, 2), element=element)}
    explorer = getattr(ps, f"{name}Explorer")(level=1, **given)
    assert explorer.error == ""
    assert "designed c⁰ quadratic" in repr(explorer).lower()
    explorer.close()


def test_errors_do_not_call_a_design_by_its_checksum():
    explorer = ps.ElementExplorer(element=lopsided(), level=0)
    explorer.mode = "control"
    assert explorer.error.startswith("your designed element has no simplex-spline basis")
    spline = explorer.spline
    explorer.close()
    for refused in (
        lambda: spline.refine(1, method="rules"),
        lambda: ps.Spline.basis(spline.mesh, vertex=0, derivative="xx", element=spline.element),
        lambda: ps.Spline.basis(spline.mesh, edge=(0, 1), dof=5, element=spline.element),
    ):
        with pytest.raises(ValueError, match="your designed element has"):
            refused()
