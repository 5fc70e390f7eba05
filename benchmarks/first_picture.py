"""From running a cell to its first drawn frame in JupyterLab, beside a bare pythreejs scene."""

import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

from .harness import Row

FIRST_RUNS, LATER_RUNS = 5, 3

OURS = """
import ps12_widgets as ps
ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
"""
# A lit, coloured bump of as many triangles, with orbit controls and nothing else.
BARE = """
import numpy as np, pythreejs as three
x, y = np.meshgrid(np.linspace(-1, 1, 33), np.linspace(-1, 1, 25))
position = np.dstack([x, y, np.exp(-4 * (x**2 + y**2))]).reshape(-1, 3).astype("float32")
low = (33 * np.arange(24)[:, None] + np.arange(32)).reshape(-1, 1)
index = (low + [0, 1, 34, 0, 34, 33]).ravel().astype("uint16")
arrays = {"index": index, "position": position, "color": abs(position)}
parts = {name: three.BufferAttribute(a, normalized=False) for name, a in arrays.items()}
material = three.MeshPhongMaterial(vertexColors="VertexColors", flatShading=True)
surface = three.Mesh(three.BufferGeometry(attributes=parts), material)
camera = three.PerspectiveCamera(position=(3.2, -6.8, 3.9), up=(0, 0, 1), fov=17, aspect=630 / 460)
shadow = three.DirectionalLightShadow(camera=three.OrthographicCamera())
light = three.DirectionalLight(position=(0, -5, 5), target=three.Object3D(), shadow=shadow)
scene = three.Scene(children=[surface, light, three.AmbientLight(intensity=0.4)])
orbit = three.OrbitControls(controlling=camera)
three.Renderer(scene, camera, [orbit], width=630, height=460, antialias=True)
"""

# Seconds from running the cell until its 1536 triangles are drawn on a canvas that is on the page.
RUN = """(code) => new Promise((done) => {
  jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel.setSource(code);
  const gl = WebGL2RenderingContext.prototype, draw = gl.drawElements, start = performance.now();
  gl.drawElements = function (mode, count, type, offset) {
    draw.call(this, mode, count, type, offset);
    if (count !== 3 * 1536) return;
    gl.drawElements = draw;
    this.readPixels(0, 0, 1, 1, this.RGBA, this.UNSIGNED_BYTE, new Uint8Array(4));
    const check = () => {
      if (this.canvas.isConnected) done((performance.now() - start) / 1000);
      else requestAnimationFrame(check);
    };
    check();
  };
  jupyterapp.commands.execute("notebook:run-cell");
})"""


def _session(jupyter: Any, code: str) -> list[float]:
    """The first run in a new page and kernel, and some later ones."""
    tab, times = jupyter.open(), []
    with tab.page:
        for _ in range(1 + LATER_RUNS):
            tab.page.wait_for_timeout(1500)
            times.append(float(tab.page.evaluate(RUN, code.strip())))
    return times


def rows() -> Iterator[Row]:
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    with import_module("browser.harness").jupyter_server() as jupyter:
        pairs = [[_session(jupyter, code) for code in (OURS, BARE)] for _ in range(FIRST_RUNS)]
    first, later = (
        [median(time for pair in pairs for time in pair[side][runs]) for side in (0, 1)]
        for runs in (slice(1), slice(1, None))
    )
    peer = "a bare pythreejs scene"
    yield Row("a cell to its first picture, in a new kernel", peer, first[0], first[1], limit=1.3)
    yield Row("the same cell, run again", peer, later[0], later[1], limit=1.3)
