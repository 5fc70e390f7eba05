"""The script that `mesh_meshio` runs: FORMAT SOURCE RESULT MAX_BYTES.

It writes the mesh's arrays to RESULT, or fails with the cause on its last line of stderr.
"""

import sys
from contextlib import suppress

import meshio
import numpy as np

_INTERPRETER_BYTES = 2**30


def _convert(kind: str, source: str, result: str, max_bytes: str) -> None:
    with suppress(ImportError, ValueError, OSError, OverflowError):  # Not every system can.
        import resource

        limit = _INTERPRETER_BYTES + int(max_bytes)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    # meshio skips what it does not understand with a warning, which would leave holes.
    for name, module in list(sys.modules.items()):
        if name.startswith("meshio.") and hasattr(module, "warn"):
            vars(module)["warn"] = _refuse_lost_cells
    mesh = getattr(meshio, kind).read(source)
    arrays = {"points": np.asarray(mesh.points, dtype=float)}
    for number, block in enumerate(mesh.cells):
        solid = block.type.startswith("polyhedron")
        arrays[f"{number} {block.type}"] = np.asarray([] if solid else block.data, dtype=np.int64)
    for name, field in mesh.point_data.items():
        if field.size == len(mesh.points) and not name.startswith("gmsh:"):
            arrays[f"field {name}"] = field.ravel().astype(float)
    np.savez(result, **arrays)  # type: ignore[arg-type]


def _refuse_lost_cells(message: str, highlight: bool = True) -> None:
    if "cannot handle" in message:
        raise ValueError(message)


if __name__ == "__main__":
    try:
        _convert(*sys.argv[1:])
    except Exception as error:
        cause = str(error) or str(error.__context__ or "") or type(error).__name__
        sys.exit(" ".join(cause.split()))
