"""Scattered data with known answers, for the tests and the benchmarks of fitting."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib import cbook
from numpy.polynomial import polynomial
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
