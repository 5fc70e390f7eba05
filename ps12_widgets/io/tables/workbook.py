"""The sheets of an xlsx workbook as rows of cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ...spline.size import check_size
from ..files import PARSING_FACTOR
from .cells import (
    FileRow,
    UncalculatedFormula,
    ZeroFormula,
    cell_text,
    check_emptiness,
    check_width,
    has_numbers,
)
from .delimited import is_separator
from .layout import NO_TABLE

_LAST_ROW = 2**20
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >/]")

# Spreadsheets shrink their XML some tenfold. Only endless repetition shrinks it by this factor,
# and that can keep the parser busy for minutes if there are more than a few megabytes of it.
_MOST_COMPRESSION, _LITTLE_XML = 200, 2**22

# The text of the cells that are not empty, by row and column, both counted from 1.
_Sheet = dict[int, dict[int, str]]


class SheetChoiceError(ValueError):
    """Several sheets, named in `sheets`, hold a table, and the user must choose one."""

    sheets: Sequence[str] = ()


def is_workbook(content: bytes) -> bool:
    """Whether the bytes are a zip archive with a workbook's folder in it."""
    return content.startswith(b"PK\x03\x04") and b"xl/" in content


def read_sheet(content: bytes, sheet: str | int | None) -> tuple[str, list[FileRow]]:
    """Return the name and the rows of a visible sheet; by default, of the one with numbers."""
    with _parsing():
        archive = zipfile.ZipFile(io.BytesIO(content))
    sizes = [(member.filename, member.file_size) for member in archive.infolist()]
    unpacked = sum(size for _, size in sizes)
    # The XML is about four times as long as the same table in text.
    check_size(unpacked * PARSING_FACTOR // 4, "Unpacking the workbook")
    xml = sum(size for name, size in sizes if "/media/" not in name)
    if xml > max(_LITTLE_XML, _MOST_COMPRESSION * len(content)):
        raise ValueError(
            f"the workbook unpacks to {xml // len(content):,} times its size, so it is damaged or "
            "only repeats itself. Copy the data to a new workbook, or save them as CSV"
        )
    with _parsing():
        sheets = _read_cells(content)
        filled = _with_numbers(sheets)
        if any(_FORMULA_TAG.search(archive.read(name)) for name, _ in sizes if "sheets/" in name):
            _mark_formulas(content, sheets)
    name = _choose(list(sheets), filled or _with_numbers(sheets), sheet)
    return name, _rows(sheets[name])


@contextmanager
def _parsing() -> Iterator[None]:
    """Report any failure as damage, and hide openpyxl's warnings of styles and extensions.

    Each call adds one filter and takes that one away. ``warnings.catch_warnings`` would put back
    a whole list, which is the wrong one when two threads overlap.
    """
    filters: list[object] = warnings.filters  # type: ignore[assignment]
    ours = ("ignore", None, UserWarning, re.compile(r"openpyxl\."), 0)
    filters.insert(0, ours)
    try:
        yield
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise ValueError(f"the file is not a readable xlsx workbook ({error})") from None
    finally:
        with suppress(ValueError):  # The user may have reset the filters meanwhile.
            filters.remove(ours)


def _visible_sheets(content: bytes, formulas: bool) -> Iterator[tuple[str, Iterable[Sequence]]]:
    """Yield each sheet's name and rows of openpyxl cells, with formulas or with their results."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # Some programs state them wrongly.
            # Should openpyxl drop this private name, the rows are only slower to read.
            sheet._get_row = partial(_stored_cells, sheet)
            yield sheet.title, sheet.iter_rows()


def _stored_cells(sheet: object, cells: list[dict[str, Any]], *_: object) -> list[object]:
    """Make a row without openpyxl's padding, which reaches to the last cell that has a format."""
    from openpyxl.cell.read_only import ReadOnlyCell

    return [ReadOnlyCell(sheet, **cell) for cell in cells]


def _read_cells(content: bytes) -> dict[str, _Sheet]:
    sheets: dict[str, _Sheet] = {}
    characters = 0
    for name, rows in _visible_sheets(content, formulas=False):
        sheets[name] = {}
        for line, row in enumerate(rows, 1):
            if line > _LAST_ROW:
                raise ValueError(f"a sheet has more than {_LAST_ROW:,} rows")
            # A formula may have stored an empty text, which is a result like any other.
            if stored := [cell for cell in row if cell.value is not None or cell.data_type != "n"]:
                # The file holds a long text once, however many cells show it.
                characters += sum(len(cell.value) for cell in stored if isinstance(cell.value, str))
                check_size(characters * PARSING_FACTOR, "Its text")
                sheets[name][line] = {cell.column: cell_text(cell.value) for cell in stored}
    return sheets


def _mark_formulas(content: bytes, sheets: dict[str, _Sheet]) -> None:
    """Mark the formulas that were never calculated, as libraries that write workbooks leave them.

    openpyxl stores no result for a formula, and XlsxWriter stores 0 for every one.
    """
    for name, rows in _visible_sheets(content, formulas=True):
        places = [
            (sheets[name].setdefault(line, {}), cell.column)
            for line, row in enumerate(rows, 1)
            for cell in row
            if cell.data_type == "f"
        ]
        all_zero = all(cells.get(column) in ("0", cell_text(0.0)) for cells, column in places)
        for cells, column in places:
            if all_zero:
                cells[column] = ZeroFormula("0")
            elif column not in cells:
                cells[column] = UncalculatedFormula("0")


def _with_numbers(sheets: dict[str, _Sheet]) -> list[str]:
    """Name the sheets that have rows with two or more numbers."""
    return [
        name
        for name, sheet in sheets.items()
        if any(has_numbers(list(cells.values())) for cells in sheet.values())
    ]


def _rows(sheet: _Sheet) -> list[FileRow]:
    """Return the rows, each from the first column to the last one with text."""
    ends = {line: max(filter(cells.get, cells), default=0) for line, cells in sheet.items()}
    check_width(width := max(ends.values(), default=0), "the sheet")
    check_emptiness(sum(ends.values()), width, sum(map(len, sheet.values())))
    rows = []
    for line, end in sorted(ends.items()):
        cells = [sheet[line].get(column, "") for column in range(1, end + 1)]
        if cells and cells[0].startswith("# "):
            rows.append(FileRow(line, [cells[0][2:], *cells[1:]], is_comment=True, literal=cells))
        elif cells and not (len(cells) <= 2 and is_separator(" ".join(cells))):
            rows.append(FileRow(line, cells))
    return rows


def _choose(names: list[str], filled: list[str], sheet: str | int | None) -> str:
    if sheet is None:
        if len(filled) > 1:
            error = SheetChoiceError(f"several sheets hold numbers: set sheet to one of {filled}")
            error.sheets = filled
            raise error
        if not filled:
            raise ValueError(NO_TABLE)
        return filled[0]
    numbered = {str(number): name for number, name in enumerate(names)}
    known = numbered | {name.casefold(): name for name in names}
    found = (known if isinstance(sheet, str) else numbered).get(str(sheet).casefold())
    if found is None:
        raise ValueError(f"there is no sheet {sheet!r}; the sheets are {names}")
    return found
