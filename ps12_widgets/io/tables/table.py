"""A table that has been found, whose columns become numbers when they are asked for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..files import shorten
from .cells import SAMPLE_ROWS, UncalculatedFormula, decimal_marks, is_number, to_numbers
from .names import statistic, stem

# The ways in which a date or a time can start with a digit.
_DATE = (
    r"\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)\d"  # 2024-03-14, 3/14/24, 14.03.2024
    r"|\d{4}(?:[-/]\d\d\b|[- ]?[QW]\d|[-/ ][^\W\d]{3,9}[-/ ]\d|\d{4}T\d|[年년])"  # 2024-03, 2024Q1
    r"|\d\d?(?:st|nd|rd|th|\.)?[-/ ]?[^\W\d]{3,9}[-/ .,]*\d\d"  # 14 March 2024, 14MAR24
    r"|\d\d?-[^\W\d]{3}\b|\d\d?/\d{4}\b"  # 14-Mar, 03/2024
    r"|(?:\d+ days?,? )?\d+:\d\d"  # 12:30, and a length of time
)
# A cell that is meant as a number has a digit near its start, as "12 mm" and "<0.5" do.
_MEANT_AS_NUMBER = re.compile(rf"\n(?!{_DATE})([^\w\n#%]{{0,3}}\d.*)")


@dataclass
class Doubts:
    """What could have been read another way.

    Attributes
    ----------
    assumptions : list of str
        Sentences for the user.
    commented_lines : list of int
        The lines that were skipped as comments, though they look like data.
    north_first : bool
        Whether a line above the data puts north first, but could not be read as their header.
    """

    assumptions: list[str] = field(default_factory=list)
    commented_lines: list[int] = field(default_factory=list)
    north_first: bool = False


@dataclass(frozen=True)
class ColumnCells:
    """One column: text, or numbers that were parsed in bulk, or some rows of each.

    Attributes
    ----------
    text : sequence of str
        The cells that are still text.
    numbers : numpy.ndarray or None
        A number for each row of the table, if any were parsed.
    text_rows : numpy.ndarray or None
        The rows that the text belongs to, if not all.
    """

    text: Sequence[str] = ()
    numbers: np.ndarray | None = None
    text_rows: np.ndarray | None = None

    def row(self, index: int) -> int:
        """Return the table's row for an index into `text`."""
        return index if self.text_rows is None else int(self.text_rows[index])

    @cached_property
    def joined(self) -> str:
        """The text with a line break before each cell, which is quick to search."""
        return "\n" + "\n".join(self.text)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the column holds numbers or was meant to, as one of "12 mm" and "7 mm" was."""
        if self.numbers is not None and not np.isnan(self.numbers).all():
            return True
        hopeful = [found[2] for found in _MEANT_AS_NUMBER.finditer(self.joined)]
        return 2 * len(hopeful) > len(self.text) or any(map(is_number, hopeful))

    @cached_property
    def summary_labels(self) -> dict[int, str]:
        """The labels such as "Total" in the column, by the table's row."""
        # Without their digits, a million labels or numbers are only a few different ones.
        stems = stem(self.joined).split("\n")[1:]
        wanted = set(filter(statistic, set(stems)))
        return {
            self.row(index): self.text[index]
            for index, letters in enumerate(stems if wanted else ())
            if letters in wanted and not self.text[index][0].isdigit()
        }


@dataclass(eq=False)
class DataTable:
    """The columns of a file or a data frame.

    Attributes
    ----------
    names : list of str
        Each column's name; empty where it has none.
    lines : numpy.ndarray
        The line of the file that each row came from, counted from 1.
    delimiter, decimal : str or None
        The character between the cells of a text file, and the decimal mark that the user gave.
    sheet : str or None
        The sheet of a workbook that it came from.
    matrix_shape : (int, int) or None
        The rows and columns of the matrix that it lists entry by entry, if it came from one.
    row_labels : sequence of str
        The index of a data frame, if it is text.
    """

    names: list[str]
    columns: list[ColumnCells]
    lines: np.ndarray
    delimiter: str | None = None
    decimal: str | None = None
    doubts: Doubts = field(default_factory=Doubts)
    sheet: str | None = None
    matrix_shape: tuple[int, int] | None = None
    row_labels: Sequence[str] = ()

    @property
    def line_word(self) -> str:
        """What messages call a row."""
        return "line" if self.delimiter else "row"

    def title(self, column: int) -> str:
        """Return what messages call a column."""
        return f"column {shorten(self.names[column]) if self.names[column] else column}"

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold numbers or were meant to."""
        return [index for index, cells in enumerate(self.columns) if cells.is_numeric]

    @cached_property
    def summary_labels(self) -> dict[int, tuple[int, str]]:
        """For each row with a label such as "Total", the label's column and its text."""
        found: dict[int, tuple[int, str]] = {}
        for column, cells in enumerate([ColumnCells(self.row_labels), *self.columns], -1):
            for row, label in cells.summary_labels.items():
                found.setdefault(row, (column, label))
        return dict(sorted(found.items()))

    @cached_property
    def usual_mark(self) -> str | None:
        """The decimal mark that the table suggests, or None if it has both."""
        sample = (cell for cells in self.columns for cell in cells.text[:SAMPLE_ROWS])
        marks = set(decimal_marks(sample)) or {"," if self.delimiter == ";" else "."}
        return marks.pop() if len(marks) == 1 else None

    def rows_of_kind(self, column: int, kind: type[str]) -> list[int]:
        """Return the rows where a workbook's column has a cell of a special class."""
        text = self.columns[column].text if self.sheet else ()
        return [row for row, cell in enumerate(text) if isinstance(cell, kind)]

    def numbers(self, column: int) -> np.ndarray:
        """Return a column as floats, with NaN for what is missing. They must not be changed."""
        cells = self.columns[column]
        text = cells.text
        if self.summary_labels and column == min(self.numeric, default=None):
            # Where there is no column of labels, "Total" stands in the first column of numbers.
            text = ["" if statistic(cell) and not cell[0].isdigit() else cell for cell in text]
        parsed = to_numbers(
            text,
            lambda index: f"{self.line_word} {self.lines[cells.row(index)]}, {self.title(column)}",
            self.decimal,
            self.usual_mark,
        )
        if cells.numbers is None:
            parsed[self.rows_of_kind(column, UncalculatedFormula)] = np.nan
            return parsed
        if cells.text_rows is not None:
            cells.numbers[cells.text_rows] = parsed
        return cells.numbers
