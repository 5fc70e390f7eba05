import pickle
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from samples import assert_jets_close, irregular, random_mesh, random_spline, ring

import ps12_widgets as ps
from ps12_widgets.spline.multilevel.cells import across, first_cell

SQUARE = ps.Triangulation([(0, 0), (1, 0), (1, 1), (0, 1), (0.45, 0.55)])
PEAK = "exp(-2000((x - 0.37)^2 + (y - 0.41)^2)) + y sin(3x)"
ELEMENTS = ["quintic", "quadratic"]


def peak(x, y):
    return np.exp(-2000 * ((x - 0.37) ** 2 + (y - 0.41) ** 2)) + y * np.sin(3 * x)


def leaf_corners(surface):
    return surface._leaves.mesh.points.reshape(-1, 3, 2)


def probes(surface, count=60_000):
    """Random points, as many in each triangle of the adaptive mesh."""
    corners = leaf_corners(surface)
    weights = np.random.default_rng(0).dirichlet([0.7] * 3, (len(corners), count // len(corners)))
    return (weights @ corners).reshape(-1, 2).T


@pytest.fixture(scope="module")
def fine():
    return ps.Multilevel.from_function(SQUARE, PEAK, tolerance=1e-6)


@pytest.mark.parametrize(
    ("formula", "function", "tolerance", "most"),
    [
        (PEAK, peak, 1e-4, 2900),
        ("tanh(30(x^2 + y^2 - 0.4))", lambda x, y: np.tanh(30 * (x**2 + y**2 - 0.4)), 1e-4, 14_500),
        ("abs(x - 0.25)", lambda x, y: abs(x - 0.25), 1e-2, 5000),
        ("(x^2 + y^2)^(1/3)", lambda x, y: np.cbrt(x**2 + y**2), 1e-4, 2000),
        (
            "exp(-200000((x - 0.23)^2 + (y - 0.71)^2))",
            lambda x, y: np.exp(-2e5 * ((x - 0.23) ** 2 + (y - 0.71) ** 2)),
            1e-3,
            2500,
        ),
    ],
)
def test_few_numbers_reach_the_tolerance(formula, function, tolerance, most):
    surface = ps.Multilevel.from_function(SQUARE, formula, tolerance=tolerance)
    x, y = np.hstack([probes(surface), [[0.23], [0.71]]])
    assert np.abs(surface(x, y) - function(x, y)).max() <= tolerance
    assert surface.size <= most


@pytest.mark.parametrize(
    ("mesh", "element", "tolerance"),
    [
        (random_mesh(1), "quintic", 1e-7),
        (random_mesh(2), "quadratic", 1e-3),
        (ring(), "quintic", 1e-5),
        (ps.Triangulation([(0, 0), (3, 0), (1.4, 1e-3), (1, 3)]), "quintic", 1e-6),
    ],
)
def test_the_tolerance_holds_on_uneven_meshes(mesh, element, tolerance):
    formula = "sin(x y) + 1/(1 + 40((x - 1)^2 + (y - 0.5)^2))"
    surface = ps.Multilevel.from_function(mesh, formula, tolerance, element=element)
    x, y = probes(surface)
    expected = np.sin(x * y) + 1 / (1 + 40 * ((x - 1) ** 2 + (y - 0.5) ** 2))
    assert np.abs(surface(x, y) - expected).max() <= tolerance


def test_a_ridge_that_is_seen_in_places_is_followed_to_its_ends():
    formula = "exp(-3e6((y - 0.41)^2 + (x - 0.3)^2/100))"
    surface, x = ps.Multilevel.from_function(SQUARE, formula, 1e-2), np.linspace(0.25, 0.35, 999)
    assert np.abs(surface(x, 0.41) - np.exp(-3e4 * (x - 0.3) ** 2)).max() <= 1e-2


def test_a_python_function_on_map_coordinates():
    def hill(x, y):
        return 800 + 50 * np.exp(-((x - 500_300) ** 2 + (y - 6_700_400) ** 2) / 200**2)

    mesh = ps.Triangulation(1000 * SQUARE.points + [500_000, 6_700_000])
    surface = ps.Multilevel.from_function(mesh, hill, tolerance=1e-3)
    x, y = probes(surface)
    assert np.abs(surface(x, y) - hill(x, y)).max() <= 1e-3


def test_a_spline_on_another_mesh():
    spline = random_spline(ps.meshes.square(3))
    surface = ps.Multilevel.from_function(SQUARE, spline, tolerance=1e-4)
    x, y = probes(surface)
    assert np.abs(surface(x, y) - spline(x, y)).max() <= 1e-4


@pytest.mark.parametrize("level", [0, 2])
def test_a_spline_on_a_refinement_of_the_mesh_needs_no_finer_level(level):
    spline = random_spline(SQUARE.refine(level))
    assert ps.Multilevel.from_function(SQUARE, spline, tolerance=1e-10).depth == level


def test_a_quintic_needs_no_details():
    surface = ps.Multilevel.from_function(irregular(), "x^5 - x y^3", tolerance=1e-9)
    assert (surface.depth, surface.size) == (0, 5 * 10 + 7 * 3)


def test_with_all_details_each_level_is_the_spline_on_the_refined_mesh():
    mesh, formula = random_mesh(3, side=1), "sin(9x) exp(2y)"
    surface = ps.Multilevel.from_function(mesh, formula, tolerance=1e-9)
    x, y = probes(surface.up_to(3), 2000)
    for level in range(3):
        uniform = ps.Spline.from_function(mesh.refine(level), formula)
        assert surface.up_to(level).depth == level
        assert_jets_close(surface.up_to(level).jet(x, y), uniform.jet(x, y), 1e-7)
    assert surface.up_to(99).size == surface.size


def test_neighbours_are_those_of_the_refined_mesh():
    mesh = random_mesh(4, side=2)
    for level in range(4):
        edges = mesh.refine(level).triangle_edges.ravel()
        first = 3 * first_cell(mesh, level)
        others = across(mesh, first + np.arange(len(edges))) - first
        assert (edges[others] == edges).all()
        assert ((others == np.arange(len(edges))) == (np.bincount(edges)[edges] == 1)).all()


@pytest.mark.parametrize("element", ELEMENTS)
def test_any_choice_of_details_is_smooth(element):
    mesh, random = random_mesh(5, side=2), np.random.default_rng(0)
    whole = ps.Multilevel(random_spline(mesh, 0, element)) + random_spline(
        mesh.refine(3), 1, element
    )
    details = []
    for keys, values in whole._details:
        kept = keys[random.random(len(keys)) < 0.04]
        details.append((kept, random.normal(size=(len(kept), values.shape[1]))))
    surface, fine = ps.Multilevel(whole.coarse, details), mesh.refine(3)
    assert len(leaf_corners(surface)) < 0.8 * len(fine.triangles)
    start, end = fine.points[fine.edges[fine.interior_edges].T]
    on_edges, step = start + 0.3 * (end - start), 1e-12 * (end - start)[:, ::-1] * [1, -1]
    left, right = surface.jet(on_edges + step), surface.jet(on_edges - step)
    smooth = 6 if element == "quintic" else 3
    assert_jets_close(left[:, :smooth], right[:, :smooth], 1e-8)
    assert np.abs(left - right)[:, smooth:].max() > 1


@pytest.mark.parametrize("tolerance", [1, 1e-2, 1e-4])
def test_compressing_stays_within_its_tolerance(fine, tolerance):
    x, y = probes(fine)
    smaller = fine.compress(tolerance)
    assert tolerance / 10 < np.abs(smaller(x, y) - fine(x, y)).max() <= tolerance
    assert smaller.size < fine.compress(tolerance / 10).size < fine.size


@pytest.mark.parametrize("level", [0, 1, 3])
def test_adding_a_spline_is_exact(fine, level):
    spline, (x, y) = random_spline(SQUARE.refine(level)), probes(fine, 5000)
    for total in (fine + spline, spline + fine, fine - -spline, spline - -fine):
        assert_jets_close(total.jet(x, y), fine.jet(x, y) + spline.jet(x, y), 1e-8)
        np.testing.assert_allclose(total(x, y), fine(x, y) + spline(x, y), atol=1e-12)


def test_a_local_spline_adds_few_numbers(fine):
    bump = ps.Spline.basis(SQUARE.refine(4), vertex=300)
    assert (fine + bump).size < fine.size + 200


def test_arithmetic_with_numbers_and_other_surfaces(fine):
    other, (x, y) = ps.Multilevel.from_function(SQUARE, "cos(9y)", 1e-3), probes(fine, 5000)
    mixed = 1 + np.float64(2) * fine - other / 4 - 3
    np.testing.assert_allclose(mixed(x, y), 2 * fine(x, y) - other(x, y) / 4 - 2, atol=1e-13)
    assert ((fine - fine).depth, (0 * fine).depth) == (0, 0)


def test_the_integral_and_the_plot(fine):
    assert fine.integral() == pytest.approx(np.pi / 2000 + (1 - np.cos(3)) / 6, abs=1e-6)
    contours = fine.plot(Figure().add_subplot())
    assert contours.zmax == pytest.approx(peak(0.37, 0.41), abs=0.01)
    assert np.isnan(fine(2, 0.5))


@pytest.mark.parametrize("level", [0, 1, None])
def test_the_exported_mesh_has_no_cracks(fine, tmp_path, level):
    fine.compress(1e-3).export(tmp_path / "a.ply", level)
    mesh = ps.read_mesh(tmp_path / "a.ply")
    rim = mesh.points[mesh.edges[mesh.edge_triangles[:, 1] < 0]]
    assert np.hypot(*(rim[:, 1] - rim[:, 0]).T).sum() == pytest.approx(4)
    assert mesh.areas.sum() == pytest.approx(1)
    assert mesh.areas.max() > 100 * mesh.areas.min()
    np.testing.assert_allclose(mesh.values, peak(*mesh.points.T), atol=1.01e-3)


def test_pickles_and_files_keep_every_bit(fine, tmp_path):
    fine.save(tmp_path / "a.ps12")
    assert (tmp_path / "a.ps12").stat().st_size < 12 * fine.size
    x, y = probes(fine, 5000)
    for copy in (ps.load(tmp_path / "a.ps12"), pickle.loads(pickle.dumps(fine))):
        assert repr(copy) == repr(fine)
        np.testing.assert_array_equal(copy.jet(x, y), fine.jet(x, y))


@pytest.mark.parametrize(
    ("function", "tolerance"),
    [("|x - 0.3141|/(x - 0.3141) + sin(9y)", 1e-3), ("|x - 0.3141|", 1e-9)],
)
def test_a_limit_is_met_early_and_names_the_place(function, tolerance):
    with pytest.raises(ValueError, match=r"Near \(") as refusal:
        ps.Multilevel.from_function(SQUARE, function, tolerance)
    assert float(re.search(r"Near \((.*?),", str(refusal.value))[1]) == pytest.approx(
        0.314, abs=0.002
    )


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda h: h.compress(0), ValueError, "positive"),
        (lambda h: h.compress(float("nan")), ValueError, "positive"),
        (lambda h: h.compress("small"), TypeError, "must be a number"),
        (lambda h: h.up_to(-1), ValueError, "negative"),
        (lambda h: h + ps.Spline.basis(ps.meshes.square(4), 0), ValueError, r"mesh\.refine\(k\)"),
        (lambda h: h + ps.Spline.basis(SQUARE, 0, element="quadratic"), ValueError, "same element"),
        (lambda h: h * h, TypeError, "unsupported"),
        (lambda h: h.export("a.obj", 12), ValueError, "over the limit"),
        (lambda h: h.from_function(SQUARE, "x", element="argyris"), ValueError, "quadratic"),
        (lambda h: h.from_function(SQUARE, "1/(x - 0.3141)"), ValueError, "singular"),
        (lambda h: h.from_function(ring(), h), ValueError, "does not cover"),
        (lambda h: h.from_function(SQUARE, "10^9 + x y", 1e-9), ValueError, "tolerance 1e-09"),
    ],
)
def test_bad_input_is_refused(fine, call, error, message):
    with pytest.raises(error, match=message):
        call(fine)
