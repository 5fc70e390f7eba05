"""Data to fit, from a table or a mesh file: what the explorer and the command have in common."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path, PureWindowsPath

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.triangulation import Triangulation
from .files import PathLike, naming, read_bytes, shorten
from .meshes.read import MESH_SUFFIXES, read_mesh
from .tables.columns import Column, ColumnChoice
from .tables.false_points import Codes
from .tables.layout import listed_lines
from .tables.points import read_table, table_points
from .tables.table import DataTable
from .tables.workbook import SheetChoiceError


@dataclass(frozen=True, eq=False)
class Dataset:
    """Points (N, 2) with their values, their triangles if they have any, and names for the axes.

    `remark` is a sentence on how they were read, if that is not obvious. If they come from a table,
    `lines` has the file's own number for each point's line, and `line_word` is "line" or "row".
    """

    name: str
    points: np.ndarray
    values: np.ndarray
    triangles: np.ndarray | None = None
    labels: tuple[str, str, str] = ("x", "y", "z")
    remark: str = ""
    lines: np.ndarray | None = None
    line_word: str = "row"

    def name_rows(self, rows: ArrayLike) -> str:
        """Name some points as the user finds them: "lines 4, 7" of a file, or "row 2" of arrays."""
        return listed_lines(
            rows if self.lines is None else self.lines[np.asarray(rows)], self.line_word
        )

    @property
    def count(self) -> int:
        """The number of rows that have a place and a value."""
        return int((~np.isnan(self.values + self.points.sum(axis=1))).sum())


class TableSource:
    """A file's content or a data frame's table, from which columns can be taken later.

    Attributes
    ----------
    sheets : list of str
        The sheets that hold numbers, if there are several. The first is the default.
    table : callable
        Gives the table for a sheet and a decimal mark. It keeps the last, so asking again is free.
    """

    def __init__(self, name: str, content: bytes | DataTable) -> None:
        self.name, self._content = name, content
        self.sheets: list[str] = []
        self.table = lru_cache(1)(self._table)
        with naming(name):
            try:
                self.table(None, None)
            except SheetChoiceError as error:
                self.sheets = list(error.sheets)

    def _table(self, sheet: Column | None = None, decimal: str | None = None) -> DataTable:
        if isinstance(self._content, bytes):
            sheet = self.sheets[0] if sheet is None and self.sheets else sheet
            return read_table(self._content, sheet=sheet, decimal=decimal)
        if sheet is not None:
            raise ValueError("a sheet was given, but a data frame has none")
        return replace(self._content, decimal=decimal)


def from_table(
    name: str, table: DataTable, choice: ColumnChoice, nodata: Codes | None = None
) -> Dataset:
    """Take the chosen columns, which must include values."""
    points, values, lines = table_points(table, choice, nodata)
    if values is None:
        others = " and the points' names or numbers" if len(table.names) > 2 else ""
        raise ValueError(
            f"there are only the columns x and y{others}, and a surface needs values too"
        )
    x, y, z = (table.names[choice.columns[axis]] or axis for axis in "xyz")
    remark = ""
    if table.matrix_shape:
        across, down = "xy" if choice.columns["x"] == 0 else "yx"
        remark = (
            "Read as a matrix of {} × {} values, ".format(*table.matrix_shape)
            + f"with {across} in its first row and {down} in its first column."
        )
    return Dataset(name, points, values, None, (x, y, z), remark, lines, table.line_word)


def from_mesh(name: str, mesh: Triangulation) -> Dataset:
    """Take a mesh's vertices, heights and triangles."""
    if mesh.values is None:
        raise ValueError(f"{name} is a flat mesh, with no heights to fit a surface to")
    return Dataset(name, mesh.points, mesh.values, mesh.triangles)


def is_mesh_file(path: PathLike) -> bool:
    """Whether a file's suffix is that of a mesh."""
    return Path(path).suffix.lower() in MESH_SUFFIXES


def open_file(path: PathLike) -> Dataset | TableSource:
    """Read a mesh or a table, by the suffix."""
    name = Path(path).name
    if is_mesh_file(path):
        return from_mesh(name, read_mesh(path))
    return TableSource(name, read_bytes(path))


def open_uploads(files: Mapping[str, bytes]) -> Dataset | TableSource:
    """Read one file, or Triangle's pair, from names and contents."""
    # Only the last part of a name is used, whichever kind of slash it has.
    contents = {PureWindowsPath(name).name: content for name, content in files.items()}
    name = next(iter(contents))
    if len(contents) > 1 and sorted(Path(n).suffix.lower() for n in contents) != [".ele", ".node"]:
        raise ValueError("Choose one file, or a .node file together with its .ele")
    if not is_mesh_file(name):
        return TableSource(name, contents[name])
    with tempfile.TemporaryDirectory() as folder:
        for each, content in contents.items():
            Path(folder, each).write_bytes(content)
        return open_file(Path(folder, name))


def smoothing_from_text(text: str) -> float | str:
    """Return the ``smoothing`` of `interpolate` that a user typed."""
    word = text.strip().lower() or "0"
    with suppress(ValueError):
        if word == "auto" or 0 <= float(word) < np.inf:
            return word if word == "auto" else float(word)
    raise ValueError(f"smoothing is a number of at least 0, such as 0.5, or auto; not {text!r}")


def nodata_from_text(text: str) -> tuple[float, ...] | None:
    """Return the ``nodata`` of `read_points` that a user typed; "none" says there is no code."""
    if text.strip().lower() == "none":
        return ()
    return _typed_numbers(text, "a code for no data is a number such as -9999, or none") or None


def domain_from_text(text: str) -> str | tuple[float, ...] | tuple[tuple[float, float], ...] | None:
    """Return the domain that a user typed: "box", four bounds, or the x and y of each corner."""
    if text.strip().lower() == "box":
        return "box"
    forms = "a domain is xmin, xmax, ymin, ymax; or x, y for each corner of a polygon; or box"
    numbers = _typed_numbers(text, forms)
    if len(numbers) in (0, 4):
        return numbers or None
    if len(numbers) < 6 or len(numbers) % 2:
        raise ValueError(f"{forms}; not {shorten(text)}")
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))


def numbers_as_text(numbers: ArrayLike) -> str:
    """Return numbers as a user would type them."""
    return ", ".join(str(float(number)).removesuffix(".0") for number in np.ravel(numbers))


def _typed_numbers(text: str, expected: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, re.findall(r"[^\s,;()\[\]]+", text.replace("−", "-"))))
    except ValueError:
        raise ValueError(f"{expected}; not {shorten(text)}") from None
