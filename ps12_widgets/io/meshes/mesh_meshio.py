"""Gmsh and VTK files, read by meshio in a process of its own.

Given a damaged file, meshio can print, exit, loop for as long as a count says or fill the
memory. None of that reaches the caller from another process.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ...spline.size import settings
from ..files import decode, read_bytes
from .faces import RawMesh
from .records import plain_bytes, read_polydata

_SECONDS = 30.0
_SECONDS_PER_BYTE = 2e-6
_FORMAT_NAMES = {"gmsh": "Gmsh", "vtk": "VTK", "vtu": "VTU"}


def read_gmsh(path: Path) -> RawMesh:
    """Read a Gmsh file of version 2.2, 4.0 or 4.1, text or binary."""
    content = plain_bytes(read_bytes(path))
    for section in ("MeshFormat", "Nodes", "Elements"):
        for mark in (f"${section}", f"$End{section}"):
            if mark.encode() not in content:
                raise ValueError(f"the file is cut short or is not a Gmsh mesh: it has no {mark}")
    return _read(content, "gmsh")


def read_vtk(path: Path) -> RawMesh:
    """Read a legacy VTK file, text or binary."""
    content = plain_bytes(read_bytes(path))
    if re.search(rb"(?im)^\s*DATASET\s+POLYDATA", content[:4096]):
        return read_polydata(content)
    return _read(content, "vtk")


def read_vtu(path: Path) -> RawMesh:
    """Read a VTK XML unstructured grid."""
    content = read_bytes(path)
    if b"<AppendedData" not in content:  # That part may be binary.
        content = re.sub(r"^\s*<\?xml.*?\?>", "", decode(content)).encode()
        if b"</VTKFile>" not in content:
            raise ValueError("the file is cut short or cannot be read as VTU: it has no </VTKFile>")
    return _read(content, "vtu")


def _read(content: bytes, kind: str) -> RawMesh:
    unreadable = f"the file cannot be read as {_FORMAT_NAMES[kind]}"
    seconds = _SECONDS + _SECONDS_PER_BYTE * len(content)
    worker = Path(__file__).with_name("meshio_worker.py")
    search_path = os.pathsep.join(filter(None, sys.path))
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "mesh"), Path(folder, "result.npz")
        source.write_bytes(content)
        try:
            subprocess.run(
                [sys.executable, "-P", worker, kind, source, result, str(int(settings.max_bytes))],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                check=True,
                env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            )
        except subprocess.TimeoutExpired:
            raise ValueError(f"{unreadable}: reading had not ended after {seconds:.0f} s") from None
        except subprocess.CalledProcessError as error:
            said = error.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ValueError(f"{unreadable}: it is damaged or cut short ({said[:200]})") from None
        with np.load(result) as stored:
            arrays = dict(stored)
    faces, fields = [], {}
    for key, array in arrays.items():
        group, _, name = key.partition(" ")
        if group == "field":
            fields[name] = array
        elif group.isdigit():
            faces += _corners(name, array).tolist()
    if kind == "gmsh":
        # Version 2 repeats an element for each physical group that it belongs to.
        faces = list(map(list, dict.fromkeys(map(tuple, faces))))
    return RawMesh(arrays["points"], faces, fields)


def _corners(cell_type: str, cells: np.ndarray) -> np.ndarray:
    """Return the corner nodes of faces, which come before their other nodes."""
    shape = cell_type.lower()
    if "vertex" in shape or "line" in shape or "curve" in shape:
        return cells[:0]
    if "triangle" in shape:
        return cells[:, :3]
    if "quad" in shape:
        return cells[:, :4]
    if shape == "pixel":
        return cells[:, [0, 1, 3, 2]]
    if "polygon" in shape:
        return cells
    raise ValueError(f"the file holds a solid mesh ({cell_type} cells), not a plane one")
