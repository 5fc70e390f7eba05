"""A notebook's second hour in JupyterLab: running again, a laptop and a busy page."""

import pytest
from browser.harness import colourful, difference
from hidden_names import copy_ipywidgets_without, hide_from_plugin

from ps12_widgets.widgets.catalogue import EXPLORERS

IMPORTS = "from ipywidgets import interactive; from ipywidgets.widgets.widget import _instances\n"
SPLINE = "ps.Spline.basis(ps.meshes.hexagon(), vertex=0)"
# All but the arrays of other levels, which an explorer sends in its first pause.
OPEN = (
    "sum(name.startswith('ps12-') and 'Buffer' not in type(widget).__name__"
    " for name, widget in _instances.items())"
)
ARRAYS = "sum(hasattr(w, 'array') for w in _instances.values())"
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
    "DimensionExplorer": ["e.proof_step = 8", "e.mesh = ps.meshes.disc(1)"],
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
    assert lab.count("[data-mime-type='application/vnd.jupyter.stderr']") == 0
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
    handle = lab.page.locator(".widget-interact > .widget-slider .noUi-handle")
    lab.wait(lambda: float(handle.get_attribute("aria-valuenow")) == 4, "the slider")
    handle.press("ArrowRight")
    lab.wait(lambda: lab.value("w.kwargs['v']") == 5 and lab.value(OPEN) == first, "one explorer")
    lab.drawn()
    assert difference(before, lab.pixels()) > 0.02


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


def test_an_explorer_draws_without_the_private_names_of_its_hosts(jupyter, tmp_path):
    copy_ipywidgets_without(["_model_id", "_instances"], tmp_path)
    tab = jupyter.new_tab()
    with tab.page:
        hide_from_plugin(tab.page, "outputTracker")
        tab.page.goto(jupyter.address(jupyter.write("")))
        tab.wait_for_kernel()
        tab.run(f"import sys; sys.path.insert(0, {str(tmp_path)!r})")
        tab.show("e = ps.RefinementExplorer(level=2); e")
        tab.command("notebook:run-all-cells")
        tab.drawn()
        before = tab.pixels()
        tab.drag("Level", 0)
        assert colourful(tab.changed(before)) > 0.05
        assert tab.value("[e.level, e._can_sleep]") == [0, False]
        assert (tab.count(".ps12-saved"), tab.errors) == (0, [])
        tab.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")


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
