"""Saving and loading splines. docs/saving.md specifies the format, which only ever grows."""

from __future__ import annotations

import json
import math
import zipfile
import zlib
from pathlib import Path
from typing import Any, cast

import numpy as np

from ... import notices
from ...geometry.triangulation import Triangulation
from ...spline import elements
from ...spline.elements.element import Element
from ...spline.multilevel.multilevel import Multilevel
from ...spline.size import check_size
from ...spline.spline import Spline
from ...spline.vector import VectorSpline
from ..files import PARSING_FACTOR, PathLike, existing_file, naming, replacing, shorten
from .design import design_from_json, design_to_json, scheme_from_json
from .exact import from_tree, to_tree

SPLINE_SUFFIX = ".ps12"

_MESH_SUFFIXES = (".ele", ".msh", ".node", ".obj", ".off", ".ply", ".stl", ".vtk", ".vtu")
_FORMAT = "ps12-widgets spline"
_NEWEST_VERSION = 4
_MANIFEST = "spline.json"
_FOREIGN = "the file is not a saved spline; read_mesh and read_points read meshes and tables"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError)
_TYPES = {"float64": "<f8", "int64": "<i8"}
_MESH_ARRAYS = {
    "points": (2, ("float64", "exact")),
    "triangles": (2, ("int64",)),
    "values": (1, ("float64",)),
}
# The arrays of versions 1 and 2: their number of axes, and the types that they may have.
_ARRAYS = {
    1: {
        **_MESH_ARRAYS,
        "vertex_data": (2, ("float64", "exact")),
        "edge_data": (2, ("float64", "exact")),
    },
    2: {
        **_MESH_ARRAYS,
        "vertex_data": (3, ("float64",)),
        "edge_data": (3, ("float64",)),
        "fill_values": (1, ("float64",)),
    },
}
# What version 4 adds to version 1 for a Multilevel.
_DETAILS = {
    "vertex_keys": (1, ("int64",)),
    "vertex_details": (2, ("float64",)),
    "edge_keys": (1, ("int64",)),
    "edge_details": (2, ("float64",)),
}


def save(surface: Spline | VectorSpline[Spline] | Multilevel, path: PathLike) -> None:
    """Write a spline to a file that `load` gives back without loss.

    An existing file is replaced only once the new one is complete. The same spline always gives
    the same content, in the oldest version of the format that can hold it.
    """
    _check_suffix(Path(path))
    spline = surface.coarse if isinstance(surface, Multilevel) else surface
    whole = spline if isinstance(spline, VectorSpline) else VectorSpline([spline], (), False)
    mesh, parts = whole.mesh, whole.components
    manifest: dict[str, Any] = {"format": _FORMAT, "version": 1, "element": parts[0].element.name}
    arrays = {
        "points": mesh.exact_points if mesh.is_exact else mesh.points,
        "triangles": mesh.triangles,
        "values": mesh.values,
    }
    if isinstance(spline, Spline) and math.isnan(spline._fill_value):
        arrays |= {"vertex_data": spline.vertex_data, "edge_data": spline.edge_data}
    else:
        manifest |= {"version": 2, "value_shape": whole.shape, "complex": whole.is_complex}
        arrays |= {
            "vertex_data": np.array([part.vertex_data for part in parts]),
            "edge_data": np.array([part.edge_data for part in parts]),
            "fill_values": np.array([part._fill_value for part in parts], float),
        }
    if elements.is_own_design(element := parts[0].element):
        manifest |= {"version": 3, "design": design_to_json(element._description)}
    elif elements.is_own_scheme(element):
        manifest |= {"version": 4, "scheme": element._arguments}
    if isinstance(surface, Multilevel):
        manifest |= {"version": 4, "multilevel": True}
        arrays |= zip(
            _DETAILS, (array for groups in surface._details for array in groups), strict=True
        )
    entries, members = {}, {}
    for name, array in arrays.items():
        if array is not None:
            kind = {"O": "exact", "f": "float64"}.get(array.dtype.kind, "int64")
            entries[name] = {"type": kind, "shape": array.shape}
            members[_member(name, kind)] = _encode(array, kind)
    manifest["arrays"] = entries
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in {_MANIFEST: json.dumps(manifest).encode(), **members}.items():
            # Deflating floats is slow, and gains little. A bare ZipInfo has a fixed date.
            method = zipfile.ZIP_STORED if name.endswith(".bin") else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), content, method, 1)


def _check_suffix(path: Path) -> None:
    """Let nobody take the file for one of another format."""
    if (suffix := path.suffix.lower()) in _MESH_SUFFIXES:
        raise ValueError(
            f"save writes a {SPLINE_SUFFIX} file for ps.load, and cannot write {path.name}. "
            "For a mesh file that other programs open, use export"
        )
    if suffix not in (SPLINE_SUFFIX, ".zip", ""):
        notices.warn(f"{path.name} will be a {SPLINE_SUFFIX} file for ps.load, despite its suffix")


def load(path: PathLike) -> Spline:
    """Read a spline that ``save`` wrote. Nothing in the file is run as code.

    Parameters
    ----------
    path : str or path
        The file, whose suffix is usually ``.ps12``.

    Returns
    -------
    Spline, VectorSpline or Multilevel
        The kind that was saved. A fit comes back as one of the first two.

    Raises
    ------
    ValueError
        If the file is damaged, is not a saved spline, is too large, or has a newer format.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.Spline.from_function(ps.meshes.square(2), "x y").save("saddle.ps12")
    >>> print(ps.load("saddle.ps12")(0.5, 0.25).round(6))
    0.125
    """
    path = existing_file(path)
    with naming(path), path.open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(_FOREIGN)
        try:
            with zipfile.ZipFile(file) as archive:
                manifest, arrays = _read_archive(archive)
        except _ZIP_ERRORS as error:
            raise ValueError(f"the file is damaged or cut short ({error})") from None
        mesh = Triangulation(arrays["points"], arrays["triangles"], values=arrays.get("values"))
        element = _element(manifest)
        if "fill_values" in arrays:
            # The signature names the usual result, as that of `interpolate` does.
            return cast(Spline, _from_components(mesh, element, manifest, arrays))
        spline = Spline(mesh, arrays["vertex_data"], arrays["edge_data"], element=element)
        if "vertex_keys" not in arrays:
            return spline
        details = [(arrays[f"{at}_keys"], arrays[f"{at}_details"]) for at in ("vertex", "edge")]
        return cast(Spline, Multilevel(spline, details))


def _element(manifest: dict[str, Any]) -> Element:
    if "scheme" in manifest:
        return scheme_from_json(manifest["scheme"])
    if manifest["version"] != 3:
        return elements.get(manifest["element"])
    return design_from_json(manifest.get("design", {}))


def _from_components(
    mesh: Triangulation, element: Element, manifest: dict[str, Any], arrays: dict[str, np.ndarray]
) -> Spline | VectorSpline[Spline]:
    match manifest:
        case {"value_shape": list(shape), "complex": bool(is_complex)} if _is_shape(shape):
            count = math.prod(shape) * (2 if is_complex else 1)
        case _:
            raise ValueError(f"the file is damaged: {_MANIFEST} lacks value_shape or complex")
    tables = [arrays[name] for name in ("vertex_data", "edge_data", "fill_values")]
    if not count or any(len(table) != count for table in tables):
        raise ValueError(f"the file is damaged: its arrays do not hold {count} components")
    parts = []
    for vertex_data, edge_data, fill_value in zip(*tables, strict=True):
        parts.append(Spline(mesh, vertex_data, edge_data, element=element))
        parts[-1]._fill_value = float(fill_value)
    return VectorSpline(parts, tuple(shape), is_complex) if shape or is_complex else parts[0]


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


def _read_archive(archive: zipfile.ZipFile) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    if _MANIFEST not in archive.namelist():
        raise ValueError(_FOREIGN)
    unpacked = sum(
        member.file_size * (PARSING_FACTOR if member.filename.endswith(".json") else 1)
        for member in archive.infolist()
    )
    check_size(unpacked, "Loading the spline")
    match manifest := _read_json(archive, _MANIFEST):
        case {"format": name, "version": int(version)} if (
            name == _FORMAT and version > _NEWEST_VERSION
        ):
            raise ValueError(
                f"the file has format version {version}, and this ps12-widgets reads up to "
                f"{_NEWEST_VERSION}: upgrade ps12-widgets"
            )
        case {
            "format": name,
            "version": 1 | 2 | 3 | 4 as version,
            "element": str(),
            "arrays": dict(entries),
        } if name == _FORMAT:
            if version == 4 and manifest.get("multilevel"):
                forms = _ARRAYS[1] | _DETAILS
            else:  # later versions add an element's description to either of the first two
                forms = _ARRAYS.get(version, _ARRAYS[2 if "value_shape" in manifest else 1])
            return manifest, {
                name: _read_array(archive, name, entries.get(name), *form)
                for name, form in forms.items()
                if name != "values" or name in entries
            }
        case {"format": name} if name == _FORMAT:
            raise ValueError(
                f"the file is damaged: {_MANIFEST} lacks its version, element or arrays"
            )
    raise ValueError(_FOREIGN)


def _read_array(
    archive: zipfile.ZipFile, name: str, entry: object, axes: int, kinds: tuple[str, ...]
) -> np.ndarray:
    match entry:
        case {"type": str(kind), "shape": list(shape)} if (
            kind in kinds and len(shape) == axes and _is_shape(shape)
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


def _is_shape(shape: list[Any]) -> bool:
    """Whether these are the lengths of an array's axes, few enough for NumPy."""
    return len(shape) <= 32 and all(type(n) is int and 0 <= n < 2**31 for n in shape)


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
