"""Plates against published values, and a sixth-order problem against its exact solution."""

from functools import partial

import numpy as np
import pytest
import sympy
from scipy.sparse.linalg import eigsh, spsolve

import ps12_widgets as ps

# The unit square with unit stiffness, load and mass, and Poisson's ratio 0.3.
CLAMPED_DEFLECTION = 0.0012653190875  # Taylor and Govindjee
CLAMPED_EIGENVALUE = 1294.9339796
FREE_FREQUENCY = 13.468197  # Leissa; Narita
CANTILEVER_FREQUENCY = 3.471
SUPPORTED_DEFLECTION = 0.00406235266067505  # Navier's series


def stiffness(space, weight=None, nu=0.3):
    gram = partial(space.gram, weight=weight)
    mixed = gram("xx", "yy")
    return gram("xx") + gram("yy") + nu * (mixed + mixed.T) + 2 * (1 - nu) * gram("xy")


@pytest.mark.parametrize("angle", [0, 0.4])
@pytest.mark.parametrize(
    ("n", "errors"), [(4, (1e-5, 2e-6, 6e-5, 8e-7)), (8, (2e-6, 1e-7, 5e-6, 1e-7))]
)
def test_the_square_plate(n, errors, angle):
    square = ps.meshes.square(n)
    points = square.points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    space = ps.Space(ps.Triangulation(points, square.triangles))
    K, M = stiffness(space), space.gram()

    def deflection(Z):
        return space.spline(Z @ spsolve(Z.T @ K @ Z, Z.T @ space.load("1")))(*points.mean(axis=0))

    def eigenvalue(Z, number):
        start = np.random.default_rng(0).random(Z.shape[1])
        return max(eigsh(Z.T @ K @ Z, number, Z.T @ M @ Z, sigma=-1, v0=start)[0])

    clamped, supported, free = map(space.vanishing, (1, 0, -1))
    assert deflection(clamped) == pytest.approx(CLAMPED_DEFLECTION, rel=errors[0])
    assert deflection(supported) == pytest.approx(SUPPORTED_DEFLECTION, rel=errors[1])
    assert eigenvalue(clamped, 1) == pytest.approx(CLAMPED_EIGENVALUE, rel=errors[2])
    # The first three modes of a free plate are its rigid motions.
    assert eigenvalue(free, 4) ** 0.5 == pytest.approx(FREE_FREQUENCY, rel=errors[3])


def test_the_cantilever_rings_as_published():
    space = ps.Space(ps.meshes.square(6))
    Z = space.vanishing(lambda x, y: np.where(x < 1e-9, 1, -1))
    K, M = Z.T @ stiffness(space) @ Z, Z.T @ space.gram() @ Z
    least = eigsh(K, 1, M, sigma=0, v0=np.ones(Z.shape[1]))[0][0]
    assert least**0.5 == pytest.approx(CANTILEVER_FREQUENCY, abs=1e-3)


def test_a_tapered_cantilever_bends_as_a_beam():
    """With Poisson's ratio 0, (2 − x)³ w″ = (1 − x)² / 2, and the tip sinks by ∫ (1 − x) w″."""
    space = ps.Space(ps.meshes.square(4))
    Z = space.vanishing(lambda x, y: 1 if x == 0 else -1)
    K = Z.T @ stiffness(space, "(2 - x)^3", nu=0) @ Z
    plate = space.spline(Z @ spsolve(K, Z.T @ space.load(1)))
    assert plate(1, [0, 0.3, 1]) == pytest.approx(17 / 16 - 1.5 * np.log(2), rel=1e-7)


def test_two_sides_clamped_and_two_supported():
    """Lévy's series gives the deflection at the centre."""
    m = np.arange(1, 60, 2)
    a = m * np.pi / 2
    kept = 1 - (np.sinh(a) + a * np.cosh(a)) / (np.sinh(a) * np.cosh(a) + a)
    exact = (4 / (m * np.pi) ** 5 * np.sin(a) * kept).sum()
    space = ps.Space(ps.meshes.square(4))
    Z = space.vanishing(lambda x, y: np.where(abs(y - 0.5) > 0.499, 1, 0))
    plate = space.spline(Z @ spsolve(Z.T @ stiffness(space) @ Z, Z.T @ space.load(1)))
    assert plate(0.5, 0.5) == pytest.approx(exact, rel=2e-5)


def test_the_sixth_order_problem_converges_at_the_best_rates():
    """−Δ³u = f. Quintics can reach h³ in the third derivatives, and h⁶ in the values."""
    x, y = sympy.symbols("x y")
    f = u = sympy.Poly((x * (1 - x) * y * (1 - y)) ** 3 * (1 + x + 2 * y))
    for _ in range(3):
        f = -f.diff((x, 2)) - f.diff((y, 2))
    at = np.random.default_rng(0).random((2, 4000))
    truth = {
        name: sympy.lambdify((x, y), p.as_expr())(*at)
        for name, p in (("", u), ("xxy", u.diff(x, x, y)))
    }
    errors = []
    for n in (8, 16):
        space = ps.Space(ps.meshes.square(n))
        K = space.gram("xxx") + 3 * space.gram("xxy") + 3 * space.gram("xyy") + space.gram("yyy")
        Z, load = space.vanishing(2), space.load(sympy.lambdify((x, y), sympy.horner(f)))
        solution = space.spline(Z @ spsolve(Z.T @ K @ Z, Z.T @ load))
        errors.append([np.linalg.norm(solution(*at, name) - truth[name]) for name in truth])
    assert np.log2(np.divide(*errors)) == pytest.approx([6, 3], abs=0.35)
