"""A data frame as a table, with its columns taken as they are."""

from __future__ import annotations

from typing import Any

import numpy as np

from .cells import FileRow, cell_text, check_width, is_number
from .matrix import read_matrix
from .table import ColumnCells, DataTable, Doubts


def is_frame(value: object) -> bool:
    """Whether a value is a data frame, of pandas or of a library like it."""
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def frame_table(frame: Any) -> DataTable:
    """Copy a frame's columns. Rows are numbered as in a spreadsheet, where the header is row 1."""
    check_width(len(frame.columns), "the data frame")
    if 0 in frame.shape:
        raise ValueError("the data frame is empty")
    labels = list(frame.columns)
    series = [s for _, s in frame.items()] if hasattr(frame, "items") else list(frame)
    columns = [_cells(column) for column in series]
    index = getattr(frame, "index", None)
    lines = np.arange(len(frame)) + 2
    if matrix := _as_matrix(frame, series, index):
        return matrix
    if _are_positions(labels) and labels == list(range(len(labels))):
        return DataTable([""] * len(labels), columns, lines)

    names = [" ".join(map(str, n)).strip() if isinstance(n, tuple) else str(n) for n in labels]
    doubts = Doubts()
    if all(isinstance(label, str) and is_number(label) for label in labels):
        doubts.assumptions.append(
            "the names of the columns are numbers. If they are the first point, "
            "read the file with header=None"
        )
    is_text = index is not None and np.asarray(index).dtype == object
    row_labels = [cell_text(label) for label in index] if is_text and index is not None else []
    return DataTable(
        [n.strip() for n in names], columns, lines, doubts=doubts, row_labels=row_labels
    )


def _cells(column: Any) -> ColumnCells:
    values = np.asarray(column)
    if values.dtype.kind in "iuf" and not np.isinf(values).any():
        return ColumnCells(numbers=values.astype(float))
    return ColumnCells(_texts(column))


def _texts(column: Any) -> list[str]:
    gaps = np.asarray(column.isna()) if hasattr(column, "isna") else np.zeros(len(column), bool)
    return ["" if gap else cell_text(value) for value, gap in zip(column, gaps, strict=True)]


def _are_positions(labels: list[object]) -> bool:
    """Whether labels may be the column numbers that pandas gives by default, or some of them."""
    return all(isinstance(n, int) and 0 <= n < max(20, len(labels)) for n in labels)


def _as_matrix(frame: Any, series: list[Any], index: Any) -> DataTable | None:
    """Read a frame whose column names are x, and whose index or first column is y."""
    header = [cell_text(label) for label in frame.columns]
    if len(header) < 3 or not all(map(is_number, header[1:-1])):
        return None
    if is_number(header[0]):
        if index is None:
            return None
        across, down = frame.columns.name or "", index.name or ""
        # Unless they are named, as after a pivot, labels that pandas gave by default are no axes.
        has_x = across or not _are_positions(list(frame.columns))
        has_y = down or type(index).__name__ != "RangeIndex"
        if not (has_x and has_y):
            return None
        header, series = [f"{down} \\ {across}", *header], [index, *series]
    cells = [header, *map(list, zip(*map(_texts, series), strict=True))]
    return read_matrix([FileRow(line, row) for line, row in enumerate(cells, 1)], None, None)
