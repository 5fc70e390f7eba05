"""The sheets of an xlsx workbook as rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence

from ...spline.size import check_size
from ..files import PARSING_FACTOR
from .delimited import Row

_LAST_ROW = 2**20


def is_workbook(content: bytes) -> bool:
    """Whether the bytes are a zip archive with a workbook's folder in it."""
    return content.startswith(b"PK\x03\x04") and b"xl/" in content


def read_sheets(content: bytes) -> dict[str, list[Row]]:
    """Return each visible sheet's rows that are not blank; formulas give their stored results."""
    import openpyxl

    damaged = "the file is not a readable xlsx workbook"
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except Exception as error:
        raise ValueError(f"{damaged} ({error})") from None
    # The XML is about four times as long as the same table in text.
    check_size(unpacked * PARSING_FACTOR // 4, "Unpacking the workbook")
    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # Some programs state them wrongly.
                    sheets[sheet.title] = _rows(sheet.iter_rows(values_only=True))
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise ValueError(f"{damaged} ({error})") from None
    return sheets


def _rows(values: Iterable[Sequence[object]]) -> list[Row]:
    rows = []
    for line, row in enumerate(values, 1):
        if line > _LAST_ROW:
            raise ValueError(f"a sheet has more than {_LAST_ROW:,} rows")
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, cells, is_comment=cells[0].startswith("# ")))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.17e}"  # Loses nothing, and cannot be taken for grouped thousands.
    return "" if value is None else " ".join(str(value).split())
