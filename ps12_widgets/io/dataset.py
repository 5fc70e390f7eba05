"""Data to fit, from a table or a mesh file: what the explorer and the command have in common."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import numpy as np

from ..geometry.triangulation import Triangulation
from .files import PathLike, naming, read_bytes
from .meshes.read import MESH_SUFFIXES, read_mesh
from .tables.columns import Column
from .tables.points import choose_columns, table_points
from .tables.table import SheetChoiceError, Table, read_table


@dataclass(frozen=True, eq=False)
class Dataset:
    """Points (N, 2) with their values, their triangles if they have any, and names for the axes."""

    name: str
    points: np.ndarray
    values: np.ndarray
    triangles: np.ndarray | None = None
    labels: tuple[str, str, str] = ("x", "y", "z")


class TableFile:
    """A file's content, from which other sheets and columns can be taken later.

    Attributes
    ----------
    sheets : list of str
        The sheets that hold numbers, if there are several. The first is the default.
    """

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self._content = name, content
        self.sheets: list[str] = []
        self._last: dict[tuple[Column | None, str | None], Table] = {}
        with naming(name):
            try:
                self.table()
            except SheetChoiceError as error:
                self.sheets = list(error.sheets)

    def table(self, sheet: Column | None = None, decimal: str | None = None) -> Table:
        key = self.sheets[0] if sheet is None and self.sheets else sheet, decimal
        if key not in self._last:
            self._last = {key: read_table(self._content, sheet=key[0], decimal=decimal)}
        return self._last[key]


def from_table(
    name: str, table: Table, x: Column | None, y: Column | None, z: Column | None
) -> Dataset:
    points, values = table_points(table, x, y, z)
    if values is None:
        raise ValueError("there are only the columns x and y, and a surface needs values too")
    chosen = choose_columns(table, x, y, z)
    x_label, y_label, z_label = (table.names[chosen[axis]] or axis for axis in "xyz")
    return Dataset(name, points, values, None, (x_label, y_label, z_label))


def from_mesh(name: str, mesh: Triangulation) -> Dataset:
    if mesh.values is None:
        raise ValueError(f"{name} is a flat mesh, with no heights to fit a surface to")
    return Dataset(name, mesh.points, mesh.values, mesh.triangles)


def is_mesh_file(path: PathLike) -> bool:
    return Path(path).suffix.lower() in MESH_SUFFIXES


def open_file(path: PathLike) -> Dataset | TableFile:
    """Read a mesh or a table, by the suffix."""
    name = Path(path).name
    if is_mesh_file(path):
        return from_mesh(name, read_mesh(path))
    return TableFile(name, read_bytes(path))


def open_uploads(files: Mapping[str, bytes]) -> Dataset | TableFile:
    """Read one file, or Triangle's pair, from names and contents."""
    # Only the last part of a name is used, whichever kind of slash it has.
    contents = {PureWindowsPath(name).name: content for name, content in files.items()}
    name = next(iter(contents))
    if len(contents) > 1 and sorted(Path(n).suffix.lower() for n in contents) != [".ele", ".node"]:
        raise ValueError("Choose one file, or a .node file together with its .ele")
    if not is_mesh_file(name):
        return TableFile(name, contents[name])
    with tempfile.TemporaryDirectory() as folder:
        for each, content in contents.items():
            Path(folder, each).write_bytes(content)
        return open_file(Path(folder, name))


def smoothing_from_text(text: str) -> float | str:
    """Return the ``smoothing`` of `interpolate` that a user typed."""
    word = text.strip().lower() or "0"
    try:
        return word if word == "auto" else float(word)
    except ValueError:
        raise ValueError(f"smoothing is a number such as 0.5, or auto; not {text!r}") from None
