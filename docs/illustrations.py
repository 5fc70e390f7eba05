"""Redraw the pictures of the README and of ideas.md: python docs/illustrations.py [NAME ...]

The explorers' own drawing code makes them, with no browser. A list of figures becomes a GIF.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import ps12_widgets as ps
from ps12_widgets.geometry.lattice import lattice_points, lattice_triangles, point_count
from ps12_widgets.theory.nodal import freedoms
from ps12_widgets.view.animation import write_gif
from ps12_widgets.view.diagrams.diagram import paint_drawing
from ps12_widgets.view.diagrams.drawing import Drawing, Label, arrow, equilateral, line
from ps12_widgets.view.diagrams.element import element_drawing
from ps12_widgets.view.drawing.arrays import field_array, lattice_arrays, panel_spec, to_box
from ps12_widgets.view.drawing.panels import OPTIONS
from ps12_widgets.view.still import figures
from ps12_widgets.view.still.camera import Camera
from ps12_widgets.view.still.figure_canvas import FigureCanvas
from ps12_widgets.view.still.panels import _paint_marks, _Surface

_TRIANGLE = ps.meshes.triangle()
_FACES = ps.elements.get("quintic").split(_TRIANGLE)[0].astype(float)


def _figure(width, height):
    """A figure of so many pixels on the page, with two dots for each."""
    return Figure((width / 100, height / 100), dpi=200)


def _diagram(width, height, parts):
    figure = _figure(width, height)
    paint_drawing(Drawing((width, height), "", parts), figure)
    return figure


def _shown(explorer):
    """Each panel of an explorer as it is now, with its options and its viewpoint."""
    scene = explorer._scene
    return [(panel, {**scene.options, **panel.options}, scene.home) for panel in scene.panels]


def _close_up(panel, eye, low, high):
    """A camera that fits the surface itself, and not its box of axes, between two corners."""
    box = np.array(panel_spec(panel, OPTIONS)["box"])
    places = np.column_stack([lattice_arrays(panel)["position"][:, :2], field_array(panel)[:, 0]])
    seen = Camera(eye, box, (-1, -1), (1, 1)).project(places)[:, :2]
    zoom = ((high - low) / np.ptp(seen, axis=0)).min()
    centre = (low + high - zoom * (seen.min(axis=0) + seen.max(axis=0))) / 2
    return Camera(eye, box, centre - zoom, centre + zoom)


def _surfaces(width, height, columns, captioned, framed=None):
    """A grid of surfaces with no axes. ``captioned`` maps a caption to a result of ``_shown``.

    The camera fits each surface, or else the panel ``framed``.
    """
    figure = _figure(width, height)
    canvas, rows = FigureCanvas(figure), len(captioned) // columns
    cell = np.array([width / columns, height / rows])
    for number, (caption, (panel, options, eye)) in enumerate(captioned.items()):
        corner = cell * [number % columns, rows - 1 - number // columns]
        camera = _close_up(framed or panel, eye, corner + np.array([8, 28]), corner + cell - [8, 8])
        surface = _Surface(canvas, panel, panel_spec(panel, options), options, camera)
        for marks in panel.marks:
            _paint_marks(canvas, marks, camera.project(to_box(panel, marks.segments)), surface)
        canvas.text(caption, corner + np.array([cell[0] / 2, 14]), 13)
    return figure


def _levels(*levels):
    explorers = {
        k: ps.RefinementExplorer(level=k, shading="flat", show_wireframe=k < 4) for k in levels
    }
    return {f"level {level}": _shown(explorer)[0] for level, explorer in explorers.items()}


def moving_levels():
    smooth = _shown(ps.RefinementExplorer())[0][0]
    return [_surfaces(300, 220, 1, _levels(level), smooth) for level in range(6)]


def _jump(derivative):
    return _shown(ps.JumpExplorer(derivative=derivative))[0]


def reproduced():
    captioned = {}
    for degree in (5, 6):
        check = ps.ReproductionExplorer(degree=degree)
        polynomial, (error, options, eye) = _shown(check)
        captioned[f"degree {degree}"] = polynomial
        caption = "no error" if check.passed else "its error, enlarged"
        captioned[caption] = (replace(error, marks=()), options, eye)
    return _surfaces(300, 220, 2, captioned)


def split():
    parts = []
    for left, caption in ((15, "a triangle"), (270, "6 faces"), (525, "12 faces")):
        corners = equilateral(left, 203, 210)
        middles = (corners.sum(axis=0) - corners) / 2
        parts += [
            line(corners, "muted", 1.6, fill="tint"),
            Label(left + 105, 226, caption, size=15),
        ]
        if caption == "6 faces":
            parts += [line(ends, "blue", 1.6) for ends in zip(corners, middles, strict=True)]
        elif caption == "12 faces":
            parts += [line(face @ corners, "grey", fill="tint") for face in _FACES]
            parts += [line(middles[[0, 1, 2, 0]], "blue", 1.6)]
            parts += [line(corners[[0, 1, 2, 0]], "muted", 1.6)]
    parts += arrow((222, 112), (272, 112), "grey") + arrow((477, 112), (527, 112), "grey")
    return _diagram(750, 248, parts)


def hermite_data():
    drawing = element_drawing(_FACES, freedoms(_TRIANGLE, 0, ps.elements.get("quintic")), -1)
    parts = [part for part in drawing.parts if not isinstance(part, Label)]
    corner = ["the value (dot), and the derivatives", "of orders 1, 2 and 3 (rings)"]
    edge = ["a first derivative across the edge,", "and two second derivatives (arrows)"]
    notes = [(250, 53, "10 at each corner", corner), (352, 205, "3 on each edge", edge)]
    for x, y, title, lines in notes:
        parts += [line([(x + 12, y), (490, y)], "rule"), Label(570, y, title, "blue", 16)]
        parts += [Label(570, y + 24 + 19 * k, text, size=14) for k, text in enumerate(lines)]
    return _diagram(750, 392, parts)


def subdivision_step():
    parts = []
    for level, left in enumerate((15, 270, 525)):
        places = lattice_points(level) @ equilateral(left, 203, 210)
        parts += [line(places[face], "grey", fill="tint") for face in lattice_triangles(level)]
        known = point_count(max(level - 1, 0))
        for number, place in enumerate(places):
            parts.append(line(place, "blue" if number < known else "red", 11))
        parts.append(Label(left + 105, 229, f"level {level}", size=15))
    parts += arrow((222, 112), (272, 112), "grey") + arrow((477, 112), (527, 112), "grey")
    return _diagram(750, 250, parts)


def reflections():
    quadratic, quintic = _shown(ps.SchemeExplorer(colour="reflections", level=6))
    captioned = {"C¹: the stripes have corners": quadratic, "C²: they bend smoothly": quintic}
    return _surfaces(750, 270, 2, captioned)


def tear():
    captioned = {"fᵗᵐᵐ is continuous": _jump("tmm"), "fᵐᵐᵐ jumps": _jump("mmm")}
    return _surfaces(750, 290, 2, captioned)


PICTURES = {
    "readme-levels": moving_levels,
    "readme-jump": lambda: _surfaces(300, 220, 1, {"fᵐᵐᵐ on two triangles": _jump("mmm")}),
    "readme-reproduction": reproduced,
    "ideas-split": split,
    "ideas-data": hermite_data,
    "ideas-step": subdivision_step,
    "ideas-levels": lambda: _surfaces(750, 160, 4, _levels(0, 1, 2, 4)),
    "ideas-reflections": reflections,
    "ideas-jump": tear,
}


def main(names):
    if unknown := set(names) - set(PICTURES):
        sys.exit(f"No illustration is named {min(unknown)}; there are {', '.join(PICTURES)}")
    for name in names or PICTURES:
        path = Path(__file__).with_name("images") / f"{name}.png"
        with figures.own_style():
            if isinstance(drawn := PICTURES[name](), list):
                path = path.with_suffix(".gif")
                write_gif(path, [figures.rendered(frame) for frame in drawn], seconds=1)
            else:
                drawn.savefig(path, metadata={"Software": None})
        print(f"docs/images/{path.name}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main(sys.argv[1:])
