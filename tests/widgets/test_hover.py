"""The height under the pointer is the true one, and not that of the flat facet."""

import numpy as np
import pytest

import ps12_widgets as ps

WEIGHTS = np.array([0.23, 0.36, 0.41])


def hovered(explorer, triangle):
    hit = {"panel": 0, "triangle": triangle, "barycentric": [*WEIGHTS], "point": [0, 0, 0]}
    explorer._scene.set_state({"_hover": hit})
    mesh = explorer._scene.panels[0].surface.mesh
    text = explorer._scene._readout[0][2][1]
    return float(text.replace("−", "-")), WEIGHTS @ mesh.points[mesh.triangles[triangle]]


def test_an_error_of_the_convergence_explorer():
    mesh = ps.meshes.square(1)
    explorer = ps.ConvergenceExplorer("exp(3x + y)", mesh, level=0, derivative="xy")
    height, (x, y) = hovered(explorer, 1)
    spline = ps.Spline.from_function(mesh, "exp(3x + y)")
    assert height == pytest.approx(spline(x, y, "xy") - 3 * np.exp(3 * x + y), abs=1e-2)


def test_a_derivative_of_the_jump_explorer_when_zoomed():
    # On the edge from (1/2, 1/2) to (1, 1), t is (1/2, 1/2), and x⁴ has fᵗᵗᵗ = 24x / 8.
    spline = ps.Spline.from_function(ps.meshes.square(2), "x^4")
    explorer = ps.JumpExplorer(spline, edge=(4, 8), derivative="ttt", zoom=True, level=0)
    height, (x, _) = hovered(explorer, 1)
    assert height == pytest.approx(3 * x, abs=1e-3)
