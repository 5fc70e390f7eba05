import json
import os
import pickle
import subprocess
import sys
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from designs import lopsided
from samples import irregular, random_spline

import ps12_widgets as ps
from ps12_widgets.io.saved.exact import from_tree, to_tree

# These were written once, by the version that each names. Never write them again.
FIXTURES = Path(__file__).parent / "fixtures"
UTF8 = {"PYTHONUTF8": "1"}


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(tmp_path, fixture="v1_float.ps12", files=(), **changes):
    content = members(FIXTURES / fixture)
    content["spline.json"] = json.dumps(json.loads(content["spline.json"]) | changes)
    with zipfile.ZipFile(tmp_path / "a.ps12", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (content | dict(files)).items():
            if data is not None:
                archive.writestr(name, data)
    return tmp_path / "a.ps12"


def assert_same(a, b):
    assert (a.element.name, a.exact, a.mesh.is_exact) == (b.element.name, b.exact, b.mesh.is_exact)
    for name in ("points", "exact_points", "triangles", "values"):
        np.testing.assert_array_equal(getattr(a.mesh, name), getattr(b.mesh, name))
    np.testing.assert_array_equal(a.vertex_data, b.vertex_data, strict=True)
    np.testing.assert_array_equal(a.edge_data, b.edge_data, strict=True)


def test_version_1_with_floats():
    spline = ps.load(FIXTURES / "v1_float.ps12")
    assert spline.mesh.triangles.tolist() == [[0, 1, 2], [1, 2, 3]]
    assert spline.mesh.values.tolist() == [1.5, 2.5, 3.5, 4.5]
    x, y = np.array([0.2, 0.9, 1.1]), np.array([0.3, 0.7, 0.9])
    np.testing.assert_allclose(spline(x, y), x**5 - 3 * x * y**3 + 0.1, atol=1e-13)


def test_version_1_with_exact_numbers():
    spline = ps.load(FIXTURES / "v1_exact.ps12")
    assert spline.exact
    assert spline.mesh.exact_points[2].tolist() == [Fraction(1, 2), sp.sqrt(3) / 2]
    assert spline.vertex_data[1, :3].tolist() == [sp.sin(1) + sp.E, sp.cos(1) + sp.E, sp.pi]


def test_version_2_with_a_fill_value():
    spline = ps.load(FIXTURES / "v2_filled.ps12")
    assert type(spline) is ps.Spline
    np.testing.assert_allclose(spline([0.25, 2], 0.5), [3, -9999])


def test_version_2_with_two_complex_values():
    spline = ps.load(FIXTURES / "v2_vector.ps12")
    expected = [[3 + 0.25j, 0.5 - 2j], [np.inf + 1j] * 2]
    np.testing.assert_allclose(spline([0.25, 2], 0.5), expected)
    assert spline[1].real(0.25, 0.5) == pytest.approx(0.5)


def test_a_plain_fit_is_saved_as_version_1(tmp_path):
    ps.interpolate([(0, 0), (1, 0), (0, 1)], [1, 2, 3]).save(tmp_path / "a.ps12")
    assert json.loads(members(tmp_path / "a.ps12")["spline.json"])["version"] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"value_shape": [3]}, "do not hold 6 components"),
        ({"value_shape": [0]}, "do not hold 0 components"),
        ({"value_shape": [-1, -2]}, "lacks value_shape"),
        ({"complex": False}, "do not hold 2 components"),
        ({"complex": "yes"}, "lacks value_shape or complex"),
        ({"version": 1}, "vertex_data is described as"),
        ({"files": {"fill_values.bin": None}}, "no fill_values.bin"),
    ],
)
def test_bad_components_are_refused(tmp_path, changes, message):
    with pytest.raises(ValueError, match=f"a.ps12: the file is damaged: .*{message}"):
        ps.load(altered(tmp_path, "v2_vector.ps12", **changes))


def test_version_3_with_a_design():
    """The file and the pickle hold x³ − 2xy² + y, which a cubic element reproduces."""
    pickled = pickle.loads((FIXTURES.parents[1] / "released/1456321/design.pickle").read_bytes())
    for spline in (ps.load(FIXTURES / "v3_design.ps12"), pickled):
        assert spline.element == lopsided()
        x, y = np.array([0.2, 0.9, 0.1]), np.array([0.3, 0.7, 0.8])
        np.testing.assert_allclose(spline(x, y), x**3 - 2 * x * y**2 + y, atol=1e-14)


def test_version_4_with_levels_of_detail():
    """The file holds sin(4x) y³ to 1e-5, on two triangles of opposite orientation."""
    surface = ps.load(FIXTURES / "v4_multilevel.ps12")
    x, y = np.random.default_rng(0).random((2, 500))
    assert (type(surface), surface.depth) == (ps.Multilevel, 3)
    np.testing.assert_allclose(surface(x, y), np.sin(4 * x) * y**3, atol=1e-5)


@pytest.mark.parametrize("name", ["vertex_keys.bin", "edge_keys.bin"])
@pytest.mark.parametrize("change", [np.flip, np.negative, lambda k: k + 1, lambda k: k + 2**62])
def test_keys_that_are_not_those_of_edges_are_refused(tmp_path, name, change):
    keys = change(np.frombuffer(members(FIXTURES / "v4_multilevel.ps12")[name], "<i8"))
    with pytest.raises(ValueError, match=r"a\.ps12: the details' keys"):
        ps.load(altered(tmp_path, "v4_multilevel.ps12", {name: keys.tobytes()}))


def test_saving_under_another_formats_suffix_is_never_silent(tmp_path):
    spline = random_spline(irregular())
    spline.export(tmp_path / "a.obj", 1)
    with pytest.raises(ValueError, match=r"cannot write a\.obj.*use export"):
        spline.save(tmp_path / "a.obj")
    assert len(ps.read_mesh(tmp_path / "a.obj").triangles) == 12
    with pytest.warns(UserWarning, match=r"a\.csv will be a \.ps12 file"):
        spline.save(tmp_path / "a.csv")
    assert_same(ps.load(tmp_path / "a.csv"), spline)


@pytest.mark.parametrize("element", ["quintic42", "clough-tocher", "argyris"])
def test_a_named_design_is_saved_as_version_1(tmp_path, element):
    (spline := random_spline(ps.meshes.square(1), element=element)).save(tmp_path / "a.ps12")
    assert json.loads(members(tmp_path / "a.ps12")["spline.json"])["version"] == 1
    assert_same(ps.load(tmp_path / "a.ps12"), spline)


def test_a_design_with_a_fill_value_keeps_both(tmp_path):
    spline = ps.load(FIXTURES / "v3_design.ps12")
    spline._fill_value = -1.0
    spline.save(tmp_path / "a.ps12")
    assert_same(loaded := ps.load(tmp_path / "a.ps12"), spline)
    assert loaded(5, 5) == -1


def test_a_design_loads_in_a_new_process_and_the_papers_element_needs_only_numpy(tmp_path):
    spline = ps.Spline.from_function(irregular(), "x^4 y", exact=True, element=lopsided())
    spline.save(tmp_path / "a.ps12")
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(spline))
    code = """
import pickle, sys, ps12_widgets as ps
ps.load(sys.argv[1]).refine(2).jets
print(sorted({"sympy", "flint", "scipy", "matplotlib"} & set(sys.modules)))
for spline in pickle.load(open("a.pickle", "rb")), ps.load("a.ps12"):
    print(spline(1, 1), spline.element.title)
"""
    command = [sys.executable, "-c", code, FIXTURES / "v1_float.ps12"]
    printed = subprocess.check_output(
        command, cwd=tmp_path, env=os.environ | UTF8, encoding="utf-8"
    )
    assert printed.splitlines() == ["[]", *[f"{spline(1, 1)} designed C¹ cubic, 3-split"] * 2]


def with_design(tmp_path, design):
    return altered(tmp_path, "v3_design.ps12", design=design)


DESIGN = json.loads(members(FIXTURES / "v3_design.ps12")["spline.json"])["design"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"degree": 10**9}, "too large"),
        ({"triangles": [[0, 1, 2]] * 1000}, "too large"),
        ({"edge_data": [[1, 0.5]]}, "written as text"),
        ({"edge_data": [[1, "1/" + "7" * 100]]}, "more than 40 digits"),
        ({"edge_data": []}, "needs 12 data, not 9"),
        ({"points": [["0", "0"]]}, "out of range"),
    ],
)
def test_bad_designs_are_refused(tmp_path, changes, message):
    with pytest.raises(ValueError, match=f"(?s)a.ps12: .*{message}"):
        ps.load(with_design(tmp_path, DESIGN | changes))


@pytest.mark.parametrize("key", DESIGN)
def test_a_damaged_design_gives_a_value_error(tmp_path, key):
    without = {name: value for name, value in DESIGN.items() if name != key}
    wrong = [
        None,
        "ab",
        2.5,
        -7,
        10**400,
        [None],
        [[{}] * 2],
        [[10**30] * 3],
        [["a"] * 4],
        {"a": 1},
    ]
    for design in (without, *(DESIGN | {key: value} for value in wrong), *wrong):
        if design != DESIGN | {"smoothness": 10**400}:  # which asks for one polynomial
            with pytest.raises(ValueError, match=r"a\.ps12: the file is damaged"):
                ps.load(with_design(tmp_path, design))


@pytest.mark.parametrize("name", sorted(path.name for path in FIXTURES.glob("*.ps12")))
def test_saving_still_writes_the_same_content(tmp_path, name):
    ps.load(FIXTURES / name).save(tmp_path / name)
    assert members(tmp_path / name) == members(FIXTURES / name)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "element",
    [
        lambda: "quintic",
        lambda: "quadratic",
        lambda: ps.elements.blend(Fraction(1, 3)),
        lambda: ps.elements.quintic6("barycentre"),
    ],
)
def test_round_trip(tmp_path, element, exact):
    formula = "sin(x) + x*y^2/3"
    spline = ps.Spline.from_function(ps.meshes.hexagon(), formula, element=element(), exact=exact)
    spline.save(tmp_path / "any name")
    assert_same(ps.load(tmp_path / "any name"), spline)


def test_floats_keep_every_bit(tmp_path):
    rng = np.random.default_rng(0)
    mesh = ps.Triangulation(rng.random((30, 2)) + 6e6, values=rng.random(30))
    spline = ps.Spline(mesh, rng.normal(size=(30, 10)), rng.normal(size=(len(mesh.edges), 3)))
    spline.save(tmp_path / "a.ps12")
    assert_same(ps.load(tmp_path / "a.ps12"), spline)


@pytest.mark.parametrize(
    "number",
    [
        Fraction(-(10**60), 7),
        sp.sqrt(3) / 2 - 1,
        sp.sin(1) ** 2 * sp.exp(-sp.sqrt(2)) / (1 + sp.pi),
        sp.log(2) + sp.atan2(1, 3) + sp.erf(1) + sp.asinh(2) + sp.E + sp.acot(3),
        2 ** sp.Rational(1, 3) * sp.tanh(sp.Rational(1, 2)) ** sp.pi,
    ],
)
def test_exact_numbers_come_back_equal(number):
    back = from_tree(json.loads(json.dumps(to_tree(number))))
    assert back == number
    assert back - number == 0


def nested(depth):
    return "1" if depth == 0 else ["sin", nested(depth - 1)]


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        ("__import__('os')", "not a rational"),
        ("1e999999999", "not a rational"),
        ("1/0", "not a rational"),
        (1.5, "not an exact number"),
        (["Symbol", "x"], "not an exact number"),
        (["sin", "1", "2"], "not an exact number"),
        (["pow", "9", ["pow", "9", "9"]], "too large"),
        (["exp", ["exp", ["exp", "9"]]], "too large"),
        (["pow", ["add", ["pi"], ["e"], ["sin", "1"], "1"], "500"], "too large"),
        (["pow", "-1", "1/2"], "not real"),
        (["pow", "0", "-1"], "not real"),
        (["log", "0"], "not real"),
        (nested(9), "nested"),
    ],
)
def test_bad_numbers_are_refused(tmp_path, tree, message):
    path = altered(tmp_path, "v1_exact.ps12", {"points.json": json.dumps([tree] * 6)})
    with pytest.raises(ValueError, match=f"a.ps12: .*{message}"):
        ps.load(path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 5, "arrays": None}, "version 5.*upgrade"),
        ({"version": "1"}, "damaged"),
        ({"format": "other"}, "not a saved spline"),
        ({"element": "septic"}, "septic"),
        ({"arrays": {}}, "damaged: points"),
        ({"arrays": {"points": {"type": "float64", "shape": [10**9, 2]}}}, "does not hold"),
        ({"files": {"spline.json": None}}, "not a saved spline"),
        ({"files": {"spline.json": "[" * 100_000}}, "not JSON"),
        ({"files": {"edge_data.bin": None}}, "no edge_data.bin"),
        ({"files": {"triangles.bin": np.full(6, 9, "<i8").tobytes()}}, "9"),
    ],
)
def test_bad_archives_are_refused(tmp_path, changes, message):
    with pytest.raises(ValueError, match=f"a.ps12: .*{message}"):
        ps.load(altered(tmp_path, **changes))


def test_foreign_and_oversized_files(tmp_path, monkeypatch):
    for content in (b"", pickle.dumps([1, 2]), b"x,y,z\n"):
        (tmp_path / "a").write_bytes(content)
        with pytest.raises(ValueError, match="not a saved spline"):
            ps.load(tmp_path / "a")
    monkeypatch.setattr(ps.settings, "max_bytes", 10**6)
    with pytest.raises(ValueError, match="Loading the spline"):
        ps.load(altered(tmp_path, files={"points.bin": bytes(10**7)}))


def test_no_damaged_byte_gives_another_spline(tmp_path):
    content, path = (FIXTURES / "v1_float.ps12").read_bytes(), tmp_path / "a.ps12"
    original, refused = ps.load(FIXTURES / "v1_float.ps12"), 0
    for at in range(len(content)):
        path.write_bytes(content[:at] + bytes([content[at] ^ 0x55]) + content[at + 1 :])
        try:
            loaded = ps.load(path)
        except ValueError:
            refused += 1
        else:
            assert_same(loaded, original)
    assert refused > len(content) / 2
    for length in range(2, len(content), 13):
        path.write_bytes(content[:length])
        with pytest.raises(ValueError, match="damaged or cut short"):
            ps.load(path)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    (path := tmp_path / "a.ps12").write_text("old")
    spline = ps.Spline.from_function(ps.meshes.triangle(), "x", exact=True)
    data = spline.vertex_data.copy()
    data[0, 0] = sp.zeta(3)
    with pytest.raises(ValueError, match=r"zeta.*to_float"):
        spline.with_data(vertex_data=data).save(path)

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        spline.save(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.ps12", "old")]


def test_saving_over_a_link_keeps_the_link_and_the_permissions(tmp_path):
    (target := tmp_path / "target").touch(0o600)
    (link := tmp_path / "link").symlink_to(target)
    (spline := ps.load(FIXTURES / "v1_float.ps12")).save(link)
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert_same(ps.load(target), spline)
