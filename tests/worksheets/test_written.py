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
from ps12_widgets.worksheets.notebook import build, file_name

NUMBERS = range(1, 9)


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
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        kinds = [kind for output in cell.outputs for kind in output.get("data", {})]
        assert not any("widget" in kind for kind in [*kinds, *notebook.metadata])
        assert ("image/png" in kinds) == bool(re.search(r"Explorer|watch\(|plt\.", cell.source))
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
    run(course, "nbgrader", "generate_assignment", "*")
    released = {path.name: path.read_text("utf-8") for path in course.glob("release/all/*")}
    assert sorted(released) == [file_name(number) for number in NUMBERS]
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
        ("right", release, "'s1234'", answers),
        ("mixed", written / "student" / name, 99, mixed),
    ):
        notebook = read(start)
        for cell in notebook.cells:
            cell.source = changes.get(role(cell), cell.source).replace("seed = 0", f"seed = {seed}")
        (folder := course / "submitted" / student / "one").mkdir(parents=True)
        nbformat.write(notebook, folder / name)
    run(course, "nbgrader", "autograde", "one", "--Execute.timeout=300")

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        points = {
            student: [
                book.find_grade(f"exercise-{k}", name[:-6], "one", student).score
                for k in range(1, 7)
            ]
            for student in ("untouched", "right", "mixed")
        }
    assert points == {"untouched": [0] * 6, "right": [1] * 6, "mixed": [0, 0, 1, 0, 0, 0]}
    untouched = (course / "autograded" / "untouched" / "one" / name).read_text("utf-8")
    assert all(f"Exercise {k} is not yet answered" in untouched for k in range(1, 7))


def test_nothing_is_overwritten(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ps12_widgets.commands.worksheets.store_outputs", iter)  # no kernel
    for number in (1, 3, 4, 5, 7, 8):
        (tmp_path / file_name(number)).write_text("my work")
    (tmp_path / file_name(6)).symlink_to(tmp_path / "nowhere")
    assert main(["worksheets", str(tmp_path), "--seed", "007"]) == 0
    assert "left unchanged: 1-triangles.ipynb, 3-quintic.ipynb" in capsys.readouterr().out
    assert {(tmp_path / file_name(n)).read_text() for n in (1, 3, 4, 5, 7, 8)} == {"my work"}
    assert not (tmp_path / "nowhere").exists()
    assert "seed = '007'" in (tmp_path / file_name(2)).read_text("utf-8")


def test_bad_requests_are_named(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["worksheets", str(tmp_path / "file")]) == 1
    with pytest.raises(SystemExit):
        main(["worksheets", str(tmp_path), "--only", "9"])
    errors = capsys.readouterr().err
    assert "is a file, not a folder" in errors
    assert "invalid choice" in errors
