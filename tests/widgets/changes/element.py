import numpy as np
from screen import part

from ps12_widgets.view.scene.scene import Scene

START = {"element": "quadratic", "mode": "control", "level": 1}
GOOD = {
    "element": ["quintic", "quadratic", "argyris"],
    "mode": ["control", "simplex"],
    "dof": [0, np.int64(11), 38],
    "control_heights": [(), np.arange(12), np.ones(39)],
}
BAD = {
    "element": ["blend:0.5", "cubic"],
    "dof": [99],
    "triangle": [1],
    "control_heights": [[1, 2], [np.nan] * 12],
}


def drag_a_control_point(explorer, rng):
    handle, height = rng.randrange(12), rng.uniform(-1, 2)
    for step in ({}, {"height": 0.5, "held": True}, {"height": height}):
        part(explorer, Scene).set_state({"_dragged": {"handle": handle, **step}})


GESTURES = [drag_a_control_point]
