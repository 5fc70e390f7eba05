"""Finding the table in a file: its header and data, among titles, comments and notes."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..files import Source, decode, read_bytes, shorten
from .cells import decimal_marks, is_missing, is_number, to_numbers
from .columns import role
from .delimited import SAMPLE_ROWS, Row, split_rows
from .workbook import is_workbook, read_sheets

_NO_TABLE = "found no rows with two or more numbers"


class Table:
    """The data rows of a file, still as text.

    Attributes
    ----------
    names : list of str
        Each column's name; empty where it has none.
    lines : numpy.ndarray
        The line of the file that each row came from, counted from 1.
    sheet : str or None
        The sheet of a workbook that it came from.
    """

    sheet: str | None = None

    def __init__(self, rows: list[Row], delimiter: str | None, decimal: str | None) -> None:
        self._delimiter, self._decimal = delimiter, decimal
        self._word = "line" if delimiter else "row"
        header, body, width = _find_table(rows, ragged=delimiter != " ")
        for row in body:
            if any(row.cells[width:]) or (delimiter == " " and len(row.cells) < width):
                raise ValueError(
                    f"{self._word} {row.line} has {len(row.cells)} cells where the table has "
                    f"{width}: {shorten((delimiter or ' ').join(row.cells), 60)}"
                )
        self.names = _padded(header, width)
        self.lines = np.array([row.line for row in body])
        self._columns = list(zip(*(_padded(row.cells, width) for row in body), strict=True))

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold numbers or were meant to, such as one of "12 mm" and "7 mm"."""
        return [
            index
            for index, cells in enumerate(self._columns)
            if any(map(is_number, cells))
            or 2 * sum(bool(re.match(r"\W{0,3}\d", cell)) for cell in cells) > len(cells)
        ]

    def numbers(self, column: int) -> np.ndarray:
        """Return a column as floats, with NaN for what is missing."""
        name = shorten(self.names[column]) if self.names[column] else column
        return to_numbers(
            self._columns[column],
            lambda row: f"{self._word} {self.lines[row]}, column {name}",
            self._decimal,
            self._usual_mark,
        )

    @cached_property
    def _usual_mark(self) -> str | None:
        marks = decimal_marks(cell for cells in self._columns for cell in cells[:SAMPLE_ROWS])
        if marks:
            return marks[0] if len(marks) == 1 else None
        return "," if self._delimiter == ";" else "."


def read_table(
    source: Source,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read delimited text or a workbook, told apart by content. See `read_points`."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    content = read_bytes(source)
    if is_workbook(content):
        sheets = read_sheets(content)
        name = _choose_sheet(sheets, sheet)
        table = Table(sheets[name], None, decimal)
        table.sheet = name
        return table
    if sheet is not None:
        raise ValueError("a sheet was given, but the file is not an xlsx workbook")
    return Table(*split_rows(decode(content, encoding), delimiter), decimal)


class SheetChoiceError(ValueError):
    """Several sheets, named in `sheets`, hold a table, and the user must choose one."""

    sheets: Sequence[str] = ()


def _choose_sheet(sheets: dict[str, list[Row]], sheet: str | int | None) -> str:
    if sheet is None:
        filled = [name for name, rows in sheets.items() if _numeric_rows(rows)]
        if len(filled) > 1:
            error = SheetChoiceError(f"several sheets hold numbers: set sheet to one of {filled}")
            error.sheets = filled
            raise error
        if not filled:
            raise ValueError(_NO_TABLE)
        return filled[0]
    numbered = {str(number): name for number, name in enumerate(sheets)}
    known = numbered | {name.casefold(): name for name in sheets}
    found = (known if isinstance(sheet, str) else numbered).get(str(sheet).casefold())
    if found is None:
        raise ValueError(f"there is no sheet {sheet!r}; the sheets are {list(sheets)}")
    return found


def _numeric_rows(rows: list[Row]) -> list[list[str]]:
    """Return the cells of a sample of the rows that have two or more numbers."""
    sample = rows[:: max(1, len(rows) // SAMPLE_ROWS)]
    return [r.cells for r in sample if not r.is_comment and sum(map(is_number, r.cells)) >= 2]


def _padded(cells: list[str], width: int) -> list[str]:
    return cells if len(cells) == width else (cells + [""] * width)[:width]


def _filled_width(cells: list[str]) -> int:
    return max(index for index, cell in enumerate(cells, 1) if cell)


def _names_axes(cells: list[str]) -> bool:
    return {"x", "y"} <= set(map(role, cells))


def _find_table(rows: list[Row], ragged: bool) -> tuple[list[str], list[Row], int]:
    """Return the header, the data rows and the number of columns.

    `ragged` says whether cells can be empty, so that a row may stop early.
    """
    sample = _numeric_rows(rows)
    if not sample:
        raise ValueError(_NO_TABLE)
    width = Counter(map(_filled_width, sample)).most_common(1)[0][0]
    counts = Counter(i for cells in sample for i, cell in enumerate(cells) if is_number(cell))
    numeric = [i for i in range(width) if 2 * counts[i] >= len(sample)]

    def numbers_in(row: Row) -> int:
        return sum(is_number(row.cells[i]) for i in numeric if i < len(row.cells))

    def is_data(row: Row) -> bool:
        plausible = ragged or abs(len(row.cells) - width) <= 1
        enough = numbers_in(row) >= max(2, len(numeric) // 2)
        return not row.is_comment and plausible and enough and not _names_axes(row.cells)

    first = next((index for index, row in enumerate(rows) if is_data(row)), None)
    if first is None:
        raise ValueError(_NO_TABLE)
    # A title may have numbers in it, but not in every numeric column.
    for index in range(first, min(len(rows), first + SAMPLE_ROWS)):
        if not rows[index].is_comment and _names_axes(rows[index].cells):
            first = index + 1
            break
        if is_data(rows[index]) and numbers_in(rows[index]) == len(numeric):
            break

    header = _header(rows[:first], numeric, width, ragged)
    # Rows just above the first good one are data too if they have a number or are all missing.
    while first and rows[first - 1] is not header and len(rows[first - 1].cells) >= width:
        above = rows[first - 1]
        blank = all(is_missing(above.cells[i]) for i in numeric)
        if not (blank or (numbers_in(above) and (header or _filled_width(above.cells) > 2))):
            break
        first -= 1

    names = header.cells if header else []
    body = [row for row in rows[first:] if not row.is_comment and row.cells != names]
    while body and _is_note(body[-1].cells, width, ragged):
        body.pop()
    if not body:
        raise ValueError(_NO_TABLE)
    if names and len(names) == width - 1:
        if not _has_row_labels(body):
            raise ValueError(f"the header has {width - 1} names, but the rows have {width} cells")
        names = ["row", *names]
    return names, body, max(width, _filled_width(names)) if any(names) else width


def _header(above: list[Row], numeric: list[int], width: int, ragged: bool) -> Row | None:
    """Pick the row of names from those above the data."""

    def fits(row: Row) -> bool:
        if row.is_comment or not ragged:
            return _filled_width(row.cells) == width or (
                not row.is_comment and len(row.cells) == width - 1 and _names_axes(row.cells)
            )
        return sum(map(bool, row.cells)) >= max(2, len(numeric) - 1)

    fitting = sorted(filter(fits, reversed(above)), key=lambda row: row.is_comment)
    named = [row for row in fitting if _names_axes(row.cells)]
    wordy = [
        row
        for row in fitting
        if not any(map(is_number, row.cells[:2]))
        and not all(map(is_missing, row.cells))
        and not any(re.fullmatch(r".?\d*[.,]\d+", cell) for cell in row.cells)
    ]
    # A row of units under the names repeats itself, or is in brackets.
    distinct = [
        r for r in wordy if len(set(r.cells[:width])) == width and r.cells[0][:1] not in "(["
    ]
    return next(iter(named + distinct + wordy), None)


def _has_row_labels(body: list[Row]) -> bool:
    """Whether the first column is one that R writes without a name above it."""
    labels = [row.cells[0] for row in body]
    counted = labels == [str(number) for number in range(1, len(labels) + 1)]
    return counted or not any(map(is_number, labels))


def _is_note(cells: list[str], width: int, ragged: bool) -> bool:
    """Whether a row under the table is a remark."""
    filled = [cell for cell in cells if not is_missing(cell)]
    if not filled or is_number(filled[0]):
        return False
    return len(filled) == 1 or (not ragged and len(cells) != width and not is_number(cells[-1]))
