import struct

import meshio
import numpy as np
import pytest

import ps12_widgets as ps

POINTS = np.array([[0, 0, 1], [2, 0, 2], [2, 1, 3], [0, 1, 5]], float)
TRIANGLES = np.array([[0, 1, 2], [0, 2, 3]], np.int32)
VERTICES = "0 0 1\n2 0 2\n2 1 3\n0 1 5\n"
OBJ_VERTICES = "".join(f"v {line}\n" for line in VERTICES.splitlines())
PLY_HEADER = (
    "ply\nformat {} 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 2\nproperty list uchar int vertex_index\nproperty uchar red\nend_header\n"
)
POLYDATA = "# vtk DataFile Version 3.0\nt\n{}\nDATASET POLYDATA\nPOINTS 4 float\n"
IMAGE = (
    "# vtk DataFile Version 3.0\nt\nASCII\nDATASET STRUCTURED_POINTS\n"
    "DIMENSIONS {}\nORIGIN 0 0 0\nSPACING 1 1 1\n"
)
VTU = f"""<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
<Piece NumberOfPoints="4" NumberOfCells="2">
<Points><DataArray type="Float32" NumberOfComponents="3">{VERTICES}</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity">0 1 2 0 2 3</DataArray>
<DataArray type="Int32" Name="offsets">3 6</DataArray>
<DataArray type="UInt8" Name="types">5 5</DataArray></Cells>
</Piece></UnstructuredGrid></VTKFile>"""
TEXTS = {
    "a.vtu": VTU,
    "a.obj": f"o a\n{OBJ_VERTICES}vn 0 0 1\nvt 0 0\nf 1/1/1 2/1/1 3/1/1 # one\nf -4 \\\n-2 -1\n",
    "a.off": f"OFF 4 2 0\n# comment\n{VERTICES}\n3 0 1 2 255 0 0\n3 0 2 3\n",
    "wrapped.off": f"OFF\n4 2 0\n{VERTICES}3 0 \n1 \n2 \n\n3\n0 2\n3 255 0 0\n",
    "words.off": "\n".join(f"OFF 4 2 0 {VERTICES} 3 0 1 2 3 0 2 3".split()),
    "line.off": " ".join(f"OFF 4 2 0 {VERTICES} 3 0 1 2 3 0 2 3".split()),
    "glued.off": f"OFF4 2 0\n{VERTICES}3 0 1 2\n3 0 2 3\n",
    "a.ply": PLY_HEADER.format("ascii") + VERTICES + "3 0 1 2 9\n3 0 2 3 9\n",
    "a.vtk": POLYDATA.format("ASCII") + VERTICES + "POLYGONS 2 8\n3 0 1 2\n3 0 2 3\n",
    "d.vtk": POLYDATA.format("ASCII") + VERTICES + "# faces\nPOLYGONS 2 8 3 0 1 2 3 0 2 3 # end\n",
    "b.vtk": POLYDATA.format("ASCII")
    + VERTICES
    + "POLYGONS 3 6\nOFFSETS vtktypeint64\n0 3 6\nCONNECTIVITY vtktypeint64\n0 1 2 0 2 3\n",
    "a.msh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 1\n2 2 0 2\n3 2 1 3\n"
    "4 0 1 5\n$EndNodes\n$Elements\n4\n1 1 2 1 1 1 2\n2 2 2 1 1 1 2 3\n3 2 2 1 1 1 3 4\n"
    "4 2 2 7 1 1 3 4\n$EndElements\n",
}
BINARIES = {
    "b.ply": PLY_HEADER.format("binary_big_endian").encode()
    + POINTS.astype(">f4").tobytes()
    + struct.pack(">B3iBB3iB", 3, 0, 1, 2, 9, 3, 0, 2, 3, 9),
    "c.vtk": POLYDATA.format("BINARY").encode()
    + POINTS.astype(">f4").tobytes()
    + b"\nPOLYGONS 2 8\n"
    + struct.pack(">8i", 3, 0, 1, 2, 3, 0, 2, 3),
}


@pytest.fixture
def read(tmp_path):
    def read(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return ps.read_mesh(tmp_path / name, **options)

    return read


def assert_is_the_rectangle(mesh):
    assert np.column_stack([mesh.points, mesh.values]).tolist() == POINTS.tolist()
    assert mesh.triangles.tolist() == TRIANGLES.tolist()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.msh", {"file_format": "gmsh", "binary": True}),
        ("a.msh", {"file_format": "gmsh22", "binary": True}),
        ("a.MSH", {"file_format": "gmsh", "binary": False}),
        ("a.vtk", {"binary": True}),
        ("a.vtk", {"file_format": "vtk42", "binary": False}),
        ("a.vtu", {}),
        ("a.obj", {}),
        ("a.off", {}),
        ("a.ply", {"binary": True}),
        ("a.ply", {"binary": False}),
        ("a.stl", {"binary": True}),
        ("a.stl", {"binary": False}),
    ],
)
def test_files_written_by_meshio(tmp_path, capfd, name, options):
    meshio.write_points_cells(tmp_path / name, POINTS, [("triangle", TRIANGLES)], **options)
    capfd.readouterr()
    assert_is_the_rectangle(ps.read_mesh(tmp_path / name))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", [*TEXTS, *BINARIES])
def test_dialects(read, name):
    assert_is_the_rectangle(read(name, (TEXTS | BINARIES)[name]))


@pytest.mark.parametrize("name", TEXTS)
def test_text_saved_by_windows(read, name):
    assert_is_the_rectangle(read(name, TEXTS[name].replace("\n", "\r\n").encode("utf-16")))


def test_comments_in_a_legacy_code_page(read, tmp_path):
    comment = "comment\u00a0Höhe"
    ply = TEXTS["a.ply"].replace("1.0\n", f"1.0\n{comment}\n")
    assert_is_the_rectangle(read("a.ply", ply.encode("cp1252")))
    meshio.write_points_cells(path := tmp_path / "a.vtu", POINTS, [("triangle", TRIANGLES)])
    vtu = path.read_text().replace("<!--", f"<!--{comment}")
    assert_is_the_rectangle(read("a.vtu", vtu.encode("cp1252")))


@pytest.mark.parametrize("first", [0, 1])
def test_triangle_pair(read, tmp_path, first):
    nodes = "".join(f"{n} {line} 1\n" for n, line in enumerate(VERTICES.splitlines(), first))
    with pytest.raises(FileNotFoundError, match=r"needs A\.1\.ele"):
        read("A.1.node", "4 2 1 1\n" + nodes)
    faces = "".join("7 {} {} {}\n".format(*row) for row in TRIANGLES + first)
    assert_is_the_rectangle(read("A.1.ele", f"2 3 0\n{faces}# by hand\n"))
    assert_is_the_rectangle(ps.read_mesh(tmp_path / "A.1.node"))
    with pytest.raises(ValueError, match="line 2: there is no node 9"):
        read("A.1.ele", "1 3 0\n1 1 2 9\n")


def test_six_node_triangles_keep_their_corners_and_fields_can_be_values(tmp_path):
    points = np.array([[0, 0, 0], [2, 0, 0], [0, 2, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float)
    cells = [("line3", [[0, 1, 3]]), ("triangle6", [[0, 1, 2, 3, 4, 5]])]
    meshio.write_points_cells(path := tmp_path / "a.vtu", points, cells, {"u": np.arange(6.0)})
    mesh = ps.read_mesh(path)
    assert (mesh.triangles.tolist(), len(mesh.points), mesh.values) == ([[0, 1, 2]], 6, None)
    assert ps.read_mesh(path, values="u").values.tolist() == [0, 1, 2, 3, 4, 5]
    with pytest.raises(ValueError, match=r"no field 'v'.*\['u'\]"):
        ps.read_mesh(path, values="v")


@pytest.mark.parametrize(
    ("corners", "area"),
    [
        ([(0, 0), (1, 0), (1, 1), (0, 1)], 1),
        ([(0, 0), (9, 1), (0, 2), (8, 1)], 1),  # The short diagonal is inside.
        ([(0, 0), (1, 9), (2, 0), (1, 1)], 8),  # The short diagonal is outside.
        ([(0, 0), (1, 0), (2, 0), (1, 9)], 9),
        ([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], 3),
    ],
)
def test_polygons_are_split_inside(read, corners, area):
    vertices = "".join(f"v {x} {y}\n" for x, y in corners)
    for shift in range(len(corners)):
        for step in (1, -1):
            face = " ".join(map(str, np.roll(range(1, len(corners) + 1), shift)[::step]))
            assert read("a.obj", f"{vertices}f {face}").areas.sum() == area


def test_seams_are_welded(read):
    mesh = read("a.obj", f"{OBJ_VERTICES}v 0 0 1\nv 2 1 3\nf 1 2 3 3\nf 5 6 4\n")
    assert mesh.triangles.tolist() == TRIANGLES.tolist()


def test_text_ply_keeps_map_coordinates(read):
    text = TEXTS["a.ply"].replace("\n2 1 3", "\n512345.678 6123456.789 3")
    assert read("a.ply", text).points[2].tolist() == [512345.678, 6123456.789]


@pytest.mark.parametrize(
    "faces",
    [
        "v 1.5 0.2 9\nf 1 2 3\nf 1 3 5",  # An overhang.
        "v 0 0 9\nf 1 2 3\nf 1 2 5",  # A wall.
        "v 1 .1 9\nv 1.5 .1 9\nv 1.5 .4 9\nf 1 2 3\nf 5 6 7",  # One sheet above another.
        "f 1 2 3\nf 1 3 4\nf 2 1 4\nf 2 4 3",  # A closed surface.
    ],
)
def test_folds_are_refused_by_name(read, faces):
    with pytest.raises(ValueError, match=r"a\.obj: the surface folds over the plane"):
        read("a.obj", OBJ_VERTICES + faces)


def test_another_vertical_axis(read):
    text = "v 0 0 0\nv 2 0 0\nv 0 1 -3\nv 2 0 -3\nv 1 2 -5\nf 1 2 3\nf 2 4 3\nf 3 4 5\n"
    with pytest.raises(ValueError, match="set up to 'y'"):
        read("a.obj", text)
    mesh = read("a.obj", text, up="y")
    assert (mesh.points[2].tolist(), mesh.values.tolist()) == ([0, 3], [0, 0, 1, 0, 2])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.dxf", "0", r"suffix .*\.msh"),
        ("a.obj", OBJ_VERTICES, "no triangles"),
        ("a.obj", OBJ_VERTICES + "f 1 2 9", "face 1 uses vertex 9"),
        ("a.obj", OBJ_VERTICES + "f 0 1 2", "face 1 uses vertex 0"),
        ("a.obj", "v 0 0 nan\n" + TEXTS["a.obj"], "vertex 1 is not finite"),
        ("a.obj", "v 0,5 0 0", "line 1: expected 3 numbers"),
        ("a.off", b"OFF BINARY\n" + bytes(12), "binary OFF is not read"),
        ("a.off", "OFF\n", "cut short"),
        ("a.off", "OFF\n99999999999 1 0\n0 0 0", "cut short"),
        ("a.off", TEXTS["a.off"] + "3 0 1 3", "goes on after"),
        ("a.ply", "ply\nformat ascii 1.0\n", "end_header"),
        ("a.ply", TEXTS["a.ply"].replace("face 2", "face 99999999999"), "cut short"),
        ("a.stl", bytes(80) + b"\xff" * 104, "cut short"),
        ("a.msh", "hello", r"no \$MeshFormat"),
        ("a.msh", TEXTS["a.msh"].replace("Nodes\n4", "Nodes\n40000000000"), "cut short"),
        ("a.msh", TEXTS["a.msh"].replace("Elements\n4", "Elements\n3"), "count in it is wrong"),
        ("a.msh", TEXTS["a.msh"] + "$NodeData\n0\n999999999999\n", "NodeData.*cut short"),
        ("a.msh", TEXTS["a.msh"].replace("1 3 4\n$", "1 3 9\n$"), "uses node 9"),
        ("a.msh", TEXTS["a.msh"].replace("4 0 1 5", "3 0 1 5"), "node 3 is listed twice"),
        ("a.msh", TEXTS["a.msh"].replace("2.2", "3"), "version '3' is not read"),
        ("a.msh", "$NOD\n0\n$ENDNOD", "version 1 .* is not read"),
        ("a.msh", TEXTS["a.msh"].replace("4 2 2 7", "4 34 2 7"), "type 34 are not read"),
        ("a.vtk", IMAGE.format("2 2 2"), "solid.*2 × 2 × 2"),
        ("a.vtk", IMAGE.format("999999 999999 1"), "over the limit"),
        (
            "a.vtk",
            IMAGE.format("2000 2000 1") + "POINT_DATA 4\nSCALARS h float\n1 2 3 4\n",
            "2,000 × 2,000 points needs POINT_DATA 4000000, not 4",
        ),
        ("a.vtk", IMAGE.format("2000 2000 1"), "over the limit"),
        ("a.vtk", IMAGE.format("2 1e999 1"), "whole number"),
        ("a.vtk", TEXTS["a.vtk"].replace("3 0 2 3", "3 0 2 1e30"), "whole number"),
        ("a.msh", TEXTS["a.msh"].replace("\n2 2 2", "\n1e30 2 2"), "whole number"),
        ("a.ply", TEXTS["a.ply"].replace("face 2", "face 1"), "more than its header announces"),
        ("a.obj", OBJ_VERTICES + "f 1 2 3\nf 1 3 \\", "cut short"),
        ("a.vtu", VTU.replace('Points="4"', 'Points="20000000"'), "over the limit"),
        (
            "a.vtu",
            VTU.replace('Cells="2"', 'Cells="1"').replace(">3 6<", ">900000<").replace("5 5", "6"),
            "900,000 corners on only 4 different points",
        ),
        ("a.vtk", IMAGE.replace("STRUCTURED_POINTS", "TABLE"), "'TABLE' is not read"),
        ("a.vtk", TEXTS["b.vtk"].replace("0 3 6", "0 6 3"), "count in it is wrong"),
        (
            "a.vtk",
            IMAGE.format("1 1 1") + "FIELD f 1 a 99999999999 0 int\nMETADATA\nCOMPONENT_NAMES\n",
            "no triangles",
        ),
        ("a.ply", TEXTS["a.ply"].replace("vertex_index", "corners"), "need a list vertex_indices"),
        ("a.vtu", VTU.replace(">5 5<", ">5 10<"), "solid.*tetrahedra"),
        ("a.vtu", VTU.replace(">5 5<", ">5 51<"), "type 51 are not read"),
        ("a.vtu", VTU.replace('Cells="2"', 'Cells="1"'), "count in it is wrong"),
        ("a.vtu", VTU.replace('Cells="2"', 'Cells="99999999999"'), "over the limit"),
        ("a.vtu", VTU.replace('"UnstructuredGrid"', '"PolyData"'), "'PolyData' is not read"),
        ("a.msh", TEXTS["a.msh"].replace("4 2 2 7 1 1 3 4", "4 4 2 7 1 1 2 3 4"), "solid.*tetra"),
        ("a.vtk", "hello", "as VTK"),
        ("a.vtu", "<VTKFile", "as VTU"),
    ],
)
def test_bad_files_are_quiet_errors(read, capfd, name, content, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        read(name, content)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["a.off", "a.ply", "a.msh", "a.vtk", "b.vtk", "b.ply", "c.vtk"])
def test_a_file_cut_anywhere_is_refused(read, name):
    content = (TEXTS | BINARIES)[name]
    for length in range(len(content) - 1):
        with pytest.raises(ValueError, match=name):
            read(name, content[:length])


def node_data(rows, step=0, name="t"):
    body = "".join(f"{tag} {value}\n" for tag, value in rows)
    return f'$NodeData\n1\n"{name}"\n1\n0.0\n3\n{step}\n1\n{len(rows)}\n{body}$EndNodeData\n'


def test_gmsh_data_follow_their_tags_through_partitions_and_repeated_meshes(read):
    text = TEXTS["a.msh"] + node_data([(3, 30), (1, 10)])
    with pytest.warns(UserWarning, match="no value at 2 of 4 vertices"):
        np.testing.assert_equal(read("a.msh", text, values="t").values, [10, np.nan, 30, np.nan])
    text += TEXTS["a.msh"] + node_data([(4, 40), (2, 20), (3, 30)])
    assert_is_the_rectangle(read("a.msh", text))
    assert read("a.msh", text, values="t").values.tolist() == [10, 20, 30, 40]


@pytest.mark.parametrize(("step", "remark"), [(1, "has 2 time steps"), (0, "more than once")])
def test_of_several_gmsh_steps_the_last_is_taken_with_a_warning(read, step, remark):
    first, last = ([(tag, factor * tag) for tag in (1, 2, 3, 4)] for factor in (1, 2))
    with pytest.warns(UserWarning, match=remark):
        mesh = read("a.msh", TEXTS["a.msh"] + node_data(first) + node_data(last, step), values="t")
    assert mesh.values.tolist() == [2, 4, 6, 8]


def test_binary_gmsh_4_0(tmp_path):
    source = meshio.Mesh(POINTS, [("triangle", TRIANGLES)])
    meshio.gmsh.write(tmp_path / "a.msh", source, fmt_version="4.0", binary=True)
    assert_is_the_rectangle(ps.read_mesh(tmp_path / "a.msh"))


PLY_FIELD = TEXTS["a.ply"].replace("float z", "float Water Depth").replace("float x", "float X")
VTK_FIELD = TEXTS["a.vtk"] + "POINT_DATA 4\nSCALARS Water%20Depth int\nLOOKUP_TABLE default\n"


@pytest.mark.parametrize(
    ("name", "content"), [("a.ply", PLY_FIELD), ("a.vtk", VTK_FIELD + "1 2 3 5")]
)
def test_field_names_keep_their_case_and_spaces(read, name, content):
    assert read(name, content, values="Water Depth").values.tolist() == [1, 2, 3, 5]
    with pytest.raises(ValueError, match=r"they have \['Water Depth'\]"):
        read(name, content, values="depth")


def test_a_damaged_field_leaves_the_mesh_readable(read):
    with pytest.warns(UserWarning, match="some fields cannot be read.*cut short"):
        assert_is_the_rectangle(read("a.vtk", VTK_FIELD + "1 2"))
    field = '<PointData><DataArray type="Int8" Name="u">1 2</DataArray></PointData><Points>'
    assert_is_the_rectangle(read("a.vtu", text := VTU.replace("<Points>", field)))
    with pytest.raises(ValueError, match=r"'u' cannot be used.*cut short"):
        read("a.vtu", text, values="u")


def test_a_repeated_point_in_a_piece_stays_a_cut(read):
    cut = VTU.replace('Points="4"', 'Points="5"').replace(VERTICES, VERTICES + "0 0 1")
    assert len(read("a.vtu", cut.replace("0 1 2 0 2 3", "0 1 2 4 2 3")).interior_edges) == 0


def test_triangle_pair_with_a_hole_attributes_and_markers(read, tmp_path):
    ring = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (2, 1), (2, 2), (1, 2)]
    nodes = "".join(f"{n} {x} {y} {x + y} {x * y} 1\n" for n, (x, y) in enumerate(ring, 1))
    sides = [(a, a % 4 + 1) for a in (1, 2, 3, 4)]
    faces = [face for a, b in sides for face in ((a, b, a + 4), (b, b + 4, a + 4))]
    rows = "".join(f"{n} {a} {b} {c}\n" for n, (a, b, c) in enumerate(faces, 1))
    (tmp_path / "a.ele").write_text(f"8 3 0\n{rows}")
    mesh = read("a.node", f"8 2 2 1\n{nodes}", values="1")
    assert (mesh.areas.sum(), len(mesh.edges)) == (8, 16)
    assert mesh.values.tolist() == [x * y for x, y in ring]


@pytest.mark.parametrize("name", ["a.obj", "a.off", "a.ply"])
def test_a_flat_mesh_has_no_heights_and_carries_a_spline(tmp_path, name):
    meshio.write_points_cells(tmp_path / name, POINTS * [1, 1, 0], [("triangle", TRIANGLES)])
    mesh = ps.read_mesh(tmp_path / name)
    assert mesh.values is None
    assert ps.Spline.from_function(mesh, "x*y")(1.5, 0.5) == pytest.approx(0.75)
