"""Checking that a spline made from a polynomial's data is that polynomial."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from ..functions.formula import MAX_DEGREE, X, Y, as_formula
from ..functions.formula_jets import formula_jets
from ..functions.numbers import symbolic, without_floats
from ..geometry.lattice import lattice_points
from ..geometry.triangulation import Triangulation
from ..numerics import exact as numbers
from ..numerics.arrays import whole_number
from ..scheme.jets import exponents
from ..spline import elements
from ..spline.derivatives import largest_by_order
from ..spline.measures import rounding_noise
from ..spline.size import check_level
from ..spline.spline import Spline, as_mesh


@dataclass(frozen=True, eq=False)
class Reproduction:
    """What ``check_reproduction`` found. It is true if the check passed.

    Attributes
    ----------
    passed : bool
        Whether no error is above its tolerance.
    errors, tolerances : tuple of 4 floats
        By order of derivative: the largest error, and the most that rounding explains (0 if exact).
    difference : (T, P, 10) array
        The spline's jets less the polynomial's on the level's lattice, as floats.
    """

    passed: bool
    errors: tuple[float, ...]
    tolerances: tuple[float, ...]
    polynomial: sympy.Expr = field(repr=False)
    spline: Spline = field(repr=False)
    level: int
    difference: np.ndarray = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        """The same on every machine: errors that are mere rounding are not spelled out."""
        errors = ", ".join(
            "rounding" if tolerance and error <= tolerance else f"{error:.3g}"
            for error, tolerance in zip(self.errors, self.tolerances, strict=True)
        )
        verdict = "reproduced" if self.passed else "NOT reproduced"
        kind = "exact" if self.spline.exact else "float"
        return f"Reproduction({verdict} at level {self.level}, {kind}; errors by order: {errors})"


def random_polynomial(degree: int, seed: int = 0, mesh: Triangulation | None = None) -> sympy.Expr:
    """A polynomial with all its terms and small rational coefficients.

    Over a mesh that is far from the origin or far from unit size, it is moved and scaled to fit.
    """
    if whole_number(degree, "degree") > MAX_DEGREE:
        raise ValueError(f"degree {degree} is over the limit of {MAX_DEGREE}")
    x, y = X, Y
    if mesh is not None:
        used = mesh.points[np.unique(mesh.triangles)]
        x, y = _fitted(X, used[:, 0]), _fitted(Y, used[:, 1])
    random, powers = np.random.default_rng(seed), exponents(degree)
    eighths = random.integers(1, 17, len(powers)) * random.choice([-1, 1], len(powers))
    terms = zip(eighths.tolist(), powers, strict=True)
    return sympy.Add(*(sympy.Rational(n, 8) * x**i * y**j for n, (i, j) in terms))


def _fitted(symbol: sympy.Symbol, coordinates: np.ndarray) -> sympy.Expr:
    """A coordinate that stays between −1.5 and 1.5 over the mesh."""
    low, high = coordinates.min(), coordinates.max()
    if high - low >= 0.5 and max(-low, high) <= 1.5:
        return symbol
    reach = Fraction(2) ** math.ceil(math.log2((high - low) / 2))
    return symbol / symbolic(reach) - round((low + high) / 2 / float(reach))


def check_reproduction(
    mesh: Triangulation,
    polynomial: Any = None,
    level: int = 3,
    exact: bool = False,
    *,
    degree: int | None = None,
    seed: int = 0,
    element: "str | elements.Element" = "quintic",
) -> Reproduction:
    """Refine the spline with a polynomial's data, and compare all ten derivatives with it.

    ``polynomial`` is text or a sympy expression. The default is a random one from ``seed``, of
    ``degree``, which in turn defaults to the highest that the element should reproduce. Level 0
    holds only the data, so any polynomial passes there.
    """
    mesh, element = as_mesh(mesh), elements.get(element)
    level = check_level(level, len(mesh.triangles), exact)
    if polynomial is None:
        polynomial = random_polynomial(element.degree if degree is None else degree, seed, mesh)
    elif degree is not None:
        raise ValueError("degree= is for a random polynomial; give it or polynomial=, not both")
    polynomial = as_formula(polynomial)
    if not polynomial.is_polynomial(X, Y):
        raise ValueError(f"{polynomial} is not a polynomial in x and y")
    spline = Spline.from_function(mesh, polynomial, exact, element=element)
    refined = spline.refine(level)
    expected = (
        _lattice_jets(polynomial, mesh, level)
        if exact
        else formula_jets(polynomial, refined.points)
    )
    difference = numbers.tidy(refined.jets - expected)
    rounded = difference.astype(float)
    errors = tuple(largest_by_order(rounded).tolist())
    tolerances = (0.0,) * 4 if exact else rounding_noise(spline, level)
    passed = (difference == 0).all() if exact else np.less_equal(errors, tolerances).all()
    return Reproduction(bool(passed), errors, tolerances, polynomial, spline, level, rounded)


def _lattice_jets(polynomial: sympy.Expr, mesh: Triangulation, level: int) -> np.ndarray:
    """The exact jets on the lattice, from the polynomial written in each triangle's u and v."""
    whole = sympy.Poly(without_floats(polynomial), X, Y)
    degree = max(whole.total_degree(), 0)
    powers = exponents(degree)
    partials = [whole.diff((X, i), (Y, j)) for i, j in exponents(3)]
    weights = numbers.to_exact([[p.coeff_monomial(power) for p in partials] for power in powers])
    _, u, v = numbers.to_exact(lattice_points(level)).T
    monomials = np.column_stack([u**i * v**j for i, j in powers])
    jets = []
    for corners in mesh.exact_points[mesh.triangles]:
        jets.append(
            numbers.matmul(monomials, numbers.matmul(_substitution(corners, degree), weights))
        )
    return np.array(jets)


def _substitution(corners: np.ndarray, degree: int) -> np.ndarray:
    """The coefficients of each x^i y^j (a column) in the powers of a triangle's u and v."""
    powers = exponents(degree)
    place = {power: k for k, power in enumerate(powers)}
    lower = [k for k, (i, j) in enumerate(powers) if i + j < degree]
    times_u = [place[powers[k][0] + 1, powers[k][1]] for k in lower]
    times_v = [place[powers[k][0], powers[k][1] + 1] for k in lower]
    matrix = numbers.zeros((len(powers), len(powers)), corners)
    matrix[0, 0] += 1
    for k, (i, j) in enumerate(powers[1:], 1):
        a, b, c = corners[:, 0 if i else 1]
        previous = matrix[lower, place[(i - 1, j) if i else (i, j - 1)]]
        for rows, factor in ((lower, a), (times_u, b - a), (times_v, c - a)):
            matrix[rows, k] = numbers.tidy(matrix[rows, k] + previous * factor)
    return matrix
