"""Refinement, evaluation and start-up, against matplotlib and SciPy."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import numpy as np
from matplotlib import tri
from scipy.interpolate import CloughTocher2DInterpolator

import ps12_widgets as ps

from .harness import Row, Work, median_times, megabytes, peak_bytes

FORMULA = "sin(3x) cos(2y)"
ALLOWANCE = 64e6  # bytes of working memory, beyond twice the result


def _spline(points: np.ndarray) -> tuple[ps.Spline, CloughTocher2DInterpolator]:
    spline = ps.Spline.from_function(ps.Triangulation(points), FORMULA)
    return spline, CloughTocher2DInterpolator(points, spline.vertex_data[:, 0])


def _race(
    work: str, ours: Work, peer: str, theirs: Work, limit: float | None, repeats: int = 7
) -> Row:
    ours_time, theirs_time = median_times(ours, theirs, repeats=repeats)
    return Row(work, peer, ours_time, theirs_time, limit, peak=peak_bytes(ours))


def _refinement(count: int, targets: bool) -> Iterator[Row]:
    spline, clough_tocher = _spline(np.random.default_rng(0).random((count, 2)))
    mesh, values = spline.mesh, spline.vertex_data[:, 0].copy()
    places = spline.refine(5).points

    # Each run starts from a new spline, so that only the tables are warm.
    def surface() -> object:
        refined = spline.with_data().refine(5)
        return refined.points, refined.values, refined.gradients

    def refine_field() -> object:
        triangulation = tri.Triangulation(mesh.points[:, 0], mesh.points[:, 1], mesh.triangles)
        return tri.UniformTriRefiner(triangulation).refine_field(values, subdiv=5)

    work = f"{count:,} points to level 5"
    if targets:
        name, peer = f"{work}: points, values, gradients", "matplotlib refine_field"
        yield _race(name, surface, peer, refine_field, 1 / 100, 11)
        with mock.patch.dict(os.environ, OMP_NUM_THREADS="1"):
            alone = _race(f"{name}, on one thread", surface, peer, refine_field, None, 11)
        yield alone
    yield _race(
        f"{work}: points, values, gradients",
        surface,
        "Clough-Tocher, values",
        lambda: clough_tocher(places),
        1 / 8 if targets else None,
    )
    yield _race(
        f"{work}: all ten derivatives",
        lambda: spline.with_data().refine(5).jets,
        "filling the array",
        lambda: np.full((*places.shape[:2], 10), 1.0),
        4 if targets else None,
    )


def _evaluation(
    name: str, points: np.ndarray, queries: dict[str, np.ndarray], limit: float | None
) -> Iterator[Row]:
    spline, clough_tocher = _spline(points)
    for kind, (x, y) in queries.items():
        ours, theirs = partial(spline, x, y), partial(clough_tocher, x, y)
        yield _race(
            f"s(x, y), {name}: {kind}", ours, "Clough-Tocher", theirs, limit, 7 if limit else 3
        )


def _single_points(count: int) -> Iterator[Row]:
    """A thousand calls, as an optimizer or an ODE solver makes them."""
    random = np.random.default_rng(0)
    spline, clough_tocher = _spline(random.random((count, 2)))
    points = random.random((1000, 2))
    pairs = points.tolist()
    for name, ours, theirs in (
        (
            "s(x, y)",
            lambda: [spline(*p) for p in pairs],
            lambda: [clough_tocher(*p) for p in pairs],
        ),
        ("s(point)", lambda: [*map(spline, points)], lambda: [*map(clough_tocher, points)]),
        (
            "s.gradient(x, y)",
            lambda: [spline.gradient(*p) for p in pairs],
            lambda: [clough_tocher(*p) for p in pairs],
        ),
    ):
        work = f"{name}, {count:,} points: 1,000 calls at one point each"
        ours_time, theirs_time = median_times(ours, theirs)
        yield Row(work, "Clough-Tocher, values", ours_time, theirs_time, 3)


def _grid(side: int) -> np.ndarray:
    return np.array(np.meshgrid(np.linspace(0, 1, side), np.linspace(0, 1, side)))


def _graded(random: np.random.Generator, count: int) -> np.ndarray:
    """Points whose distance from the origin is spread evenly over five powers of ten."""
    spiral = 10 ** random.uniform(-5, 0, count) * np.exp(2j * np.pi * random.random(count))
    return np.array([spiral.real, spiral.imag])


def _saving(triangles: int) -> Row:
    spline, _ = _spline(np.random.default_rng(0).random((triangles // 2, 2)))
    with TemporaryDirectory() as folder:
        path = Path(folder, "spline.ps12")
        save, load = median_times(partial(spline.save, path), partial(ps.load, path))
    return Row(f"save, {triangles:,} triangles", "load", save, load, 2)


def _start_up() -> Row:
    def process(code: str) -> Work:
        return partial(subprocess.run, [sys.executable, "-c", code], check=True)

    hexagon = "import ps12_widgets as p; p.Spline.basis(p.meshes.hexagon(), 0).refine(5).jets"
    ours, theirs = median_times(process(hexagon), process("import scipy.interpolate"), repeats=11)
    return Row("new process: import, hexagon, level 5", "import scipy.interpolate", ours, theirs, 1)


def _memory(name: str, spline: ps.Spline, level: int) -> Iterator[Row]:
    for array in ("values", "jets"):
        fresh = spline.with_data().refine(level)
        peak = peak_bytes(partial(getattr, fresh, array))
        allowed = 2 * getattr(fresh, array).nbytes + ALLOWANCE
        yield Row(
            f"peak memory, {name}: {array}", "twice the result + 64 MB", peak, allowed, 1, megabytes
        )


def rows() -> Iterator[Row]:
    random = np.random.default_rng(0)
    yield from _refinement(1000, targets=True)
    points = np.random.default_rng(0).random((1000, 2))
    yield from _evaluation("1,000 points", points, {"1000 × 1000 grid": _grid(1000)}, 0.4)
    usual = {"a million random points": random.random((2, 10**6))}
    yield from _evaluation("1,000 points", points, usual, 1)
    points = random.random((10_000, 2))
    yield from _evaluation("10,000 points", points, {"1000 × 1000 grid": _grid(1000)}, 0.4)
    yield _saving(5000)
    yield _saving(50_000)
    yield from _single_points(1000)
    yield from _single_points(100_000)
    yield _start_up()
    yield from _memory("a million triangles, level 2", ps.Spline.basis(ps.meshes.square(708), 0), 2)
    yield from _memory("one triangle, level 11", ps.Spline.basis(ps.meshes.triangle(), 0), 11)
    yield from _refinement(10_000, targets=False)
    larger = {"3163 × 3163 grid": _grid(3163), "a million random points": random.random((2, 10**6))}
    yield from _evaluation("10,000 points", random.random((10_000, 2)), larger, None)
    graded = {"a million points graded alike": _graded(random, 10**6)}
    yield from _evaluation(
        "10,000 points graded 100,000 : 1", _graded(random, 10_000).T, graded, None
    )
