"""Running a cell again, and showing an explorer again, as the kernel sees them."""

import gc
import re
import subprocess
import sys
import tracemalloc
import weakref
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import ipywidgets
import pytest
from hidden_names import copy_ipywidgets_without
from ipywidgets.embed import embed_data

import ps12_widgets as ps
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.widgets.catalogue import EXPLORERS
from ps12_widgets.widgets.shared import frontend
from ps12_widgets.widgets.shared.base import Explorer
from ps12_widgets.widgets.shared.lifetime import VIEW

SPLINE = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
KINDS = [entry.kind for entry in EXPLORERS]


@pytest.fixture
def cell(monkeypatch):
    """``cell("a")`` begins a run of the cell with that id. No time is spent on pictures."""
    runs = count()

    def begin(name, attended=True):
        message = {
            "header": {"msg_id": f"run {next(runs)}"},
            "metadata": {"cellId": name},
            "content": {"allow_stdin": attended},
        }
        monkeypatch.setattr(frontend, "_message", lambda: message)

    monkeypatch.delenv("PS12_WIDGETS_STILL", raising=False)
    monkeypatch.setattr(Explorer, "_picture", lambda _: b"picture")
    return begin


def show(explorer):
    return explorer._repr_mimebundle_()[VIEW]["model_id"]


def browser_says(explorer, event, outputs=None):
    outputs = explorer._skin._outputs if outputs is None else outputs
    explorer._skin._handle_custom_msg({"event": event, "view": "v", "outputs": outputs}, [])


def arrays_held(explorer):
    return sum(w.array.nbytes for w in widgets_in(explorer) if hasattr(w, "array"))


def test_fifty_runs_leave_no_more_than_two(cell, open_widgets):
    sizes = []
    for run in range(50):
        cell("a")
        SPLINE._repr_mimebundle_()
        sizes += [open_widgets()] * (run in (1, 49))
    assert sizes[0] == sizes[1]


def test_explorers_kept_in_the_output_history_hold_no_arrays(cell):
    def run():
        cell("a")
        show(explorer := ps.RefinementExplorer(level=6))
        return explorer

    run()
    tracemalloc.start()
    try:
        history = [run()]
        awake = tracemalloc.get_traced_memory()[0]
        history += [run(), run()]
        gc.collect()
        asleep = (tracemalloc.get_traced_memory()[0] - awake) / 2
    finally:
        tracemalloc.stop()
    assert asleep < awake / 5


def test_an_explorer_in_no_variable_is_collected(cell):
    cell("a")
    show(explorer := ps.JumpExplorer(level=1))
    ghost = weakref.ref(explorer)
    del explorer
    cell("a")
    show(ps.JumpExplorer(level=1))
    gc.collect()
    assert ghost() is None


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_each_explorer_sleeps_and_wakes_whole(kind, cell, open_widgets):
    cell("a")
    explorer = kind()
    first, text, awake = show(explorer), repr(explorer), open_widgets()
    arrays = arrays_held(explorer)
    cell("a")
    ps.DataExplorer().close()
    assert (open_widgets(), arrays_held(explorer), repr(explorer)) == (0, 0, text)
    cell("b")
    assert show(explorer) != first
    assert open_widgets() <= awake
    assert bool(arrays_held(explorer)) == bool(arrays)


def test_a_sleeping_explorer_follows_its_traits_and_wakes_in_a_box(cell, open_widgets):
    cell("a")
    show(explorer := ps.RefinementExplorer(level=1))
    cell("a")
    ps.DataExplorer().close()
    explorer.level = 2
    assert "61 vertices" in repr(explorer)
    assert open_widgets() == 0
    ipywidgets.VBox([explorer])
    assert explorer._scene._renderer.scene.children[0].geometry.name == "2"
    assert explorer._scene._renderer.comm is not None


def test_another_cell_or_a_box_keeps_an_explorer_awake(cell):
    cell("a")
    twice, boxed, once = (ps.RefinementExplorer(level=0) for _ in range(3))
    for explorer in (twice, boxed, once):
        show(explorer)
    cell("b")
    show(twice), ipywidgets.VBox([boxed])
    cell("a")
    ps.DataExplorer()
    assert [e.comm is not None for e in (twice, boxed, once)] == [True, True, False]


def test_a_variable_keeps_an_explorer_fit_to_be_embedded(cell, monkeypatch):
    variables = {}
    shell = SimpleNamespace(user_ns=variables)
    monkeypatch.setattr(frontend, "get_ipython", lambda: shell)
    cell("a")
    named, listed, in_history = (ps.RefinementExplorer(level=0) for _ in range(3))
    variables.update(named=named, several=[listed], Out={1: in_history})
    cell("b")
    ps.RefinementExplorer(level=0)
    assert in_history.comm is None
    page = embed_data([named, listed], drop_defaults=False)
    assert {view["model_id"] for view in page["view_specs"]} < set(page["manager_state"]["state"])


def test_an_output_widget_keeps_the_explorers_that_it_still_lists(cell):
    output, explorers, views = ipywidgets.Output(), [], []
    for _ in range(4):
        cell("")
        output.msg_id = frontend.current_request().id
        explorers.append(ps.DataExplorer())
        views.append({"data": {VIEW: {"model_id": show(explorers[-1])}}})
    # The browser reports that it has cleared the first, and has yet to hear of the last.
    output.outputs = tuple(views[1:3])
    assert [e.comm is not None for e in explorers] == [False, True, True, True]


def test_arrays_go_with_the_last_view_and_come_back_with_the_next(cell):
    cell("a")
    show(explorer := ps.RefinementExplorer(level=3))
    before = arrays_held(explorer)
    browser_says(explorer, "shown")
    browser_says(explorer, "removed")
    assert arrays_held(explorer) == 0 < before
    browser_says(explorer, "shown")
    assert arrays_held(explorer) == before


def test_a_late_word_of_the_old_view_does_not_take_the_new_output(cell):
    cell("a")
    explorer = ps.RefinementExplorer(level=1)
    show(explorer)
    browser_says(explorer, "shown")
    cell("a")
    show(explorer)
    browser_says(explorer, "removed", outputs=1)
    cell("b")
    ps.DataExplorer()
    assert explorer.comm is not None
    assert arrays_held(explorer) > 0


def test_an_unattended_run_gets_the_picture_and_stores_no_widgets(cell, open_widgets, monkeypatch):
    cell("a", attended=False)
    assert set(SPLINE._repr_mimebundle_()) == {"text/plain", "image/png"}
    assert open_widgets() == 0
    monkeypatch.setenv("VOILA_PREHEAT", "True")
    assert VIEW in SPLINE._repr_mimebundle_()


def test_close_leaves_the_users_own_widgets_open(open_widgets):
    layout, later = ipywidgets.Layout(width="500px"), ipywidgets.Layout()
    first, second = (
        ps.JumpExplorer(level=0, layout=layout),
        ps.RuleExplorer(layout={"width": "9em"}),
    )
    assert (first.layout, second.layout.width) == (layout, "9em")
    second.layout = later
    first.close(), second.close()
    assert open_widgets() == 2
    assert None not in (layout.comm, later.comm)


# Two runs of one cell, after which the first explorer would be asleep.
TWO_RUNS = """
import ps12_widgets as ps
from ps12_widgets.view.components.closing import widgets_in
from ps12_widgets.widgets.shared import frontend, lifetime

explorers = []
for run in "12":
    frontend._message = lambda: {"header": {"msg_id": run}, "metadata": {"cellId": "a"}}
    explorers.append(explorer := ps.RefinementExplorer(level=0))
    shown = explorer._repr_mimebundle_()[lifetime.VIEW]["model_id"]
    assert shown == explorer.comm.comm_id and shown.startswith("ps12-")
for explorer in explorers:
    assert explorer.comm is not None
    sent = [f"IPY_MODEL_{child.comm.comm_id}" for child in explorer.children]
    assert explorer.get_state()["children"] == sent
    assert explorer._skin._id == explorer._skin.comm.comm_id
    explorer.close()
    assert all(widget.comm is None for widget in widgets_in(explorer))
"""


@pytest.mark.parametrize("name", ["_model_id", "_instances"])
def test_without_a_private_name_of_ipywidgets_explorers_stay_open(name, tmp_path, monkeypatch):
    if name == "_instances" and ipywidgets.__version__.startswith("7."):
        pytest.skip("ipywidgets 7 lists its widgets under a public name")
    monkeypatch.delenv("PS12_WIDGETS_STILL", raising=False)
    copy_ipywidgets_without([name], tmp_path)
    program = f"import sys; sys.path.insert(0, {str(tmp_path)!r})" + TWO_RUNS
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_one_module_uses_the_private_names_of_ipywidgets():
    sources = {p: p.read_text(encoding="utf-8") for p in Path(ps.__file__).parent.rglob("*.py")}
    users = [p.name for p, text in sources.items() if re.search(r"\b_(model_id|instances)\b", text)]
    assert users == ["on_demand.py"]
