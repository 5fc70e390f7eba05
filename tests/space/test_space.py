"""The matrices of a Space, against evaluation, exact integrals and dense null spaces."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from samples import irregular, random_mesh, random_spline, ring
from scipy.linalg import null_space

import ps12_widgets as ps
from ps12_widgets.spline.space import space as space_module

pytestmark = pytest.mark.filterwarnings("ignore:a plate will come out too stiff")

ELEMENTS = ["quintic", "quadratic", "quintic6", "quintic42", "clough-tocher", "argyris"]
X, Y = sympy.symbols("x y")


def shaken_square():
    """The unit square with its inner vertices moved, and all its numbers shuffled."""
    random, grid = np.random.default_rng(1), ps.meshes.square(3)
    is_inner = (grid.points % 1 > 0).all(axis=1, keepdims=True)
    points = grid.points + is_inner * random.uniform(-0.07, 0.07, grid.points.shape)
    numbers = random.permutation(len(points))
    triangles = random.permuted(numbers[grid.triangles], axis=1)
    return ps.Triangulation(points[np.argsort(numbers)], triangles)


def turned(mesh, angle=0.4, offset=(0, 0)):
    rotation = [[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]
    return ps.Triangulation(mesh.points @ rotation + offset, mesh.triangles)


def inside(mesh, count, seed=0):
    random = np.random.default_rng(seed)
    corners = mesh.points[random.choice(mesh.triangles, count)]
    return (random.dirichlet([1, 1, 1], count)[:, None] @ corners)[:, 0].T


def over_the_square(polynomial):
    terms = sympy.Poly(polynomial, X, Y).terms()
    return float(sum(c / ((i + 1) * (j + 1)) for (i, j), c in terms))


@pytest.mark.parametrize(
    ("element", "size"), [("quintic", 71), ("quadratic", 22), ("quintic6", 50)]
)
def test_coefficients_are_the_vertex_data_and_then_the_edge_data(element, size):
    space, spline = ps.Space(irregular(), element=element), random_spline(irregular(), 0, element)
    c = space.coefficients(spline)
    assert space.size == size
    assert c.tolist() == [*spline.vertex_data.flat, *spline.edge_data.flat]
    again = pickle.loads(pickle.dumps(space)).spline(c[:, None])
    assert again(1, 0.5) == spline(1, 0.5)


def test_exact_coefficients_give_an_exact_spline():
    space = ps.Space(ps.meshes.triangle(), element="quadratic")
    third = space.spline([Fraction(1, 3), 0, 0] * 3 + [0] * 3)
    assert third(Fraction(1, 5), Fraction(1, 7)) == Fraction(1, 3)
    assert space.coefficients(third).dtype == float


@pytest.mark.parametrize("element", [*ELEMENTS, "blend:1"])
def test_collocation_evaluates(element, monkeypatch):
    monkeypatch.setattr(space_module, "_POINTS_AT_ONCE", 64)
    spline = random_spline(random_mesh(2), 0, element)
    space, (x, y) = ps.Space(spline.mesh, element=element), inside(spline.mesh, 150)
    for derivative in ("", "y", "xx", "xy", "xyy"):
        expected = spline(x, y, derivative)
        found = space.collocation(x, y, derivative) @ space.coefficients(spline)
        np.testing.assert_allclose(found, expected, atol=1e-10 * np.abs(expected).max())


def test_collocation_broadcasts_and_takes_no_points():
    space = ps.Space(ps.meshes.square(2))
    c = space.coefficients(ps.Spline.from_function(space.mesh, "x + 10 y"))
    np.testing.assert_allclose(
        space.collocation([0, 1], [[0], [1]]) @ c, [0, 1, 10, 11], atol=1e-13
    )
    assert space.collocation([], []).shape == (0, space.size)


@pytest.mark.parametrize("element", ELEMENTS)
def test_gram_and_load_integrate_polynomials(element, monkeypatch):
    monkeypatch.setattr(space_module, "_TRIANGLES_AT_ONCE", 7)
    space = ps.Space(shaken_square(), element=element)
    degree = space.element.degree
    f, g = (X - 2 * Y + 1) ** degree + X * Y, (3 * X + Y) ** degree - Y
    a, b = (
        space.coefficients(ps.Spline.from_function(space.mesh, p, element=element)) for p in (f, g)
    )
    # A design is integrated face by face, and third derivatives on small faces lose digits.
    rel = 2e-6 if element == "quintic42" else 1e-8
    pairs = [("", ""), ("x", "y"), ("", "xy"), ("xx", "yy"), ("yy", "x"), ("xxy", "yyy")]
    for first, second in pairs[: 4 + space.element.smoothness]:
        df, dg = (p.diff(X, n.count("x"), Y, n.count("y")) for p, n in ((f, first), (g, second)))
        assert a @ space.gram(first, second) @ b == pytest.approx(over_the_square(df * dg), rel)
        if first:
            found = a @ space.gram(first, second, weight=1 + X * Y) @ b
            assert found == pytest.approx(over_the_square(df * dg * (1 + X * Y)), rel)
    assert a @ space.load(g * X) == pytest.approx(over_the_square(f * g * X), 1e-12)


@pytest.mark.parametrize("element", ELEMENTS)
def test_integrals_are_exact_for_splines_that_are_not_polynomials(element):
    spline = random_spline(random_mesh(3, side=2), 0, element)
    space = ps.Space(spline.mesh, element=element)
    c, mass = space.coefficients(spline), space.gram()
    assert c @ space.load(1) == pytest.approx(spline.integral(), 1e-12)
    np.testing.assert_allclose(space.load(spline), mass @ c, atol=1e-13)
    assert (mass != mass.T).nnz == 0
    # Integration by parts holds only if the first derivatives are continuous.
    Z = space.vanishing(0, curved=False)
    assert abs(Z.T @ (space.gram("x") + space.gram("xx", "")) @ Z).max() < 1e-11


def test_every_kind_of_load():
    space = ps.Space(ps.meshes.square(2))
    expected = space.load("2 x y")
    elsewhere = ps.Spline.from_function(ps.meshes.square(3), "2 x y", exact=True)
    for load in (
        2 * X * Y,
        lambda x, y: 2 * x * y,
        lambda x, y: math.prod([2, float(x), y]),
        elsewhere,
    ):
        np.testing.assert_allclose(space.load(load), expected, atol=1e-15)
    for number in (
        Fraction(3),
        np.int64(3),
        np.float32(3),
        np.array(3.0),
        sympy.Integer(3),
        "3",
        lambda x, y: 3,
    ):
        np.testing.assert_allclose(space.load(number), 3 * space.load(1), atol=1e-15)
    x = space.coefficients(ps.Spline.from_function(space.mesh, "x"))
    assert x @ space.load(lambda x, y: x > 0.5) == pytest.approx(3 / 8)


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6", "argyris"])
@pytest.mark.parametrize(("r", "a", "b"), [(0.1, 0.3, 0.6), (0.01, 0.5, 0.5), (0.01, 0.37, 0.58)])
def test_a_load_on_a_small_patch(element, r, a, b):
    """On a disc of radius r round (a, b), the mean of x² is a² + r² / 4."""
    space = ps.Space(ps.meshes.square(4), element=element)
    f = space.coefficients(ps.Spline.from_function(space.mesh, "x^2", element=element))
    for p in (0, 1):
        load = space.load(lambda x, y, p=p: p + (np.hypot(x - a, y - b) < r) / (np.pi * r**2))
        assert f @ load - p / 3 == pytest.approx(a**2 + r**2 / 4, rel=0.005)


def test_a_weight_on_a_small_patch():
    space = ps.Space(ps.meshes.square(2))
    x = space.coefficients(ps.Spline.from_function(space.mesh, "x"))
    mass = space.gram(weight=lambda x, y: np.hypot(x - 0.37, y - 0.58) < 0.01)
    assert x @ mass @ x == pytest.approx(np.pi * 1e-4 * (0.37**2 + 0.25e-4), rel=0.005)


def test_narrow_loads_of_other_shapes():
    space = ps.Space(ps.meshes.square(4))
    one = space.coefficients(ps.Spline.from_function(space.mesh, 1))
    assert one @ space.load(lambda x, y: abs(x - 0.37) < 0.001) == pytest.approx(0.002, rel=0.02)
    peak = "exp(-((x - 0.37)^2 + (y - 0.58)^2) * 10^6)"
    assert one @ space.load(peak) == pytest.approx(np.pi / 1e6, rel=1e-3)


def test_a_load_that_is_not_found_is_refused_unless_there_is_none():
    with pytest.raises(ValueError, match=r"zero wherever it was sampled.*collocation"):
        SPACE.load(lambda x, y: np.hypot(x - 0.37, y - 0.58) < 1e-6)
    with pytest.raises(ValueError, match=r"too sharp to integrate near \(0.3"):
        SPACE.load(lambda x, y: np.hypot(x - 0.31, y - 0.31) ** -2)
    for nothing in (0, np.float32(0), "0", lambda x, y: 0 * x, SPACE.spline(np.zeros(SPACE.size))):
        assert not SPACE.load(nothing).any()
    assert not SPACE.gram(weight=0).nnz


def test_a_weight_takes_what_load_takes(monkeypatch):
    monkeypatch.setattr(space_module, "_WEIGHTED_AT_ONCE", 3)
    space = ps.Space(ps.meshes.square(2))
    one = space.coefficients(ps.Spline.from_function(space.mesh, "1"))
    for weight in (3, "1 + x", 1 + X, lambda x, y: x > 0.5, random_spline(ps.meshes.square(3))):
        mass = space.gram(weight=weight)
        np.testing.assert_allclose(mass @ one, space.load(weight), atol=1e-9)
        assert (mass != mass.T).nnz == 0


@pytest.mark.parametrize("fill_value", [np.nan, -9999, 0, 1, np.inf])
def test_a_fill_value_is_never_integrated(fill_value):
    corners = [(0, 0), (1, 0), (0, 1)]
    for values in ([1, 1, 1], [[1], [1], [1]]):
        surface = ps.interpolate(corners, values, fill_value=fill_value)
        for call in (SPACE.load, lambda weight: SPACE.gram(weight=weight)):
            with pytest.raises(ValueError, match="does not cover"):
                call(surface)
        covered = ps.Space(ps.meshes.triangle())
        np.testing.assert_allclose(covered.load(surface), covered.load(1), atol=1e-13)


def test_map_coordinates_change_no_integral():
    near = ps.Triangulation(8 * ps.meshes.square(2).points, ps.meshes.square(2).triangles)
    far = turned(near, 0, (5e5, 6e6))
    assert abs(ps.Space(near).gram("xy") - ps.Space(far).gram("xy")).max() < 1e-12
    np.testing.assert_allclose(ps.Space(far).load("1"), ps.Space(near).load(1), atol=1e-12)


def bow_tie():
    """Two triangles that meet in one vertex, where the boundary has three directions."""
    return ps.Triangulation([[0, 0], [1, 0], [1, 1], [-1, 0], [-1, 1]], [[0, 1, 2], [0, 3, 4]])


def boundary_derivatives(space, order):
    """A dense matrix of the derivatives up to each boundary edge's order, at many of its points."""
    mesh, shares = space.mesh, np.linspace(0, 1, 11)[:, None, None]
    start, end = mesh.points[mesh.edges[mesh.edge_triangles[:, 1] < 0].T]
    x, y = (start + shares * (end - start)).T
    orders = np.broadcast_to(order(*(start + end).T / 2) if callable(order) else order, len(x))
    held = {name: orders >= len(name) for name in ("", "x", "y", "xx", "xy", "yy")}
    return np.vstack([space.collocation(x[k], y[k], name).toarray() for name, k in held.items()])


@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize(
    "mesh", [irregular(), turned(ring()), bow_tie()], ids=["corners", "hole", "pinch"]
)
def test_vanishing_spans_just_the_splines_that_vanish(mesh, element):
    check_vanishing(ps.Space(mesh, element=element))


@pytest.mark.parametrize("degree", [1, 2])
def test_vanishing_for_designs_with_values_alone(degree):
    data = {"vertex_order": 0, "edge_data": [(0, 0.5)] * (degree - 1)}
    element = ps.design_element(ps.BezierSpace(ps.meshes.triangle(), degree, 0), **data)
    check_vanishing(ps.Space(turned(ring()), element=element))


def check_vanishing(space):
    orders = range(space.element.smoothness + 1)
    for order in (*orders, lambda x, y: (5.3 * x + 3.1 * y) // 1 % (len(orders) + 1) - 1):
        Z = space.vanishing(order, curved=False).toarray()
        on_boundary = boundary_derivatives(space, order)
        np.testing.assert_allclose(on_boundary @ Z, 0, atol=1e-10)
        np.testing.assert_allclose(Z.T @ Z, np.eye(Z.shape[1]), atol=1e-14)
        assert Z.shape[1] == null_space(on_boundary, 1e-11).shape[1]


def test_rounded_coordinates_make_no_corners_but_a_slight_bend_does():
    square = ps.meshes.square(4)
    straight = ps.Space(square).vanishing(0).shape
    saved = ps.Triangulation(turned(square).points.round(6), square.triangles)
    for mesh in (saved, turned(square, offset=(5e5, 6e6))):
        assert ps.Space(mesh).vanishing(0).shape == straight
    points = square.points.copy()
    points[2, 1] = -1e-3
    bent = ps.Space(ps.Triangulation(points, square.triangles))
    assert abs(boundary_derivatives(bent, 0) @ bent.vanishing(0, curved=False)).max() < 1e-13


@pytest.mark.parametrize("order", [-1, 0])
def test_unused_points_leave_no_matrix_singular(order):
    square = ps.meshes.square(1)
    space = ps.Space(ps.Triangulation([[9, 9], *square.points], square.triangles + 1))
    Z = space.vanishing(order)
    assert Z.shape[1] == ps.Space(square).vanishing(order).shape[1]
    assert np.linalg.eigvalsh((Z.T @ space.gram() @ Z).toarray())[0] > 1e-14


SPACE = ps.Space(ps.meshes.square(1))
QUADRATIC = ps.Space(SPACE.mesh, element="quadratic")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ps.Space(SPACE.mesh, element="blend:0.5"), "polynomial pieces"),
        (lambda: ps.Space(irregular(), element="quintic6:barycentre"), "not C² across"),
        (lambda: ps.Space([[0, 0], [1, 0], [0, 1]]), "must be a ps.Triangulation"),
        (lambda: SPACE.spline(np.ones(7)), r"shape \(55,\), not \(7,\)"),
        (lambda: SPACE.spline(np.full(55, np.nan)), "singular"),
        (lambda: SPACE.spline(np.full(55, 1j)), "complex"),
        (lambda: SPACE.coefficients("x"), "takes a ps.Spline"),
        (lambda: SPACE.coefficients(random_spline(ps.meshes.two_triangles())), "another mesh"),
        (lambda: QUADRATIC.coefficients(random_spline(SPACE.mesh)), "has the quintic element"),
        (lambda: SPACE.collocation([0.5, 2], 0.5), r"outside the mesh; .* number 1, \(2, 0.5\)"),
        (lambda: SPACE.collocation([0, 1], [0, 0, 0]), "do not broadcast"),
        (lambda: SPACE.gram("xxxx"), "the highest is 3"),
        (lambda: SPACE.gram("n"), "unknown derivative"),
        (lambda: QUADRATIC.gram("", "xxx"), "only C¹"),
        (lambda: SPACE.load(np.inf), "finite"),
        (lambda: SPACE.load(np.ones(4)), "not an array"),
        (lambda: SPACE.load("1/(x - 0.3)"), "singular"),
        (lambda: SPACE.load(random_spline(ps.meshes.triangle())), "does not cover"),
        (lambda: SPACE.vanishing(3), "at most 2"),
        (lambda: QUADRATIC.vanishing(2), "at most 1"),
        (lambda: SPACE.vanishing(0.5), "whole number"),
        (lambda: SPACE.vanishing([1, -1, -1, -1]), "not an array"),
        (lambda: SPACE.vanishing(lambda x, y: x < 0.1), "not True and False"),
        (lambda: SPACE.vanishing(lambda x, y: x), r"is 0.5 at \(0.5, 0\)"),
        (lambda: SPACE.vanishing(lambda x, y: -2), "at least -1"),
        (lambda: SPACE.vanishing(lambda x, y: 3), "at most 2"),
        (lambda: SPACE.vanishing(lambda x, y: 1 if x == 0 else None), "one number"),
        (lambda: SPACE.vanishing(0, curved="no"), "True or False"),
        (lambda: SPACE.gram(weight=np.ones(2)), "weight is a function"),
        (lambda: SPACE.gram(weight=np.nan), "weight must be finite"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_matrix_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(ps.settings, "max_bytes", 10_000)
    for call in (SPACE.gram, lambda: SPACE.collocation(np.zeros(100), 0)):
        with pytest.raises(ValueError, match="max_bytes"):
            call()
