"""Mesh formats with a text header over text or binary numbers: PLY and VTK POLYDATA.

meshio does not serve here. It has no POLYDATA, never returns from a PLY header that is cut
short, and rounds a text PLY's map coordinates to single precision.
"""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..files import decode, read_bytes, shorten
from .faces import RawMesh

_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8", "float32": "f4", "float64": "f8"}
_TYPES |= {f"{u}int{8 * n}": f"{u or 'i'}{n}" for u in ("", "u") for n in (1, 2, 4, 8)}
_TYPES |= {"vtktypeint32": "i4", "vtktypeint64": "i8"}
_BYTE_ORDERS = {"ascii": None, "binary_little_endian": "<", "binary_big_endian": ">"}


class _Numbers:
    """A run of numbers, as text or in the given byte order, read from the front."""

    def __init__(self, content: bytes, byte_order: str | None) -> None:
        self._content, self._byte_order, self._at = content, byte_order, 0
        self._words = [] if byte_order else content.split()

    def take(self, count: int, *types: str) -> list[np.ndarray]:
        """Read `count` records, and return one array for each of their fields."""
        if unknown := [name for name in types if name not in _TYPES]:
            raise ValueError(f"{shorten(unknown[0])} is not a known number type")
        if self._byte_order:
            record = np.dtype([("", self._byte_order + _TYPES[name]) for name in types])
            start = self._advance(count * record.itemsize, len(self._content))
            records = np.frombuffer(self._content, record, count, start)
            return [records[name] for name in record.names or ()]
        start = self._advance(count * len(types), len(self._words))
        words = self._words[start : self._at]
        try:
            return [
                np.array(words[i :: len(types)], dtype=float if _TYPES[name][0] == "f" else int)
                for i, name in enumerate(types)
            ]
        except (ValueError, OverflowError) as error:
            raise ValueError(f"a number cannot be read ({str(error)[:80]})") from None

    def take_list(self, count_type: str, item_type: str) -> list[int]:
        """Read a count, and then that many numbers."""
        count = int(np.nan_to_num(self.take(1, count_type)[0][0]))
        return self.take(count, item_type)[0].tolist()

    def _advance(self, step: int, end: int) -> int:
        if not 0 <= step <= end - self._at:
            raise ValueError("the file is cut short, or a count in it is wrong")
        self._at += step
        return self._at - step


def plain_bytes(content: bytes) -> bytes:
    """Return a text file as UTF-8 with plain line ends, and a binary file as it is."""
    if re.search(rb"(?im)^(format binary|binary\s*$|\$MeshFormat\s+\S+ 1 )", content[:4096]):
        return content
    return decode(content).strip().encode() + b"\n"


def read_ply(path: Path) -> RawMesh:
    """Read a text or binary PLY file; its other vertex properties become fields."""
    content = plain_bytes(read_bytes(path))
    end = re.search(rb"(?im)^[ \t]*end_header[ \t]*\r?\n", content)
    if content[:3].lower() != b"ply" or not end:
        raise ValueError("a PLY file must start with ply, and its header end with end_header")
    storage, elements = _ply_header(decode(content[: end.start()]))
    numbers = _Numbers(content[end.end() :], _BYTE_ORDERS[storage])
    fields: dict[str, np.ndarray] = {}
    faces = []
    for element, count, properties in elements:
        if all(len(types) == 1 for types in properties.values()):
            arrays = numbers.take(count, *(types[0] for types in properties.values()))
            if element == "vertex":
                fields = dict(zip(properties, arrays, strict=True))
            continue
        for _ in range(count):
            for name, types in properties.items():
                if len(types) == 1:
                    numbers.take(1, *types)
                    continue
                items = numbers.take_list(*types)
                if element == "face" and name in ("vertex_indices", "vertex_index"):
                    faces.append(items)
    if not {"x", "y"} <= set(fields):
        raise ValueError("the header has no vertices with the properties x and y")
    points = np.column_stack([fields.pop(axis) for axis in "xyz" if axis in fields])
    return RawMesh(points, faces, fields, weld=True)


def _ply_header(header: str) -> tuple[str, list[tuple[str, int, dict[str, list[str]]]]]:
    storage = "ascii"
    elements: list[tuple[str, int, dict[str, list[str]]]] = []
    for number, line in enumerate(header.lower().split("\n"), 1):
        match line.split():
            case [] | ["ply"] | ["comment" | "obj_info", *_]:
                pass
            case ["format", kind, _] if kind in _BYTE_ORDERS:
                storage = kind
            case ["element", name, count] if count.isdecimal():
                elements.append((name, int(count), {}))
            case ["property", "list", count_type, item_type, name] if elements:
                elements[-1][2][name] = [count_type, item_type]
            case ["property", kind, name] if elements:
                elements[-1][2][name] = [kind]
            case _:
                raise ValueError(f"line {number}: {shorten(line)} does not belong in a PLY header")
    return storage, [element for element in elements if element[2]]


def read_polydata(content: bytes) -> RawMesh:
    """Read the points, polygons and triangle strips of a legacy VTK POLYDATA file."""
    byte_order = ">" if re.search(rb"(?im)^binary\s*$", content[:4096]) else None

    def section(pattern: str, start: int = 0) -> tuple[list[str], _Numbers, int] | None:
        found = re.compile(rf"(?i)\b{pattern}[ \t]*\r?\n".encode()).search(content, start)
        if found is None:
            return None
        words = [word.decode("latin-1") for word in found.groups()]
        return words, _Numbers(content[found.end() :], byte_order), found.end()

    if not (found := section(r"POINTS\s+(\d+)\s+(\w+)")):
        raise ValueError("the file has no POINTS")
    (count, kind), numbers, start = found
    points = np.column_stack(numbers.take(int(count), *[kind.lower()] * 3))
    faces = []
    for keyword in ("POLYGONS", "TRIANGLE_STRIPS"):
        if not (found := section(rf"{keyword}\s+(\d+)\s+(\d+)", start)):
            continue
        (count, size), numbers, at = found
        offsets, indices = section(r"OFFSETS\s+(\w+)", at), section(r"CONNECTIVITY\s+(\w+)", at)
        if offsets and indices:
            ends = offsets[1].take(int(count), offsets[0][0])[0].astype(int).tolist()
            flat = indices[1].take(int(size), indices[0][0])[0].tolist()
            cells = [flat[a:b] for a, b in pairwise(ends)]
        else:
            cells = [numbers.take_list("int", "int") for _ in range(int(count))]
        if keyword == "TRIANGLE_STRIPS":
            cells = [strip[i : i + 3] for strip in cells for i in range(len(strip) - 2)]
        faces += cells
    return RawMesh(points, faces, weld=True)
