"""Each worksheet's key against its worked solutions, for several students, without a kernel.

The two are independent: most keys ask the package, and the solutions use the lesson's formulas.
"""

import json
import re
from fractions import Fraction
from functools import cache
from math import factorial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy

import ps12_widgets as ps
from ps12_widgets.worksheets import Function, Worksheet, publishing
from ps12_widgets.worksheets.notebook import build
from ps12_widgets.worksheets.review import review
from ps12_widgets.worksheets.sources import LESSONS, NAMES, Source

NUMBERS = range(1, len(NAMES) + 1)
EXERCISES = [(n, k + 1) for n in NUMBERS for k in range(len(Source(n).setters()))]
SEED, *_ = SEEDS = ["s1234", 7, 20260114]


@cache
def _solved(number, seed):
    """The names that the solution version leaves, with its pictures skipped."""
    names = {}
    for cell in build(number, solutions=True, seed=seed).cells:
        if cell.cell_type == "code" and not re.search(r"Explorer|watch\(|plt\.", cell.source):
            exec(cell.source.replace("land.plot()", "0"), names)  # noqa: S102
    return names


def solved(number, seed=SEED):
    return _solved(number, seed)


@pytest.mark.parametrize("number", NUMBERS)
def test_a_worksheet_passes_the_checks_that_a_teachers_own_must(number):
    is_slow = NAMES[number - 1] in ("terrain", "shaping", "schemes", "details")
    review(number, publishing.SEEDS[:2] if is_slow else publishing.SEEDS)


@pytest.mark.parametrize("number", NUMBERS)
def test_a_copy_of_our_files_is_a_teachers_own_with_the_same_data(number, tmp_path):
    name = f"{NAMES[number - 1]}.py"
    (tmp_path / name).write_bytes((LESSONS / name).read_bytes())
    ours, copy = solved(number)["sheet"], Worksheet(tmp_path / name, SEED)
    assert all(
        repr(copy._exercise(k).given) == repr(ours._exercise(k).given) for k in ours._verdicts
    )


def library_forms(values):
    """Some exact values as NumPy, SciPy, sympy and pandas would return them."""
    unknowns = sympy.symbols(f"u:{len(values)}")
    equations = [u - value for u, value in zip(unknowns, values, strict=True)]
    yield sympy.Matrix(values)
    yield [sympy.N(value) for value in values]
    yield map(sympy.sympify, values)
    yield ", ".join(map(str, values))
    if all(value.is_number for value in values):
        floats = np.linalg.solve(0.3 * np.eye(len(values)), 0.3 * np.array(values, float))
        yield from (floats, floats[:, None], pd.Series(floats), pd.DataFrame([floats]))
        yield tuple(map(np.array, floats))  # SciPy's interpolants give arrays with no axes.
        yield sympy.linsolve(equations, unknowns)
        yield dict(zip(unknowns, values, strict=True)).values()
    elif len(values) == 1:
        yield 3.0 * values[0] / 3
        yield sympy.expand(7.0 * values[0]) / 7
        yield sympy.Lambda(tuple(sorted(values[0].free_symbols, key=str)), values[0])


@pytest.mark.parametrize("number", NUMBERS)
def test_a_right_answer_is_right_however_python_produced_it(number):
    for seed in SEEDS:
        sheet = solved(number, seed)["sheet"]
        for task in map(sheet._exercise, sheet._verdicts):
            if isinstance(task, Function):
                wrappers = (np.array, pd.Series, sympy.Matrix, iter, lambda v: [*map(np.array, v)])
                answers = [
                    lambda *given, w=w, f=task.expected: w(np.array(f(*given), float).ravel())
                    for w in (wrappers if seed == SEED else ())
                ]
            else:
                answers = library_forms([sympy.sympify(value) for value in task._right])
            for answer in answers:
                assert task.mark(answer).state == "right", answer


def test_worksheet_1s_formula_is_right_when_its_factor_is_a_float():
    x, y = sympy.symbols("x y")
    for seed in range(1000, 1030):
        task = Worksheet(1, seed)._exercise(4)
        a, b, i, j, k = task.given.values()
        ways = factorial(i + j + k) / (factorial(i) * factorial(j) * factorial(k))
        formula = (1 - x / a - y / b) ** i * (x / a) ** j * (y / b) ** k
        assert task.mark(ways * formula).state == "right"
        assert task.mark(sympy.expand(ways * formula)).state == "right"
        assert task.mark(1.000001 * ways * formula).state == "wrong"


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
        assert task.mark(np.array(task._right, object) * 9 / 8 + 1).state == "wrong"


@pytest.mark.parametrize("number", NUMBERS)
def test_each_heading_names_the_kind_of_its_exercise(number):
    sheet = solved(number)["sheet"]
    count = len(sheet._verdicts)
    text = "\n".join(cell.source for cell in build(number).cells)
    kinds = [type(sheet._exercise(k + 1)) for k in range(count)]
    headings = [(str(k + 1), kind.__name__.lower()) for k, kind in enumerate(kinds)]
    assert re.findall(r"### Exercise (\d) \((\w+)\)", text) == headings


@pytest.mark.parametrize("number", NUMBERS)
def test_one_students_answers_do_not_serve_another(number):
    ours, theirs = (solved(number, seed)["sheet"] for seed in (SEED, 7))
    copied = [
        theirs._exercise(exercise).mark(task.expected).state
        for exercise in ours._verdicts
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
        for exercise in sheet._verdicts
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
    assert "✓ Your rule gives the values" in right
    assert "are off by up to" in wrong
    assert np.abs(np.subtract(good, bad)).max() > 0.09
    assert "debugging" not in capsys.readouterr().out
    assert "not written yet" in seen(lambda *given: ...)[0]
    assert "ZeroDivisionError" in seen(lambda *given: 1 / 0)[0]
    assert "too large to draw" in seen(lambda *given: np.multiply(rule(*given), np.nan))[0]


def test_the_cubics_rule_is_not_called_wrong_when_it_is_watched():
    def cubic(f0, d0, f1, d1, h):
        return (f0 + f1) / 2 + h * (d0 - d1) / 8, 3 * (f1 - f0) / (2 * h) - (d0 + d1) / 4

    sheet = Worksheet(2, SEED)
    curve = sheet.watch(3, cubic)
    surface = sheet.watch(5, lambda a, b: (*cubic(a.f, a.t, b.f, b.t, 1), (a.m + b.m) / 2))
    assert "✓ Your rule gives the values and slopes of the cubic spline" in repr(curve)
    assert "✗" not in repr(surface)
    curve.close()
    surface.close()


def test_the_labels_of_points_are_not_too_high_or_too_low():
    names = solved(8)
    task, (first, second, third) = names["sheet"]._exercise(4), names["added"]
    assert task.mark((first, names["start"][0], third)).message == (
        f"At step 2 you add point {names['start'][0]}, which is determined by then."
    )
    assert "is free, but it is not the first" in task.mark((third, second, first)).message
    assert "point 19, which is not a domain point" in task.mark((first, second, 19)).message


@pytest.mark.parametrize("order", [2, 3])
def test_a_design_that_is_only_continuous_is_told_so(order):
    names = solved(8)
    element = ps.design_element(names["cubics"], vertex_order=1, edge_data=[(order, 0.5)])
    assert "C⁰ across" in str(element)
    spline = ps.Spline.from_function(ps.meshes.triangle(), names["f"], True, element=element)
    task, value = names["sheet"]._exercise(6), spline(Fraction(1, 3), Fraction(1, 3))
    assert "only C⁰" in task.mark(value).message
    assert "only C⁰" in task.mark(float(value)).message
    assert "only C⁰" not in task.mark(value + 1).message + task.mark("x").message


def test_the_control_point_of_worksheet_7_is_one_of_the_splines():
    for seed in SEEDS:
        names = solved(7, seed)
        mesh = ps.Triangulation([names[v] for v in ("v1", "v2", "v3")], [[0, 1, 2]])
        points = ps.Spline.from_function(mesh, names["f"]).control_points()[0]
        assert np.abs(points - np.array(names["control_point"], float)).max(axis=1).min() < 1e-9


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


def test_every_broken_scheme_of_worksheet_9_gets_the_verdict_that_its_key_says():
    tasks = (Worksheet(9, seed)._exercise(5) for seed in range(80))
    verdicts = {task.given["weights"]: task.expected for task in tasks}
    assert len(verdicts) == 16
    for weights, (degree, order) in verdicts.items():
        scheme = solved(9)["scheme"](*weights)
        assert scheme.reproduces == degree
        assert all(factor < 0.9 for factor in scheme.factors[: order + 1])
        assert not scheme.verdicts[order + 1].startswith("converges")


def test_reproduction_is_not_enough_as_worksheet_9_says():
    scheme = solved(9)["scheme"]("1/2", "1/6", "1/48", "1/1152")
    assert (scheme.reproduces, scheme.smoothness) == (5, 0)
    assert scheme.verdicts[2:] == ("converges", "does not converge")


def test_each_order_makes_a_basis_function_much_lower():
    mesh = ps.meshes.triangle()
    heights = [ps.Spline.basis(mesh, 0, "x" * n).refine(4).values.max() for n in range(4)]
    assert all(4 < ratio < 25 for ratio in np.divide(heights[:-1], heights[1:]))
