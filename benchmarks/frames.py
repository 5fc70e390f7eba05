"""The explorer's sliders in a real JupyterLab: time in the kernel, and time to the drawn frame.

Chromium draws in software here, so frames are slower than on a graphics card, for both alike.
"""

import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

from .harness import Row

REPEATS, KERNEL_REPEATS = 7, 7
FRAME = 0.016

# Each subject draws 24,576 to 32,768 triangles at its level.
KERNEL = f"""
import time
from collections import defaultdict

def timed(control, value):
    time.sleep(0.5)  # until the messages of the step before have left the kernel
    start = time.perf_counter()
    control.set_state({{"value": value}})
    return time.perf_counter() - start

def slider(explorer):
    return explorer.children[1].children[0].children[1]

def refinement(mesh=None, element="quintic"):
    spline = ps.Spline.basis(mesh or ps.meshes.hexagon(), 0, element=element)
    return lambda level: ps.RefinementExplorer(spline, level=level)

subjects = {{
    "the hexagon": (refinement(), 6),
    "6,272 macro-triangles": (refinement(ps.meshes.square(56)), 1),
    "the 6-split": (refinement(element="quintic6"), 6),
    "a blend": (refinement(element="blend:1/2"), 6),
    "JumpExplorer's four panels": (lambda level: ps.JumpExplorer(level=level), 6),
}}
taken = defaultdict(list)
for name, (make, level) in subjects.items():
    for _ in range({KERNEL_REPEATS}):
        explorer = make(level - 1)
        taken[f"{{name}}, level not yet seen"].append(timed(slider(explorer), level))
        explorer.level = level - 1
        taken[f"{{name}}, level already seen"].append(timed(slider(explorer), level))
        explorer.close()
"""

# Ours, and beside it the same surface in bare pythreejs with its arrays made beforehand.
PAGE = """
import ipywidgets, pythreejs as three
from matplotlib import colormaps

def hexagon():
    mesh = ps.meshes.hexagon()
    return ps.Spline.basis(ps.Triangulation(mesh.points, mesh.triangles), vertex=0)

def arrays(level):
    r = hexagon().refine(level)
    normals = np.dstack([-r.gradients, np.ones_like(r.values)])
    vertices = {
        "position": np.dstack([r.points, r.values - 0.5]),
        "normal": normals / np.linalg.norm(normals, axis=2, keepdims=True),
        "color": colormaps["viridis"](r.values)[..., :3],
    }
    index = r.triangles + r.values.shape[1] * np.arange(6)[:, None, None]
    flat = {name: array.reshape(-1, 3).astype("float32") for name, array in vertices.items()}
    return {"index": index.ravel().astype("uint16"), **flat}

ready, kept, keep = {level: arrays(level) for level in range(8)}, {}, False

def geometry(level):
    if not (keep and level in kept):
        parts = {k: three.BufferAttribute(a, normalized=False) for k, a in ready[level].items()}
        kept[level] = three.BufferGeometry(attributes=parts)
    return kept[level]

surface = three.Mesh(
    geometry(1), three.MeshPhongMaterial(vertexColors="VertexColors", side="DoubleSide")
)
camera = three.PerspectiveCamera(position=(3.2, -6.8, 3.9), up=(0, 0, 1), fov=17, aspect=798 / 460)
camera.lookAt((0, 0, 0))
shadow = three.DirectionalLightShadow(camera=three.OrthographicCamera())
light = three.DirectionalLight(position=(0, -5, 5), target=three.Object3D(), shadow=shadow)
scene = three.Scene(children=[surface, light, three.AmbientLight(intensity=0.4)])
bare = three.Renderer(scene, camera, width=798, height=460, antialias=True)
level = ipywidgets.IntSlider(1, max=7)
level.observe(lambda change: setattr(surface, "geometry", geometry(change.new)), "value")
e = ps.RefinementExplorer(hexagon(), level=1)
display(e, ipywidgets.VBox([level, bare]).add_class("bare"))
"""

# The explorer sends its other levels in the first pause; a drag that comes sooner finds none.
NEW_SPLINE = "e._scene.is_live = {ahead}; e.spline = hexagon(); e._come_to_rest()"

# Seconds from moving a slider until a draw call of that level's size has finished.
MOVE = """(slider, level) => new Promise((done) => {
  const gl = WebGL2RenderingContext.prototype, draw = gl.drawElements, start = performance.now();
  gl.drawElements = function (mode, count, type, offset) {
    draw.call(this, mode, count, type, offset);
    if (count !== 18 * 4 ** level) return;
    gl.drawElements = draw;
    this.readPixels(0, 0, 1, 1, this.RGBA, this.UNSIGNED_BYTE, new Uint8Array(4));
    done((performance.now() - start) / 1000);
  };
  slider.noUiSlider.set(level);
})"""

REST = """async () => {
  for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
  await new Promise((done) => requestIdleCallback(done));
}"""


def _move(tab: Any, inside: str, level: int, setup: str = "") -> float:
    """From level 1, with the page and the kernel at rest."""
    slider = tab.page.locator(f"{inside} .noUi-target").first
    tab.run(setup)
    tab.page.wait_for_timeout(800 if setup else 300)
    tab.page.evaluate(REST)
    taken = slider.evaluate(MOVE, level)
    slider.evaluate(MOVE, 1)
    return float(taken)


def _kernel_rows(tab: Any) -> Iterator[Row]:
    """By the clock, which includes waiting for a core."""
    tab.run(KERNEL)
    for work, taken in tab.value("taken").items():
        yield Row(f"kernel, {work}", "one frame at 60 Hz", median(taken), FRAME, limit=1)


def rows() -> Iterator[Row]:
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    with import_module("browser.harness").jupyter_server() as jupyter:
        tab = jupyter.open()
        tab.show(PAGE)
        for level in (5, 6, 7):
            times = [
                (
                    _move(tab, ".ps12", level, NEW_SPLINE.format(ahead=False)),
                    _move(tab, ".ps12", level, NEW_SPLINE.format(ahead=True)),
                    _move(tab, ".bare", level, "keep = False"),
                    _move(tab, ".ps12", level),
                    _move(tab, ".bare", level, "keep = True"),
                )
                for _ in range(REPEATS)
            ]
            cold, new, swapped, seen, cached = map(median, zip(*times, strict=True))
            work = f"slider to frame, {6 * 4**level:,} triangles"
            peer = "bare pythreejs swapping ready-made arrays"
            yield Row(f"{work}, level not yet seen", peer, new, swapped, limit=1)
            yield Row(f"{work}, level not yet seen, nor sent ahead", peer, cold, swapped, limit=1)
            yield Row(f"{work}, level already seen", peer, seen, swapped, limit=1)
            yield Row(f"{work}, level already seen", "bare pythreejs, geometry kept", seen, cached)
        if tab.errors:
            raise RuntimeError(f"The page logged an error: {tab.errors[0]}")
        yield from _kernel_rows(tab)
