"""The exact computations of the paper, against the time that a reader will wait."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import ps12_widgets as ps
from ps12_widgets.theory.derive import derive_rules
from ps12_widgets.theory.dimension import nodal_family, spline_dimension
from ps12_widgets.theory.spaces.space import MAX_DEGREE

from .harness import Row, Work, median_times


def rows() -> Iterator[Row]:
    for split in (12, 6):
        for degree in (5, 2):
            (taken,) = median_times(partial(derive_rules, split, degree), repeats=3)
            yield Row(f"derive_rules({split}, {degree})", "time allowed", taken, 10, limit=1)
    largest: dict[str, Work] = {
        "nodal_family(3): the closing remark": partial(nodal_family, 3),
        "the highest degree accepted": partial(spline_dimension, 12, MAX_DEGREE, MAX_DEGREE),
        "the last family member accepted": partial(nodal_family, (MAX_DEGREE + 1) // 3),
    }
    for name, work in largest.items():
        (taken,) = median_times(work, repeats=3, warm=False)
        yield Row(name, "time allowed", taken, 60, limit=1)
    # With the square's corners, 99 random points make exactly 200 triangles.
    scattered = np.vstack(
        [[(0, 0), (1, 0), (0, 1), (1, 1)], np.random.default_rng(0).random((99, 2))]
    )
    for name, mesh in {
        "regular": ps.meshes.square(10),
        "random": ps.Triangulation(scattered),
    }.items():
        (taken,) = median_times(partial(spline_dimension, mesh, 5, 1))
        label = f"the dimension of C¹ quintics on {len(mesh.triangles)} {name} triangles"
        yield Row(label, "time allowed", taken, 0.2, limit=1)
