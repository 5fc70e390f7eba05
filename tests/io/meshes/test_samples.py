"""Files that Gmsh and VTK themselves wrote. write_samples.py says what each must hold."""

import os
from pathlib import Path

import numpy as np
import pytest

import ps12_widgets as ps

FOLDER = Path(os.environ.get("PS12_MESH_SAMPLES", Path(__file__).parent))
SAMPLES = sorted(path for kind in ("msh", "vtk", "vtu") for path in FOLDER.glob(f"{kind}/*"))
each_sample = pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)


@each_sample
@pytest.mark.filterwarnings("error")
def test_area_topology_and_field(path):
    has_field = path.suffix != ".msh" or "field" in path.name
    mesh = ps.read_mesh(path, values="Water depth" if has_field else None)
    assert mesh.areas.sum() == pytest.approx(1.5 if "hole" in path.name else 2)
    used = mesh.points[np.unique(mesh.triangles)]
    np.testing.assert_allclose([used.min(axis=0), used.max(axis=0)], [[0, 0], [2, 1]], atol=1e-12)
    holes = int(path.name.endswith("hole.msh"))  # The blanked cells are at the corners.
    assert len(used) - len(mesh.edges) + len(mesh.triangles) == 1 - holes
    if has_field:
        np.testing.assert_allclose(mesh.values, mesh.points @ [3, 1], atol=1e-12)
    else:
        assert mesh.values is None


@pytest.mark.parametrize(
    "name", ["vtk/51-text-cells.vtk", "vtk/42-binary-cells.vtk", "vtu/raw-lz4-64-little-cells.vtu"]
)
def test_other_fields_are_read_or_explained(name):
    mesh = ps.read_mesh(FOLDER / name, values="grey")
    np.testing.assert_array_equal(mesh.values, 100 * mesh.points[:, 0])
    for field, cause in {
        "Normals": "has 3 components",
        "label": "holds text",
        "material": "is given on the faces",
        "depth": r"they have \[.*'Water depth'",
    }.items():
        with pytest.raises(ValueError, match=cause):
            ps.read_mesh(FOLDER / name, values=field)


@pytest.mark.parametrize("name", ["vtu/raw-lz4-64-little-cells.vtu", "vtk/51-text-image.vtk"])
def test_no_limit_on_memory(name, monkeypatch):
    monkeypatch.setattr(ps.settings, "max_bytes", float("inf"))
    assert ps.read_mesh(FOLDER / name).areas.sum() == 2


def test_a_surface_is_fitted_across_joined_pieces():
    mesh = ps.read_mesh(FOLDER / "vtu/raw-none-32-big-ghosts.vtu", values="Water depth")
    surface = ps.interpolate(mesh.points, mesh.values, triangles=mesh.triangles)
    assert surface(1.1, 0.3) == pytest.approx(3.6)
