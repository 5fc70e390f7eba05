"""The tour and a worksheet run twice and restarted in JupyterLab, and nbconvert's HTML."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from browser.harness import colourful, jupyter_server

from ps12_widgets.worksheets.notebook import build

SPLINE = "ps.Spline.basis(ps.meshes.hexagon(), vertex=0)"
IMPORTS = "from ipywidgets.widgets.widget import _instances"
AWAKE = "sum('ps12' in getattr(w, '_dom_classes', ()) for w in _instances.values())"
PLACES = """(card) => [...card.querySelectorAll(".jupyter-widgets")].map(
  (part) => [part.offsetLeft, part.offsetTop, part.offsetWidth, part.offsetHeight])"""


@pytest.fixture(scope="module")
def jupyter():
    with jupyter_server() as server:
        yield server


def tour():
    return nbformat.read(Path(__file__).parents[2] / "examples/tour.ipynb", 4).cells


def worksheet():
    return build(2, solutions=True).cells


def cards_in_turn(tab):
    """Scroll to each explorer, as JupyterLab lays out only the cells that are in view."""
    for card in tab.page.locator(".ps12").all():
        card.scroll_into_view_if_needed()
        card.locator(".ps12-toolbar").wait_for()
        yield card


@pytest.mark.parametrize("cells", [tour, worksheet])
def test_a_whole_notebook_is_run_twice_and_restarted(cells, jupyter):
    tab = jupyter.visit(jupyter.write(*cells()))
    with tab.page:
        tab.run(IMPORTS)
        tab.command("notebook:run-all-cells")
        explorers = tab.value(AWAKE)
        tab.command("notebook:run-all-cells")
        assert tab.value(AWAKE) == explorers > 1
        tab.wait(lambda: tab.page.locator(".ps12 .ps12-toolbar").count() == explorers, "the cards")
        layouts = []
        for card in cards_in_turn(tab):
            tab.settled(card)
            layouts.append(card.evaluate(PLACES))
            assert card.bounding_box()["height"] <= 640
            assert card.locator(".ps12-offline-notice").inner_text() == ""

        tab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        for card, layout in zip(cards_in_turn(tab), layouts, strict=True):
            card.get_by_text("Run the cell again").wait_for()
            assert card.evaluate(PLACES) == layout
            slider = card.locator(".widget-slider").first
            assert slider.evaluate("(part) => part.inert && getComputedStyle(part).opacity < 0.6")
            assert colourful(tab.pixels(card)) > 0.005
        assert tab.errors == []


def test_an_executed_notebook_converted_to_html_has_its_pictures_offline(jupyter):
    name = jupyter.write(f"import ps12_widgets as ps\n{SPLINE}", "display(ps.RuleExplorer())")
    clean = {key: value for key, value in os.environ.items() if not key.startswith("PS12_")}
    command = sys.executable, "-m", "nbconvert", "--execute", "--to", "html", name
    subprocess.run(command, cwd=jupyter.folder, env=clean, check=True, capture_output=True)
    tab = jupyter.new_tab()
    with tab.page:
        tab.page.route(lambda url: url.startswith("http"), lambda route: route.abort())
        tab.page.goto((jupyter.folder / name).with_suffix(".html").as_uri())
        surface, rule = tab.page.locator(".jp-OutputArea-output img").all()
        assert colourful(tab.pixels(surface)) > 0.2
        assert colourful(tab.pixels(rule)) > 0.005
