"""The check that each host is put to: an explorer draws, and follows its slider."""

from browser.harness import colourful

import ps12_widgets as ps

NAMES = [name for name in ps.__all__ if name.endswith("Explorer")]
ARGUMENTS = {
    "DataExplorer": "(p := np.random.default_rng(0).random((30, 2))), np.sin(5 * p[:, 0]), level=3",
    "RuleExplorer": "level=3",
}


def cell(name):
    return f"e = ps.{name}({ARGUMENTS.get(name, 'level=3')}); e"


def draws_and_follows_its_slider(tab, name):
    tab.show(cell(name))
    slider, trait, view, least = "Level", "level", ".ps12-scene", 0
    if name == "RuleExplorer":
        slider, view, least = "Step", ".ps12-main .ps12-diagram", 1
    else:
        assert tab.count(".ps12-surface canvas"), "There is no live scene"
    if name == "DimensionExplorer":
        slider, trait = "Smoothness", "smoothness"
    before = tab.pixels(view)
    assert colourful(before) > 0.005
    tab.drag(slider, 0, steps=1)
    assert colourful(tab.changed(before, view)) > 0.001
    assert tab.value(f"[e.{trait}, e.error]") == [least, ""]
    assert tab.errors == []
