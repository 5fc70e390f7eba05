"""What a saved page holds. tests/browser/test_page.py opens it."""

import json
import re
import zlib
from base64 import b64decode

import numpy as np
import pytest

import ps12_widgets as ps


def saved_scene(path):
    return json.loads(re.search(r'id="saved">(.*?)</script>', path.read_text("utf-8"))[1])["scene"]


@pytest.fixture
def explorer():
    spline = ps.Spline.from_function(ps.meshes.square(10), "x y^2")
    return ps.RefinementExplorer(spline, level=1)


def test_every_level_is_saved_and_the_explorer_is_unchanged(explorer, tmp_path):
    before = repr(explorer)
    explorer.save_html(tmp_path / "a.html")
    assert repr(explorer) == before
    scene = saved_scene(tmp_path / "a.html")
    assert (scene["level"], sorted(scene["levels"])) == (1, list("01234"))
    packed = scene["arrays"][scene["levels"]["2"]["meshes"][0]["surface"]["field"]]
    planes = np.frombuffer(zlib.decompress(b64decode(packed["data"])), np.uint8).reshape(16, -1)
    x, y = explorer.spline.refine(2).points.reshape(-1, 2).T
    assert planes.T.copy().view("<f4")[:, 0] == pytest.approx(2 * x * y**2 - 1, abs=1e-6)


def test_the_limit_drops_levels_and_then_refuses(explorer, tmp_path, monkeypatch):
    monkeypatch.setattr("ps12_widgets.view.page.MAX_BYTES", 300_000)
    path = tmp_path / "a.html"
    with pytest.warns(UserWarning, match="only levels 0 to 2"):
        explorer.save_html(path)
    explorer.level = 4
    with pytest.raises(ValueError, match=r"0\.3 MB of arrays, and level 4 needs"):
        explorer.save_html(path)
    assert sorted(saved_scene(path)["levels"]) == list("012")
    assert list(tmp_path.iterdir()) == [path]


def test_a_wrong_path_is_named(explorer, tmp_path):
    with pytest.raises(ValueError, match=r"'notes\.ipynb' must end in \.html"):
        explorer.save_html(tmp_path / "notes.ipynb")
    with pytest.raises(FileNotFoundError, match="no folder"):
        explorer.save_html(tmp_path / "missing" / "a.html")
    assert not list(tmp_path.iterdir())
