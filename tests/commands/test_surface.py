import io
import re
import sys

import meshio
import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.cli import COMMANDS, main

X, Y = np.random.default_rng(0).random((2, 40))
ROOF = "v 0 0 1\nv 2 0 1\nv 2 1 3\nv 0 1 3\nf 1 2 3 4\n"


def plane(x, y):
    return 1 + 2 * x - y


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = np.column_stack([X, Y, np.arange(40), plane(X, Y)])
    np.savetxt("rain.csv", rows, delimiter=",", header="x,y,ID,rain", comments="")
    (tmp_path / "roof.obj").write_text(ROOF)


def run(line):
    return main(["surface", *line.split()])


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".stl", ".vtu"])
def test_points_to_a_surface(capsys, suffix):
    assert run(f"rain.csv -z RAIN --level 1 -o out{suffix}") == 0
    mesh = meshio.read(f"out{suffix}")
    x, y, z = mesh.points.T
    np.testing.assert_allclose(z, plane(x, y), atol=1e-6)
    count = 4 * len(ps.Triangulation(np.column_stack([X, Y])).triangles)
    assert len(mesh.cells[0]) == count
    out, err = capsys.readouterr()
    assert "rain at 40 points" in out
    assert f"{count} triangles at level 1" in out
    assert err == ""


def test_a_mesh_to_a_saved_spline():
    assert run("roof.obj -o roof.ps12 --method energy") == 0
    spline = ps.load("roof.ps12")
    assert spline.mesh.triangles.tolist() == ps.read_mesh("roof.obj").triangles.tolist()
    assert spline(0.7, 0.25) == pytest.approx(1.5)


def test_smoothing_and_validation(capsys):
    assert run("rain.csv -z 2 --smoothing 3 --method rough --validate -o a.ps12") == 0
    misfit = ps.load("a.ps12")(X, Y) - np.arange(40)
    assert np.sqrt(np.mean(misfit**2)) == pytest.approx(3, rel=0.2)
    assert "clough-tocher" in capsys.readouterr().out


def test_missing_and_repeated_rows(capsys, tmp_path):
    (tmp_path / "a.txt").write_text("0 0 1\n1 0 2\n0 1 3\n0 1 5\n1 1 NA\n")
    assert run("a.txt -o a.ps12") == 1
    err = capsys.readouterr().err
    assert "warning: dropped 1 of 5 rows" in err
    assert "lines 3, 4 repeat the point (0, 1)" in err and "--duplicates mean" in err
    assert run("a.txt -o a.ps12 --duplicates mean") == 0
    assert ps.load("a.ps12")(0.0, 1.0) == pytest.approx(4)


def test_a_code_for_no_data(capsys, tmp_path):
    (tmp_path / "a.txt").write_text("0 0 1\n1 0 2\n0 1 3\n1 1 -1e30\n")
    assert run("a.txt -o a.ps12") == 0
    assert "Use --nodata none to keep" in capsys.readouterr().err
    assert run("a.txt -o a.ps12 --nodata -1e+30") == 0
    assert ps.load("a.ps12").vertex_data[:, 0].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("domain", "area"),
    [("-1 2 0 1", 3), ("-1,2,0,1", 3), ("outline.csv", 12.5), ("box", np.ptp(X) * np.ptp(Y))],
)
def test_a_domain(tmp_path, domain, area):
    (tmp_path / "outline.csv").write_text("x,y\n-1,-1\n4,-1\n-1,4\n")
    assert run(f"rain.csv -z rain -o a.ps12 --domain {domain}") == 0
    spline = ps.load("a.ps12")
    assert spline.mesh.areas.sum() == pytest.approx(area)
    np.testing.assert_allclose(spline(X, Y), plane(X, Y), atol=1e-9)


def test_least_squares_removes_noise(capsys):
    random = np.random.default_rng(1)
    x, y = random.random((2, 400))
    np.savetxt("noisy.txt", np.column_stack([x, y, plane(x, y) + random.normal(0, 0.1, 400)]))
    assert run("noisy.txt -o a.ps12 --method least-squares") == 0
    assert np.std(ps.load("a.ps12")(x, y) - plane(x, y)) < 0.03
    said = capsys.readouterr().out
    assert "z at 400 points" in said
    assert float(re.search(r"by about (\S+) ", said)[1]) == pytest.approx(0.1, rel=0.15)


@pytest.mark.parametrize("encoding", ["cp1252", "cp1251", "cp932", "ascii"])
def test_output_in_a_legacy_code_page(monkeypatch, tmp_path, encoding):
    out, err = (
        io.TextIOWrapper(io.BytesIO(), encoding, errors, write_through=True)
        for errors in ("strict", "backslashreplace")  # as Python sets them up
    )
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    for command in ([], *([name] for name in COMMANDS)):
        with pytest.raises(SystemExit) as stopped:
            main([*command, "--help"])
        assert stopped.value.code == 0
    (tmp_path / "a.csv").write_text("x,y,r⁹\n0,0,1\n1,0,2\n0,1,3\n", encoding="utf-8")
    assert run("a.csv -o a.ps12") == 0
    assert run("a.csv -o a.ps12 -z r⁸") == 1
    assert rb"r\u2079 at 3 points" in out.buffer.getvalue()
    assert rb"no column is named 'r\u2078'" in err.buffer.getvalue()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rain.csv -o a.obj", "2 'ID', 3 'rain'. Use -x, -y and -z"),
        ("absent.csv -o a.obj", "No such file"),
        ("rain.csv -z 3 -o a.png", ".vtu, .ps12"),
        ("rain.csv -z 3 -o absent/a.obj", "no folder"),
        ("rain.csv -z 3 -o a.obj --level -1", "negative"),
        ("rain.csv -z 3 -o a.obj --level 14", "limit"),
        ("rain.csv -z 3 -o a.obj --smoothing some", "smoothing"),
        ("roof.obj -x 1 -o a.obj", "--x does not apply to a mesh"),
        ("roof.obj -o ./roof.obj", "is the input file"),
        ("roof.obj -o link.obj", "is the input file"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(capsys, tmp_path, line, message):
    (tmp_path / "link.obj").symlink_to("roof.obj")
    assert run(line) == 1
    (said,) = capsys.readouterr().err.splitlines()
    assert message in said
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link.obj", "rain.csv", "roof.obj"]
    assert (tmp_path / "roof.obj").read_text() == ROOF


def test_a_shape_is_kept(capsys):
    np.savetxt("ramp.txt", np.column_stack([X, Y, np.maximum(0, X - 0.5)]))
    assert run("ramp.txt -o a.ps12 --bounds 0 none") == 0
    assert ps.load("a.ps12").control_points()[..., 2].min() > -1e-10
    assert "at 40 points" in capsys.readouterr().out
    line = "--method least_squares --convex --increasing x --bounds -inf 9 --domain -1 2 0 1"
    assert run(f"rain.csv -z rain -o a.ps12 {line}") == 0
    assert ps.load("a.ps12")(2, 1) == pytest.approx(plane(2, 1))
    assert run("roof.obj -o a.ps12 --decreasing y") == 1
    assert "cannot be decreasing in y" in capsys.readouterr().err
    for options, message in {
        "--bounds -1 0.1": "cannot be at least -1 and at most 0.1: it is given",
        "--bounds 0 much": "a bound is a number",
        "--convex": "only the method least squares",
        "--robust": "cannot set outliers aside",
    }.items():
        assert run(f"ramp.txt -o b.ps12 {options}") == 1
        assert message in capsys.readouterr().err


def test_an_outlier_is_named_and_set_aside(capsys):
    values = plane(X, Y) + np.random.default_rng(0).normal(0, 0.01, 40)
    values[row := np.hypot(X - 0.5, Y - 0.5).argmin()] = 100
    np.savetxt("slip.txt", np.column_stack([X, Y, values]))
    assert run("slip.txt -o a.ps12 --smoothing auto") == 0
    warning = capsys.readouterr().err
    assert "use --robust" in warning and f"100 at ({X[row]:.8g}, {Y[row]:.8g})" in warning
    assert run("slip.txt -o a.ps12 --smoothing auto --robust") == 0
    assert f"1 outlier was set aside: 100 at ({X[row]:.8g}" in capsys.readouterr().out
    assert ps.load("a.ps12")(X[row], Y[row]) == pytest.approx(plane(X[row], Y[row]), abs=0.03)
