"""The derived rules, against the stored ones and the paper's print."""

import subprocess
import sys
from fractions import Fraction

import pytest

import ps12_widgets as ps
from ps12_widgets.scheme import rules as stored
from ps12_widgets.theory.notation import Rule

CASES = [
    (12, 5, "INITIALIZATION", (309, 252)),
    (6, 5, "SUBDIVISION", (138, 126)),
    (12, 2, "QUADRATIC_INITIALIZATION", (12 + 15 * (3 + 2), 12 * 6)),
    (6, 2, "QUADRATIC_SUBDIVISION", (9 + 6 * (3 + 2), 6 * 6)),
]


@pytest.mark.parametrize(("split", "degree", "name", "shape"), CASES)
def test_every_coefficient_agrees_with_the_stored_rules(split, degree, name, shape):
    derived = ps.derive_rules(split=split, degree=degree)
    assert derived.shape == shape
    assert derived.weights == getattr(stored, name)


def test_the_derivation_runs_without_the_stored_rules():
    script = (
        "import sys; sys.modules['ps12_widgets.scheme'] = type(sys)('empty')\n"
        "import ps12_widgets as ps; print(ps.derive_rules(6, 5)['mm'])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == "f^mm(AB) = 1/2 f^mm(A+B) + 1/8 f^tmm(A-B)"


@pytest.mark.parametrize(("split", "degree"), [case[:2] for case in CASES])
def test_the_shorthand_loses_no_weight(split, degree):
    for rule in ps.derive_rules(split, degree).values():
        unfolded = {
            (term.derivative, site): -term.weight if n and term.joint == "-" else term.weight
            for term in rule.terms
            for n, site in enumerate(term.sites)
        }
        assert unfolded == rule.weights


def test_rules_typeset_in_the_papers_notation():
    rules = ps.derive_rules()
    assert rules["t"].latex.startswith(r"f^{\mathbf{t}}_{AB} &= -\frac{5}{2} f_{A-B} - \frac{3}")
    assert r"- 7 f^{\mathbf{m}_A\mathbf{m}_A}_{BBC}" in rules["mmm"]._repr_latex_()
    assert rules._repr_latex_().count("&=") == 10


def test_text_form():
    assert repr(ps.derive_rules(6, 2)).splitlines() == [
        "Rules of degree 2 on the 6-split, from 39 equations in 36 unknowns",
        "f(AB) = 1/2 f(A+B) + 1/8 f^t(A-B)",
        "f^t(AB) = -2 f(A-B) - 1/2 f^t(A+B)",
        "f^m(AB) = 1/2 f^m(A+B)",
    ]
    lopsided = Rule("", {("", "B"): Fraction(-1), ("", "A"): Fraction(2)})
    assert repr(lopsided) == "f(AB) = 2 f(A) - f(B)"


def test_letters_may_come_in_any_order():
    rules = ps.derive_rules(6)
    assert rules["mtt"] == rules["ttm"]
    with pytest.raises(KeyError, match="choose from"):
        rules["x"]


@pytest.mark.parametrize(
    ("split", "degree", "message"), [(3, 5, "12 or 6"), (12, 8, "5 or 2"), (12, 10**9, "5 or 2")]
)
def test_other_elements_are_refused(split, degree, message):
    with pytest.raises(ValueError, match=message):
        ps.derive_rules(split, degree)
