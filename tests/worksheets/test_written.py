"""The notebooks that the command writes: as they stand, under nbval, and through nbgrader."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbgrader.api import Gradebook

from ps12_widgets.cli import main
from ps12_widgets.worksheets import publishing
from ps12_widgets.worksheets.notebook import build, pieces
from ps12_widgets.worksheets.sources import NAMES, Source

NUMBERS = range(1, len(NAMES) + 1)


def file_name(number):
    return Source(number).notebook_name


def run(folder, *arguments):
    """Run a module of this Python, away from the user's own Jupyter settings."""
    home = {name: str(folder / ".jupyter") for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        [sys.executable, "-m", *arguments],
        cwd=folder,
        env=os.environ | home | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("worksheets")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(publishing, "_REVIEW", "pass")  # test_lessons.py reviews them.
        assert main(["worksheets", str(folder / "student")]) == 0
        assert main(["worksheets", str(folder / "solutions"), "--solutions"]) == 0
    return folder


def read(path):
    return nbformat.read(path, as_version=4)


def role(cell):
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


@pytest.mark.parametrize("number", NUMBERS)
@pytest.mark.parametrize(
    ("version", "words"), [("student", "is not yet answered"), ("solutions", "is right")]
)
def test_a_notebook_has_run_to_its_end_and_holds_pictures(written, version, words, number):
    path = written / version / file_name(number)
    notebook = read(path)
    nbformat.validate(notebook)
    cells = zip(notebook.cells, pieces(Source(number), 0), strict=True)
    code = [(cell, piece) for cell, piece in cells if cell.cell_type == "code"]
    assert "image/png" in str(notebook)
    for count, (cell, piece) in enumerate(code, 1):
        if piece.is_withheld and version == "student":
            assert (cell.execution_count, cell.outputs) == (None, [])
            continue
        assert cell.execution_count == count
        kinds = [kind for output in cell.outputs for kind in output.get("data", {})]
        assert not any("widget" in kind for kind in [*kinds, *notebook.metadata])
        assert "image/png" in kinds or not re.search(r"Explorer|watch\(|plt\.", cell.source)
        if role(cell).startswith("exercise"):
            (output,) = cell.outputs
            assert f"Exercise {role(cell)[-1]} {words}." in output.data["text/plain"]
    assert path.stat().st_size < 500_000  # up to three pictures in full colour


@pytest.mark.parametrize("number", NUMBERS)
def test_the_student_version_leaks_no_answers(written, number):
    student, solved = (read(written / v / file_name(number)) for v in ("student", "solutions"))
    shown = "\n".join(cell.source + str(cell.get("outputs")) for cell in student.cells)
    assert not re.search("SOLUTION|What you see|An answer|Your answer", shown)
    for blank, full in zip(student.cells, solved.cells, strict=True):
        assert blank.metadata == full.metadata
        assert (blank.source != full.source) == role(full).startswith(("answer", "reply"))
        for worked in re.findall(r"BEGIN SOLUTION\n(.*?) *### END", full.source, re.S):
            lines = [line.strip() for line in worked.splitlines() if len(line) > 24]
            assert [line for line in lines if line in shown] == []


@pytest.mark.parametrize(
    ("number", "answer"),
    [(1, "Explorer:"), (7, "<Figure"), (8, "dimension 8"), (8, "design fails")],
)
def test_what_answers_a_prediction_is_only_in_the_solutions(written, number, answer):
    student, solved = (read(written / v / file_name(number)) for v in ("student", "solutions"))
    assert answer in str(solved)
    assert answer not in str(student)


def test_the_solutions_pass_strict_nbval(written):
    """They are joined, as a kernel takes longer to start than a worksheet takes to run."""
    joined, *others = (read(written / "solutions" / file_name(number)) for number in NUMBERS)
    joined.cells += [cell for notebook in others for cell in notebook.cells]
    for place, cell in enumerate(joined.cells):
        cell.id = f"cell-{place}"
    nbformat.write(joined, written / "joined.ipynb")
    report = run(written, "pytest", "--nbval", "--nbval-current-env", "-q", "joined.ipynb")
    cells = sum(c.cell_type == "code" for n in NUMBERS for c in build(n).cells)
    assert f"{cells} passed" in report


def test_nbgrader_gives_points_for_right_answers_only(written):
    course, name = written / "course", file_name(1)
    shutil.copytree(written / "solutions", course / "source" / "all")
    (course / "source" / "one").mkdir()
    shutil.copy(written / "solutions" / name, course / "source" / "one")
    assert main(["worksheets", "--new", str(course / "mine")]) == 0
    nbformat.write(build(course / "mine.md", solutions=True), course / "source/one/mine.ipynb")
    shutil.copy(course / "mine.py", course / "source" / "one")
    run(course, "nbgrader", "generate_assignment", "*")
    released = {path.name: path.read_text("utf-8") for path in course.glob("release/all/*")}
    assert set(released) == set(map(file_name, NUMBERS))
    assert not any(re.search("SOLUTION|What you see|An answer", text) for text in released.values())

    solutions = {role(c): c.source for c in read(written / "solutions" / name).cells if role(c)}
    answers = {key: text for key, text in solutions.items() if key.startswith("answer")}
    mixed = {
        "answer-1": 'coordinates = "9/28, 3/28, 4/7"',  # right for the seed 0 only
        "answer-2": "def barycentric(v1, v2, v3, p):\n    return 1 / 0",
        "answer-3": answers["answer-3"],
        "answer-4": "bernstein = (",
        "answer-5": answers["answer-5"].replace("b3 * c001", "b3 * c010"),
    }
    release = course / "release" / "one" / name
    for student, start, seed, changes in (
        ("untouched", release, 0, {}),
        ("right", release, "0123456", answers),
        ("mixed", written / "student" / name, 99, mixed),
    ):
        notebook = read(start)
        for cell in notebook.cells:
            cell.source = changes.get(role(cell), cell.source).replace("= '0'", f"= '{seed}'")
        (folder := course / "submitted" / student / "one").mkdir(parents=True)
        nbformat.write(notebook, folder / name)
    # A teacher's own worksheet is graded by the teacher's key, whatever the student hands in.
    mine = read(course / "release" / "one" / "mine.ipynb")
    answer = {"answer-1": "point = 12345", "answer-2": "parabola = 4 * height * x * (1 - x)"}
    for cell in mine.cells:
        cell.source = answer.get(role(cell), cell.source)
    nbformat.write(mine, folder / "mine.ipynb")
    (folder / "mine.py").write_text(
        (course / "mine.py").read_text().replace("(3 * a + b) / 4", "12345")
    )
    run(course, "nbgrader", "autograde", "one", "--Execute.timeout=300")

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        points = {
            student: [
                book.find_grade(f"exercise-{k}", name[:-6], "one", student).score
                for k in range(1, 7)
            ]
            for student in ("untouched", "right", "mixed")
        }
        own = [book.find_grade(f"exercise-{k}", "mine", "one", "mixed").score for k in (1, 2, 3)]
    assert own == [0, 1, 0]
    assert points == {"untouched": [0] * 6, "right": [1] * 6, "mixed": [0, 0, 1, 0, 0, 0]}
    untouched = (course / "autograded" / "untouched" / "one" / name).read_text("utf-8")
    assert all(f"Exercise {k} is not yet answered" in untouched for k in range(1, 7))


def test_nothing_is_overwritten(tmp_path, capsys):
    for number in (1, 3):
        (tmp_path / file_name(number)).write_text("my work")
    (tmp_path / file_name(6)).symlink_to(tmp_path / "nowhere")
    assert main(["worksheets", str(tmp_path), "--only", "1", "3", "6"]) == 0
    assert "left unchanged: 1-triangles.ipynb, 3-quintic.ipynb, 6-" in capsys.readouterr().out
    assert {(tmp_path / file_name(n)).read_text() for n in (1, 3)} == {"my work"}
    assert not (tmp_path / "nowhere").exists()


def test_bad_requests_are_named(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["worksheets", str(tmp_path / "file")]) == 1
    with pytest.raises(SystemExit):
        main(["worksheets", str(tmp_path), "--only", "99"])
    errors = capsys.readouterr().err
    assert "is a file, not a folder" in errors
    assert "invalid choice" in errors
