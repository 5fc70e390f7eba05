"""The quintic scheme against the reference solve, the paper, and exact arithmetic."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from samples import assert_jets_close, irregular, random_mesh, random_spline

import ps12_widgets as ps
from ps12_widgets.geometry.splits import FACES_12, SPLIT_POINTS
from ps12_widgets.spline.derivatives import JET_NAMES

REFERENCE = json.loads(Path(__file__).with_name("splines.json").read_text())
FRANKE = (
    "3/4 exp(-((9x-2)^2 + (9y-2)^2)/4) + 3/4 exp(-(9x+1)^2/49 - (9y+1)/10)"
    "+ 1/2 exp(-((9x-7)^2 + (9y-3)^2)/4) - 1/5 exp(-(9x-4)^2 - (9y-7)^2)"
)
x, y = sympy.symbols("x y")


def quintic(seed):
    random = np.random.default_rng(seed)
    powers = [x**i * y**j for i in range(6) for j in range(6 - i)]
    return sum(sympy.Rational(int(random.integers(-99, 100)), 70) * power for power in powers)


def partials(formula):
    return [formula.diff(*map(sympy.Symbol, name)) if name else formula for name in JET_NAMES]


def float_jets(formula, points):
    columns = sympy.lambdify((x, y), partials(formula))(points[..., 0], points[..., 1])
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


@pytest.fixture(params=REFERENCE, ids=lambda case: case["name"])
def case(request):
    case = request.param
    mesh = ps.Triangulation(case["points"], case["triangles"])
    assert mesh.edges.tolist() == case["edges"]
    return case | {"spline": ps.Spline(mesh, case["vertex_data"], case["edge_data"])}


def test_reference_at_points(case):
    places = np.array([point["xy"] for point in case["points_inside"]])
    expected = [point["jet"] for point in case["points_inside"]]
    assert_jets_close(case["spline"].jet(*places.T), expected, 1e-11)
    singly = [case["spline"](*places.T, derivative=name) for name in JET_NAMES]
    assert_jets_close(np.transpose(singly), expected, 1e-11)


@pytest.mark.parametrize("method", ["tables", "rules"])
def test_reference_on_the_lattice(case, method):
    refined = case["spline"].refine(3, method=method)
    places = refined.barycentric.tolist()
    found = [refined.jets[p["triangle"], places.index(p["barycentric"])] for p in case["level_3"]]
    assert_jets_close(found, [point["jet"] for point in case["level_3"]], 1e-11)


def test_the_papers_jump():
    eighths = [0, 195, 420, 675, 960, 1125, 1020, 645, 0]
    spline = ps.Spline.basis(ps.meshes.two_triangles(), vertex=2, exact=True)
    at = np.arange(9) / 8
    assert (8 * spline.limits((1, 2), "mmm", at)).tolist() == [eighths, [-n for n in eighths]]
    assert 4 * spline.to_float().jump((2, 1), "mmm", at) == pytest.approx(eighths, abs=1e-10)
    for derivative in ("", "m", "mm", "ttt", "ttm", "tmm"):
        assert not spline.jump((1, 2), derivative, at).any()
    assert spline.jump((1, 2), "nnn", Fraction(1, 2)) == -480 * sympy.sqrt(2)


@pytest.mark.parametrize("method", ["rules", "tables"])
@pytest.mark.parametrize("mesh", [irregular(), ps.meshes.hexagon()], ids=["rational", "hexagon"])
def test_a_quintic_is_reproduced_exactly(mesh, method):
    formula = quintic(1)
    refined = ps.Spline.from_function(mesh, formula, exact=True).refine(2, method, triangles=[1])
    for (a, b), jet in zip(refined.points[0], refined.jets[0], strict=True):
        assert list(jet) == [p.subs({x: a, y: b}).expand() for p in partials(formula)]


@pytest.mark.parametrize("mesh", [irregular(), ps.meshes.hexagon()], ids=["irregular", "hexagon"])
def test_a_quintic_is_reproduced_at_level_8(mesh):
    refined = ps.Spline.from_function(mesh, quintic(2)).refine(8)
    assert np.abs(refined.jets - float_jets(quintic(2), refined.points)).max() < 1e-10


@pytest.mark.parametrize(("scale", "offset"), [(1e-6, (0, 0)), (64, (512345, 6123456))])
def test_micrometres_and_map_coordinates(scale, offset):
    unit = ps.Triangulation(np.round(random_mesh(0).points * 64) / 64, random_mesh(0).triangles)
    spline = random_spline(unit)
    orders = np.array([len(name) for name in JET_NAMES])
    moved = ps.Spline(
        ps.Triangulation(unit.points * scale + offset, unit.triangles),
        spline.vertex_data / scale**orders,
        spline.edge_data / scale ** np.array([1, 2, 2]),
    )
    assert_jets_close(moved.refine(3).jets * scale**orders, spline.refine(3).jets, 1e-12)


def test_a_sliver_keeps_values_and_gradients():
    mesh = ps.Triangulation([[0, 0], [1, 0], [0.3, 1e-6], [0.5, 1]], [[0, 1, 2], [0, 2, 3]])
    refined = ps.Spline.from_function(mesh, quintic(3)).refine(4)
    error = np.abs(refined.jets - float_jets(quintic(3), refined.points))
    assert error[..., 0].max() < 1e-12
    assert error[..., 1:3].max() < 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_c2_but_not_c3_across_macro_edges(seed):
    spline = random_spline(random_mesh(seed), seed)
    at = np.random.default_rng(seed).random(7)
    for edge in spline.mesh.edges[spline.mesh.interior_edges[::3]]:
        for derivative in (*JET_NAMES[:6], "ttt", "ttm", "tmm", "tnn"):
            assert np.abs(spline.jump(edge, derivative, at)).max() < 1e-9
        assert np.abs(spline.jump(edge, "mmm", at)).max() > 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_c3_inside_macro_triangles(seed):
    spline = random_spline(random_mesh(seed), seed)
    faces = np.array(SPLIT_POINTS, float)[np.array(FACES_12)]
    share = np.random.default_rng(seed).uniform(0.1, 0.9)
    on_sides = (share * faces + (1 - share) * np.roll(faces, 1, axis=1)).reshape(-1, 3)
    on_sides = on_sides[on_sides.min(axis=1) > 0]
    step = 1e-11 * np.array([1, 2.3, -3.3])
    assert_jets_close(spline.jet_in(5, on_sides + step), spline.jet_in(5, on_sides - step), 1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_data_are_interpolated(seed):
    spline = random_spline(mesh := random_mesh(seed), seed)
    assert_jets_close(spline.jet(*mesh.points.T), spline.vertex_data, 1e-10)
    for (low, high), data in zip(mesh.points[mesh.edges], spline.edge_data, strict=True):
        a, b = np.array([low[1] - high[1], high[0] - low[0]]) / np.linalg.norm(high - low)
        middle, near, far = spline.jet(*(low + np.outer([0.5, 0.25, 0.75], high - low)).T)
        second = [a * a, 2 * a * b, b * b]
        found = middle[1:3] @ [a, b], near[3:6] @ second, far[3:6] @ second
        assert found == pytest.approx(data, abs=1e-10)


@pytest.mark.parametrize(("side", "level"), [(3, 0), (3, 1), (3, 4), (2, 7), (5, 7)])
def test_tables_agree_with_rules(side, level):
    spline = random_spline(random_mesh(level, side))
    expected = spline.refine(level, method="rules").jets
    assert_jets_close(spline.refine(level).jets, expected, 1e-13 * 8 ** max(level - 2, 1))


def test_order_6_on_frankes_function():
    u, v = np.random.default_rng(0).random((2, 40_000))
    expected = (
        0.75 * np.exp(-((9 * u - 2) ** 2 + (9 * v - 2) ** 2) / 4)
        + 0.75 * np.exp(-((9 * u + 1) ** 2) / 49 - (9 * v + 1) / 10)
        + 0.5 * np.exp(-((9 * u - 7) ** 2 + (9 * v - 3) ** 2) / 4)
        - 0.2 * np.exp(-((9 * u - 4) ** 2) - (9 * v - 7) ** 2)
    )
    splines = [ps.Spline.from_function(ps.meshes.square(n), FRANKE) for n in (32, 64)]
    coarse, fine = (np.abs(spline(u, v) - expected).max() for spline in splines)
    assert np.log2(coarse / fine) == pytest.approx(6, abs=0.2)


@pytest.mark.parametrize("element", ["quintic", "quintic6"])
def test_pieces_and_integral_of_a_quintic(element):
    formula = quintic(4)
    spline = ps.Spline.from_function(ps.meshes.two_triangles(), formula, True, element=element)
    assert {piece for _, piece in spline.pieces(1)} == {formula}
    expected = sympy.integrate(formula, (x, 0, 1), (y, 0, 1))
    assert spline.integral() == expected
    assert spline.to_float().integral() == pytest.approx(float(expected), abs=1e-13)


def test_b_coefficients_and_pieces_describe_the_spline():
    spline = random_spline(irregular())
    assert spline.b_coefficients().shape == (3, 12, 21)
    b = np.array([0.2, 0.3, 0.5])
    indices = [(i, j, 5 - i - j) for i in range(5, -1, -1) for j in range(5 - i, -1, -1)]
    bernstein = [120 * np.prod(b**n / [float(sympy.factorial(k)) for k in n]) for n in indices]
    inside = b @ spline.element.split(spline.mesh)
    expected = spline.jet_in(np.arange(3)[:, None], inside)[..., 0]
    assert spline.b_coefficients() @ bernstein == pytest.approx(expected, abs=1e-12)
    for (corners, piece), value in zip(spline.pieces(2), expected[2], strict=True):
        a, c = b @ np.array(corners, float)
        assert float(piece.subs({x: a, y: c})) == pytest.approx(value, abs=1e-10)
