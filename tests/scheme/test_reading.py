"""The forms in which ``design_scheme`` takes rules, and what it says of mistakes."""

from fractions import Fraction

import pytest

import ps12_widgets as ps

QUADRATIC = ps.design_scheme({}, base="quadratic")


@pytest.mark.parametrize(
    "rule",
    [
        "1/2 f_A+B + 1/8 f^t_A-B",
        "f(AB) = 1/2 f(A+B) + 1/8 f^t(A-B)",
        "f_{AB} = 0.5·f_{A + B} − .125 * f^{t}_{B−A}",
        "(f_A + f_B)/2 + (f^t_A - f^t_B)/8",
        "f_A/4 + f_A/4 + 5e-1 f_B\n + (1 - 3/4)/2 fᵗ_A-B + 0 f_C",
        {("", "A"): 0.5, ("", "B"): Fraction(1, 2), ("t", "A"): 0.125, ("t", "B"): -0.125},
    ],
)
def test_one_rule_in_many_forms(rule):
    assert ps.design_scheme({"f": rule}, base="quadratic") == QUADRATIC


def test_derived_rules_go_straight_in():
    later, first = ps.derive_rules(6, 5), ps.derive_rules(12, 5)
    floats = {name: {k: float(w) for k, w in rule.items()} for name, rule in later.weights.items()}
    quintic = ps.design_scheme({}, base="quintic")
    for rules in (later, later.weights, floats, str(later), list(later.values())):
        assert ps.design_scheme(rules, first=first) == quintic
    assert ps.design_scheme(first) == ps.design_scheme(str(first)) == quintic
    assert ps.design_scheme(ps.derive_rules(12, 2)) == QUADRATIC
    assert ps.design_scheme(ps.derive_rules(6, 2)).edge_dofs == ()
    with pytest.raises(ValueError, match="only the first step has"):
        ps.design_scheme(first, first=first)
    assert ps.design_scheme(later["mmm"], "quintic", first=repr(first["mmm"])) == quintic
    assert ps.design_scheme({"mt": str(later["tm"])}, "quintic") == quintic


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("1/2 f_A+B + 1/8 f^x_A-B", r'"f\^x_A-B" has a direction'),
        ("1/2 f_A+D", r'"f_A\+D" needs a site'),
        ("1/2 f", '"f" needs a site'),
        ("1/2 f_A+B 1/8 f^t_A-B", r'missing near ".*f_A\+B 1/8'),
        ("f_A f_B", '"f_A f_B" lacks'),
        ("1/0 f_A", '"1/0" divides by zero'),
        ("1/f_A", '"1/f_A" divides'),
        ("f_A + 1/2", r'"1/2" is a number'),
        ("f_A +", 'missing near "f_A '),
        ("", "from 1 to"),
        ("(f_A + f_B", "bracket is missing"),
        ("f_A)", "bracket is missing"),
        ("a f_A", '"a" is not a number'),
        ("f^tt_A", "is of order 2"),
        ("f^t_AB", "is no datum"),
        ("f^mB_BC", "m of another edge"),
        ("1e7 f_A", "f_A is past the limits"),
        ("f^t(AB) = f_A", "starts with"),
        ("__import__('os').getcwd()", "is not a number"),
        ("(" * 500 + "f_A" + ")" * 500, "from 1 to"),
        ("(" * 250 + "f_A" + ")" * 250, "bracket"),
        ("-" * 599 + "f_D", "needs a site"),
        ("f_A * ()", "is not a number"),
        ("f_A ** 2", "missing"),
        ({("", "A"): float("nan")}, "finite"),
    ],
)
def test_a_mistake_is_quoted(rule, cause):
    with pytest.raises(ValueError, match=cause):
        ps.design_scheme({"f": rule}, base="quadratic")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (({"f": "f_A"},), "need rules for t, m"),
        (({"tt": "f^tt_A"}, "quadratic"), "need rules for tm, mm"),
        (({"x": "f_A"}, "quintic"), "'x' names no rule"),
        (({"tm": "0", "mt": "0"}, "quintic"), "two rules"),
        (("1/2 f_A+B", "quintic"), "say what"),
        (({}, "cubic"), "base must be"),
        (({"f": 3}, "quintic"), "a rule is text"),
    ],
)
def test_a_table_that_is_not_whole_is_refused(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        ps.design_scheme(*arguments)
