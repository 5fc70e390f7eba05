"""Describe the public API, and write the fixtures that hold later versions to a release.

Each folder here was written by the release that it is named after, and is never edited. To add a
release, extend the lists below at their ends, put a checkout of it on ``PYTHONPATH``, and run
``python tests/released/record.py VERSION``.
"""

import argparse
import inspect
import json
import pickle
import re
import sys
import tempfile
from dataclasses import asdict
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from types import FunctionType

import numpy as np

import ps12_widgets as ps
from ps12_widgets import worksheets
from ps12_widgets.worksheets import Worksheet

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/api.json"))
COMMANDS = ("lab", "surface", "worksheets", "app")
ELEMENTS = ("quintic", "quadratic", "quintic6", "quintic6:barycentre", "blend:1/4")
METHODS = (FunctionType, staticmethod, classmethod)
SPECIAL_METHODS = ("__call__", "__getitem__", "__iter__", "__len__", "__bool__")
# Three points inside every pickled spline's mesh, one of them on an edge of the square.
PROBES = [0.3, 0.5, 0.125], [0.2, 0.25, 0.625]

_POINTS = np.random.default_rng(0).random((30, 2))
_PLANE = _POINTS @ [1, 2]
_WAVES = np.sin(_POINTS @ [[3, 1], [1, -2]])
# A row for each point of the pickled fits. The first point is given twice.
FITTED_POINTS = np.vstack([_POINTS, _POINTS[:1]])


def _wave():
    return ps.Spline.from_function(ps.meshes.square(2), "sin(3x) cos(2y)")


def _bump():
    return ps.Spline.basis(ps.meshes.hexagon(), 0, "x")


def _scheme():
    rules = {"f": "1/2 f_A+B + 1/8 f^t_A-B", "t": "-3/2 f_A-B - 1/4 f^t_A+B"}
    return ps.design_scheme(rules, base="quadratic")


def _multilevel():
    return ps.Multilevel.from_function(ps.meshes.square(1), "sin(7x) y", tolerance=1e-3)


# For each explorer: the function that gives its arguments, then the changes made in turn.
EXPLORERS = {
    "RefinementExplorer": [
        (tuple, {"level": 1, "shading": "flat"}, {"height": "xx", "colour": "gaussian"}),
        (lambda: [_wave()], {"level": 2, "show_split": True}, {"level": 99}),
    ],
    "JumpExplorer": [
        (tuple, {"derivative": "mmm", "position": 0.25, "level": 3}),
        (lambda: [_bump()], {"edge": (0, 2), "level": 2}),
    ],
    "ReproductionExplorer": [
        (tuple, {"level": 2, "degree": 6}, {"polynomial": "x^3", "element": "quadratic"}),
    ],
    "ElementExplorer": [
        (tuple, {"dof": 31, "level": 3}, {"element": "quadratic", "show_net": True}),
        (lambda: [ps.meshes.hexagon()], {"element": "quintic6", "triangle": 2, "dof": 4}),
    ],
    "RuleExplorer": [(tuple, {"derivative": "mmm"}, {"level": 2}, {"view": "stencils"})],
    "SchemeExplorer": [(tuple, {"level": 3, "weight": 0.5, "colour": "gaussian"})],
    "ConvergenceExplorer": [(tuple, {"element": "quadratic", "derivative": "x", "level": 1})],
    "DataExplorer": [
        (tuple,),
        (lambda: [_POINTS, _PLANE], {"method": "energy", "level": 1}, {"colour": "mean"}),
        (
            lambda: [_POINTS, _PLANE],
            {"method": "rough", "rescale": True},
            {"domain": "box"},
            {"domain": None, "method": "least_squares"},
        ),
    ],
    "DimensionExplorer": [(tuple, {"degree": 3, "smoothness": 1})],
    "MultilevelExplorer": [(tuple, {"level": 2}, {"lifts": {4: 1}})],
}


def _from_file(reader, name, text):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / name).write_text(text)
        return reader(Path(folder) / name)


# What users get hold of, apart from the names under ps and the explorers.
OBJECTS = {
    "mesh": lambda: ps.meshes.hexagon(),
    "spline": _bump,
    "exact spline": lambda: ps.Spline.basis(ps.meshes.triangle(), 0, exact=True),
    "refinement": lambda: _bump().refine(2),
    "element": lambda: ps.elements.quintic(),
    "settings": lambda: ps.settings,
    "fitted spline": lambda: ps.interpolate(_POINTS, _PLANE, method="energy"),
    "reproduction": lambda: ps.check_reproduction(ps.meshes.triangle(), "x^5"),
    "derived rules": lambda: ps.derive_rules(12, 2),
    "rule": lambda: ps.derive_rules(12, 2)["t"],
    "nodal family": lambda: ps.nodal_family(1),
    "worksheet": lambda: Worksheet(1),
    "points from a file": lambda: _from_file(ps.read_points, "a.csv", "0,0,1\n1,0,2\n0,1,3\n"),
    "mesh from a file": lambda: _from_file(
        ps.read_mesh, "a.obj", "v 0 0 1\nv 1 0 2\nv 0 1 3\nf 1 2 3\n"
    ),
    "vector fit": lambda: ps.interpolate(_POINTS, _WAVES, method="energy"),
    "complex fit": lambda: ps.interpolate(_POINTS, _WAVES @ [1, 1j], method="energy"),
    "least-squares fit": lambda: ps.least_squares(_POINTS, _PLANE, ps.meshes.square(1)),
    "space": lambda: ps.Space(ps.meshes.square(1)),
    "designed scheme": _scheme,
    "multilevel": _multilevel,
}


def callables():
    """Every public function and class, by the name that a user writes."""
    found = {f"worksheets.{name}": getattr(worksheets, name) for name in worksheets.__all__}
    for name in ps.__all__:
        item = getattr(ps, name)
        if inspect.ismodule(item):
            found |= {f"{name}.{inner}": getattr(item, inner) for inner in item.__all__}
        elif callable(item):
            found[name] = item
    return found


def parameters(function):
    """The name, kind and default of each parameter."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(item):
    """The public methods (with their parameters) and attributes (with None) that we define."""
    ours = [c for c in type(item).__mro__ if c.__module__.startswith("ps12_widgets")]
    names = {name for c in ours for name in vars(c)}
    if not hasattr(item, "traits"):
        names |= set(getattr(item, "__dict__", ()))
    return {
        name: parameters(getattr(item, name)) if isinstance(static, METHODS) else None
        for name in sorted(names)
        if not name.startswith("_") or name in SPECIAL_METHODS
        for static in [inspect.getattr_static(item, name)]
    }


def traits(explorer):
    """Each trait that we define: its value, whether it is read-only, and any choices."""
    return {
        name: {
            "value": text(getattr(explorer, name)),
            "read_only": trait.read_only,
            "choices": list(getattr(trait, "values", ())),
        }
        for name, trait in sorted(explorer.traits().items())
        if name in members(explorer)
    }


def text(item):
    """The text that a notebook stores for an object, less a figure that SciPy computes."""
    return re.sub(r"(?<=Clough-Tocher )\S+", "…", repr(item))


def explore(name):
    """An explorer's members and traits at the defaults, and its text after each change."""
    found = {"texts": []}
    for arguments, *changes in EXPLORERS[name]:
        explorer = getattr(ps, name)(*arguments())
        if "traits" not in found:
            found |= {"members": members(explorer), "traits": traits(explorer)}
        found["texts"].append(text(explorer))
        for change in changes:
            for trait, value in change.items():
                setattr(explorer, trait, value)
            found["texts"].append(text(explorer))
        explorer.close()
    return found


def flags(command):
    """Each flag of a command, and each positional argument under its place."""
    parser = argparse.ArgumentParser()
    import_module(f"ps12_widgets.commands.{command}").add_arguments(parser)
    positional = [action for action in parser._actions if not action.option_strings]
    return {
        flag: {
            "nargs": action.nargs,
            "default": str(action.default),
            "required": action.required,
            "choices": list(action.choices or ()),
        }
        for action in parser._actions
        if action.help != argparse.SUPPRESS
        for flag in action.option_strings or [f"argument {positional.index(action) + 1}"]
    }


def _fits():
    waves = np.vstack([_WAVES, _WAVES[:1]])
    corners = [(0, 0), (1, 0), (1.1, 0.5), (1, 1), (0, 1)]
    return {
        "fit_vector": ps.interpolate(FITTED_POINTS, waves, fill_value=-1),
        "fit_complex": ps.interpolate(FITTED_POINTS, waves @ [1, 1j], fill_value=2 - 3j),
        "fit_domain": ps.interpolate(FITTED_POINTS, waves[:, 0], domain=corners),
        "fit_smoothed": ps.interpolate(
            FITTED_POINTS, waves[:, 1], method="rough", smoothing=0.05, rescale=True
        ),
        "least_squares": ps.least_squares(FITTED_POINTS, waves[:, 0]),
    }


def _later_objects():
    square, triangle = ps.meshes.square(1), ps.meshes.triangle()
    noisy = _WAVES[:, 0] + 0.01 * np.cos(np.arange(30) ** 2) + 9 * (np.arange(30) == 4)
    cubics = ps.BezierSpace(triangle.split(3), 3, 1, at_vertices={3: 2})
    design = ps.design_element(cubics, 1, [(1, Fraction(1, 3))])
    vector = ps.interpolate(_POINTS, _WAVES, method="energy", fill_value=-1)
    with tempfile.TemporaryDirectory() as folder:
        vector.save(Path(folder) / "a.ps12")
        loaded = ps.load(Path(folder) / "a.ps12")
    return {
        "fit_robust": ps.interpolate(_POINTS, noisy, smoothing="auto", robust=True),
        "fit_shaped": ps.interpolate(_POINTS, _PLANE, bounds=(0, None), increasing="x"),
        "fit_grid": ps.interpolate(np.meshgrid([0, 0.4, 1], [0, 1]), [[1, 2, 4], [0, 3, 3]]),
        "least_squares_robust": ps.least_squares(_POINTS, noisy, square, robust=True),
        "vector_spline": loaded,
        "spline_designed": ps.Spline.from_function(square, "x^3 - y", element=design),
        "spline_argyris": ps.Spline.from_function(square, "x^5 - y", element="argyris"),
        "mesh_split": ps.meshes.hexagon().refine().split(6),
        "space": ps.Space(square, element="quadratic"),
        "bezier_space": cubics,
        "multilevel": _multilevel(),
        "scheme": [_scheme()],
    }


def pickled_objects():
    thirds = [[0, 0], [Fraction(4, 3), 0], [0, Fraction(4, 3)], [1, 1]]
    used = _wave()
    used(*PROBES)  # fills its caches
    refinement = _wave().refine(2, triangles=[1, 4])
    assert refinement.values.size
    return {
        "float_spline": used,
        "exact_spline_on_hexagon": ps.Spline.from_function(ps.meshes.hexagon(), "x^3 y", True),
        "exact_spline_on_square": ps.Spline.from_function(ps.meshes.square(3), "x^3 y", True),
        "mesh_with_values": ps.Triangulation(_POINTS, values=_PLANE),
        "mesh_of_fractions": ps.Triangulation(thirds, [[0, 1, 2], [1, 3, 2]]),
        "mesh_hexagon": ps.meshes.hexagon(),
        "mesh_square": ps.meshes.square(3),
        "refinement": refinement,
        **{
            "spline_" + re.sub(r"\W", "_", name): ps.Spline.from_function(
                ps.meshes.square(1), "exp(x) cos(2y)", element=name
            )
            for name in ELEMENTS
        },
        "elements": [ps.elements.get(name) for name in ELEMENTS],
        **_fits(),
        **_later_objects(),
    }


def contents(item):
    """What a pickled object holds: exact things as text, and computed floats as numbers."""
    if isinstance(item, list):
        return {"texts": [repr(element) for element in item], "numbers": []}
    if isinstance(item, ps.Triangulation):
        arrays = item.points, item.exact_points, item.triangles, item.edges, item.values
        texts = [str(None if array is None else array.tolist()) for array in arrays]
        return {"texts": [repr(item), str(item.is_exact), *texts], "numbers": item.areas.tolist()}
    if isinstance(item, ps.Multilevel):
        return {"texts": [repr(item)], "numbers": item(*PROBES).tolist()}
    if isinstance(item, ps.Space):
        return {"texts": [repr(item)], "numbers": item.load("x y").tolist()}
    if isinstance(item, ps.BezierSpace):
        return {"texts": [repr(item), str(item.at_vertices)], "numbers": [item.dimension]}
    if isinstance(item, ps.Refinement):
        numbers = np.concatenate([item.values.ravel(), item.gradients.ravel()])
        return {"texts": [repr(item), repr(item.spline)], "numbers": numbers.tolist()}
    if not isinstance(item, ps.Spline):  # a vector or a complex surface
        parts = [contents(part) for part in item.components]
        texts = [repr(item), str(item.shape), *(line for part in parts for line in part["texts"])]
        return {"texts": texts, "numbers": [n for part in parts for n in part["numbers"]]}
    texts = [repr(item), str(item.vertex_data.tolist()), str(item.edge_data.tolist())]
    if item.exact:
        texts.append(str(item(Fraction(1, 3), Fraction(1, 5))))
    if hasattr(item, "method"):
        texts += [item.method, item.reason, str(float(item.expected_error)), str(item(9, 9))]
    numbers = item.jet(*PROBES)[:, :6].ravel().tolist()
    return {"texts": texts + contents(item.mesh)["texts"], "numbers": numbers}


def report(item):
    """What a fit says of how it was made, beyond its `contents`."""
    if not hasattr(item, "model"):
        return {}
    model = json.dumps(asdict(item.model), default=np.ndarray.tolist)
    return {"model": json.loads(model), "outliers": item.outliers.tolist()}


def _write(path, record):
    """One line for each entry of each part, which keeps the file short enough to read."""
    parts = [
        f'"{part}": {{\n'
        + ",\n".join(f' "{k}": {json.dumps(v, ensure_ascii=False)}' for k, v in entries.items())
        + "\n}"
        for part, entries in record.items()
    ]
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    folder = HERE / sys.argv[1]
    (folder / "pickles").mkdir(parents=True)
    made = {name: make() for name, make in OBJECTS.items()}
    api = {
        "names": {name: type(getattr(ps, name)).__name__ for name in ps.__all__},
        "callables": {name: parameters(item) for name, item in callables().items()},
        "objects": {name: {"members": members(o), "text": text(o)} for name, o in made.items()},
        "explorers": {name: explore(name) for name in EXPLORERS},
        "commands": {command: flags(command) for command in COMMANDS},
    }
    _write(folder / "api.json", api)
    objects = pickled_objects()
    for name, item in objects.items():
        (folder / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(item, protocol=4))
    held = {name: contents(item) | report(item) for name, item in objects.items()}
    _write(folder / "pickles" / "contents.json", {"pickles": held})
