"""Gram matrices of an element that is made from a description, against the default element's."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import ps12_widgets as ps

from .harness import Row, median_times, megabytes, peak_bytes


def rows() -> Iterator[Row]:
    corners = [(0, 0), (1, 0), (0, 1), (1, 1)]
    # With the square's corners, n random points make 2n + 2 triangles.
    for count in (499, 4999):
        mesh = ps.Triangulation(np.vstack([corners, np.random.default_rng(0).random((count, 2))]))
        ours, default = (
            partial(ps.Space(mesh, element=name).gram, "xx") for name in ("quintic42", "quintic")
        )
        work, peer = f"gram with quintic42 on {len(mesh.triangles):,} triangles", "default element"
        our_time, their_time = median_times(ours, default, repeats=5)
        yield Row(work, peer, our_time, their_time, limit=2)
        yield Row(f"{work}: memory", peer, peak_bytes(ours), peak_bytes(default), 2, megabytes)
