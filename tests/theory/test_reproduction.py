import numpy as np
import pytest
import sympy
from samples import irregular, random_mesh

import ps12_widgets as ps


@pytest.mark.parametrize("degree", range(8))
@pytest.mark.parametrize("exact", [False, True])
def test_the_verdict_turns_at_degree_6(degree, exact):
    result = ps.check_reproduction(irregular(), level=2, exact=exact, degree=degree)
    assert result.passed == bool(result) == (degree <= 5)
    assert (max(result.errors) < 1e-10) == (degree <= 5)


def test_the_hexagon_is_exact():
    assert ps.check_reproduction(ps.meshes.hexagon(), level=2, exact=True).errors == (0, 0, 0, 0)


def test_the_error_of_a_sextic_is_the_rules():
    # On the edge y = 0 the rule gives f(1/2) = 1/2 − 7/40·6 + 30/40 − 120/640 = 1/80, not 1/64.
    result = ps.check_reproduction(ps.meshes.triangle(), "x^6", level=1, exact=True)
    assert result.difference[0, 3, 0] == -1 / 320


@pytest.mark.parametrize("offset", [0, 100, 1e6])
@pytest.mark.parametrize(
    ("text", "degree"),
    [("x^5", 5), ("x^6", 6), ("x^7", 7), ("(x + 100)^6", 6), ("x^5 + 1e-30 y^6", 6), ("pi y^6", 6)],
)
def test_no_term_hides_in_the_rounding_of_another(text, degree, offset):
    plain = ps.meshes.two_triangles()
    mesh = ps.Triangulation(plain.points + offset, plain.triangles)
    result = ps.check_reproduction(mesh, text, level=2)
    assert result.passed == (degree == 5)
    assert f"degree {degree} " in repr(result)
    if degree > 5:
        exact = ps.check_reproduction(mesh, text.replace("pi", "355/113"), level=2, exact=True)
        assert result.errors == pytest.approx(exact.errors, rel=1e-3, abs=0)


def test_terms_that_cancel_on_the_mesh_do_not_make_a_quintic_fail():
    plain, x = ps.meshes.two_triangles(), sympy.Symbol("x")
    mesh = ps.Triangulation(plain.points + 1000.1, plain.triangles)
    assert max(ps.check_reproduction(mesh, sympy.expand((x - 1000) ** 5)).errors) < 1e-6


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-6, 0), (30, (512345, 6123456))])
@pytest.mark.parametrize("element", ["quintic", "quintic6"])
def test_rounding_is_told_from_error_at_any_scale(seed, scale, offset, element):
    mesh = ps.Triangulation(np.random.default_rng(seed).random((30, 2)) * scale + offset)
    assert ps.check_reproduction(mesh, seed=seed, element=element)
    assert not ps.check_reproduction(mesh, seed=seed, degree=6, element=element)


def test_a_blend_is_allowed_the_rounding_that_its_rules_build_up():
    assert ps.check_reproduction(irregular(), level=8, element="blend:0.5")
    assert not ps.check_reproduction(irregular(), level=8, degree=3, element="blend:0.5")


def test_it_is_seeded_and_prints_stably():
    first, again, other = (ps.check_reproduction(random_mesh(0), seed=k) for k in (1, 1, 2))
    assert first.polynomial == again.polynomial != other.polynomial
    assert repr(first) == repr(other)


def test_only_polynomials():
    with pytest.raises(ValueError, match="not a polynomial"):
        ps.check_reproduction(irregular(), "sin(x)")
