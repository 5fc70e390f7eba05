import numpy as np

import ps12_widgets as ps

SPLINE = ps.Spline.from_function(ps.meshes.two_triangles(), "sin(3x) cos(2y)")
START = {"spline": SPLINE}
GOOD = {
    "point": [3, 10, np.int64(30), 100],
    "triangle": [0, 1],
    "edge": [(7, 1), np.array([6, 7])],
    "order": [1, 4],
    "position": [0, 9],
}
BAD = {"triangle": [2], "edge": [(1, 2)], "derivative": ["x"], "level": [5], "order": [5]}


def twin(kind, settings):
    return kind(SPLINE, **settings)
