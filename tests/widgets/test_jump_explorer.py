import numpy as np
import pytest
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.view.drawing.arrays import field_array, lattice_arrays

# The limits of f^mmm in the paper's example at 0, 1/8, ..., 1, from an exact solve.
LIMITS = np.array([0, 195 / 8, 105 / 2, 675 / 8, 120, 1125 / 8, 255 / 2, 645 / 8, 0])


def test_only_the_last_derivative_jumps():
    explorer = ps.JumpExplorer()
    assert [panel.note == "continuous" for panel in explorer._scene.panels] == [1, 1, 1, 0]
    *others, (_, last) = explorer._table.rows[1:]
    assert [size for _, size in others] == ["0"] * 9
    assert 2 * LIMITS.max() <= float(last) < 283
    assert "at 0.5: 120 and −120" in repr(explorer)


def test_the_tear_is_in_the_geometry_and_its_lips_are_marked():
    (panel,) = ps.JumpExplorer(level=3, derivative="mmm")._scene.panels
    arrays, (low, high) = lattice_arrays(panel), panel.ranges[2]
    x, y, _ = arrays["position"].reshape(2, -1, 3).transpose(2, 0, 1)
    z = low + (field_array(panel)[:, 0].reshape(2, -1) + 1) / 2 * (high - low)
    owners = arrays["index"].reshape(-1, 3) // z.shape[1]
    assert (owners == owners[:, :1]).all()
    for side, (sign, colour) in enumerate([(1, "green"), (-1, "orange")]):
        on_edge = np.abs(x[side] + y[side]) < 1e-6
        lip = z[side, on_edge][np.argsort(y[side, on_edge])]
        np.testing.assert_allclose(lip, sign * LIMITS, atol=1e-4)
        marked = next(marks for marks in panel.marks if marks.colour == colour)
        np.testing.assert_allclose(marked.segments[:, 0, 2], sign * LIMITS[:-1], atol=1e-9)


def test_the_plots_hold_both_limits_and_the_section():
    explorer = ps.JumpExplorer(level=2)
    explorer.position = 0.25
    for plot, expected, part in (
        (explorer._limits, LIMITS, slice(None, None, 32)),
        (explorer._section, LIMITS[2], 0),
    ):
        first, second = (curve["y"][part] for curve in plot._spec["curves"])
        np.testing.assert_allclose([first, second], [expected, -expected], atol=1e-9)
    assert explorer._at_position.text == "fᵐᵐᵐ at 0.25: 52.5 and −52.5"
    # From (3/4, 1/4), half a step of m = (1/2, 1/2) reaches the boundary on each side.
    assert [curve["x"][-1] for curve in explorer._section._spec["curves"]] == [-0.5, 0.5]


def test_any_interior_edge_can_be_picked_and_zoomed_to():
    mesh = ps.Triangulation(np.random.default_rng(0).random((9, 2)) * 500 + [512345, 6123456])
    spline = ps.Spline.from_function(mesh, "sin(x/90) cos(y/70)")
    explorer = ps.JumpExplorer(spline, level=1, zoom=True)
    assert len(explorer._map._mesh["choices"]) == len(mesh.interior_edges)
    for edge in explorer._map._mesh["choices"]:
        explorer._map.set_state({"value": edge})
        assert (explorer.edge, explorer.error) == (tuple(edge), "")
        assert len(explorer._scene.panels[0].surface.heights) == 2
        assert [size for _, size in explorer._table.rows[1:-1]] == ["0"] * 9


def test_edges_without_two_sides_are_refused():
    explorer = ps.JumpExplorer(level=1)
    with pytest.raises(TraitError, match="not an interior edge"):
        explorer.edge = (0, 1)
    lone, before = ps.Spline.basis(ps.meshes.triangle(), vertex=0), explorer.spline
    with pytest.raises(ValueError, match="edge between two triangles"):
        ps.JumpExplorer(lone)
    explorer.spline = lone
    assert explorer.spline is before
    assert "edge between two triangles" in explorer.error


def test_the_quadratic_jumps_in_its_second_derivative():
    spline = ps.Spline.basis(ps.meshes.two_triangles(), vertex=0, element="quadratic")
    sizes = dict(ps.JumpExplorer(spline, level=1)._table.rows)
    assert sizes["fᵐ"] == "0" != sizes["fᵐᵐ"]


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("element", ["quadratic", "clough-tocher", "quintic6", "argyris"])
def test_where_pieces_meet_both_limits_are_those_along_the_edge(element, exact):
    mesh = ps.Triangulation([(0, 0), (4, 0), (0, 3), (4, 3)], [(0, 1, 2), (1, 2, 3)])
    spline = ps.Spline.from_function(mesh, "x^6 - x y^5 + y^3", exact, element=element)
    for name in ("tt", "tm", "mm", "ttt", "ttm", "tmm", "mmm"):
        limits = spline.limits((1, 2), name, [0, 0.5, 1])
        beside = spline.to_float().limits((1, 2), name, [1e-7, 0.5 + 1e-7, 1 - 1e-7])
        np.testing.assert_allclose(
            limits.astype(float), beside, atol=1e-5 * np.abs(beside).max() + 1e-9
        )
        if name.count("m") <= spline.element.smoothness:
            assert np.abs(limits[0] - limits[1]).max() <= (0 if exact else 1e-7)
    if not exact:
        sizes = dict(ps.JumpExplorer(spline, level=1)._table.rows)
        assert [sizes[name] for name in ("fᵗᵗ", "fᵗᵐ", "fᵗᵗᵗ", "fᵗᵗᵐ")] == ["0"] * 4


def test_a_jump_that_floats_cannot_see_is_not_called_continuous():
    spline = ps.Spline.from_function(ps.meshes.two_triangles(), "x^3 + 1e-18 x^6")
    assert "below rounding" in ps.JumpExplorer(spline, level=1)._scene.panels[3].note


def test_a_browser_that_shows_the_jumps_is_sent_no_array_on_the_fine_levels(sent):
    explorer = ps.JumpExplorer(level=5)
    explorer._scene._handle_custom_msg({"event": "shown"}, [])
    sent.clear()
    for level in (6, 7, 5):
        explorer.level = level
        assert {panel.surface.level for panel in explorer._scene.panels} == {level}
    assert sent
    assert not any(sizes for _, _, sizes in sent)
