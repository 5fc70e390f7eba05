"""Every reader on damaged files: a result or a ValueError that names the file, and nothing else.

The damage is seeded. Set ``PS12_DAMAGE_TRIALS`` to try more of it.
"""

import io
import os
import random
import re
import zipfile
from pathlib import Path

import meshio
import openpyxl
import pytest

import ps12_widgets as ps

pytestmark = pytest.mark.filterwarnings("error", "ignore::UserWarning")

TRIALS = int(os.environ.get("PS12_DAMAGE_TRIALS", 16))
HERE = Path(__file__).parent
MESH_SAMPLES = Path(os.environ.get("PS12_MESH_SAMPLES", HERE / "meshes"))
KEPT = [path for kind in ("msh", "vtk", "vtu") for path in MESH_SAMPLES.glob(f"{kind}/*")]
KEPT += (HERE / "fixtures" / "tables").iterdir()
KEPT += (HERE / "fixtures").glob("*.ps12")
WRITTEN = ["a.obj", "a.off", "text.ply", "binary.ply", "text.stl", "binary.stl", "a.node", "a.ele"]
FILES = [*sorted(path.name for path in KEPT), *WRITTEN, "a.xlsx"]
MESHES = [name for name in FILES if not name.endswith((".csv", ".txt", ".xyz", ".xlsx", ".ps12"))]

NUMBER = re.compile(rb"-?\d[\d.]*(?:e[-+]?\d+)?")
# The places where each format says how much it holds.
COUNTS = re.compile(
    rb"(?m)^(?:POINTS|CELL|POLYGONS|TRIANGLE_STRIPS|DIMENSIONS|element|OFF[^\d]*).*"
    rb'|NumberOf(?:Points|Cells)="\d+|^\$(?:Nodes|Elements)\n[\d ]+$|\A\d.*'
)


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """The content of each file before it is damaged."""
    folder, mesh = tmp_path_factory.mktemp("whole"), ps.meshes.square(2)
    points = [[x, y, x + 2 * y] for x, y in mesh.points.tolist()]
    for name in WRITTEN[:6]:
        options = {} if name.startswith("a.") else {"binary": name.startswith("binary")}
        cells = [("triangle", mesh.triangles.astype("i4"))]
        meshio.write_points_cells(folder / name, points, cells, **options)
    for name, head, rows in (("a.node", "9 2 1 0", points), ("a.ele", "8 3 0", mesh.triangles)):
        lines = ["{} {} {} {}".format(number, *row) for number, row in enumerate(rows)]
        (folder / name).write_text("\n".join([head, *lines]))
    book = openpyxl.Workbook()
    for row in [["x", "y", "z", "twice"], *([*point, "=C2*2"] for point in points)]:
        book.active.append(row)
    book.save(folder / "a.xlsx")
    contents = {path.name: path.read_bytes() for path in [*KEPT, *folder.iterdir()]}
    # meshio writes the time into a comment, which would change what a seed does.
    return {n: re.sub(rb"(?<=Created by meshio).*", b"", c) for n, c in contents.items()}


@pytest.fixture
def read(originals, tmp_path, capfd):
    """Return what is read from a file, or None if it is refused as it should be."""
    for name in ("a.node", "a.ele"):
        (tmp_path / name).write_bytes(originals[name])

    def read(name, content, **options):
        (path := tmp_path / name).write_bytes(content)
        other_reader = ps.load if path.suffix == ".ps12" else ps.read_points
        try:
            return ps.read_mesh(path, **options) if name in MESHES else other_reader(path)
        except ValueError as error:
            assert str(error).startswith(f"{path.stem}.")
            return None

    yield read
    assert capfd.readouterr() == ("", "")


def wrong_number(generator):
    sign, digits = generator.choice(["", "", "-"]), generator.randrange(1, 25)
    return generator.choice(
        [
            f"{sign}{generator.randrange(12)}",
            f"{sign}{generator.randrange(10**digits)}",
            f"{sign}{2 ** generator.choice([8, 16, 31, 32, 63, 64]) - generator.randrange(2)}",
            f"{sign}1e{generator.choice([digits, 30, 308, 999, -320])}",
            generator.choice(["nan", "inf", "2.5", "", "x", "²", "9" * 5000]),
        ]
    ).encode()


def damaged(content, generator):
    at, size = generator.randrange(len(content) + 1), generator.choice([1, 2, 4, 8, 40])
    numbers, lines = list(NUMBER.finditer(content)), content.split(b"\n")
    line = generator.randrange(len(lines))
    match generator.randrange(10):
        case 0:
            return content[:at] + content[at + size :]
        case 1:
            return content[:at] + generator.randbytes(size) + content[at + size :]
        case 2:
            return content[:at] + generator.choice([b"\xff", b"\0"]) * size + content[at + size :]
        case 3:
            return b"\n".join(lines[:line] + lines[line + 1 :])
        case 4:
            return b"\n".join([*lines[:line], generator.choice(lines), *lines[line:]])
    start, end = generator.choice(numbers).span() if numbers else (at, at)
    return content[:start] + wrong_number(generator) + content[end:]


def damaged_workbook(content, generator):
    """Damage a part of the archive, or the archive itself. The time of writing is left out."""
    part = generator.choice(["xl/worksheets/sheet1.xml"] * 3 + ["xl/workbook.xml", None])
    source, buffer = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with source, zipfile.ZipFile(buffer, "w") as target:
        for name in sorted(set(source.namelist()) - {"docProps/core.xml"}):
            member = damaged(source.read(name), generator) if name == part else source.read(name)
            target.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return buffer.getvalue() if part else damaged(buffer.getvalue(), generator)


@pytest.mark.parametrize("name", FILES)
def test_random_damage_gives_a_result_or_a_value_error(originals, read, name):
    generator, refusals = random.Random(name), 0
    has_field = name.endswith((".vtk", ".vtu")) or "field" in name
    assert read(name, originals[name]) is not None
    for trial in range(TRIALS):
        content = (damaged_workbook if name == "a.xlsx" else damaged)(originals[name], generator)
        for _ in range(trial % 3 * (name != "a.xlsx")):
            content = damaged(content, generator)
        options = {"values": "Water depth"} if has_field and trial % 2 else {}
        refusals += read(name, content, **options) is None
    assert refusals


@pytest.mark.parametrize("name", [name for name in MESHES if not name.endswith((".obj", ".stl"))])
def test_a_wrong_count_never_gives_part_of_a_mesh(originals, read, name):
    content, generator = originals[name], random.Random(name)
    whole = read(name, content).triangles.tolist()
    changes = [
        (*count.span(), wrong)
        for place in COUNTS.finditer(content)
        for count in NUMBER.finditer(content, *place.span())
        for wrong in (b"0", b"%d" % (int(count[0]) - 1), wrong_number(generator))
    ]
    if name.startswith("4.1-binary"):  # A section starts with its count of blocks, in 8 bytes.
        starts = [found.end() for found in re.finditer(rb"\$(Nodes|Elements)\n", content)]
        changes += [(at, at + 1, bytes([content[at] - 1])) for at in starts]
        changes += [(at, at + 8, generator.randbytes(8)) for at in starts]
    assert changes
    for start, end, wrong in changes:
        mesh = read(name, content[:start] + wrong + content[end:])
        assert mesh is None or mesh.triangles.tolist() == whole, (start, wrong)


# The other formats have no mark at their end, so whole lines or sections can be missing unseen.
@pytest.mark.parametrize("name", [name for name in MESHES if not name.endswith((".obj", ".vtk"))])
def test_a_file_that_is_cut_short_never_gives_part_of_a_mesh(originals, read, name):
    content, generator = originals[name], random.Random(name)
    whole = read(name, content).triangles.tolist()
    for _ in range(TRIALS // 2):
        mesh = read(name, content[: generator.randrange(len(content))])
        assert mesh is None or mesh.triangles.tolist() == whole
