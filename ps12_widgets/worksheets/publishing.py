"""Writing a worksheet's files to a folder, once they have been checked. None is overwritten."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode, v4

from .notebook import build, pieces
from .running import kernel
from .sources import LESSONS, Source

SEEDS = range(1, 21)
_REVIEW = "from ps12_widgets.worksheets.review import review\nreview({!r}, {!r})"
# IPython's tracebacks are coloured, and point at a line with an arrow.
_ARROW = re.compile(r"-> *(?:\x1b\[[\d;]*m)* *(\d+)")


def start(path: Path) -> Source:
    """Copy the example's two files, under this name."""
    new = Source(path)
    files = {p.name: (LESSONS / f"example{p.suffix}").read_bytes() for p in (new.text, new.key)}
    _write(new.folder, files)
    return new


def publish(
    worksheets: Sequence[int | str], folder: Path, solutions: bool, seed: int | str
) -> Iterator[list[str]]:
    """Write each worksheet's notebook and the files that it needs, and yield their names.

    A notebook is run with those files alone, as it will be by a student.
    """
    notebooks = [build(worksheet, solutions=solutions, seed=seed) for worksheet in worksheets]
    with TemporaryDirectory() as trial, kernel(trial) as run:
        for source, notebook in zip(map(Source, worksheets), notebooks, strict=True):
            files = source.files_named_in("\n".join(cell.source for cell in notebook.cells))
            _write(Path(trial), files)
            _rehearse(run, source, notebook, seed)
            for cell, piece in zip(notebook.cells, pieces(source, seed), strict=True):
                if piece.kind == "code" and piece.is_withheld and not solutions:
                    cell.update(outputs=[], execution_count=None)
            files = {source.notebook_name: f"{nbformat.writes(notebook)}\n".encode(), **files}
            _write(folder, files)
            yield list(files)


def _rehearse(
    run: Callable[[NotebookNode], object], source: Source, notebook: NotebookNode, seed: int | str
) -> None:
    """Review a worksheet, and run its notebook. An error names the line of the author's file."""
    try:
        run(v4.new_notebook(cells=[v4.new_code_cell(_REVIEW.format(source.which, [seed, *SEEDS]))]))
        run(notebook)
    except CellExecutionError as error:
        place = ""
        for cell, piece in zip(notebook.cells, pieces(source, seed), strict=True):
            if any("traceback" in output for output in cell.get("outputs", [])):
                offset = int(arrow[1]) - 1 if (arrow := _ARROW.search(str(error))) else 0
                place = f"{source.text.name}, line {piece.line + offset}: {error.ename}: "
        raise ValueError(place + error.evalue) from None


def _write(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files that are missing, or none if one is there with other contents."""
    there = [name for name in files if os.path.lexists(folder / name)]
    if others := [name for name in there if (folder / name).read_bytes() != files[name]]:
        raise ValueError(f"another {others[0]} is already in {folder}, and is never overwritten")
    for name in files.keys() - there:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(files[name])
