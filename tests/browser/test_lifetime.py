"""A notebook's second hour in JupyterLab: running again, restarting, a laptop, a busy page."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from browser.harness import colourful, difference

from ps12_widgets.widgets.catalogue import EXPLORERS
from ps12_widgets.worksheets.notebook import build

IMPORTS = "from ipywidgets import interactive; from ipywidgets.widgets.widget import _instances\n"
SPLINE = "ps.Spline.basis(ps.meshes.hexagon(), vertex=0)"
# All but the arrays of other levels, which an explorer sends in its first pause.
OPEN = (
    "sum(name.startswith('ps12-') and 'Buffer' not in type(widget).__name__"
    " for name, widget in _instances.items())"
)
ARRAYS = "sum(hasattr(w, 'array') for w in _instances.values())"
AWAKE = "sum('ps12' in getattr(w, '_dom_classes', ()) for w in _instances.values())"
PLACES = """(card) => [...card.querySelectorAll(".jupyter-widgets")].map(
  (part) => [part.offsetLeft, part.offsetTop, part.offsetWidth, part.offsetHeight])"""
# Holds the page still for 2.5 s while the first widget script is loading.
BUSY_PAGE = """() => {
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    URL.createObjectURL = create;
    const plain = AbortSignal.timeout;
    // Every script that loads meanwhile is late, however the machine orders them.
    AbortSignal.timeout = () => {
      const timer = new AbortController();
      queueMicrotask(() => timer.abort());
      return timer.signal;
    };
    window.relax = () => (AbortSignal.timeout = plain);
    queueMicrotask(() => { for (const end = Date.now() + 2500; Date.now() < end; ); });
    return create(blob);
  };
}"""
TALLEST_STATES = {
    "RuleExplorer": ["e.derivative = 'mmm'", "e.view, e.order = 'stencils', 4"],
    "JumpExplorer": ["e.derivative = 'mmm'"],
    "ReproductionExplorer": ["e.degree = 7", "e.polynomial = 'x +'"],
    "SchemeExplorer": ["e.weight = 0.5"],
}


def test_running_a_cell_again_leaks_nothing_and_a_variable_still_works(lab):
    lab.show(f"{IMPORTS}kept = globals().get('kept') or ps.RefinementExplorer(level=2)\n{SPLINE}")
    lab.command("notebook:run-all-cells")
    after_two = lab.value(OPEN)
    for _ in range(4):
        lab.command("notebook:run-all-cells")
    lab.drawn()
    assert lab.value(OPEN) <= after_two
    assert lab.value("kept.comm is None")

    lab.page.evaluate(
        "jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel.setSource('kept')"
    )
    lab.command("notebook:run-all-cells")
    lab.drawn()
    before = lab.pixels()
    lab.drag("Level", 0)
    assert colourful(lab.changed(before)) > 0.05
    assert lab.value("kept.level") == 0
    lab.command("notebook:clear-all-cell-outputs")
    lab.wait(lambda: lab.value(ARRAYS) == 0, "the arrays to be dropped")


def test_interact_keeps_one_explorer(lab):
    lab.show(
        IMPORTS + "w = interactive(lambda v=0: display(ps.Spline.basis(ps.meshes.hexagon(), v)),"
        " v=(0, 6))\nw"
    )
    first, before = lab.value(OPEN), lab.pixels()
    lab.run("for v in (1, 2, 3, 4): w.children[0].value = v")
    lab.page.locator(".widget-interact > .widget-slider .noUi-handle").press("ArrowRight")
    lab.wait(lambda: lab.value("w.kwargs['v']") == 5 and lab.value(OPEN) == first, "one explorer")
    lab.drawn()
    assert difference(before, lab.pixels()) > 0.02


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


def test_diagrams_and_scenes_that_load_on_a_busy_page_still_hear_the_kernel(lab):
    lab.page.evaluate(BUSY_PAGE)
    try:
        lab.show("e = ps.ElementExplorer(level=3); e")
    finally:
        lab.page.evaluate("relax()")
    diagram, scene = lab.pixels(".ps12-diagram"), lab.pixels()
    lab.run("e.dof = 31")
    lab.changed(diagram, ".ps12-diagram", least=0.0005)
    lab.changed(scene)
    assert lab.errors
    assert all("Failed to initialize model" in error for error in lab.errors)
    lab.errors.clear()


@pytest.mark.parametrize("name", [entry.kind.__name__ for entry in EXPLORERS])
def test_each_explorer_fits_a_laptop(name, lab):
    lab.show(f"e = ps.{name}(); e", width=1362)
    clipped = """(card) => [...card.querySelectorAll(".ps12-table, .ps12-below, .ps12-diagram")]
      .filter((p) => p.scrollWidth > p.clientWidth + 1 || p.scrollHeight > p.clientHeight + 1)
      .map((part) => part.className)"""
    for change in ["", *TALLEST_STATES.get(name, [])]:
        if change:
            lab.run(change)
            lab.settled(lab.card)
        box = lab.card.bounding_box()
        assert box["width"] <= 930
        assert box["height"] <= 640, change
        assert lab.card.evaluate(clipped) == [], change
