import numpy as np

import ps12_widgets as ps

SURFACES = [
    ps.Multilevel.from_function(ps.meshes.hexagon(), "sin(4 x y)", 1e-3),
    ps.Multilevel.from_function(ps.meshes.triangle(), "exp(-9x) y", 1e-2, element="quadratic"),
]
START = {"function": SURFACES[0]}
GOOD = {
    "function": SURFACES,
    "tolerance": [0.03, np.float32(0.5), 7],
    "level": [0, np.int64(1), 99],
    "lifts": [{}, {0: 1}, {np.int64(1): -0.5, 2: 3}, {6: 1}],
    "selected": [0, 2, 5],
}
BAD = {
    "function": ["sin(x", "1/(x - 0.3)", "", 3],
    "tolerance": [0, -1, np.nan, np.inf, "small"],
    "lifts": [{99: 1}, {-1: 1}, {0: np.nan}, {"top": 1}],
    "selected": [99, -1],
}
TYPED = {"f(x, y) =": (["x y"], ["sec(x)", "sqrt(x - 0.5)"])}
# Each of these takes a second.
AVOIDED = ["Peak", "Front", "Terrain"]


def drag_a_vertex(explorer, rng):
    scene = next(
        part for part in explorer.children[-2].children[0].children if hasattr(part, "eye")
    )
    handle = rng.randrange(8)
    for step in ({}, {"height": rng.random(), "held": True}, {"height": rng.random()}):
        scene.set_state({"_dragged": {"handle": handle, **step}})


GESTURES = [drag_a_vertex]
