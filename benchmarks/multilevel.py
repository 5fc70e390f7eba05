"""Levels of detail: how few numbers they keep, what they cost, and the explorer's sliders."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np

import ps12_widgets as ps

from .harness import Row, median_times, megabytes, peak_bytes

MESH = ps.Triangulation([(0, 0), (1, 0), (1, 1), (0, 1), (0.45, 0.55)])
PEAK = "exp(-2000((x - 0.37)^2 + (y - 0.41)^2)) + y sin(3x)"
RING = "tanh(30(x^2 + y^2 - 0.4))"
FRAME = 0.016


def _peak(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.exp(-2000 * ((x - 0.37) ** 2 + (y - 0.41) ** 2)) + y * np.sin(3 * x)


def _ring(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.tanh(30 * (x**2 + y**2 - 0.4))


def _error(surface: ps.Multilevel | ps.Spline, function: Callable[..., np.ndarray]) -> float:
    """At random points: all over the square, and as many again round the peak."""
    random = np.random.default_rng(0)
    x, y = np.hstack(
        [random.random((2, 200_000)), random.normal((0.37, 0.41), 0.02, (200_000, 2)).T]
    )
    return float(np.abs(surface(x, y) - function(x, y)).max())


def _sizes() -> Iterator[Row]:
    for name, formula, function, most in (
        ("peak", PEAK, _peak, 2900),
        ("ring", RING, _ring, 14_500),
    ):
        surface = ps.Multilevel.from_function(MESH, formula, 1e-4)
        work, error = f"Multilevel, the {name} to 1e-4", _error(surface, function)
        yield Row(f"{work}: numbers", "the most allowed", surface.size, most, 1, "{:,}".format)
        yield Row(f"{work}: error", "the tolerance", error, 1e-4, 1, "{:.2g}".format)


def _construction() -> Iterator[Row]:
    level = 7
    while _error(ps.Spline.from_function(fine := MESH.refine(level), PEAK), _peak) > 1e-8:
        level += 1
    ours = partial(ps.Multilevel.from_function, MESH, PEAK, 1e-8)
    theirs = partial(ps.Spline.from_function, fine, PEAK)
    work, peer = "Multilevel, the peak to 1e-8", f"Spline.from_function on mesh.refine({level})"
    yield Row(f"{work}: error", "the tolerance", _error(ours(), _peak), 1e-8, 1, "{:.2g}".format)
    numerically = partial(ps.Multilevel.from_function, MESH, _peak, 1e-8)
    adaptive, uniform, called = median_times(ours, theirs, numerically, repeats=3)
    yield Row(f"{work}: time", peer, adaptive, uniform, 1 / 5)
    yield Row(f"{work}: memory", peer, peak_bytes(ours), peak_bytes(theirs), 1 / 20, megabytes)
    yield Row(f"{work}, as a Python function", "as a formula", called, adaptive)


def _evaluation(formula: str, tolerance: float) -> Row:
    surface = ps.Multilevel.from_function(MESH, formula, tolerance)
    leaves = len(surface._tree.leaves)
    spline = ps.Spline.from_function(ps.meshes.square(math.ceil((leaves / 2) ** 0.5)), formula)
    x, y = np.random.default_rng(0).random((2, 10**6))
    ours, theirs = median_times(partial(surface, x, y), partial(spline, x, y))
    work = f"Multilevel on {leaves:,} triangles: a million random points"
    return Row(work, "a Spline on as many", ours, theirs, 1.5)


def _sliders(function: str | None) -> Iterator[Row]:
    """Messages are serialised as for a browser but go nowhere. No step has been taken before."""
    explorer = ps.MultilevelExplorer(function)
    explorer._repr_mimebundle_()
    scene, places = explorer._scene, range(explorer._slider.max + 1)
    gestures = {
        "the tolerance": [partial(explorer._slider.set_state, {"value": n}) for n in places],
        "a vertex": [
            partial(scene.set_state, {"_dragged": {"handle": 4, "height": n / 10, "held": True}})
            for n in range(10)
        ],
        "the level": [partial(setattr, explorer, "level", n) for n in range(explorer.max_level)],
    }
    for name, steps in gestures.items():
        times, drawn = [], []
        for step in steps:
            start = time.perf_counter()
            step()
            times.append(time.perf_counter() - start)
            drawn.append(sum(len(p.surface.heights) * 4**p.surface.level for p in scene.panels))
        if explorer.error:
            raise RuntimeError(explorer.error)
        work = f"kernel, MultilevelExplorer, {function or 'peak'}: a step of {name}"
        yield Row(
            f"{work}, {median(drawn):,.0f} triangles", "one frame at 60 Hz", median(times), FRAME, 1
        )
    explorer.close()


def rows() -> Iterator[Row]:
    yield from _sizes()
    yield from _construction()
    yield _evaluation(PEAK, 1e-4)
    yield _evaluation(RING, 1e-8)
    for function in (None, RING, "terrain"):
        yield from _sliders(function)
