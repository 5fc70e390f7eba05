"""Look-up tables: a matrix of values with x in its first row and y in its first column."""

from __future__ import annotations

import re

import numpy as np

from . import names
from .cells import (
    SAMPLE_ROWS,
    FileRow,
    check_emptiness,
    filled_width,
    is_missing,
    is_mostly_far,
    is_number,
    is_rising,
    padded,
    rough_number,
)
from .table import ColumnCells, DataTable, Doubts

# The row of x is looked for among this many rows at the top.
_TITLE_ROWS = 30


@np.errstate(over="ignore", invalid="ignore")
def read_matrix(
    rows: list[FileRow], delimiter: str | None, decimal: str | None
) -> DataTable | None:
    """Return the entries as a table of x, y and z, or None if the rows are no such matrix."""
    rows = [row for row in rows if not row.is_comment]
    width = max((filled_width(row.cells) for row in rows[-3:]), default=0)
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        cells = row.cells[: filled_width(row.cells)]
        is_wide = len(cells) >= width
        has_total = len(cells) > 1 and names.is_only_a_statistic(cells[-1])
        cells = cells[: len(cells) - has_total]
        start = next((i for i, cell in enumerate(cells) if is_number(cell)), len(cells))
        corner, xs = cells[:start], cells[start:]
        if delimiter == " ":  # The corner may have been split into words, or left out.
            corner = [" ".join(corner)]
        if sum(map(bool, corner)) <= 1 <= len(corner) and len(xs) > 1 and all(map(is_number, xs)):
            table = _entries(corner, xs, rows[index + 1 :], has_total, delimiter, decimal)
            if table:
                return table
        if len(xs) > 2 or (is_wide and (xs or (delimiter != " " and all(corner)))):
            break  # This row holds data or the names of columns, and is no title.
    return None


def _entries(
    corner: list[str],
    xs: list[str],
    body: list[FileRow],
    has_total: bool,
    delimiter: str | None,
    decimal: str | None,
) -> DataTable | None:
    start, end = len(corner), len(corner) + len(xs)
    label = "" if is_missing(corner[-1]) else corner[-1]
    x_name, y_name = _axis_names(label)
    is_marked = y_name != label  # The corner is divided between the two axes.
    if not _in_order(xs):
        return None
    if names.role(y_name) == "id" or names.may_be_identifier(y_name):
        return None

    check_emptiness(len(body) * end, end, sum(len(row.cells) for row in body))
    entries, totals = [], ["the last column"] * has_total
    for row in body:
        cells = row.cells[: filled_width(row.cells)]
        if not any(map(is_number, cells)):
            continue  # A note, or the name of an axis.
        if len(cells) < start or len(cells) > end + has_total:
            return None
        if any(map(is_number, cells[: start - 1])):
            return None
        if names.is_only_a_statistic(cells[start - 1]):
            totals.append(f"the row {cells[start - 1]!r}")
        elif delimiter == " " and len(cells) < end:
            return None
        else:
            entries.append(FileRow(row.line, padded(cells, end)[start - 1 :]))
    ys = [row.cells[0] for row in entries]
    known = list(filter(is_number, ys))  # The others are reported when they are converted.
    if len(set(known)) < max(2, len(known), len(ys) / 2):
        return None
    if not is_marked and not _is_an_axis(xs, entries, corner[-1]):
        return None

    columns = [
        ColumnCells(xs * len(ys)),
        ColumnCells([y for y in ys for _ in xs]),
        ColumnCells([cell for row in entries for cell in row.cells[1:]]),
    ]
    doubts = Doubts(
        [f"left out {' and '.join(totals)} as a summary of the matrix"] if totals else []
    )
    if not label and xs in (list("01"), list("012"), list("0123")) and all(map(str.isdigit, ys)):
        doubts.assumptions.append(
            "took the table as a matrix with x in its first row and y in its first column. If "
            "those only number the columns and rows, as pandas does, give the columns names"
        )
    lines = np.repeat([row.line for row in entries], len(xs))
    shape = len(ys), len(xs)
    return DataTable([x_name, y_name, ""], columns, lines, delimiter, decimal, doubts, None, shape)


def _in_order(cells: list[str]) -> bool:
    return is_rising(cells) or is_rising(cells[::-1])


def _axis_names(corner: str) -> tuple[str, str]:
    """Return the names for the first row and the first column from a corner like "load / rpm"."""
    parts = re.split(r"\s*\\\s*|\s+/\s+", corner)
    if len(parts) == 1 and names.find_axes(corner.split("/")):
        parts = corner.split("/")
    return (parts[1], parts[0]) if len(parts) == 2 else ("", corner)


def _is_an_axis(xs: list[str], entries: list[FileRow], corner: str) -> bool:
    """Whether the first row is an axis, and not a row of data that lacks its first number.

    An axis is evenly spaced, or follows an empty corner above a column that is in order too, or is
    mostly far from the numbers below it.
    """
    axis = np.array([rough_number(cell) for cell in xs])
    if np.array_equal(axis, np.arange(len(xs))) and len(xs) < 5 and entries[0].cells[0] == "0":
        return False  # These are the numbers that pandas gives to columns and rows without names.
    is_even = np.allclose(np.diff(axis), axis[1] - axis[0], rtol=1e-3, atol=0)
    if len(xs) > 2 and (is_even or (not corner and _in_order([row.cells[0] for row in entries]))):
        return True
    if len(xs) == 2 and (len(entries) < 3 or (corner and is_missing(corner))):
        return False
    below = [row.cells[1:] for row in entries[:SAMPLE_ROWS]]
    # Two numbers are little evidence, so they must be much farther.
    return is_mostly_far([xs, *below], 1 if len(xs) > 2 else 10)
