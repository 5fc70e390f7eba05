"""Scattered data with known answers, for the tests and the benchmarks of fitting."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib import cbook
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy.interpolate import CloughTocher2DInterpolator
from scipy.ndimage import map_coordinates
from scipy.stats import qmc

PUBLIC_POINTS = Path(__file__).resolve().parents[2] / "shared" / "data" / "points"
Surface = Callable[[np.ndarray, np.ndarray], np.ndarray]

_POWERS = np.add.outer(range(6), range(6))
_QUINTIC = np.random.default_rng(5).normal(size=(6, 6)) * (_POWERS <= 5)
JET = [(total - j, j) for total in range(4) for j in range(total + 1)]


def quintic(x: np.ndarray, y: np.ndarray, i: int = 0, j: int = 0) -> np.ndarray:
    """A full quintic, differentiated i times by x and j times by y."""
    return polynomial.polyval2d(
        x, y, polynomial.polyder(polynomial.polyder(_QUINTIC, i), j, axis=1)
    )


def quintic_jets(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.stack([quintic(x, y, i, j) for i, j in JET], axis=-1)


def franke(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    u, v = 9 * x, 9 * y
    hills = 3 * np.exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4)
    hills += 3 * np.exp(-((u + 1) ** 2) / 49 - (v + 1) / 10)
    hills += 2 * np.exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4)
    return hills / 4 - np.exp(-((u - 4) ** 2) - (v - 7) ** 2) / 5


@cache
def _elevation() -> np.ndarray:
    with np.load(str(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as sample:
        return sample["elevation"].astype(float)


def terrain(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The terrain that matplotlib ships, over the unit square."""
    rows, columns = np.subtract(_elevation().shape, 1)
    return map_coordinates(_elevation(), [y * rows, x * columns], order=1, mode="nearest")


def grid(columns: int, rows: int) -> np.ndarray:
    x, y = np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows))
    return np.column_stack([x.ravel(), y.ravel()])


def uniform(count: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).random((count, 2))


@dataclass(frozen=True)
class Case:
    """Values at points, and the truth at other points."""

    points: np.ndarray
    values: np.ndarray
    queries: np.ndarray
    truth: np.ndarray

    @staticmethod
    def of(function: Surface, points: np.ndarray, queries: np.ndarray) -> "Case":
        return Case(points, function(*points.T), queries, function(*queries.T))

    def clough_tocher(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        u, v = self.points.mean(axis=0)
        return CloughTocher2DInterpolator(self.points - (u, v), self.values)(x - u, y - v)

    def errors(self, surface: Surface) -> np.ndarray:
        """The errors inside the hull."""
        inside = ~np.isnan(self.clough_tocher(*self.queries.T))
        return np.abs(surface(*self.queries.T) - self.truth)[inside]

    def rms(self, surface: Surface) -> float:
        return float(np.sqrt(np.mean(self.errors(surface) ** 2)))


def public_table(name: str) -> np.ndarray:
    return np.loadtxt(PUBLIC_POINTS / name, delimiter=",", skiprows=1)


def franke_nodes() -> Case:
    return Case.of(franke, public_table("franke_ds1_100.csv"), grid(33, 33))


def franke_halton() -> Case:
    return Case.of(franke, qmc.Halton(2, scramble=False).random(1000), grid(33, 33))


def jacksboro(seed: int = 0) -> Case:
    """2,000 of the terrain's cells, predicting 20,000 others."""
    cells = np.random.default_rng(seed).permutation(_elevation().size)[:22_000]
    points = np.column_stack(np.divmod(cells, _elevation().shape[1])[::-1]).astype(float)
    heights = _elevation().ravel()[cells]
    return Case(points[:2000], heights[:2000], points[2000:], heights[2000:])


def rainfall() -> Case:
    seen, rest = public_table("sic97_obs.csv"), public_table("sic97_full.csv")
    rest = rest[~np.isin(rest[:, 2], seen[:, 2])]
    return Case(seen[:, :2], seen[:, 3], rest[:, :2], rest[:, 3])


def table(xs: ArrayLike, ys: ArrayLike) -> np.ndarray:
    """The points of a table with these steps along its axes."""
    return np.column_stack([axis.ravel() for axis in np.meshgrid(xs, ys)]).astype(float)


def rounded(function: Surface, points: np.ndarray, decimals: int) -> Case:
    """Values as a table would print them, with queries all over its box."""
    queries = points.min(axis=0) + uniform(2000, seed=99) * np.ptp(points, axis=0)
    return Case(points, function(*points.T).round(decimals), queries, function(*queries.T))


def swell(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.sin(2.5 * x + 0.4) * np.cos(2 * y) + x * y


def tables_and_transects() -> dict[str, Case]:
    """Data on which distance at face value misleads, or the points lie on a few lines."""
    line, steps = np.linspace, [1, 2, 5, 10, 20, 50, 100]
    wiggly = grid(5, 70)
    wiggly[:, 0] += 0.02 * np.sin(9 * wiggly[:, 1] + 20 * wiggly[:, 0])
    return {
        "ocean section": rounded(
            lambda x, depth: 4 + 18 * np.exp(-depth / (150 + x / 4e3)),
            table(line(0, 4e5, 7), line(0, 1000, 41)),
            2,
        ),
        "motor map": rounded(
            lambda n, t: 100 / (1 + (0.5 * t * t + 2 * n + 1500) / (n * t)),
            table(line(500, 8000, 12), line(10, 250, 9)),
            1,
        ),
        "1-2-5 steps": rounded(lambda c, t: c / (c + 3 + t / 20), table(steps, line(10, 60, 6)), 3),
        "1-2-5 steps on both axes": rounded(
            lambda a, b: np.log(a) + np.log(a + b), table(steps, np.multiply(steps, 10)), 3
        ),
        "3 transects far apart": rounded(lambda x, y: swell(x / 8, y), grid(3, 60) * [8, 1], 2),
        "5 transects far apart": rounded(lambda x, y: swell(x / 4, y), grid(5, 60) * [4, 1], 2),
        "4 transects": rounded(swell, grid(4, 110), 2),
        "5 winding transects": rounded(swell, wiggly, 2),
    }
