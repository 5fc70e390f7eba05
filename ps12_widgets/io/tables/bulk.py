"""Reading a long text file at the speed of NumPy's parser.

The file is cut into pieces. `numpy.loadtxt` reads those that hold only plain rows. The others, the
top of the file and the last row of every piece are split cell by cell, as a short file is.

Nothing is decided here. The code for short files finds the header, the columns and the decimal
marks from the rows that were split. If NumPy has read the pieces in any other way, its work is
thrown away. So a cell means the same in a file of any length.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from .cells import SAMPLE_ROWS, FileRow, column_mark
from .delimited import MAYBE_COMMENT, split_rows
from .layout import UsualRow, find_table, numeric_rows
from .matrix import read_matrix
from .table import ColumnCells, DataTable

# A piece that is not plain is cut again, into those of the next size.
PIECE_CHARACTERS = 2**18, 2**14, 2**10
_SWAP_MARKS = str.maketrans(",.", ".,")
# What NumPy would read otherwise than `split_rows` and `to_numbers` do: white space other than
# blanks and tabs, a quotation mark inside a word, and a number that ends in a decimal comma.
_ODD_SPACES = [c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \t\n"]
_INNER_QUOTE = re.compile(r'"(?<=\S")\S')
_LAST_COMMA = re.compile(r",(?!\d)(?<=\d,)")


class _Block(NamedTuple):
    """The rows that NumPy has read from one piece. Each column is an array of floats or of text."""

    lines: np.ndarray
    columns: list[np.ndarray]


def read_in_bulk(text: str, delimiter: str, decimal: str | None) -> DataTable | None:
    """Return the table of a long file, or None if the file must be read cell by cell."""
    if not (top := re.match(rf"(?:.*\n){{{2 * SAMPLE_ROWS}}}", text)):
        return None
    try:
        rows = split_rows(_whole_lines(top[0]), delimiter)
        form = find_table(rows, delimiter, decimal)
        numeric = UsualRow.of(numeric_rows(rows)).numeric
        mark = decimal or form.usual_mark
        if mark is None or mark == delimiter or read_matrix(rows, delimiter, decimal):
            return None
        blocks = _read_pieces(text, top.end(), rows, len(form.names), numeric, delimiter, mark)
    except ValueError:  # A part of the file does not make sense by itself.
        return None
    table = find_table(rows, delimiter, decimal)
    is_as_parsed = (table.names, table.lines[0]) == (form.names, form.lines[0]) and (
        decimal or all(column_mark(table.columns[i].text, mark) == mark for i in numeric)
    )
    return _joined(table, blocks) if is_as_parsed else None


def _read_pieces(
    text: str,
    start: int,
    rows: list[FileRow],
    named: int,
    numeric: list[int],
    delimiter: str,
    mark: str,
) -> list[_Block]:
    """Return the blocks below the top of a file, and add what is split to the top's `rows`.

    The table has `named` columns, of which those in `numeric` are parsed as floats.
    """
    last = next(row for row in reversed(rows) if not row.is_comment)
    width = max(named, len(last.cells))  # Rows may end in a delimiter.
    record = np.dtype([("", float if i in numeric else object) for i in range(width)])

    def read(text: str, start: int, first: int, sizes: Sequence[int]) -> Iterator[_Block]:
        """Read a text from `start`, where the line has the number `first`."""
        for found in re.compile(rf"(?s)(.{{1,{sizes[0]}}}[^\n]*)\n?").finditer(text, start):
            lines = _whole_lines(piece := found[1])
            block = _parse(piece, lines, record, delimiter, mark)
            if block and not any("".join(extra) for extra in block.columns[named:]):
                ending = split_rows(lines[block.lines[-1] :], delimiter, first + block.lines[-1])
                rows.extend(row._replace(weight=len(block.lines)) for row in ending)
                yield block._replace(lines=first + block.lines)
            elif len(sizes) > 1:
                yield from read(piece, 0, first, sizes[1:])
            else:
                rows.extend(split_rows(lines, delimiter, first))
            first += len(lines)

    return list(read(text, start, 2 * SAMPLE_ROWS + 1, PIECE_CHARACTERS))


def _whole_lines(piece: str) -> list[str]:
    if '"' in piece and piece.count('"') % 2:
        raise ValueError("the piece may end inside a quoted cell")
    return piece.split("\n")


def _parse(
    text: str, lines: list[str], record: np.dtype, delimiter: str, mark: str
) -> _Block | None:
    """Read a piece with NumPy, or return None if any line of it is not a plain row.

    The block's lines are counted from the piece's first, which is 0.
    """
    has_odd_words = delimiter == " " and (
        any(c in text for c in _ODD_SPACES) or ('"' in text and _INNER_QUOTE.search(text))
    )
    if has_odd_words or not text.strip() or (mark == "," and _LAST_COMMA.search(text)):
        return None
    try:
        parsed = np.loadtxt(
            text.translate(_SWAP_MARKS).split("\n") if mark == "," else lines,
            dtype=record,
            delimiter=None if delimiter == " " else delimiter,
            comments=None,
            quotechar='"',
            ndmin=1,
        )
    except ValueError:
        return None
    filled = np.arange(len(lines))
    if len(parsed) < len(lines):
        filled = np.flatnonzero([bool(line.strip()) for line in lines])
    # A column is quicker to check and to join once it lies in one stretch of memory.
    columns = [parsed[name].copy() for name in record.names or ()]
    # There are fewer rows than filled lines if a quoted cell holds a line break.
    if len(parsed) != len(filled) or any(np.isinf(c).any() for c in columns if c.dtype == float):
        return None
    for column in (column for column in columns if column.dtype == object):
        joined = "".join(column)
        has_sign = any(sign in joined for sign in "#%/!>")
        is_comment = has_sign and any(map(MAYBE_COMMENT.match, lines))
        if is_comment or '"' in joined or (delimiter == " " and "#" in joined):
            return None
        if mark == "," or joined.split() != [joined]:
            swap = _SWAP_MARKS if mark == "," else {}
            column[:] = [cell.strip() for cell in "\n".join(column).translate(swap).split("\n")]
    return _Block(filled, columns)


def _joined(table: DataTable, blocks: list[_Block]) -> DataTable:
    """Put the blocks among the table's rows, which include the last of each block."""
    cuts = np.searchsorted(table.lines, [block.lines[0] for block in blocks])

    def merged(own: np.ndarray, parts: list[np.ndarray]) -> np.ndarray:
        top, *between = np.split(own, cuts)
        return np.concatenate([top, *chain(*zip((p[:-1] for p in parts), between, strict=True))])

    lines = merged(table.lines, [block.lines for block in blocks])
    text_rows, columns = np.searchsorted(lines, table.lines), []
    for index, cells in enumerate(table.columns):
        parts = [block.columns[index] for block in blocks]
        if all(part.dtype == object for part in parts):
            columns.append(ColumnCells(merged(np.array(cells.text, object), parts).tolist()))
        else:
            numbers = merged(np.full(len(text_rows), np.nan), parts)
            columns.append(ColumnCells(cells.text, numbers, text_rows))
    return replace(table, columns=columns, lines=lines)
