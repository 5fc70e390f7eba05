"""Each worksheet's key against its worked solutions, for several students, without a kernel.

The two are independent: most keys ask the package, and the solutions use the lesson's formulas.
"""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.worksheets import Worksheet
from ps12_widgets.worksheets.exercises import Exact, Function, Numbers
from ps12_widgets.worksheets.lessons import NAMES, recipes
from ps12_widgets.worksheets.notebook import build

NUMBERS = range(1, 9)
EXERCISES = [(n, k + 1) for n in NUMBERS for k in range(len(recipes(NAMES[n - 1])))]
SEED, *_ = SEEDS = ["s1234", 7, 20260114]


@cache
def _solved(number, seed):
    """The names that the solution version leaves, with its pictures skipped."""
    names = {}
    for cell in build(number, solutions=True, seed=seed).cells:
        if cell.cell_type == "code" and not re.search(r"Explorer|watch\(|plt\.", cell.source):
            exec(cell.source, names)  # noqa: S102
    return names


def solved(number, seed=SEED):
    return _solved(number, seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("number", NUMBERS)
def test_the_solutions_are_right_for_any_seed(number, seed, capsys):
    solved(number, seed)["sheet"].progress()
    count = len(recipes(NAMES[number - 1]))
    assert f"{count} of {count} right. Worksheet {number}, seed {seed}." in capsys.readouterr().out


@pytest.mark.parametrize(("number", "exercise"), EXERCISES)
def test_every_checker_turns_down_wrong_answers(number, exercise):
    task = solved(number)["sheet"]._exercise(exercise)
    assert len(task.hints) >= 2
    assert len(task.mistakes) >= 2
    for message, answer in task.mistakes.items():
        assert task.mark(answer)[:2] == ("wrong", message)
    if isinstance(task, Function):
        assert task.mark(lambda *given: np.multiply(task.expected(*given), 1.01)).state == "wrong"
    else:
        assert task.mark(np.array(task.expected, object) * 9 / 8).state == "wrong"


@pytest.mark.parametrize("number", NUMBERS)
def test_a_worksheet_has_all_its_parts(number):
    sheet = solved(number)["sheet"]
    count = len(recipes(NAMES[number - 1]))
    text = "\n".join(cell.source for cell in build(number).cells)
    kinds = [type(sheet._exercise(k + 1)) for k in range(count)]
    assert count >= 5
    assert set(kinds) == {Numbers, Exact, Function}
    headings = [(str(k + 1), kind.__name__.lower()) for k, kind in enumerate(kinds)]
    assert re.findall(r"### Exercise (\d) \((\w+)\)", text) == headings
    assert re.findall(r"sheet\.check\((\d)", text) == [k for k, _ in headings]
    assert all(part in text for part in ("you will learn to", "Predict, then look"))
    assert re.search(r"^ps\.\w+Explorer\(|^sheet\.watch\(", text, re.M)


@pytest.mark.parametrize("number", NUMBERS)
def test_one_students_answers_do_not_serve_another(number):
    ours, theirs = (solved(number, seed)["sheet"] for seed in (SEED, 7))
    copied = [
        theirs._exercise(exercise).mark(task.expected).state
        for exercise in ours._states
        if not isinstance(task := ours._exercise(exercise), Function)
    ]
    assert copied.count("wrong") >= len(copied) - 1 >= 2  # one may agree by chance


def test_a_seed_is_the_same_however_it_is_typed():
    def numbers(seed):
        return Worksheet(1, seed).given(1)

    assert numbers(42) == numbers("42") == numbers(np.int64(42)) != numbers(43)
    assert numbers("Ada") == numbers(" ada ")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("number", NUMBERS)
def test_a_seed_keeps_its_numbers_between_releases_and_machines(number, seed):
    """Work that is already handed out is graded with these.

    given.json holds what each worksheet gave in the release that brought it. Never change a line.
    """

    def text(value):
        if isinstance(value, np.ndarray):
            return f"{value.shape} {np.arange(1, value.size + 1) @ value.ravel():.10g}"
        return repr(value)

    sheet = solved(number, seed)["sheet"]
    found = {
        str(exercise): {name: text(value) for name, value in given.items()}
        for exercise in sheet._states
        if (given := sheet._exercise(exercise).given)
    }
    recorded = json.loads(Path(__file__).with_name("given.json").read_text("utf-8"))
    assert found == recorded[f"{seed} {number}"]


@pytest.mark.parametrize(
    ("number", "exercise", "name"),
    [(2, 3, "curve_rule"), (2, 5, "surface_rule"), (3, 4, "quintic_rule")],
)
def test_a_students_rule_drives_the_picture(number, exercise, name, capsys):
    sheet, rule = solved(number)["sheet"], solved(number)[name]

    def seen(rule):
        scene = sheet.watch(exercise, rule)
        views = scene._scene.panels[0].surface.heights if exercise > 3 else scene._plots[0]._spec
        scene.level = 0
        result = repr(scene), views if exercise > 3 else views["curves"][1]["y"]
        assert not scene.error
        scene.close()
        return result

    def talkative(*given):
        print("debugging")
        return np.add(rule(*given), 0.1)

    (right, good), (wrong, bad) = seen(rule), seen(talkative)
    assert "✓ Your rule gives the spline's" in right
    assert "are off by up to" in wrong
    assert np.abs(np.subtract(good, bad)).max() > 0.09
    assert "debugging" not in capsys.readouterr().out
    assert "not written yet" in seen(lambda *given: ...)[0]
    assert "ZeroDivisionError" in seen(lambda *given: 1 / 0)[0]
    assert "too large to draw" in seen(lambda *given: np.multiply(rule(*given), np.nan))[0]


def test_a_wrong_cross_derivative_first_shows_at_level_3():
    names = solved(2)
    scene = names["sheet"].watch(5, lambda a, b: (*names["surface_rule"](a, b)[:2], 0))
    assert [np.abs(scene._error(level)).max() > 1e-9 for level in (1, 2, 3)] == [False, False, True]
    scene.close()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_surfaces_on_the_terrain_rank_as_worksheet_6_says(seed):
    names = solved(6, seed)
    wavy = ps.interpolate(names["points"], names["heights"], method="smooth")
    rough, smooth = (
        names["rms_error"](surface(*names["test_points"].T), names["test_heights"])
        for surface in (names["land"], wavy)
    )
    plain, terraces = names["test_errors"]
    assert rough < terraces < plain
    assert smooth > 1.1 * rough


@pytest.mark.parametrize("seed", SEEDS)
def test_the_errors_of_worksheet_7_are_those_of_a_projection(seed):
    names = solved(7, seed)
    for fit, error in zip(names["fits"], names["errors"], strict=True):
        matrix = ps.Space(fit.mesh).collocation(*names["points"].T).toarray()
        misses = matrix @ np.linalg.lstsq(matrix, names["measured"])[0] - names["truth"]
        assert error == pytest.approx(np.sqrt(np.mean(misses**2)), rel=2e-3)
        assert error == pytest.approx(0.1 * np.sqrt(matrix.shape[1] / 400), abs=0.01)


def test_each_order_makes_a_basis_function_much_lower():
    mesh = ps.meshes.triangle()
    heights = [ps.Spline.basis(mesh, 0, "x" * n).refine(4).values.max() for n in range(4)]
    assert all(4 < ratio < 25 for ratio in np.divide(heights[:-1], heights[1:]))
