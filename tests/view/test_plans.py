"""Meshes and splines on matplotlib axes."""

from io import BytesIO

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import ps12_widgets as ps
from ps12_widgets.view.still.plan import mesh_picture, plot_mesh, plot_spline


def test_a_mesh_draws_each_edge_once_in_the_style_asked_for():
    mesh, ax = ps.meshes.two_triangles(), Figure().add_subplot()
    lines = plot_mesh(mesh, ax, color="red", lw=3)
    drawn = lines.get_paths()[0].vertices.reshape(-1, 3, 2)[:, :2]
    assert sorted(np.linalg.norm(drawn[:, 1] - drawn[:, 0], axis=1)) == [1, 1, 1, 1, 2**0.5]
    assert (lines.get_linewidth()[0], tuple(lines.get_color()[0])) == (3, (1, 0, 0, 1))
    assert ax.get_xlim()[0] <= 0 < 1 <= ax.get_xlim()[1] < 1.2


@pytest.mark.parametrize(("formula", "derivative"), [("x^2 + y^2", None), ("x^3/3 + x y^2", "x")])
def test_a_filled_contour_has_the_area_of_its_level_set(formula, derivative):
    spline = ps.Spline.from_function(ps.meshes.square(2), formula)
    bands = plot_spline(spline, Figure().add_subplot(), derivative=derivative, levels=[-1, 0.5, 3])
    rings = bands.get_paths()[0].to_polygons()
    area = sum((x[:-1] * y[1:] - x[1:] * y[:-1]).sum() / 2 for x, y in map(np.transpose, rings))
    assert area == pytest.approx(np.pi / 8, rel=1e-3)


def test_a_constant_is_one_band_and_not_its_rounding():
    spline = ps.Spline.from_function(ps.meshes.hexagon(), "0.1")
    bands = plot_spline(spline, Figure().add_subplot())
    assert sum(len(path.vertices) > 0 for path in bands.get_paths()) == 1


@pytest.mark.parametrize("derivative", ["x", "xy", "yyy"])
def test_a_spike_on_a_sliver_does_not_take_the_colours(derivative):
    mesh = ps.Triangulation([[0, 0], [1, 0], [0, 1], [0.5001, 0.5001]], [[0, 1, 2], [1, 3, 2]])
    spline = ps.Spline.from_function(mesh, "sin(2x + 3y)") + ps.Spline.basis(mesh, 3)
    levels = plot_spline(spline, Figure().add_subplot(), derivative=derivative).levels
    inside = spline(*np.random.default_rng(0).random((2, 500)) / 2, derivative)
    assert len(set(np.searchsorted(levels, inside))) >= 8


def test_only_a_small_mesh_has_numbers_among_its_edges():
    def dark_inside(n):
        pixels = np.asarray(Image.open(BytesIO(mesh_picture(ps.meshes.square(n)))))
        return (pixels[30:-60, 80:-30].max(axis=2) < 90).sum()

    assert dark_inside(3) > 20
    assert dark_inside(10) == 0
