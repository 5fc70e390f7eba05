"""The B-coefficients of the quintic on a 6-split with any centre Z and any edge points.

Unless the lines from the corners through Z meet the edge points, a spline that is C³ all over the
split has only 28 degrees of freedom. This one is C³ at the corners, at Z, and across the segments
from Z to the edge points, which leaves 31: the 30 vertex data and one number. Each segment from
Z to a corner would be C³ for one value of that number, and we take a mean of the three, weighted
by the size of the corner's faces, as small ones give a value with few correct digits. That favours
no corner, keeps all quintics, and is the paper's element whenever the three agree.

Coefficients are values of blossoms. Each row of them along an edge is a C³ spline with one knot,
and the rows near Z belong to a single cubic: the blossom with Z in two of its five places.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement, pairwise
from math import comb
from typing import Any

import numpy as np

from ..geometry.splits import FACES_6, SECTORS
from ..numerics import exact
from .jets import along, column, exponents, frame_of
from .polynomials import taylor_to_bezier

# A cubic's blossom at the corners of the triangle, keyed by sorted corner numbers.
Net = dict[tuple[int, ...], Any]


def six_split_coefficients(jets: np.ndarray, split: np.ndarray) -> np.ndarray:
    """B-coefficients (T, 6, 21) from corner jets (T, 3, 10) in u, v and split points (T, 10, 3)."""
    centre, (starts, ends), count = split[:, 9], np.array(SECTORS).T, len(jets)
    sectors = split[:, np.column_stack([starts, ends, np.full(6, 9)]), 1:]
    local = along(jets[:, starts, None], frame_of(sectors), range(4)).reshape(-1, 10)
    disks = exact.matmul(local, taylor_to_bezier(5)[:10, :10]).reshape(count, 6, 10).T.copy()
    knots = split[:, np.array(FACES_6)[:, 1], ends].T
    rows = _rows(disks, disks[:, np.arange(6) ^ 1], knots)
    cubic: Net = {(0, 1, 2): exact.zeros(centre.shape[:1], centre)}
    for (corner, far), disk in zip(SECTORS, disks.swapaxes(0, 1), strict=True):
        cubic[corner, corner, corner] = disk[column(0, 2)]
        cubic[tuple(sorted((corner, corner, far)))] = disk[column(1, 2)]
    total, weight = np.sum([_smoothest(cubic, split, rows, k) for k in range(3)], axis=0)
    cubic[0, 1, 2] = exact.tidy(total * exact.inverse(weight))
    coefficients = np.empty((count, 6, 21), jets.dtype)
    for k, row in enumerate(rows):
        for j, values in enumerate(row):
            coefficients[..., column(j, k)] = values.T
    inner = [(j, k) for j, k in exponents(5) if k >= 2]
    for face, (corner, edge_point, _) in enumerate(FACES_6):
        triples = [[corner] * (5 - j - k) + [edge_point] * j + [9] * (k - 2) for j, k in inner]
        coefficients[:, face, [column(*pair) for pair in inner]] = _blossoms(
            cubic, split, triples
        ).T
    return exact.tidy(coefficients)


def _rows(near: np.ndarray, far: np.ndarray, knot: np.ndarray) -> list[list[np.ndarray]]:
    """The two outer rows of each face, from the disks at both ends A, B of its edge.

    ``near[column(j, k)]`` is the blossom at A^(5−j−k) B^j Z^k of the piece at A. The two pieces
    agree wherever the knot W fills all places but three, which gives the rest.
    """

    def with_knot(disk: np.ndarray, share: np.ndarray, k: int, knots: int, fars: int) -> np.ndarray:
        values = [disk[column(fars + j, k)] for j in range(knots + 1)]
        while len(values) > 1:
            values = [a + share * (b - a) for a, b in pairwise(values)]
        return values[0]

    rows = []
    for k in range(2):
        # The cubic with W in 2 − k places and Z in k, at A³, A²B, AB², B³.
        net = [with_knot(near, knot, k, 2 - k, fars) for fars in (0, 1)]
        net += [with_knot(far, 1 - knot, k, 2 - k, fars) for fars in (1, 0)]
        row = [with_knot(near, knot, k, j, 0) for j in range(2 - k)]
        while net:
            row.append(net[0])
            net = [a + knot * (b - a) for a, b in pairwise(net)]
        rows.append(row)
    return rows


def _blossoms(net: Net, split: np.ndarray, triples: Sequence[Sequence[int]]) -> np.ndarray:
    """The blossom (triples, T) at each triple of numbers of split points."""
    for done, numbers in enumerate(np.transpose(triples)):
        point = split.T.take(numbers, axis=1)
        net = {
            key: sum(point[c] * net[tuple(sorted((*key, c)))] for c in range(3))
            for key in combinations_with_replacement(range(3), 2 - done)
        }
    return net[()]


def _smoothest(
    cubic: Net, split: np.ndarray, rows: list[list[np.ndarray]], corner: int
) -> np.ndarray:
    """The cubic's middle coefficient that makes AZ a C³ join, times its weight; and the weight."""
    b, c = (corner + 1) % 3, (corner + 2) % 3
    first, second = SECTORS.index((corner, b)), SECTORS.index((corner, c))
    knot = FACES_6[first][1]
    W, V, Z = split[:, knot], split[:, FACES_6[second][1]], split[:, 9]
    # V = a A + w W + z Z. The C³ condition is on the blossom at A Z V³.
    z = exact.tidy(V[:, c] * exact.inverse(Z[:, c]))
    w = exact.tidy(-z * Z[:, b] * exact.inverse(W[:, b]))
    a = 1 - w - z
    # The piece at W gives the expanded terms: from its outer rows, or from the cubic near Z.
    triples = [[corner] * (4 - j - k) + [knot] * j + [9] * (k - 1) for j, k in exponents(3) if k]
    near_centre, miss = iter(_blossoms(cubic, split, triples)), -rows[1][3][second]
    for j, k in exponents(3):
        i, value = 3 - j - k, next(near_centre) if k else rows[1][j][first]
        miss = miss + comb(3, k) * comb(3 - k, j) * a**i * w**j * z**k * value
    # A unit of the middle coefficient takes z³ Z_b Z_c off the miss.
    weight = (W[:, b] * V[:, c]) ** 3 * Z[:, b] * Z[:, c]
    return exact.tidy(np.array([miss * (W[:, b] * Z[:, c]) ** 3, weight]))
