"""VTK's XML format for unstructured grids (.vtu), in any number of pieces.

Arrays are text, or binary in base64 or raw, inline or appended, and perhaps compressed.
"""

from __future__ import annotations

import binascii
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ...spline.size import check_size
from ..files import decode, read_bytes, shorten
from .cursor import Cursor, CutShortError, parse_numbers
from .faces import BYTES_PER_FACE, Field, RawMesh, first_equal, without_repeats
from .vtk_cells import cells_between, faces_of

_TYPES = {f"{u}Int{8 * n}": f"{u.lower() or 'i'}{n}" for u in ("", "U") for n in (1, 2, 4, 8)}
_TYPES |= {"Float32": "f4", "Float64": "f8"}
_APPENDED = re.compile(rb"(<AppendedData\b[^<>]*>)\s*_")


def _lz4(block: bytes, size: int) -> bytes:
    import lz4.block

    try:
        return lz4.block.decompress(block, uncompressed_size=size)
    except (lz4.block.LZ4BlockError, OverflowError):
        raise CutShortError from None


# Each unpacks a block to at most the given size.
_DECOMPRESSORS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": lambda block, size: zlib.decompressobj().decompress(block, size),
    "vtkLZMADataCompressor": lambda block, size: lzma.LZMADecompressor().decompress(block, size),
    "vtkLZ4DataCompressor": _lz4,
}


def read_vtu(path: Path) -> RawMesh:
    """Read the points, the faces and the point data of a VTU file."""
    root, appended = _parse(read_bytes(path))
    if (kind := root.get("type")) != "UnstructuredGrid":
        raise ValueError(f"VTK XML of the type {shorten(kind)} is not read, only UnstructuredGrid")
    arrays = _Arrays(root, appended)
    pieces = [
        _piece(piece, arrays)
        for piece in root.iterfind("UnstructuredGrid/Piece")
        if _count(piece, "NumberOfPoints") or _count(piece, "NumberOfCells")
    ]
    if len(pieces) > 1:
        return _joined(pieces)
    return pieces[0] if pieces else RawMesh(np.zeros((0, 3)), [])


def _parse(content: bytes) -> tuple[Element, bytes]:
    """Return the XML tree, and apart from it the appended data, which need not be valid XML."""
    if not _APPENDED.search(content):
        content = decode(content).encode()
    appended = b""
    if found := _APPENDED.search(content):
        appended, mark, _ = content[found.end() :].rpartition(b"</AppendedData>")
        content = content[: found.end(1)] + mark + b"</VTKFile>"
    text = re.sub(r"^\s*<\?xml.*?\?>", "", decode(content))
    if "<!ENTITY" in text:
        raise ValueError("XML entities are not read")
    try:
        return ElementTree.fromstring(text), appended
    except ElementTree.ParseError as error:
        raise ValueError(f"the file is cut short or cannot be read as VTU: {error}") from None


def _count(element: Element, attribute: str, default: str = "0") -> int:
    text = element.get(attribute, default).strip() or default
    if not text.isdecimal() or len(text) > 18:
        raise ValueError(f"{attribute} must be a count, not {shorten(text)}")
    return int(text)


class _Arrays:
    """Decodes the arrays of one file, and keeps their sum within the limit on memory."""

    def __init__(self, root: Element, appended: bytes) -> None:
        self._byte_order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self._size_type = "u8" if root.get("header_type") == "UInt64" else "u4"
        self._compressor = root.get("compressor")
        self._appended = appended
        self._is_raw = root.find("AppendedData[@encoding='raw']") is not None
        starts = sorted({_count(array, "offset") for array in root.iterfind(".//*[@offset]")})
        self._ends = dict(zip(starts, [*starts[1:], len(appended)], strict=False))
        self._total = 0

    def reserve(self, n_bytes: int) -> None:
        self._total += n_bytes
        check_size(min(self._total, sys.maxsize), "Unpacking the file")
        if self._total > sys.maxsize:
            raise CutShortError

    def read(self, array: Element, rows: int, may_be_longer: bool = False) -> np.ndarray:
        """Return an array's numbers in the shape (rows, components)."""
        name, kind = shorten(array.get("Name", "Points")), array.get("type", "")
        if kind not in _TYPES:
            raise ValueError(f"the array {name} has the type {shorten(kind)}, which is not read")
        components = _count(array, "NumberOfComponents", "1")
        count, kind = rows * components, _TYPES[kind]
        self.reserve(8 * count)
        # Notes on an array are child elements, before or after its numbers.
        text = " ".join([array.text or "", *(child.tail or "" for child in array)]).encode()
        try:
            if array.get("format", "ascii") == "ascii":
                numbers = parse_numbers(text.split(), kind)
            else:
                size = count * int(kind[1])
                content = self._unpacked(self._stored(array, text), size) if size else b""
                numbers = np.frombuffer(
                    content, self._byte_order + kind, len(content) // int(kind[1])
                )
            if len(numbers) < count or (len(numbers) > count and not may_be_longer):
                raise CutShortError
        except (ValueError, zlib.error, lzma.LZMAError) as error:
            raise ValueError(f"the array {name} cannot be read: {error}") from None
        return numbers[:count].reshape(rows, components)

    def _stored(self, array: Element, text: bytes) -> bytes:
        if array.get("format") == "appended":
            start = _count(array, "offset")
            text = self._appended[start : self._ends.get(start)]
            if self._is_raw:
                return text
        # The header and the data may each be encoded, and so padded, on their own.
        return b"".join(map(binascii.a2b_base64, re.findall(rb"[^=]+=*", b"".join(text.split()))))

    def _unpacked(self, stored: bytes, size: int) -> bytes:
        """Return the bytes after an array's header, unpacking little more than `size` of them."""
        cursor = Cursor(stored, self._byte_order)
        if not self._compressor:
            return stored[int(self._size_type[1]) :][: cursor.integers(self._size_type)[0]]
        if self._compressor not in _DECOMPRESSORS:
            raise ValueError(f"the compressor {shorten(self._compressor)} is not read")
        n_blocks, block_size, _ = cursor.integers(*[self._size_type] * 3)
        blocks, room = [], size + 8  # One number more shows that the array is too long.
        for packed_size in cursor.numbers(n_blocks, self._size_type).tolist():
            if room > 0:
                limit = min(room, block_size or room)
                blocks.append(_DECOMPRESSORS[self._compressor](cursor.raw(packed_size), limit))
                room -= len(blocks[-1])
        return b"".join(blocks)


def _piece(piece: Element, arrays: _Arrays) -> RawMesh:
    def read(path: str, rows: int, may_be_longer: bool = False) -> np.ndarray:
        if not (found := piece.findall(path)):
            raise ValueError(f"a piece has no {path}")
        return arrays.read(found[-1], rows, may_be_longer)

    n_points, n_cells = _count(piece, "NumberOfPoints"), _count(piece, "NumberOfCells")
    arrays.reserve(n_cells * BYTES_PER_FACE)
    points = read("Points/DataArray", n_points)
    if points.shape[1] not in (2, 3):
        raise ValueError(f"the points have {points.shape[1]} coordinates, not 2 or 3")
    at_points = _fields(piece.findall("PointData/*"), n_points, arrays)
    on_cells = _fields(piece.findall("CellData/*"), n_cells, arrays)
    faces: list[Sequence[int]] = []
    if n_cells:
        cell_array = "Cells/DataArray[@Name='{}']".format
        types, ends = (
            read(cell_array(n), n_cells).ravel().astype(int) for n in ("types", "offsets")
        )
        connectivity = read(cell_array("connectivity"), max(int(ends[-1]), 0), may_be_longer=True)
        cells = cells_between([0, *ends.tolist()], connectivity.ravel().astype(int).tolist())
        faces = faces_of(cells, types.tolist(), at_points, on_cells)
    points = np.pad(points.astype(float), [(0, 0), (0, 3 - points.shape[1])])
    return RawMesh(points, faces, dict.fromkeys(on_cells, Field.on_faces()) | at_points)


def _fields(elements: Sequence[Element], rows: int, arrays: _Arrays) -> dict[str, Field]:
    """Read point or cell data. A field that cannot be read is an error only if it is asked for."""
    fields: dict[str, Field] = {}
    for array in elements:
        name = array.get("Name", "")
        remark = "is in the file more than once, and the last was taken" if name in fields else ""
        try:
            is_text = array.get("type") == "String"
            fields[name] = (
                Field.of_text() if is_text else Field.of(arrays.read(array, rows), remark)
            )
        except ValueError as error:
            fields[name] = Field(None, f"cannot be used: {error}")
    return fields


def _joined(pieces: Sequence[RawMesh]) -> RawMesh:
    """Join pieces where they have equal points, and keep once the ghost cells that they share.

    Within one piece a repeated point stays a cut, as it does in a file of one piece.
    """
    points = np.concatenate([piece.points for piece in pieces])
    first, start = first_equal(points), 0
    faces = []
    for piece in pieces:
        own = np.arange(start, start + len(piece.points))
        numbers = dict(enumerate(np.where(first[own] < start, first[own], own).tolist()))
        try:
            faces += [[numbers[index] for index in face] for face in piece.faces]
        except KeyError as index:
            raise ValueError(f"a cell uses point {index} of a piece that has {len(own)}") from None
        start += len(own)
    fields = {}
    for name in dict.fromkeys(name for piece in pieces for name in piece.fields):
        parts = [piece.fields.get(name, Field(None, "is not in every piece")) for piece in pieces]
        columns = [part.values for part in parts if part.values is not None]
        if len(columns) == len(parts):
            fields[name] = Field(np.concatenate(columns), parts[0].remark)
        else:
            fields[name] = next(part for part in parts if part.values is None)
    return RawMesh(points, without_repeats(faces), fields)
