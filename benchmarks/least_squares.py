"""Time, memory and error of ``ps.least_squares``, against SciPy's ``SmoothBivariateSpline``.

SciPy is told the size of the noise, as it cannot estimate it: ``s`` is the sum of squares that the
noise is likely to stay under. Ours is told nothing.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from io import StringIO

import numpy as np
from scipy.interpolate import SmoothBivariateSpline

import ps12_widgets as ps
from tests.scattered import Surface, grid, terrain, uniform

from .harness import Row, megabytes, peak_bytes

_error = "{:.3g}".format
_QUERIES = (0.005 + 0.99 * grid(200, 200)).T
_NOISE = 0.1


def _wave(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.sin(5 * x) * np.cos(4 * y)


def _ours(points: np.ndarray, values: np.ndarray) -> Surface:
    with redirect_stderr(StringIO()):  # the progress bar
        return ps.least_squares(points, values)


def _theirs(points: np.ndarray, values: np.ndarray) -> Surface:
    count = len(values)
    with warnings.catch_warnings(action="ignore"):
        total = _NOISE**2 * (count + (2 * count) ** 0.5)
        return SmoothBivariateSpline(*points.T, values, kx=5, ky=5, s=total).ev


def _sample(function: Surface, count: int) -> tuple[np.ndarray, np.ndarray]:
    points = uniform(count)
    return points, function(*points.T) + np.random.default_rng(1).normal(0, _NOISE, count)


def _measured(fit: Callable[..., Surface], function: Surface, count: int) -> tuple[float, float]:
    """The seconds that the fit takes, and its RMS distance from the function."""
    data, start = _sample(function, count), time.perf_counter()
    surface = fit(*data)
    taken = time.perf_counter() - start
    return taken, float(np.sqrt(np.mean((surface(*_QUERIES) - function(*_QUERIES)) ** 2)))


def rows() -> Iterator[Row]:
    peer = "SmoothBivariateSpline"
    _ours(*_sample(_wave, 100))  # builds the element's tables
    for count in (20_000, 1_000_000):
        work = f"sin 5x cos 4y with noise {_NOISE} at {count:,} points"
        times, errors = zip(
            *(_measured(fit, _wave, count) for fit in (_ours, _theirs)), strict=True
        )
        yield Row(f"least squares, {work}", peer, *times)
        yield Row(f"RMS error, {work}", peer, *errors, unit=_error)
        if count == 20_000:
            yield Row(f"RMS error, {work}", "the target", errors[0], 0.01, 1, _error)
    yield Row(f"least squares, {work}", "the target", times[0], 30, 1)
    data = _sample(_wave, count)
    ours, theirs = peak_bytes(lambda: _ours(*data)), peak_bytes(lambda: _theirs(*data))
    yield Row(f"memory, {work}", peer, ours, theirs, unit=megabytes)
    yield Row(f"memory, {work}", "the target", ours, 2e9, 1, megabytes)
    work = f"least squares, terrain at {count:,} points, which takes the finest grid"
    yield Row(work, "the target", _measured(_ours, terrain, count)[0], 30, 1)
