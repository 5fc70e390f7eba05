import io
import warnings

import ipywidgets
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.interpolate import CloughTocher2DInterpolator
from screen import control, notes, open_tab, part, tell, upload

import ps12_widgets as ps
from ps12_widgets.functions.differences import sampled_jets
from ps12_widgets.geometry.lattice import lattice_points
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.view.components.download import Download
from ps12_widgets.view.components.upload import MAX_UPLOAD_BYTES, Upload
from ps12_widgets.view.scene import geometries
from ps12_widgets.view.scene.scene import Scene

POINTS = np.random.default_rng(0).random((30, 2))
VALUES = np.sin(3 * POINTS[:, 0]) + POINTS[:, 1]
FRAME = pd.DataFrame({"x": POINTS[:, 0], "y": POINTS[:, 1], "ID": range(30), "rain": VALUES})
CSV = FRAME.to_csv(index=False).encode()


@pytest.fixture(autouse=True)
def validating_few_points(monkeypatch):
    """Larger data are cross-validated only when a test asks, which saves most of the time."""
    monkeypatch.setattr("ps12_widgets.widgets.data.errors._QUICK_POINTS", 4)


@pytest.fixture
def make():
    made = []
    yield lambda *args, **traits: made.append(ps.DataExplorer(*args, **traits)) or made[-1]
    for explorer in made:
        explorer.close()


def send(explorer, content):
    tell(part(explorer, Upload), content)


def assert_fits(explorer, points=POINTS, values=VALUES):
    assert explorer.error == ""
    np.testing.assert_allclose(explorer.spline(*np.transpose(points)), values, atol=1e-9)


def test_every_kind_of_data(make, tmp_path):
    (tmp_path / "rain.csv").write_bytes(CSV)
    mesh = ps.Triangulation(POINTS, values=VALUES)
    assert_fits(make(POINTS, VALUES))
    assert_fits(make(tuple(POINTS.T), list(VALUES), mesh.triangles))
    assert_fits(make(np.column_stack([POINTS, VALUES])))
    assert_fits(make(mesh))
    assert_fits(make(FRAME, z="rain"))
    assert_fits(explorer := make(tmp_path / "rain.csv", z=3))
    explorer.data = POINTS, -VALUES
    assert_fits(explorer, values=-VALUES)
    assert explorer.z is None


@pytest.mark.parametrize(
    ("args", "traits", "message"),
    [
        ((POINTS,), {}, "give points and values"),
        ((POINTS, VALUES[:5]), {}, "30 points"),
        (([[0, 0], [1, 1], [2, 2]], [1, 2, 3]), {}, "line"),
        ((ps.meshes.hexagon(),), {}, "no heights"),
        ((FRAME,), {"z": "snow"}, "no column is named 'snow'"),
    ],
)
def test_bad_arguments_raise(args, traits, message):
    with pytest.raises(ValueError, match=message):
        ps.DataExplorer(*args, **traits)


def test_from_empty_through_a_question_to_a_surface(make):
    explorer = make()
    assert (repr(explorer), explorer.spline) == ("DataExplorer: no data yet", None)
    assert "image/png" in explorer._repr_mimebundle_()
    with pytest.raises(ValueError, match="no surface"):
        explorer.save_html("never.html")
    upload(explorer, {"rain.csv": CSV})
    assert repr(explorer) == "DataExplorer: rain.csv: choose the column for z"
    control(explorer, "z").label = "rain"
    assert_fits(explorer)
    assert "rain.csv: 30 points" in repr(explorer)
    control(explorer, "x").label = "y"
    assert_fits(explorer, POINTS[:, ::-1])
    assert part(explorer, Scene).panels[0].labels == ("y", "x", "rain")


def test_sheets_decimal_marks_and_repeats_are_settled_with_the_controls(make):
    book = openpyxl.Workbook()
    for name, height in (("May", 1), ("June", 7)):
        sheet = book.create_sheet(name)
        for row in ([0, 0, height], [1, 0, height], [0, 1, height]):
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    upload(explorer := make(), {"a.xlsx": buffer.getvalue()})
    assert_fits(explorer, [[0.2, 0.2]], 1)
    control(explorer, "Sheet").value = "June"
    assert_fits(explorer, [[0.2, 0.2]], 7)

    upload(explorer, {"b.tsv": b"0\t0\t1,200\n1\t0\t2\n0\t1\t3\n0\t1\t5\n1\t1\tNA\n"})
    assert "could be 1200 or 1.200" in repr(explorer)
    control(explorer, "Decimals").value = ","
    assert "Press “Average repeats”" in repr(explorer)
    control(explorer, "Average repeats").value = True
    assert_fits(explorer, [[0, 0], [0, 1]], [1.2, 4])
    assert "dropped 1 of 5 rows" in repr(explorer)


def test_a_frame_is_taken_as_it_is(make):
    array = np.column_stack([POINTS, VALUES])[:8]
    explorer = make(pd.DataFrame(array), level=0)
    assert np.array_equal(explorer.spline.mesh.points, POINTS[:8])

    frame = pd.DataFrame(array[:, [1, 0, 2]], columns=["gps_lat", "gps_lon", "rain"])
    frame.index = [f"#{n}" for n in range(8)]
    frame.loc["Total"] = frame.sum()
    frame.loc["gap"] = [0.5, 0.5, None]
    explorer.data = frame.astype({"rain": "Float64"})
    assert np.array_equal(explorer.spline.mesh.points, POINTS[:8])
    assert "'Total'" in repr(explorer) and "dropped 1 of 10" in repr(explorer)

    explorer.data = pd.DataFrame([[1, 2, 3], [4, 5, 7]], index=[10, 20], columns=[50, 60, 80])
    assert_fits(explorer, [[80, 20], [60, 10]], [7, 2])
    assert "matrix of 2 × 3" in notes(explorer)
    long = pd.DataFrame({"x": [0, 0, 0, 1, 1, 1], "y": [0, 1, 2] * 2, "z": [1, 2, 3, 4, 5, 7]})
    explorer.data = long.pivot(index="x", columns="y", values="z")
    assert_fits(explorer, long[["x", "y"]].to_numpy(), long["z"])


def test_warnings_show_and_a_code_for_no_data_can_be_kept(make):
    filters = list(warnings.filters)
    upload(explorer := make(), {"a.csv": b"a,b,c\n0,0,1\n1,0,2\n0,1,3\n1,1,-9999\n"})
    assert "Type none in “No data”" in notes(explorer)
    assert "column 'a' as x" in notes(explorer)
    assert "3 points, 1 triangles; dropped 1 of 4 rows" in repr(explorer)
    control(explorer, "No data").value = "none"
    assert (explorer.nodata, len(explorer.spline.mesh.points)) == ((), 4)
    assert warnings.filters == filters


def test_a_domain_and_least_squares(make):
    plane = 1 + POINTS[:12] @ [2, -1]
    explorer = make(POINTS[:12], plane, domain=[-1, 2, 0, 1], compare=True, level=1)
    assert_fits(explorer, POINTS[:12], plane)
    assert explorer.spline.mesh.areas.sum() == pytest.approx(3)
    assert control(explorer, "Domain").value == "-1, 2, 0, 1"
    assert "Arrays: 12 points" in repr(explorer)
    assert explorer.spline.reason in notes(explorer)
    assert np.isfinite(part(explorer, Scene).panels[1].surface.heights).all()
    assert part(explorer, Scene).panels[1].ranges[:2].tolist() == [[-1, 2], [0, 1]]
    control(explorer, "Domain").value = "(-1, -1) (4, -1) (-1, 4)"
    assert explorer.spline.mesh.areas.sum() == pytest.approx(12.5)

    control(explorer, "Method").label = "least squares"
    assert explorer.spline.mesh.areas.sum() == pytest.approx(12.5)
    explorer.method, explorer.compare = "auto", False
    control(explorer, "Domain").value = ""
    control(explorer, "Method").label = "least squares"
    assert explorer.spline.method == "least_squares"
    assert_fits(explorer, POINTS[:12], plane)
    explorer.data = [(0, 0, 1), (2, 0, 3), (0, 2, 5), (0.5, 0.5, 2.5)]
    assert explorer.cross_validation["least_squares"].rms < 1e-6


def test_an_uploaded_mesh_keeps_its_triangles(make):
    node, ele = b"4 2 1 0\n1 0 0 1\n2 9 0 2\n3 9 1 3\n4 0 2 4\n", b"2 3 0\n1 1 2 4\n2 2 3 4\n"
    upload(explorer := make(), {"../a.node": node, "..\\a.ele": ele})
    assert explorer.spline.mesh.triangles.tolist() == [[0, 1, 3], [1, 2, 3]]
    assert_fits(explorer, [[9, 1]], 3)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda e: upload(e, {"a.png": b"\x89PNG\0\0\0\rIHDR"}), "a.png: the file holds binary"),
        (lambda e: upload(e, {"a.node": b"3 2 0 0"}), "needs a.ele"),
        (lambda e: upload(e, {"a.csv": CSV, "b.csv": CSV}), "one file"),
        (lambda e: send(e, {"event": "start", "size": MAX_UPLOAD_BYTES * 2}), "50 MB at most"),
        (lambda e: send(e, {"event": "unreadable"}), "could not be read"),
        (lambda e: setattr(e, "z", "snow"), "no column"),
        (lambda e: setattr(control(e, "z"), "label", "note"), "is not a number"),
        (lambda e: setattr(control(e, "Smoothing"), "value", "lots"), "smoothing is a number"),
        (lambda e: setattr(control(e, "Smoothing"), "value", "-1"), "smoothing"),
        (lambda e: setattr(control(e, "Domain"), "value", "0 1 0"), "a domain is xmin"),
        (lambda e: setattr(control(e, "Domain"), "value", "1 0 0 1"), "xmin < xmax"),
        (lambda e: setattr(control(e, "No data"), "value", "n/a"), "code for no data"),
        (lambda e: setattr(e, "data", ([[0, 0], [1, 1], [2, 2]], [1, 2, 3])), "line"),
    ],
)
def test_a_refusal_shows_and_keeps_the_surface(make, act, message):
    explorer = make(FRAME[:3].assign(note="dry"), z="rain", level=0)
    before = explorer.spline
    act(explorer)
    assert message in explorer.error
    assert explorer.spline is before
    assert (explorer.z, control(explorer, "z").label) == ("rain", "rain")


def test_method_and_smoothing_refit_and_the_view_does_not(make):
    explorer = make(POINTS, VALUES)
    control(explorer, "Method").value = "energy"
    assert explorer.spline.method == "energy"
    control(explorer, "Smoothing").value = "0.05"
    assert np.std(explorer.spline(*POINTS.T) - VALUES) == pytest.approx(0.05, rel=0.2)
    before = explorer.spline
    explorer.level, explorer.colour, explorer.compare = 1, "mean", True
    assert explorer.spline is before


def test_the_second_panel_is_scipys_surface(make):
    ours, theirs = part(explorer := make(POINTS, VALUES, compare=True, level=2), Scene).panels
    mesh = explorer.spline.mesh
    places = lattice_points(2) @ mesh.points[mesh.triangles]
    expected = CloughTocher2DInterpolator(POINTS, VALUES)(places)
    known = np.isfinite(expected)
    assert np.isfinite(theirs.surface.heights).all()
    np.testing.assert_allclose(theirs.surface.heights[known], expected[known], atol=1e-5)
    assert np.array_equal(ours.ranges, theirs.ranges)
    assert sorted(ours.marks[0].segments[:, 0, 2]) == sorted(VALUES)


def test_a_sliver_does_not_wash_out_the_curvature(make):
    points = np.vstack([POINTS, [[0, -0.1], [0.5, -0.09999], [1, -0.1]]])
    values = (points**2).sum(axis=1) / 10
    values[-2] += 1e-4
    low, high = part(make(points, values, colour="mean"), Scene).panels[0].colour_span
    assert low == -high
    assert 0.15 < high < 1  # The paraboloid's mean curvature is about 0.2.


def test_derivatives_by_differences():
    jets = sampled_jets(lambda x, y: x * x + 3 * x * y - 2 * y * y, ps.meshes.hexagon(), 2)
    np.testing.assert_allclose(jets[..., 3:6], np.broadcast_to([2, 3, -4], (6, 15, 3)), atol=1e-8)


def test_cross_validation_follows_the_data(make):
    explorer = make(POINTS, VALUES, level=0)
    errors = explorer.cross_validation
    assert 0 < errors["auto"].rms < errors["clough-tocher"].rms
    explorer.data = POINTS, 10 * VALUES
    assert explorer.cross_validation["auto"].rms == pytest.approx(10 * errors["auto"].rms, rel=1e-3)


def test_names_stay_text(make):
    upload(explorer := make(), {"<img src=x>.csv": b"x,y,<b>$z$\n0,0,1\n1,0,2\n0,1,3\n"})
    markup = "".join(w.value for w in widgets_in(explorer) if isinstance(w, ipywidgets.HTML))
    assert "&lt;img" in markup
    assert "<img" not in markup


def test_nothing_leaks(monkeypatch):
    monkeypatch.setattr(geometries, "MAX_ENTRIES", 2)
    live = ipywidgets.widgets.widget._instances
    before = set(live)
    explorer = ps.DataExplorer(POINTS[:8], VALUES[:8], level=1)
    counts = []
    for size in range(3, 9):
        upload(explorer, {"a.csv": FRAME[:size].drop(columns="ID").to_csv(index=False).encode()})
        counts.append(len(live))
    assert counts[-1] <= max(counts[:-3])
    explorer.close()
    assert set(live) <= before


def test_a_dip_below_nonnegative_data_is_offered_the_bound(make):
    explorer = make(POINTS, np.maximum(0, VALUES - 1), level=1)
    assert "the surface goes down to" in notes(explorer)
    assert "goes down" not in repr(explorer)
    control(explorer, "Keep it at least 0").click()
    assert explorer.bounds == (0, None) and control(explorer, "At least").value == "0"
    assert explorer.spline.control_points()[..., 2].min() > -1e-10
    assert "goes down" not in notes(explorer)
    assert "30 points" in repr(explorer) and ", at least 0\n" in repr(explorer)

    for typed, refusal in (("0.1", "cannot be at least 0.1"), ("low", "a bound is a number")):
        control(explorer, "At least").value = typed
        assert refusal in explorer.error and explorer.bounds == (0, None)
    control(explorer, "At least").value = "0"
    control(explorer, "At most").value = "-3"
    assert '"At least" must be below' in explorer.error and explorer.bounds == (0, None)
    explorer.data = POINTS, VALUES - 1
    assert explorer.bounds is None and control(explorer, "At least").value == ""
    assert "goes down" not in notes(explorer)


def test_trends_and_convexity(make):
    x, y = POINTS.T
    explorer = make(POINTS, 2 * x - y, increasing="x", level=0)
    control(explorer, "Along y").label = "decreasing"
    assert (explorer.increasing, explorer.decreasing, explorer.error) == ("x", "y", "")
    control(explorer, "Along y").label = "increasing"
    assert (
        "cannot be increasing" in explorer.error
        and control(explorer, "Along y").label == "decreasing"
    )
    assert control(explorer, "Convex").disabled
    explorer.convex = True
    assert "only the method least squares" in explorer.error and not explorer.convex

    explorer = make(POINTS, -((x - 0.5) ** 2), method="least_squares", level=0)
    assert explorer.spline(0.5, 0.5, derivative="xx") < -1
    open_tab(explorer, "Shape")
    control(explorer, "Convex").value = True
    assert explorer.spline(0.5, 0.5, derivative="xx") > -1e-6


def test_outliers_are_marked_and_set_aside(make):
    points = np.random.default_rng(1).random((80, 2))
    values = points[:, 0] + np.random.default_rng(0).normal(0, 0.01, 80)
    values[3], values[7] = np.nan, 50
    explorer = make(points, values, smoothing="auto", level=0)

    def marked():
        return part(explorer, Scene).panels[0].marks[-1].segments[:, 0].tolist()

    assert "press “Set outliers aside”" in notes(explorer)
    assert f"nearby: 50 at ({points[7, 0]:.8g}" in notes(explorer)
    assert marked() == [[*points[7], 50]]
    explorer.smoothing = 0
    open_tab(explorer, "Shape")
    control(explorer, "Set outliers aside").value = True
    assert (explorer.robust, explorer.smoothing) == (True, "auto")
    assert explorer.spline(*points[7]) == pytest.approx(points[7, 0], abs=0.03)
    ((x, y, z),) = marked()
    assert (x, y) == tuple(points[7]) and z < 1.1
    assert "1 outlier was set aside: 50 at" in notes(explorer)
    explorer.smoothing = 0
    assert "cannot set outliers aside" in explorer.error


def table(*columns, header="x,y,z"):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).encode()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (table(*POINTS.T, header="x,y"), "needs values too"),
        (table(range(9), range(9), VALUES[:9]), "line"),
        (table(*np.random.default_rng(1).random((3, 41))), "up to 40 points"),
    ],
    ids=["no values", "on a line", "too many"],
)
def test_a_table_that_cannot_be_fitted_leaves_the_work_alone(make, monkeypatch, content, reason):
    monkeypatch.setattr("ps12_widgets.widgets.data.state._MOST_POINTS", 40)
    explorer = make(FRAME[:8], z="rain", bounds=(0, None), method="energy", level=1)
    before, heard = repr(explorer), []
    explorer.observe(heard.append, ["data", "spline", "z", "bounds"])
    upload(explorer, {"bad.csv": content})
    explorer.show_mesh = True
    assert reason in explorer.error
    assert (repr(explorer).startswith(before), heard) == (True, [])
    control(explorer, "Keep the present data").click()
    assert (repr(explorer), heard, control(explorer, "z").label) == (before, [], "rain")


def test_a_table_that_waits_is_taken_once_its_questions_are_answered(make):
    explorer = make(FRAME[:8], z="rain", bounds=(0, None), method="energy", level=1)
    before = explorer.spline
    upload(explorer, {"new.csv": b"x,y,snow,rain\n0,0,1,-1\n1,0,1,-2\n0,1,1,-3\n0,1,1,-5\n"})
    assert control(explorer, "z").label == "Choose…"
    explorer.z = "rain"
    assert ("lines 4" in explorer.error, explorer.spline) == (True, before)
    open_tab(explorer, "Fit")
    control(explorer, "Average repeats").value = True
    assert_fits(explorer, [[0, 1]], -4)
    explorer.undo()
    assert (explorer.spline, explorer.bounds, explorer.duplicates) == (before, (0, None), "error")


def test_a_setting_goes_with_the_column_or_table_that_it_was_about(make):
    x, y = POINTS[:12].T
    frame = pd.DataFrame({"x": x, "y": y, "t": x * x, "rain": x + y, "anomaly": -x - y})
    shape = {"bounds": (0, None), "increasing": "x", "smoothing": 0.01, "domain": "box"}
    explorer = make(frame, z="rain", method="energy", level=0, **shape)
    explorer.z = 3  # The same column.
    assert {name: getattr(explorer, name) for name in shape} == shape
    explorer.z = "anomaly"
    assert [getattr(explorer, name) for name in shape] == [None, None, 0, "box"]
    assert_fits(explorer, POINTS[:12], -x - y)
    explorer.bounds, explorer.decreasing, explorer.smoothing = (None, 0), "x", 0.01
    explorer.x = "t"
    assert (explorer.bounds, explorer.decreasing, explorer.domain) == ((None, 0), None, None)
    explorer.data = POINTS, VALUES
    assert_fits(explorer)


def test_large_data_leave_no_low_level_behind_and_their_dip_is_seen(make, monkeypatch):
    monkeypatch.setattr("ps12_widgets.widgets.shared.surface.MAX_TRIANGLES", 100)
    explorer = make(POINTS, np.maximum(0, VALUES - 1), method="energy")
    assert explorer.level == 0
    assert "goes down to" in notes(explorer)
    explorer.data = [(0, 0, 1), (2, 0, 3), (0, 2, 5)]
    assert explorer.level == 3


def test_messages_name_the_files_own_lines(make):
    x, y = np.random.default_rng(1).random((2, 60))
    z = [*x + np.random.default_rng(0).normal(0, 0.01, 60)]
    z[2], z[3], z[20] = "", "", 50
    explorer = make(method="energy", level=0)
    upload(explorer, {"a.csv": table([*x, x[9]], [*y, y[9]], [*z, z[9] + 0.01])})
    assert "lines 11, 62" in repr(explorer)
    explorer.duplicates, explorer.smoothing = "mean", "auto"
    assert "(line 22). Outliers distort" in notes(explorer)
    explorer.robust = True
    assert "set aside: 50 at" in notes(explorer) and "(line 22)" in notes(explorer)


def test_long_column_names_differ_where_a_menu_shows_them(make):
    stem = "Mean annual precipitation at the station, corrected, "
    names = [f"{stem}1961-1990 (mm)", f"{stem}1991-2020 (mm)", f"{stem}1991-2020 (in)", "t", "t"]
    header = ";".join(["x", "y", *names])
    upload(explorer := make(), {"a.csv": f"{header}\n0;0;1;2;3;4;5\n1;0;2;3;4;5;7\n".encode()})
    assert len({label[:28] for label, _ in control(explorer, "z").options}) == 8


def test_the_surface_can_be_taken_away(make, tmp_path, monkeypatch):
    explorer = make(POINTS[:8], VALUES[:8], method="energy")
    menu = part(explorer, Download)

    def save(answer, buffers):
        (tmp_path / answer["name"]).write_bytes(buffers[0])

    monkeypatch.setattr(menu, "send", save)
    for suffix in (".ps12", ".ply"):
        tell(menu, {"suffix": suffix})
    saved = ps.load(tmp_path / "Arrays-surface.ps12")
    assert np.array_equal(saved.edge_data, explorer.spline.edge_data)
    mesh = ps.read_mesh(tmp_path / "Arrays-surface.ply")
    np.testing.assert_allclose(mesh.values, explorer.spline(mesh.points), atol=1e-9)
