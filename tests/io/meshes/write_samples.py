"""Have Gmsh and VTK write the sample files: ``python write_samples.py [FOLDER] [--all]``.

It needs ``pip install gmsh vtk``, which the tests do not. The kept files are from Gmsh 4.15 and
VTK 9.7. With ``--all`` it writes every combination of the options, about 280 files; set
``PS12_MESH_SAMPLES`` to their folder to run test_samples.py on those.

Every mesh covers the rectangle 0 ≤ x ≤ 2, 0 ≤ y ≤ 1. Those with "hole" in their name lack a
quarter of it. The field "Water depth" is 3x + y.
"""

import sys
from itertools import product
from pathlib import Path

import gmsh
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

NAME = "Water depth"
GMSH_OPTIONS = {
    "plain": {},
    "hole": {},
    "save-all": {"SaveAll": 1},
    "parametric": {"SaveParametric": 1},
    "partitioned": {"PartitionCreateGhostCells": 1},
    "mixed": {},
    "order-2": {"ElementOrder": 2},
    "order-3-incomplete": {"ElementOrder": 3, "SecondOrderIncomplete": 1},
    "order-5": {"ElementOrder": 5},
    "periodic": {},
    "field": {},
    "field-partitioned": {},
}
KEPT = """
    2.2-text-hole.msh 2.2-binary-mixed.msh 2.2-binary-field.msh 2.2-text-parametric.msh
    4.0-text-parametric.msh 4.1-text-field.msh 4.1-binary-field-partitioned.msh
    4.1-text-save-all.msh 4.1-binary-parametric.msh 4.1-text-order-2.msh
    4.1-binary-order-3-incomplete.msh
    42-text-cells.vtk 42-binary-cells.vtk 51-text-cells.vtk 51-binary-cells.vtk
    42-binary-polydata.vtk 51-text-polydata.vtk 51-text-image.vtk 42-binary-rectilinear.vtk
    51-binary-structured.vtk 51-text-blanked-hole.vtk
    text-none-32-little-cells.vtu inline-none-64-big-cells.vtu inline-zlib-32-little-pieces.vtu
    raw-lz4-64-little-cells.vtu raw-none-32-big-ghosts.vtu base64-lzma-32-little-cells.vtu
    base64-none-64-little-pieces.vtu
""".split()  # noqa: SIM905


def write_gmsh(path, version, storage, kind):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    shapes, mesh = gmsh.model.occ, gmsh.model.mesh
    if kind == "hole":
        shapes.cut(
            [(2, shapes.addRectangle(0, 0, 0, 2, 1))],
            [(2, shapes.addRectangle(0.5, 0.25, 0, 1, 0.5))],
        )
    else:
        shapes.fragment(*[[(2, shapes.addRectangle(x, 0, 0, 1, 1))] for x in (0, 1)])
    shapes.synchronize()
    surfaces = [tag for _, tag in gmsh.model.getEntities(2)]
    gmsh.model.addPhysicalGroup(2, surfaces, name="the whole")
    gmsh.model.addPhysicalGroup(2, surfaces[:1], name="a part")
    gmsh.model.addPhysicalGroup(1, [1], name="a side")
    options = {"MshFileVersion": float(version), "Binary": storage == "binary", "MeshSizeMin": 1}
    for option, value in (options | GMSH_OPTIONS[kind]).items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    if kind == "mixed" or "incomplete" in kind:
        mesh.setRecombine(2, surfaces[0])
    if kind == "periodic":
        mesh.setPeriodic(2, [2], [1], [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    mesh.generate(2)
    if "partitioned" in kind:
        mesh.partition(2)
    if "field" in kind:
        tags = mesh.getNodes()[0]
        mesh.renumberNodes(tags, 5 + 3 * np.random.default_rng(0).permutation(len(tags)))
        tags, coordinates, _ = mesh.getNodes()
        x, y, _ = coordinates.reshape(-1, 3).T
        view = gmsh.view.add(NAME)
        gmsh.view.addHomogeneousModelData(view, 0, "", "NodeData", tags, 3 * x + y)
        gmsh.option.setNumber("PostProcessing.Binary", storage == "binary")
        gmsh.view.write(view, str(path))
    else:
        gmsh.write(str(path))
    gmsh.finalize()


def vtk_points(rows):
    points = vtk.vtkPoints()
    points.SetData(numpy_to_vtk(np.array([(*row, 0) for row in rows], float), deep=True))
    return points


def vtk_dataset(kind):
    """A lattice of 5 × 3 points, numbered along x, and its 8 squares as the kind has them."""
    lattice = [(i / 2, j / 2) for j in range(3) for i in range(5)]
    if kind in ("cells", "polydata"):
        data = vtk.vtkUnstructuredGrid() if kind == "cells" else vtk.vtkPolyData()
        data.Allocate(16)
        data.SetPoints(
            vtk_points([*lattice, (1.25, 0.5), (1.5, 0.75), (1.25, 0.75), (1, 0.75), (1.25, 1)])
        )
        cells = [
            (vtk.VTK_POLY_VERTEX, [0, 1]),
            (vtk.VTK_POLY_LINE, [0, 1, 2]),
            (vtk.VTK_QUAD, [0, 1, 6, 5]),
            (vtk.VTK_POLYGON, [5, 6, 7, 12, 11, 10]),
            (vtk.VTK_TRIANGLE_STRIP, [1, 6, 2, 7, 3, 8]),
        ]
        if kind == "cells":
            cells += [
                (vtk.VTK_PIXEL, [3, 4, 8, 9]),
                (vtk.VTK_QUADRATIC_TRIANGLE, [7, 8, 13, 15, 16, 17]),
                (vtk.VTK_LAGRANGE_TRIANGLE, [7, 13, 12, 17, 19, 18]),
                (vtk.VTK_BEZIER_QUADRILATERAL, [8, 9, 14, 13]),
            ]
        else:
            cells += [(vtk.VTK_TRIANGLE_STRIP, s) for s in ([3, 4, 8, 9], [7, 12, 8, 13, 9, 14])]
        for cell_type, ids in cells:
            data.InsertNextCell(cell_type, len(ids), ids)
    elif kind == "image":
        data = vtk.vtkImageData()
        data.SetExtent(2, 6, 1, 3, 0, 0)
        data.SetOrigin(-1, -0.5, 0)
        data.SetSpacing(0.5, 0.5, 1)
    elif kind == "rectilinear":
        data = vtk.vtkRectilinearGrid()
        data.SetDimensions(5, 3, 1)
        data.SetXCoordinates(numpy_to_vtk(np.array([0, 0.25, 1, 1.5, 2]), deep=True))
        data.SetYCoordinates(numpy_to_vtk(np.array([0, 0.75, 1]), deep=True))
        data.SetZCoordinates(numpy_to_vtk(np.zeros(1), deep=True))
    else:
        data = vtk.vtkStructuredGrid()
        data.SetDimensions(5, 1, 3)
        data.SetPoints(vtk_points(lattice))
        if kind == "blanked-hole":
            data.BlankCell(3)
            data.BlankPoint(0)
    add_fields(data)
    return data


def add_fields(data):
    """Give it every kind of array that a reader has to find its way past, and the field last."""

    def named(name, values):
        array = numpy_to_vtk(np.asarray(values), deep=True)
        array.SetName(name)
        return array

    def filled(array, name, values):
        array.SetName(name)
        for value in values:
            array.InsertNextValue(value)
        return array

    n, at_points = data.GetNumberOfPoints(), data.GetPointData()
    x, y, _ = np.array([data.GetPoint(i) for i in range(n)]).T
    data.GetFieldData().AddArray(named("TimeValue", [0.5]))
    data.GetCellData().SetScalars(named("material", np.ones(data.GetNumberOfCells(), "i2")))
    at_points.SetScalars(named("grey", (100 * x).astype("u1")))
    at_points.SetNormals(normals := named("Normals", np.tile(np.float32([0, 0, 1]), (n, 1))))
    normals.SetComponentName(1, "across")
    normals.GetRange(-1)  # This leaves notes on the array, which are written too.
    at_points.SetTCoords(named("uv", np.zeros((n, 2), "f4")))
    at_points.SetTensors(named("stress", np.zeros((n, 6), "u1")))
    at_points.SetGlobalIds(filled(vtk.vtkIdTypeArray(), "ids", range(n)))
    labels = ["", "POINTS 1 float", "long" * 20, *["a"] * (n - 3)]
    at_points.AddArray(filled(vtk.vtkStringArray(), "label", labels))
    at_points.AddArray(filled(vtk.vtkBitArray(), "wet", [i % 2 for i in range(n)]))
    at_points.AddArray(named(NAME, 3 * x + y))


def write_legacy(path, version, storage, kind):
    writer = vtk.vtkDataSetWriter()
    writer.SetInputData(vtk_dataset(kind))
    writer.SetFileVersion(int(version))
    writer.SetFileType(vtk.VTK_BINARY if storage == "binary" else vtk.VTK_ASCII)
    writer.SetFileName(str(path))
    writer.Write()


def write_xml(path, storage, compressor, header, order, kind):
    writer = vtk.vtkXMLUnstructuredGridWriter()
    if kind == "cells":
        writer.SetInputData(vtk_dataset(kind))
    else:
        grid = vtk.vtkAppendFilter()
        grid.SetInputData(vtk_dataset("structured"))
        grid.Update()
        grid.GetOutput().GetPointData().RemoveArray("label")
        pieces = vtk.vtkExtractUnstructuredGridPiece()
        pieces.SetInputData(grid.GetOutput())
        writer.SetInputConnection(pieces.GetOutputPort())
        writer.SetNumberOfPieces(2)
        writer.SetGhostLevel(kind == "ghosts")
    writer.SetDataMode({"text": 0, "inline": 1}.get(storage, 2))
    writer.SetEncodeAppendedData(storage == "base64")
    writer.SetCompressorType(["none", "zlib", "lz4", "lzma"].index(compressor))
    writer.SetBlockSize(128)
    writer.SetHeaderType(int(header))
    writer.SetByteOrder(order == "little")
    writer.SetFileName(str(path))
    writer.Write()


def main(folder=Path(__file__).parent, choice=None):
    storages = ("text", "binary")
    datasets = ("cells", "polydata", "image", "rectilinear", "structured", "blanked-hole")
    xml = (
        ("text", "inline", "raw", "base64"),
        ("none", "zlib", "lz4", "lzma"),
        ("32", "64"),
        ("little", "big"),
        ("cells", "pieces", "ghosts"),
    )
    for suffix, write, options in (
        ("msh", write_gmsh, (("2.2", "4.0", "4.1"), storages, GMSH_OPTIONS)),
        ("vtk", write_legacy, (("42", "51"), storages, datasets)),
        ("vtu", write_xml, xml),
    ):
        Path(folder, suffix).mkdir(parents=True, exist_ok=True)
        for chosen in product(*options):
            name = f"{'-'.join(chosen)}.{suffix}"
            # Gmsh no longer writes version 4.0 in binary.
            if (choice == "--all" or name in KEPT) and not name.startswith("4.0-binary"):
                write(Path(folder, suffix, name), *chosen)


if __name__ == "__main__":
    main(*sys.argv[1:])
