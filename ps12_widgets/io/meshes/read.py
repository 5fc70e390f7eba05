"""Triangulations from mesh files."""

from __future__ import annotations

import numpy as np

from ... import notices
from ...geometry.topology import OverlapError
from ...geometry.triangulation import Triangulation
from ..files import PathLike, existing_file, naming
from .faces import RawMesh, checked_faces, triangulate
from .gmsh import read_gmsh
from .ply import read_ply
from .seams import vertex_numbers
from .text import read_obj, read_off, read_stl, read_triangle
from .vtk_legacy import read_vtk
from .vtk_xml import read_vtu

_READERS = {
    ".msh": read_gmsh,
    ".vtk": read_vtk,
    ".vtu": read_vtu,
    ".obj": read_obj,
    ".off": read_off,
    ".ply": read_ply,
    ".stl": read_stl,
    ".node": read_triangle,
    ".ele": read_triangle,
}
MESH_SUFFIXES = tuple(_READERS)

# Each turns space, without mirroring it, so that the named axis points up.
_UPRIGHT = {
    "z": lambda x, y, z: (x, y, z),
    "y": lambda x, y, z: (x, 0.0 - z, y),
    "x": lambda x, y, z: (y, z, x),
}


def read_mesh(path: PathLike, *, values: str | None = None, up: str = "z") -> Triangulation:
    r"""Read a mesh from a file: a flat one, or a surface with one height above each point.

    Quadrilaterals and other polygons are split into triangles. Curved cells keep only their
    corners. Vertices keep the file's order, counted from 0, whether a triangle uses them or not.

    Some programs give every cell its own copies of its points. Such cells are joined wherever
    their values agree. A mesh that repeats points only along a cut keeps that cut.

    Parameters
    ----------
    path : str or path
        A Gmsh (.msh), VTK (.vtk, .vtu), OBJ, OFF, PLY or STL file, or either of Triangle's
        .node and .ele files.
    values : str, optional
        The name of a field, such as a temperature, to take in place of the heights. It must have
        one number at each vertex. If it has several time steps, the last is taken, with a warning.
    up : {"z", "y", "x"}
        The file's vertical axis. Modelling programs often use y.

    Returns
    -------
    Triangulation
        Its ``values`` are the chosen field, or else the heights. They are None for a mesh
        whose heights are missing or all zero.

    Raises
    ------
    ValueError
        If the file is damaged, holds a solid, folds over the plane, or uses a feature that is
        not read. The message says which.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> from pathlib import Path
    >>> lines = ["v 0 0 1", "v 2 0 1", "v 2 1 3", "v 0 1 2", "f 1 2 3 4"]
    >>> _ = Path("roof.obj").write_text("\n".join(lines))
    >>> mesh = ps.read_mesh("roof.obj")
    >>> mesh
    Triangulation(points=4, triangles=2, edges=5)
    >>> mesh.values
    array([1., 1., 3., 2.])
    """
    if up not in _UPRIGHT:
        raise ValueError(f"up must be 'x', 'y' or 'z', not {up!r}")
    path = existing_file(path)
    with naming(path), np.errstate(all="ignore"):
        if path.suffix.lower() not in _READERS:
            raise ValueError(f"the suffix must name a mesh format: {', '.join(_READERS)}")
        raw = _READERS[path.suffix.lower()](path)
        if not len(raw.faces):
            raise ValueError("the file holds no triangles or other faces")
        space = np.zeros((len(raw.points), 3))
        space[:, : raw.points.shape[1]] = raw.points
        for vertex in np.flatnonzero(~np.isfinite(space).all(axis=1)):
            raise ValueError(f"vertex {vertex + raw.first_index} is not finite: {space[vertex]}")
        space = np.column_stack(_UPRIGHT[up](*space.T))
        faces = checked_faces(raw)
        field = None if values is None else _field_values(raw, values)
        triangles = triangulate(raw, faces, vertex_numbers(raw, faces, space, field), space[:, :2])
        heights = space[:, 2] if field is None and space[:, 2].any() else field
        try:
            return Triangulation(space[:, :2], triangles, values=heights)
        except ValueError as error:
            raise ValueError(_explain(error, space, triangles)) from None


def _field_values(raw: RawMesh, name: str) -> np.ndarray:
    """Return the field of this name, or say why it cannot serve as heights."""
    if (field := raw.fields.get(name)) is None:
        usable = [known for known, field in raw.fields.items() if field.values is not None]
        raise ValueError(f"the vertices have no field {name!r}; they have {usable or 'none'}")
    if field.values is None:
        raise ValueError(f"the field {name!r} {field.remark}")
    if len(field.values) != len(raw.points):
        raise ValueError(
            f"the field {name!r} has {len(field.values)} values for {len(raw.points)} vertices"
        )
    if field.remark:
        notices.warn(f"the field {name!r} {field.remark}")
    return field.values.astype(float)


def _explain(error: ValueError, space: np.ndarray, triangles: np.ndarray) -> str:
    """Say that a surface folds over the plane, where that is why its plan is no mesh."""
    corners = space[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    upright = np.abs(normals[:, 2]) < 1e-12 * np.linalg.norm(normals, axis=1)
    overlapping = isinstance(error, OverlapError)
    two_sided = normals[:, 2].min() < 0 < normals[:, 2].max()
    if not upright.any() and not (np.ptp(space[:, 2]) and (overlapping or two_sided)):
        return str(error)
    cause = f"triangle {upright.argmax()} stands upright" if upright.any() else error
    facing = np.abs(normals.sum(axis=0)) > 0.999 * np.abs(normals).sum(axis=0)
    hint = "".join(
        f" If its {a} axis is the vertical, set up to {a!r}." for a in "xy" if facing["xy".index(a)]
    )
    return f"the surface folds over the plane, so it is not a function of x and y: {cause}.{hint}"
