"""A spline's polynomial pieces as sympy expressions."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

from ..functions.formula import X, Y
from ..numerics import exact
from ..numerics.symbolic import symbolic
from ..scheme.jets import exponents, jet_size
from ..scheme.polynomials import power_coefficients


def polynomial_pieces(
    corners: np.ndarray, coefficients: np.ndarray
) -> list[tuple[tuple[Any, ...], sympy.Expr]]:
    """Pairs (corners, polynomial) for faces (F, 3, 2) with B-coefficients (F, ·).

    Exact polynomials are expanded. Float ones stay in powers of the distance from the face's first
    corner, as expanding them far from the origin would lose their digits.
    """
    degree = next(d for d in range(coefficients.shape[1]) if jet_size(d) == coefficients.shape[1])
    powers = power_coefficients(corners, coefficients[:, None], degree)[:, 0]
    number = symbolic if exact.is_exact(corners) else sympy.Float
    pieces = []
    for face, row in zip(corners, powers, strict=True):
        points = tuple(tuple(map(number, point)) for point in face)
        x, y = X - points[0][0], Y - points[0][1]
        terms = zip(row, exponents(degree), strict=True)
        polynomial = sympy.Add(*(number(c) * x**i * y**j for c, (i, j) in terms))
        pieces.append((points, polynomial.expand() if exact.is_exact(corners) else polynomial))
    return pieces
