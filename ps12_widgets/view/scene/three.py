"""The parts of pythreejs that a scene uses, each sent to the browser on demand."""

from __future__ import annotations

import pythreejs
from traitlets import CInt

from ..components.on_demand import OnDemand
from ..components.stock import Plain


class BufferAttribute(OnDemand, pythreejs.BufferAttribute):
    """An attribute about whose version the browser and the kernel have nothing to say.

    three.js starts at 1, and reports any other start. An echo of its report counts as a change,
    which makes it upload the array, draw again and report the next version.
    """

    version = CInt(1).tag(sync=True, echo_update=False)


class Renderer(Plain, pythreejs.Renderer):
    pass


class BufferGeometry(OnDemand, pythreejs.BufferGeometry):
    pass


class Mesh(OnDemand, pythreejs.Mesh):
    pass


class OrbitControls(OnDemand, pythreejs.OrbitControls):
    pass


class PerspectiveCamera(OnDemand, pythreejs.PerspectiveCamera):
    pass


class SceneGraph(OnDemand, pythreejs.Scene):
    """three.js's Scene, the root of what is drawn."""


class ShaderMaterial(OnDemand, pythreejs.ShaderMaterial):
    pass


class WebGLShadowMap(OnDemand, pythreejs.WebGLShadowMap):
    pass


def load_in_browser() -> None:
    """Have a browser fetch pythreejs, as it does on first hearing of any of its widgets."""
    pythreejs.WebGLShadowMap().close()
