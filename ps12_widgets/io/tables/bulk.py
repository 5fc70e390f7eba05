"""Reading a long text file at the speed of NumPy's parser.

The file is cut into pieces. `numpy.loadtxt` reads those that hold only plain rows. The others, and
both ends of the file, are split cell by cell as a short file is.

Nothing is decided here. The code for short files finds the header, the columns and the decimal
marks, from the very rows that it would look at without NumPy's help. If NumPy has read the pieces
in any other way, its work is thrown away. So a cell means the same in a file of any length.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .cells import SAMPLE_ROWS, FileRow, has_decimal_mark, sample_step
from .delimited import check_widths, find_delimiter, may_be_comment, split_rows
from .layout import TableLayout, find_layout, has_numbers
from .matrix import read_matrix
from .table import ColumnCells, DataTable

PIECE_CHARACTERS = 2**15
_SWAP_MARKS = str.maketrans(",.", ".,")
# What NumPy would read otherwise than `split_rows` and `to_numbers` do: white space other than
# blanks and tabs, a quotation mark inside a word, and a number that ends in a decimal comma.
_ODD_SPACES = [c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \t\n"]
_INNER_QUOTE = re.compile(r'"(?<=\S")\S')
_LAST_COMMA = re.compile(r",(?!\d)(?<=\d,)")


class _Piece(NamedTuple):
    """Some whole lines of the file."""

    text: str
    first_line: int

    def rows(self, delimiter: str) -> list[FileRow]:
        check_widths(lines := self.text.split("\n"), self.first_line)
        return split_rows(lines, delimiter, self.first_line)


class _Block(NamedTuple):
    """The rows that NumPy has read from one piece. Each column is an array of floats or of text."""

    lines: np.ndarray
    columns: list[np.ndarray]


def read_in_bulk(text: str, delimiter: str | None, decimal: str | None) -> DataTable | None:
    """Return the table of a long file, or None if the file must be read cell by cell."""
    pieces = list(_cut(text))
    # With an odd number of quotation marks, a piece may end inside a cell.
    if len(pieces) < 3 or ('"' in text and any(piece.text.count('"') % 2 for piece in pieces)):
        return None
    check_widths(pieces[0].text.split("\n"))
    delimiter = delimiter or find_delimiter(text)
    head: list[FileRow] = []
    rest, n_rows = iter(pieces), 0
    while n_rows < 2 * SAMPLE_ROWS and (piece := next(rest, None)):
        head += (more := piece.rows(delimiter))
        n_rows += sum(not row.is_comment for row in more)
    try:
        form = find_layout(head, delimiter)
    except ValueError:
        return None
    mark = decimal or DataTable.from_layout(form, delimiter, decimal).usual_mark
    if mark is None or mark == delimiter or len(form.body) < SAMPLE_ROWS:
        return None
    if read_matrix(head, delimiter, decimal):
        return None

    last = next(row for row in reversed(head) if not row.is_comment)
    width = max(len(form.names), len(last.cells))  # Rows may end in a delimiter.
    parsed = [(piece, _parse(piece, form, width, delimiter, mark)) for piece in rest]
    # The last plain rows are split too, as they show where any notes under the table begin.
    if not (blocks := [block for _, block in parsed if block][:-1]):
        return None
    rows = head
    for piece, block in parsed:
        if not block or piece.first_line > blocks[-1].lines[-1]:
            rows += piece.rows(delimiter)
    bulk_lines = np.concatenate([block.lines for block in blocks])
    layout = find_layout(rows, delimiter, partial(_sample, pieces, bulk_lines, delimiter))
    if (layout.names, layout.body[0].line) != (form.names, form.body[0].line):
        return None
    table = DataTable.from_layout(layout, delimiter, decimal)
    if not decimal and not all(has_decimal_mark(table.columns[i].text, mark) for i in form.numeric):
        return None
    return _joined(table, blocks, bulk_lines)


def _cut(text: str) -> Iterator[_Piece]:
    start, first_line = 0, 1
    while (end := text.find("\n", start + PIECE_CHARACTERS)) >= 0:
        yield _Piece(text[start:end], first_line)
        start, first_line = end + 1, first_line + text.count("\n", start, end) + 1
    yield _Piece(text[start:], first_line)


def _sample(
    pieces: list[_Piece], bulk_lines: np.ndarray, delimiter: str, rows: list[FileRow]
) -> list[list[str]]:
    """Return what `numeric_rows` would if the lines that NumPy has read were among the rows."""
    cells = {row.line: row.cells for row in rows if not row.is_comment}
    lines = np.insert(bulk_lines, np.searchsorted(bulk_lines, list(cells)), list(cells))
    sampled = lines[:: sample_step(len(lines))].tolist()
    for line in sampled:
        if line not in cells:
            text, first = pieces[bisect_right(pieces, line, key=lambda p: p.first_line) - 1]
            own = text.split("\n", line - first + 1)[line - first]
            cells[line] = split_rows([own], delimiter)[0].cells
    return [cells[line] for line in sampled if has_numbers(cells[line])]


def _parse(
    piece: _Piece, form: TableLayout, width: int, delimiter: str, mark: str
) -> _Block | None:
    """Read a piece with NumPy, or return None if any line of it is not a plain row."""
    text = piece.text
    if text.isspace() or not text or (mark == "," and _LAST_COMMA.search(text)):
        return None
    if delimiter == " " and (any(c in text for c in _ODD_SPACES) or _has_inner_quote(text)):
        return None
    lines = (text.translate(_SWAP_MARKS) if mark == "," else text).split("\n")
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
    numbers = np.arange(piece.first_line, piece.first_line + len(lines))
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
            if index >= len(form.names) or '"' in joined or (delimiter == " " and "#" in joined):
                return None
            has_sign = index < min(numeric) and any(sign in joined for sign in "#%/!>")
            if has_sign and any(map(may_be_comment, column)):
                return None
            if mark == "," and ("." in joined or "," in joined):
                column[:] = "\n".join(column).translate(_SWAP_MARKS).split("\n")
            if joined.split() != [joined]:
                column[:] = [cell.strip() for cell in column]
    return _Block(numbers, columns)


def _has_inner_quote(text: str) -> bool:
    return '"' in text and bool(_INNER_QUOTE.search(text))


def _joined(table: DataTable, blocks: list[_Block], bulk_lines: np.ndarray) -> DataTable:
    """Put the blocks among the table's rows, in the order of the file."""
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
            columns.append(ColumnCells(cells.text, merged(bulk, np.nan), text_rows))
    lines = merged(bulk_lines, table.lines)
    return DataTable(table.names, columns, lines, table.delimiter, table.decimal, table.doubts)
