"""One smooth function over the whole plane, blended from fits to overlapping parts of the points.

A spline's second derivatives magnify any disagreement among its data by one over a triangle's width
squared. Fits to noisy values disagree by much, so the data cannot each come from the nearest fit.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.polynomial import Polynomial

from ...numerics.ranges import chunks
from ...scheme.jets import column, exponents, jet_size
from .kernels import Kernel
from .polyharmonic import LocalFit

# The step from 0 to 1 whose first three derivatives vanish at both ends, and those derivatives.
_STEP = [Polynomial([0, 0, 0, 0, 35, -84, 70, -20]).deriv(order) for order in range(4)]
_POINTS_AT_ONCE = 256


@dataclass(frozen=True)
class Seam:
    """Two parts, each a `Seam` or a fit's number, and the band where one gives way to the other.

    The band runs from `start` to `start + width` on an axis.
    """

    axis: int
    start: float
    width: float
    parts: tuple[Seam | int, Seam | int]

    def joined(self, across: np.ndarray, below: np.ndarray, above: np.ndarray) -> np.ndarray:
        """The parts' values (N, 1) or jets (N, ·), mixed by Leibniz's rule `across` the band."""
        change, result = above - below, below.copy()
        for k, step in enumerate(_STEP[: below.shape[1]]):
            weight = step(across) / self.width**k
            for place, (i, j) in enumerate(exponents(3)[: below.shape[1]]):
                if times := comb((i, j)[self.axis], k):
                    lower = column(i, j - k) if self.axis else column(i - k, j)
                    result[:, place] += times * weight * change[:, lower]
        return result


@dataclass(frozen=True)
class Blend:
    """Fits of one column with one model, joined along seams. It serves wherever one fit does."""

    fits: list[LocalFit]
    root: Seam | int
    kernel: Kernel
    nugget: float

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self._mixed(points, 1, lambda fit, rows: fit(points[rows]))

    def jets(self, points: np.ndarray, blur: np.ndarray, order: int) -> np.ndarray:
        def read(fit: LocalFit, rows: np.ndarray) -> np.ndarray:
            derivatives = fit.jets(points[rows], blur[rows], order)[:, 1:, 0]
            return np.hstack([fit(points[rows]), derivatives])

        return self._mixed(points, jet_size(order), read)[..., None]

    def errors_at(self, points: np.ndarray) -> np.ndarray:
        return self._mixed(points, 1, lambda fit, rows: fit.errors_at(points[rows])[:, None])[:, 0]

    def _mixed(
        self, points: np.ndarray, size: int, read: Callable[[LocalFit, np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """Blend the values or jets (·, size) that `read` takes off a fit at rows of the points."""

        def visit(part: Seam | int, rows: np.ndarray) -> np.ndarray:
            found = np.zeros((len(rows), size))
            if isinstance(part, int):
                for some in chunks(len(rows), _POINTS_AT_ONCE):
                    found[some] = read(self.fits[part], rows[some])
            elif len(rows):
                across, above = (points[rows, part.axis] - part.start) / part.width, found.copy()
                found[across < 1] = visit(part.parts[0], rows[across < 1])
                above[across > 0] = visit(part.parts[1], rows[across > 0])
                found[across >= 1] = above[across >= 1]
                if (band := (across > 0) & (across < 1)).any():
                    found[band] = part.joined(across[band], found[band], above[band])
            return found

        return visit(self.root, np.arange(len(points)))


def divide(points: np.ndarray, most: int, band: float) -> tuple[list[np.ndarray], Seam | int]:
    """Halve the plane until no part has over `most` points. Gives their rows, and the first seam.

    Among evenly spread points, parts overlap by about `band` times the spacing.
    """
    parts: list[np.ndarray] = []

    def halved(rows: np.ndarray) -> Seam | int:
        if len(rows) <= most:
            parts.append(rows)
            return len(parts) - 1
        axis = int(np.ptp(points[rows], axis=0).argmax())
        along = points[rows, axis]
        width = np.ptp(along) * band / len(rows) ** 0.5
        start = (along.min() + along.max() - width) / 2
        halves = halved(rows[along < start + width]), halved(rows[along > start])
        return Seam(axis, start, width, halves)

    return parts, halved(np.arange(len(points)))
