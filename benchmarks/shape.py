"""What ``bounds=(0, None)`` costs ``ps.interpolate``, against the free fit.

The values are made-up rain. The time goes to the triangles in which the free fit dips, so it
depends on how the zeros lie: in dry regions, or scattered among unrelated values.
"""

from collections.abc import Iterator
from time import perf_counter

import numpy as np

import ps12_widgets as ps
from ps12_widgets.notices import collecting
from tests.scattered import uniform

from .harness import Row


def _dry_regions(points: np.ndarray, noise: float) -> np.ndarray:
    x, y = points.T
    wet = np.sin(17 * x) * np.cos(13 * y) + np.sin(7 * x + 9 * y)
    wet += np.random.default_rng(1).normal(0, noise, len(x))
    return np.maximum(wet - np.quantile(wet, 0.1), 0)


def _scattered_zeros(points: np.ndarray) -> np.ndarray:
    random = np.random.default_rng(1)
    return random.gamma(2, 1, len(points)) * (random.random(len(points)) > 0.1)


_KINDS = {
    "smooth, a tenth dry": lambda points: _dry_regions(points, 0),
    "noisy, a tenth dry": lambda points: _dry_regions(points, 0.1),
    "random, a tenth zeros": _scattered_zeros,
}


def _seconds(points: np.ndarray, values: np.ndarray, bounds: tuple[float, None] | None) -> float:
    start = perf_counter()
    with collecting():
        surface = ps.interpolate(points, values, bounds=bounds, progress=False)
    taken = perf_counter() - start
    assert not bounds or surface.control_points()[..., 2].min() >= -1e-10 * np.ptp(values)
    return taken


def rows() -> Iterator[Row]:
    _seconds(uniform(50), _scattered_zeros(uniform(50)), (0, None))  # This builds the tables.
    for count in (800, 100_000):
        points = uniform(count)
        for kind, rain in _KINDS.items():
            values, work = rain(points), f"at least 0 at {count:,} points: {kind}"
            bounded = _seconds(points, values, (0, None))
            if count == 800:
                yield Row(work, "the time allowed", bounded, 5, 1)
            else:
                yield Row(work, "the free fit", bounded, _seconds(points, values, None), 3)
