"""Files that other people made. Counts are those of their own headers and sources."""

from pathlib import Path

import numpy as np
import pytest

import ps12_widgets as ps

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


@pytest.mark.parametrize(
    ("name", "z", "column"),
    [
        ("akima50.csv", None, 2),
        ("bathymetry_irregular.csv", None, 2),
        ("davis_topo52.csv", None, 2),
        ("meuse.txt", "zinc", 5),
        ("sic97_full.csv", "rainfall", 3),
        ("sic97_obs.csv", "rainfall", 3),
    ],
)
def test_points_agree_with_numpy(name, z, column):
    path = DATA / "points" / name
    expected = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, column))
    np.testing.assert_array_equal(np.column_stack(ps.read_points(path, z=z)), expected)
    if z:
        with pytest.raises(ValueError, match=f"say which column is z.*{z}"):
            ps.read_points(path)


def test_points_without_values_and_with_gaps():
    points, values = ps.read_points(DATA / "points" / "franke_ds1_100.csv")
    assert (points.shape, values) == ((100, 2), None)
    with pytest.warns(UserWarning, match="dropped 2 of 155"):
        ps.read_points(DATA / "points" / "meuse.txt", z="om")


@pytest.mark.parametrize(
    ("name", "holes", "has_heights"),
    [
        ("2triangles.off", 0, True),
        ("A.1.ele", 1, True),
        ("A.1.node", 1, True),
        ("annulus.msh", 1, False),
        ("cylinder_stokes.msh", 0, False),
        ("grid.off", 0, False),
        ("mixedtriquad.msh", 0, False),
        ("plane_tri.ply", 0, False),
        ("quadratic_tri.msh", 0, False),
        ("square.msh", 0, False),
        ("woody.obj", 0, False),
    ],
)
def test_meshes_have_the_right_topology_and_carry_a_spline(name, holes, has_heights):
    mesh = ps.read_mesh(DATA / "meshes" / name)
    assert len(np.unique(mesh.triangles)) - len(mesh.edges) + len(mesh.triangles) == 1 - holes
    assert (mesh.values is not None) == has_heights
    x, y = mesh.points[mesh.triangles].mean(axis=1).T
    np.testing.assert_allclose(ps.Spline.from_function(mesh, "x*y")(x, y), x * y, atol=1e-8)
