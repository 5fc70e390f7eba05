"""method="energy" is the spline that bends least."""

import numpy as np
import pytest
import scattered
from samples import random_mesh
from scattered import franke, terrain, uniform

import ps12_widgets as ps
from ps12_widgets.fit.correct import energy


def hessians(spline):
    """Second derivatives, weighted so that their squares sum to the bending energy."""
    line, weights = np.polynomial.legendre.leggauss(5)
    s, t = np.meshgrid((line + 1) / 2, (line + 1) / 2)
    nodes = np.stack([s, (1 - s) * t, (1 - s) * (1 - t)], axis=-1).reshape(-1, 3)
    faces = spline.element.split(spline.mesh)
    areas = np.abs(np.linalg.det(faces)) * spline.mesh.areas[:, None]
    weights = areas[..., None] * (np.outer(weights, weights) * (1 - s)).ravel() / 2
    jets = spline.jet_in(np.arange(len(faces))[:, None, None], nodes @ faces)
    return (jets[..., 3:6] * np.sqrt(weights[..., None] * [1, 2, 1])).ravel()


@pytest.mark.parametrize("with_gradients", [False, True])
def test_no_change_of_the_free_data_lowers_the_energy(with_gradients):
    mesh, random = random_mesh(3), np.random.default_rng(0)
    data = random.normal(size=(len(mesh.points), 3))
    gradients = data[:, 1:] if with_gradients else None
    spline = ps.interpolate(mesh, data[:, 0], method="energy", gradients=gradients)
    least = hessians(spline)
    for _ in range(3):
        at_vertices = random.normal(size=spline.vertex_data.shape)
        at_vertices[:, : 3 if with_gradients else 1] = 0
        change = hessians(spline.with_data(at_vertices, random.normal(size=spline.edge_data.shape)))
        assert abs(least @ change) < 1e-9 * np.linalg.norm(least) * np.linalg.norm(change)


@pytest.mark.filterwarnings("ignore:The surface overshoots")
@pytest.mark.parametrize("function", [franke, terrain])
def test_it_bends_less_than_the_other_methods(function):
    points = uniform(150)
    energies = {
        method: np.sum(hessians(ps.interpolate(points, function(*points.T), method=method)) ** 2)
        for method in ("energy", "smooth", "rough")
    }
    assert min(energies, key=energies.get) == "energy"


def test_blocks_come_close_to_one_solve(monkeypatch):
    points = uniform(600)
    values = terrain(*points.T)
    whole = ps.interpolate(points, values, method="energy")
    monkeypatch.setattr(energy, "_ONE_BLOCK", 200)
    monkeypatch.setattr(energy, "BLOCK", 200)
    difference = (
        ps.interpolate(points, values, method="energy").refine(1).values - whole.refine(1).values
    )
    assert 0 < difference.std() < 1e-2 * values.std()


@pytest.mark.skipif(not scattered.PUBLIC_POINTS.is_dir(), reason="../shared/data is absent")
def test_errors_agree_with_an_independent_minimization():
    for case, expected in [(scattered.franke_nodes(), 8.8e-3), (scattered.rainfall(), 67.2)]:
        spline = ps.interpolate(case.points, case.values, method="energy")
        assert case.rms(spline) == pytest.approx(expected, rel=0.01)
