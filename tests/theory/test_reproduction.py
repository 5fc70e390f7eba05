import numpy as np
import pytest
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


def test_an_exact_check_sees_what_floats_cannot():
    assert ps.check_reproduction(irregular(), "x^5 + 1e-30 y^6")
    assert not ps.check_reproduction(irregular(), "x^5 + 1e-30 y^6", exact=True)
    assert not ps.check_reproduction(irregular(), "x^5 + 1e-7 y^6")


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
