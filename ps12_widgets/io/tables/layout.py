"""Finding the table among a file's rows: its header and data, apart from titles and notes."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..files import shorten
from . import names
from .cells import (
    CONVINCING_ROWS,
    SAMPLE_ROWS,
    FileRow,
    check_emptiness,
    filled_width,
    has_numbers,
    is_missing,
    is_mostly_far,
    is_number,
    is_rising,
    padded,
)
from .table import ColumnCells, DataTable, Doubts

# A header is looked for in this many rows above the data when it is not plain to see.
_HEADER_ROWS = 3
NO_TABLE = "found no rows with two or more numbers"


@dataclass(frozen=True)
class UsualRow:
    """The usual number of cells in a row, and the columns that usually hold numbers."""

    width: int
    numeric: list[int]

    @classmethod
    def of(cls, sample: list[list[str]]) -> UsualRow:
        if not sample:
            raise ValueError(NO_TABLE)
        width = Counter(map(filled_width, sample)).most_common(1)[0][0]
        counts = Counter(i for cells in sample for i, cell in enumerate(cells) if is_number(cell))
        return cls(width, [i for i in range(width) if 2 * counts[i] >= len(sample)])

    def numbers_in(self, cells: list[str]) -> int:
        return sum(is_number(cells[i]) for i in self.numeric if i < len(cells))

    def fits(self, cells: list[str]) -> bool:
        return len(cells) >= self.width and self.numbers_in(cells) >= 2


def numeric_rows(rows: list[FileRow]) -> list[list[str]]:
    """Return the cells of a sample of the rows that have two or more numbers."""
    content = [row for row in rows if not row.is_comment]
    bounds = np.cumsum([0, *(row.weight for row in content)])
    places = np.arange(0, bounds[-1], max(1, bounds[-1] // SAMPLE_ROWS))
    sample = (content[index].cells for index in np.searchsorted(bounds[1:], places, "right"))
    return list(filter(has_numbers, sample))


def listed_lines(lines: ArrayLike, word: str = "line") -> str:
    """Return "line 4" or "lines 4, 7", with the first few of many."""
    lines = np.unique(lines)
    shown = ", ".join(map(str, lines[:5])) + (", …" if len(lines) > 5 else "")
    return f"{word}{'s' * (len(lines) > 1)} {shown}"


def find_table(rows: list[FileRow], delimiter: str | None, decimal: str | None) -> DataTable:
    """Find the table in the rows of a text file, or of a sheet if there is no delimiter."""
    ragged = delimiter != " "  # Cells can be empty, so a row may stop early.
    doubts = Doubts()
    rows = _with_marked_labels(rows, doubts)
    shape = UsualRow.of(numeric_rows(rows))
    header, first = _find_start(rows, shape, ragged)
    titles = header.cells if header else []
    body = [row for row in rows[first:] if not row.is_comment and row.cells != titles]
    while body and _is_note(body[-1].cells, shape.width, ragged):
        body.pop()
    if not body:
        raise ValueError(NO_TABLE)
    if header is None or header.is_comment:
        above = rows[max(0, first - _HEADER_ROWS) : first]
        titles = _loose_header(above, titles, shape.width, ragged, doubts)
        repeats = [row.cells for row in above if not any(map(is_number, row.cells))]
        body = [row for row in body if row.cells not in repeats]
        if not names.find_axes(titles) and _is_numbered_header(body[:SAMPLE_ROWS], doubts):
            del body[0]
    if titles and len(titles) == shape.width - 1:
        if not _has_row_labels(body):
            raise ValueError(
                f"the header has {len(titles)} names, but the rows have {shape.width} cells"
            )
        titles = ["row", *titles]
    width = max(shape.width, filled_width(titles)) if any(titles) else shape.width
    titles, lengths = padded(titles, width), [len(row.cells) for row in body]
    if ragged:
        width = min(width, max(shape.width, *lengths))
    check_emptiness(len(body) * width, width, sum(lengths))
    grid = [
        row.cells if len(row.cells) == width else _fitted(row, width, delimiter) for row in body
    ]
    columns = [ColumnCells(text) for text in zip(*grid, strict=True)]
    # A spreadsheet may name thousands of empty columns. As one object, they cost little.
    columns += [ColumnCells([""] * len(body))] * (len(titles) - width)
    lines = np.array([row.line for row in body])
    return DataTable(titles, columns, lines, delimiter, decimal, doubts)


def _fitted(row: FileRow, width: int, delimiter: str | None) -> list[str]:
    """Return a row's cells in the table's width, if that loses nothing and shifts nothing."""
    if not any(row.cells[width:]) and delimiter != " ":
        return padded(row.cells, width)
    if row.literal and len(row.literal) == width:
        return row.literal
    label = " ".join(cell for cell in row.cells if not is_number(cell))
    if names.is_only_a_statistic(label):
        return padded([label], width)
    raise ValueError(
        f"{'line' if delimiter else 'row'} {row.line} has {len(row.cells)} cells where the table "
        f"has {width}: {shorten((delimiter or ' ').join(row.cells), 60)}"
    )


def _with_marked_labels(rows: list[FileRow], doubts: Doubts) -> list[FileRow]:
    """Turn back into data the rows that start like comments only because of a label like "#4"."""
    marked = {
        index: row.literal
        for index, row in enumerate(rows)
        if row.is_comment and row.literal and has_numbers(row.literal)
    }
    if not marked:
        return rows
    labelled = {i for i, cells in marked.items() if re.match(r"[#%!/]+(\w|\s\d+$)", cells[0])}
    plain = numeric_rows(rows)
    shape = UsualRow.of(plain or [marked[index] for index in sorted(labelled)[:SAMPLE_ROWS]])
    start = 0  # Comments above the header stay comments.
    for index, row in enumerate(rows if plain else ()):
        if not row.is_comment and shape.fits(row.cells):
            break
        if not row.is_comment or _names_axes(row.cells):
            start = index
    # Among the labels "W1" and "W2", "#W3" has been commented out.
    stems = {names.stem(cells[0]) for cells in plain} - {""}
    labelled -= {index for index in labelled if names.stem(rows[index].cells[0]) in stems}
    rows, unsure = list(rows), []
    for index, cells in marked.items():
        if index < start:
            continue
        line = rows[index].line
        if index in labelled and 0 not in shape.numeric and shape.fits(cells):
            rows[index] = FileRow(line, cells)
            if plain and not re.match(r"\W+\d", cells[0]):
                unsure.append(line)
        elif shape.fits(rows[index].cells) and filled_width(rows[index].cells) == shape.width:
            doubts.commented_lines.append(line)
    if unsure:
        doubts.assumptions.append(
            f"took {listed_lines(unsure)} as data with a label that starts like a comment. "
            "To comment a row out, put a space after the #, %, / or !"
        )
    return rows


def _find_start(rows: list[FileRow], shape: UsualRow, ragged: bool) -> tuple[FileRow | None, int]:
    """Return the header, and the index of the first row of data."""
    width, numeric = shape.width, shape.numeric

    def is_data(row: FileRow) -> bool:
        plausible = ragged or abs(len(row.cells) - width) <= 1
        enough = shape.numbers_in(row.cells) >= max(2, len(numeric) // 2)
        return not row.is_comment and plausible and enough and not _names_axes(row.cells)

    first = next((index for index, row in enumerate(rows) if is_data(row)), None)
    if first is None:
        raise ValueError(NO_TABLE)
    # A title may have numbers in it, but not in every numeric column.
    for index in range(first, min(len(rows), first + SAMPLE_ROWS)):
        if not rows[index].is_comment and _names_axes(rows[index].cells):
            first = index + 1
            break
        if is_data(rows[index]) and shape.numbers_in(rows[index].cells) == len(numeric):
            break

    header = _header(rows[:first], shape, ragged)
    # Rows just above the first good one are data too if they have a number or are all missing.
    while first and rows[first - 1] is not header and len(rows[first - 1].cells) >= width:
        cells = rows[first - 1].cells
        blank = all(is_missing(cells[i]) for i in numeric)
        if not (blank or (shape.numbers_in(cells) and (header or filled_width(cells) > 2))):
            break
        first -= 1
    return header, first


def _is_numbered_header(rows: list[FileRow], doubts: Doubts) -> bool:
    """Whether the first row is the 0, 1, 2 that pandas writes above columns without names.

    Such a row could be a point too, so the user is told what it was taken for.
    """
    if len(rows) < 2:
        return False
    start = int(rows[0].cells[0] == "")  # The index has no name.
    top = rows[0].cells[start:]
    body = [padded(row.cells[start:], len(top)) for row in rows[1:]]
    if not all(re.fullmatch(r"1?[0-9]", cell) for cell in top[:10]):
        return False
    # pandas writes each float with its decimals, even 3.0.
    is_float = [
        not any(cell.lstrip("-").isdigit() for cell in column) for column in zip(*body, strict=True)
    ]
    row = f"the first row, {', '.join(top[:3])}{', …' * (len(top) > 3)},"
    if top == [str(number) for number in range(len(top))]:
        if (
            start
            or (len(top) > 2 and any(is_float))
            or (len(body) > 1 and is_mostly_far([top, *body]))
        ):
            doubts.assumptions.append(
                f"took {row} as the header. If it is a point, put a row of names above it"
            )
            return True
    elif len(body) < CONVINCING_ROWS or not all(is_float) or not is_rising(top):
        return False  # Otherwise these may be the columns that are left of a wider data frame.
    doubts.assumptions.append(
        f"took {row} as a point. If it numbers the columns, replace it by their names. "
        "If not, put a row of names above it"
    )
    return False


def _header(above: list[FileRow], shape: UsualRow, ragged: bool) -> FileRow | None:
    """Pick the row of names from those above the data."""
    width = shape.width

    def fits(row: FileRow) -> bool:
        if row.is_comment or not ragged:
            return filled_width(row.cells) == width or (
                not row.is_comment and len(row.cells) == width - 1 and _names_axes(row.cells)
            )
        return sum(map(bool, row.cells)) >= max(2, len(shape.numeric) - 1)

    fitting = sorted(filter(fits, reversed(above)), key=lambda row: row.is_comment)
    if not ragged:  # "Depth (m)" has been split in two, and is no pair of names.
        fitting = [row for row in fitting if not _has_loose_unit(row.cells)]
    named = [row for row in fitting if _names_axes(row.cells)]
    wordy = [
        row
        for row in fitting
        if not any(map(is_number, row.cells[:2]))
        and not all(map(is_missing, row.cells))
        and not any(re.fullmatch(r".?\d*[.,]\d+", cell) for cell in row.cells)
    ]
    paired = [row for row in wordy if names.find_axes(row.cells)]
    # A row of units under the names repeats itself, or is in brackets.
    distinct = [
        r for r in wordy if len(set(r.cells[:width])) == width and r.cells[0][:1] not in "(["
    ]
    return next(iter(named + paired + distinct + wordy), None)


def _loose_header(
    above: list[FileRow], titles: list[str], width: int, ragged: bool, doubts: Doubts
) -> list[str]:
    """Return names from a line that does not split as the data do; failing that, `titles`."""
    if names.find_axes(titles) or _names_axes(titles):
        return titles
    for row in reversed(above):
        if not ragged and _has_loose_unit(row.cells):
            joined = names.join_units(row.cells)
            if len(joined) == width and (row is above[-1] or names.find_axes(joined)):
                return joined
        line = " ".join(row.cells)
        split = names.split_names(line)
        if len(split) == width and (axes := names.find_axes(split)) and abs(axes.x - axes.y) == 1:
            may_be_title = " " not in split[axes.x] and not names.puts_north_first(line)
            if may_be_title and axes[:2] != (0, 1):
                shown = ", ".join(map(shorten, split))
                doubts.assumptions.append(f"took line {row.line} as the column names {shown}")
            return split
        doubts.north_first |= names.puts_north_first(line)
    return titles


def _has_loose_unit(cells: list[str]) -> bool:
    return not cells[0].startswith(("(", "[")) and any(c.startswith(("(", "[")) for c in cells)


def _names_axes(cells: list[str]) -> bool:
    return {"x", "y"} <= set(map(names.role, cells))


def _has_row_labels(body: list[FileRow]) -> bool:
    """Whether the first column is one that R writes without a name above it."""
    labels = [row.cells[0] for row in body[:SAMPLE_ROWS]]
    counted = labels == [str(number) for number in range(1, len(labels) + 1)]
    return counted or not any(map(is_number, labels))


def _is_note(cells: list[str], width: int, ragged: bool) -> bool:
    """Whether a row under the table is a remark."""
    filled = [cell for cell in cells if not is_missing(cell)]
    if not filled or is_number(filled[0]):
        return False
    return len(filled) == 1 or (not ragged and len(cells) != width and not is_number(cells[-1]))
