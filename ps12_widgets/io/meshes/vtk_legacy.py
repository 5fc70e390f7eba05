"""Legacy VTK files of versions 1 to 5.1, text or binary: POLYDATA and the four kinds of grid."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from ... import notices
from ...spline.size import check_size
from ..files import read_bytes, shorten
from .cursor import SIZED_TYPES, Cursor, CutShortError, parse_numbers, plain_bytes, whole_numbers
from .faces import BYTES_PER_TRIANGLE, FACE_FIELD, TEXT_FIELD, Field, RawMesh, solid_mesh
from .vtk_cells import POLYGON, STRIP, cells_between, faces_of, visible_quadrilaterals

_TYPES = {"char": "i1", "short": "i2", "int": "i4", "long": "i8"}
_TYPES |= {f"unsigned_{name}": "u" + kind[1] for name, kind in _TYPES.items()}
_TYPES |= {"signed_char": "i1", "vtkidtype": "i4", "float": "f4", "double": "f8"}
_TYPES |= {f"vtktype{name}": kind for name, kind in SIZED_TYPES.items()}

_GRIDS = ("STRUCTURED_POINTS", "RECTILINEAR_GRID", "STRUCTURED_GRID")
# The lists of POLYDATA, in the order in which VTK numbers their cells, with the type of those.
_POLYDATA = {"VERTICES": 2, "LINES": 4, "POLYGONS": POLYGON, "TRIANGLE_STRIPS": STRIP}
# How many numbers follow each keyword that describes a grid. They are text in a binary file too.
_GRID_LINES = {"DIMENSIONS": 3, "EXTENT": 6, "ORIGIN": 3, "SPACING": 3, "ASPECT_RATIO": 3}
_GRID_LINES |= {"DIRECTION": 9}
_AXES = ("X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES")
_COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6}
_COMPONENTS |= {"GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1}
_HEADER = re.compile(rb"(?im)^[ \t]*(ASCII|BINARY)\s+DATASET\s+(\w+)")


def read_vtk(path: Path) -> RawMesh:
    """Read the points, the faces and the point data of a legacy VTK file."""
    content = plain_bytes(read_bytes(path))
    if not (header := _HEADER.search(content[:4096])):
        raise ValueError("the file cannot be read as VTK: it has no ASCII or BINARY, then DATASET")
    storage, dataset = (word.decode().upper() for word in header.groups())
    if dataset not in (*_GRIDS, "UNSTRUCTURED_GRID", "POLYDATA"):
        raise ValueError(f"a VTK dataset of the kind {shorten(dataset)} is not read")
    reader = _VtkReader(content, ">" if storage == "BINARY" else None, header.end())
    reader.read_sections()
    at_points, on_cells = reader.fields["POINT_DATA"], reader.fields["CELL_DATA"]
    faces: Sequence[Sequence[int]] | np.ndarray
    if dataset in _GRIDS:
        points, quadrilaterals = _grid(dataset, reader)
        faces = visible_quadrilaterals(quadrilaterals, at_points, on_cells)
    else:
        points = reader.array("POINTS").reshape(-1, 3)
        if dataset == "POLYDATA":
            cells = [cell for key in _POLYDATA for cell in reader.cells.get(key, [])]
            types = [kind for key, kind in _POLYDATA.items() for _ in reader.cells.get(key, [])]
        else:
            cells, types = reader.cells.get("CELLS", []), reader.array("CELL_TYPES").tolist()
        faces = faces_of(cells, types, at_points, on_cells)
    if reader.unread and len(faces):
        notices.warn(f"{path.name}: some fields cannot be read: {reader.unread}")
    fields = dict.fromkeys(on_cells, FACE_FIELD) | at_points
    return RawMesh(points, faces, fields, seams="equal" if dataset == "POLYDATA" else "cut")


class _VtkReader(Cursor):
    """Collects the sections of a file under their keywords."""

    def __init__(self, content: bytes, byte_order: str | None, at: int) -> None:
        super().__init__(content, byte_order, at)
        self.arrays: dict[str, np.ndarray] = {}
        self.cells: dict[str, list[Sequence[int]]] = {}
        self.fields: dict[str, dict[str, Field]] = {"POINT_DATA": {}, "CELL_DATA": {}}
        # How many points and cells the fields say that there are.
        self.counts: dict[str, int] = {}
        # Why reading stopped among the fields, which come after the mesh and leave it whole.
        self.unread = ""
        self._place = ""

    def array(self, keyword: str) -> np.ndarray:
        if keyword not in self.arrays:
            raise ValueError(self.unread or f"the file is cut short, or has no {keyword}")
        return self.arrays[keyword]

    def read_sections(self) -> None:
        while self.peek():
            keyword = self.word().upper()
            try:
                self._section(keyword)
            except ValueError as error:
                cause = f"at {shorten(keyword)}: {error}"
                if not self._place:
                    raise ValueError(cause) from None
                self.unread = cause
                return

    def _section(self, keyword: str) -> None:
        if keyword.startswith("#"):
            self.line()
        elif keyword in _GRID_LINES:
            words = self.words(_GRID_LINES[keyword])
            kind = "i8" if keyword in ("DIMENSIONS", "EXTENT") else "f8"
            self.arrays[keyword.replace("ASPECT_RATIO", "SPACING")] = parse_numbers(words, kind)
        elif keyword in ("POINTS", *_AXES):
            count, components = self.count(), 3 if keyword == "POINTS" else 1
            self.arrays[keyword] = self._numbers(count, components, self.word()).ravel()
        elif keyword in ("CELLS", *_POLYDATA):
            self.cells[keyword] = self._cell_list()
        elif keyword == "CELL_TYPES":
            self.arrays[keyword] = self._numbers(self.count(), 1, "int").ravel()
        elif keyword in self.fields:
            self._place = keyword
            self.counts[keyword] = self.count()
        elif keyword == "FIELD":
            self.word()
            for _ in range(self.count()):
                if (name := self.word()) != "NULL_ARRAY":
                    components, count = self.count(), self.count()
                    self._add_field(name, self._field(count, components, self.word()))
        else:
            self._attribute(keyword, self.counts.get(self._place, 0))

    def _attribute(self, keyword: str, count: int) -> None:
        if keyword == "SCALARS":
            name, kind = self.word(), self.word()
            rest = self.ahead().line()
            components = self.count() if rest[:1].isdecimal() else 1
            if self.peek().upper() == "LOOKUP_TABLE":
                self.words(2)
            self._add_field(name, self._field(count, components, kind))
        elif keyword == "COLOR_SCALARS":  # VTK writes any active array of bytes in this way.
            self._add_field(self.word(), Field.of(self._colours(count, self.count())))
        elif keyword == "LOOKUP_TABLE":
            self.word()
            self._colours(self.count(), 4)
        elif keyword in ("TEXTURE_COORDINATES", *_COMPONENTS):
            name, components = self.word(), _COMPONENTS.get(keyword) or self.count()
            self._add_field(name, self._field(count, components, self.word()))
        else:
            raise ValueError("this keyword is not read, or a count before it is wrong")

    def _add_field(self, name: str, field: Field) -> None:
        if self._place:  # VTK writes a space in a name as %20.
            self.fields[self._place][unquote(name)] = field

    def _colours(self, count: int, components: int) -> np.ndarray:
        if self.byte_order:
            return self._numbers(count, components, "unsigned_char")
        return np.round(255 * self._numbers(count, components, "float"))

    def _field(self, count: int, components: int, kind: str) -> Field:
        """Read an array of numbers, or pass over one of texts."""
        kind = kind.lower()
        if kind not in ("string", "utf8_string", "variant"):
            return Field.of(self._numbers(count, components, kind))
        self.line()
        for _ in range(count * components):
            if self.byte_order is None or kind == "variant":
                self.line()
            else:  # The two highest bits say whether the length takes 8, 4, 2 or 1 bytes.
                first = self.raw(1)[0]
                length = bytes([first & 63]) + self.raw((8 >> (first >> 6)) - 1)
                self.raw(int.from_bytes(length, "big"))
        self._skip_metadata(components)
        return TEXT_FIELD

    def _numbers(self, count: int, components: int, kind: str) -> np.ndarray:
        kind, size = kind.lower(), count * components
        if kind not in _TYPES and kind != "bit":
            raise ValueError(f"numbers of the type {shorten(kind)} are not read")
        if self.byte_order:
            self.line()
        if self.byte_order and kind == "bit":
            numbers = np.unpackbits(self.numbers((size + 7) // 8, "u1"))[:size]
        else:
            numbers = self.numbers(size, _TYPES.get(kind, "u1"))
        self._skip_metadata(components)
        return numbers.reshape(count, components)

    def _skip_metadata(self, components: int) -> None:
        """Pass over the notes that may follow an array, which end with an empty line."""
        if self.peek().upper() == "METADATA":
            # Each component has a line for its name, which is empty if it has none.
            names = rb"COMPONENT_NAMES[ \t\r]*\n(?:.*\n){0,%d}" % min(components, len(self.content))
            self.take(rb"(?i)\s*METADATA.*\n(?:[ \t]*(?:%b|\S.*\n))*" % names)

    def _cell_list(self) -> list[Sequence[int]]:
        count, size = self.count(), self.count()
        if self.peek().upper() == "OFFSETS":
            self.word()
            offsets = whole_numbers(self._numbers(count, 1, self.word())).ravel().tolist()
            if self.word().upper() != "CONNECTIVITY":
                raise CutShortError
            return cells_between(offsets, self._numbers(size, 1, self.word()).ravel().tolist())
        # Before version 5, each cell is its number of points, and then those points.
        if self.byte_order:
            numbers = self._numbers(size, 1, "int").ravel().tolist()
        else:
            numbers = self.integers_until_word()
        cells: list[Sequence[int]] = []
        at = 0
        while at < len(numbers) and numbers[at] >= 0:
            cells.append(numbers[at + 1 : at + 1 + numbers[at]])
            at += 1 + numbers[at]
        if (len(cells), at) != (count, len(numbers)):
            raise CutShortError
        return cells


def _grid(dataset: str, reader: _VtkReader) -> tuple[np.ndarray, np.ndarray]:
    """Return the points and quadrilaterals of a structured grid, in which x runs fastest."""
    if "EXTENT" in reader.arrays:
        starts, ends = reader.arrays["EXTENT"].reshape(3, 2).T
    else:
        starts, ends = np.zeros(3, int), reader.array("DIMENSIONS") - 1
    shape = [max(int(end) - int(start) + 1, 0) for start, end in zip(starts, ends, strict=True)]
    sides = [side for side in shape if side > 1]
    if len(sides) == 3:
        raise solid_mesh("a grid of {} × {} × {} points".format(*shape))
    if len(sides) < 2 or 0 in shape:
        return np.zeros((0, 3)), np.zeros((0, 4), int)
    grid = "{:,} × {:,} points".format(*sides)
    counts = {"POINT_DATA": math.prod(sides), "CELL_DATA": (sides[0] - 1) * (sides[1] - 1)}
    for keyword, count in reader.counts.items():
        if count != counts[keyword] and (reader.fields[keyword] or reader.unread):
            raise ValueError(
                f"a count is wrong: a grid of {grid} needs {keyword} {counts[keyword]}, not {count}"
            )
    check_size(2 * counts["CELL_DATA"] * BYTES_PER_TRIANGLE, f"A grid of {grid}")
    steps = np.indices(shape[::-1]).reshape(3, -1)[::-1].T
    if dataset == "STRUCTURED_GRID":
        points = reader.array("POINTS").reshape(-1, 3)
    elif dataset == "RECTILINEAR_GRID":
        axes = [reader.array(keyword) for keyword in _AXES]
        if (lengths := [len(axis) for axis in axes]) != shape:
            raise ValueError(f"the grid's dimensions are {shape}, but its axes have {lengths}")
        points = np.column_stack([axis[step] for axis, step in zip(axes, steps.T, strict=True)])
    else:
        direction = reader.arrays.get("DIRECTION", np.eye(3)).reshape(3, 3)
        points = reader.array("ORIGIN") + ((starts + steps) * reader.array("SPACING")) @ direction.T
    if len(points) != len(steps):
        raise ValueError(f"the grid's dimensions are {shape}, but it has {len(points)} points")
    first = np.arange(len(points)).reshape(sides[::-1])[:-1, :-1].reshape(-1, 1)
    return points, first + np.array([0, 1, sides[0] + 1, sides[0]])
