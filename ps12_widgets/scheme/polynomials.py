"""Polynomials on the reference triangle, as Taylor jets at its first corner or in B-form.

Both forms have one entry for each pair in ``exponents(degree)``: the derivative along u^j v^k, or
the B-coefficient c_ijk.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import comb, factorial, perm

import numpy as np

from ..numerics import exact
from .jets import along, chain, column, columns, exponents, frame_of, inverse_frame, jet_size
from .steps import CORNERS

HIGHEST_DEGREE = 8  # of a polynomial that is evaluated at a single point


@cache
def taylor_to_bezier(degree: int) -> np.ndarray:
    pairs = exponents(degree)
    return np.array(
        [
            [Fraction(comb(j, a) * comb(k, b), perm(degree, a + b)) for j, k in pairs]
            for a, b in pairs
        ]
    )


@cache
def bezier_to_taylor(degree: int) -> np.ndarray:
    pairs = exponents(degree)
    signs = [(-1) ** (a + b) for a, b in pairs]
    weights = [[perm(degree, a + b) * comb(a, j) * comb(b, k) for a, b in pairs] for j, k in pairs]
    return exact.to_exact(np.outer(signs, signs) * weights)


@cache
def hermite_to_taylor(degree: int, order: int) -> np.ndarray:
    """The matrix from the jets at the three corners to Taylor form.

    Each B-coefficient must be near enough to a corner to follow from that corner's jet.
    """
    size = jet_size(order)
    to_bezier = np.full((3, size, jet_size(degree)), exact.ZERO)
    for corner in range(3):
        to_frame = chain(frame_of(np.roll(CORNERS, -corner, axis=0)), range(order + 1))
        disk = exact.matmul(to_frame.T, taylor_to_bezier(degree)[:size, :size])
        for (j, k), weights in zip(exponents(order), disk.T, strict=True):
            index = np.roll([degree - j - k, j, k], corner)
            if index.argmax() == corner:
                to_bezier[corner, :, column(*index[1:])] = weights
    return exact.matmul(to_bezier.reshape(3 * size, -1), bezier_to_taylor(degree))


def factorials(degree: int) -> np.ndarray:
    """A Taylor jet divided by these gives the coefficients of the powers."""
    return np.array([factorial(i) * factorial(j) for i, j in exponents(degree)])


def power_coefficients(corners: np.ndarray, coefficients: np.ndarray, degree: int) -> np.ndarray:
    """From B-coefficients (F, n, ·) on faces (F, 3, 2), those of the powers of x − x₀ and y − y₀.

    Here (x₀, y₀) is the face's first corner.
    """
    taylor = exact.matmul(coefficients, bezier_to_taylor(degree))
    return along(taylor, inverse_frame(frame_of(corners)), range(degree + 1)) / factorials(degree)


# For a polynomial of each degree, under its number of coefficients: the places of those with
# u^i, from the highest i and the highest power of v down.
_HORNER_ORDER = {
    jet_size(degree): [
        [column(i, j) for j in range(degree - i, -1, -1)] for i in range(degree, -1, -1)
    ]
    for degree in range(-1, HIGHEST_DEGREE + 1)
}
# And for each coefficient of its derivatives: the factor and the source along u, then along v.
_DERIVATIVE_TERMS = {
    jet_size(degree): [
        (i + 1.0, column(i + 1, j), j + 1.0, column(i, j + 1)) for i, j in exponents(degree - 1)
    ]
    for degree in range(-1, HIGHEST_DEGREE + 1)
}


def value_at(powers: list[float], u: float, v: float) -> float:
    """One polynomial's value at one point, from its power coefficients."""
    total = 0.0
    for places in _HORNER_ORDER[len(powers)]:
        inner = 0.0
        for place in places:
            inner = inner * v + powers[place]
        total = total * u + inner
    return total


def slopes_at(powers: list[float], u: float, v: float) -> tuple[float, float]:
    """One polynomial's derivatives along u and v at one point, from its power coefficients."""
    total = along_u = along_v = 0.0
    for places in _HORNER_ORDER[len(powers)]:
        inner = slope = 0.0
        for place in places:
            slope = slope * v + inner
            inner = inner * v + powers[place]
        along_u, along_v, total = along_u * u + total, along_v * u + slope, total * u + inner
    return along_u, along_v


def differentiated(powers: list[float], du: float, dv: float) -> list[float]:
    """The power coefficients of one polynomial's derivative along the vector (du, dv)."""
    terms = _DERIVATIVE_TERMS[len(powers)]
    return [du * i * powers[a] + dv * j * powers[b] for i, a, j, b in terms]


def jets_at(
    powers: np.ndarray, degree: int, u: np.ndarray, v: np.ndarray, orders: range
) -> np.ndarray:
    """Jets (n, ·) by Horner's scheme from the power coefficients (size, n), which it overwrites."""
    top = orders[-1]
    if top > degree:
        powers = np.vstack([powers, exact.zeros((jet_size(top) - len(powers), len(u)), powers)])
    product = np.empty_like(powers[0])

    def shift(rows: list[np.ndarray], by: np.ndarray, order: int) -> None:
        for derivative in range(order + 1):
            for k in range(len(rows) - 2, derivative - 1, -1):
                rows[k] += np.multiply(rows[k + 1], by, out=product)

    for i in range(degree):
        shift([powers[column(i, j)] for j in range(degree - i + 1)], v, top)
    for j in range(top + 1):
        shift([powers[column(i, j)] for i in range(degree - j + 1)], u, top - j)
    wanted = columns(orders)
    return exact.tidy(powers[wanted].T * factorials(top)[wanted] if top > 1 else powers[wanted].T)


def taylor_step(jets: np.ndarray, degree: int, du: np.ndarray, dv: np.ndarray) -> np.ndarray:
    """The jets (n, 10) of Taylor polynomials, at (du, dv) from the points of their own jets."""
    return jets_at((jets / factorials(degree)).T, degree, du, dv, range(4))
