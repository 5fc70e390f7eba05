"""Plates against published values, and a sixth-order problem against its exact solution."""

import numpy as np
import pytest
import sympy
from scipy.sparse.linalg import eigsh, spsolve

import ps12_widgets as ps

# The unit square with unit stiffness, load and mass, and Poisson's ratio 0.3.
CLAMPED_DEFLECTION = 0.0012653190875  # Taylor and Govindjee
CLAMPED_EIGENVALUE = 1294.9339796
FREE_FREQUENCY = 13.468197  # Leissa; Narita
SUPPORTED_DEFLECTION = 0.00406235266067505  # Navier's series


@pytest.mark.parametrize("angle", [0, 0.4])
@pytest.mark.parametrize(
    ("n", "errors"), [(4, (1e-5, 2e-6, 6e-5, 8e-7)), (8, (2e-6, 1e-7, 5e-6, 1e-7))]
)
def test_the_square_plate(n, errors, angle):
    square = ps.meshes.square(n)
    points = square.points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    space = ps.Space(ps.Triangulation(points, square.triangles))
    gram, M = space.gram, space.gram()
    K = gram("xx") + gram("yy") + 0.3 * (gram("xx", "yy") + gram("yy", "xx")) + 1.4 * gram("xy")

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


@pytest.mark.parametrize(("slopes", "exact"), [("xy", 1 / 64), ("", 5 / 64)])
def test_springs_hold_a_curved_rim(slopes, exact):
    """The manual's advice. With Poisson's ratio 0, these are the clamped and the supported disc."""
    space = ps.Space(ps.meshes.disc(8))
    ends = space.mesh.points[space.mesh.edges[space.mesh.edge_triangles[:, 1] < 0]]
    vertices, midpoints = ends.reshape(-1, 2), ends.mean(axis=1)
    held = [space.collocation(*vertices.T)]
    held += [space.collocation(*at.T, name) for at in (vertices, midpoints) for name in slopes]
    K = space.gram("xx") + 2 * space.gram("xy") + space.gram("yy")
    K += 1e8 * sum(B.T @ B for B in held)
    assert space.spline(spsolve(K, space.load(1)))(0, 0) == pytest.approx(exact, rel=0.01)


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
