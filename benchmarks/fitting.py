"""Accuracy, time and memory of ``ps.interpolate``, against SciPy."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator, RBFInterpolator

import ps12_widgets as ps
from tests import scattered
from tests.scattered import Case, franke, terrain, uniform

from .harness import Row, median_times, peak_bytes

_error = "{:.3g}".format
_interpolate = partial(ps.interpolate, progress=False)


def _accuracy(name: str, case: Case, limit: float) -> Iterator[Row]:
    theirs = case.rms(case.clough_tocher)
    for method in ("auto", "smooth", "rough", "energy"):
        ours = case.rms(_interpolate(case.points, case.values, method=method))
        target = limit if method == "auto" else None
        yield Row(f"RMS error, {name}: {method}", "Clough-Tocher", ours, theirs, target, _error)


def _against_thin_plate(case: Case) -> Row:
    peer = RBFInterpolator(case.points, case.values)
    ours = case.rms(_interpolate(case.points, case.values))
    theirs = case.rms(lambda x, y: peer(np.column_stack([x, y])))
    return Row("RMS error, terrain: auto", "global thin-plate spline", ours, theirs, unit=_error)


def _tables() -> Iterator[Row]:
    for name, case in scattered.tables_and_transects().items():
        ours, theirs = (
            case.rms(_interpolate(case.points, case.values)),
            case.rms(case.clough_tocher),
        )
        yield Row(f"RMS error, {name}: auto", "Clough-Tocher", ours, theirs, 1.2, _error)


def _slanted_cliff() -> Row:
    case = Case.of(
        lambda x, y: np.tanh(80 * (x + 0.3 * y - 0.6)) + np.sin(3 * y),
        uniform(1500),
        uniform(3000, seed=1),
    )
    ours, theirs = case.rms(_interpolate(case.points, case.values)), case.rms(case.clough_tocher)
    return Row("RMS error, a slanted cliff: auto", "Clough-Tocher", ours, theirs, 0.3, _error)


def _speed(name: str, points: np.ndarray, values: np.ndarray, method: str = "auto") -> Row:
    ours = partial(_interpolate, points, values, method=method)
    theirs = partial(CloughTocher2DInterpolator, points, values)
    is_target = len(points) == 100_000 and method == "auto"
    our_time, their_time = median_times(ours, theirs, repeats=3 if is_target else 1, warm=False)
    work = f"interpolate {len(points):,} points, {name}: {method}"
    peak = peak_bytes(ours) if method == "auto" else None
    limit = 6 if is_target else None
    return Row(work, "building Clough-Tocher", our_time, their_time, limit, peak=peak)


def rows() -> Iterator[Row]:
    yield from _accuracy(
        "Franke's function at 1,000 Halton points", scattered.franke_halton(), 0.02
    )
    yield from _accuracy("terrain at 2,000 points", scattered.jacksboro(), 1.0)
    yield _against_thin_plate(scattered.jacksboro())
    if scattered.PUBLIC_POINTS.is_dir():
        yield from _accuracy("Franke's function at his 100 nodes", scattered.franke_nodes(), 0.4)
        yield from _accuracy("SIC97 rainfall", scattered.rainfall(), 0.93)
    yield from _tables()
    yield _slanted_cliff()

    for count in (10_000, 100_000, 300_000):
        points = uniform(count)
        yield _speed("Franke's function", points, franke(*points.T))
    points = uniform(100_000)
    yield _speed("terrain", points, terrain(*points.T))
    yield _speed("white noise", points, np.random.default_rng(1).normal(size=len(points)))
    yield _speed("terrain", points, terrain(*points.T), "energy")
    along, track = np.meshgrid(np.linspace(0.01, 0.99, 2000), np.linspace(0.02, 0.98, 50))
    points = np.column_stack(
        [along.ravel(), (track + 0.005 * np.sin(20 * along + 90 * track)).ravel()]
    )
    yield _speed("terrain on 50 ship tracks", points, terrain(*points.T))
    yield _speed("Franke's function on those tracks", points, franke(*points.T))
