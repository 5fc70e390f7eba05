import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.geometry.lattice import lattice_points

X, Y = np.random.default_rng(0).random((2, 20_000))


def front(x, y):
    return np.tanh(20 * (x - y**2 - 0.2))


@pytest.fixture(scope="module")
def shared():
    explorer = ps.MultilevelExplorer("tanh(20(x - y^2 - 0.2))")
    yield explorer
    explorer.close()


@pytest.fixture
def explorer(shared):
    with shared.hold_trait_notifications():
        shared.tolerance, shared.level, shared.lifts = 0.01, 99, {}
    return shared


def drawn(panel):
    """The x, y and height of each point of a panel."""
    surface = panel.surface
    places = lattice_points(surface.level) @ surface.mesh.points[surface.mesh.triangles]
    return *places.reshape(-1, 2).T, surface.heights.ravel()


def test_a_tighter_tolerance_is_met_with_more_triangles(explorer):
    counts = []
    for explorer.tolerance in (0.3, 0.02, 0.002):
        assert np.abs(explorer.surface(X, Y) - front(X, Y)).max() <= explorer.tolerance
        assert f"{explorer.surface.size:,}" in repr(explorer)
        counts.append(len(explorer._scene.panels[0].surface.heights))
    assert counts[0] < counts[1] < counts[2]


@pytest.mark.parametrize("level", [0, 1, 3])
def test_the_panels_are_the_surface_and_its_last_level(explorer, level):
    explorer.level, explorer.lifts = level, {4: 0.5}
    surface, (left, right) = explorer.surface, explorer._scene.panels
    last = surface - surface.up_to(level - 1) if level else surface
    assert surface.depth == level
    for panel, expected in ((left, surface), (right, last)):
        x, y, heights = drawn(panel)
        np.testing.assert_allclose(heights, expected(x, y), atol=1e-11)


def test_the_uniform_count_is_that_of_the_first_mesh_that_will_do(explorer):
    mesh = ps.meshes.square(2)
    while True:
        spline = ps.Spline.from_function(mesh, explorer.function)
        if np.abs(spline(X, Y) - front(X, Y)).max() <= explorer.tolerance:
            break
        mesh = mesh.refine()
    assert repr(explorer).endswith(f" {spline.vertex_data.size + spline.edge_data.size:,}")


def test_a_drag_adds_a_coarse_hill_and_is_one_step_to_undo(explorer):
    before = explorer.surface
    for height in (1.2, 1.5):
        explorer._scene.set_state({"_dragged": {"handle": 4, "height": height, "held": True}})
    hill = (1.5 - front(0.5, 0.5)) * ps.Spline.basis(ps.meshes.square(2), vertex=4)
    np.testing.assert_allclose(explorer.surface(X, Y), before(X, Y) + hill(X, Y), atol=1e-12)
    explorer.undo()
    np.testing.assert_array_equal(explorer.surface(X, Y), before(X, Y))


def test_a_given_surface_is_shown_whole():
    surface = ps.Multilevel.from_function(ps.meshes.square(11), "exp(-900(x - 0.4)^2) y", 1e-4)
    explorer = ps.MultilevelExplorer(surface)
    np.testing.assert_array_equal(explorer.surface(X, Y), surface(X, Y))


def test_the_terrain_has_heights_in_metres():
    surface = ps.MultilevelExplorer("terrain").surface
    assert 400 < surface.integral() / surface.mesh.areas.sum() < 1000
