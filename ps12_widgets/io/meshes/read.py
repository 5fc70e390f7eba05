"""Triangulations from mesh files."""

import numpy as np

from ...geometry.triangulation import Triangulation
from ..files import PathLike, existing_file, naming
from .faces import RawMesh, triangulate
from .mesh_meshio import read_gmsh, read_vtk, read_vtu
from .records import read_ply
from .text import read_obj, read_off, read_stl, read_triangle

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
    """Read a plane mesh, or a surface that is a graph over the plane.

    Quadrilaterals and other polygons are split, and higher-order faces reduced to their
    corners. Vertices keep the file's order, counted from 0, whether a face uses them or not.

    Parameters
    ----------
    path : path
        A Gmsh (.msh), VTK (.vtk, .vtu), OBJ, OFF, PLY or STL file, or either of Triangle's
        .node and .ele files.
    values : str, optional
        The name of a field at the vertices to take in place of the heights.
    up : {"z", "y", "x"}
        The file's vertical axis. Modelling programs often use y.

    Returns
    -------
    Triangulation
        Its ``values`` are the heights, or None if the file has none or they are all zero.

    Raises
    ------
    ValueError
        If the file is damaged, holds a solid, or folds over the plane.
    """
    if up not in _UPRIGHT:
        raise ValueError(f"up must be 'x', 'y' or 'z', not {up!r}")
    path = existing_file(path)
    with naming(path), np.errstate(all="ignore"):
        if path.suffix.lower() not in _READERS:
            raise ValueError(f"the suffix of a mesh file is one of {', '.join(_READERS)}")
        raw = _READERS[path.suffix.lower()](path)
        if not len(raw.faces):
            raise ValueError("the file holds no triangles or other faces")
        space = np.zeros((len(raw.points), 3))
        space[:, : raw.points.shape[1]] = raw.points
        for vertex in np.flatnonzero(~np.isfinite(space).all(axis=1)):
            raise ValueError(f"vertex {vertex + raw.first_index} is not finite: {space[vertex]}")
        space = np.column_stack(_UPRIGHT[up](*space.T))
        triangles = triangulate(raw, space)
        heights = _heights(raw, space, values)
        try:
            return Triangulation(space[:, :2], triangles, values=heights)
        except ValueError as error:
            raise ValueError(_explain(error, space, triangles)) from None


def _heights(raw: RawMesh, space: np.ndarray, name: str | None) -> np.ndarray | None:
    if name is None:
        return space[:, 2] if space[:, 2].any() else None
    if name not in raw.fields:
        raise ValueError(f"the vertices have no field {name!r}; they have {list(raw.fields)}")
    return raw.fields[name].astype(float)


def _explain(error: ValueError, space: np.ndarray, triangles: np.ndarray) -> str:
    """Say that a surface folds over the plane, where that is why its plan is no mesh."""
    corners = space[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    upright = np.abs(normals[:, 2]) < 1e-12 * np.linalg.norm(normals, axis=1)
    overlapping = any(word in str(error) for word in ("fold", "overlap"))
    two_sided = normals[:, 2].min() < 0 < normals[:, 2].max()
    if not upright.any() and not (np.ptp(space[:, 2]) and (overlapping or two_sided)):
        return str(error)
    cause = f"triangle {upright.argmax()} stands upright" if upright.any() else error
    facing = np.abs(normals.sum(axis=0)) > 0.999 * np.abs(normals).sum(axis=0)
    hint = "".join(
        f" If its {a} axis is the vertical, set up to {a!r}." for a in "xy" if facing["xy".index(a)]
    )
    return f"the surface folds over the plane, so it is not a function of x and y: {cause}.{hint}"
