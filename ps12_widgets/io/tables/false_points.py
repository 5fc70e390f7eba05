"""Rows that look like points and are none: totals, and codes that stand for "no data"."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from .cells import CONVINCING_ROWS
from .names import is_only_a_statistic, statistic, stem
from .table import DataTable

Codes = float | Iterable[float]
Columns = Sequence[np.ndarray]

_STATISTICS: dict[str | None, Callable[..., Any]] = {
    "sum": np.sum,
    "mean": np.mean,
    "median": np.median,
    "min": np.min,
    "max": np.max,
    "deviation": partial(np.std, ddof=1),
}
# So many rows at the end of a table are looked at for a sum or a mean that has no known label.
_LAST_ROWS = 5
# Their numbers must agree so closely that a real point does so with at most this probability.
_BY_CHANCE = 1e-3

# Runs of nines, the well logs' -999.25, and the ends of the 16-bit and 32-bit integers.
_NINES = [
    float(f"{'9' * n}.{end}") for n in range(2, 10) for end in ("0", "9", "99", "999", "9999")
]
_ENDS = [-(2**15), 1 - 2**15, 2**15 - 1, 2**16 - 1, -(2**31), 1 - 2**31, 2**31 - 1]
_USUAL_CODES = [*_NINES, *np.negative(_NINES), -999.25, -8888, -7777, *_ENDS]
# Surfer, netCDF, GDAL and climate models mark gaps with various numbers from this size up.
_HUGE = 1e20
# From here down, a well-known code is seldom a measurement.
_UNLIKELY = -999


def find_summaries(
    table: DataTable, data: Columns, columns: Collection[int], usable: np.ndarray
) -> tuple[list[int], list[int]]:
    """Return the rows that sum up others, and those that are labelled so but may be points.

    A label alone is enough where it is nothing but "Total" or the like, at an end of the table.
    Elsewhere the row's numbers must bear it out, as a place may be called "Mean Creek". At the
    end of the table, the numbers alone are enough, so the label may be in any language.
    `usable` marks the rows that have all their numbers.
    """
    labels = table.summary_labels
    is_unlabelled = np.ones_like(usable)
    is_unlabelled[list(labels)] = False
    plain = np.flatnonzero(usable & is_unlabelled)
    if not len(plain):
        return [], []
    # As in a spreadsheet, a column's statistic takes all its numbers, also from rows with gaps.
    points = [marked(numbers, is_unlabelled & ~np.isnan(numbers)) for numbers in data]
    alike: dict[str, list[int]] = {}
    for row, (_, label) in labels.items():
        alike.setdefault(stem(label), []).append(row)
    marks = np.array([-1, *labels])

    def adds_up(row: int) -> bool:
        above = plain[: np.searchsorted(plain, row)]
        previous = marks[np.searchsorted(marks, above[-1]) - 1] if len(above) else -1
        kind = statistic(labels[row][1])
        groups = [numbers[above[above > previous]] for numbers in data], points
        return any(_is_statistic(_row(data, row), group, kind) for group in groups)

    summaries: list[int] = []
    doubtful: list[int] = []
    for rows in alike.values():
        column, label = labels[rows[0]]
        if column in columns or all(map(adds_up, rows)):
            summaries += rows
        elif len(rows) == 1 and is_only_a_statistic(label) and column < min(columns):
            (doubtful if plain[0] < rows[0] < plain[-1] else summaries).extend(rows)
        elif len(rows) == 1 and rows[0] > plain[-1] and statistic(label) not in ("min", "max"):
            doubtful += rows
    if not table.matrix_shape and len(plain) >= CONVINCING_ROWS:
        summaries += plain[_closing_summaries(points)].tolist()
    return sorted(summaries), doubtful


def marked(numbers: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Return the marked numbers, without a copy if that is all of them."""
    return numbers if marks.all() else numbers[marks]


def _closing_summaries(data: Columns) -> list[int]:
    """Return the last rows that sum up the others, going by their numbers alone.

    They start with a sum or a mean, and rows with other statistics may follow. The last row is -1.
    """
    for first in range(-min(_LAST_ROWS, min(map(len, data)) + 1 - CONVINCING_ROWS), 0):
        row, above = _row(data, first), [numbers[:first] for numbers in data]
        is_sum = _is_statistic(row, above, "sum") and not above[0].min() <= row[0] <= above[0].max()
        if is_sum or (_is_statistic(row, above, "mean") and _is_no_coincidence(row, above)):
            rest = [(k, kind) for k in range(first, 0) for kind in _STATISTICS]
            return list({k for k, kind in rest if _is_statistic(_row(data, k), above, kind)})
    return []


def _is_no_coincidence(mean: list[float], others: Columns) -> bool:
    """Whether a mean is too precise to be a point, and is not the centre of a symmetric pattern."""
    spread, centre = np.transpose([(n.std(), (n.min() + n.max()) / 2) for n in others])
    chance = np.fmin(1, [2 * _rounding(number) for number in mean] / spread).prod()
    return chance < _BY_CHANCE and not all(map(_agrees, mean, centre))


def _row(data: Columns, index: int) -> list[float]:
    return [float(numbers[index]) for numbers in data]


def _is_statistic(row: list[float], others: Columns, kind: str | None) -> bool:
    """Whether the numbers that a row has are a statistic of the others."""
    known = [pair for pair in zip(row, others, strict=True) if not np.isnan(pair[0])]
    is_possible = kind in _STATISTICS and len(known) > 0 and min(map(len, others)) > 1
    return is_possible and all(_agrees(n, _STATISTICS[kind](numbers)) for n, numbers in known)


def _agrees(number: float, expected: float) -> bool:
    """Whether a number is as expected, to as many decimals as it has."""
    return abs(number - expected) <= _rounding(number) + 1e-9 * abs(number)


def _rounding(number: float) -> float:
    """Return how far a number may have been rounded, going by its decimals."""
    return 0.5 * 10.0 ** min(0, int(Decimal(str(number)).normalize().as_tuple().exponent))


def read_codes(nodata: Codes) -> list[float]:
    """Return the ``nodata`` of `read_points` as a list."""
    codes = np.ravel(list(nodata) if isinstance(nodata, Iterable) else nodata)
    if codes.dtype.kind not in "iuf" or isinstance(nodata, bytes):
        raise ValueError(
            f"nodata must be a number such as -9999, or a list of them, not {nodata!r}"
        )
    return codes.astype(float).tolist()


def holds_codes(column: np.ndarray, codes: list[float]) -> np.ndarray:
    """Mark where a column holds one of some codes."""
    # A huge code is often a 32-bit float, which programs print to various lengths.
    found = [np.isclose(column, c, rtol=1e-5 if abs(c) >= _HUGE else 0, atol=0) for c in codes]
    return np.any(found, axis=0)


def usual_codes(column: np.ndarray, is_place: bool) -> list[float]:
    """Return the well-known codes for "no data" that stand apart from a column's other numbers."""
    low, high = column.min(), column.max()
    if low > _UNLIKELY and high < _HUGE and {low, high}.isdisjoint(_USUAL_CODES):
        return []
    is_usual = np.isin(column, [code for code in _USUAL_CODES if low <= code <= high])
    is_usual |= (column <= -_HUGE) | (column >= _HUGE)
    if is_usual.all():
        return []
    others = column[~is_usual]
    low, high = others.min(), others.max()

    def stands_apart(code: float, count: int) -> bool:
        gap = max(low - code, code - high)
        if abs(code) >= _HUGE:
            return max(-low, high) < 1e-6 * _HUGE
        # A code that could well be a measurement must be far from all others, not just the next.
        if is_place or (_UNLIKELY < code < 1000 and (code > 0 or low < 0)):
            return gap > high - low and (code <= _UNLIKELY or len(set(others)) >= CONVINCING_ROWS)
        numbers, counts = np.unique_counts(others)
        nearest = numbers[:CONVINCING_ROWS] if code < low else numbers[-CONVINCING_ROWS:]
        # Among depths, a code gives itself away by being far more common than any other number.
        return gap > np.ptp(nearest) or (code < 0 and count > 3 * counts.max())

    codes, counts = np.unique_counts(column[is_usual])
    return [float(c) for c, n in zip(codes[:20], counts, strict=False) if stands_apart(c, n)]
