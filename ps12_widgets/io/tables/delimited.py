"""Splitting CSV, TSV and space-separated text into rows of cells."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator

from .cells import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    FileRow,
    check_width,
    has_numbers,
    is_missing,
    is_number,
)

_DELIMITERS = ("\t", ";", ",", "|", " ")
_COMMENT = re.compile(r"\s*(?:#+(?!N/?A\b|NV\b|[A-Z/0]+[!?])|%+|/+|!)", re.IGNORECASE)
# Between the tracks of a survey, GMT writes "> any text" and Geosoft "Line 10" or "Tie 20".
_SEPARATOR = re.compile(
    r"\s*>(?![=\d.])|\s*(?:line|tie|trend|base|test|random|special|track|segment|profile|transect)"
    r"[\s,;:]*[a-z]?\d[\w.:-]*[\s,;|]*$",
    re.IGNORECASE,
)
# A line that starts so needs a closer look before it counts as data.
MAYBE_COMMENT = re.compile(rf"{_COMMENT.pattern}|\s*>", re.IGNORECASE)
# Long lines are sampled more thinly, so that no more than this many characters are tried.
_SAMPLE_CHARACTERS = 100_000
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_UNSPLIT = re.compile(r"[-+\d.eE]*\d[,;|\s][-+\d.eE,;|\s]*")


def is_separator(line: str) -> bool:
    """Whether a line only marks the start of another track."""
    return bool(_SEPARATOR.match(line))


def find_delimiter(text: str) -> str:
    """Return the character that splits the lines best, with a space for any white space."""
    # Lines from all over a long text are quick to find: take one, and skip so many characters.
    lines = re.findall(rf"(?=(.*))(?s:.{{0,{len(text) // (4 * SAMPLE_ROWS)}}}).*\n?", text)
    if len(_content(lines)) < SAMPLE_ROWS:
        _check_widths(lines := text.split("\n"))
    for candidates in (_content(lines), lines):  # Every row may have a label such as "#4".
        step = max(len(candidates) // SAMPLE_ROWS, sum(map(len, candidates)) // _SAMPLE_CHARACTERS)
        sample = candidates[:: max(1, min(step, len(candidates) // 3))]
        scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
        best = max(scores, key=scores.__getitem__)
        if any(scores[best]):
            break
    return best


def _content(lines: list[str]) -> list[str]:
    return [line for line in lines if line.strip() and not _COMMENT.match(line)]


def _check_widths(lines: list[str], first_line: int = 1) -> None:
    """Refuse lines with too many columns, before any time is spent on their cells."""
    for number, line in enumerate(lines, first_line):
        if len(line) > MAX_COLUMNS and not _COMMENT.match(line):
            bare = re.sub(r'"[^"]*"', "_", line)
            marks = next(filter(None, map(bare.count, "\t;|,")), 0)
            check_width(marks + 1 if marks else len(bare.split()), f"line {number}")


def split_rows(lines: list[str], delimiter: str, first_line: int = 1) -> list[FileRow]:
    """Return the rows that are neither blank nor separators of tracks."""
    _check_widths(lines, first_line)
    return [row for row in _rows(lines, delimiter, first_line) if any(row.cells)]


def _score(lines: list[str], delimiter: str) -> tuple[int, int]:
    """Count the lines that split cleanly into equally many cells, and those with numbers."""
    numeric = list(filter(has_numbers, (_split(line, delimiter) for line in lines)))
    widths = Counter(
        len(cells)
        for cells in numeric
        if not any(_UNSPLIT.fullmatch(cell) and not is_number(cell) for cell in cells)
    )
    return max(widths.values(), default=0), len(numeric)


def _split(line: str, delimiter: str, literally: bool = False) -> list[str]:
    """Split one line. Between spaces, "#" starts a comment unless it is taken `literally`."""
    if delimiter != " ":
        line = line[: csv.field_size_limit()]
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        return [cell.strip() for cell in cells]
    cells = []
    words = _WORD.findall(line)
    for place, (quoted, bare) in enumerate(words):
        if cells and bare.startswith("#") and not (literally or is_missing(bare)):
            rest = [word for _, word in words[place + 1 :]]
            is_label = bare[1:2].isdigit() and rest and all(map(is_number, rest))
            if not is_label:
                break
        if quoted or bare.strip() or not bare:
            cells.append((quoted or bare).strip())
    return cells


def _rows(lines: list[str], delimiter: str, first_line: int) -> Iterator[FileRow]:
    index = 0
    while index < len(lines):
        text, line, length = lines[index], first_line + index, 1
        if comment := _COMMENT.match(text):
            cells = _split(text[comment.end() :], delimiter)
            yield FileRow(line, cells, is_comment=True, literal=_split(text, delimiter))
        elif is_separator(text):
            if delimiter != " " and has_numbers(cells := _split(text, delimiter)):
                yield FileRow(line, cells)  # Such as the value "> 100" in the first column.
        elif delimiter == " ":
            literal = _split(text, delimiter, literally=True) if "#" in text else None
            yield FileRow(line, _split(text, delimiter), literal=literal)
        elif '"' not in text:
            yield FileRow(line, [cell.strip() for cell in text.split(delimiter)])
        else:
            cells, length = _quoted_row(lines, index, delimiter, line)
            yield FileRow(line, cells)
        index += length


def _quoted_row(lines: list[str], first: int, delimiter: str, line: int) -> tuple[list[str], int]:
    """Return the cells of a row whose quoted cells may hold line breaks, and its line count."""

    def read(strict: bool) -> tuple[list[str], int]:
        rest = (lines[index] + "\n" for index in range(first, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=strict)
        return [" ".join(cell.strip().split("\n")) for cell in next(reader)], reader.line_num

    try:
        cells, length = read(strict=False)
        # A stray quotation mark would otherwise swallow the rows below it.
        return read(strict=True) if length > 1 else (cells, length)
    except csv.Error:
        raise ValueError(f"line {line}: a quotation mark is never closed") from None
