"""Against FIAT's independent construction of elements and spaces."""

import FIAT
import numpy as np
import pytest
from FIAT.macro import CkPolynomialSet, PowellSabin12Split
from samples import random_spline

import ps12_widgets as ps

CELL = FIAT.ufc_simplex(2)
POINTS = np.random.default_rng(0).dirichlet([1, 1, 1], 400)[:, 1:]
ORDERS = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("quadratic", FIAT.QuadraticPowellSabin12),
        ("clough-tocher", FIAT.HsiehCloughTocher),
        ("argyris", FIAT.Argyris),
    ],
)
def test_the_element_is_fiats(name, theirs):
    spline = random_spline(ps.meshes.triangle(), element=name)
    element, size = theirs(CELL, spline.element.degree), spline.element.vertex_size
    # FIAT's edge data are mean normal derivatives, so take its functions and match them to ours.
    middles = [[0.5, 0], [0, 0.5], [0.5, 0.5]]
    normals = np.array([[0, 1], [-1, 0], [-(0.5**0.5)] * 2])
    at_corners, at_middles = element.tabulate(2, CELL.vertices), element.tabulate(1, middles)
    vertex_data = np.stack([at_corners[order] for order in ORDERS[:size]], axis=-1)
    edge_data = at_middles[1, 0] * normals[:, 0] + at_middles[0, 1] * normals[:, 1]
    expected = element.tabulate(2, POINTS)
    assert element.space_dimension() == 3 * size + 3
    for k in range(3 * size + 3):
        jets = spline.with_data(vertex_data[k], edge_data[k, :, None]).jet(*POINTS.T)
        wanted = np.transpose([expected[order][k] for order in ORDERS])
        np.testing.assert_allclose(jets[:, :6], wanted, rtol=0, atol=1e-9)


def test_the_quintics_span_fiats_c3_space():
    space = CkPolynomialSet(PowellSabin12Split(CELL), 5, order=3)
    theirs = space.tabulate(POINTS)[0, 0].T
    ours = np.transpose([random_spline(ps.meshes.triangle(), k)(*POINTS.T) for k in range(50)])
    assert theirs.shape[1] == np.linalg.matrix_rank(ours, tol=1e-9) == 39
    assert np.abs(theirs @ np.linalg.lstsq(theirs, ours)[0] - ours).max() < 1e-9
