"""A saved notebook, opened again with or without its kernel: the plugin of js/lab."""

import base64
import shutil
from io import BytesIO
from pathlib import Path

import nbformat
import pytest
from browser.harness import colourful, jupyter_server
from hidden_names import hide_from_plugin
from nbformat import v4
from PIL import Image

from ps12_widgets.worksheets.notebook import build

VIEW = "application/vnd.jupyter.widget-view+json"
TOUR = Path(__file__).parents[2] / "examples" / "tour.ipynb"
ADVICE = "Run the cell to explore it"


@pytest.fixture(scope="module")
def jupyter():
    with jupyter_server() as server:
        yield server


def scroll_to(tab, index):
    """The cell with this index, brought into view."""
    tab.page.evaluate("(i) => jupyterapp.shell.currentWidget.content.scrollToItem(i)", index)
    return tab.page.locator(f".jp-Cell[data-windowed-list-index='{index}']")


def assert_shows_picture(tab, index):
    cell = scroll_to(tab, index)
    cell.get_by_text(ADVICE).wait_for()
    (picture,) = cell.locator(".jp-OutputArea img:visible").all()
    assert colourful(tab.pixels(picture)) > 0.001
    assert "model not found" not in cell.inner_text()


def wait_for_failures(tab):
    """Wait until JupyterLab has given up on the widgets in view, as it does with a new kernel."""
    tab.page.wait_for_selector(".jp-OutputArea-output.jupyter-widgets", state="attached")


def run_and_save(jupyter, tab, name):
    """Run all the cells, and return the indices of those that were saved with a widget."""
    tab.command("notebook:run-all-cells")
    tab.command("docmanager:save")
    cells = nbformat.read(jupyter.folder / name, 4).cells
    shows = [any(VIEW in o.get("data", ()) for o in cell.get("outputs", ())) for cell in cells]
    return [index for index, widget in enumerate(shows) if widget]


def shut_down(tab):
    tab.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def test_the_tour_after_a_reload_and_on_the_next_day(jupyter):
    name = Path(shutil.copy(TOUR, jupyter.folder)).name
    tab = jupyter.visit(name)
    with tab.page:
        explorers = run_and_save(jupyter, tab, name)
        assert len(explorers) >= 4
        assert tab.count(".ps12-saved:visible") == 0

        tab.page.reload()
        tab.wait_for_kernel()
        cell = scroll_to(tab, explorers[0])
        tab.card = cell.locator(".ps12")
        tab.card.locator(".ps12-surface canvas, .ps12-surface img[src]").wait_for()
        before = tab.settled()
        tab.drag("Level", 0)
        tab.changed(before)
        assert tab.count(".ps12-saved:visible") == 0
        shut_down(tab)

    tab = jupyter.visit(name)
    with tab.page:
        scroll_to(tab, explorers[0])
        wait_for_failures(tab)
        for index in explorers:
            assert_shows_picture(tab, index)

        tab.page.evaluate(
            "(i) => { jupyterapp.shell.currentWidget.content.activeCellIndex = i; }", explorers[0]
        )
        tab.command("notebook:run-cell")
        cell = scroll_to(tab, explorers[0])
        cell.locator(".ps12-surface canvas").wait_for()
        assert ADVICE not in cell.inner_text()
        shut_down(tab)


def test_a_handed_in_worksheet_in_notebook_7(jupyter):
    nbformat.write(build(2, solutions=True, seed=0), jupyter.folder / "mine.ipynb")
    tab = jupyter.visit("mine.ipynb", "notebook")
    with tab.page:
        explorers = run_and_save(jupyter, tab, "mine.ipynb")
        assert len(explorers) >= 2
        shut_down(tab)

    # The teacher's Jupyter has not signed the file, and so does not trust it.
    notebook = nbformat.read(jupyter.folder / "mine.ipynb", 4)
    notebook.metadata.authors = [{"name": "A student"}]
    nbformat.write(notebook, jupyter.folder / "handed-in.ipynb")
    for name, trusted in ("mine.ipynb", True), ("handed-in.ipynb", False):
        tab = jupyter.visit(name, "notebook")
        with tab.page:
            scroll_to(tab, explorers[0])
            if trusted:
                wait_for_failures(tab)
            assert bool(tab.count(".jp-RenderedImage + .ps12-saved")) != trusted
            for index in explorers:
                assert_shows_picture(tab, index)
            shut_down(tab)


def saved_output(text, model_id):
    file = BytesIO()
    Image.new("RGB", (120, 40), "teal").save(file, "png")
    data = {"text/plain": text, "image/png": base64.b64encode(file.getvalue()).decode()}
    if model_id:
        data[VIEW] = {"version_major": 2, "version_minor": 0, "model_id": model_id}
    return v4.new_code_cell(outputs=[v4.new_output("display_data", data)])


def test_only_our_outputs_are_touched_and_the_file_is_not(jupyter):
    name = jupyter.write(
        saved_output("RefinementExplorer: <b>as version 0.1.0 saved it</b>", "0" * 32),
        saved_output("OwnExplorer: a user's subclass", "ps12-" + "1" * 32),
        saved_output("Canvas(toolbar=Toolbar())", "2" * 32),
        saved_output("MapExplorer: of another library", "3" * 32),
        saved_output("<Figure size 120x40 with 1 Axes>", None),
    )
    jupyter.trust(name)
    before = nbformat.read(jupyter.folder / name, 4)
    tab = jupyter.visit(name)
    with tab.page:
        wait_for_failures(tab)
        for index in 0, 1:
            assert_shows_picture(tab, index)
        for index in 2, 3:
            scroll_to(tab, index).get_by_text("model not found").wait_for()
        assert scroll_to(tab, 4).locator(".jp-RenderedImage img").is_visible()
        assert tab.count(".ps12-saved") == 2

        tab.theme(dark=True)
        line = tab.pixels(scroll_to(tab, 0).get_by_text(ADVICE))
        assert line.min() < 40 and line.max() > 120, "The line must be light on a dark page"

        tab.command("docmanager:save")
        after = nbformat.read(jupyter.folder / name, 4)
        assert [cell.outputs for cell in after.cells] == [cell.outputs for cell in before.cells]
        shut_down(tab)


def test_a_closed_explorer_leaves_no_picture(jupyter):
    tab = jupyter.open()
    with tab.page:
        tab.show("e = ps.RuleExplorer(); e")
        tab.run("e.close()")
        tab.card.wait_for(state="detached")
        assert tab.count(".ps12-saved:visible") == 0
        shut_down(tab)


@pytest.mark.parametrize("extension", ["anywidget", "jupyter-threejs"])
def test_a_host_that_lacks_an_extension_shows_the_picture(jupyter, extension):
    tab = jupyter.new_tab()
    with tab.page:
        tab.page.route(f"**/extensions/{extension}/**", lambda route: route.abort())
        tab.page.goto(
            jupyter.address(jupyter.write("import ps12_widgets as ps; ps.JumpExplorer()"))
        )
        tab.wait_for_kernel()
        tab.command("notebook:run-all-cells")
        picture = tab.page.locator(".jp-OutputArea img[src]:visible").first
        picture.wait_for()
        assert colourful(tab.settled(picture)) > 0.02
        text = tab.page.locator(".jp-OutputArea").inner_text()
        assert "still" in text and "error" not in text
        shut_down(tab)


@pytest.mark.parametrize(
    "name", ["_JUPYTERLAB", "docRegistry", "cells", "future", "jp-OutputArea-output"]
)
def test_a_jupyterlab_that_lacks_a_name_still_draws_the_explorer(jupyter, name):
    tab = jupyter.new_tab()
    with tab.page:
        hide_from_plugin(tab.page, name)
        tab.page.goto(jupyter.address(jupyter.write("")))
        tab.wait_for_kernel()
        tab.show("ps.RefinementExplorer(level=1)")
        assert colourful(tab.pixels()) > 0.05
        assert (tab.count(".ps12-saved:visible"), tab.errors) == (0, [])
        shut_down(tab)
