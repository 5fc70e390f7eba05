"""Splitting CSV, TSV and space-separated text into rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from .cells import is_missing, is_number

SAMPLE_ROWS = 300

_DELIMITERS = ("\t", ";", ",", "|", " ")
_COMMENT = re.compile(r"\s*(?:#+(?!N/?A\b|NV\b|[A-Z/0]+[!?])|%+|//|!)", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_UNSPLIT = re.compile(r"[-+\d.eE]*\d[,;|\s][-+\d.eE,;|\s]*")


class Row(NamedTuple):
    """One row of a file: its line counted from 1, and its trimmed cells."""

    line: int
    cells: list[str]
    is_comment: bool = False


def split_rows(text: str, delimiter: str | None = None) -> tuple[list[Row], str]:
    """Return the rows that are not blank, and the delimiter (a space for any white space)."""
    lines = text.split("\n")
    if delimiter is None:
        content = [line for line in lines if line.strip() and not _COMMENT.match(line)]
        sample = content[:: max(1, len(content) // SAMPLE_ROWS)]
        delimiter = max(_DELIMITERS, key=lambda candidate: _score(sample, candidate))
    elif len(delimiter) != 1 or delimiter in '"\r\n':
        raise ValueError(f"delimiter must be one character such as ';', not {delimiter!r}")
    return [row for row in _rows(lines, delimiter) if any(row.cells)], delimiter


def _score(lines: list[str], delimiter: str) -> tuple[int, int]:
    """Count the lines that split cleanly into equally many cells, and those with numbers."""
    numeric = [
        cells
        for cells in (_split(line, delimiter) for line in lines)
        if sum(map(is_number, cells)) >= 2
    ]
    widths = Counter(
        len(cells)
        for cells in numeric
        if not any(_UNSPLIT.fullmatch(cell) and not is_number(cell) for cell in cells)
    )
    return max(widths.values(), default=0), len(numeric)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        line = line[: csv.field_size_limit()]
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        return [cell.strip() for cell in cells]
    cells = []
    for quoted, bare in _WORD.findall(line):
        if cells and bare.startswith("#") and not is_missing(bare):
            break
        if quoted or bare.strip() or not bare:
            cells.append((quoted or bare).strip())
    return cells


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    line = 0
    while line < len(lines):
        text, line = lines[line], line + 1
        if comment := _COMMENT.match(text):
            yield Row(line, _split(text[comment.end() :], delimiter), is_comment=True)
        elif delimiter == " ":
            yield Row(line, _split(text, delimiter))
        elif '"' not in text:
            yield Row(line, [cell.strip() for cell in text.split(delimiter)])
        else:
            cells, length = _quoted_row(lines, line - 1, delimiter)
            yield Row(line, cells)
            line += length - 1


def _quoted_row(lines: list[str], first: int, delimiter: str) -> tuple[list[str], int]:
    """Return the cells of a row whose quoted cells may hold line breaks, and its line count."""

    def read(strict: bool) -> tuple[list[str], int]:
        rest = (lines[line] + "\n" for line in range(first, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=strict)
        return [" ".join(cell.strip().split("\n")) for cell in next(reader)], reader.line_num

    try:
        cells, length = read(strict=False)
        # A stray quotation mark would otherwise swallow the rows below it.
        return read(strict=True) if length > 1 else (cells, length)
    except csv.Error:
        raise ValueError(f"line {first + 1}: a quotation mark is never closed") from None
