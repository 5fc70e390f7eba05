"""Saving and loading splines. docs/saving.md specifies the format, which only ever grows."""

import json
import math
import zipfile
import zlib
from typing import Any

import numpy as np

from ...geometry.triangulation import Triangulation
from ...spline.size import check_size
from ...spline.spline import Spline
from ..files import PARSING_FACTOR, PathLike, existing_file, naming, replacing, shorten
from .exact import from_tree, to_tree

SPLINE_SUFFIX = ".ps12"

_FORMAT = "ps12-widgets spline"
_VERSION = 1
_MANIFEST = "spline.json"
_FOREIGN = "the file is not a saved spline; read_mesh and read_points read meshes and tables"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError)
_TYPES = {"float64": "<f8", "int64": "<i8"}
# The arrays of version 1: their number of axes, and the types that they may have.
_ARRAYS = {
    "points": (2, ("float64", "exact")),
    "triangles": (2, ("int64",)),
    "values": (1, ("float64",)),
    "vertex_data": (2, ("float64", "exact")),
    "edge_data": (2, ("float64", "exact")),
}


def save(spline: Spline, path: PathLike) -> None:
    """Write a spline to a file that `load` gives back without loss.

    An existing file is replaced only once the new one is complete. The same spline always gives
    the same content. Any name will do; ``.ps12`` is the usual suffix.
    """
    mesh = spline.mesh
    arrays = {
        "points": mesh.exact_points if mesh.is_exact else mesh.points,
        "triangles": mesh.triangles,
        "values": mesh.values,
        "vertex_data": spline.vertex_data,
        "edge_data": spline.edge_data,
    }
    entries, members = {}, {}
    for name, array in arrays.items():
        if array is not None:
            kind = {"O": "exact", "f": "float64"}.get(array.dtype.kind, "int64")
            entries[name] = {"type": kind, "shape": array.shape}
            members[_member(name, kind)] = _encode(array, kind)
    manifest = {
        "format": _FORMAT,
        "version": _VERSION,
        "element": spline.element.name,
        "arrays": entries,
    }
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in {_MANIFEST: json.dumps(manifest).encode(), **members}.items():
            # A bare ZipInfo has a fixed date.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)


def load(path: PathLike) -> Spline:
    """Read a spline that `Spline.save` wrote. Nothing in the file is run as code.

    Raises
    ------
    ValueError
        If the file is damaged, is not a saved spline, is too large, or has a newer format.
    """
    path = existing_file(path)
    with naming(path), path.open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(_FOREIGN)
        try:
            with zipfile.ZipFile(file) as archive:
                element, arrays = _read_archive(archive)
        except _ZIP_ERRORS as error:
            raise ValueError(f"the file is damaged or cut short ({error})") from None
        mesh = Triangulation(arrays["points"], arrays["triangles"], values=arrays.get("values"))
        return Spline(mesh, arrays["vertex_data"], arrays["edge_data"], element=element)


def _member(name: str, kind: str) -> str:
    return f"{name}.json" if kind == "exact" else f"{name}.bin"


def _encode(array: np.ndarray, kind: str) -> bytes:
    if kind != "exact":
        return array.astype(_TYPES[kind]).tobytes()
    try:
        trees = [to_tree(number) for number in array.flat]
        for tree in trees:
            from_tree(tree)  # What is saved must load.
    except ValueError as error:
        raise ValueError(f"cannot save exactly: {error}. Save spline.to_float() instead") from None
    return json.dumps(trees, separators=(",", ":")).encode()


def _read_archive(archive: zipfile.ZipFile) -> tuple[str, dict[str, np.ndarray]]:
    if _MANIFEST not in archive.namelist():
        raise ValueError(_FOREIGN)
    unpacked = sum(
        member.file_size * (PARSING_FACTOR if member.filename.endswith(".json") else 1)
        for member in archive.infolist()
    )
    check_size(unpacked, "Loading the spline")
    match _read_json(archive, _MANIFEST):
        case {"format": name, "version": int(version)} if name == _FORMAT and version > _VERSION:
            raise ValueError(
                f"the file has format version {version}, and this ps12-widgets reads up to "
                f"{_VERSION}: upgrade ps12-widgets"
            )
        case {"format": name, "version": 1, "element": str(element), "arrays": dict(entries)} if (
            name == _FORMAT
        ):
            names = [name for name in _ARRAYS if name != "values" or name in entries]
            return element, {name: _read_array(archive, name, entries.get(name)) for name in names}
        case {"format": name} if name == _FORMAT:
            raise ValueError(
                f"the file is damaged: {_MANIFEST} lacks its version, element or arrays"
            )
    raise ValueError(_FOREIGN)


def _read_array(archive: zipfile.ZipFile, name: str, entry: object) -> np.ndarray:
    axes, kinds = _ARRAYS[name]
    match entry:
        case {"type": str(kind), "shape": list(shape)} if (
            kind in kinds
            and len(shape) == axes
            and all(type(length) is int and 0 <= length < 2**31 for length in shape)
        ):
            member, count = _member(name, kind), math.prod(shape)
        case _:
            raise ValueError(f"the file is damaged: {name} is described as {shorten(entry, 60)}")
    if kind == "exact":
        trees = _read_json(archive, member)
        if isinstance(trees, list) and len(trees) == count:
            return np.fromiter(map(from_tree, trees), object, count).reshape(shape)
    elif len(content := _read(archive, member)) == 8 * count:
        return np.frombuffer(content, _TYPES[kind]).astype(kind).reshape(shape)
    raise ValueError(f"the file is damaged: {member} does not hold {count} numbers")


def _read(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        raise ValueError(f"the file is damaged: it has no {name}")
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"the file is damaged: {name} is neither stored nor deflated")
    # With a length, zipfile unpacks no more than the size that was checked.
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _read_json(archive: zipfile.ZipFile, name: str) -> Any:
    content = _read(archive, name)
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise ValueError(f"the file is damaged: {name} is not JSON") from None
