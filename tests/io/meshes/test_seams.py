"""Files that repeat points: joined where that means nothing, and cut where it marks a cut."""

import meshio
import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import ps12_widgets as ps

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = ps.meshes.square(4)  # It has 40 interior edges, of which 4 lie on x = 1/2.
CORNERS = SQUARE.points[SQUARE.triangles]
IS_RIGHT = np.repeat(CORNERS[..., 0].mean(axis=1) > 0.5, 3)
LOOSE = CORNERS.reshape(-1, 2)


@pytest.fixture
def read(tmp_path):
    def read(points, cells=None, name="a.vtu", values=None, **fields):
        cells = np.arange(len(points)).reshape(-1, 3) if cells is None else np.asarray(cells)
        kind = {3: "triangle", 4: "quad", 6: "triangle6"}[cells.shape[1]]
        points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
        options = {"file_format": "gmsh22"} if name.endswith(".msh") else {}
        mesh = meshio.Mesh(points, [(kind, cells.astype("i4"))], fields)
        mesh.write(tmp_path / name, **options)
        return ps.read_mesh(tmp_path / name, values=values)

    return read


def test_a_clamped_plate_from_loose_cells_deflects_as_in_the_tables(read):
    space = ps.Space(read(LOOSE))
    free = space.vanishing(1)
    bending = space.gram("xx") + 2 * space.gram("xy") + space.gram("yy")
    weights = spsolve((free.T @ bending @ free).tocsc(), free.T @ space.load(1))
    assert space.spline(free @ weights)(0.5, 0.5) == pytest.approx(0.00126532, rel=1e-3)


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.msh", "a.ply", "a.obj", "a.off", "a.stl"])
def test_loose_cells_are_joined_in_every_format(read, name):
    assert len(read(LOOSE, name=name).interior_edges) == 40


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-9, 0), (30, 6123456.789)])
def test_copies_may_differ_by_rounding(read, scale, offset):
    noise = 1 + 4e-16 * np.random.default_rng(0).uniform(-1, 1, (len(LOOSE), 3))
    exact = np.column_stack([LOOSE @ [[0.8, 0.6], [-0.6, 0.8]] * scale + offset, LOOSE @ [1, 7]])
    noisy = exact * noise
    assert len(read(noisy[:, :2], u=noisy[:, 2], values="u").interior_edges) == 40
    if not offset:
        single = (exact * noise**2e8).astype("f4")
        assert len(np.unique(single, axis=0)) > len(SQUARE.points)
        assert len(read(single).interior_edges) == 40


def test_joined_cells_can_be_fitted(read):
    mesh = read(LOOSE, u=LOOSE @ [3, 1], values="u")
    np.testing.assert_array_equal(mesh.points, LOOSE)
    surface = ps.interpolate(mesh.points, mesh.values, triangles=mesh.triangles)
    assert surface(0.3, 0.6) == pytest.approx(1.5)


def test_curved_and_subdivided_cells_are_joined(read):
    six = np.concatenate([CORNERS, (CORNERS + np.roll(CORNERS, -1, axis=1)) / 2], axis=1)
    points, cells = six.reshape(-1, 2), np.arange(6 * len(six)).reshape(-1, 6)
    assert len(read(points, cells).interior_edges) == 40
    quarters = cells[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
    assert len(read(points, quarters).interior_edges) == 176
    nine = np.indices((3, 3)).reshape(2, -1).T
    four = np.add.outer([0, 1, 3, 4], [0, 3, 4, 1])
    blocks = np.concatenate([nine + 2 * corner for corner in nine]).astype(float)
    quadrilaterals = np.concatenate([four + 9 * block for block in range(9)])
    assert len(read(blocks, quadrilaterals).interior_edges) == 96
    with pytest.warns(UserWarning, match="2 parts that touch but share no points"):
        assert len(read(blocks[:18], quadrilaterals[:8]).interior_edges) == 16


def test_a_jump_in_the_values_is_a_cut(read):
    step = LOOSE[:, 1] + IS_RIGHT
    with pytest.warns(UserWarning, match="jump at 5 of the places"):
        assert len(read(LOOSE, u=step, values="u").interior_edges) == 36
    with pytest.warns(UserWarning, match="jump at 5 of the places"):
        assert len(read(np.column_stack([LOOSE, step])).interior_edges) == 36
    with pytest.warns(UserWarning, match="joined, although the field 'u' jumps"):
        assert len(read(LOOSE, u=step).interior_edges) == 40
    assert len(read(LOOSE, u=LOOSE[:, 0], material=step).interior_edges) == 40


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.msh"])
@pytest.mark.parametrize(("tip", "edges"), [(0.5, 38), (2, 36)])
def test_a_cut_between_cells_that_share_their_other_points_stays(read, name, tip, edges):
    is_copy = IS_RIGHT & (LOOSE[:, 0] == 0.5) & (LOOSE[:, 1] < tip)
    cells = SQUARE.triangles + len(SQUARE.points) * is_copy.reshape(-1, 3)
    assert len(read(np.tile(SQUARE.points, (2, 1)), cells, name).interior_edges) == edges


def test_a_narrow_gap_is_not_closed(read):
    assert len(read(LOOSE + np.outer(IS_RIGHT, [1e-4, 0])).interior_edges) == 36
