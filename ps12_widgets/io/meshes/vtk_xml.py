"""VTK's XML format for unstructured grids (.vtu), in any number of pieces.

Arrays are text, or binary in base64 or raw, inline or appended, and perhaps compressed.
"""

from __future__ import annotations

import binascii
import lzma
import re
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import lz4.block
import numpy as np

from ...spline.size import check_size
from ..files import decode, read_bytes, shorten
from .cursor import SIZED_TYPES, Cursor, CutShortError, parse_count, parse_numbers, whole_numbers
from .faces import BYTES_PER_POINT, BYTES_PER_TRIANGLE, FACE_FIELD, TEXT_FIELD, Field, RawMesh
from .vtk_cells import cells_between, faces_of, triangle_count

# In a real mesh, even a solid one, a point belongs to far fewer cells than this on average.
_MOST_CELLS_PER_POINT = 100
_APPENDED = re.compile(rb"(<AppendedData\b[^<>]*>)\s*_")

# Each unpacks a block to at most the given size.
_DECOMPRESSORS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": lambda block, size: zlib.decompressobj().decompress(block, size),
    "vtkLZMADataCompressor": lambda block, size: lzma.LZMADecompressor().decompress(block, size),
    "vtkLZ4DataCompressor": lz4.block.decompress,
}


def read_vtu(path: Path) -> RawMesh:
    """Read the points, the faces and the point data of a VTU file."""
    root, appended = _parse(read_bytes(path))
    if (kind := root.get("type")) != "UnstructuredGrid":
        raise ValueError(f"VTK XML of the type {shorten(kind)} is not read, only UnstructuredGrid")
    arrays = _ArrayDecoder(root, appended)
    pieces = [_piece(piece, arrays) for piece in root.iterfind("UnstructuredGrid/Piece")]
    pieces = [piece for piece in pieces if len(piece.points) or len(piece.faces)]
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
    return parse_count(element.get(attribute, "").strip() or default, f"a count as {attribute}")


class _ArrayDecoder:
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
        check_size(self._total, "Unpacking the file")

    def read(self, array: Element, rows: int, may_be_longer: bool = False) -> np.ndarray:
        """Return an array's numbers in the shape (rows, components)."""
        name, kind = shorten(array.get("Name", "Points")), array.get("type", "")
        if kind.lower() not in SIZED_TYPES:
            raise ValueError(f"the array {name} has the type {shorten(kind)}, which is not read")
        components = _count(array, "NumberOfComponents", "1")
        count, kind = rows * components, SIZED_TYPES[kind.lower()]
        self.reserve(8 * count)
        # Notes on an array are child elements, before or after its numbers.
        text = " ".join([array.text or "", *(child.tail or "" for child in array)]).encode()
        try:
            if array.get("format", "ascii") == "ascii":
                numbers = parse_numbers(text.split(), kind)
            else:
                stored, size = self._stored(array, text), count * int(kind[1])
                content = self._unpacked(stored, size) if size or any(stored[:4]) else b""
                numbers = np.frombuffer(
                    content, self._byte_order + kind, len(content) // int(kind[1])
                )
            if len(numbers) < count or (len(numbers) > count and not may_be_longer):
                raise CutShortError
        except (
            ValueError,
            OverflowError,
            zlib.error,
            lzma.LZMAError,
            lz4.block.LZ4BlockError,
        ) as error:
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


def _piece(piece: Element, arrays: _ArrayDecoder) -> RawMesh:
    def read(path: str, rows: int, may_be_longer: bool = False) -> np.ndarray:
        if not (found := piece.findall(path)):
            raise ValueError(f"a piece has no {path}")
        return arrays.read(found[-1], rows, may_be_longer)

    n_points, n_cells = _count(piece, "NumberOfPoints"), _count(piece, "NumberOfCells")
    arrays.reserve(n_points * BYTES_PER_POINT + n_cells * BYTES_PER_TRIANGLE)
    cell_array = "Cells/DataArray[@Name='{}']".format
    if not n_cells and piece.find(cell_array("types")) is not None:
        read(cell_array("types"), 0)  # If the count is wrong, the piece must not vanish unseen.
    if not n_points and not n_cells:
        return RawMesh(np.zeros((0, 3)), [])
    points = read("Points/DataArray", n_points)
    if points.shape[1] not in (2, 3):
        raise ValueError(f"the points have {points.shape[1]} coordinates, not 2 or 3")
    at_points = _fields(piece.findall("PointData/*"), n_points, arrays)
    on_cells = _fields(piece.findall("CellData/*"), n_cells, arrays)
    faces: list[Sequence[int]] = []
    if n_cells:
        types, ends = (
            whole_numbers(read(cell_array(n), n_cells)).ravel() for n in ("types", "offsets")
        )
        n_corners = max(int(ends[-1]), 0)
        _refuse_repetition(points, max(n_cells, n_corners))
        more = triangle_count(types, np.diff(ends, prepend=0)) - n_cells
        arrays.reserve(more * BYTES_PER_TRIANGLE)
        connectivity = read(cell_array("connectivity"), n_corners, may_be_longer=True)
        cells = cells_between([0, *ends.tolist()], whole_numbers(connectivity).ravel().tolist())
        faces = faces_of(cells, types.tolist(), at_points, on_cells)
    points = np.pad(points.astype(float), [(0, 0), (0, 3 - points.shape[1])])
    return RawMesh(points, faces, dict.fromkeys(on_cells, FACE_FIELD) | at_points)


def _refuse_repetition(points: np.ndarray, n_corners: int) -> None:
    """Refuse millions of cells on a few points, which compress to almost nothing."""
    places = len(np.unique(points @ np.array([1, np.pi, np.e])[: points.shape[1]]))
    if n_corners > _MOST_CELLS_PER_POINT * max(places, 1):
        raise ValueError(
            f"the cells have {n_corners:,} corners on only {places:,} different points, "
            "so they repeat or a count is wrong"
        )


def _fields(elements: Sequence[Element], rows: int, arrays: _ArrayDecoder) -> dict[str, Field]:
    """Read point or cell data. A field that cannot be read is an error only if it is asked for."""
    fields: dict[str, Field] = {}
    for array in elements:
        name = array.get("Name", "")
        remark = "is in the file more than once, and the last was taken" if name in fields else ""
        try:
            is_text = array.get("type") == "String"
            fields[name] = TEXT_FIELD if is_text else Field.of(arrays.read(array, rows), remark)
        except ValueError as error:
            fields[name] = Field(None, f"cannot be used: {error}")
    return fields


def _joined(pieces: Sequence[RawMesh]) -> RawMesh:
    """Put pieces into one mesh, in which each still has its own points."""
    counts = [len(piece.points) for piece in pieces]
    faces, start = [], 0
    for piece, count in zip(pieces, counts, strict=True):
        for wrong in (index for face in piece.faces for index in face if not 0 <= index < count):
            raise ValueError(f"a cell uses point {wrong} of a piece that has {count}")
        faces += [[start + index for index in face] for face in piece.faces]
        start += count
    fields = {}
    for name in dict.fromkeys(name for piece in pieces for name in piece.fields):
        parts = [piece.fields.get(name, Field(None, "is not in every piece")) for piece in pieces]
        columns = [part.values for part in parts if part.values is not None]
        if len(columns) == len(parts):
            fields[name] = Field(np.concatenate(columns), parts[0].remark)
        else:
            fields[name] = next(part for part in parts if part.values is None)
    points = np.concatenate([piece.points for piece in pieces])
    return RawMesh(points, faces, fields, pieces=np.repeat(np.arange(len(pieces)), counts))
