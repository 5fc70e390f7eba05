"""Reading a long text file at the speed of NumPy's parser.

The file is cut into pieces. The first shows the table's form, and `numpy.loadtxt` reads each later
piece that keeps strictly to it. Any other piece, and the last, is split cell by cell as a short
file is. So an odd line costs little time, and means the same in a file of any length.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .delimited import check_widths, find_delimiter, may_be_comment, split_rows
from .layout import TableLayout, find_layout
from .matrix import read_matrix
from .table import ColumnCells, DataTable

PIECE_CHARACTERS = 2**15
_SWAP_MARKS = str.maketrans(",.", ".,")


class _Block(NamedTuple):
    """The rows that NumPy has read from one piece: an array of floats or of text a column."""

    lines: np.ndarray
    columns: list[np.ndarray]


def read_in_bulk(text: str, delimiter: str | None, decimal: str | None) -> DataTable | None:
    """Return the table of a long file, or None if the file must be read cell by cell."""
    pieces = list(_cut(text))
    # With an odd number of quotation marks, a piece may end inside a cell.
    if len(pieces) < 3 or ('"' in text and any(piece.count('"') % 2 for piece in pieces)):
        return None
    head = pieces[0].split("\n")
    sample = head[:: len(head) // 100 + 1] + [piece.partition("\n")[0] for piece in pieces[1:]]
    check_widths(head)
    delimiter = delimiter or find_delimiter(sample)
    rows = split_rows(head, delimiter)
    try:
        form = find_layout(rows, delimiter)
    except ValueError:
        return None
    mark = decimal or DataTable.from_layout(form, delimiter, decimal).usual_mark
    if mark in (None, delimiter) or read_matrix(rows, delimiter, decimal):
        return None

    blocks, first_line = [], 1 + len(head)
    width = max(len(form.names), len(rows[-1].cells))  # Rows may end in a delimiter.
    for number, piece in enumerate(pieces[1:], 2):
        is_last = number == len(pieces)
        block = None if is_last else _parse(piece, first_line, form, width, delimiter, mark)
        if block:
            blocks.append(block)
        else:
            check_widths(lines := piece.split("\n"), first_line)
            rows += split_rows(lines, delimiter, first_line)
        first_line += piece.count("\n") + 1
    layout = find_layout(rows, delimiter)
    if (layout.names, layout.body[0]) != (form.names, form.body[0]):
        return None
    table = DataTable.from_layout(layout, delimiter, decimal)
    return _joined(table, blocks, mark) if blocks else table


def _cut(text: str) -> Iterator[str]:
    start = 0
    while (end := text.find("\n", start + PIECE_CHARACTERS)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def _parse(
    piece: str, first_line: int, form: TableLayout, width: int, delimiter: str, mark: str | None
) -> _Block | None:
    """Read a piece with NumPy, or return None if any line of it is not a plain row."""
    lines = (piece.translate(_SWAP_MARKS) if mark == "," else piece).split("\n")
    if not piece.strip():
        return None
    numeric = set(form.numeric)
    try:
        parsed = np.loadtxt(
            lines,
            dtype=[(str(i), float if i in numeric else object) for i in range(width)],
            delimiter=None if delimiter == " " else delimiter,
            comments=None,
            quotechar='"',
            ndmin=1,
        )
    except ValueError:
        return None
    numbers = np.arange(first_line, first_line + len(lines))
    if len(parsed) < len(lines):
        numbers = numbers[[bool(line.strip()) for line in lines]]
        if len(parsed) != len(numbers):  # A quoted cell holds a line break.
            return None
    columns = [parsed[str(i)] for i in range(width)]
    for index, column in enumerate(columns):
        if index in numeric:
            if np.isinf(column).any():
                return None
        elif joined := "".join(column):
            if index >= len(form.names) or (delimiter == " " and "#" in joined):
                return None
            has_sign = index == 0 and any(sign in joined for sign in "#%/!>")
            if has_sign and any(map(may_be_comment, column)):
                return None
            if mark == "," and ("." in joined or "," in joined):
                column[:] = "\n".join(column).translate(_SWAP_MARKS).split("\n")
            if joined.split() != [joined]:
                column[:] = [cell.strip() for cell in column]
    return _Block(numbers, columns)


def _joined(table: DataTable, blocks: list[_Block], mark: str | None) -> DataTable:
    """Put the blocks among the table's rows, in the order of the file."""
    bulk_lines = np.concatenate([block.lines for block in blocks])
    text_rows = np.searchsorted(bulk_lines, table.lines) + np.arange(len(table.lines))
    in_bulk = np.ones(len(bulk_lines) + len(text_rows), bool)
    in_bulk[text_rows] = False

    def merged(bulk: np.ndarray, others: object) -> np.ndarray:
        whole = np.empty(len(in_bulk), bulk.dtype)
        whole[in_bulk], whole[text_rows] = bulk, others
        return whole

    columns = []
    for index, cells in enumerate(table.columns):
        bulk = np.concatenate([block.columns[index] for block in blocks])
        if bulk.dtype == object:
            columns.append(ColumnCells(merged(bulk, np.array(cells.text, object)).tolist()))
        else:
            shown_mark = mark if (np.abs(bulk - np.trunc(bulk)) > 0).any() else None
            columns.append(ColumnCells(cells.text, merged(bulk, np.nan), text_rows, shown_mark))
    lines = merged(bulk_lines, table.lines)
    return DataTable(table.names, columns, lines, table.delimiter, table.decimal, table.doubts)
