"""Checking that a spline made from a polynomial's data is that polynomial."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction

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

# Exact arithmetic decides a doubtful case at this level, where every piece has been sampled.
_DECIDING_LEVEL = 3


@dataclass(frozen=True, eq=False)
class Reproduction:
    """What `check_reproduction` found. In an ``if`` or ``assert``, it is true if the check passed.

    Attributes
    ----------
    passed : bool
        Whether the polynomial is reproduced. Where floats cannot tell, that is decided exactly.
    errors : tuple of 4 floats
        The largest error in the derivatives of each order, from 0 to 3.
    tolerances : tuple of 4 floats
        For each order, the largest error that rounding can explain; 0 in exact arithmetic.
    polynomial : sympy expression
        The polynomial that was tried.
    spline : Spline
        The spline with the polynomial's data.
    level : int
        The number of subdivision steps. The two were compared at all the points that these make.
    difference : (T, P, 10) array
        The error in the value and nine derivatives, at the P points of each of the T triangles.
        It holds floats, laid out as `Refinement.jets` is.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> result = ps.check_reproduction(ps.meshes.triangle(), "x^6", level=1, exact=True)
    >>> result.passed, result.errors[0] > 0
    (False, True)
    """

    passed: bool
    errors: tuple[float, ...]
    tolerances: tuple[float, ...]
    polynomial: sympy.Expr = field(repr=False)
    spline: Spline = field(repr=False)
    level: int
    difference: np.ndarray = field(repr=False)

    @property
    def degree(self) -> int:
        """The polynomial's total degree."""
        return max(0, sympy.Poly(self.polynomial, X, Y).total_degree())

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        """Give no digits for errors that are mere rounding, so that all machines print alike."""
        errors = ", ".join(
            "rounding" if tolerance and error <= tolerance else f"{error:.3g}"
            for error, tolerance in zip(self.errors, self.tolerances, strict=True)
        )
        verdict = f"degree {self.degree} {'' if self.passed else 'NOT '}reproduced"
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
        used = mesh.points[mesh._used]
        x, y = _normalized(X, used[:, 0]), _normalized(Y, used[:, 1])
    random, powers = np.random.default_rng(seed), exponents(degree)
    eighths = random.integers(1, 17, len(powers)) * random.choice([-1, 1], len(powers))
    terms = zip(eighths.tolist(), powers, strict=True)
    return sympy.Add(*(sympy.Rational(n, 8) * x**i * y**j for n, (i, j) in terms))


def _normalized(symbol: sympy.Symbol, coordinates: np.ndarray) -> sympy.Expr:
    """Return the coordinate, moved and scaled to stay between −1.5 and 1.5 over the mesh."""
    low, high = coordinates.min(), coordinates.max()
    if high - low >= 0.5 and max(-low, high) <= 1.5:
        return symbol
    reach = Fraction(2) ** math.ceil(math.log2((high - low) / 2))
    return symbol / symbolic(reach) - round((low + high) / 2 / float(reach))


def check_reproduction(
    mesh: Triangulation,
    polynomial: str | sympy.Expr | float | None = None,
    level: int = 3,
    exact: bool = False,
    *,
    degree: int | None = None,
    seed: int = 0,
    element: str | elements.Element = "quintic",
) -> Reproduction:
    """Check that an element reproduces a polynomial: that interpolating it gives it back.

    A spline is made from the polynomial's values and derivatives, and is then subdivided. At every
    point that this makes, the value and the derivatives up to order 3 are compared.

    Parameters
    ----------
    mesh : Triangulation
        The mesh to try it on.
    polynomial : str or sympy expression, optional
        A polynomial in x and y. The default is a random one.
    level : int
        The number of subdivision steps. Level 0 has only the given data, so everything passes.
    exact : bool
        Whether to compute in exact arithmetic, where the errors of a pass are exactly 0.
    degree : int, optional
        The degree of the random polynomial; by default the highest that the element reproduces.
    seed : int
        The seed of the random polynomial.
    element : str or Element
        The element, or its name.

    Returns
    -------
    Reproduction
        The verdict and the errors.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.check_reproduction(ps.meshes.hexagon(), "x^5 - 3 x y^2").passed
    True
    >>> ps.check_reproduction(ps.meshes.hexagon(), degree=6).passed
    False
    """
    mesh, element = as_mesh(mesh), elements.get(element)
    level = check_level(level, len(mesh.triangles), exact)
    if polynomial is None:
        polynomial = random_polynomial(element.degree if degree is None else degree, seed, mesh)
    elif degree is not None:
        raise ValueError("degree= is for a random polynomial; give it or polynomial=, not both")
    formula = as_formula(polynomial)
    if not formula.is_polynomial(X, Y):
        raise ValueError(f"{formula} is not a polynomial in x and y")
    if not exact:
        return _check_in_floats(mesh, formula, level, element)
    spline = Spline.from_function(mesh, formula, exact, element=element)
    difference = numbers.tidy(spline.refine(level).jets - _lattice_jets(formula, mesh, level))
    rounded, passed = difference.astype(float), bool((difference == 0).all())
    errors = tuple(largest_by_order(rounded).tolist())
    return Reproduction(passed, errors, (0.0,) * 4, formula, spline, level, rounded)


def _check_in_floats(
    mesh: Triangulation, polynomial: sympy.Expr, level: int, element: elements.Element
) -> Reproduction:
    """Measure the error of those terms that can have one, as the others' rounding would hide it."""
    terms = _terms_about_centre(polynomial, mesh)
    higher = [term for degree, term in terms if degree > element.reproduces]
    whole = sympy.Add(*(term for _, term in terms))
    spline = Spline.from_function(mesh, whole, element=element)
    measured = sympy.Add(*higher) if higher else whole
    tried = spline if measured == whole else Spline.from_function(mesh, measured, element=element)
    refined = tried.refine(level)
    difference = refined.jets - formula_jets(measured, refined.points)
    errors, tolerances = tuple(largest_by_order(difference).tolist()), rounding_noise(tried, level)
    passed = bool(np.less_equal(errors, tolerances).all())
    if level and element._has_pieces and terms[0][0] > element.degree:
        passed = False  # No piece has such a degree, however small the error is.
    elif level and passed == bool(higher):  # A surprise, which rounding may have caused.
        few = min(level, _DECIDING_LEVEL)
        passed = check_reproduction(mesh, polynomial, few, exact=True, element=element).passed
    return Reproduction(passed, errors, tolerances, polynomial, spline, level, difference)


def _terms_about_centre(
    polynomial: sympy.Expr, mesh: Triangulation
) -> list[tuple[int, sympy.Expr]]:
    """Expand exactly about a round point near the mesh, into (degree, term) by falling degree."""
    used = mesh.points[mesh._used]
    size = Fraction(2) ** math.ceil(math.log2(np.ptp(used, axis=0).max()))
    a, b = (symbolic(round(middle / size) * size) for middle in used.mean(axis=0))
    moved = sympy.Poly(without_floats(polynomial), X, Y).compose(sympy.Poly(X + a, X, Y))
    moved = moved.reorder(Y, X).compose(sympy.Poly(Y + b, Y, X))
    return [(i + j, c * (X - a) ** i * (Y - b) ** j) for (j, i), c in moved.terms("grlex")]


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
