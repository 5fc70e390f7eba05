"""What designed schemes report, checked against their splines, and their use as elements."""

import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import ps12_widgets as ps

SKEW = ps.Triangulation([[0, 0], [2, 0.25], [0.25, 1], [1.75, 1.5]], [[0, 1, 2], [3, 2, 1]])
WHOLE_SIDES = ps.Triangulation([(0, 0), (14, 0), (5, 12), (-18, -24)], [(0, 1, 2), (1, 0, 3)])
WAVE = "sin(3x) exp(y)"


def seven_fortieths(weight):
    rule = f"1/2 f_A+B + ({weight}) f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B"
    return ps.design_scheme({"f": rule}, base="quintic")


def merrien(a, b):
    rules = {"f": f"1/2 f_A+B + {a} f^t_A-B", "t": f"({b} - 1) f_A-B + {b}/2 f^t_A+B"}
    return ps.design_scheme(rules | {"m": "1/2 f^m_A+B"}, first={"m": "f^m_AB"})


def means(*names):
    return {name: f"1/2 f^{name}_A+B" for name in names}


# Along t, the two-point quintic; across, cubics. It reproduces cubics.
SECOND_ORDER = {
    "f": "1/2 f_A+B + 5/32 f^t_A-B + 1/64 f^tt_A+B",
    "t": "-15/8 f_A-B - 7/16 f^t_A+B - 1/32 f^tt_A-B",
    "tt": "-3/2 f^t_A-B - 1/4 f^tt_A+B",
    "m": "1/2 f^m_A+B + 1/8 f^tm_A-B",
    "tm": "-3/2 f^m_A-B - 1/4 f^tm_A+B",
    "mm": "1/2 f^mm_A+B",
}
LAZY = ps.design_scheme(means("mmm"), "quintic", first=ps.derive_rules(12, 5)["mmm"])
SCHEMES = {
    "paper": (seven_fortieths("7/40"), 5, (0.25, 0.25, 0.25, 0.5), 2),
    "9/50": (seven_fortieths("9/50"), 1, (0.29, 0.58, 1.14, 2.28), 0),
    "lazy": (LAZY, 4, (0.26, 0.53, 1.06, 2.13), 1),
    "6-split": (ps.design_scheme(ps.derive_rules(6, 5)), 5, (0.25, 0.25, 0.25, 0.5), 0),
    "quadratic": (merrien("1/8", -1), 2, (0.25, 0.5), 1),
    "cubics": (merrien("1/8", -0.5), 2, (0.31, 0.63), 0),
    "steep": (merrien("1/8", -3), 2, (0.75, 1.5), 0),
    "wavy": (merrien("1/2", -0.5), 1, (0.74, 1.48), 0),
    "means": (ps.design_scheme(means("", "t", "m")), 1, (0, 0), 0),
}


@pytest.mark.parametrize("name", SCHEMES)
def test_known_schemes(name):
    scheme, degree, factors, smoothness = SCHEMES[name]
    assert (scheme.reproduces, scheme.smoothness) == (degree, smoothness)
    assert scheme.factors == pytest.approx(factors, abs=0.015)


@pytest.mark.parametrize(
    "scheme", [SCHEMES[k][0] for k in ("9/50", "lazy", "cubics")] + [ps.design_scheme(SECOND_ORDER)]
)
def test_the_report_agrees_with_splines_on_another_mesh(scheme):
    for exact, mesh in ((True, WHOLE_SIDES), (False, SKEW)):
        assert ps.check_reproduction(mesh, level=2, exact=exact, element=scheme)
        assert not ps.check_reproduction(
            mesh, level=2, exact=exact, degree=scheme.reproduces + 1, element=scheme
        )
    spline = ps.Spline.from_function(SKEW, WAVE, element=scheme)
    jumps = [abs(spline.jump((1, 2), "n" * k, np.arange(32) / 32)).max() for k in range(2)]
    assert [jump < 1e-9 for jump in jumps] == [True, scheme.smoothness > 0]


@pytest.mark.parametrize("seed", range(4))
def test_the_factor_is_that_of_the_whole_lattice(seed):
    random = np.random.default_rng(seed)
    scheme = merrien(random.integers(3, 12) / 40, -random.integers(0, 20) / 10)
    data = random.standard_normal((3, 3)), random.standard_normal((3, 1))
    spline = ps.Spline(ps.meshes.triangle(), *data, element=scheme)
    steps = [
        np.ptp(refined.gradients[0, refined.triangles], axis=1).max()
        for refined in (spline.refine(5), spline.refine(9))
    ]
    assert (steps[1] / steps[0]) ** (1 / 4) == pytest.approx(scheme.factors[1], abs=0.06)


@pytest.mark.parametrize("change", ["1e-3", "1e-5", "1e-12", "1e-30"])
def test_no_change_is_too_small_to_show(change):
    scheme = seven_fortieths(f"7/40 + {change}")
    assert scheme.verdicts == ("converges", "converges", "does not converge", "diverges")
    assert (scheme.reproduces, scheme.smoothness) == (1, 0)
    # In the first step alone, it leaves a jump in the third derivatives along the inner edges.
    first = ps.design_scheme({}, "quintic", first={"m": f"(1 + {change}) f^m_AB"})
    assert first.verdicts[2:] == ("converges", "does not converge")


def test_a_change_to_the_first_step_does_leave_that_jump():
    scheme = ps.design_scheme({}, "quintic", first={"m": "1.001 f^m_AB"})
    ours, stock = (ps.Spline.from_function(SKEW, WAVE, element=e) for e in (scheme, "quintic"))
    steps = [
        np.ptp((ours.refine(k).jets - stock.refine(k).jets)[:, triangles, 6:], axis=2).max()
        for k in (4, 7)
        for triangles in [ours.refine(k).triangles]
    ]
    assert steps[1] > 0.8 * steps[0] > 0.01


def test_data_that_converge_need_not_be_derivatives():
    assert "no change          0.00    no" in str(SCHEMES["means"][0])
    assert "converges          0.50    yes" in str(SCHEMES["quadratic"][0])


def test_the_quadratic_with_doubled_gradients_converges_but_not_to_its_slopes():
    rules = {"f": "1/2 f_A+B + 1/16 f^t_A-B", "t": "-4 f_A-B - 1/2 f^t_A+B"}
    scheme = ps.design_scheme(rules, "quadratic")
    assert (scheme.reproduces, scheme.factors, scheme.smoothness) == (0, (0.25, 0.5), 0)


@pytest.mark.parametrize("extra", ["0.8 f_A-B", "1e-6 f_A-B", "0.1 f^m_A+B"])
def test_gradients_can_converge_although_lines_are_not_reproduced(extra):
    scheme = ps.design_scheme({"t": f"-2 f_A-B - 1/2 f^t_A+B + {extra}"}, "quadratic")
    spline = ps.Spline.from_function(ps.meshes.triangle(), "x + 2y + x y", element=scheme)
    steps = [
        np.ptp(refined.gradients[0, refined.triangles], axis=1).max()
        for refined in (spline.refine(5), spline.refine(9))
    ]
    assert (steps[1] / steps[0]) ** (1 / 4) == pytest.approx(scheme.factors[1], abs=0.06)
    assert (scheme.reproduces, scheme._factors.smoothness) == (0, 0)


@pytest.mark.parametrize("change", ["1e-4", "1e-5", "1e-6"])
def test_third_derivatives_need_cubics_to_be_reproduced(change):
    rule = f"-5/2 f_A-B - 3/4 f^t_A+B - 3/32 f^tt_A-B + ({change} - 1/192) f^ttt_A+B"
    scheme = ps.design_scheme({"t": rule}, "quintic")
    assert (scheme.reproduces, scheme.verdicts[2]) == (2, "converges")
    assert scheme.factors[3] >= 1


def test_rules_that_nothing_reads_spoil_nothing():
    wild = {name: f"9000 f^{name}_A+B" for name in ("tt", "tm", "mm")}
    scheme = ps.design_scheme(wild, "quadratic")
    assert scheme.verdicts == ("converges", "converges", "diverges")
    assert scheme.smoothness == 1


@pytest.mark.parametrize(
    "rule",
    [
        "1/2 f_A+B + 1/8 f^t_A-B + 1/99 f^m_A+B",
        "0.6 f_A + 0.4 f_B + 0.1 f^t_A",
        "0.4 f_A+B + f_C/5",
    ],
)
def test_values_jump_if_the_two_sides_of_an_edge_read_other_data(rule):
    scheme = ps.design_scheme({"f": rule} | means("t", "m"))
    assert scheme.verdicts[0].startswith("converges")
    assert scheme.smoothness == -1
    assert abs(ps.Spline.from_function(SKEW, WAVE, element=scheme).jump((1, 2), "")) > 1e-3


def test_rules_that_diverge_refine_but_have_no_limit():
    scheme = ps.design_scheme({"f": "900000 f_A+B"}, "quintic")
    assert (scheme.reproduces, scheme.smoothness, scheme.verdicts[0]) == (-1, -1, "diverges")
    spline = ps.Spline.from_function(SKEW, WAVE, element=scheme)
    assert np.isfinite(spline.refine(6).jets).all()
    for limit in (lambda: spline(0.5, 0.5), lambda: spline.jet(0.3, 0.3)):
        with pytest.raises(ValueError, match="values of this scheme do not converge"):
            limit()
    steep = ps.Spline.from_function(SKEW, "x^2", element=SCHEMES["steep"][0])
    assert steep(0.3, 0.3) == pytest.approx(0.09)
    with pytest.raises(ValueError, match=r"gradients .* by 1\.50"):
        steep.gradient(0.3, 0.3)


@pytest.mark.parametrize("scheme", [SCHEMES["9/50"][0], SCHEMES["cubics"][0], LAZY])
def test_points_agree_with_the_lattice_and_floats_with_fractions(scheme):
    spline = ps.Spline.from_function(WHOLE_SIDES, "(x^4 y + x y^2) / 99", True, element=scheme)
    refined, size = spline.refine(3), scheme.vertex_size
    weights = [[Fraction(w) for w in row] for row in refined.barycentric[-4:]]
    assert (spline.jet_in(1, weights) == refined.jets[1, -4:]).all()
    rounded = spline.to_float()
    np.testing.assert_allclose(rounded.refine(3).jets, refined.jets.astype(float), atol=1e-8)
    np.testing.assert_allclose(
        rounded.jet_in(0, refined.barycentric)[:, :size],
        rounded.refine(3).jets[0, :, :size],
        atol=1e-8,
    )


def test_the_papers_rules_make_the_quintic_itself():
    ours, stock = (
        ps.Spline.from_function(SKEW, WAVE, element=e) for e in (SCHEMES["paper"][0], "quintic")
    )
    assert ours.integral() == pytest.approx(stock.integral(), rel=1e-13)


def test_a_changed_scheme_takes_the_data_of_its_base():
    scheme = ps.design_scheme(means("m", "mm", "ttm", "tmm", "mmm"), "quintic")
    assert scheme.edge_dofs == ps.elements.quintic().edge_dofs
    assert pickle.loads(pickle.dumps(scheme)).edge_dofs == scheme.edge_dofs


@pytest.mark.parametrize("name", ["9/50", "cubics", "paper"])
def test_splines_are_pickled_and_saved(name, tmp_path):
    spline = ps.Spline.from_function(WHOLE_SIDES, "x^6", True, element=SCHEMES[name][0])
    spline.save(tmp_path / "a.ps12")
    for copy in (pickle.loads(pickle.dumps(spline)), ps.load(tmp_path / "a.ps12")):
        assert copy.element == spline.element
        assert (copy.refine(2).values == spline.refine(2).values).all()


def test_a_file_of_version_4_is_read():
    spline = ps.load(Path(__file__).parents[1] / "io/fixtures/v4_scheme.ps12")
    assert spline.element == seven_fortieths("9/50")
    assert spline(Fraction(1, 2), 0) == Fraction(1, 2) - 2 * Fraction(9, 50) + 4 * Fraction(1, 40)


@pytest.mark.parametrize(
    ("weight", "second", "smoothness"),
    [(0, "does not converge", 1), (0.5, "does not converge", 0), (0.95, "converges slowly", 0)],
)
def test_blends_are_designed_schemes(weight, second, smoothness):
    blend = ps.elements.blend(weight)
    assert (blend.reproduces, blend.verdicts[2], blend.smoothness) == (2, second, smoothness)
