"""PLY files, text or binary."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ..files import decode, read_bytes, shorten
from .cursor import SIZED_TYPES, Cursor, plain_bytes
from .faces import FACE_FIELD, Field, RawMesh

_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8", **SIZED_TYPES}
_BYTE_ORDERS = {"ascii": None, "binary_little_endian": "<", "binary_big_endian": ">"}

# An element's name, its count, and its properties: one type for a number, two for a list.
_Element = tuple[str, int, dict[str, list[str]]]


def read_ply(path: Path) -> RawMesh:
    """Read a PLY file. The properties of the vertices, other than x, y and z, become fields."""
    content = plain_bytes(read_bytes(path))
    end = re.search(rb"(?im)^[ \t]*end_header[ \t]*\r?\n", content)
    if content[:3].lower() != b"ply" or not end:
        raise ValueError("a PLY file must start with ply, and its header end with end_header")
    byte_order, elements = _header(decode(content[: end.start()]))
    cursor = Cursor(content, byte_order, end.end())
    columns: dict[str, np.ndarray] = {}
    faces: list[list[int]] = []
    fields: dict[str, Field] = {}
    for element, count, properties in elements:
        numbers, lists = _table(cursor, count, properties)
        if element == "vertex":
            columns = numbers
        elif element == "face":
            corners = [name for name in lists if name.lower() in ("vertex_indices", "vertex_index")]
            if count and not corners:
                raise ValueError(f"the faces need a list vertex_indices, and have {list(lists)}")
            faces += lists[corners[0]] if count else []
            fields |= dict.fromkeys(numbers, FACE_FIELD)
    if cursor.has_more_numbers():
        raise ValueError("the file holds more than its header announces, so a count in it is wrong")
    axes = {name.lower(): name for name in columns} | {a: a for a in "xyz" if a in columns}
    if not {"x", "y"} <= set(axes):
        raise ValueError("the header has no vertices with the properties x and y")
    points = np.column_stack([columns.pop(axes[axis]) for axis in "xyz" if axis in axes])
    fields |= {name: Field(values) for name, values in columns.items()}
    return RawMesh(points, faces, fields, seams="equal")


def _table(
    cursor: Cursor, count: int, properties: dict[str, list[str]]
) -> tuple[dict[str, np.ndarray], dict[str, list[list[int]]]]:
    """Read the rows of an element, and return its columns of numbers and its columns of lists."""
    if all(len(kinds) == 1 for kinds in properties.values()):
        arrays = cursor.records(count, *(kinds[0] for kinds in properties.values()))
        return dict(zip(properties, arrays, strict=True)), {}
    rows: dict[str, list[list[int]]] = {name: [] for name in properties}
    for _ in range(count):
        for name, kinds in properties.items():
            length = cursor.integers(kinds[0])[0] if len(kinds) == 2 else 1
            rows[name].append(cursor.numbers(length, kinds[-1]).tolist())
    single = [name for name, kinds in properties.items() if len(kinds) == 1]
    return {name: np.ravel(rows.pop(name)) for name in single}, rows


def _header(header: str) -> tuple[str | None, list[_Element]]:
    byte_order = None
    elements: list[_Element] = []
    for number, line in enumerate(header.split("\n"), 1):
        match line.lower().split():
            case [] | ["ply"] | ["comment" | "obj_info", *_]:
                pass
            case ["format", storage, _] if storage in _BYTE_ORDERS:
                byte_order = _BYTE_ORDERS[storage]
            case ["element", name, count] if count.isdecimal():
                elements.append((name, int(count), {}))
            case ["property", "list", count_type, item_type, _, *_] if elements:
                elements[-1][2][line.split(None, 4)[4].strip()] = _kinds(count_type, item_type)
            case ["property", kind, _, *_] if elements:
                elements[-1][2][line.split(None, 2)[2].strip()] = _kinds(kind)
            case _:
                raise ValueError(f"line {number}: {shorten(line)} does not belong in a PLY header")
    return byte_order, [element for element in elements if element[2]]


def _kinds(*names: str) -> list[str]:
    if unknown := [name for name in names if name not in _TYPES]:
        raise ValueError(f"{shorten(unknown[0])} is not a known number type")
    return [_TYPES[name] for name in names]
