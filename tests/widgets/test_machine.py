"""Random sequences of good and bad changes leave every explorer as a new one with its settings.

The test works the controls that it finds, and Undo and Redo. An explorer's file in changes/, such
as jump.py for JumpExplorer, may add:

START     keywords to begin with
GOOD      {trait: values}, set from code; the other settings may still refuse one
BAD       {trait: values} that are always refused
TYPED     {a box's label: (texts that it takes, texts that it always refuses)}
GESTURES  functions (explorer, rng) that send what a browser sends for a drag or a click
HELD      the synced names that a gesture may leave otherwise, such as a slider's range
AVOIDED   labels of the controls to leave alone
twin      a function (kind, settings) that makes the new explorer, if keywords will not do
"""

import os
import random
import runpy
from contextlib import suppress
from pathlib import Path

import ipywidgets as w
import numpy as np
import pytest
from screen import visible
from traitlets import TraitError

from ps12_widgets.widgets.catalogue import EXPLORERS

SEEDS = range(int(os.environ.get("PS12_MACHINE_SEEDS", "1")))
STEPS, STEPS_BETWEEN_TWINS = 48, 8
# What a widget holds of its talk with the browser, and not of what it shows.
TALK = {"_id", "_esm", "_css", "_outputs", "_input", "_answered", "_edition", "_drag", "_dragged"}
CHOICES, SLIDERS = (w.Dropdown, w.ToggleButtons), (w.IntSlider, w.FloatSlider)
CONTROLS = (*CHOICES, *SLIDERS, w.ToggleButton, w.Button)


def label(part):
    return getattr(part, "description", "")


def own_traits(explorer):
    return [n for n in explorer.trait_names() if n[0] != "_" and not hasattr(w.VBox, n)]


def values(explorer):
    return {name: getattr(explorer, name) for name in own_traits(explorer) if name != "error"}


def settings(explorer):
    return {k: v for k, v in values(explorer).items() if not explorer.traits()[k].read_only}


def are_same(now, before):
    return all(value is before[name] or value == before[name] for name, value in now.items())


def assert_alike(a, b, where):
    """Equal but for rounding. Objects that are not data, such as widgets, are passed over."""
    if isinstance(a, dict):
        assert a.keys() == b.keys(), where
        for key in a:
            assert_alike(a[key], b[key], f"{where}, {key}")
    elif isinstance(a, list | tuple):
        assert len(a) == len(b), where
        for mine, other in zip(a, b, strict=True):
            assert_alike(mine, other, where)
    elif isinstance(a, np.ndarray | float):
        a, b = np.asarray(a, float), np.asarray(b, float)
        scale = np.abs(b[np.isfinite(b)]).max(initial=1)
        np.testing.assert_allclose(a, b, rtol=0, atol=1e-8 * scale, err_msg=where)
    elif hasattr(a, "vertex_data"):
        data = ([s.mesh.points, s.vertex_data, s.edge_data, s.element.name] for s in (a, b))
        assert_alike(*data, where)
    elif a is None or isinstance(a, str | int | bytes):
        assert a == b, where


def shown(explorer, ignored):
    """All that the browser is told, and the arrays of the pictures."""
    found = []
    for part in visible(explorer):
        state = {key: getattr(part, key) for key in part.keys if key not in ignored}
        state["_dom_classes"] = sorted(part._dom_classes)
        if label(part) in ("Undo", "Redo"):
            del state["disabled"]
        state["panels"] = [
            [p.title, p.note, p.surface.heights, p.surface.colours, [m.segments for m in p.marks]]
            for p in getattr(part, "panels", ())
        ]
        found.append({f"{type(part).__name__} {label(part)}": state})
    return found


class Machine:
    """An explorer, with what its observer has heard and the text that it has refused."""

    def __init__(self, kind, seed):
        path = Path(__file__).parent / "changes" / f"{kind.__name__.lower()[:-8]}.py"
        self.plan = runpy.run_path(str(path)) if path.exists() else {}
        self.explorer, self.rng = kind(**self.plan.get("START", {})), random.Random(seed)
        self.heard, self.refused, self.ignored = values(self.explorer), {}, TALK
        self.explorer.observe(self.hear, list(self.heard))

    def hear(self, change):
        assert change.old is self.heard[change.name] or change.old == self.heard[change.name]
        self.heard[change.name] = change.new

    def pick(self, table):
        name, choices = self.rng.choice([*self.plan[table].items()])
        return name, self.rng.choice(choices)

    def set_good(self):
        name, value = self.pick("GOOD")
        with suppress(TraitError):
            setattr(self.explorer, name, value)
        return name, value

    def set_bad(self):
        (name, value), before = self.pick("BAD"), values(self.explorer)
        with suppress(TraitError, ValueError, TypeError, OSError):
            setattr(self.explorer, name, value)
            assert self.explorer.error
        assert are_same(values(self.explorer), before)
        return name, value

    def type_text(self):
        typed = self.plan["TYPED"]
        boxes = [p for p in visible(self.explorer) if isinstance(p, w.Text) and label(p) in typed]
        if boxes:
            box = self.rng.choice(boxes)
            (good, bad), before = typed[label(box)], box.value
            box.value = text = self.rng.choice([*good, *bad])
            if text in bad and text != before:
                assert box.value == text
                self.refused[box] = text, self.explorer.error.splitlines()[0]
            return text

    def use_control(self):
        usable = [p for p in visible(self.explorer) if isinstance(p, CONTROLS) and not p.disabled]
        avoided = self.plan.get("AVOIDED", ())
        control = self.rng.choice([p for p in usable if label(p) not in avoided])
        if isinstance(control, w.Button):
            control.click()
        elif isinstance(control, CHOICES):
            control.index = self.rng.randrange(len(control.options))
        elif isinstance(control, SLIDERS):
            steps = round((control.max - control.min) / control.step)
            control.value = control.min + control.step * self.rng.randint(0, steps)
        else:
            control.value = not control.value
        return label(control), getattr(control, "value", "")

    def gesture(self):
        self.ignored = TALK | {*self.plan.get("HELD", ())}
        (chosen := self.rng.choice(self.plan["GESTURES"]))(self.explorer, self.rng)
        return chosen.__name__

    def undo_and_redo(self):
        before = values(self.explorer)
        self.explorer.undo()
        if self.rng.random() < 0.5 and not are_same(values(self.explorer), before):
            self.explorer.redo()
            assert_alike(values(self.explorer).get("spline"), before.get("spline"), "redo")
            return "both"

    def step(self):
        planned = [("GOOD", self.set_good)] * 3 + [
            ("BAD", self.set_bad),
            ("TYPED", self.type_text),
            ("GESTURES", self.gesture),
        ]
        moves = [move for table, move in planned if self.plan.get(table)]
        move = self.rng.choice([*moves, *[self.use_control] * 3, self.undo_and_redo])
        print(move.__name__, move())
        explorer = self.explorer
        assert "Error:" not in explorer.error
        assert "trait of" not in explorer.error
        assert are_same(values(explorer), self.heard)
        for box, (text, reason) in list(self.refused.items()):
            if box.value == text:
                assert reason in explorer.error
            else:
                del self.refused[box]

    def compare_with_twin(self):
        explorer, make = self.explorer, self.plan.get("twin", lambda kind, given: kind(**given))
        twin = make(type(explorer), settings(explorer))
        if explorer.error != twin.error:  # Giving each setting again takes all refusals away.
            with explorer.hold_trait_notifications():
                for name, value in settings(explorer).items():
                    setattr(explorer, name, value)
        for mine, other in zip(visible(explorer), visible(twin), strict=False):
            if "ps12-tab-bar" in mine._dom_classes:
                other.value = mine.value
        assert_alike(values(explorer), values(twin), "traits")
        assert repr(explorer) == repr(twin)
        assert_alike(shown(explorer, self.ignored), shown(twin, self.ignored), "screen")
        twin.close()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "kind", [entry.kind for entry in EXPLORERS], ids=lambda kind: kind.__name__
)
def test_an_explorer_depends_on_its_settings_and_not_on_its_past(kind, seed):
    machine = Machine(kind, seed)
    for count in range(1, STEPS + 1):
        machine.step()
        if count % STEPS_BETWEEN_TWINS == 0:
            machine.compare_with_twin()
    machine.explorer.close()
