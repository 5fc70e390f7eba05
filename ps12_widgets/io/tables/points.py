"""Scattered points and their values from a table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...notices import warn
from ..files import Source, decode, naming, read_bytes, shorten
from . import false_points
from .bulk import read_in_bulk
from .cells import FileRow, UncalculatedFormula, ZeroFormula
from .columns import Column, ColumnChoice, ColumnChoiceError, choose_columns, listing
from .delimited import find_delimiter, split_rows
from .false_points import Codes
from .layout import find_table, listed_lines
from .matrix import read_matrix
from .table import DataTable
from .workbook import is_workbook, read_sheet

_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it"


class AssumptionWarning(UserWarning):
    """The table could have meant something else. The message says how it was taken."""


class NoDataWarning(UserWarning):
    """Rows were dropped for a well-known code for "no data". `finding` says so without advice."""

    @property
    def finding(self) -> str:
        return self.args[0]

    def __str__(self) -> str:
        return f"{self.finding}. Pass nodata=[] to keep such rows"


def read_points(
    path: Source,
    x: Column | None = None,
    y: Column | None = None,
    z: Column | None = None,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    nodata: Codes | None = None,
) -> tuple[NDArray[np.float64], NDArray[np.float64] | None]:
    """Read measured points and their values from a text file or an Excel workbook.

    The table has one row for each point. It may also be a matrix of values, with x along its first
    row and y down its first column.

    You need not tidy the file first. Titles, comments and empty rows are skipped. Totals and means,
    and rows with a missing x, y or z, are dropped with a warning. You are also warned of any guess
    that could be wrong.

    Parameters
    ----------
    path : path, bytes or open file
        A CSV, TSV, space-separated or .xlsx file, or its content.
    x, y, z : str or int, optional
        The columns with each point's position (x and y) and its value (z). Give a name, in any
        letter case, or a number counted from 0. You can leave a column out if the table makes it
        clear, as the names "Lon" and "Lat" do.
    sheet : str or int, optional
        The name or number of a workbook's sheet. It is needed only if several sheets hold numbers.
    encoding : str, optional
        The text encoding, such as ``"cp1251"``. Give it if the columns' names come out garbled.
    delimiter : str, optional
        The character between cells, or ``" "`` for any white space. By default it is
        worked out from the file.
    decimal : {".", ","}, optional
        Whether one and a half is written 1.5 or 1,5. By default this is worked out for each column.
    nodata : float or list of float, optional
        Numbers that stand for a missing value, such as 0 or -1. Rows with such a z are dropped.
        So are rows with a well-known code, such as -9999, that stands apart from the other
        numbers, unless you pass ``[]``.

    Returns
    -------
    points : (N, 2) array
        The x and y of each point.
    values : (N,) array or None
        The z of each point, or None if the file has only positions, and perhaps labels for them.

    Raises
    ------
    ValueError
        If the table is damaged or unclear. The message names the line or lists the columns.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> from pathlib import Path
    >>> _ = Path("wells.csv").write_text("Lat;Lon;Depth\\n50,6;7,2;104\\n50,1;7,8;191\\n")
    >>> points, depths = ps.read_points("wells.csv")
    >>> points.tolist(), depths.tolist()
    ([[7.2, 50.6], [7.8, 50.1]], [104.0, 191.0])
    """
    with naming(path):
        table = read_table(
            path, sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal
        )
        return table_points(table, choose_columns(table, x, y, z), nodata)[:2]


def read_table(
    source: Source,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> DataTable:
    """Read delimited text or a workbook, told apart by content. See `read_points`."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    content = read_bytes(source)
    if is_workbook(content):
        name, rows = read_sheet(content, sheet)
        return replace(_table_in(rows, None, decimal), sheet=name)
    if sheet is not None:
        raise ValueError("a sheet was given, but the file is not an xlsx workbook")
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f"delimiter must be one character such as ';', not {delimiter!r}")
    text = decode(content, encoding)
    del content  # Its memory serves for the numbers.
    delimiter = delimiter or find_delimiter(text)
    long_table = read_in_bulk(text, delimiter, decimal)
    return long_table or _table_in(split_rows(text.split("\n"), delimiter), delimiter, decimal)


def _table_in(rows: list[FileRow], delimiter: str | None, decimal: str | None) -> DataTable:
    return read_matrix(rows, delimiter, decimal) or find_table(rows, delimiter, decimal)


@np.errstate(all="ignore")  # A code for "no data" may be the largest float.
def table_points(
    table: DataTable, choice: ColumnChoice, nodata: Codes | None = None
) -> tuple[np.ndarray, np.ndarray | None, np.ndarray]:
    """Return the chosen points, their values and their lines, and give `read_points`' warnings."""
    codes = None if nodata is None else false_points.read_codes(nodata)
    if choice.missing:
        raise ColumnChoiceError(
            f"say which column is {' and which is '.join(choice.missing)}, by name or number. "
            f"{listing(table.names)}{_hint(table)}"
        )
    if choice.columns["x"] == choice.columns["y"]:
        raise ColumnChoiceError(f"x and y are the same column. {listing(table.names)}")
    axes = "xyz" if choice.has_values else "xy"
    columns = [choice.columns[axis] for axis in axes]
    data = [table.numbers(column) for column in columns]
    for column in columns:
        _check_formulas(table, column)
    _tell_assumptions(table, choice)

    is_missing = np.any([np.isnan(numbers) for numbers in data], axis=0)
    is_kept = np.ones_like(is_missing)
    is_kept[_find_totals(table, data, columns, ~is_missing)] = False

    def drop(is_marked: np.ndarray, cause: str) -> str:
        """Drop the marked rows that are left, and return the sentence that says so, if any."""
        rows = np.flatnonzero(is_marked & is_kept)
        is_kept[rows] = False
        count = f"{len(rows)} of {len(is_kept)} {'entries' if table.matrix_shape else 'rows'}"
        lines = listed_lines(table.lines[rows], table.line_word)
        return f"dropped {count} with {cause} ({lines})" if len(rows) else ""

    if codes and choice.has_values:
        is_missing |= false_points.holds_codes(data[2], codes)
    missing = drop(is_missing, "a missing value")
    if not is_kept.any():
        raise ValueError(f"no row has a number for each of {', '.join(axes)}")
    if missing:
        warn(missing)
    for axis, numbers in zip(axes, data, strict=True) if codes != [] else ():
        if usual := false_points.usual_codes(
            false_points.marked(numbers, is_kept), is_place=axis != "z"
        ):
            shown = " or ".join(f"{code:.12g}" for code in usual)
            cause = f'{axis} = {shown}, which usually means "no data"'
            warn(NoDataWarning(drop(np.isin(numbers, usual), cause)))
    x, y, *z, lines = (false_points.marked(numbers, is_kept) for numbers in (*data, table.lines))
    return np.column_stack([x, y]), z[0] if z else None, lines


def _hint(table: DataTable) -> str:
    if table.doubts.north_first:
        return " A line above them puts north first, but does not give one name to each column."
    if len(table.names) > 3 and not any(table.names):
        return " If this is a matrix with x above it and y beside it, leave its corner empty."
    return ""


def _check_formulas(table: DataTable, column: int) -> None:
    rows = table.rows_of_kind(column, UncalculatedFormula)
    rows = [row for row in rows if row not in table.summary_labels]
    problem = f"the formulas in {table.title(column)} have no stored results"
    if 2 * len(rows) > len(table.lines):
        raise ValueError(f"{problem}. {_RECALCULATE}")
    if rows:
        warn(f"{problem} in {listed_lines(table.lines[rows], 'row')}. {_RECALCULATE}")
    if set(table.rows_of_kind(column, ZeroFormula)) - set(table.summary_labels):
        warn(
            f"the formulas in {table.title(column)} store only zeros, so they may never have "
            f"been calculated. {_RECALCULATE}"
        )


def _tell_assumptions(table: DataTable, choice: ColumnChoice) -> None:
    for assumption in (*table.doubts.assumptions, *choice.assumptions):
        warn(AssumptionWarning(assumption))
    # A mark before x is that of a comment, but one before a name or a number may be part of it.
    if table.doubts.commented_lines and 0 not in choice.columns.values():
        lines = listed_lines(table.doubts.commented_lines, table.line_word)
        advice = "To read such a row, remove the #, %, / or ! at its start"
        warn(AssumptionWarning(f"skipped {lines} as commented out. {advice}"))


def _find_totals(
    table: DataTable, data: list[np.ndarray], columns: list[int], is_whole: np.ndarray
) -> list[int]:
    """Return the rows that sum up others, and warn of them."""
    totals, doubtful = false_points.find_summaries(table, data, columns, is_whole)
    labels = table.summary_labels
    # A total with no x or y of its own is simply a row with a missing value.
    totals = [
        row
        for row in totals
        if not np.isnan([data[0][row], data[1][row]]).all()
        or (row in labels and labels[row][0] in columns)
    ]

    def described(rows: list[int]) -> str:
        names = dict.fromkeys(shorten(labels[row][1]) for row in rows[:5] if row in labels)
        lines = listed_lines(table.lines[rows], table.line_word)
        return f"{lines} ({', '.join(names) or 'the total or mean of the rows above'})"

    if totals:
        warn(f"dropped {described(totals)} as a summary of other rows")
    if doubtful:
        warn(AssumptionWarning(f"kept {described(doubtful)}, as it does not sum up other rows"))
    return totals
