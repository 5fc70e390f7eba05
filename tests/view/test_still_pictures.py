import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import matplotlib
import numpy as np
import pytest
from PIL import Image

import ps12_widgets as ps
from ps12_widgets.view.components.plot import Curve, Plot
from ps12_widgets.view.drawing.arrays import field_array
from ps12_widgets.view.drawing.colours import colour_stops
from ps12_widgets.view.drawing.panels import Panel, SampledSurface, lines, points
from ps12_widgets.view.drawing.surfaces import spline_surface
from ps12_widgets.view.scene.scene import Scene
from ps12_widgets.view.still import figures
from ps12_widgets.view.still.bitmap import Bitmap
from ps12_widgets.view.still.raster import Raster

SURFACE = spline_surface(ps.Spline.basis(ps.meshes.hexagon(), vertex=0), 2)


def picture(panel, **options):
    scene = Scene(**options)
    scene.show(panel)
    figure = figures.compose([[scene]], dpi=50)
    scene.close()
    data = BytesIO()
    figure.savefig(data, format="png")
    return np.asarray(Image.open(data).convert("RGB"), int)


def changed(a, b):
    return (np.abs(a - b).max(axis=2) > 20).sum()


@pytest.fixture(scope="module")
def plain():
    return picture(Panel(SURFACE))


def test_the_raster_keeps_the_nearer_facet_and_interpolates():
    seen = np.array([[0, 0, 0], [8, 0, 8], [0, 8, 0], [0, 0, 3], [8, 0, 3], [0, 8, 3]], float)
    raster = Raster(seen, np.array([[0, 1, 2], [3, 5, 4]]), (10, 10))
    row, column = np.indices((10, 10))
    assert (raster.covered == (row + column <= 8)).all()
    np.testing.assert_allclose(raster.values(seen[:, 2]), np.maximum(column, 3)[raster.covered])


@pytest.mark.parametrize(
    "option",
    [
        {"shading": "flat"},
        {"vertical_scale": 2},
        {"colour_range": (0, 0.5)},
        *({f"show_{k}": True} for k in ("mesh", "split", "wireframe", "new_points")),
        *({f"show_{k}": True} for k in ("contours", "reflections")),
    ],
    ids=str,
)
def test_each_option_shows_in_the_picture(plain, option):
    assert changed(plain, picture(Panel(SURFACE), **option)) > 100


def test_a_mark_under_the_surface_is_hidden_unless_on_top(plain):
    def red(**options):
        marks = [points([0, 0, 0.3], "red", size=20, **options), lines(np.zeros((0, 2, 3)))]
        return (np.abs(picture(Panel(SURFACE, marks=marks)) - [213, 94, 0]).max(axis=2) < 25).sum()

    assert red() == 0
    assert red(on_top=True) > 20


@pytest.mark.parametrize("z_range", [None, (0, 1), (0, np.inf), (np.nan, np.nan), (-1e308, 1e308)])
@pytest.mark.parametrize("wild", [np.inf, np.nan, 1e60, -1.7e308, "all"])
def test_a_scene_survives_wild_heights(wild, z_range):
    heights = np.full_like(SURFACE.heights, np.nan) if wild == "all" else SURFACE.heights.copy()
    heights[0, 4] = np.nan if wild == "all" else wild
    surface = SampledSurface(SURFACE.mesh, 2, heights, colours=heights)
    marks = [points([0, 0, heights[0, 4]]), lines([[0, 0, 0], [1, 0, heights[0, 4]]])]
    scene = Scene()
    scene.show(panel := Panel(surface, z_range=z_range, colour_range=z_range, marks=marks))
    with np.errstate(all="raise", under="ignore"):
        json.dumps(scene._spec_of([panel]), allow_nan=False)
        field = field_array(panel)
    assert (np.isfinite(field[:, 0]) == np.isfinite(heights).ravel()).all()
    assert np.isfinite(field[:, 1:]).all()
    scene.draw(Bitmap((3, 2.5)))


def test_labels_are_text_and_a_log_axis_leaves_gaps(tmp_path):
    plot = Plot()
    plot.show(Curve([1, 2, 3, 4], [1, 0, np.inf, 100], r"$\oops{$ <b>"), log_y=True)
    assert plot._spec["curves"][0]["y"] == [1, None, None, 100]
    figures.save([[plot]], tmp_path / "plot.svg")
    plot.close()
    assert r"$\oops{$ &lt;b&gt;" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_a_picture_has_no_bands_of_colour_and_no_wide_margin():
    explorer = ps.RefinementExplorer(level=6)
    pixels = np.asarray(Image.open(BytesIO(explorer._picture())), int)
    explorer.close()
    rows, columns = np.nonzero(pixels.min(axis=2) < 255)
    margins = rows.min(), columns.min(), len(pixels) - rows.max(), pixels.shape[1] - columns.max()
    assert max(margins) < 12
    # Down the flank of the bump, the colour changes at nearly every pixel, and only a little.
    flank = pixels[len(pixels) * 3 // 10 : len(pixels) * 6 // 10, pixels.shape[1] // 2]
    steps = np.abs(np.diff(flank, axis=0)).max(axis=1)
    assert steps.max() < 7
    assert (steps > 0).mean() > 0.7


def test_overlapping_threads_leave_matplotlibs_settings_alone(tmp_path):
    plot = Plot()
    plot.show(Curve([0, 1], [0, 1]))
    with matplotlib.rc_context({"font.size": 17}), ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: figures.save([[plot]], tmp_path / f"{n}.svg"), range(8)))
        assert matplotlib.rcParams["font.size"] == 17


def test_the_quick_picture_is_the_one_that_matplotlib_draws():
    marks = [points([0, 0, 1], "red", size=12), lines([[-1, 0, 1], [1, 0, 1]], "green", width=4)]
    scene = Scene(show_split=True)
    scene.show(Panel(SURFACE, title="Title", note="note", marks=marks))
    quick, slow = (
        Image.open(BytesIO(data))
        for data in (figures.notebook_picture([[scene]]), figures.png(figures.compose([[scene]])))
    )
    scene.close()
    assert np.abs(np.subtract(quick.size, slow.size)).max() <= 3
    coarse = [np.asarray(image.resize((40, 27), Image.BOX), int) for image in (quick, slow)]
    assert np.abs(coarse[0] - coarse[1]).max() < 40


def test_the_colour_scales_are_matplotlibs():
    for diverging, name, start in ((True, "coolwarm", 0), (False, "viridis", 0.2)):
        expected = matplotlib.colormaps[name](np.linspace(start, 1, 9))[:, :3]
        np.testing.assert_allclose(colour_stops(diverging), expected, atol=1e-3)


def test_a_first_spline_loads_no_slow_library_and_no_picture_loads_pyplot():
    code = """
import sys, ps12_widgets as ps
ps.Spline.basis(ps.meshes.hexagon(), vertex=0)._repr_mimebundle_()
assert not {"matplotlib", "scipy", "sympy"} & set(sys.modules)
ps.JumpExplorer(level=0)._repr_mimebundle_()
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(("ends", "part"), [((-0.98, 2.45), (0, 1)), ((-1, 9), (0.09, 0.11))])
def test_the_colour_bar_has_room_for_its_longest_label(ends, part):
    scene = Scene(colour_range=part)
    scene.show(Panel(SURFACE, colour_range=ends))
    canvas = Bitmap(scene.inches)
    scene.draw(canvas)
    scene.close()
    assert np.asarray(canvas.picture)[:, -3:].min() == 255
