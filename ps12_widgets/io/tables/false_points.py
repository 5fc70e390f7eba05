"""Rows that look like points and are none: totals, and codes that stand for "no data"."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from numbers import Real

import numpy as np

from .cells import CONVINCING_ROWS
from .names import is_only_a_statistic, statistic
from .table import DataTable

Codes = float | Iterable[float]

_STATISTICS: dict[str | None, Callable[..., np.ndarray]] = {
    "sum": np.sum,
    "mean": np.mean,
    "median": np.median,
    "min": np.min,
    "max": np.max,
}

# Runs of nines, the well logs' -999.25, and the ends of the 16-bit and 32-bit integers.
_NINES = [
    float(f"{'9' * n}.{end}") for n in range(2, 10) for end in ("0", "9", "99", "999", "9999")
]
_USUAL_CODES = [*_NINES, *np.negative(_NINES), -999.25, -8888, -7777, -32768, -32767, 32767, 65535]
_USUAL_CODES += [-(2**31), 1 - 2**31, 2**31 - 1]
# Surfer, netCDF, GDAL and climate models mark gaps with various numbers from this size up.
_HUGE = 1e20


def find_summaries(
    table: DataTable, data: np.ndarray, columns: Collection[int]
) -> tuple[list[int], list[int]]:
    """Return the rows that sum up others, and those that are labelled so but may be points.

    A label alone is enough where it is nothing but "Total" or the like, at an end of the table.
    Elsewhere the row's numbers must bear it out, as a place may be called "Mean Creek".
    """
    labels = table.summary_labels
    usable = ~np.isnan(data).any(axis=1)
    usable[list(labels)] = False
    plain = np.flatnonzero(usable)
    if not len(plain):
        return [], []
    alike: dict[str, list[int]] = {}
    for row, (_, label) in labels.items():
        alike.setdefault(re.sub(r"\d", "", label), []).append(row)
    marks = np.array([-1, *labels])

    def adds_up(row: int) -> bool:
        above = plain[: np.searchsorted(plain, row)]
        previous = marks[np.searchsorted(marks, above[-1]) - 1] if len(above) else -1
        kind = statistic(labels[row][1])
        return any(
            _is_statistic(data[row], data[g], kind) for g in (above[above > previous], plain)
        )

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
    if len(plain) >= CONVINCING_ROWS and not table.matrix_shape:
        last, others = data[plain[-1]], plain[:-1]
        if _is_statistic(last, data[others], "sum") and _gap(data[others, 0], last[0]) > 0:
            summaries.append(int(plain[-1]))
    return sorted(summaries), doubtful


def _is_statistic(row: np.ndarray, others: np.ndarray, kind: str | None) -> bool:
    """Whether a row is a statistic of the others, to as many decimals as it has."""
    known = ~np.isnan(row)
    if kind not in _STATISTICS or len(others) < 2 or not known.any():
        return False
    expected = _STATISTICS[kind](others, axis=0)[known]
    decimals = [min(0, int(Decimal(str(n)).normalize().as_tuple().exponent)) for n in row[known]]
    rounding = 0.5 * 10.0 ** np.array(decimals) + 1e-9 * np.abs(expected)
    return bool((np.abs(row[known] - expected) <= rounding).all() and np.isfinite(expected).all())


def read_codes(nodata: Codes) -> list[float]:
    """Return the ``nodata`` of `read_points` as a list."""
    is_list = isinstance(nodata, Iterable) and not isinstance(nodata, str | bytes)
    codes: list[object] = list(nodata) if is_list else [nodata]  # type: ignore[arg-type]
    numbers = [float(c) for c in codes if isinstance(c, Real) and not isinstance(c, bool)]
    if len(numbers) < len(codes):
        raise ValueError(
            f"nodata must be a number such as -9999, or a list of them, not {nodata!r}"
        )
    return numbers


def holds_code(column: np.ndarray, code: float, is_place: bool) -> np.ndarray:
    """Mark where a column holds a code. In x or y it counts only where it looks like one."""
    if is_place and code not in suspected_codes(column[~np.isnan(column)], is_place):
        return np.zeros(len(column), bool)
    # A huge code is often a 32-bit float, which programs print to various lengths.
    return np.isclose(column, code, rtol=1e-5 if abs(code) >= _HUGE else 0, atol=0)


def suspected_codes(column: np.ndarray, is_place: bool) -> list[float]:
    """Return the usual codes for "no data" that a column holds, unlike its other numbers."""
    low, high = column.min(initial=np.inf), column.max(initial=-np.inf)
    is_usual = (column <= -_HUGE) | (column >= _HUGE)
    for code in _USUAL_CODES:
        if low <= code <= high:
            is_usual |= column == code
    if not is_usual.any() or is_usual.all():
        return []
    others = column[~is_usual]

    def stands_out(code: float, count: int) -> bool:
        if abs(code) >= _HUGE:
            return bool(np.abs(others).max() < 1e-6 * _HUGE)
        if is_place or code > -999:  # Such numbers are often real.
            return _gap(others, code) > np.ptp(others)
        # Among depths, a code gives itself away by being far more common than any other number.
        return _gap(others, code) > 0 or count > 3 * np.unique_counts(others).counts.max()

    codes, counts = np.unique_counts(column[is_usual])
    return [float(c) for c, n in zip(codes[:20], counts, strict=False) if stands_out(c, n)]


def _gap(numbers: np.ndarray, number: float) -> float:
    """Return how far a number lies outside the range of others; it is negative inside."""
    return float(max(numbers.min() - number, number - numbers.max()))
