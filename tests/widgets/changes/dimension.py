import numpy as np
from screen import part, tell

import ps12_widgets as ps
from ps12_widgets.view.diagrams.domain_map import DomainMap

START = {"level": 1}
GOOD = {
    "mesh": [ps.meshes.morgan_scott(), ps.meshes.two_triangles()],
    "degree": [2, np.int64(3)],
    "smoothness": [0, 1, 2],
    "chosen": [(), np.arange(4), [3, 1]],
    "picked": [0, 3, None],
    "at_vertices": [{}, {0: 2}],
    "proof_step": [0, 1, 6],
}
BAD = {
    "mesh": [ps.meshes.square(60), "hexagon"],
    "chosen": [[9999], [0.5]],
    "picked": [-1, 9999],
    "at_vertices": [{99: 2}],
    "proof_step": [10],
}
AVOIDED = {"Degree", "Smoothness"}  # High ones are slow.
# The map keeps its frame through an edit, and the lines that a vertex has snapped to.
HELD = {"_points", "_places", "_radius", "_shapes"}


def _send(explorer, **edit):
    editor = part(explorer, DomainMap)
    tell(editor, edit | {"edition": editor.get_state()["_edition"]})


def click(explorer, rng):
    action, item = rng.choice([("point", [1]), ("point", [3]), ("disc", [0, 1]), ("raise", [1])])
    _send(explorer, action=action, item=item)


def drag_a_vertex(explorer, rng):
    x, y = np.frombuffer(part(explorer, DomainMap).get_state()["_points"])[-2:]
    drag = {"action": "move", "item": [len(explorer.mesh.points) - 1], "gesture": rng.random()}
    for step in (8, 16):
        _send(explorer, **drag, place=[x + step, y - step])


GESTURES = [click, drag_a_vertex]


def twin(kind, settings):
    """A mesh that is passed to the constructor would get its own entry in the menu."""
    explorer = kind()
    with explorer.hold_trait_notifications():
        for name, value in settings.items():
            setattr(explorer, name, value)
    return explorer
