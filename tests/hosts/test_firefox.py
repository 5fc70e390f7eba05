"""Each explorer in JupyterLab, in Firefox."""

import pytest
from hosts import explorers
from hosts.browsers import Firefox
from hosts.other_tab import BOX, lab_in


@pytest.fixture(scope="module")
def tab():
    with lab_in(Firefox) as tab:
        yield tab


@pytest.mark.parametrize("name", explorers.NAMES)
def test_an_explorer_draws_and_follows_its_slider(tab, name):
    explorers.draws_and_follows_its_slider(tab, name)


def test_the_domain_map_takes_a_click(tab):
    tab.show("e = ps.DimensionExplorer(ps.meshes.morgan_scott()); e")
    box = tab.page.evaluate(BOX, ".ps12-domain-map > svg")
    x, y = tab.value("(e._map._diagram.places[15] / e._map._side).tolist()")
    place = {"x": int(box["x"] + x * box["width"]), "y": int(box["y"] + y * box["height"])}
    press, release = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
    tab.page.perform([{"type": "pointerMove", **place}, press, release])
    tab.wait(lambda: tab.value("e.chosen") == [15], "the click")
    tab.wait(lambda: tab.count(".ps12-domain-conditions path") == 6, "the point's conditions")
    assert tab.errors == []
