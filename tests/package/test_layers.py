"""Imports run down the layers and the rooms, never in a circle, and load nothing heavy early."""

import ast
import subprocess
import sys
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import ps12_widgets as ps
from ps12_widgets._late import PROVIDERS, late

ROOT = Path(ps.__file__).parent
# From the bottom up: the folders of each layer, and the libraries that it may newly use.
LAYERS = [
    ({"_late", "_assets"}, set()),
    ({"numerics"}, {"numpy"}),
    ({"geometry"}, {"scipy"}),
    ({"scheme"}, set()),
    ({"spline"}, set()),
    ({"functions"}, {"sympy", "mpmath"}),
    ({"theory"}, {"flint"}),
    ({"io", "fit"}, {"lz4", "openpyxl", "piqp", "threadpoolctl", "tqdm"}),
    ({"view"}, {"pythreejs", "anywidget", "ipywidgets", "traitlets", "matplotlib", "PIL"}),
    ({"widgets"}, {"IPython"}),
    ({"cli", "commands", "worksheets", "__init__"}, {"nbformat", "nbclient"}),
]
VIEW_ONLY = {"pythreejs", "anywidget", "matplotlib"}
# The one module that uses a library from a higher layer. It is imported only when it is needed.
EXCEPTIONS = {("numerics.symbolic", "sympy")}
# Rooms from the bottom up. Those in one set do not import each other.
ROOMS = {
    "view": [
        {"scripts"},
        {"drawing"},
        {"still"},
        {"components"},
        {"diagrams"},
        {"scene"},
        {"page"},
    ],
    "io": [{"files"}, {"tables", "meshes", "saved"}, {"dataset"}],
    "fit": [
        {"inputs"},
        {"extension", "shape", "local"},
        {"correct"},
        {"model"},
        {"interpolate"},
        {"least_squares"},
    ],
    "theory": [{"spaces"}, {"design"}],
    "spline": [{"elements"}, {"data"}, {"evaluation"}, {"spline"}, {"space"}],
    "widgets": [{"shared"}, {"refinement", "data", "dimension"}, {"catalogue"}],
}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


TREES = {module_name(p): ast.parse(p.read_text(encoding="utf-8")) for p in ROOT.rglob("*.py")}


@cache
def imports(module):
    """Each name that a module imports, and whether only type checkers see the import."""
    package, found = f"ps12_widgets.{module}".rpartition(".")[0], []
    nodes = list(ast.walk(TREES[module]))
    guards = [n for n in nodes if isinstance(n, ast.If) and "TYPE_CHECKING" in ast.dump(n.test)]
    for_types = {node for guard in guards for node in guard.body}
    for node in nodes:
        if isinstance(node, ast.Import):
            found += [(alias.name, node in for_types) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            found += [(f"{source}.{alias.name}", node in for_types) for alias in node.names]
    return found


@cache
def own_imports(module):
    """The package's modules that a module imports, be it only for their types."""
    found = set()
    for name, _ in imports(module):
        top, *parts = name.split(".")
        if top == "ps12_widgets" and parts and parts[0] != "__version__":
            tries = (parts, [*parts, "__init__"], parts[:-1], [*parts[:-1], "__init__"])
            found.add(next(name for name in map(".".join, tries) if name in TREES))
    return found


def height(module):
    home = module.partition(".")[0]
    heights = [k for k, (folders, _) in enumerate(LAYERS) if home in folders]
    assert heights, f"{module} is in no layer"
    return heights[0]


def test_imports_run_down_the_layers():
    upward = [(m, other) for m in TREES for other in own_imports(m) if height(other) > height(m)]
    assert upward == []


def test_each_library_stays_in_its_layers():
    strays = set()
    for module in TREES:
        allowed = set().union(*(libraries for _, libraries in LAYERS[: height(module) + 1]))
        allowed -= set() if module.startswith("view.") else VIEW_ONLY
        used = {name.partition(".")[0] for name, for_types in imports(module) if not for_types}
        unknown = used - allowed - sys.stdlib_module_names - {"ps12_widgets"}
        strays |= {(module, library) for library in unknown}
    assert strays == EXCEPTIONS


def test_imports_run_down_the_rooms():
    ranks = {
        (folder, room): rank
        for folder, floors in ROOMS.items()
        for rank, rooms in enumerate(floors)
        for room in rooms
    }
    room_of = {module: tuple(module.split(".")[:2]) for module in TREES}
    assert set(ranks) <= set(room_of.values())
    upward = [
        (module, other)
        for module, here in room_of.items()
        for other in own_imports(module)
        if (there := room_of[other]) != here and there[0] == here[0]
        if ranks.get(there, -1) >= ranks.get(here, len(ranks))
    ]
    assert upward == []


def test_no_folder_has_an_import_circle():
    """Within a folder, a whole room counts as one part, so two rooms cannot need each other."""
    needs = {}
    for module in TREES:
        for other in own_imports(module) - {module}:
            here, there = module.split("."), other.split(".")
            depth = next(k for k, (a, b) in enumerate(zip(here, there, strict=False)) if a != b)
            part, needed = (".".join(path[: depth + 1]) for path in (here, there))
            needs.setdefault(part, set()).add(needed)
    order = list(TopologicalSorter(needs).static_order())  # a CycleError names the circle
    assert order.index("spline.data") < order.index("spline.spline")


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(module)
    assert homes["Spline"] == ["spline.spline"]
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_only_public_methods_of_the_core_reach_upward():
    calls = {
        (module, node.value)
        for module in TREES
        if "_late" in own_imports(module)
        for node in ast.walk(TREES[module])
        if isinstance(node, ast.Constant) and node.value in PROVIDERS
    }
    assert {name for _, name in calls} == set(PROVIDERS)
    assert {call for call in calls if not call[0].startswith("spline.")} == {
        ("geometry.triangulation", "plot_mesh"),
        ("geometry.triangulation", "mesh_picture"),
    }
    assert all(callable(late(name)) for name in PROVIDERS)
    by_name = {m for m in TREES if ("importlib.import_module", False) in imports(m)}
    assert {m.partition(".")[0] for m in by_name} <= {"_late", "cli", "__init__", "worksheets"}


def test_the_core_loads_no_heavy_library():
    code = """
import sys, ps12_widgets as ps
s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
s.refine(5).jets, (2 * s - s)(0, 0), s.jump((0, 1)), s.control_points(), isinstance(s, dict)
ps.meshes.disc(2).refine(), ps.meshes.l_shape(2).refine()
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"sympy", "scipy", "matplotlib", "ipywidgets", "pythreejs", "anywidget"} & set(
        loaded
    )
