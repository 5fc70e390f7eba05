"""Rows of cells, and numbers and missing values as people and spreadsheets spell them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import filterfalse, islice, pairwise
from typing import NamedTuple

import numpy as np

from ..files import shorten

# The form of a table is judged from about this many of its rows.
SAMPLE_ROWS = 300
# Fewer rows than this may show a pattern, such as 1, 2, 3, by chance.
CONVINCING_ROWS = 6
# As many columns as a spreadsheet can have.
MAX_COLUMNS = 16_384
# Files need not store empty cells, so one far cell can stretch a tiny file into a huge table. A
# table is refused if it has over a million cells, and the file stores under a hundredth of them.
_FEW_CELLS, _MOST_CELLS_PER_STORED = 10**6, 100

_MISSING = {"", "na", "n/a", "n.a.", "nan", "-nan", "+nan", "null", "none", "nil", "missing"}
_MISSING |= {"-", "--", "–", "—", ".", "?", "*", "\\n", "#n/a", "#na", "#nv", "#null!", "#num!"}
_MISSING |= {"#div/0!", "#value!", "#ref!", "#name?", "<na>"}
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009'’dD", "--     ee")
_PLAIN |= {0xFEE0 + ord(character): ord(character) for character in "0123456789+-.,"}  # Full width.


class FileRow(NamedTuple):
    """One row of a file.

    Attributes
    ----------
    line : int
        Counted from 1.
    cells : list of str
        Trimmed, and without the mark of a comment or a comment at the end.
    is_comment : bool
        Whether the row starts like a comment.
    literal : list of str or None
        The cells if what looks like a comment is data after all, such as the label "#4".
    weight : int
        How many rows it stands for: itself, and any above it that were parsed in bulk.
    """

    line: int
    cells: list[str]
    is_comment: bool = False
    literal: list[str] | None = None
    weight: int = 1


class UncalculatedFormula(str):
    """The cell of a formula whose result the workbook does not hold. It counts as a number."""


class ZeroFormula(str):
    """The cell of a formula on a sheet where every formula has the stored result 0."""


class DecimalMarkError(ValueError):
    """A number cannot be read until the user says which the decimal mark is."""


def check_width(columns: int, where: str) -> None:
    """Refuse a row or a table with too many columns."""
    if columns > MAX_COLUMNS:
        raise ValueError(
            f"{where} has {columns:,} columns, over the limit of {MAX_COLUMNS:,}. "
            "A table has one row for each point"
        )


def check_emptiness(cells: int, columns: int, stored: int) -> None:
    """Refuse a large table that is nearly all gaps, before those are filled in."""
    if cells > max(_FEW_CELLS, _MOST_CELLS_PER_STORED * stored):
        raise ValueError(
            f"the table is {columns:,} columns wide, but nearly all of its cells are empty. "
            "Delete the cells that stand far to the right of the data"
        )


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping} ]\d{{3}})+)"
    fraction = r"\.\d*" if decimal == "." else r",\d+"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction})?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_ANY_NUMBER = re.compile("|".join(pattern.pattern for pattern in _NUMBER.values()))
# For each decimal mark, what turns a number into Python's spelling.
_STANDARD = {".": str.maketrans("", "", ", "), ",": str.maketrans(",", ".", ". ")}
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _plain(cell: str) -> str:
    return cell.partition(" #")[0].strip().strip("'").translate(_PLAIN)


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return bool(_ANY_NUMBER.fullmatch(cell) or _ANY_NUMBER.fullmatch(_plain(cell)))


def has_numbers(cells: list[str]) -> bool:
    """Whether two or more of the cells are numbers."""
    return len(cells) > 1 and any(islice((cell for cell in cells if is_number(cell)), 1, None))


def filled_width(cells: list[str]) -> int:
    """Return how many cells there are up to the last that is not empty."""
    return max((index for index, cell in enumerate(cells, 1) if cell), default=0)


def padded(cells: list[str], width: int) -> list[str]:
    """Return so many cells, with empty ones added if need be."""
    return (cells + [""] * width)[:width]


def rough_number(cell: str) -> float:
    """Return a cell's value, or NaN, taking a doubtful mark as decimal. It serves to find axes."""
    plain = _plain(cell)
    marks = [mark for mark in (".," if "." in plain else ",.") if _NUMBER[mark].fullmatch(plain)]
    return float(plain.translate(_STANDARD[marks[0]])) if marks else np.nan


def is_rising(cells: Sequence[str]) -> bool:
    """Whether the cells are numbers, each larger than the one before."""
    return all(a < b for a, b in pairwise(map(rough_number, cells)))


def is_mostly_far(rows: list[list[str]], factor: float = 1) -> bool:
    """Whether most numbers in the first row miss the range below them by `factor` such ranges."""
    top, *below = ([rough_number(cell) for cell in cells] for cells in rows)
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    is_far = np.fmax(low - top, top - high) > factor * (high - low)
    return 2 * int(is_far.sum()) > len(top)


def cell_text(value: object) -> str:
    """Return the cell for a value of a workbook or a data frame."""
    if isinstance(value, float | np.floating):
        return f"{value:.17e}"  # Loses nothing, and cannot be taken for grouped thousands.
    return "" if value is None else " ".join(str(value).split())


def decimal_marks(cells: Iterable[str]) -> Iterator[str]:
    """Yield the decimal mark of each cell that can be read with only one."""
    marked = (cell for cell in cells if "." in cell or "," in cell or not cell.isascii())
    for plain in map(_plain, filterfalse(_EITHER_WAY.fullmatch, marked)):
        fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(plain)]
        if len(fitting) == 1:
            yield fitting[0]


def column_mark(cells: Sequence[str], usual: str | None) -> str | None:
    """Return a column's decimal mark, given the file's; or None if that leaves 1,200 unclear."""
    if mark := next(decimal_marks(cells), None):
        return mark
    return None if _unclear_rows(cells, usual) else usual or "."


def _unclear_rows(cells: Sequence[str], usual: str | None) -> list[int]:
    marked = ((row, _plain(cell)) for row, cell in enumerate(cells) if cell[-4:-3] != usual)
    return [row for row, plain in marked if _EITHER_WAY.fullmatch(plain) and plain[-4] != usual]


def to_numbers(
    cells: Sequence[str], place: Callable[[int], str], decimal: str | None, usual: str | None
) -> np.ndarray:
    """Convert one column, with NaN for what is missing.

    Parameters
    ----------
    cells, place
        The cells, and what a message calls the place of the cell with a given index.
    decimal
        The decimal mark that the user gave, if any.
    usual
        The decimal mark that the rest of the file suggests, if any.
    """
    if not (mark := decimal or column_mark(cells, usual)):
        row = _unclear_rows(cells, usual)[0]
        plain = _plain(cells[row])
        raise DecimalMarkError(
            f"{place(row)}: {shorten(cells[row])} could be {plain[:-4]}{plain[-3:]} or "
            f"{plain.replace(',', '.')}; set decimal to '.' or ','"
        )
    if mark == "." and re.fullmatch(r"[-+.eE0-9]*", "".join(cells)):
        with suppress(ValueError):  # The usual column, at several times the speed.
            if np.isfinite(numbers := np.array(cells, dtype=float)).all():
                return numbers
    pattern, numbers = _NUMBER[mark], np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if match := pattern.fullmatch(cell) or pattern.fullmatch(_plain(cell)):
            numbers[row] = float(match[0].translate(_STANDARD[mark]))
        elif is_number(cell):
            raise DecimalMarkError(f"{place(row)}: {shorten(cell)} lacks the decimal mark {mark!r}")
        elif not is_missing(cell):
            raise ValueError(f"{place(row)}: {shorten(cell)} is not a number")
    for row in np.flatnonzero(np.isinf(numbers)).tolist():
        raise ValueError(f"{place(row)}: {shorten(cells[row])} is too large a number")
    return numbers
