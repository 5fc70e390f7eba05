"""Time, memory and error of ``ps.least_squares``, against SciPy's ``SmoothBivariateSpline``.

SciPy is told the size of the noise, as it cannot estimate it: ``s`` is the sum of squares that the
noise is likely to stay under. Ours is told nothing. At a million points the size of its workspace
overflows, so there the peer is ``LSQBivariateSpline``, with knots that suit the function. Times are
processor times, and memory is what NumPy reserves.
"""

from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from dataclasses import replace
from functools import partial
from io import StringIO
from time import process_time

import numpy as np
from scipy.interpolate import LSQBivariateSpline, SmoothBivariateSpline

import ps12_widgets as ps
from tests.scattered import Surface, grid, terrain, uniform

from .harness import Row, median_times, megabytes, peak_bytes

_error = "{:.3g}".format
_QUERIES = (0.005 + 0.99 * grid(200, 200)).T
_NOISE = 0.1


def _wave(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.sin(5 * x) * np.cos(4 * y)


def _ours(points: np.ndarray, values: np.ndarray) -> Surface:
    with redirect_stderr(StringIO()):  # the progress bar
        return ps.least_squares(points, values)


def _smooth(points: np.ndarray, values: np.ndarray) -> Surface:
    total = _NOISE**2 * (len(values) + (2 * len(values)) ** 0.5)
    return SmoothBivariateSpline(*points.T, values, kx=5, ky=5, s=total).ev


def _on_knots(points: np.ndarray, values: np.ndarray) -> Surface:
    knots = np.linspace(0, 1, 5)[1:-1]
    return LSQBivariateSpline(*points.T, values, knots, knots, kx=5, ky=5).ev


def _sample(function: Surface, count: int) -> tuple[np.ndarray, np.ndarray]:
    points = uniform(count)
    return points, function(*points.T) + np.random.default_rng(1).normal(0, _NOISE, count)


def _measured(fit: Callable[..., Surface], function: Surface, count: int) -> tuple[float, float]:
    """The processor seconds that the fit takes, and its RMS distance from the function."""
    data, start = _sample(function, count), process_time()
    surface = fit(*data)
    taken = process_time() - start
    return taken, float(np.sqrt(np.mean((surface(*_QUERIES) - function(*_QUERIES)) ** 2)))


def _beside(peer: str, theirs: Callable[..., Surface], count: int) -> tuple[Row, Row, Row]:
    """Time, error and memory."""
    work, data = f"sin 5x cos 4y with noise {_NOISE} at {count:,} points", _sample(_wave, count)
    (time, error), (their_time, their_error) = (_measured(f, _wave, count) for f in (_ours, theirs))
    peak, their_peak = (peak_bytes(partial(fit, *data)) for fit in (_ours, theirs))
    return (
        Row(f"least squares, {work}", peer, time, their_time),
        Row(f"RMS error, {work}", peer, error, their_error, unit=_error),
        Row(f"memory, {work}", peer, peak, their_peak, unit=megabytes),
    )


def _against(target: float, row: Row) -> Row:
    return replace(row, peer="the target", theirs=target, limit=1)


def _wide_domain(count: int) -> Row:
    points, values = _sample(_wave, count)
    wide, own = (
        partial(ps.least_squares, points, values, bounds=(-1, 1), domain=domain)
        for domain in ((-29.5, 30.5, -29.5, 30.5), None)
    )
    with redirect_stderr(StringIO()):
        on_wide, on_own = median_times(wide, own, repeats=3)
    work = f"bounded least squares of {count:,} points, on a domain 60 times as wide"
    return Row(work, "on their own box", on_wide, on_own, 3)


def _smoothed_trend(count: int) -> Row:
    points, values = _sample(lambda x, y: x + 0.15 * np.sin(12 * x), count)
    ours = partial(ps.interpolate, points, values, smoothing="auto", increasing="x")
    theirs = partial(ps.least_squares, points, values, increasing="x")
    with redirect_stderr(StringIO()):
        our_time, their_time = median_times(ours, theirs, repeats=1)
    work = f"interpolate {count:,} points, smoothed and increasing"
    return Row(work, "least squares, increasing", our_time, their_time, 10)


def rows() -> Iterator[Row]:
    _ours(*_sample(_wave, 100))  # builds the element's tables
    for count in (200, 2000):
        yield from (_wide_domain(count), _smoothed_trend(count))
    few = _beside("SmoothBivariateSpline", _smooth, 20_000)
    yield from (*few, _against(0.01, few[1]))
    yield from _beside("SmoothBivariateSpline", _smooth, 100_000)
    many = _beside("LSQBivariateSpline", _on_knots, 1_000_000)
    yield from (*many, _against(30, many[0]), _against(2e9, many[2]))
    work = "least squares, terrain at 1,000,000 points, which takes the finest grid"
    yield Row(work, "the target", _measured(_ours, terrain, 1_000_000)[0], 30, 1)
