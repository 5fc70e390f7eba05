"""Plates with curved or rounded rims, against exact solutions and a Ritz method of their own."""

import warnings

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import ps12_widgets as ps


@pytest.fixture(autouse=True)
def only_expected_warnings(request):
    if not request.node.get_closest_marker("filterwarnings"):
        warnings.simplefilter("error", UserWarning)


NU = 0.3
# The deflections at the centre under a unit load, simply supported and clamped.
DISC = np.array([(5 + NU) / (1 + NU), 1]) / 64
SQUARE = np.array([0.00406235266067505, 0.0012653190875])
MAP = np.array([5e5, 6e6])


def deflections(mesh, at=(0, 0), orders=(0, 1), element="quintic", **options):
    space = ps.Space(mesh, element=element)
    gram, load = space.gram, space.load(1)
    mixed = gram("xx", "yy")
    K = gram("xx") + gram("yy") + NU * (mixed + mixed.T) + 2 * (1 - NU) * gram("xy")
    bases = [space.vanishing(order, **options) for order in orders]
    return np.array([space.spline(Z @ spsolve(Z.T @ K @ Z, Z.T @ load))(*at) for Z in bases])


def turned(points, angle=0.5):
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def moved(mesh, move):
    return ps.Triangulation(move(mesh.points), mesh.triangles)


def circle(count, start=0, stop=2 * np.pi):
    angles = np.linspace(start, stop, count, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def fan(rim):
    numbers = np.arange(len(rim))
    triangles = np.column_stack([numbers, np.roll(numbers, -1), np.full(len(rim), len(rim))])
    return ps.Triangulation([*rim, rim.mean(axis=0)], triangles)


def assert_second_order(coarse, fine, within):
    """The ratios to the truth on a mesh, and on one with edges half as long."""
    assert fine == pytest.approx(1, abs=within)
    assert np.log2((coarse - 1) / (fine - 1)) == pytest.approx(2, abs=0.35)


def test_the_disc():
    coarse, fine = (deflections(ps.meshes.disc(n)) / DISC for n in (4, 8))
    assert_second_order(coarse, fine, within=0.002)


def quartic():
    """A C¹ design that takes a value on each edge, as no stock element does."""
    split = ps.meshes.triangle().split(3)
    space = ps.BezierSpace(split, 4, 1, at_vertices={3: 3}, conditions=[(3, 0, 4, 0)])
    return ps.design_element(space, vertex_order=1, edge_data=[(0, 0.4), (1, 0.25), (1, 0.75)])


@pytest.mark.parametrize(
    "element", ["quadratic", "quintic6", "quintic42", "clough-tocher", "argyris", quartic]
)
def test_the_disc_with_other_elements(element):
    element = element() if callable(element) else element
    found = deflections(ps.meshes.disc(4), element=element, curved=True) / DISC
    # With edges twice as long as those of disc(8), errors of 1% are four times as large.
    assert found[0] == pytest.approx(1, abs=0.005)
    assert found[1] == pytest.approx(1, abs=0.04)


def ritz(factor, x, y, weights, at):
    """The deflection at a point, from multiples of a polynomial, given a quadrature rule."""
    poly = np.polynomial.polynomial
    shifts = [((i, 9 - i), (j, 9 - j)) for i in range(0, 10, 2) for j in range(10 - i)]
    basis = np.stack([np.pad(factor, shift) for shift in shifts], axis=-1)
    w, xx, xy, yy = (
        poly.polyval2d(x, y, poly.polyder(poly.polyder(basis, i), j, axis=1)) * weights**0.5
        for i, j in ((0, 0), (2, 0), (1, 1), (0, 2))
    )
    K = xx @ xx.T + yy @ yy.T + NU * (xx @ yy.T + yy @ xx.T) + 2 * (1 - NU) * xy @ xy.T
    return poly.polyval2d(*at, basis) @ np.linalg.solve(K, w @ weights**0.5)


def sector_rule(angle):
    """Gauss's nodes x, y and weights for the part of the unit disc from the x axis to an angle."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    r, t = (grid.ravel() for grid in np.meshgrid((1 + nodes) / 2, angle * (1 + nodes) / 2))
    return r * np.cos(t), r * np.sin(t), np.outer(weights, weights).ravel() * r * angle / 4


def test_a_turned_ellipse():
    x, y, weights = sector_rule(2 * np.pi)
    supported = ritz([[1, 0, -1], [0, 0, 0], [-1 / 4, 0, 0]], 2 * x, y, weights, (0, 0))
    exact = [supported, 1 / (8 * (3 / 16 + 2 / 4 + 3))]
    meshes = (moved(ps.meshes.disc(n), lambda p: turned(p * [2, 1])) for n in (4, 8))
    coarse, fine = (deflections(mesh) / exact for mesh in meshes)
    assert fine == pytest.approx(1, abs=0.002)
    assert (abs(coarse - 1) > 2.5 * abs(fine - 1)).all()


def test_half_a_disc_keeps_its_corners_and_its_straight_side():
    disc = ps.meshes.disc(6)
    half = ps.Triangulation(disc.points, [t for t in disc.triangles if disc.points[t, 1].sum() > 0])
    exact = ritz([[0, 1, 0, -1], [0, 0, 0, 0], [0, -1, 0, 0]], *sector_rule(np.pi), (0, 0.5))
    assert deflections(half, (0, 0.5), [0]) == pytest.approx(exact, rel=0.002)


def annulus(count, rings):
    points = 0.4 ** np.linspace(1, 0, rings + 1)[:, None, None] * circle(count)
    a = np.arange(count * rings)
    b = a - a % count + (a + 1) % count
    triangles = np.hstack([[a, b, b + count], [a, b + count, a + count]]).T
    return ps.Triangulation(points.reshape(-1, 2), triangles)


def annulus_deflection(outer, inner, at):
    """The sum of r⁴/64 and multiples of 1, r², log r and r² log r that meets the rims' orders."""

    def rows(r, order):
        log = np.log(r)
        value = np.array([1, r**2, log, r**2 * log, r**4 / 64])
        slope = np.array([0, 2 * r, 1 / r, r * (2 * log + 1), r**3 / 16])
        moment = [0, 2, -1 / r**2, 2 * log + 3, 3 * r**2 / 16] + NU * slope / r
        shear = [0, 0, 0, 4 / r, r / 2]
        return {1: [value, slope], 0: [value, moment], -1: [moment, shear]}[order]

    system = np.array(rows(1.0, outer) + rows(0.4, inner))
    return rows(at, 0)[0] @ [*np.linalg.solve(system[:, :4], -system[:, 4]), 1]


def test_a_round_hole_held_in_its_own_way():
    cases = [(1, 1), (0, 0), (0, -1), (-1, 0)]
    orders = [lambda x, y, c=c: np.where(np.hypot(x, y) > 0.7, *c) for c in cases]
    exact = [annulus_deflection(*case, 0.7) for case in cases]
    meshes = annulus(24, 3), annulus(48, 6)
    coarse, fine = (deflections(mesh, (0.7, 0), orders) / exact for mesh in meshes)
    assert_second_order(coarse, fine, within=0.01)


@pytest.mark.parametrize("radius", [1e-6, 0.15, 1500])
def test_the_unit_of_length_does_not_matter(radius):
    disc = ps.meshes.disc(2)
    found = deflections(moved(disc, lambda p: radius * p), curved=True) / radius**4
    assert found == pytest.approx(deflections(disc, curved=True), rel=1e-6)


def ragged_disc():
    """Its rim has so many vertices that their rounding turns it more than its curvature does."""
    mesh = ps.Triangulation([*circle(400).round(3), *ps.meshes.disc(4).points[:37] * 1.15])
    return ps.Triangulation(mesh.points, mesh.triangles[mesh.triangles.max(axis=1) >= 400])


@pytest.mark.parametrize(
    ("mesh", "centre"),
    [
        (moved(ps.meshes.disc(4), lambda p: (turned(p) + MAP).round(3)), MAP),
        (moved(ps.meshes.disc(4), lambda p: turned(p, 0.05 * np.pi) * [1, -1]), (0, 0)),
        (ps.meshes.disc(3).refine(1), (0, 0)),
        (ragged_disc(), (0, 0)),
    ],
    ids=["on a map", "mirrored", "refined", "more vertices than digits"],
)
def test_discs_as_they_come(mesh, centre):
    assert deflections(mesh, centre) == pytest.approx(DISC, rel=0.01)


def digits(points, count):
    return np.vectorize(lambda x: float(f"{x:.{count}g}"))(points)


@pytest.mark.parametrize(
    ("save", "offset", "levels"),
    [
        (lambda p: digits(p, 6), 2, 0),
        (lambda p: digits(p, 6), 300, 0),
        (lambda p: p.round(3), MAP, 0),
        (lambda p: p.round(3), 0, 1),
        (lambda p: p.astype("float32").astype(float), 5000, 0),
        (lambda p: turned(turned(p, 1).round(5), -1), 0, 0),
    ],
    ids=["six digits", "six digits, far out", "map", "refined", "single", "turned again"],
)
def test_a_rounded_square_needs_no_option(save, offset, levels):
    mesh = moved(ps.meshes.square(3 if levels else 5), lambda p: save(turned(p) + offset))
    found = deflections(mesh.refine(levels), turned(np.full(2, 0.5)) + offset)
    assert found == pytest.approx(SQUARE, rel=0.003)


def test_rounding_that_left_no_trace_in_the_digits():
    mesh = moved(ps.meshes.square(6), lambda p: turned(turned(p - 0.5).round(3)))
    assert deflections(mesh) == pytest.approx(SQUARE, rel=0.003)


def gable(degrees):
    """A square whose top side has a kink in the middle."""
    slope = np.tan(np.radians(degrees / 2))
    return moved(ps.meshes.square(4), lambda p: p + [0, slope] * p * (0.5 - abs(p[:, :1] - 0.5)))


STADIUM = np.vstack([circle(8, 0, np.pi), [(-1, 0)], circle(8, np.pi) - (0, 4), [(1, -4)]])


@pytest.mark.parametrize(
    "mesh",
    [ps.meshes.disc(2), fan(circle(10)).refine(1), fan(STADIUM), gable(15)],
    ids=["disc", "refined", "stadium", "one blunt corner"],
)
def test_a_rim_that_looks_curved_is_held_so_unless_the_user_says_not(mesh):
    space = ps.Space(mesh)
    default = space.vanishing(0)
    assert (default != space.vanishing(0, curved=True)).nnz == 0
    with pytest.warns(UserWarning, match="too stiff"):
        assert space.vanishing(0, curved=False).shape[1] < default.shape[1]


@pytest.mark.parametrize(("count", "curved"), [(8, True), (9, True), (10, None), (13, None)])
def test_refining_a_coarse_disc_keeps_its_curve(count, curved):
    mesh = fan(turned(circle(count)).round(5))
    found = [deflections(mesh.refine(k), orders=[0], curved=curved)[0] for k in range(3)]
    assert found == pytest.approx([DISC[0]] * 3, rel=0.05)


def rhombus(degrees, power=1):
    """Its unit sides have 8 edges. A higher power draws the vertices to the obtuse corners."""
    angle, square = np.radians(degrees), ps.meshes.square(8)
    # From each obtuse corner, this runs from 0 to 1 at the other diagonal.
    corner = np.where(square.points[:, :1] > square.points[:, 1:], [1, 0], [0, 1])
    reach = np.abs(square.points - corner).sum(axis=1, keepdims=True)
    points = corner + (square.points - corner) * reach ** (power - 1) - 0.5
    return ps.Triangulation(points @ [[1, 0], [np.cos(angle), np.sin(angle)]], square.triangles)


@pytest.mark.parametrize(
    ("mesh", "order", "named"),
    [
        (rhombus(30), 0, r"vertex (8|72), .* 150° \(the worst of 2"),
        (fan(circle(8)).refine(2), 0, "135° .*curved=True"),
        (ps.meshes.l_shape(4), 0, r"\(0, 0\), .* 270°"),
        (ps.meshes.l_shape(4), 1, r"\(0, 0\), .* 270°"),
        (ps.meshes.square(4), lambda x, y: np.where((y == 0) & (x < 0.5), 1, -1), r"\(0.5, 0\)"),
    ],
    ids=["rhombus", "octagon", "L", "clamped L", "half a wall"],
)
def test_a_corner_that_stiffens_a_plate_is_named(mesh, order, named):
    with pytest.warns(UserWarning, match=f"too stiff at .*{named}") as said:
        ps.Space(mesh).vanishing(order)
    assert [warning.filename for warning in said] == [__file__]


def test_harmless_corners_are_not_named():
    ps.Space(rhombus(30)).vanishing(1)
    ps.Space(rhombus(75)).vanishing(0)
    ps.Space(ps.meshes.l_shape(2)).vanishing(-1)
    ps.Space(ps.meshes.triangle()).vanishing(0)


def test_the_advice_gives_morleys_deflection_of_the_skew_plate():
    assert deflections(rhombus(30, power=6), orders=[0]) == pytest.approx(0.000408, rel=0.02)


@pytest.mark.filterwarnings("ignore:a plate will")
def test_the_sides_of_a_stadium_can_be_held_alone():
    space = ps.Space(fan(STADIUM))
    Z = space.vanishing(lambda x, y: np.where(abs(y + 2) < 1, 1, -1))
    assert abs(space.collocation([-1, 1], -3, "x") @ Z).max() < 1e-12


@pytest.mark.parametrize(
    "mesh",
    [
        ps.meshes.hexagon(),
        ps.meshes.hexagon().refine(1),
        moved(ps.meshes.l_shape(3), lambda p: turned(p).round(4)),
        gable(40),
    ],
    ids=["hexagon", "refined", "L", "gable"],
)
@pytest.mark.filterwarnings("ignore:a plate will")
def test_plain_corners_stay_corners(mesh):
    space = ps.Space(mesh)
    for order in range(3):
        assert (
            space.vanishing(order, curved=False) != space.vanishing(order, curved=True)
        ).nnz == 0


def test_the_long_sides_of_a_stadium_stay_straight():
    space = ps.Space(fan(STADIUM))
    on_sides = space.collocation([[-1], [1]], np.linspace(-4, 0, 9), "y")
    assert abs(on_sides[[0, 8, 9, 17]] @ space.vanishing(0, curved=True)).max() < 1e-12


def test_a_long_straight_edge_is_not_bent_by_the_curve_beside_it():
    coarse, fine = (deflections(fan(STADIUM).refine(k), (0, -2)) for k in (0, 2))
    assert coarse == pytest.approx(fine, rel=0.03)


def test_the_sixth_order_problem_on_a_disc():
    """(1 − r²)³ solves −Δ³u = 2304, and vanishes to order 2 on the circle."""
    centres = []
    for n in (3, 6):
        space = ps.Space(ps.meshes.disc(n))
        K = space.gram("xxx") + 3 * space.gram("xxy") + 3 * space.gram("xyy") + space.gram("yyy")
        Z = space.vanishing(2, curved=True)
        centres.append(space.spline(Z @ spsolve(Z.T @ K @ Z, Z.T @ space.load(2304)))(0, 0))
    assert_second_order(*centres, within=0.025)
