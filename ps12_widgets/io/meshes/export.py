"""The refined surface as a file for other programs."""

from __future__ import annotations

import zlib
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np

from ... import notices
from ...geometry.lattice import lattice_triangles, point_count, weld
from ...spline.derivatives import JET_NAMES, gaussian_curvature, mean_curvature
from ...spline.size import check_size
from ...spline.smooth_level import smooth_level
from ...spline.spline import Spline
from ..files import PathLike, replacing, writable_file
from .text import STL_FACET
from .vtk_cells import TRIANGLE

_BYTES_PER_POINT = 500
_ROWS_PER_WRITE = 20_000
_VTU_BLOCK_BYTES = 2**15
# Single precision serves while it moves no vertex by more than this share of the extent.
_SINGLE_TOLERANCE = 1e-5


class _RefinedSurface(NamedTuple):
    points: np.ndarray
    triangles: np.ndarray
    jets: np.ndarray

    @property
    def normals(self) -> np.ndarray:
        return _unit(np.column_stack([-self.jets[:, 1:3], np.ones(len(self.jets))]))


def export(spline: Spline, path: PathLike, level: int | None = None) -> None:
    """Write a surface as many flat triangles, in the format that the path's suffix names.

    Neighbouring triangles share their vertices, and all face upward. OBJ, PLY and VTU carry the
    spline's own normals, and VTU also its derivatives and curvatures. An existing file is
    replaced only once the new one is complete.

    Parameters
    ----------
    spline : Spline
        The surface to write.
    path : path
        The file to write it to.
    level : int, optional
        Each triangle of the mesh becomes ``4**level`` triangles. The default is a level at which
        the surface looks smooth.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(
            f"cannot export to {Path(path).name}: the suffix must be one of {', '.join(_WRITERS)}"
        )
    writable_file(path)
    surface = _welded(spline.to_float(), smooth_level(spline) if level is None else level)
    with replacing(path) as scratch:
        _WRITERS[suffix](surface, scratch)


def _welded(spline: Spline, level: int) -> _RefinedSurface:
    mesh, refinement = spline.mesh, spline.refine(level)
    size = len(mesh.triangles) * point_count(level) * _BYTES_PER_POINT
    check_size(size, f"Exporting level {level}")
    # This leaves unused vertices out, and takes a two-valued derivative from the first triangle.
    _, first, numbers = np.unique(weld(mesh, level), return_index=True, return_inverse=True)
    jets = refinement.jets.reshape(-1, len(JET_NAMES))[first]
    points = np.column_stack([refinement.points.reshape(-1, 2)[first], jets[:, 0]])
    triangles = numbers.reshape(len(mesh.triangles), -1)[:, lattice_triangles(level)]
    clockwise = _facet_normals(np.pad(mesh.points, [(0, 0), (0, 1)]), mesh.triangles)[:, 2] < 0
    triangles[clockwise] = triangles[clockwise, :, ::-1]
    return _RefinedSurface(points, triangles.reshape(-1, 3), jets)


def _facet_normals(points: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    a, b, c = points[triangles.T]
    return np.cross(b - a, c - a)


def _unit(vectors: np.ndarray) -> np.ndarray:
    lengths = np.hypot.reduce(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def _write_rows(file: TextIO, pattern: str, rows: np.ndarray) -> None:
    for start in range(0, len(rows), _ROWS_PER_WRITE):
        block = rows[start : start + _ROWS_PER_WRITE]
        file.write((pattern * len(block)) % tuple(block.ravel().tolist()))


def _write_obj(surface: _RefinedSurface, path: Path) -> None:
    with path.open("w", encoding="ascii", newline="\n") as file:
        _write_rows(file, "v %r %r %r\n", surface.points)
        _write_rows(file, "vn %.9g %.9g %.9g\n", surface.normals)
        _write_rows(file, "f %d//%d %d//%d %d//%d\n", np.repeat(surface.triangles + 1, 2, axis=1))


def _write_ply(surface: _RefinedSurface, path: Path) -> None:
    vertices = np.empty(len(surface.points), [("point", "<f8", 3), ("normal", "<f4", 3)])
    vertices["point"], vertices["normal"] = surface.points, surface.normals
    faces = np.empty(len(surface.triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, surface.triangles
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(vertices)}",
        *(f"property double {axis}" for axis in "xyz"),
        *(f"property float n{axis}" for axis in "xyz"),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    with path.open("wb") as file:
        file.writelines(["\n".join(header).encode(), vertices.tobytes(), faces.tobytes()])


def _write_vtu(surface: _RefinedSurface, path: Path) -> None:
    fields = {f"f{name}": column for name, column in zip(JET_NAMES, surface.jets.T, strict=True)}
    fields["Normals"] = surface.normals
    fields["gaussian_curvature"] = gaussian_curvature(surface.jets)
    fields["mean_curvature"] = mean_curvature(surface.jets)
    count = len(surface.triangles)
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write(
            '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="0.1" '
            'byte_order="LittleEndian" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n'
            f'<Piece NumberOfPoints="{len(surface.points)}" NumberOfCells="{count}">\n<Points>\n'
        )
        file.write(_vtu_array("Points", surface.points, "Float64"))
        file.write("</Points>\n<Cells>\n")
        file.write(_vtu_array("connectivity", surface.triangles.ravel(), "Int32"))
        file.write(_vtu_array("offsets", 3 * np.arange(1, count + 1), "Int32"))
        file.write(_vtu_array("types", np.full(count, TRIANGLE), "UInt8"))
        # Viewers shade with the normals only if they are marked as the active ones.
        file.write('</Cells>\n<PointData Normals="Normals">\n')
        file.writelines(_vtu_array(name, values, "Float64") for name, values in fields.items())
        file.write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _vtu_array(name: str, values: np.ndarray, kind: str) -> str:
    """Return a DataArray element: the sizes of the compressed blocks, and then the blocks."""
    content = values.astype(np.dtype(kind.lower()).newbyteorder("<")).tobytes()
    starts = range(0, len(content), _VTU_BLOCK_BYTES)
    blocks = [zlib.compress(content[start : start + _VTU_BLOCK_BYTES]) for start in starts]
    sizes = [len(blocks), _VTU_BLOCK_BYTES, len(content) - starts[-1], *map(len, blocks)]
    text = b64encode(np.array(sizes, "<u4").tobytes()) + b64encode(b"".join(blocks))
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    start_tag = f'<DataArray type="{kind}" Name="{name}"{components} format="binary">'
    return f"{start_tag}\n{text.decode()}\n</DataArray>\n"


def _write_stl(surface: _RefinedSurface, path: Path) -> None:
    normals = _unit(_facet_normals(surface.points, surface.triangles))
    corners = surface.points[surface.triangles]
    if _fits_single_precision(surface):
        facets = np.zeros(len(corners), STL_FACET)
        facets["normal"], facets["corners"] = normals, corners
        header = b"ps12-widgets".ljust(80) + len(facets).to_bytes(4, "little")
        path.write_bytes(header + facets.tobytes())
        return
    notices.warn(
        "binary STL has too few digits for these coordinates, so the file is text STL with all "
        "of them. Many viewers round STL on reading: use VTU, or move the data to the origin"
    )
    facet = "facet normal %.9g %.9g %.9g\nouter loop\n" + "vertex %r %r %r\n" * 3
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("solid spline\n")
        _write_rows(
            file, facet + "endloop\nendfacet\n", np.hstack([normals, *corners.swapaxes(0, 1)])
        )
        file.write("endsolid spline\n")


def _fits_single_precision(surface: _RefinedSurface) -> bool:
    with np.errstate(all="ignore"):
        rounded = surface.points.astype(np.float32).astype(float)
        extent = np.ptp(surface.points, axis=0).max()
        close = np.abs(rounded - surface.points).max() <= _SINGLE_TOLERANCE * extent
        return bool(close and (_facet_normals(rounded, surface.triangles)[:, 2] > 0).all())


_WRITERS: dict[str, Callable[[_RefinedSurface, Path], None]] = {
    ".obj": _write_obj,
    ".ply": _write_ply,
    ".stl": _write_stl,
    ".vtu": _write_vtu,
}
SURFACE_SUFFIXES = tuple(_WRITERS)
