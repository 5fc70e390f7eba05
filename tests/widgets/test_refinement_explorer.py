import asyncio
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.view.scene.scene import Hit


def heights(explorer):
    return explorer._scene.panels[0].surface.heights


def slider(explorer, column):
    return explorer._editor._sliders[column].slider


def test_the_table_counts_vertices_and_measures_the_gap():
    # The chord of x² over a length h is h²/4 above it.
    explorer = ps.RefinementExplorer(ps.Spline.from_function(ps.meshes.square(1), "x^2"), level=2)
    assert "25 vertices, 32 triangles, gap to the limit 0.016" in repr(explorer)
    assert explorer._table.rows[1:4:2] == [["0", "4", "0.25"], ["2", "25", "0.016"]]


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
    explorer = ps.RefinementExplorer(spline, height=quantity)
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

    async def drag():
        slider(explorer, 1).value = 1

    sent.clear()
    with monkeypatch.context() as patch, ThreadPoolExecutor(1) as thread:
        patch.setattr(ps.Spline, "refine", spy)
        # With an event loop, as in a kernel, the gaps wait until the drag ends.
        thread.submit(asyncio.run, drag()).result()
    assert asked == [(4, [0, 5])]
    assert [size for _, _, sizes in sent for size in sizes] == [6 * 153 * 4 * 4]
    assert not any(kind == "comm_open" for kind, _, _ in sent)


def test_edits_reach_the_spline_and_every_level_and_can_be_undone():
    original = ps.Spline.basis(ps.meshes.hexagon(), vertex=0, exact=True)
    explorer = ps.RefinementExplorer(original, level=2)
    explorer.level, explorer.selected = 3, (2,)
    assert explorer.spline is original
    slider(explorer, 0).value = 50
    explorer._editor._sliders[4].box.value = -7.5
    explorer.selected = (3, 0)
    explorer._editor._sliders[2].box.value = 11
    spline = explorer.spline
    assert spline.vertex_data[2].tolist() == [0.5, 0, 0, 0, -7.5, 0, 0, 0, 0, 0]
    assert spline.edge_data[spline.mesh.edge_index((0, 3))].tolist() == [0, 0, 11]
    for explorer.level in (3, 2, 7):
        np.testing.assert_allclose(
            heights(explorer), spline.refine(explorer.level).values, atol=1e-12
        )
    explorer._undo()
    assert explorer.spline is original
    assert explorer._editor._sliders[2].box.value == 0


def test_a_datum_that_is_no_number_is_refused():
    explorer = ps.RefinementExplorer(selected=(0,))
    before = explorer.spline
    explorer._editor._sliders[0].box.value = float("nan")
    assert explorer.spline is before
    assert explorer.error
    assert explorer._editor._sliders[0].box.value == 1


def test_clicks_pick_the_nearest_vertex_or_edge():
    explorer = ps.RefinementExplorer()
    explorer._pick(Hit(0, 1, np.array([0.1, 0.1, 0.8])))
    assert explorer.selected == explorer._editor.map.value == (3,)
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
    shown = dict(pair for row in explorer._scene._readout for pair in row)
    assert [shown[k] for k in ("limit f", "fˣ", "fˣˣʸ", "fʸʸʸ")] == ["0.03125", "0.1875", "3", "0"]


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
    slider(explorer, 0).value = 30
    explorer.level = 5
    heights = explorer._scene.panels[0].surface.heights
    np.testing.assert_allclose(heights, explorer.spline.refine(5).values, atol=1e-12)
    assert np.abs(heights - spline.refine(5).values).max() > 0.1
