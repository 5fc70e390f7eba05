"""Scattered points and their values from a table."""

import warnings

import numpy as np

from ..files import Source, naming
from . import columns
from .columns import Column, ColumnChoiceError
from .table import Table, read_table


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
) -> tuple[np.ndarray, np.ndarray | None]:
    """Read points and values from CSV, TSV, space-separated text or an xlsx workbook.

    Titles, comments and empty rows are skipped. Rows with a missing x, y or z are dropped,
    with a warning that counts them.

    Parameters
    ----------
    path : path, bytes or open file
        The file, or its content.
    x, y, z : str or int, optional
        A column's name, in any letter case, or its number counted from 0. A column left out
        is guessed only where the names or the number of columns leave no choice.
    sheet : str or int, optional
        The sheet of a workbook, needed when several hold numbers.
    encoding, delimiter, decimal : str, optional
        The text encoding, the character between cells (``" "`` for any white space) and the
        decimal mark. Each is found from the file by default.

    Returns
    -------
    points : (N, 2) array
    values : (N,) array, or None if the file has only the two columns x and y

    Raises
    ------
    ValueError
        If the file is malformed or ambiguous. The message names the line or lists the columns.
    """
    with naming(path):
        table = read_table(
            path, sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal
        )
        return table_points(table, x, y, z)


def table_points(
    table: Table, x: Column | None = None, y: Column | None = None, z: Column | None = None
) -> tuple[np.ndarray, np.ndarray | None]:
    """Return the points and values of a table that has been read, as `read_points` does."""
    chosen = choose_columns(table, x, y, z)
    axes = "xy" if len(table.names) == 2 and z is None else "xyz"
    if missing := [axis for axis in axes if axis not in chosen]:
        raise ColumnChoiceError(
            f"say which column is {' and which is '.join(missing)}, by name or number. "
            + columns.listing(table.names)
        )
    if chosen["x"] == chosen["y"]:
        raise ColumnChoiceError(f"x and y are the same column. {columns.listing(table.names)}")
    data = np.column_stack([table.numbers(chosen[axis]) for axis in axes])
    complete = ~np.isnan(data).any(axis=1)
    if not complete.any():
        raise ValueError(f"no row has a number for each of {', '.join(axes)}")
    if not complete.all():
        lines = table.lines[~complete]
        shown = ", ".join(map(str, lines[:5])) + (", …" if len(lines) > 5 else "")
        warnings.warn(
            f"dropped {len(lines)} of {len(data)} rows with a missing value "
            f"(line{'s' * (len(lines) > 1)} {shown})",
            stacklevel=3,
        )
    return data[complete, :2], data[complete, 2] if axes == "xyz" else None


def choose_columns(
    table: Table, x: Column | None = None, y: Column | None = None, z: Column | None = None
) -> dict[str, int]:
    """Return the column of each of "x", "y" and "z" that is given or can safely be guessed."""
    given = {
        axis: columns.find(table.names, column)
        for axis, column in zip("xyz", (x, y, z), strict=True)
        if column is not None
    }
    if len(table.names) == 2 and not any(table.names):
        return {"x": 0, "y": 1} | given
    chosen = columns.guess(table.names, table.numeric, given)
    if "x" in chosen and "x" not in given and columns.role(table.names[chosen["x"]]) is None:
        # A first column that counts the rows is an identifier, whatever it is called.
        first = table.numbers(chosen["x"])
        if len(first) > 5 and first[0] in (0, 1) and (np.diff(first) == 1).all():
            return given
    return chosen
