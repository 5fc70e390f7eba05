"""A wheel built from the sdist, and an install from a git URL, work outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from jupyterlab_server.config import get_federated_extensions

CHECKOUT = Path(__file__).parents[2]
OFFLINE = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile"
PIP_INSTALL = sys.executable, "-m", "pip", "install", *OFFLINE
USE = """
import pathlib, ps12_widgets as ps
from ps12_widgets.commands.lab import copy_examples
print(ps.__file__)
print(ps.RefinementExplorer(level=1))
ps.RefinementExplorer(level=1).save_html("page.html")
copy_examples(pathlib.Path("examples"))
"""


def run(*command, **options):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, **options).stdout


@pytest.fixture
def clone(tmp_path):
    """The files that git would commit, with nothing built."""
    listed = run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT)
    for name in listed.splitlines():
        if (CHECKOUT / name).is_file():
            (tmp_path / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, tmp_path / "clone" / name)
    return tmp_path / "clone"


def assert_has_the_plugin(prefix):
    found = get_federated_extensions([str(prefix / "share" / "jupyter" / "labextensions")])
    plugin = found["ps12-widgets"]
    script = Path(plugin["ext_path"], plugin["jupyterlab"]["_build"]["load"])
    assert script.read_text() == (CHECKOUT / "js" / "lab" / "plugin.js").read_text()


def wheel_from_sdist(clone):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=clone)
    return str(next(clone.glob("dist/*.whl")))


def git_url(clone):
    run("git", "init", "-q", cwd=clone)
    run("git", "add", ".", cwd=clone)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "All", cwd=clone)
    return f"git+{clone.as_uri()}"


@pytest.mark.parametrize("source", [wheel_from_sdist, git_url])
def test_install(source, clone, tmp_path):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    run(*PIP_INSTALL, "--target", site, source(clone))
    shutil.rmtree(clone)
    elsewhere.mkdir()
    no_node = os.environ | {"PYTHONPATH": str(site), "PATH": ""}
    printed = run(sys.executable, "-c", USE, cwd=elsewhere, env=no_node)
    assert printed.startswith(str(site))
    assert "19 vertices, 24 triangles" in printed
    shipped = {path.name for path in (elsewhere / "examples").iterdir()}
    assert shipped == {path.name for path in CHECKOUT.glob("examples/*.ipynb")} > {"tour.ipynb"}
    for source_file in CHECKOUT.glob("ps12_widgets/**/*.md"):
        assert (site / source_file.relative_to(CHECKOUT)).is_file()
    assert (site / "ps12_widgets/js/styles/app.css").is_file()
    assert not list(site.rglob("node_modules"))
    assert list(site.glob("bin/ps12-widgets*"))
    assert_has_the_plugin(site)


def test_an_editable_install_has_the_plugin(clone, tmp_path):
    run(*PIP_INSTALL, "--target", tmp_path / "site", "--editable", clone)
    assert_has_the_plugin(tmp_path / "site")
