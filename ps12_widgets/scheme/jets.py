"""Jets: a value and its derivatives along two directions, listed as f, fu, fv, fuu, fuv, ..."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..numerics import exact


def jet_size(order: int) -> int:
    return (order + 1) * (order + 2) // 2


@cache
def exponents(order: int) -> tuple[tuple[int, int], ...]:
    """How often each entry is differentiated along the first and along the second direction."""
    return tuple((total - j, j) for total in range(order + 1) for j in range(total + 1))


def column(i: int, j: int) -> int:
    return jet_size(i + j - 1) + j


def columns(orders: range) -> slice:
    return slice(jet_size(orders[0] - 1), jet_size(orders[-1]))


def times_direction(weights: list[np.ndarray], vector: np.ndarray) -> list[np.ndarray]:
    """Differentiate once more along a vector. Weights combine the partials of one order."""
    x, y = vector[..., 0], vector[..., 1]
    middle = [a * x + b * y for a, b in zip(weights[1:], weights, strict=False)]
    return [weights[0] * x, *middle, weights[-1] * y]


def chain(frame: np.ndarray, orders: range) -> np.ndarray:
    """The matrices that take jets to their form along the rows of ``frame`` (..., 2, 2)."""
    wanted, batch = columns(orders), frame.shape[:-2]
    size = wanted.stop - wanted.start
    matrix = exact.zeros((size, size, *batch), frame)
    first, second = frame[..., 0, :], frame[..., 1, :]
    rows = [[exact.zeros(batch, frame) + 1]]
    for order in range(orders[-1] + 1):
        if order:
            rows = [
                *(times_direction(row, first) for row in rows),
                times_direction(rows[-1], second),
            ]
        if order in orders:
            start = jet_size(order - 1) - wanted.start
            matrix[start : start + order + 1, start : start + order + 1] = rows
    return exact.tidy(np.moveaxis(matrix, (0, 1), (-2, -1)))


def along(jets: np.ndarray, frame: np.ndarray, orders: range) -> np.ndarray:
    """Rows of jets (..., n, size), re-expressed along the rows of ``frame`` (..., 2, 2)."""
    if orders[-1] == 0:
        return jets
    if exact.is_exact(jets) or exact.is_exact(frame):
        return exact.matmul(jets, chain(frame, orders).swapaxes(-1, -2))
    # Order by order, with the frames side by side in memory: many tiny products are far slower.
    jets, start = np.asfortranarray(jets), 0
    result = np.empty_like(jets)
    for order in orders:
        own = slice(start, start := start + order + 1)
        matrices = chain(frame, range(order, order + 1))
        np.einsum("...ij,...nj->...ni", matrices, jets[..., own], out=result[..., own])
    return result


def inverse_frame(frame: np.ndarray) -> np.ndarray:
    a, b, c, d = frame[..., :1, :1], frame[..., :1, 1:], frame[..., 1:, :1], frame[..., 1:, 1:]
    return exact.tidy(np.block([[d, -b], [-c, a]]) * exact.inverse(a * d - b * c))


def frame_of(corners: np.ndarray) -> np.ndarray:
    """The sides from the first corner of triangles (..., 3, 2) to the other two."""
    return corners[..., 1:, :] - corners[..., :1, :]
