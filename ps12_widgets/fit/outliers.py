"""Finding gross outliers, and fitting without them, for any fit that does not meet every value.

Everything here works from residuals: each value less the fit's prediction of it. The fit or the
residuals should be cross-validated, since a flexible fit bends towards an outlier and so hides it.
A residual is judged beside those of its neighbours. A peak or a cliff that the fit cannot follow
makes them grow step by step, whereas an outlier stands apart.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, TypeVar

import numpy as np
from scipy.spatial import KDTree

from .. import notices
from ..geometry.plane import EPSILON
from .scattered import named


class _HasResiduals(Protocol):
    @property
    def residuals(self) -> np.ndarray:
        """Every value less the fit's prediction of it, also those that the fit did not keep."""


_Fit = TypeVar("_Fit", bound=_HasResiduals)

_NEIGHBOURS = 12
# A gross residual is so many times a large ordinary one. Under normal noise, that is 9 standard
# deviations for a warning, and 5 for a user who has asked to set outliers aside.
_FOR_WARNING, _FOR_ROBUST = 7, 4
# A residual is doubtful past this many times the median one, which is 2 standard deviations.
_DOUBTFUL = 3
# The fits without the doubtful values, and the most that follow without the gross ones alone.
_STRICT_ROUNDS, _MOST_ROUNDS = 3, 5


class OutlierWarning(UserWarning):
    """Some values are far from what their neighbours suggest, and they distort the surface."""

    rows: np.ndarray


def gross_outliers(
    points: np.ndarray, values: np.ndarray, residuals: np.ndarray, limit: float = _FOR_WARNING
) -> np.ndarray:
    """Mark (N,) the values that are out of all proportion to the errors of the others.

    A suspect is cleared by the large residuals of neighbours that are not gross, and may then clear
    others. That takes several such neighbours, as many outliers would lead up to each other by
    chance. One is enough where suspects crowd more than chance allows, as they do on a peak.
    """
    # A fit follows the mean, which most skewed values miss. Sizes from there would hide the skew.
    residuals = residuals - np.median(residuals)
    sizes, is_gross = np.abs(residuals), _are_large(residuals, limit, _rounding(values))
    if not 0 < len(rows := np.flatnonzero(is_gross)) < len(points) - _NEIGHBOURS:
        return np.zeros(len(points), bool)
    by_chance = _NEIGHBOURS * is_gross.mean()
    crowds = is_gross[_neighbours(points, rows, np.ones(len(points), bool))[0]].sum(axis=1)
    is_crowded = np.zeros(len(points), bool)
    is_crowded[rows] = crowds > by_chance + 3 * by_chance**0.5
    while len(rows := np.flatnonzero(is_gross)):
        around, remoteness = _neighbours(points, rows, ~is_gross)
        several, largest = np.quantile(sizes[around], [0.75, 1], axis=1)
        usual = np.where(is_crowded[rows], 2 * largest, several)
        is_gross[rows] = sizes[rows] > limit * remoteness * usual
        if is_gross[rows].all():
            # Among precise values, a miss that is small beside their own variation does no harm.
            low, middle, high = np.quantile(values[around], [0.25, 0.5, 0.75], axis=1)
            is_gross[rows] = sizes[rows] > limit * remoteness * (high - low) / _FOR_WARNING
            # A good value that is predicted from an outlier beside it has a large residual too. So
            # the value must stand out the same way, by a share that leaves room for a slope.
            is_gross[rows] &= np.sign(residuals[rows]) * (values[rows] - middle) > sizes[rows] / 4
            break
    return is_gross


def _are_large(residuals: np.ndarray, limit: float, rounding: float) -> np.ndarray:
    """Mark the residuals, whose median is 0, that are `limit` times a large ordinary one.

    The median size gives a start, as it stands nearly half of outliers. Skewed data, such as rain
    or catches, then raise the mark on one side.
    """
    sizes = np.abs(residuals)
    is_large = sizes > limit * (np.median(sizes) + rounding)
    while True:
        below, above = np.quantile(residuals[~is_large], [0.1, 0.9])
        usual = np.maximum(np.where(residuals > 0, above, -below), (above - below) / 2)
        if not (is_cleared := is_large & (sizes <= limit * (usual + rounding))).any():
            return is_large
        is_large &= ~is_cleared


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
    points: np.ndarray, values: np.ndarray, refit: Callable[[np.ndarray], _Fit]
) -> tuple[_Fit, np.ndarray]:
    """The fit to all but the gross outliers, and a mask (N,) of exactly those that it left out.

    `refit` takes a mask of the values to keep.

    Many outliers hide each other. So the first fits do without every doubtful value, starting from
    the neighbours' medians, and the later ones take back all that they do not find gross.
    """
    everyone = np.ones(len(points), bool)
    around, remoteness = _neighbours(points, np.arange(len(points)), everyone, 2 * _NEIGHBOURS)
    residuals, is_out = values - np.median(values[around], axis=1), ~everyone
    for done in range(_STRICT_ROUNDS + _MOST_ROUNDS):
        before, is_out = is_out, gross_outliers(points, values, residuals, _FOR_ROBUST)
        if done < _STRICT_ROUNDS and len(points) > 2 * _NEIGHBOURS:
            sizes = np.abs(residuals - np.median(residuals))
            is_out |= sizes > _DOUBTFUL * remoteness * (np.median(sizes) + _rounding(values))
        if not done or (is_out != before).any():
            residuals = (fit := refit(~is_out)).residuals
        elif done >= _STRICT_ROUNDS:
            break
    return fit, is_out


def _rounding(values: np.ndarray) -> float:
    """The size below which a residual means nothing. A fit's equations lose half the digits."""
    size = np.median(np.abs(values))
    spread = np.median(np.abs(values - np.median(values)))
    return float(EPSILON**0.5 * spread + 16 * EPSILON * size + np.finfo(float).tiny ** 0.5)


def _neighbours(
    points: np.ndarray, rows: np.ndarray, is_source: np.ndarray, count: int = _NEIGHBOURS
) -> tuple[np.ndarray, np.ndarray]:
    """The other sources nearest to each of some rows, whatever the units of the axes.

    The second result is 1, or for a remote row how many times their extent it is away from them.
    """
    centred, sources = points - np.median(points, axis=0), np.flatnonzero(is_source)
    scaled = centred / np.abs(centred).mean(axis=0)
    ranks = np.arange(1, min(count + 1, len(sources))) + int(is_source[rows].all())
    distances, found = KDTree(scaled[sources], balanced_tree=False).query(scaled[rows], ranks)
    low, high = np.quantile(scaled[sources[found]], [0.25, 0.75], axis=1)
    extents = 2 * (high - low).max(axis=1)
    return sources[found], np.maximum(1, distances[:, 0] / np.where(extents, extents, np.inf))
