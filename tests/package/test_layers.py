"""Imports run down the layers only, and importing the package loads nothing heavy."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import ps12_widgets as ps
from ps12_widgets._late import PROVIDERS, late

ROOT = Path(ps.__file__).parent
# From the bottom up: the folders of each layer, and the libraries that it may newly use.
LAYERS = [
    ({"_late", "_assets"}, set()),
    ({"numerics"}, {"numpy", "scipy"}),
    ({"geometry"}, set()),
    ({"scheme"}, set()),
    ({"spline"}, set()),
    ({"functions"}, {"sympy", "mpmath"}),
    ({"theory"}, {"flint"}),
    ({"io", "fit"}, {"meshio", "lz4", "openpyxl", "threadpoolctl", "tqdm"}),
    ({"view"}, {"pythreejs", "anywidget", "ipywidgets", "traitlets", "matplotlib", "PIL"}),
    ({"widgets"}, set()),
    ({"cli", "commands", "worksheets", "__init__"}, {"IPython", "nbformat", "nbclient"}),
]
VIEW_ONLY = {"pythreejs", "anywidget", "matplotlib"}


def imports(path):
    package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("height", range(len(LAYERS)))
def test_imports_run_down(height):
    folders, libraries = (
        set().union(*column) for column in zip(*LAYERS[: height + 1], strict=True)
    )
    for path in ROOT.rglob("*.py"):
        home = path.relative_to(ROOT).parts[0].removesuffix(".py")
        assert any(home in names for names, _ in LAYERS), f"{path} is in no layer"
        for name in imports(path) if home in LAYERS[height][0] else ():
            top, _, rest = name.partition(".")
            if top == "ps12_widgets":
                inner = rest.partition(".")[0]
                assert inner in folders | {"__version__"}, f"{path} imports {name}"
            elif top not in sys.stdlib_module_names:
                assert top in libraries, f"{path} imports {name}"
                assert top not in VIEW_ONLY or home == "view", f"{path} imports {name}"
            elif name == "importlib.import_module":
                assert home in ("_late", "cli", "__init__", "worksheets"), path


def test_the_core_loads_no_heavy_library():
    code = """
import sys, ps12_widgets as ps
s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
s.refine(5).jets, s(0, 0), s.jump((0, 1)), isinstance(s, dict)
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"sympy", "scipy", "matplotlib", "ipywidgets", "pythreejs", "anywidget"} & set(
        loaded
    )


def test_every_lazy_name_resolves_and_is_documented():
    reference = (ROOT.parent / "docs/api.md").read_text(encoding="utf-8")
    for name in ps.__all__:
        assert getattr(ps, name).__doc__
        assert f"ps.{name}" in reference
    assert all(callable(late(name)) for name in PROVIDERS)
