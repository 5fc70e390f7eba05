import numpy as np
import pytest
from samples import random_mesh, random_spline

import ps12_widgets as ps
from ps12_widgets.view.drawing import arrays
from ps12_widgets.view.drawing.labels import number
from ps12_widgets.view.drawing.panels import Panel, SampledSurface, span
from ps12_widgets.view.drawing.surfaces import SurfaceCache, spline_surface
from ps12_widgets.view.scene.scene import Scene
from ps12_widgets.view.still.overlays import new_points, split_lines

SKEW = ps.Triangulation([[0, 0], [4, 0], [0, 3], [5, 4]], [[0, 1, 2], [1, 2, 3]])


def test_map_coordinates_survive_float32():
    mesh = ps.Triangulation(np.array([[0, 0], [1, 0], [0, 1]]) * 0.01 + [512345, 6123456])
    panel = Panel(SampledSurface(mesh, 4, 1e6 + np.arange(153.0)[None] * 1e-6))
    sent = arrays.lattice_arrays(panel)
    assert len(np.unique(sent["position"][:, :2], axis=0)) == 153
    assert (sent["index"].ndim, sent["index"].dtype.kind) == (1, "u")
    np.testing.assert_allclose(arrays.field_array(panel)[:, 0], np.linspace(-1, 1, 153), atol=1e-5)


def test_a_large_index_does_not_wrap():
    panel = Panel(SampledSurface(ps.meshes.square(2), 7, np.zeros((8, 8385))))
    assert arrays.lattice_arrays(panel)["index"].max() == 8 * 8385 - 1 > 2**16


def test_slopes_are_the_schemes_own_and_can_be_estimated():
    spline = ps.Spline.from_function(SKEW, "x^2 y")
    x, y = np.moveaxis(spline.refine(1).points, -1, 0)
    np.testing.assert_allclose(
        spline_surface(spline, 1).slopes, np.dstack([2 * x * y, x**2]), atol=1e-10
    )
    plane = Panel(SampledSurface(SKEW, 1, 2 * x - 3 * y), z_range=(-10, 10))
    np.testing.assert_allclose(arrays.field_array(plane)[:, 1:3], [[0.5, -0.6]] * 12, atol=1e-6)


@pytest.mark.parametrize(
    ("element", "centre", "joined"),
    # The incentre of the 3-4-5 triangle is (1, 1).
    [("quintic", (1 / 3, 1 / 3), 1), ("quintic6", (1 / 4, 1 / 3), 0)],
)
def test_the_split_overlay_follows_the_element(element, centre, joined):
    surface = spline_surface(ps.Spline.from_function(SKEW, "2x - 3y", element=element), 2)
    found = arrays.split_points(surface)[0] / arrays.UNIT
    np.testing.assert_allclose(found[[0, 1, 3, 4, 5]], [*centre, 0.5, 0.5, joined], atol=1e-4)
    cut = [0, 1 - found[2], found[2]]
    assert np.abs(surface.split[0].reshape(-1, 3) - cut).max(axis=1).min() < 1e-4
    x, y, z = split_lines(surface).segments.reshape(-1, 3).T
    np.testing.assert_allclose(z, 2 * x - 3 * y, atol=1e-2)


def test_the_new_points_of_level_one_are_the_midpoints():
    surface = spline_surface(ps.Spline.from_function(ps.meshes.triangle(), "x"), 1)
    found = {tuple(point) for point in new_points(surface).segments[:, 0].round(9)}
    assert found == {(0.5, 0, 0.5), (0, 0.5, 0), (0.5, 0.5, 0.5)}


@pytest.mark.parametrize(
    ("values", "noise", "expected"),
    [([1, np.nan, 3], 0, (1, 3)), ([2, 2], 0, (0, 4)), ([-1e-15, 1e-15], 1e-12, (-1, 1))],
)
def test_a_range_is_never_empty(values, noise, expected):
    assert span(values, noise=noise) == expected


def test_numbers_are_written_to_be_read():
    assert [number(v) for v in (-0.125, 2.5e-7, 1234.5, 0)] == ["−0.125", "2.5×10⁻⁷", "1230", "0"]


@pytest.mark.parametrize("name", ["quintic42", "clough-tocher", "argyris", "quintic6"])
def test_the_overlay_draws_the_edges_of_the_pieces_and_no_other_line(name):
    mesh = random_mesh(0, side=2)
    surface = spline_surface(random_spline(mesh, element=name), 0)
    faces = (surface.split @ mesh.points[mesh.triangles][:, None]).reshape(-1, 3, 2)
    drawn = split_lines(surface).segments[..., :2]

    def farthest(segments, others):
        """How far a point on some segments can be from the nearest of the others."""
        places = (0.3 * segments[:, 0] + 0.7 * segments[:, 1])[:, None] - others[:, 0]
        along = others[:, 1] - others[:, 0]
        share = ((places * along).sum(-1) / ((along**2).sum(-1) + 1e-30)).clip(0, 1)
        return np.linalg.norm(places - share[..., None] * along, axis=-1).min(axis=1).max()

    edges = faces[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2, 2)
    assert farthest(drawn, edges) < 1e-3
    assert farthest(edges, drawn) < 1e-3


@pytest.mark.parametrize(("quantity", "expected"), [("value", "0.0640"), ("xx", "1.200")])
def test_the_read_out_gives_the_splines_height_and_not_the_facets(quantity, expected):
    cache, scene, mesh = SurfaceCache(), Scene(), ps.meshes.triangle()
    hit = {"panel": 0, "triangle": 0, "barycentric": [0.1, 0.4, 0.5], "point": [0.4, 0.5, 7]}
    for formula in ("y", "x^3" if quantity == "value" else "x^3 y"):
        surface = cache.get(ps.Spline.from_function(mesh, formula), 0, quantity, None)
    scene.show(Panel(surface, z_range=(0, 1 if quantity == "value" else 10)))
    scene.set_state({"_hover": hit})
    assert dict(scene._readout[0]) == {"x": "0.4000", "y": "0.5000", "f": expected}
    scene.show(Panel(SampledSurface(mesh, 0, surface.heights), z_range=(0, 1e4)))
    scene.set_state({"_hover": hit | {"point": [0.4, 0.5, 8]}})
    assert scene._readout[0][2] == ("f of the flat facet", "8")
