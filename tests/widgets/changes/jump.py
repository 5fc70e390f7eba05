import numpy as np

import ps12_widgets as ps

START = {"level": 2}
FAN = ps.Triangulation([(0, 0), (2, 0.2), (0.3, 1), (1.7, 1.6), (3, 1)])
GOOD = {
    "spline": [
        ps.Spline.from_function(FAN, "exp(x) sin(y)", element=element)
        for element in ("quintic", "quadratic", "clough-tocher")
    ],
    "edge": [*FAN.edges[FAN.interior_edges], (2, 1)],
    "position": [0, np.float32(0.25), 1],
    "zoom": [np.True_, False],
}
BAD = {
    "spline": [ps.Spline.basis(ps.meshes.triangle(), 0), "x y"],
    "edge": [(0, 1), (1,), (0.5, 2)],
    "position": [np.nan, 1.5],
}
