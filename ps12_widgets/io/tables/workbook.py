"""The sheets of an xlsx workbook as rows of cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from ...spline.size import check_size
from ..files import PARSING_FACTOR
from .cells import FileRow, UncalculatedFormula, ZeroFormula, cell_text, check_width
from .delimited import is_separator
from .layout import NoTableError, numeric_rows

_LAST_ROW = 2**20
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >/]")

# For each sheet, the text of its cells by row number.
_Sheets = dict[str, dict[int, list[str]]]


class SheetChoiceError(ValueError):
    """Several sheets, named in `sheets`, hold a table, and the user must choose one."""

    sheets: Sequence[str] = ()


def is_workbook(content: bytes) -> bool:
    """Whether the bytes are a zip archive with a workbook's folder in it."""
    return content.startswith(b"PK\x03\x04") and b"xl/" in content


def read_sheet(content: bytes, sheet: str | int | None) -> tuple[str, list[FileRow]]:
    """Return the name and the rows of a visible sheet; by default, of the one with numbers."""
    with _reporting_damage(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    # The XML is about four times as long as the same table in text.
    check_size(unpacked * PARSING_FACTOR // 4, "Unpacking the workbook")
    with _reporting_damage(), _without_openpyxl_warnings():
        sheets = _read_cells(content)
    rows = {name: _rows(cells) for name, cells in sheets.items()}
    filled = [name for name in rows if numeric_rows(rows[name])]
    if _has_formulas(content):
        with _reporting_damage(), _without_openpyxl_warnings():
            _mark_formulas(content, sheets)
        rows = {name: _rows(cells) for name, cells in sheets.items()}
        filled = filled or [name for name in rows if numeric_rows(rows[name])]
    name = _choose(list(sheets), filled, sheet)
    check_width(max((len(row.cells) for row in rows[name]), default=0), "the sheet")
    return name, rows[name]


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise ValueError(f"the file is not a readable xlsx workbook ({error})") from None


@contextmanager
def _without_openpyxl_warnings() -> Iterator[None]:
    """Hide openpyxl's warnings, which are about styles and extensions.

    Each call adds one filter and takes that one away. ``warnings.catch_warnings`` would put back
    a whole list, which is the wrong one when two threads overlap.
    """
    filters: list[object] = warnings.filters  # type: ignore[assignment]
    ours = ("ignore", None, UserWarning, re.compile(r"openpyxl\."), 0)
    filters.insert(0, ours)
    try:
        yield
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
            yield sheet.title, sheet.iter_rows()


def _read_cells(content: bytes) -> _Sheets:
    sheets: _Sheets = {}
    for name, rows in _visible_sheets(content, formulas=False):
        sheets[name] = {}
        for line, row in enumerate(rows, 1):
            if line > _LAST_ROW:
                raise ValueError(f"a sheet has more than {_LAST_ROW:,} rows")
            if row:
                # A formula may have stored an empty text, which is a result like any other.
                sheets[name][line] = [
                    cell_text(cell.value) or ("" if cell.data_type == "n" else " ") for cell in row
                ]
    return sheets


def _has_formulas(content: bytes) -> bool:
    with _reporting_damage(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [name for name in archive.namelist() if "sheets/" in name]
        return any(_FORMULA_TAG.search(archive.read(name)) for name in parts)


def _mark_formulas(content: bytes, sheets: _Sheets) -> None:
    """Mark the formulas that were never calculated, as libraries that write workbooks leave them.

    openpyxl stores no result for a formula, and XlsxWriter stores 0 for every one.
    """
    for name, rows in _visible_sheets(content, formulas=True):
        places = [
            (sheets[name][line], column)
            for line, row in enumerate(rows, 1)
            for column, cell in enumerate(row)
            if cell.data_type == "f"
        ]
        all_zero = all(cells[column] in ("0", cell_text(0.0)) for cells, column in places)
        for cells, column in places:
            if all_zero:
                cells[column] = ZeroFormula("0")
            elif not cells[column]:
                cells[column] = UncalculatedFormula("0")


def _rows(sheet: dict[int, list[str]]) -> list[FileRow]:
    rows = []
    for line, stored in sheet.items():
        cells = ["" if cell == " " else cell for cell in stored]
        while cells and not cells[-1]:
            cells.pop()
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
            raise NoTableError
        return filled[0]
    numbered = {str(number): name for number, name in enumerate(names)}
    known = numbered | {name.casefold(): name for name in names}
    found = (known if isinstance(sheet, str) else numbered).get(str(sheet).casefold())
    if found is None:
        raise ValueError(f"there is no sheet {sheet!r}; the sheets are {names}")
    return found
