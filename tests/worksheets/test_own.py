"""A teacher's own worksheet: starting one, the checks on it, and the folder that is handed out."""

import nbformat
import pytest

from ps12_widgets.cli import main
from ps12_widgets.worksheets import Worksheet
from ps12_widgets.worksheets.notebook import build
from ps12_widgets.worksheets.review import review


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Start mine.md and mine.py. `edit` replaces text in one, and gives "file, line N" for it."""
    monkeypatch.chdir(tmp_path)
    assert main(["worksheets", "--new", "mine"]) == 0

    def replace(name, old, new):
        before, found, after = (tmp_path / name).read_text("utf-8").partition(old)
        assert found
        (tmp_path / name).write_text(before + new + after, "utf-8")
        return f"{name}, line {before.count(chr(10)) + 1}"

    return replace


def fault():
    with pytest.raises(ValueError) as caught:
        review("mine.md", range(1, 21))
    return str(caught.value)


def test_the_example_passes_and_is_never_written_over(edit, tmp_path, capsys):
    review("mine.md", range(1, 21))
    (tmp_path / "mine.py").unlink()
    edit("mine.md", "# New", "# My")
    assert main(["worksheets", "--new", "mine.md"]) == 1
    assert "another mine.md is already in" in capsys.readouterr().err
    assert not (tmp_path / "mine.py").exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("mine.py", "draw.randint(2, 30)", "draw.randint(2, 30", "SyntaxError"),
        ("mine.py", "draw.randint(2, 30)", "drew.randint(2, 30)", "'drew' is not defined"),
        ("mine.py", "draw.randint(2, 30)", "9 // draw.randint(0, 3)", "(exercise 2, seed"),
        ("mine.py", "import Draw,", "import Drew,", "ImportError"),
        ("mine.py", "x (1 - x)", "h (1 - x)", "unknown name 'h'"),
        ("mine.py", "return Exact(", "return Exact(hint='a', expected=", "'hint'"),
        ("mine.py", '{"height": height}', "[height]", 'given must have the form {"name": value}'),
        ("mine.py", "(b + c) / 2}", "(b + e) / 2}", "'e' is not defined"),
        ("mine.py", "def parabola(", "def parabola(size, ", "missing 1 required"),
        ("mine.md", "a + (b - a) / 4", "a + (b - a / 4", "SyntaxError"),
        ("mine.md", "a + (b - a) / 4", "a + (b - c) / 4", "(solution version, seed 1)"),
        ("mine.md", "sheet.given(2)", "sheet.given(4)", "there is no exercise 4"),
        ("mine.md", "level=1)", "level=1))", "SyntaxError"),
        ("mine.md", "sheet.check(2, parabola)", "sheet.check(2, parable)", "'parable'"),
        ("mine.md", "sheet.check(2,", "sheet.check(1,", "exercise 1 needs exactly one"),
        ("mine.md", "### BEGIN SOLUTION\npoint", "### BEGIN SOLUTON\npoint", "students would see"),
    ],
)
def test_an_error_names_its_line(edit, name, old, new, words):
    place, message = edit(name, old, new), fault()
    assert message.startswith(f"{place}: ")
    assert words in message


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (
            "mine.md",
            "a + (b - a) / 4",
            "a + abs(b - a) / 4",
            "solution of exercise 1 is marked wrong",
        ),
        ("mine.md", "-a / 16", "a / 16", "solution of exercise 3 is marked wrong"),
        ("mine.md", "point = ...", "point = (3 * a + b) / 4", "exercise 1 is marked right while"),
        ("mine.md", "point = ...\n", "", "'point' is not defined (student version"),
        ("mine.md", "### END SOLUTION\n", "", "students would see this solution"),
        ("mine.md", "```python\npoint", "```py\npoint", "students would see this solution"),
        ("mine.md", "sheet.check(2, parabola)", "", "exercise 2 needs exactly one"),
        ("mine.py", "(a + 3 * b) / 4}", "0.75 * a + b / 4}", "in exercise 1, the mistake “That is"),
        ("mine.py", "(0, 1, 8, 27), draw.numbers(4)", "", "in exercise 3, the mistake “The mean"),
        ("mine.py", "return Exact(", "Exact(", "parabola must return Numbers, Exact or Function"),
        ("mine.py", "draw.numbers(2)", "__import__('os').urandom(2)", "changes from run to run"),
        ("mine.py", "(9 * (b + c) - (a + d)) / 16", "None", "the function returns nothing"),
        ("mine.py", "EXERCISES", "exercises", "mine.py must list its functions"),
    ],
)
def test_a_worksheet_that_would_mark_unfairly_is_refused(edit, name, old, new, words):
    edit(name, old, new)
    assert words in fault()


def test_numbers_on_which_a_mistake_gives_the_answer_are_drawn_again(edit):
    edit("mine.py", "draw.numbers(2)", "draw.randint(1, 2), 1")
    assert {Worksheet("mine.py", seed).given(1) for seed in range(20)} == {(2, 1)}


def test_the_text_is_read_as_people_write_and_save_it(edit, tmp_path):
    edit("mine.md", "## Cutting corners", "Bézier:\n\n```sh\n# a comment\n\n> a prompt\n```")
    edit("mine.md", "They stay", "They\nstay")
    edit("mine.md", "```python\na, b", "```python \n\n%xmode Context\na, b")
    expected = [cell.source for cell in build("mine.md", seed=7).cells]
    assert expected[0].endswith("> a prompt\n```")
    assert "seed = '7'" in expected
    assert not any("stay where" in text for text in expected)
    text = (tmp_path / "mine.md").read_text("utf-8")
    for encoding in ("utf-8-sig", "utf-16", "windows-1252"):
        (tmp_path / "mine.md").write_text(text, encoding, newline="\r\n")
        assert [cell.source for cell in build("mine.md", seed=7).cells] == expected


def test_a_picture_waits_for_the_students_function(edit):
    edit("mine.py", "trials=", "scene=lambda rule: 2 * rule(0, 1, 2, 3), trials=")
    sheet = Worksheet("mine.py")
    assert sheet.watch(3, lambda a, b, c, d: b) == 2
    assert "once your function works" in repr(sheet.watch(3, lambda a, b, c, d: ...))
    with pytest.raises(ZeroDivisionError):
        sheet.watch(3, lambda a, b, c, d: b / a)


def test_the_handout_holds_what_a_student_needs_and_no_solutions(edit, tmp_path, capsys):
    (tmp_path / "images").mkdir()
    for name in ("images/a chord.png", "solved.png", "private.txt"):
        (tmp_path / name).write_text("a file")
    (tmp_path / "tallest.txt").write_text("30")
    (tmp_path / "heights.py").write_text("import numpy\nTOP = int(numpy.loadtxt('tallest.txt'))")
    edit("mine.py", "def point_on", "import heights  # See 'mine.md'.\ndef point_on")
    edit("mine.py", "2, 30", "2, heights.TOP")
    edit("mine.md", "## Cutting corners", "![A chord](images/a%20chord.png)")
    edit("mine.md", "exercise 3 does.", "exercise 3 does. ![](solved.png)")
    (tmp_path / "broken.py").write_text((tmp_path / "mine.py").read_text("utf-8"), "utf-8")
    (tmp_path / "broken.md").write_text((tmp_path / "mine.md").read_text("utf-8"), "utf-8")
    place = edit("broken.md", "ps.RefinementExplorer(level=1)", "# A typo:\nps.RefinExplorer()")

    command = ["worksheets", "handout", "--from", "mine.md", "--from", "broken.md"]
    assert main([*command, "--seed", "007"]) == 1
    line = int(place.split()[-1]) + 1
    assert f"broken.md, line {line}: AttributeError" in capsys.readouterr().err
    handout = tmp_path / "handout"
    found = {path.relative_to(handout).as_posix() for path in handout.rglob("*.*")}
    assert found == {"mine.ipynb", "mine.py", "heights.py", "tallest.txt", "images/a chord.png"}
    cells = nbformat.read(handout / "mine.ipynb", 4).cells
    assert "seed = '007'" in [cell.source for cell in cells]
    assert "0 of 3 right. Worksheet mine.py, seed 007." in str(cells[-1].outputs)
    assert main([*command, "--only", "3"]) == 1
    assert "no worksheet 3: they are numbered 1 to 2" in capsys.readouterr().err
