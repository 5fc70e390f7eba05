"""Write an explorer as one HTML file, which js/page brings to life with no kernel or network."""

from __future__ import annotations

import json
import zlib
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files
from os import PathLike
from string import Template
from typing import Any

import numpy as np

from ..io.files import replacing, writable_file
from ..notices import warn
from .components.plot import Plot
from .drawing.arrays import field_array, lattice_arrays, mark_arrays, scene_spec
from .drawing.panels import Panel, SceneLevels
from .scene.scene import Scene
from .scripts import asset, script
from .still.figures import Paintable, compose, png

# Of distinct arrays over all levels, before they are compressed.
MAX_BYTES = 40_000_000
_DPI = 160


class _Arrays:
    """The arrays of a page, each held once."""

    def __init__(self) -> None:
        self.kept: dict[str, np.ndarray] = {}

    def add(self, array: np.ndarray) -> str:
        array = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
        digest = sha256(f"{array.dtype}{array.shape}".encode())
        digest.update(array.data)
        self.kept[name := digest.hexdigest()[:16]] = array
        return name


def _packed(array: np.ndarray) -> dict[str, Any]:
    """A Packed of js/page/page-scene.js. Like bytes of like columns side by side compress best."""
    planes = array.reshape(len(array), -1).view(np.uint8).T
    data = b64encode(zlib.compress(planes.tobytes(), 4)).decode()
    return {"type": array.dtype.name, "columns": array[0].size, "data": data}


def _meshes(panels: Sequence[Panel], arrays: _Arrays) -> list[dict[str, Any]]:
    found = []
    for panel in panels:
        parts = {"surface": lattice_arrays(panel) | {"field": field_array(panel)}}
        parts |= {"marks": mark_arrays(panel)} if panel.marks else {}
        found.append(
            {
                kind: {name: arrays.add(array) for name, array in part.items()}
                for kind, part in parts.items()
            }
        )
    return found


def _scene(scene_levels: SceneLevels) -> dict[str, Any]:
    """A SavedScene of js/page/page-scene.js: the present level, and as many round it as fit."""
    levels: dict[int, dict[str, Any]] = {}
    kept: dict[str, np.ndarray] = {}
    for run in (
        range(scene_levels.level, -1, -1),
        range(scene_levels.level + 1, scene_levels.max_level + 1),
    ):
        for level in run:
            panels, arrays = scene_levels.panels(level), _Arrays()
            meshes = _meshes(panels, arrays)
            size = sum(array.nbytes for array in (kept | arrays.kept).values())
            if size > MAX_BYTES and not levels:
                raise ValueError(
                    f"A page holds {MAX_BYTES / 1e6:g} MB of arrays, and level {level} needs "
                    f"{size / 1e6:.3g} MB; lower the level, or use save_figure"
                )
            if size > MAX_BYTES:
                break
            kept |= arrays.kept
            levels[level] = {
                "spec": scene_spec(panels, scene_levels.options, scene_levels.eye),
                "lattices": [panel.surface.level for panel in panels],
                "meshes": meshes,
            }
    if len(levels) <= scene_levels.max_level:
        warn(
            f"A page holds {MAX_BYTES / 1e6:g} MB of arrays, so this one has only levels "
            f"{min(levels)} to {max(levels)}",
        )
    packed = {name: _packed(array) for name, array in kept.items()}
    return {
        "level": scene_levels.level,
        "levels": levels,
        "options": scene_levels.options,
        "arrays": packed,
    }


def _picture(rows: Sequence[Sequence[Paintable]], name: str) -> str:
    if not any(rows):
        return ""
    figure = compose([row for row in rows if row], dpi=_DPI)
    source, width = b64encode(png(figure)).decode(), round(105 * figure.get_figwidth())
    return f'<img alt="{escape(name)}" width="{width}" src="data:image/png;base64,{source}">'


def save_page(
    path: str | PathLike[str],
    *,
    title: str,
    summary: str,
    views: Sequence[Sequence[Paintable]],
    scene_levels: SceneLevels | None,
) -> None:
    """Write the page. Surfaces and plots are drawn by the browser, and other views are pictures."""
    if writable_file(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{writable_file(path).name!r} must end in .html")
    plots = [view._spec for row in views for view in row if isinstance(view, Plot)]
    saved = {
        "scene": scene_levels and _scene(scene_levels),
        "plots": plots,
        "plotScript": script("widgets/plot.js") if plots else "",
    }
    scenes = [[view for view in row if isinstance(view, Scene)] for row in views]
    others = [[view for view in row if not isinstance(view, Scene | Plot)] for row in views]
    library = files("pythreejs").joinpath("static", "three.js")
    scripts = {
        "three": library.read_text("utf-8") if scene_levels else "",
        "page": script("page/page.js"),
    }
    hashes = (b64encode(sha256(text.encode()).digest()).decode() for text in scripts.values())
    page = Template(asset("page/page.html")).substitute(
        title=escape(title),
        summary=escape(summary),
        style=asset("styles/style.css") + asset("page/page.css"),
        still=_picture(scenes, "Still picture of the surface"),
        pictures=_picture(others, "Diagram"),
        # With no "<" in it, nothing in a label can end the script element.
        saved=json.dumps(saved, allow_nan=False).replace("<", "\\u003c"),
        allowed=" ".join(f"'sha256-{digest}'" for digest in hashes),
        **scripts,
    )
    with replacing(path) as scratch:
        scratch.write_bytes(page.encode(errors="replace"))
