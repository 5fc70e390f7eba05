"""Figures of a given size, animations, and the level at which a surface is written."""

import re

import numpy as np
import pytest
from PIL import Image, ImageSequence

import ps12_widgets as ps
from ps12_widgets.spline.smooth_level import finest_level, smooth_level


def frames_of(path):
    with Image.open(path) as image:
        return [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(image)]


@pytest.mark.parametrize(("size", "dpi"), [((8, 4.5), 40), ((2, 1.5), 150)])
def test_a_figure_has_the_size_asked_for(size, dpi, tmp_path):
    explorer = ps.JumpExplorer(level=1)
    explorer.save_figure(tmp_path / "a.png", size=size, dpi=dpi)
    explorer.save_figure(tmp_path / "a.pdf", size=size, dpi=dpi)
    assert Image.open(tmp_path / "a.png").size == (size[0] * dpi, size[1] * dpi)
    box = re.search(rb"MediaBox \[ 0 0 (\S+) (\S+)", (tmp_path / "a.pdf").read_bytes())
    assert tuple(float(side) / 72 for side in box.groups()) == size


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": (800, 450)}, "inches"),
        ({"size": 8}, "width, height"),
        ({"size": (8, np.nan)}, "inches"),
        ({"dpi": 0}, "dpi"),
        ({"size": (90, 90), "dpi": 2000}, "over the limit"),
    ],
)
def test_a_senseless_size_is_refused(options, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        ps.RefinementExplorer(level=0).save_figure(tmp_path / "a.png", **options)


def test_an_animation_keeps_its_axes_and_leaves_the_explorer_as_it_was(tmp_path):
    explorer = ps.RefinementExplorer("a (1 - x^2 - y^2)", level=1)
    before, heard = (repr(explorer), explorer._picture()), []
    explorer.observe(heard.append)
    explorer.save_animation(tmp_path / "a.gif", parameters=[{"a": 1}, {"a": 30}, {"a": 100}])
    assert (repr(explorer), explorer._picture(), heard) == (*before, [])
    low, middle, high = frames_of(tmp_path / "a.gif")
    # The height axis is at the left, and the colour bar at the right.
    for columns in (slice(70), slice(-50, None)):
        assert (low[:, columns] < 100).any()
        assert (low[:, columns] == high[:, columns]).all()
    yellow = [
        ((f[:, 70:-70] * [1, 1, -1]).min(axis=2) > -60) & (f[:, 70:-70, 0] > 150)
        for f in (low, middle, high)
    ]
    assert [part.any() for part in yellow] == [False, False, True]


def test_a_frame_with_no_error_does_not_flatten_the_others(tmp_path):
    explorer = ps.ReproductionExplorer(level=2)
    explorer.save_animation(tmp_path / "both.gif", degree=[5, 6], dpi=50)
    explorer.save_animation(tmp_path / "one.gif", degree=[6], dpi=50)
    among, alone = (frames_of(tmp_path / name)[-1] for name in ("both.gif", "one.gif"))
    error_panel = slice(len(alone) // 2), slice(alone.shape[1] * 6 // 10, None)
    assert (np.abs(among - alone)[error_panel].max(axis=2) > 60).mean() < 0.01


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("a.png", {"level": [0]}, "must end in .gif"),
        ("a.gif", {}, "one setting"),
        ("a.gif", {"level": [0], "shading": ["flat"]}, "one setting"),
        ("a.gif", {"shading": "flat"}, "list of values"),
        ("a.gif", {"level": []}, "from 1 to 500"),
        ("a.gif", {"level": range(10**9)}, "from 1 to 500"),
        ("a.gif", {"level": [0], "seconds": 0}, "seconds"),
        ("a.gif", {"formula": ["x", "x +"]}, "formula"),
    ],
)
def test_a_refused_animation_leaves_the_old_file(name, settings, message, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises((TypeError, ValueError), match=message):
        ps.RefinementExplorer(level=0).save_animation(tmp_path / name, **settings)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("mesh", "formula"),
    [
        (ps.meshes.square(1), "sin(5x) cos(4y)"),
        (ps.meshes.triangle(), "1e6 + x^5 - y^4"),
        (
            ps.Triangulation([[0, 0], [9, 0], [0, 1], [0.1, 1.1]], [[0, 1, 2], [1, 3, 2]]),
            "cos(x y)",
        ),
    ],
)
def test_an_exported_surface_is_within_a_percent_of_the_spline(mesh, formula, tmp_path):
    spline = ps.Spline.from_function(mesh, formula)
    spline.export(tmp_path / "a.ply")
    flat = ps.read_mesh(tmp_path / "a.ply")
    weights = np.random.default_rng(0).dirichlet([2, 2, 2], len(flat.triangles))
    places = np.einsum("tc,tcx->tx", weights, flat.points[flat.triangles])
    gaps = (weights * flat.values[flat.triangles]).sum(axis=1) - spline(places)
    assert 0.001 < np.abs(gaps).max() / np.ptp(flat.values) < 0.01


def test_the_default_level_chases_no_rounding_and_keeps_to_its_limit():
    assert smooth_level(ps.Spline.from_function(ps.meshes.hexagon(), "0.1")) == 3
    assert smooth_level(ps.Spline.basis(ps.meshes.hexagon(), 0), top=2) == 2
    assert [finest_level(count, 64) for count in (1, 2, 4, 5, 16, 17, 65)] == [3, 2, 2, 1, 1, 0, 0]
