"""Remake docs/images from explorers in a real JupyterLab: python docs/screenshots.py [NAME ...]"""

import sys
from io import BytesIO
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).parent

# The image's name, and the cell that it shows.
SHOTS = {
    "refinement": "ps.RefinementExplorer(shading='both')",
    "editing": (
        "s = ps.Spline.from_function(ps.meshes.square(3), 'sin(5x) cos(4y) / 9')\n"
        "ps.RefinementExplorer(s, level=4, colour='mean', show_mesh=True, selected=(6,))"
    ),
    "formula": "ps.RefinementExplorer('a sin(k x) y', parameters={'k': 3}, level=5)",
    "mesh-editing": "ps.RefinementExplorer(ps.meshes.disc(2), level=4, show_mesh=True)",
    "control-points": "ps.ElementExplorer(mode='control', dof=33)",
    "data": (
        "from ps12_widgets.view.drawing.terrain import terrain_sample\n"
        "ps.DataExplorer(terrain_sample(), compare=True)"
    ),
    "jump": "ps.JumpExplorer()",
    "reproduction": "ps.ReproductionExplorer(degree=6)",
    "element": "ps.ElementExplorer(dof=30, show_net=True, show_split=False)",
    "quintic42": "ps.ElementExplorer(element='quintic42', dof=33)",
    "dimension": (
        "e = ps.DimensionExplorer()\n"
        "disc = e.space._net.disc\n"
        "e.chosen = [9, *disc(0, 3), *disc(1, 3), *disc(2, 2)]\n"
        "e"
    ),
    "morgan-scott": "ps.DimensionExplorer(ps.meshes.morgan_scott(), chosen=range(6), picked=3)",
    "proof": "ps.DimensionExplorer(proof_step=6)",
    "rules": "ps.RuleExplorer(derivative='mmm')",
    "stencils": "ps.RuleExplorer(view='stencils', order=3, position=1)",
    "worksheet": (
        "from ps12_widgets.worksheets import Worksheet\n"
        "Worksheet(2).watch(5, lambda A, B: ((A.f + B.f) / 2 - (A.t - B.t) / 8, B.f - A.f, 0))"
    ),
    "schemes": "ps.SchemeExplorer()",
    "laboratory": (
        "rule = '1/2 f_A+B + 9/50 f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B'\n"
        "ps.SchemeExplorer(element=ps.design_scheme({'f': rule}, 'quintic'))"
    ),
    "convergence": "ps.ConvergenceExplorer()",
    "multilevel": "ps.MultilevelExplorer()",
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(SHOTS):
        sys.exit(f"No screenshot is named {min(unknown)}; there are {', '.join(SHOTS)}")
    sys.path.insert(0, str(DOCS.parent / "tests"))
    from browser.harness import jupyter_server

    with jupyter_server() as jupyter:
        tab = jupyter.open(device_scale_factor=1.25)
        for name in names or SHOTS:
            tab.show(SHOTS[name], width=1700 if name == "refinement" else 1366, height=1000)
            if tab.errors:
                sys.exit(f"{name}: {tab.errors[0]}")
            picture = Image.open(BytesIO(tab.card.screenshot())).convert("RGB")
            path = DOCS / "images" / f"{name}.png"
            # Without their lowest bit the colours look the same, and compress better.
            picture.point(lambda value: value | 1).save(path, optimize=True)
            print(f"docs/images/{name}.png: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main(sys.argv[1:])
