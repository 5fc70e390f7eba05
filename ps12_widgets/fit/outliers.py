"""Finding gross outliers, and fitting without them, for any fit that does not meet every value.

Everything here works from residuals: each value less the fit's prediction of it. The fit or the
residuals should be cross-validated, since a flexible fit bends towards an outlier and so hides it.
A residual is judged beside those of its neighbours. A peak or a cliff that the fit cannot follow
makes all of them large, whereas an outlier stands alone.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.spatial import KDTree

from .. import notices
from ..geometry.plane import EPSILON
from .inputs import named

_Fit = TypeVar("_Fit")

_NEIGHBOURS = 12
# A gross residual is this many times a large ordinary one. The first number serves normal noise,
# where it comes to 8 standard deviations. The second serves skewed data, such as rain or catches.
_GROSS = 5, 10
# The usual limits, in standard deviations. Each keeps 95% of the efficiency under normal noise.
_HUBER, _TUKEY = 1.345, 4.685
_MEDIAN_OF_NORMAL_SIZES = 0.6745


class OutlierWarning(UserWarning):
    """Some values are far from what their neighbours suggest, and they distort the surface."""

    rows: np.ndarray


def gross_outliers(points: np.ndarray, values: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """Mark (N,) the values that are out of all proportion to the errors of the others."""
    is_gross = np.zeros(len(points), bool)
    if len(points) <= _NEIGHBOURS:
        return is_gross
    # A fit follows the mean, which most skewed values miss. Sizes from there would hide the skew.
    sizes = np.abs(residuals - np.median(residuals))
    usual, large = np.quantile(sizes, [0.5, 0.9]) + _rounding(values)
    factor = np.clip(2 * large / usual, *_GROSS)
    if not len(suspects := np.flatnonzero(sizes > factor * large)):
        return is_gross
    around = _neighbours(points, suspects)
    # An outlier drags the fit, and so shifts its neighbours' residuals alike.
    shift = np.median(residuals[around], axis=1, keepdims=True)
    scatter = np.quantile(np.abs(residuals[around] - shift), 0.75, axis=1)
    # Among precise values, a miss that is small beside their own variation does no harm.
    low, middle, high = np.quantile(values[around], [0.25, 0.5, 0.75], axis=1)
    excess = residuals[suspects] - shift[:, 0]
    is_large = np.abs(excess) > np.maximum(factor * scatter, high - low)
    # A good value that is predicted from an outlier beside it has a large residual too. So the
    # value itself must stand out the same way, by a share that leaves room for the surface's slope.
    stands_out = np.sign(excess) * (values[suspects] - middle) > np.abs(excess) / 4
    is_gross[suspects] = is_large & stands_out
    return is_gross


def warn_of_outliers(rows: np.ndarray) -> None:
    """Name the user's rows that hold gross outliers, if there are any."""
    if len(rows):
        which = "the value in {} is" if len(rows) == 1 else "the values in {} are"
        warning = OutlierWarning(
            f"{which.format(named(rows))} far from the values nearby. Outliers distort the "
            "surface: correct them, or pass robust=True to set them aside"
        )
        warning.rows = rows
        notices.warn(warning)


def fit_robustly(
    points: np.ndarray, values: np.ndarray, refit: Callable[[np.ndarray], tuple[_Fit, np.ndarray]]
) -> tuple[_Fit, np.ndarray]:
    """Fit again and again, trusting each value less the further the last fit was from it.

    `refit` takes weights (N,) from 0 to 1. It gives a fit and the residuals of all N values, also
    of those with weight 0. Returns the last fit, and a mask of the gross outliers that it left out.

    Tukey's weights ignore a far value altogether, so they need a start that is nearly right.
    Huber's weights give that.
    """
    weights = np.ones(len(points))
    fit, residuals = refit(weights)
    around = _neighbours(points, np.arange(len(points)))
    for weigh in (_huber, _huber, _tukey, _tukey):
        sizes = np.abs(residuals)
        usual = np.maximum(np.median(sizes[around], axis=1), np.median(sizes)) + _rounding(values)
        weights = weigh(_MEDIAN_OF_NORMAL_SIZES * sizes / usual)
        weights[gross_outliers(points, values, residuals)] = 0
        fit, residuals = refit(weights)
    return fit, gross_outliers(points, values, residuals) & (weights == 0)


def _huber(deviations: np.ndarray) -> np.ndarray:
    return _HUBER / np.maximum(deviations, _HUBER)


def _tukey(deviations: np.ndarray) -> np.ndarray:
    return (1 - np.minimum(deviations / _TUKEY, 1) ** 2) ** 2


def _rounding(values: np.ndarray) -> float:
    """The size below which a residual means nothing. A fit's equations lose half the digits."""
    size = np.median(np.abs(values))
    spread = np.median(np.abs(values - np.median(values)))
    return float(EPSILON**0.5 * spread + 16 * EPSILON * size + np.finfo(float).tiny ** 0.5)


def _neighbours(points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The other points nearest to each of some rows, whatever the units of the axes."""
    centred = points - np.median(points, axis=0)
    scaled = centred / np.abs(centred).mean(axis=0)
    ranks = np.arange(2, min(_NEIGHBOURS + 1, len(points)) + 1)
    return KDTree(scaled, balanced_tree=False).query(scaled[rows], ranks)[1]
