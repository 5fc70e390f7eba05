"""Running notebooks so that they can be read before they are run again."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from nbclient import NotebookClient
from nbformat import NotebookNode, v4

_FRESH_START = """\
import ipywidgets
ipywidgets.Widget.close_all()
get_ipython().reset(new_session=False)
"""


@contextmanager
def kernel(folder: str) -> Iterator[Callable[[NotebookNode], NotebookNode]]:
    """Give a function that runs a notebook, and stores text and still pictures as its outputs.

    A stored widget view has no kernel behind it, and would show as "model not found". One kernel
    serves all the notebooks, as starting it takes about as long as running one.
    """
    client = NotebookClient(
        v4.new_notebook(),
        kernel_name="python3",
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        force_raise_errors=True,
        extra_arguments=["--log-level=ERROR"],
    )

    def run(notebook: NotebookNode) -> NotebookNode:
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        client.nb.cells = [v4.new_code_cell(_FRESH_START), *code]
        for count, cell in enumerate(client.nb.cells):
            client.execute_cell(cell, count, execution_count=count)
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
        return notebook

    # With no folders to search, "python3" is this very Python and not one registered elsewhere.
    client.create_kernel_manager().kernel_spec_manager.kernel_dirs = []
    environment = {name: value for name, value in os.environ.items() if "NBGRADER" not in name}
    with client.setup_kernel(cwd=folder, env=environment | {"PS12_WIDGETS_STILL": "1"}):
        yield run
