import numpy as np
from screen import open_tab, part

import ps12_widgets as ps
from ps12_widgets.view.components.meshmap import EditingMap
from ps12_widgets.view.components.sliders import Sliders

START = {"spline": ps.Spline.basis(ps.meshes.two_triangles(), 1)}
FORMULAS = ["a sin(k x) y", "x y", "sqrt(a - x^2 - y^2)", "1/(x - 1.5)", ""]
NO_FORMULAS = ["a sin(x", "1/(x - y - 0.1)", "sec(x)"]
GOOD = {
    "formula": FORMULAS,
    "parameters": [{"a": 4}, {"k": np.float32(2)}],
    "mesh": [ps.meshes.triangle(), ps.Triangulation([(0, 0), (2, 0), (0, 1)], values=[1, 2, 4])],
    "spline": [
        ps.Spline.basis(ps.meshes.triangle(), 0, element=e) for e in ("quadratic", "quintic6")
    ],
    "selected": [(), (0,), np.array([1, 0]), (3,)],
    "level": [0, np.int64(2), 99],
    "colour_range": [np.array([0.2, 0.7])],
}
BAD = {
    "formula": [*NO_FORMULAS, 3],
    "parameters": [{"q": 1}, {"a": np.nan}],
    "mesh": ["hexagon"],
    "selected": [(99,), (0, 1, 2)],
    "vertical_scale": [np.nan, 0],
    "colour_range": [(0.8, 0.1)],
}
TYPED = {"f(x, y) =": (FORMULAS, NO_FORMULAS)}
HELD = {"_spec", "_rows", "_points"}


def twin(kind, settings):
    return kind(**{name: value for name, value in settings.items() if name != "mesh"})


def slide(explorer, rng):
    open_tab(explorer, rng.choice(["Formula", "Edit data"]))
    sliders = part(explorer, Sliders)
    sent = sliders.get_state()
    for value in (rng.uniform(5, 6), rng.uniform(5, 9))[: len(sent["_rows"])]:
        step = {"serial": rng.randrange(10**6), "subject": sent["_subject"], "values": {0: value}}
        sliders.set_state({"_input": step})


def drag_a_vertex(explorer, rng):
    open_tab(explorer, "Edit mesh")
    editor = part(explorer, EditingMap)
    sent = editor.get_state()
    x, y = np.frombuffer(sent["_points"])[:2]
    drag = {"action": "move", "item": [0], "gesture": rng.random(), "edition": sent["_edition"]}
    for step in (1, 2):
        editor.set_state({"_drag": drag | {"place": [x + step, y - step]}})


def open_the_formula(explorer, _rng):
    open_tab(explorer, "Formula")


GESTURES = [slide, drag_a_vertex, open_the_formula]
