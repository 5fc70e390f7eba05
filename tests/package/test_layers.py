"""The core loads nothing from above until it is needed. `make lint` checks the layers' imports."""

import subprocess
import sys


def test_the_core_loads_no_heavy_library():
    code = """
import sys, ps12_widgets as ps
s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
s.refine(5).jets, (2 * s - s)(0, 0), s.jump((0, 1)), s.control_points(), isinstance(s, dict)
ps.meshes.disc(2).refine(), ps.meshes.l_shape(2).refine()
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    above = ("functions", "theory", "io", "fit", "view", "widgets")
    assert not {f"ps12_widgets.{folder}" for folder in above} & set(loaded)
    assert not {"sympy", "scipy", "matplotlib", "ipywidgets", "pythreejs", "anywidget"} & set(
        loaded
    )
