"""Notebook, Voilà, and a browser with no WebGL."""

import pytest
from browser.harness import colourful

CELL = "ps.RefinementExplorer(level=1)"


def refine_by_dragging(tab):
    coarse = tab.pixels()
    assert colourful(coarse) > 0.05
    tab.drag("Level", 0.6)
    tab.changed(coarse, least=0.01)
    assert tab.errors == []


@pytest.mark.parametrize("app", ["notebook", "voila"])
def test_an_explorer_works_outside_jupyterlab(jupyter, app):
    tab = jupyter.open(app, CELL)
    with tab.page:
        if app == "notebook":
            tab.show(CELL)
        refine_by_dragging(tab)


def test_without_webgl_a_still_picture_follows_the_slider(jupyter):
    tab = jupyter.open("voila", CELL, webgl=False)
    with tab.page:
        assert "no WebGL" in tab.card.get_by_role("status").inner_text()
        assert tab.card.locator("canvas").count() == 0
        refine_by_dragging(tab)
