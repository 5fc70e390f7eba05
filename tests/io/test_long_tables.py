"""Long text files, most of which NumPy parses. They must mean what they do cell by cell."""

import os
import random

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets import notices
from ps12_widgets.io.tables import bulk, cells, delimited, layout, matrix, points, table
from ps12_widgets.io.tables.columns import choose_columns
from ps12_widgets.io.tables.points import read_table, table_points

pytestmark = pytest.mark.filterwarnings("error")

TRIALS = int(os.environ.get("PS12_TABLE_TRIALS", 200))


def read(text, *args, **options):
    return np.column_stack(ps.read_points(text.encode(), *args, **options)).tolist()


@pytest.fixture
def small_pieces(monkeypatch):
    """Make a file of a hundred rows count as long."""
    monkeypatch.setattr(bulk, "PIECE_CHARACTERS", (400, 100))
    for module in (bulk, cells, delimited, layout, matrix, table):
        monkeypatch.setattr(module, "SAMPLE_ROWS", 8)


@pytest.fixture
def long_rows(small_pieces):
    return np.random.default_rng(0).uniform(-500, 500, (200, 3)).round(2).tolist()


@pytest.mark.parametrize(
    ("header", "pattern", "comma"),
    [
        ("x,y,z", "{},{},{}", False),
        ("Title\r\n\r\nx,y,z,", "{},{},{},\r", False),
        ("# x y z", " {}\t{}  {}\n", False),
        ('"","x","y","z"', '"{n}",{},{},{}', False),
        ("well;x;y;z;note", "W {n};{};{};{}; a.b", True),
        ("well,x,y,z", '"a\nb",{},{},{}', False),
    ],
)
def test_long_files(long_rows, header, pattern, comma):
    cells = [[str(v).replace(".", "," if comma else ".") for v in row] for row in long_rows]
    lines = [pattern.format(*row, n=n) for n, row in enumerate(cells)]
    assert read("\n".join([header, *lines])) == long_rows


@pytest.mark.parametrize(
    ("odd", "outcome", "message"),
    [
        ("# P,remark", None, ""),
        ("name,x,y,z", None, ""),
        ("Line 20", None, ""),
        ("P,1,2,NA", UserWarning, r"dropped 1 of 201 rows .*line 102\)"),
        ("P,1,2,nan", UserWarning, r"dropped 1 of 201 rows .*line 102\)"),
        ("# P,1,2,3", UserWarning, "skipped line 102"),
        ("Subtotal,{},{},{}", UserWarning, r"dropped line 102 \('Subtotal'\)"),
        ("P,1,2,inf", ValueError, "line 102.*not a number"),
        ("P,1,2,3,4", ValueError, "line 102 has 5 cells"),
        ('P,1,2,"3,5"', ValueError, "line 102.*decimal mark"),
    ],
)
def test_an_odd_line_deep_in_a_long_file(long_rows, odd, outcome, message):
    lines = ["name,x,y,z", *("P,{},{},{}".format(*row) for row in long_rows)]
    lines.insert(101, odd.format(*np.sum(long_rows[:100], axis=0).round(2)))
    text = "\n".join(lines)
    if outcome is None:
        assert read(text) == long_rows
    else:
        with (pytest.warns if outcome is UserWarning else pytest.raises)(outcome, match=message):
            assert read(text) == long_rows


@pytest.mark.parametrize("count", [100, 10_000])
def test_one_late_decimal_comma_makes_thousands_of_a_point(count):
    lines = ["x\ty\tz", *(f"{i}\t{i * 7 % 97}\t{i % 900}" for i in range(count))]
    lines[count // 2], lines[-1] = "1\t5\t1.000", "2\t5\t12,5"
    found = read("\n".join(lines))
    assert (found[count // 2 - 1], found[-1]) == ([1, 5, 1000], [2, 5, 12.5])


def test_a_long_table_with_the_row_numbers_of_r(long_rows):
    lines = ['"{}" {} {} {}'.format(n, *row) for n, row in enumerate(long_rows, 1)]
    assert read("\n".join(['"x" "y" "z"', *lines])) == long_rows


ODD_CELLS = ["1.000", "1,000", "12,5", "12.5", "1,", "1.", ",5", "1.234,5", "1\u00a0000", "1\f2"]
ODD_CELLS += ["", "NA", "nan", "+nan", "inf", "1e999", "1d3", "−4", "1_0", "-9999", "7 # a", "#7"]
ODD_CELLS += ['"7"', ' "7"', '"7"5', '"a""b"', '"a\nb"', '5"', " Total", "Mean", "% a", " > 1", "x"]
ODD_LINES = ["", "  ", "# note", "> track", "Line 10", "Source: us", "1 2 3 4 5 6 7", ",,,", ";;;"]


def random_table(generator):
    """A table in one of the usual forms, with a few odd cells and lines anywhere in it."""
    choose = generator.choice
    delimiter, mark = choose([(",", "."), *((d, m) for d in "\t; |" for m in ".,")])
    forms = [choose(["{:.0f}", "{:.0f}", "{:.1f}", "{:.3f}", "{:.2e}"]) for _ in "xyz"]
    names, count = ["x", "y", "z"], generator.randrange(60, 120)
    rows = [
        [form.format(generator.uniform(-90, 900)).replace(".", mark) for form in forms]
        for _ in range(count)
    ]
    for _ in range(choose([0, 0, 1, 2])):
        at, label = generator.randint(0, len(names)), choose(["P{}", '"W {}"', "{}", "a.{}", ""])
        names.insert(at, f"name{len(names)}")
        for number, row in enumerate(rows, 1):
            row.insert(at, label.format(number))
    for _ in range(choose([0, 1, 2, 3])):
        column, start = generator.randrange(len(names)), generator.randrange(count)
        odd = choose(choose([ODD_CELLS[:4], ODD_CELLS]))
        for row in rows[start : start + choose([1, 1, 1, count])]:
            row[column] = odd
    end = choose(["", "", "", delimiter])
    lines = [delimiter.join(row) + end for row in rows]
    for _ in range(choose([0, 0, 1, 2])):
        at = choose([len(lines), generator.randrange(len(lines))])
        odd = choose([*ODD_LINES, delimiter.join(names), "#" + choose(lines)])
        lines[at:at] = [odd] * choose([1, 1, 30])
    header = delimiter.join(names)
    top = choose([[header], [header], ["Survey", "", header], ["# " + header], []])
    return "\n".join(top + lines) + choose(["", "\n"]), choose([None, None, None, mark])


def outcome(text, decimal):
    """All that a user can see: the table's columns, the points or the error, and the warnings."""
    with notices.collecting() as warnings:
        try:
            found = read_table(text.encode(), decimal=decimal)
            seen = [found.names, found.numeric, found.lines.tolist()]
            seen += [np.asarray(a).tolist() for a in table_points(found, choose_columns(found))]
        except ValueError as error:
            return str(error)
    return seen, list(map(str, warnings))


def test_numpy_never_changes_what_a_file_means(small_pieces, monkeypatch):
    generator, in_bulk = random.Random(0), 0

    def counted(*args):
        nonlocal in_bulk
        in_bulk += (found := bulk.read_in_bulk(*args)) is not None
        return found

    for _ in range(TRIALS):
        text, decimal = random_table(generator)
        monkeypatch.setattr(points, "read_in_bulk", counted)
        fast = outcome(text, decimal)
        monkeypatch.setattr(points, "read_in_bulk", lambda *_: None)
        assert fast == outcome(text, decimal), text
    assert in_bulk > TRIALS / 3


def test_a_ragged_row_is_refused_without_splitting_the_whole_file(long_rows, monkeypatch):
    lines = ["x,y,z", *("{},{},{}".format(*row) for row in long_rows)]
    lines[150] += ",4"
    monkeypatch.delattr(points, "split_rows")
    with pytest.raises(ValueError, match="line 151 has 4 cells where the table has 3"):
        read("\n".join(lines))


def test_a_run_of_short_rows_does_not_set_the_width_of_a_long_table(long_rows):
    lines = ["{},{},{}".format(*row) for row in long_rows]
    lines[100:100] = ["1.5,2.5"] * 80
    with pytest.warns(UserWarning, match="dropped 80 of 280 rows"):
        assert read("\n".join(lines)) == long_rows
