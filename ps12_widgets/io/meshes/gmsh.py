"""Gmsh files of versions 2, 4.0 and 4.1, text or binary.

Elements and data name their nodes by tags, which may come in any order and have gaps.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...spline.size import check_size
from ..files import read_bytes, shorten
from .cursor import Cursor, CutShortError, plain_bytes
from .faces import FACE_FIELD, Field, RawMesh, unread_cell, without_repeats

# Gmsh's element types, each with its number of nodes. A face lists its corners first.
_POINTS_AND_LINES = {15: 1, 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11}
_TRIANGLES = {2: 3, 9: 6, 21: 10, 23: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66}
_TRIANGLES |= {20: 9, 22: 12, 24: 15, 52: 18, 53: 21, 54: 24, 55: 27, 56: 30}
_QUADRANGLES = {3: 4, 10: 9, 36: 16, 37: 25, 38: 36, 47: 49, 48: 64, 49: 81, 50: 100, 51: 121}
_QUADRANGLES |= {16: 8, 39: 12, 40: 16, 41: 20, 57: 24, 58: 28, 59: 32, 60: 36, 61: 40}
_NODE_COUNTS = _POINTS_AND_LINES | _TRIANGLES | _QUADRANGLES
_CORNER_COUNTS = dict.fromkeys(_TRIANGLES, 3) | dict.fromkeys(_QUADRANGLES, 4)
_SOLIDS = {
    "tetrahedra": {4, 11, *range(29, 34), *range(71, 76), *range(79, 84), 137},
    "hexahedra": {5, 12, 17, *range(92, 106)},
    "prisms": {6, 13, 18, 90, 91, *range(106, 118)},
    "pyramids": {7, 14, 19, *range(118, 132)},
}
_SECTION = re.compile(rb"(?m)^[ \t]*\$(\w+)[ \t\r]*\n")
_BYTE_ORDERS = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}
_SAVE_AGAIN = "save the mesh in version 4.1 or 2.2"


@dataclass(frozen=True)
class _NodeData:
    """One $NodeData section: a field at one time step, perhaps on one partition only."""

    step: int
    tags: np.ndarray
    values: np.ndarray


def read_gmsh(path: Path) -> RawMesh:
    """Read the nodes, the faces and the node data of a Gmsh file."""
    reader = _GmshReader(plain_bytes(read_bytes(path)))
    reader.read_sections()
    tags, points = _distinct_nodes(*map(np.concatenate, zip(*reader.nodes, strict=True)))
    rows = {tag: row for row, tag in enumerate(tags.tolist())}
    try:
        faces = [[rows[tag] for tag in face] for face in reader.faces]
    except KeyError as tag:
        raise ValueError(f"an element uses node {tag}, which the file does not list") from None
    check_size(8 * len(reader.node_data) * len(rows), "Reading the fields")
    fields = dict.fromkeys(reader.element_fields, FACE_FIELD)
    fields |= {name: _field(sections, rows) for name, sections in reader.node_data.items()}
    # Version 2 repeats an element for each physical group that it belongs to.
    return RawMesh(points, without_repeats(faces), fields)


def _distinct_nodes(tags: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Keep each node once. A view that is appended to a file brings the nodes along again."""
    _, first, inverse = np.unique(tags, return_index=True, return_inverse=True)
    moved = (points != points[first[inverse]]).any(axis=1) & np.isfinite(points).all(axis=1)
    if moved.any():
        raise ValueError(f"node {tags[moved.argmax()]} is listed twice, at different places")
    return tags[np.sort(first)], points[np.sort(first)]


def _field(sections: Sequence[_NodeData], rows: dict[int, int]) -> Field:
    """Put the values of the last time step on the vertices that their tags name."""
    last = [section for section in sections if section.step == sections[-1].step]
    for wide in (section for section in last if section.values.shape[1] != 1):
        return Field.of(wide.values)
    at = np.array([rows.get(tag, -1) for section in last for tag in section.tags.tolist()], int)
    at, given = at[at >= 0], np.concatenate([section.values for section in last])[at >= 0, 0]
    values = np.full(len(rows), np.nan)
    values[at] = given
    remarks = []
    if (steps := len({section.step for section in sections})) > 1:
        remarks.append(f"has {steps} time steps, and the last was taken")
    if not np.array_equal(values[at], given, equal_nan=True):
        remarks.append("is in the file more than once, and the last was taken")
    if missing := len(rows) - len(np.unique(at)):
        remarks.append(f"has no value at {missing} of {len(rows)} vertices, which get NaN")
    return Field(values, "; it ".join(remarks))


def _node_count(element_type: int) -> int:
    if element_type in _NODE_COUNTS:
        return _NODE_COUNTS[element_type]
    raise unread_cell(
        element_type,
        _SOLIDS,
        f"Gmsh elements of type {element_type} are not read; "
        "points, lines, triangles and quadrangles of orders 1 to 10 are",
    )


class _GmshReader(Cursor):
    """Collects what the sections of a file hold, with the nodes still named by their tags."""

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self.nodes = [(np.zeros(0, int), np.zeros((0, 3)))]  # Blocks of tags and their points.
        self.faces: list[list[int]] = []
        self.node_data: dict[str, list[_NodeData]] = {}
        self.element_fields: list[str] = []
        self._version = 0.0
        self._size_type = "u8"

    def read_sections(self) -> None:
        seen = set()
        if self.peek() == "$NOD":
            raise ValueError(f"version 1 of Gmsh's format is not read: {_SAVE_AGAIN}")
        while found := _SECTION.search(self.content, self.at):
            name, self.at = found[1].decode(), found.end()
            readers = {
                "MeshFormat": self._format,
                "Nodes": self._node_list if self._version < 4 else self._node_blocks,
                "ParametricNodes": self._parametric_nodes,
                "Elements": self._element_list if self._version < 4 else self._element_blocks,
                "NodeData": self._node_data,
            }
            if name in readers and (name == "MeshFormat" or "MeshFormat" in seen):
                try:
                    readers[name]()
                    if self.word() != f"$End{name}":
                        raise CutShortError
                except ValueError as error:
                    raise ValueError(f"${name}: {error}") from None
                seen.add(name.removeprefix("Parametric"))
            else:
                self._skip(name)
        for name in ("MeshFormat", "Nodes", "Elements"):
            if name not in seen:
                raise ValueError(f"the file is cut short or is not a Gmsh mesh: it has no ${name}")

    def _skip(self, name: str) -> None:
        end = self.content.find(mark := f"$End{name}".encode(), self.at)
        if end < 0:
            raise ValueError(f"the file is cut short: it has no $End{name}")
        if name in ("ElementData", "ElementNodeData"):
            with suppress(ValueError):  # The name serves only to explain a refusal.
                self.element_fields.append(self._data_header()[0])
        self.at = end + len(mark)

    def _format(self) -> None:
        version, is_binary, size = self.word(), self.count(), self.count()
        if not re.fullmatch(r"2(\.\d+)?|4(\.[01]0*)?", version):
            raise ValueError(f"version {shorten(version)} is not read: {_SAVE_AGAIN}")
        self._version, self._size_type = float(version), "u4" if size == 4 else "u8"
        self.line()
        self.byte_order = _BYTE_ORDERS.get(self.raw(4)) if is_binary else None
        if is_binary and not self.byte_order:
            raise ValueError("the file says that it is binary, but has no mark of byte order")

    def _counted(self) -> int:
        """Read the line of text with the count that starts a section of version 2."""
        count = self.count()
        self.line()
        return count

    def _block_count(self) -> int:
        """Read the counts that start a section of version 4: two in 4.0, and four in 4.1."""
        if self.byte_order is None and self._version == 4:
            # Gmsh writes "4" for 4.0, and other programs have done so for 4.1.
            first_line = self.ahead().line()
            self._version = 4.1 if len(first_line.split()) == 4 else 4
        return self.integers(*[self._size_type] * (2 if self._version == 4 else 4))[0]

    def _tagged_nodes(self, count: int, parameters: int = 0) -> None:
        tags, *coordinates = self.records(count, "i4", *["f8"] * (3 + parameters))
        self.nodes.append((tags, np.column_stack(coordinates[:3])))

    def _node_list(self) -> None:
        self._tagged_nodes(self._counted())

    def _node_blocks(self) -> None:
        for _ in range(self._block_count()):
            first, second, is_parametric, count = self.integers("i4", "i4", "i4", self._size_type)
            dimension = second if self._version == 4 else first
            parameters = dimension if is_parametric and dimension in (1, 2, 3) else 0
            if self._version == 4:
                self._tagged_nodes(count, parameters)
            else:
                tags = self.numbers(count, self._size_type).astype(np.int64)
                coordinates = self.records(count, *["f8"] * (3 + parameters))
                self.nodes.append((tags, np.column_stack(coordinates[:3])))

    def _parametric_nodes(self) -> None:
        for _ in range(self._counted()):
            self._tagged_nodes(1)
            dimension, _ = self.integers("i4", "i4")
            self.numbers(dimension if dimension in (1, 2) else 0, "f8")

    def _element_blocks(self) -> None:
        for _ in range(self._block_count()):
            _, _, element_type, count = self.integers("i4", "i4", "i4", self._size_type)
            width = 1 + _node_count(element_type)
            table = self.numbers(count * width, "i4" if self._version == 4 else self._size_type)
            if corners := _CORNER_COUNTS.get(element_type):
                self.faces += table.reshape(count, width)[:, 1 : 1 + corners].tolist()

    def _element_list(self) -> None:
        left = self._counted()
        if self.byte_order:
            size = self.content.find(b"$EndElements", self.at) - self.at
            numbers = self.numbers(size // 4, "i4").tolist()
        else:
            numbers = self.integers_until_word()
        at = 0
        while left > 0 and at + 3 <= len(numbers):
            if self.byte_order:  # A header stands before a run of like elements.
                element_type, count, n_tags = numbers[at : at + 3]
                before_nodes = 1 + n_tags
            else:
                count, (_, element_type, before_nodes) = 1, numbers[at : at + 3]
            width = before_nodes + _node_count(element_type)
            start, at, left = at + 3, at + 3 + count * width, left - count
            if min(count, before_nodes) < 0 or at > len(numbers):
                raise CutShortError
            if corners := _CORNER_COUNTS.get(element_type):
                firsts = range(start + before_nodes, at, width)
                self.faces += [numbers[first : first + corners] for first in firsts]
        if left or at != len(numbers):
            raise CutShortError

    def _data_header(self) -> tuple[str, list[int]]:
        """Read the text, real and integer tags of a field, and return its name and the integers."""
        texts = [self.line() for _ in range(self._counted())]
        self.words(self._counted())
        integers = [self._counted() for _ in range(self._counted())]
        return texts[0].replace('"', "") if texts else "", integers

    def _node_data(self) -> None:
        name, integers = self._data_header()
        if len(integers) < 3 or integers[1] not in range(1, 1000):
            raise ValueError(f"the field {shorten(name)} does not say how many values it has")
        step, components, count = integers[:3]
        tags, *columns = self.records(count, "i4", *["f8"] * components)
        self.node_data.setdefault(name, []).append(_NodeData(step, tags, np.column_stack(columns)))
