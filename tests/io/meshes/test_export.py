from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.io.meshes import export as surface

# A unit square with one triangle each way round, and a vertex that no triangle uses.
POINTS = np.array([[0, 0], [1, 0], [9, 9], [1, 1], [0, 1]], float)
TRIANGLES = [[0, 1, 3], [0, 4, 3]]


@pytest.fixture(scope="module")
def spline():
    return ps.Spline.from_function(ps.Triangulation(POINTS, TRIANGLES), "x^3 + x*y")


def upward_area(mesh):
    a, b, c = mesh.points[mesh.cells_dict["triangle"].T].astype(float)
    areas = np.cross(b - a, c - a)[:, 2] / 2
    assert (areas > 0).all()
    return areas.sum()


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".STL", ".vtu"])
def test_welded_upward_and_on_the_surface(spline, tmp_path, capfd, suffix):
    spline.export(path := tmp_path / f"a{suffix}", level=2)
    assert capfd.readouterr() == ("", "")
    mesh = meshio.read(path)
    x, y, z = mesh.points.T
    assert (len(x), len(mesh.cells_dict["triangle"])) == (25, 32)
    assert upward_area(mesh) == pytest.approx(1)
    np.testing.assert_allclose(z, x**3 + x * y, atol=1e-13)
    np.testing.assert_array_equal(ps.read_mesh(path).values, z)

    normals = np.column_stack([-3 * x**2 - y, -x, np.ones(25)])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    data = mesh.point_data
    if suffix == ".obj":
        np.testing.assert_allclose(data["obj:vn"], normals, atol=1e-8)
        assert "f 1//1 " in path.read_text()
    elif suffix == ".ply":
        np.testing.assert_allclose([data["nx"], data["ny"], data["nz"]], normals.T, atol=1e-7)
    elif suffix == ".vtu":
        np.testing.assert_allclose(data["Normals"], normals, atol=1e-12)
        assert ElementTree.parse(path).find(".//PointData").get("Normals") == "Normals"
    else:
        facets = np.frombuffer(path.read_bytes(), "(4,3)<f4,<u2", offset=84)["f0"]
        sides = facets[:, 2:] - facets[:, 1:2]
        np.testing.assert_allclose(np.einsum("tk,tsk->ts", facets[:, 0], sides), 0, atol=1e-6)
        assert (facets[:, 0, 2] > 0).all()


def test_vtu_has_derivatives_and_curvatures(spline, tmp_path):
    spline.export(tmp_path / "a.vtu", level=6)  # Each array takes several blocks.
    mesh = meshio.read(tmp_path / "a.vtu")
    x, y, _ = mesh.points.T
    expected = {"fx": 3 * x**2 + y, "fy": x, "fxx": 6 * x, "fxy": 1, "fxxx": 6, "fyyy": 0}
    expected["gaussian_curvature"] = -1 / (1 + (3 * x**2 + y) ** 2 + x**2) ** 2
    for name, value in expected.items():
        np.testing.assert_allclose(mesh.point_data[name], value, atol=1e-9)


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".stl", ".vtu"])
def test_map_coordinates_do_not_collapse(tmp_path, recwarn, suffix):
    mesh = ps.Triangulation(POINTS + np.array([512345, 6123456]), TRIANGLES)
    ps.Spline.basis(mesh, vertex=0).export(path := tmp_path / f"a{suffix}", level=3)
    assert ["text STL" in str(warning.message) for warning in recwarn] == [True] * (
        suffix == ".stl"
    )
    np.testing.assert_allclose(ps.read_mesh(path).areas, np.full(128, 1 / 128))


def test_exact_splines_are_exported_as_floats(tmp_path):
    spline = ps.Spline.from_function(ps.meshes.hexagon(), "x", exact=True)
    spline.export(tmp_path / "a.ply", level=1)
    assert upward_area(meshio.read(tmp_path / "a.ply")) == pytest.approx(spline.mesh.areas.sum())


def test_a_failure_leaves_the_old_file(spline, tmp_path, monkeypatch):
    (path := tmp_path / "a.obj").write_text("old")
    with pytest.raises(ValueError, match=r"\.obj, \.ply, \.stl, \.vtu"):
        spline.export(tmp_path / "a.png")
    with pytest.raises(FileNotFoundError, match="no folder"):
        spline.export(tmp_path / "absent" / "a.obj")
    for level in (-1, 20):
        with pytest.raises(ValueError, match=r"(?i)level"):
            spline.export(path, level=level)

    def fill_the_disk(file, *_):
        file.write("half")
        raise OSError("No space left on device")

    monkeypatch.setattr(surface, "_write_rows", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        spline.export(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.obj", "old")]
